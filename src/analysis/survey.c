/* A proved LQR loop shows that a vertex is stabilisable, so the modes out of reach are looked for
 * only where there is none. Unseen modes are looked for first, because a Riccati solver leaves one
 * on the axis at a pole that merely looks stable. */
#include "analysis/survey.h"

#include <math.h>
#include <stdio.h>

#include "analysis/loop.h"
#include "analysis/modes.h"
#include "base/error.h"
#include "linalg/riccati.h"
#include "linalg/symmetric.h"
#include "model/model.h"

enum { MODE_TEXT_SIZE = 600, MOST_FAULTS = 8 };
static const double unseen_tolerance = 1e-11, unreached_tolerance = 1e-9;
/* To name a culprit where a plant is only nearly unstabilisable. */
static const double barely_reached_tolerance = 1e-4;

/* One vertex, with inputs of unit weight and the cross term folded into A. */
typedef struct {
    survey *findings;
    int vertex;
    matrix A, B, gain, value;
    loop_judge judge;
    mode culprit;
} vertex_survey;

void survey_note(survey *findings, slq_notes **notes, const char *key, int vertex, slq_error *note)
{
    model_place_error(findings->model, key, vertex, note);
    findings->pool.failed |= !notes_add(notes, note);
}

static bool find_culprit(vertex_survey *at, matrix A, matrix C, double tolerance)
{
    survey *findings = at->findings;
    findings->pool.failed |=
        !mode_find_hidden(&at->culprit, A, C, findings->neutral.rate, tolerance);
    return at->culprit.kind != MODE_NONE;
}

/* "<heading>[ at vertex 2]: [the mode at ... ]<finding>" */
static void report(const vertex_survey *at, slq_notes **notes, const char *key, const char *heading,
                   const char *finding, const char *advice)
{
    const slq_model_data *data = slq_model_get(at->findings->model);
    char where[32] = "", culprit[MODE_TEXT_SIZE] = "a mode";
    if (data->vertices > 1)
        snprintf(where, sizeof where, " at vertex %d", at->vertex + 1);
    if (at->culprit.kind != MODE_NONE)
        mode_describe(culprit, sizeof culprit, &at->culprit, data->layout);
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, advice, "%s%s: %s %s", heading, where, culprit, finding);
    survey_note(at->findings, notes, key, at->vertex, &note);
}

static void note_slowest_decay(const vertex_survey *at)
{
    const schur_form *form = &at->judge.form;
    const double width = schur_axis_width(form);
    for (int k = 0; k < form->T.rows; k++)
        if (form->real[k] < -width)
            at->findings->slowest_decay = fmin(at->findings->slowest_decay, -form->real[k]);
}

static void examine_open_loop(const vertex_survey *at)
{
    survey *findings = at->findings;
    const double cost = loop_cost(&at->judge, at->vertex, (matrix){0});
    double abscissa = schur_abscissa(&at->judge.form);
    if (fabs(abscissa) <= schur_axis_width(&at->judge.form))
        abscissa = 0.0;
    findings->open_loop_cost = fmax(findings->open_loop_cost, cost);
    findings->verdict.open_loop_stable &= isfinite(cost);
    findings->verdict.spectral_abscissa = fmax(findings->verdict.spectral_abscissa, abscissa);
    note_slowest_decay(at);
}

/* False where an unseen mode rules LQR out. */
static bool examine_detectability(vertex_survey *at)
{
    survey *findings = at->findings;
    if (findings->outputs.rows == at->A.rows ||
        !find_culprit(at, at->A, findings->outputs, unseen_tolerance))
        return true;
    const bool first = findings->verdict.detectable;
    findings->verdict.detectable = false;
    if (at->culprit.kind == MODE_ON_AXIS) {
        report(at, &findings->faults, "Q", "the plant is not detectable",
               "is on the imaginary axis and the cost does not see it, so no stabilising gain is "
               "optimal",
               "Give these states some weight in Q, or remove them if they need no control.");
        return false;
    }
    if (first)
        report(at, &findings->warnings, "Q", "the plant is not detectable",
               matrix_norm(findings->cross) > 0.0
                   ? "of A - B2 inv(R) N' is unstable and the cost does not see it"
                   : "is unstable and the cost does not see it",
               "Every design stabilises it all the same. To say how well, give these states more "
               "weight in Q.");
    return true;
}

static bool find_unreached(vertex_survey *at, double tolerance)
{
    const lq_plant *plant = &at->findings->neutral.plant;
    matrix_transpose(at->value, plant->A[at->vertex]);
    matrix_transpose(at->gain, plant->B[at->vertex]);
    return find_culprit(at, at->value, at->gain, tolerance);
}

static bool examine_stabilisability(vertex_survey *at)
{
    if (!find_unreached(at, unreached_tolerance))
        return true;
    at->findings->verdict.stabilisable = false;
    report(at, &at->findings->faults, "B2", "the plant is not stabilisable",
           at->culprit.kind == MODE_ON_AXIS ? "is on the imaginary axis and no input reaches it"
                                            : "is unstable and no input reaches it",
           "Check A and B2, or add an input that acts on these states.");
    return false;
}

static void explain_failure(vertex_survey *at)
{
    survey *findings = at->findings;
    if (!examine_stabilisability(at))
        return;
    const char *heading = "LQR cannot be computed reliably";
    if (!find_unreached(at, barely_reached_tolerance) && findings->outputs.rows < at->A.rows &&
        find_culprit(at, at->A, findings->outputs, barely_reached_tolerance))
        report(at, &findings->faults, "Q", heading, "is barely detectable from the cost",
               "Give these states more weight in Q.");
    else
        report(at, &findings->faults, "B2", heading,
               "is barely stabilisable, or too slow beside the fastest to be told from marginal",
               "Add an input that acts on it, bring the weights closer together, or remove modes "
               "that are far faster than the rest.");
}

/* False where the watch stopped it. */
static bool solve_lqr(vertex_survey *at, const stop_token *stop)
{
    survey *findings = at->findings;
    const riccati_outcome result =
        riccati_solve(at->value, at->A, at->B, findings->net_weight, stop);
    findings->pool.failed |= result == RICCATI_NO_MEMORY;
    if (result == RICCATI_STOPPED || result == RICCATI_NO_MEMORY)
        return result != RICCATI_STOPPED;
    matrix_transpose(at->gain, findings->cross);
    matrix_multiply(at->gain, 1.0, at->B, TRANSPOSED, at->value, PLAIN, 1.0);
    triangle_solve(at->gain, findings->input_root, TRANSPOSED, FROM_LEFT);
    const double cost =
        result == RICCATI_SOLVED ? loop_cost(&at->judge, at->vertex, at->gain) : (double)INFINITY;
    if (!isfinite(cost)) {
        explain_failure(at);
        return true;
    }
    note_slowest_decay(at);
    /* Of vertices that cost the same, round-off must not choose. */
    if (!(cost <= findings->verdict.lqr_cost * (1.0 + 1e-9))) {
        findings->verdict.lqr_cost = cost;
        findings->vertex = at->vertex;
        matrix_copy(findings->gain, at->gain);
        matrix_copy(findings->value, at->value);
    }
    return true;
}

static bool examine_vertex(vertex_survey *at, const stop_token *stop)
{
    const survey *findings = at->findings;
    const lq_plant *plant = &findings->neutral.plant;
    examine_open_loop(at);
    if (stop_requested(stop))
        return false;
    if (findings->verdict.weights_valid) {
        matrix_copy(at->B, plant->B[at->vertex]);
        triangle_solve(at->B, findings->input_root, TRANSPOSED, FROM_RIGHT);
        matrix_copy(at->A, plant->A[at->vertex]);
        matrix_multiply(at->A, -1.0, at->B, PLAIN, findings->cross, TRANSPOSED, 1.0);
        if (examine_detectability(at))
            return solve_lqr(at, stop);
    }
    examine_stabilisability(at);
    return true;
}

static bool examine_vertices(survey *findings, int vertex, const stop_token *stop)
{
    const lq_plant *plant = &findings->neutral.plant;
    const int n = plant->n, m = plant->m;
    memory_pool scratch = {0};
    vertex_survey at = {
        .findings = findings,
        .A = matrix_new(&scratch, n, n),
        .B = matrix_new(&scratch, n, m),
        .gain = matrix_new(&scratch, m, n),
        .value = matrix_new(&scratch, n, n),
        .judge = loop_judge_new(&scratch, plant),
        .culprit.share = POOL_ARRAY(&scratch, double, n),
    };
    findings->gain = matrix_new(&findings->pool, m, n);
    findings->value = matrix_new(&findings->pool, n, n);
    findings->pool.failed |= scratch.failed;
    bool finished = true;
    for (; at.vertex < plant->vertices && finished && !findings->pool.failed; at.vertex++)
        if ((vertex == EVERY_VERTEX || vertex == at.vertex) &&
            slq_notes_count(findings->faults) < MOST_FAULTS)
            finished = examine_vertex(&at, stop);
    pool_release(&scratch);
    return finished;
}

static void conclude(survey *findings)
{
    slq_diagnosis *verdict = &findings->verdict;
    verdict->solvable = slq_notes_count(findings->faults) == 0;
    if (!verdict->solvable)
        verdict->lqr_cost = NAN;
    if (verdict->lqr_cost != 0.0)
        return;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, "Check B1 and the weights.",
              "LQR costs nothing: no disturbance reaches what the cost weighs");
    survey_note(findings, &findings->warnings,
                matrix_norm(findings->neutral.plant.V) > 0.0 ? "Q" : "B1", 0, &note);
}

slq_code survey_run(survey *findings, const slq_model *model, int vertex, const stop_token *stop,
                    slq_error *error)
{
    *findings = (survey){
        .model = model,
        .verdict = {.stabilisable = true,
                    .detectable = true,
                    .open_loop_stable = true,
                    .lqr_cost = NAN,
                    .spectral_abscissa = -INFINITY},
        .slowest_decay = INFINITY,
    };
    findings->neutral = neutral_plant_new(&findings->pool, model, SCALE_FULLY);
    if (!findings->pool.failed)
        findings->verdict.weights_valid = survey_weights(findings);
    if (!findings->pool.failed && !examine_vertices(findings, vertex, stop))
        return error_set(error, SLQ_ERROR_CANCELLED, "Allow more time.",
                         "stopped before the plant was diagnosed");
    if (!findings->pool.failed)
        conclude(findings);
    return findings->pool.failed ? error_no_memory(error) : SLQ_OK;
}

slq_code survey_require(survey *findings, const slq_model *model, int vertex,
                        const stop_token *stop, slq_error *error)
{
    const slq_code code = survey_run(findings, model, vertex, stop, error);
    if (code != SLQ_OK || findings->verdict.solvable)
        return code;
    if (error)
        *error = *slq_notes_get(findings->faults, 0);
    return SLQ_ERROR_NO_RESULT;
}

void survey_release(survey *findings)
{
    slq_notes_destroy(findings->faults);
    slq_notes_destroy(findings->warnings);
    pool_release(&findings->pool);
}
