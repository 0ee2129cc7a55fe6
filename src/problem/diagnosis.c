/* A proved LQR loop shows that a vertex is stabilisable, so the modes out of reach are looked for
 * only where there is none. Unseen modes are looked for first, because a Riccati solver leaves one
 * on the axis at a pole that merely looks stable. */
#include "problem/diagnosis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "linalg/certified_cost.h"
#include "linalg/riccati.h"
#include "linalg/symmetric.h"
#include "model/model.h"
#include "problem/modes.h"
#include "problem/scaling.h"
#include "problem/weights.h"

enum { MODE_TEXT_SIZE = 600 };

/* The first three bound |C v| / |v| for a mode v, where the rows of C, or of B', have length 1. */
static const struct {
    double unseen, unreached;
    double barely;   /* looser, to name a likely cause where LQR has failed */
    double tie;      /* vertices whose costs differ by this share cost the same */
    int most_faults; /* after which the other vertices are left alone */
} settings = {.unseen = 1e-11, .unreached = 1e-9, .barely = 1e-4, .tie = 1e-9, .most_faults = 8};

/* One vertex, with inputs of unit weight and the cross term folded into A. */
typedef struct {
    plant_diagnosis *diagnosis;
    int vertex;
    matrix A, B, gain, value;
    cost_certifier certifier;
    mode culprit;
} vertex_diagnosis;

/* Adds to the faults or the warnings, at the place of a key in the model's file. */
static void diagnosis_note(plant_diagnosis *diagnosis, slq_notes **notes, const char *key,
                           int vertex, slq_error *note)
{
    model_place_error(diagnosis->model, key, vertex, note);
    diagnosis->pool.failed |= !notes_add(notes, note);
}

static bool find_culprit(vertex_diagnosis *at, matrix A, matrix C, double tolerance)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    diagnosis->pool.failed |=
        !mode_find_hidden(&at->culprit, A, C, diagnosis->neutral.rate, tolerance);
    return at->culprit.kind != MODE_NONE;
}

/* "<heading>[ at vertex 2]: [the mode at ... ]<finding>" */
static void report(const vertex_diagnosis *at, slq_notes **notes, const char *key,
                   const char *heading, const char *finding, const char *advice)
{
    const slq_model_data *data = slq_model_get(at->diagnosis->model);
    char where[32] = "", culprit[MODE_TEXT_SIZE] = "a mode";
    if (data->vertices > 1)
        snprintf(where, sizeof where, " at vertex %d", at->vertex + 1);
    if (at->culprit.kind != MODE_NONE)
        mode_describe(culprit, sizeof culprit, &at->culprit, data->layout);
    /* What the cost sees is asked of the plant with the cross term folded in. */
    const bool folded = strcmp(key, "Q") == 0 && matrix_norm(at->diagnosis->cross) > 0.0;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, advice, "%s%s: %s%s %s", heading, where, culprit,
              folded ? " of A - B2 inv(R) N'" : "", finding);
    diagnosis_note(at->diagnosis, notes, key, at->vertex, &note);
}

static void note_slowest_decay(const vertex_diagnosis *at)
{
    const schur_form *form = &at->certifier.form;
    const double width = schur_axis_width(form);
    for (int k = 0; k < form->T.rows; k++)
        if (form->real[k] < -width)
            at->diagnosis->slowest_decay = fmin(at->diagnosis->slowest_decay, -form->real[k]);
}

static double vertex_cost(vertex_diagnosis *at, matrix K)
{
    const lq_plant *plant = &at->diagnosis->neutral.plant;
    const feedback_loop loop = {
        plant->A[at->vertex], plant->B[at->vertex], K, plant->V, plant->Q, plant->N, plant->R};
    return certified_cost(&at->certifier, &loop);
}

static void examine_open_loop(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    const double cost = vertex_cost(at, (matrix){0});
    double abscissa = schur_abscissa(&at->certifier.form);
    if (fabs(abscissa) <= schur_axis_width(&at->certifier.form))
        abscissa = 0.0;
    diagnosis->open_loop_cost = fmax(diagnosis->open_loop_cost, cost);
    diagnosis->verdict.open_loop_stable &= isfinite(cost);
    diagnosis->verdict.spectral_abscissa = fmax(diagnosis->verdict.spectral_abscissa, abscissa);
    note_slowest_decay(at);
}

/* False where an unseen mode rules LQR out. */
static bool examine_detectability(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    if (diagnosis->outputs.rows == at->A.rows ||
        !find_culprit(at, at->A, diagnosis->outputs, settings.unseen))
        return true;
    const bool first = diagnosis->verdict.detectable;
    diagnosis->verdict.detectable = false;
    if (at->culprit.kind == MODE_ON_AXIS) {
        report(at, &diagnosis->faults, "Q", "the plant is not detectable",
               "is on the imaginary axis and the cost does not see it, so no stabilising gain is "
               "optimal",
               "Give these states some weight in Q, or remove them if they need no control.");
        return false;
    }
    if (first)
        report(at, &diagnosis->warnings, "Q", "the plant is not detectable",
               "is unstable and the cost does not see it",
               "Every design stabilises it all the same. To say how well, give these states more "
               "weight in Q.");
    return true;
}

static bool find_unreached(vertex_diagnosis *at, double tolerance)
{
    const lq_plant *plant = &at->diagnosis->neutral.plant;
    matrix_transpose(at->value, plant->A[at->vertex]);
    matrix_transpose(at->gain, plant->B[at->vertex]);
    return find_culprit(at, at->value, at->gain, tolerance);
}

static bool examine_stabilisability(vertex_diagnosis *at)
{
    if (!find_unreached(at, settings.unreached))
        return true;
    at->diagnosis->verdict.stabilisable = false;
    report(at, &at->diagnosis->faults, "B2", "the plant is not stabilisable",
           at->culprit.kind == MODE_ON_AXIS ? "is on the imaginary axis and no input reaches it"
                                            : "is unstable and no input reaches it",
           "Check A and B2, or add an input that acts on these states.");
    return false;
}

static void explain_failure(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    if (!examine_stabilisability(at))
        return;
    const char *heading = "LQR cannot be computed reliably";
    if (!find_unreached(at, settings.barely) && diagnosis->outputs.rows < at->A.rows &&
        find_culprit(at, at->A, diagnosis->outputs, settings.barely))
        report(at, &diagnosis->faults, "Q", heading, "is barely detectable from the cost",
               "Give these states more weight in Q.");
    else
        report(at, &diagnosis->faults, "B2", heading,
               "is barely stabilisable, or too slow beside the fastest to be told from marginal",
               "Add an input that acts on it, bring the weights closer together, or remove modes "
               "that are far faster than the rest.");
}

/* False where it was stopped. */
static bool solve_lqr(vertex_diagnosis *at, const stop_token *stop)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    const riccati_outcome result =
        riccati_solve(at->value, at->A, at->B, diagnosis->net_weight, stop);
    diagnosis->pool.failed |= result == RICCATI_NO_MEMORY;
    if (result == RICCATI_STOPPED || result == RICCATI_NO_MEMORY)
        return result != RICCATI_STOPPED;
    matrix_transpose(at->gain, diagnosis->cross);
    matrix_multiply(at->gain, 1.0, at->B, TRANSPOSED, at->value, PLAIN, 1.0);
    triangle_solve(at->gain, diagnosis->input_root, TRANSPOSED, FROM_LEFT);
    const double cost = result == RICCATI_SOLVED ? vertex_cost(at, at->gain) : (double)INFINITY;
    if (!isfinite(cost)) {
        explain_failure(at);
        return true;
    }
    note_slowest_decay(at);
    diagnosis->cost_round_off = fmax(diagnosis->cost_round_off, at->certifier.round_off);
    diagnosis->gains[at->vertex] = matrix_clone(&diagnosis->pool, at->gain);
    /* Of vertices that cost the same, round-off must not choose. */
    if (!(cost <= diagnosis->verdict.lqr_cost * (1.0 + settings.tie))) {
        diagnosis->verdict.lqr_cost = cost;
        diagnosis->vertex = at->vertex;
        matrix_copy(diagnosis->gain, at->gain);
        matrix_copy(diagnosis->value, at->value);
    }
    return true;
}

static bool examine_vertex(vertex_diagnosis *at, const stop_token *stop)
{
    const plant_diagnosis *diagnosis = at->diagnosis;
    const lq_plant *plant = &diagnosis->neutral.plant;
    examine_open_loop(at);
    if (stop_requested(stop))
        return false;
    if (diagnosis->verdict.weights_valid) {
        matrix_copy(at->B, plant->B[at->vertex]);
        triangle_solve(at->B, diagnosis->input_root, TRANSPOSED, FROM_RIGHT);
        matrix_copy(at->A, plant->A[at->vertex]);
        matrix_multiply(at->A, -1.0, at->B, PLAIN, diagnosis->cross, TRANSPOSED, 1.0);
        if (examine_detectability(at))
            return solve_lqr(at, stop);
    }
    examine_stabilisability(at);
    return true;
}

static bool examine_vertices(plant_diagnosis *diagnosis, int vertex, const stop_token *stop)
{
    const lq_plant *plant = &diagnosis->neutral.plant;
    const int n = plant->n, m = plant->m;
    memory_pool scratch = {0};
    vertex_diagnosis at = {
        .diagnosis = diagnosis,
        .A = matrix_new(&scratch, n, n),
        .B = matrix_new(&scratch, n, m),
        .gain = matrix_new(&scratch, m, n),
        .value = matrix_new(&scratch, n, n),
        .certifier = cost_certifier_new(&scratch, n, m),
        .culprit.share = POOL_ARRAY(&scratch, double, n),
    };
    diagnosis->gain = matrix_new(&diagnosis->pool, m, n);
    diagnosis->gains = POOL_ARRAY(&diagnosis->pool, matrix, plant->vertices);
    diagnosis->value = matrix_new(&diagnosis->pool, n, n);
    diagnosis->pool.failed |= scratch.failed;
    bool finished = true;
    for (; at.vertex < plant->vertices && finished && !diagnosis->pool.failed; at.vertex++)
        if ((vertex == EVERY_VERTEX || vertex == at.vertex) &&
            slq_notes_count(diagnosis->faults) < settings.most_faults)
            finished = examine_vertex(&at, stop);
    pool_release(&scratch);
    return finished;
}

static void conclude(plant_diagnosis *diagnosis)
{
    slq_diagnosis *verdict = &diagnosis->verdict;
    verdict->solvable = slq_notes_count(diagnosis->faults) == 0;
    if (!verdict->solvable)
        verdict->lqr_cost = NAN;
    if (verdict->lqr_cost != 0.0)
        return;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, "Check B1 and the weights.", "LQR costs nothing: %s",
              matrix_norm(diagnosis->cross) > 0.0 && matrix_norm(diagnosis->neutral.plant.V) > 0.0
                  ? "the inputs can cancel all that the cost weighs"
                  : "no disturbance reaches what the cost weighs");
    diagnosis_note(diagnosis, &diagnosis->warnings,
                   matrix_norm(diagnosis->neutral.plant.V) > 0.0 ? "Q" : "B1", 0, &note);
}

static neutral_plant neutral_plant_new(memory_pool *pool, const slq_model *model)
{
    const unit_scaling scaling = unit_scaling_new(pool, slq_model_get(model), SCALE_FULLY);
    const neutral_plant neutral = {plant_from_model(pool, model), scaling.state_scale,
                                   scaling.input_scale, scaling.rate};
    if (!pool->failed)
        plant_rescale(&neutral.plant, scaling.state_scale, scaling.input_scale);
    return neutral;
}

slq_code diagnosis_run(plant_diagnosis *diagnosis, const slq_model *model, int vertex,
                       const stop_token *stop, slq_error *error)
{
    *diagnosis = (plant_diagnosis){
        .model = model,
        .verdict = {.stabilisable = true,
                    .detectable = true,
                    .open_loop_stable = true,
                    .lqr_cost = NAN,
                    .spectral_abscissa = -INFINITY},
        .slowest_decay = INFINITY,
    };
    diagnosis->neutral = neutral_plant_new(&diagnosis->pool, model);
    if (!diagnosis->pool.failed)
        diagnosis->verdict.weights_valid = diagnose_weights(diagnosis);
    if (!diagnosis->pool.failed && !examine_vertices(diagnosis, vertex, stop))
        return error_set(error, SLQ_ERROR_CANCELLED, "Allow more time.",
                         "stopped before the plant was diagnosed");
    if (!diagnosis->pool.failed)
        conclude(diagnosis);
    return diagnosis->pool.failed ? error_no_memory(error) : SLQ_OK;
}

slq_code diagnosis_require(plant_diagnosis *diagnosis, const slq_model *model, int vertex,
                           const stop_token *stop, slq_error *error)
{
    const slq_code code = diagnosis_run(diagnosis, model, vertex, stop, error);
    if (code != SLQ_OK || diagnosis->verdict.solvable)
        return code;
    if (error)
        *error = *slq_notes_get(diagnosis->faults, 0);
    return SLQ_ERROR_NO_RESULT;
}

void diagnosis_release(plant_diagnosis *diagnosis)
{
    slq_notes_destroy(diagnosis->faults);
    slq_notes_destroy(diagnosis->warnings);
    pool_release(&diagnosis->pool);
}
