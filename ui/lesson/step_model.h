/* The model of a lesson's step: loaded or inherited, and then edited as the step says. */
#ifndef SLQ_LESSON_STEP_MODEL_H
#define SLQ_LESSON_STEP_MODEL_H

#include "lesson/step_fields.h"

bool step_read_model(step_reader *self, bool from_file);

#endif
