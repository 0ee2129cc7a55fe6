/* A proved LQR loop shows that a vertex is stabilisable, so the modes out of reach are looked for
 * only where there is none. Unseen modes are looked for first, because a Riccati solver leaves one
 * on the axis at a pole that merely looks stable. */
#include "problem/vertex_diagnosis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "linalg/certified_cost.h"
#include "linalg/riccati.h"
#include "linalg/symmetric.h"
#include "problem/modes.h"
#include "problem/time_domain.h"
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
    const stop_token *stop;
    int vertex;
    lq_plant plant;
    matrix A, B, gain, value;
    cost_certifier certifier;
    mode culprit;
} vertex_diagnosis;

static bool find_culprit(vertex_diagnosis *at, matrix A, matrix C, double tolerance)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    diagnosis->pool.failed |=
        !mode_find_hidden(&at->culprit, A, C, at->plant.step, diagnosis->neutral.rate, tolerance);
    return at->culprit.kind != MODE_NONE;
}

/* "<heading>[ at vertex 2]: [the mode at ... ]<finding>" */
static void report(const vertex_diagnosis *at, slq_notes **notes, const char *key,
                   const char *heading, const char *finding, const char *advice)
{
    const slq_model_data *data = &at->diagnosis->data;
    char where[32] = "", culprit[MODE_TEXT_SIZE] = "a mode";
    if (data->vertices > 1)
        snprintf(where, sizeof where, " at vertex %d", at->vertex + 1);
    if (at->culprit.kind != MODE_NONE)
        mode_describe(culprit, sizeof culprit, &at->culprit, data);
    /* What the cost sees is asked of the plant with the cross term folded in. */
    const bool folded = strcmp(key, "Q") == 0 && matrix_norm(at->diagnosis->cross) > 0.0;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, advice, "%s%s: %s%s %s", heading, where, culprit,
              folded ? " of A - B2 inv(R) N'" : "", finding);
    if (at->culprit.kind == MODE_ON_AXIS &&
        diagnosis_is_solvable_with(at->diagnosis, data->period, true, at->stop))
        error_advise(&note,
                     "%s Or use --allow-drift, which leaves it where it is: it costs nothing.",
                     advice);
    diagnosis_note(at->diagnosis, notes, key, at->vertex, &note);
}

/* A fault "<heading>: <the mode> is unstable and <finding>", unless only the period is to blame. */
static void report_hidden(const vertex_diagnosis *at, const char *key, const char *heading,
                          const char *finding, const char *advice)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    char text[MODE_TEXT_SIZE];
    const char *edge = diagnosis->data.dt > 0.0 ? "on the unit circle" : "on the imaginary axis";
    const bool by_period =
        diagnosis_is_solvable_with(at->diagnosis, 0.0, diagnosis->data.allow_drift, at->stop);
    snprintf(text, sizeof text, "%sis %s and %s", by_period ? "of the sampled plant " : "",
             at->culprit.kind == MODE_ON_AXIS ? edge : "unstable", finding);
    if (at->culprit.count > 1)
        snprintf(text + strlen(text), sizeof text - strlen(text), "; %d modes are at fault in all",
                 at->culprit.count);
    if (by_period)
        report(at, &diagnosis->faults, "period", "the period hides a mode", text,
               "Change the period: it must not be a multiple of half the mode's own.");
    else
        report(at, &diagnosis->faults, key, heading, text, advice);
}

/* A growth rate smaller than this cannot be told from zero. */
static double axis_width(const vertex_diagnosis *at)
{
    return schur_axis_width(&at->certifier.form) / (at->plant.step > 0.0 ? at->plant.step : 1.0);
}

static void note_slowest_decay(const vertex_diagnosis *at)
{
    const schur_form *form = &at->certifier.form;
    const double width = axis_width(at);
    for (int k = 0; k < form->T.rows; k++) {
        const double real =
            eigenvalue_as_pole(form->real[k], form->imaginary[k], at->plant.step).real;
        if (real < -width)
            at->diagnosis->slowest_decay = fmin(at->diagnosis->slowest_decay, -real);
    }
}

static double vertex_cost(vertex_diagnosis *at, matrix K)
{
    const lq_plant *plant = &at->plant;
    const feedback_loop loop = {.A = plant->A[0],
                                .B = plant->B[0],
                                .K = K,
                                .V = plant->V,
                                .Q = plant->Q,
                                .N = plant->N,
                                .R = plant->R};
    return certified_cost(&at->certifier, &loop) + plant->offset;
}

static void examine_open_loop(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    const double cost = vertex_cost(at, (matrix){0}), step = at->plant.step;
    double abscissa = -time_domain_of(step)->decay_rate(&at->certifier.form, step);
    if (fabs(abscissa) <= axis_width(at))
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
        report_hidden(
            at, "Q", "the plant is not detectable",
            "the cost does not see it, so no stabilising gain is optimal",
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
    const char *advice = "Check A and B2, or add an input that acts on these states.";
    if (at->culprit.kind == MODE_ON_AXIS)
        advice = at->diagnosis->data.integrators > 0
                     ? "Integrate fewer signals: each set point needs an input of its own that can "
                       "hold it."
                     : "If one of these states follows from the others, remove it. Otherwise check "
                       "A and B2, or add an input that acts on them.";
    report_hidden(at, "B2", "the plant is not stabilisable", "no input reaches it", advice);
    return false;
}

static void examine_sensors(vertex_diagnosis *at)
{
    if (at->plant.C.data && find_culprit(at, at->plant.A[0], at->plant.C, settings.unreached))
        report_hidden(at, "C2", "no controller can stabilise the plant from these outputs",
                      "no sensor sees it", "Add a row to C2 that measures one of these states.");
}

static void explain_failure(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    if (!examine_stabilisability(at))
        return;
    const char *heading = "LQR cannot be computed reliably";
    const bool barely_reached = find_unreached(at, settings.barely);
    if (diagnosis_is_solvable_with(at->diagnosis, 0.0, diagnosis->data.allow_drift, at->stop))
        report(at, &diagnosis->faults, "period", "the period hides a mode",
               "of the sampled plant is barely stabilisable",
               "Use a shorter period, which is not near a multiple of half the mode's own.");
    else if (!barely_reached && diagnosis->outputs.rows < at->A.rows &&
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
static bool solve_lqr(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    const riccati_outcome result =
        at->plant.step > 0.0
            ? discrete_riccati_solve(at->value, at->gain, at->A, at->B, diagnosis->net_weight,
                                     at->stop)
            : riccati_solve(at->value, at->A, at->B, diagnosis->net_weight, at->stop);
    diagnosis->pool.failed |= result == RICCATI_NO_MEMORY;
    if (result == RICCATI_STOPPED || result == RICCATI_NO_MEMORY)
        return result != RICCATI_STOPPED;
    if (at->plant.step == 0.0)
        matrix_multiply(at->gain, 1.0, at->B, TRANSPOSED, at->value, PLAIN, 0.0);
    matrix_transpose(at->certifier.wide, diagnosis->cross);
    matrix_add(at->gain, 1.0, at->certifier.wide);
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

static bool examine_vertex(vertex_diagnosis *at)
{
    plant_diagnosis *diagnosis = at->diagnosis;
    const lq_plant *plant = &diagnosis->neutral.plant;
    at->plant = plant_at_vertex(plant, at->vertex);
    examine_open_loop(at);
    if (stop_requested(at->stop))
        return false;
    examine_sensors(at);
    if (diagnosis->verdict.weights_valid) {
        if (diagnosis->data.period > 0.0)
            factor_sampled_weights(diagnosis, &at->plant);
        matrix_copy(at->B, plant->B[at->vertex]);
        triangle_solve(at->B, diagnosis->input_root, TRANSPOSED, FROM_RIGHT);
        matrix_copy(at->A, plant->A[at->vertex]);
        matrix_multiply(at->A, -1.0, at->B, PLAIN, diagnosis->cross, TRANSPOSED, 1.0);
        if (examine_detectability(at))
            return solve_lqr(at);
    }
    examine_stabilisability(at);
    return true;
}

bool diagnose_vertices(plant_diagnosis *diagnosis, int vertex, const stop_token *stop)
{
    const lq_plant *plant = &diagnosis->neutral.plant;
    const int n = plant->n, m = plant->m;
    memory_pool scratch = {0};
    vertex_diagnosis at = {
        .diagnosis = diagnosis,
        .stop = stop,
        .A = matrix_new(&scratch, n, n),
        .B = matrix_new(&scratch, n, m),
        .gain = matrix_new(&scratch, m, n),
        .value = matrix_new(&scratch, n, n),
        .certifier = cost_certifier_for_step(&scratch, n, m, plant->step),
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
            finished = examine_vertex(&at);
    pool_release(&scratch);
    return finished;
}
