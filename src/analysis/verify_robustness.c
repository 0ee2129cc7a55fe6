/* That a design's figures are true, and that it meets its requirements. */
#include <math.h>
#include <stdio.h>

#include "analysis/margins.h"
#include "analysis/robustness.h"
#include "analysis/verifier.h"

/* Repeated poles move by a root of the round-off, so another machine may compute others. */
static const struct {
    int trials;          /* random changes of F, to see how far its poles move */
    double perturbation; /* their size, relative to F: some hundred round-offs */
} scatter_settings = {.trials = 3, .perturbation = 5e-14};

/* How far round-off can move the figures of the poles. The others are absent. */
static slq_robustness find_scatter(design_verifier *verifier, const robustness_request *request,
                                   const slq_robustness *actual)
{
    memory_pool pool = {0};
    const loop_controller first = request_controller(request, 0);
    model_loop own_loop = model_loop_new(&pool, verifier->model, &first, LOOP_NEUTRAL_UNITS),
               *loop = &own_loop;
    const schur_form own_form = schur_new(&pool, loop->n), *form = &own_form;
    slq_robustness scatter = robustness_blank();
    uint64_t seed = 1;
    for (int trial = 0; trial < scatter_settings.trials && !pool.failed; trial++) {
        slq_robustness moved = robustness_blank();
        for (int v = 0; v < verifier->model->vertices; v++) {
            const loop_controller controller = request_controller(request, v);
            model_loop_close_apart_from_drift(loop, v, &controller);
            matrix_fill_random(form->T, &seed);
            matrix_combine(form->T, scatter_settings.perturbation * matrix_norm(loop->F) / loop->n,
                           form->T, 1.0, loop->F);
            if (schur_eigenvalues(form))
                margins_of_poles(form, loop->step, &moved);
        }
        scatter.decay_rate = fmax(scatter.decay_rate, fabs(moved.decay_rate - actual->decay_rate));
        scatter.damping = fmax(scatter.damping, fabs(moved.damping - actual->damping));
    }
    scatter.rounded_decay_rate = scatter.decay_rate;
    verifier->pool.failed |= pool.failed;
    pool_release(&pool);
    return scatter;
}

static bool figure_agrees(figure_kind kind, double claimed, double actual)
{
    /* Near 0 and near infinity, a gain margin is round-off in 1 - 1/T. */
    const bool is_factor = kind == FIGURE_GAIN_MARGIN_LOW || kind == FIGURE_GAIN_MARGIN_HIGH;
    if (kind == FIGURE_GAIN_MARGIN_HIGH) {
        claimed = 1.0 / claimed;
        actual = 1.0 / actual;
    }
    return claimed == actual ||
           (isfinite(actual) &&
            fabs(claimed - actual) <=
                TOLERANCES.figure * fabs(actual) + (is_factor ? TOLERANCES.gain_factor : 0.0));
}

static void verify_input_rms(design_verifier *verifier, const char *name, matrix claimed,
                             matrix actual)
{
    if (!claimed.data || !verifier_require_matrix(verifier, "input_rms", claimed, actual.rows, 1))
        return;
    /* The variance of an input that no disturbance reaches is round-off of the others'. */
    const double *unit = verifier->loop.input_scale;
    double largest = 0.0;
    for (int i = 0; i < actual.rows; i++)
        largest = fmax(largest, AT(actual, i, 0) / unit[i]);
    for (int i = 0; i < actual.rows; i++)
        if (!verifier_require(verifier,
                              fabs(AT(claimed, i, 0) - AT(actual, i, 0)) <=
                                  TOLERANCES.figure * AT(actual, i, 0) +
                                      TOLERANCES.least_rms * largest * unit[i],
                              "%s.input_rms of input %d is given as %.6g, but is %.6g", name, i + 1,
                              AT(claimed, i, 0), AT(actual, i, 0)))
            return;
}

static void verify_figures(design_verifier *verifier, const char *name,
                           const robustness_request *request, const slq_robustness *claimed,
                           const slq_robustness *actual)
{
    slq_robustness scatter = robustness_blank();
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++) {
        const double given = figure_get(claimed, kind), found = figure_get(actual, kind);
        if (isnan(given) || figure_agrees(kind, given, found))
            continue;
        if (actual->input_rms.data && isnan(scatter.decay_rate))
            scatter = find_scatter(verifier, request, actual);
        if (isnan(found))
            verifier_require(verifier, false, "%s.%s is given, but does not apply to this loop",
                             name, figure_key(kind));
        else
            verifier_require(verifier, fabs(given - found) <= 2.0 * figure_get(&scatter, kind),
                             "%s.%s is given as %.6g, but is %.6g", name, figure_key(kind), given,
                             found);
    }
    verify_input_rms(verifier, name, claimed->input_rms, actual->input_rms);
}

static void verify_limit(design_verifier *verifier, const char *name, double limit, bool is_least,
                         const char *figure, double value)
{
    const bool broken = is_least ? value < limit * (1.0 - TOLERANCES.figure)
                                 : value > limit * (1.0 + TOLERANCES.figure);
    verifier_require(verifier, !broken, "%s is not met: %s is %.6g, and must be at %s %.6g", name,
                     figure, value, is_least ? "least" : "most", limit);
}

/* A limit or an outage cost that is absent is NaN, and breaks nothing. */
static void verify_requirements(design_verifier *verifier, const slq_requirements *require,
                                const slq_robustness *actual, double lqr_cost)
{
    verify_limit(verifier, "min_decay", require->min_decay, true, "the decay rate",
                 actual->decay_rate);
    verify_limit(verifier, "min_damping", require->min_damping, true, "the damping",
                 actual->damping);
    verify_limit(verifier, "max_sensitivity", require->max_sensitivity, false,
                 "the sensitivity peak", actual->peak_sensitivity);
    verify_limit(verifier, "max_outage_loss", lqr_cost * (1.0 + require->max_outage_loss / 100.0),
                 false, "the cost with one link lost", actual->outage_cost);
    for (int i = 0; require->max_input_rms.data && i < verifier->model->inputs; i++) {
        char figure[48];
        snprintf(figure, sizeof figure, "the RMS of input %d", i + 1);
        verify_limit(verifier, "max_input_rms", slq_requirements_input_rms(require, i), false,
                     figure, AT(actual->input_rms, i, 0));
    }
}

void verify_robustness(design_verifier *verifier, const slq_requirements *require, double lqr_cost)
{
    const slq_design_data *design = verifier->design;
    slq_error error;
    if (slq_requirements_check(require, verifier->model->inputs, &error) != SLQ_OK) {
        verifier_require(verifier, false, "%s", error.cause);
        return;
    }
    const robustness_request request = {.parts = robustness_parts(&design->robustness) |
                                                 robustness_parts_required(require),
                                        .controller = verifier->controller,
                                        .pattern = design->pattern};
    slq_robustness actual;
    if (!request.parts)
        return;
    if (robustness_compute(verifier->model, &request, &verifier->pool, &actual, NULL) != SLQ_OK) {
        verifier->pool.failed = true; /* the loop has been proved stable, so memory is the cause */
        return;
    }
    verify_figures(verifier, "robustness", &request, &design->robustness, &actual);
    verify_requirements(verifier, require, &actual, lqr_cost);
}

void verify_lqr_robustness(design_verifier *verifier, lqr_reference *reference)
{
    const slq_robustness *claimed = &verifier->design->lqr_robustness;
    const unsigned parts = robustness_parts(claimed);
    if (!parts || !verifier_require(verifier, isfinite(reference->cost),
                                    "lqr_robustness is given, but the model has no LQR solution"))
        return;
    if (lqr_reference_measure(reference, parts, NULL, NULL) == SLQ_OK)
        verify_figures(verifier, "lqr_robustness",
                       &(robustness_request){.vertex_gains = reference->gains}, claimed,
                       &reference->robustness);
    else
        verifier->pool.failed = true;
}
