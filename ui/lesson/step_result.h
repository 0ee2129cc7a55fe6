/* The results of running a lesson's step, against which its claims are tested. */
#ifndef SLQ_LESSON_STEP_RESULT_H
#define SLQ_LESSON_STEP_RESULT_H

#include "common/traits.h"
#include "lesson/claim.h"
#include "lesson/lesson.h"

/* A stage's last iteration, and how often its number of blocks changed. */
typedef struct {
    double value, residual, coupling, off_diagonal;
    int blocks, switches;
} stage_trace;

typedef struct {
    const slq_model *model;
    slq_design *design; /* NULL where none was found, and `failure` says why */
    slq_error failure;
    slq_sweep *curve; /* NULL unless the step sweeps */
    stage_trace traces[STAGE_CAPACITY];
} step_result;

/* Release the result whatever the code. */
slq_code step_result_compute(const lesson_step *step, step_result *result, slq_error *error);
void step_result_release(step_result *result);

/* The value of a term. A word goes into `word` and gives NaN, as does what does not apply. */
double step_result_value(const step_result *result, const claim_term *term,
                         char word[CLAIM_TEXT_SIZE]);

#endif
