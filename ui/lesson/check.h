/* Runs a lesson without a screen, to see whether its text is true. */
#ifndef SLQ_LESSON_CHECK_H
#define SLQ_LESSON_CHECK_H

#include "lesson/lesson.h"

/* Gets each fault, with its place in the lesson. */
typedef void lesson_listener(const slq_error *fault, void *context);

/* Runs every step. A fault is a claim that does not hold, a step without claims that finds no
 * design, or a figure in a text that no claim or setting up to that step covers. Faults are
 * results, not errors. */
slq_code lesson_check(const lesson_data *lesson, lesson_listener *listener, void *context,
                      int *faults, slq_error *error);

#endif
