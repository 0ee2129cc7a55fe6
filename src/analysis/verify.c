#include "analysis/verify.h"

#include <math.h>
#include <string.h>

#include "analysis/verifier.h"
#include "base/error.h"

static bool fits_model(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    const int n = verifier->model->states, m = verifier->model->inputs;
    const char *fingerprint = design->model_fingerprint;
    verifier_require(
        verifier,
        !fingerprint || !*fingerprint || !strcmp(fingerprint, verifier->model->fingerprint),
        "model_fingerprint differs: the design was made for another plant, or for other "
        "weights");
    return verifier_require_matrix(verifier, "K", design->K, m, n) &&
           verifier_require(verifier,
                            design->layout && slq_layout_size(design->layout, SLQ_INPUTS) == m &&
                                slq_layout_size(design->layout, SLQ_STATES) == n,
                            "the partition does not cover the model's %d inputs and %d states", m,
                            n) &&
           verifier_require(
               verifier,
               design->pattern.on &&
                   design->pattern.rows == slq_layout_groups(design->layout, SLQ_INPUTS) &&
                   design->pattern.cols == slq_layout_groups(design->layout, SLQ_STATES),
               "pattern does not have one entry for each block of the partition");
}

static loop_cost verify_costs(design_verifier *verifier, double lqr_cost)
{
    const slq_design_data *design = verifier->design;
    const loop_cost cost = model_loop_worst_cost(&verifier->loop, &verifier->certifier, design->K);
    if (verifier_require(
            verifier, isfinite(cost.value),
            "K does not stabilise the plant, or by too little to be proved: the rightmost pole "
            "has the real part %.3g",
            schur_abscissa(&verifier->certifier.form)))
        verifier_require(verifier, cost_agrees(design->h2_cost, cost, TOLERANCES.cost),
                         "h2_cost is given as %.9g, but K costs %.9g", design->h2_cost, cost.value);
    if (!isnan(design->lqr_cost) &&
        verifier_require(verifier, !isnan(lqr_cost),
                         "lqr_cost is given, but the model has no LQR solution"))
        verifier_require(
            verifier,
            cost_agrees(design->lqr_cost, (loop_cost){lqr_cost, cost.round_off}, TOLERANCES.cost),
            "lqr_cost is given as %.9g, but LQR costs %.9g", design->lqr_cost, lqr_cost);
    return cost;
}

/* Only a new search could confirm the lower bound itself. */
static void verify_certificate(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    if (isnan(design->lower_bound) && isnan(design->gap))
        return;
    const double penalty = isnan(design->gamma) ? 0.0 : design->gamma * design->link_cost;
    const double value = design->bound + penalty;
    if (!verifier_require(
            verifier, isfinite(value),
            "certificate: the design has no bound and link_cost for it to speak of") ||
        !verifier_require(
            verifier, design->lower_bound <= value * (1.0 + TOLERANCES.cost),
            "certificate: lower_bound is %.9g, above the %.9g that this design reaches",
            design->lower_bound, value))
        return;
    const double gap = value > 0.0 ? fmax(0.0, (value - design->lower_bound) / value) : 0.0;
    verifier_require(verifier, fabs(design->gap - gap) <= TOLERANCES.bound,
                     "certificate: gap is given as %.6g, but its bounds give %.6g", design->gap,
                     gap);
}

slq_code verify_design(const slq_model *model, const slq_design *design, double lqr_cost,
                       slq_notes **faults, slq_error *error)
{
    design_verifier verifier = {.model = slq_model_get(model), .design = slq_design_get(design)};
    memory_pool *pool = &verifier.pool;
    verifier.loop = model_loop_new(pool, verifier.model, LOOP_NEUTRAL_UNITS);
    verifier.certifier = cost_certifier_new(pool, verifier.loop.n, verifier.loop.m);
    if (!pool->failed && fits_model(&verifier)) {
        verify_zeros(&verifier, "K", verifier.design->K);
        verify_links(&verifier);
        verify_lyapunov_claims(&verifier, verify_costs(&verifier, lqr_cost));
        verify_certificate(&verifier);
    }
    const bool complete = !pool->failed;
    pool_release(pool);
    *faults = complete ? verifier.faults : NULL;
    if (complete)
        return SLQ_OK;
    slq_notes_destroy(verifier.faults);
    return error_no_memory(error);
}

slq_code slq_verify(const slq_model *model, const slq_design *design, slq_notes **faults,
                    slq_error *error)
{
    if (!model || !design || !faults)
        return error_set(error, SLQ_ERROR_ARGUMENT, "See sparselq/analysis.h.",
                         "a model, a design and a place for the faults are needed");
    *faults = NULL;
    slq_diagnosis *diagnosis = NULL;
    slq_code code = slq_diagnose(model, &diagnosis, error);
    if (code == SLQ_OK)
        code = verify_design(model, design, diagnosis->lqr_cost, faults, error);
    slq_diagnosis_destroy(diagnosis);
    return code;
}
