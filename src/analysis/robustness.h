/* The figures of slq_robustness, on the loop of analysis/model_loop.h. */
#ifndef SLQ_ROBUSTNESS_H
#define SLQ_ROBUSTNESS_H

#include "base/pool.h"
#include "base/stop_token.h"
#include "result/figures.h"

/* Up to this many states, a design has every figure. */
enum { ALL_FIGURES_STATES = 130 };

typedef struct {
    unsigned parts; /* of robustness_part; result/figures.h says what each costs */
    /* In the model's order and units: one gain for all vertices, or else one for each. */
    slq_matrix K;
    const slq_matrix *vertex_gains;
    const slq_layout *layout; /* these two for PART_OUTAGE only */
    slq_pattern pattern;
    const stop_token *stop;
} robustness_request;

/* The parts that tell whether these requirements are met. */
unsigned robustness_parts_required(const slq_requirements *require);
/* input_rms lives in the pool. SLQ_ERROR_NO_RESULT where a loop is not proved stable. */
slq_code robustness_compute(const slq_model_data *model, const robustness_request *request,
                            memory_pool *pool, slq_robustness *robustness, slq_error *error);

/* The floor under "verified": whether the loop is stable at every vertex with K, with K rounded to
 * single precision, and with the gain of any one input off by GAIN_ERROR. K is in the model's order
 * and units. It costs less than a verification, unless the loop is close to that floor. */
slq_code robustness_floor_holds(const slq_model *model, slq_matrix K, bool *holds,
                                slq_error *error);

#endif
