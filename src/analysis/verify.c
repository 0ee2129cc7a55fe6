#include "analysis/verify.h"

#include <math.h>
#include <string.h>

#include "analysis/verifier.h"
#include "base/error.h"
#include "model/requirements.h"
#include "result/design.h"

static void verify_fingerprint(design_verifier *verifier)
{
    const char *fingerprint = verifier->design->model_fingerprint;
    verifier_require(
        verifier,
        !fingerprint || !*fingerprint || !strcmp(fingerprint, verifier->model->fingerprint),
        "model_fingerprint differs: the design was made for another plant, or for other "
        "weights");
}

static bool verify_finite(design_verifier *verifier, double cost)
{
    const model_loop *loop = &verifier->loop;
    const schur_form *poles = &verifier->certifier.form;
    const bool discrete = loop->step > 0.0;
    if (!discrete && isinf(loop->offset))
        return verifier_require(verifier, false,
                                "K passes white sensor noise straight to the inputs, so the cost "
                                "is infinite: K D21 must be zero in continuous time");
    return verifier_require(
        verifier, isfinite(cost),
        "%s does not stabilise the plant, or by too little to be proved: the %s %.3g%s",
        loop->own > 0 ? "the controller" : "K",
        discrete ? "largest pole has the modulus" : "rightmost pole has the real part",
        discrete ? schur_radius(poles) : schur_abscissa(poles),
        verifier->model->allow_drift ? "; a mode may drift only where it costs nothing" : "");
}

static loop_cost verify_costs(design_verifier *verifier, double lqr_cost)
{
    const slq_design_data *design = verifier->design;
    const loop_cost cost =
        model_loop_worst_cost(&verifier->loop, &verifier->certifier, &verifier->controller);
    if (verify_finite(verifier, cost.value))
        verifier_require(verifier, cost_agrees(design->h2_cost, cost, TOLERANCES.cost),
                         "h2_cost is given as %.9g, but K costs %.9g", design->h2_cost, cost.value);
    /* The solver's plant is in other units, and so has other round-off in its weights. */
    if (!isnan(design->lqr_cost) &&
        verifier_require(verifier, isfinite(lqr_cost),
                         "lqr_cost is given, but the model has no LQR solution"))
        verifier_require(
            verifier,
            fabs(design->lqr_cost - lqr_cost) <= TOLERANCES.cost * lqr_cost + 2.0 * cost.round_off,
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

/* Without a reference, the design answers for its own requirements and figures only. */
static void verify_claims(design_verifier *verifier, double lqr_cost, lqr_reference *reference)
{
    const slq_design_data *design = verifier->design;
    verify_zeros(verifier, "K", design->K);
    verify_controller_zeros(verifier);
    verify_links(verifier);
    const loop_cost cost = verify_costs(verifier, lqr_cost);
    verify_lyapunov_claims(verifier, cost);
    verify_certificate(verifier);
    const slq_requirements require =
        reference ? requirements_merge(&design->require, &verifier->model->require)
                  : design->require;
    if (isfinite(cost.value))
        verify_robustness(verifier, &require, lqr_cost);
    if (reference)
        verify_lqr_robustness(verifier, reference);
}

static slq_code verify(const slq_model *model, const slq_design *design, double lqr_cost,
                       lqr_reference *reference, slq_notes **faults, slq_error *error)
{
    design_verifier verifier = {.model = slq_model_get(model), .design = slq_design_get(design)};
    memory_pool *pool = &verifier.pool;
    verify_fingerprint(&verifier);
    if (verify_fit(&verifier)) {
        verifier.controller = controller_of(verifier.design);
        verifier.loop =
            model_loop_new(pool, verifier.model, &verifier.controller, LOOP_NEUTRAL_UNITS);
        verifier.certifier = model_loop_certifier(pool, &verifier.loop);
        if (!pool->failed)
            verify_claims(&verifier, lqr_cost, reference);
    }
    const bool complete = !pool->failed;
    pool_release(pool);
    *faults = complete ? verifier.faults : NULL;
    if (complete)
        return SLQ_OK;
    slq_notes_destroy(verifier.faults);
    return error_no_memory(error);
}

slq_code verify_design(const slq_model *model, const slq_design *design, double lqr_cost,
                       slq_notes **faults, slq_error *error)
{
    return verify(model, design, lqr_cost, NULL, faults, error);
}

slq_code slq_verify(const slq_model *model, const slq_design *design, slq_notes **faults,
                    slq_error *error)
{
    if (!model || !design || !faults)
        return error_set(error, SLQ_ERROR_ARGUMENT, "See sparselq/analysis.h.",
                         "a model, a design and a place for the faults are needed");
    *faults = NULL;
    slq_model *copy = NULL;
    slq_error misfit;
    slq_code code = model_take_kind_of(&model, design, &copy, &misfit);
    if (code != SLQ_OK)
        return code != SLQ_ERROR_MEMORY && notes_add(faults, &misfit) ? SLQ_OK
                                                                      : error_no_memory(error);
    lqr_reference reference;
    code = lqr_reference_init(&reference, model, (matrix){0}, NULL, error);
    if (code == SLQ_OK || code == SLQ_ERROR_NO_RESULT)
        code = verify(model, design, reference.cost, &reference, faults, error);
    lqr_reference_release(&reference);
    slq_model_destroy(copy);
    return code;
}
