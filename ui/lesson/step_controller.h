/* The parts of a lesson's step that choose the kind of controller, and what it must meet. */
#ifndef SLQ_LESSON_STEP_CONTROLLER_H
#define SLQ_LESSON_STEP_CONTROLLER_H

#include "lesson/document.h"

/* Applies a mapping to the model, and leaves what the mapping does not name. */
typedef bool step_model_edit(lesson_document *document, const yaml_node_t *node, slq_model *model);

step_model_edit step_edit_controller, step_edit_requirements;

#endif
