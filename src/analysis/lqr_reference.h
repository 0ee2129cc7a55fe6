/* LQR as verification sees it: the cost that designs are held to, and the figures beside theirs. A
 * run makes one, and uses it for all its designs. */
#ifndef SLQ_LQR_REFERENCE_H
#define SLQ_LQR_REFERENCE_H

#include "base/pool.h"
#include "base/stop_token.h"

typedef struct {
    const slq_model *model;
    /* For verify_design: the least cost that was seen on the verifier's own loop, at the worst
     * vertex. It differs from a solver's where that has the wrong plant, or a gain that is not
     * optimal. */
    double cost;
    slq_matrix *gains; /* one for each vertex, in the model's order and units */
    unsigned measured; /* the parts that have been asked for; measuring them again writes nothing */
    slq_robustness robustness; /* of each vertex with its own gain, as far as it was asked for */
    memory_pool pool;
} lqr_reference;

/* LQR reads all states without delay, at the model's period. K is the solver's LQR gain in the
 * model's order and units, which saves a Riccati equation; it may be absent, and is ignored for a
 * polytope. SLQ_ERROR_NO_RESULT where the model has no LQR. Release the reference in any case. The
 * model must outlive it. */
slq_code lqr_reference_init(lqr_reference *reference, const slq_model *model, slq_matrix K,
                            const stop_token *stop, slq_error *error);
void lqr_reference_release(lqr_reference *reference);
/* Makes sure that reference->robustness has these robustness_part bits. LQR has no outage cost. */
slq_code lqr_reference_measure(lqr_reference *reference, unsigned parts, const stop_token *stop,
                               slq_error *error);

/* Fills in `robustness` and `lqr_robustness`, for design_create. The gain must have been verified,
 * and `require` be set. Up to ALL_FIGURES_STATES it gives every figure, at the cost of some ten
 * verifications, and as much again for LQR the first time; so call it once for each design that is
 * delivered, and not for candidates. Above that it gives PART_POLES and what is required. `stop`
 * may be NULL. What it fills in lives in the pool and in the reference. After the first call it
 * only reads the reference, so the other designs of a sweep, under the same requirements, may be
 * done side by side, each with its own pool. */
slq_code design_add_robustness(slq_design_data *design, lqr_reference *reference,
                               const stop_token *stop, memory_pool *pool, slq_error *error);

#endif
