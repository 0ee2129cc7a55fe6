/* Reads one step of a lesson. */
#ifndef SLQ_LESSON_STEP_H
#define SLQ_LESSON_STEP_H

#include "lesson/document.h"
#include "lesson/lesson.h"

/* What a step owns, and what the next one needs from it. Starts as zeros. */
typedef struct {
    slq_model *model; /* NULL where the step shares an earlier one's */
    slq_pattern pattern;
    lesson_claim *claims;
    const yaml_node_t *pattern_node; /* read again by each step, whose partition may differ */
} step_store;

/* `step` and `store->pattern_node` come filled with what is inherited. Model paths are relative to
 * the document's label where `from_file`. Release the store whatever the result. */
bool step_read(lesson_document *document, const yaml_node_t *node, bool from_file,
               lesson_step *step, step_store *store);
void step_store_release(step_store *store);

#endif
