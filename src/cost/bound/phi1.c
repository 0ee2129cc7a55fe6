#include "cost/bound/phi1.h"

#include <math.h>
#include <stdlib.h>

#include "cost/bound/tracker.h"
#include "linalg/symmetric.h"

/* The share of LQR's covariance that keeps the units defined where the widest X is singular. */
static const double covariance_floor = 1e-3;
/* What staying inside the smaller set adds to the bound, as a share of it. */
static const double margin_share = 1e-3;

struct phi1 {
    const relaxation *convex;
    frame view;
    matrix unit; /* P as the caller sees it is this, entry by entry, times P in the frame */
    P_units units;
    program pulled, fixed;
    tracker *pulled_tracker, *fixed_tracker;
    solution current, aside;
    double margin;
    solve_settings settings;
    point gradient;
    matrix square, K;
    memory_pool pool;
};

void scale_P_to_natural(const lq_problem *task, matrix P, int power)
{
    for (int j = 0; j < P.cols; j++)
        for (int i = 0; i < P.rows; i++)
            AT(P, i, j) *= pow(task->input_scale[i] * task->state_scale[j], power);
}

/* A frame that mixes entries would not keep the prox in the model's units diagonal, so those use
 * the balanced plant itself. */
static void choose_frame(phi1 *function)
{
    const matrix X = function->square;
    matrix_fill(function->unit, 1.0);
    if (function->units == UNITS_OF_MODEL) {
        frame_set_identity(&function->view);
        scale_P_to_natural(relaxation_problem(function->convex), function->unit, 1);
        return;
    }
    matrix_copy(X, relaxation_widest(function->convex)->optimum.at.X);
    matrix_add_identity(X, covariance_floor);
    frame_covariance_to_base(relaxation_frame(function->convex), X);
    if (!frame_fit(&function->view, X))
        frame_set_identity(&function->view);
}

static void translate(const phi1 *function, const relaxed *answer, solution *result)
{
    solution_copy(result, &answer->optimum, function->view.plant.vertices);
    frame_solution_to_base(relaxation_frame(function->convex), result);
    frame_solution_from_base(&function->view, result);
}

void phi1_start_from(phi1 *function, const relaxed *answer)
{
    translate(function, answer, &function->current);
}

phi1 *phi1_create(const relaxation *convex, P_units units, int threads, const stop_token *stop)
{
    phi1 *function = calloc(1, sizeof *function);
    if (!function)
        return NULL;
    memory_pool *pool = &function->pool;
    const lq_plant *base = &relaxation_problem(convex)->balanced;
    const relaxed *widest = relaxation_widest(convex);
    const int n = base->n, m = base->m;
    function->convex = convex;
    function->units = units;
    function->view = frame_new(pool, base);
    function->unit = matrix_new(pool, m, n);
    function->pulled = function->fixed = (program){
        .plant = &function->view.plant, .pattern = widest->pattern, .typical_cost = widest->bound};
    function->pulled.P_pull = (pull){matrix_new(pool, m, n), matrix_new(pool, m, n)};
    function->fixed.fixed_P = matrix_new(pool, m, n);
    function->current = solution_new(pool, base);
    function->aside = solution_new(pool, base);
    function->settings = (solve_settings){.cutoff = HUGE_VAL, .threads = threads, .stop = stop};
    function->gradient = point_new(pool, base);
    function->square = matrix_new(pool, n, n);
    function->K = matrix_new(pool, m, n);
    if (pool->failed) {
        phi1_destroy(function);
        return NULL;
    }
    choose_frame(function);
    phi1_start_from(function, widest);
    double multiplier_trace = 0.0;
    for (int v = 0; v < base->vertices; v++)
        multiplier_trace += matrix_trace(function->current.Z[v]);
    function->margin =
        multiplier_trace > 0.0 ? margin_share * widest->bound / multiplier_trace : 0.0;
    return function;
}

void phi1_destroy(phi1 *function)
{
    if (!function)
        return;
    tracker_destroy(function->pulled_tracker);
    tracker_destroy(function->fixed_tracker);
    pool_release(&function->pool);
    free(function);
}

static outcome track(phi1 *function, tracker **follower, const program *task, double tolerance,
                     solution *current)
{
    if (!*follower)
        *follower = tracker_create(task);
    if (!*follower)
        return OUTCOME_NO_MEMORY;
    function->settings.tolerance = tolerance;
    return tracker_solve(*follower, &function->settings, current);
}

static outcome pull_towards(phi1 *function, matrix s, double eta, double tolerance,
                            solution *current, matrix u)
{
    const pull term = function->pulled.P_pull;
    matrix_copy(term.centre, s);
    matrix_multiply_entries(term.centre, function->unit, -1);
    plant_mask(&function->view.plant, function->pulled.pattern, term.centre);
    matrix_combine(term.weight, 1.0 / eta, function->unit, 0.0, function->unit);
    matrix_multiply_entries(term.weight, function->unit, 1);
    const outcome ending =
        track(function, &function->pulled_tracker, &function->pulled, tolerance, current);
    if (ending == OUTCOME_SOLVED) {
        matrix_copy(u, current->at.P);
        matrix_multiply_entries(u, function->unit, 1);
    }
    return ending;
}

outcome phi1_prox(phi1 *function, matrix s, double eta, double tolerance, matrix u)
{
    function->pulled.margin = 0.0;
    return pull_towards(function, s, eta, tolerance, &function->current, u);
}

/* Whether a multiple of the last X shows P to be in the smaller set, which saves a solve. */
static bool plainly_inside(const phi1 *function, matrix P)
{
    const point trial = function->gradient;
    matrix_copy(trial.X, function->current.at.X);
    matrix_copy(trial.P, P);
    matrix_multiply_entries(trial.P, function->unit, -1);
    for (int doubling = 0; doubling < 3; doubling++) {
        matrix_scale(trial.X, 2.0);
        bool inside = true;
        for (int v = 0; inside && v < function->view.plant.vertices; v++) {
            program_excess(&function->pulled, v, trial, function->square);
            matrix_scale(function->square, -1.0);
            inside = cholesky_factor(function->square);
        }
        if (inside)
            return true;
    }
    return false;
}

outcome phi1_project(phi1 *function, matrix P, double tolerance)
{
    const lq_plant *plant = &function->view.plant;
    function->pulled.margin = function->margin;
    plant_mask(plant, function->pulled.pattern, P);
    if (plainly_inside(function, P))
        return OUTCOME_SOLVED;
    const double unit_size = matrix_dot(function->unit, function->unit) / (plant->n * plant->m);
    solution_copy(&function->aside, &function->current, plant->vertices);
    /* The projection is the limit of the prox as eta falls; a trace of the cost keeps X bounded. */
    const outcome ending =
        pull_towards(function, P, tolerance * unit_size, tolerance, &function->aside, P);
    /* Its X is feasible for the new P, but its multipliers are those of the distance. */
    if (ending == OUTCOME_SOLVED)
        point_copy(function->current.at, function->aside.at);
    return ending;
}

/* 2 (R K - G) */
static void slope_at(const phi1 *function, const solution *current, matrix slope)
{
    const lq_plant *plant = &function->view.plant;
    program_smooth_part(&function->fixed, current->at, function->gradient);
    for (int v = 0; v < plant->vertices; v++)
        flow_add_adjoint(plant, v, current->Z[v], function->gradient);
    point_gain(plant, current->at, function->square, function->K);
    matrix_copy(slope, function->gradient.P);
    matrix_multiply(slope, 2.0, plant->R, PLAIN, function->K, PLAIN, 1.0);
    plant_mask(plant, function->fixed.pattern, slope);
    matrix_multiply_entries(slope, function->unit, -1);
}

outcome phi1_subgradient(phi1 *function, matrix P, double tolerance, matrix slope)
{
    matrix_copy(function->fixed.fixed_P, P);
    matrix_multiply_entries(function->fixed.fixed_P, function->unit, -1);
    const outcome ending =
        track(function, &function->fixed_tracker, &function->fixed, tolerance, &function->current);
    if (ending == OUTCOME_SOLVED)
        slope_at(function, &function->current, slope);
    return ending;
}

double phi1_value(const phi1 *function)
{
    return function->current.cost;
}

void phi1_stay_matrix_free(phi1 *function)
{
    function->settings.matrix_free_only = true;
}

double phi1_work_done(const phi1 *function)
{
    return tracker_work_done(function->pulled_tracker) + tracker_work_done(function->fixed_tracker);
}

void phi1_optimum(phi1 *function, const relaxed *answer, matrix P, matrix slope)
{
    translate(function, answer, &function->aside);
    matrix_copy(P, function->aside.at.P);
    matrix_multiply_entries(P, function->unit, 1);
    if (slope.data)
        slope_at(function, &function->aside, slope);
}

void phi1_to_natural(const phi1 *function, matrix P)
{
    matrix_multiply_entries(P, function->unit, -1);
    frame_P_to_base(&function->view, P);
    scale_P_to_natural(relaxation_problem(function->convex), P, 1);
}

void phi1_from_natural(const phi1 *function, matrix P)
{
    scale_P_to_natural(relaxation_problem(function->convex), P, -1);
    frame_P_from_base(&function->view, P);
    matrix_multiply_entries(P, function->unit, 1);
}
