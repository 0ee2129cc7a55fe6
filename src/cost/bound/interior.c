/* Mehrotra's predictor-corrector method from an infeasible start. With slacks S and multipliers Z
 * in the cones of interior_state.h, it follows the path
 *
 *     S_v + inequality_v(X, P) = 0,   gradient of the Lagrangian = 0,   S Z = mu I,   mu -> 0.
 *
 * Where the SDP is infeasible, the dual objective grows while the dual residual stays small. */
#include <assert.h>
#include <math.h>

#include "base/parallel.h"
#include "cost/bound/interior_state.h"

static const struct {
    int most_iterations, patience, threaded_unknowns;
    double acceptable_error, feasible_error, reduced_cost_error, refined_gap, refined_infeasibility;
    double start, second_start, certificate, least_fraction, extra_fraction, threaded_cone_work;
} constants = {
    .most_iterations = 80,
    .patience = 6,                /* iterations in which no error halves, before giving up */
    .acceptable_error = 1e-5,     /* counts as solved where round-off prevents the tolerance */
    .feasible_error = 1e-8,       /* a primal error below this counts as feasible */
    .reduced_cost_error = 1e-4,   /* take reduced costs here: later H is too ill-conditioned */
    .refined_gap = 1e-3,          /* refine Newton steps below this gap, */
    .refined_infeasibility = 1e2, /* or above this infeasibility */
    .start = 10.0,                /* X = start * I; too small a start can prevent convergence */
    .second_start = 1e4,          /* tried where the first fails */
    .certificate = 1e8,           /* the infeasibility that counts as proof */
    .least_fraction = 0.9,        /* of the way to the boundary that a step goes, */
    .extra_fraction = 0.09,       /* plus this times the predictor's step length */
    .threaded_unknowns = 400,     /* from which threads pay in the Newton matrix */
    .threaded_cone_work = 4e5,    /* and in the cones, as a sum of cubed orders */
};

typedef struct {
    double objective, dual_objective, gap;
    double primal_error, dual_error, gap_error; /* relative */
    double dual_scale;                          /* a typical dual residual */
    double dual_uncertainty; /* dual_objective - dual_uncertainty is a lower bound */
    double infeasibility;    /* Z proves any solution to be this many times the typical size */
} iterate_measures;

/* Returns tr(Z_v residual_v). */
static double measure_vertex(const interior *solver, int v, iterate_measures *measures)
{
    const sdp_cone *cone = &solver->cones[v];
    const matrix residual = solver->primal_residual[v];
    sdp_inequality(solver->sdp, v, solver->at, solver->inequality);
    matrix_combine(residual, -1.0, solver->inequality, -1.0, cone->S);
    for (int j = 0; j < residual.cols; j++)
        for (int i = j; i < residual.rows; i++) {
            const double unit = sqrt(solver->row_scales[i] * solver->row_scales[j]);
            measures->primal_error = fmax(measures->primal_error, fabs(AT(residual, i, j)) / unit);
        }
    lyapunov_operator_add_adjoint(solver->sdp->plant, v, cone->Z, solver->dual_residual);
    return matrix_dot(cone->Z, residual);
}

/* The most that the dual residual can move the objective, over points within X + I that spend no
 * more control effort than `effort`. `free_part` is the residual on the unknowns alone. */
static double dual_uncertainty(const interior *solver, sdp_point free_part, double effort)
{
    const grouping states = solver->sdp->plant->measurements;
    double X_squares = 0.0, P_squares = 0.0;
    for (int j = 0; j < states.count; j++) {
        const matrix X = diagonal_block(states, solver->at.X, j);
        const matrix in_X = diagonal_block(states, solver->dual_residual.X, j);
        const matrix in_P = column_group(states, free_part.P, j);
        const matrix X_product = diagonal_block(states, solver->factors, j);
        const matrix P_product = column_group(states, solver->K, j);
        matrix_copy(X_product, in_X);
        matrix_multiply(X_product, 1.0, in_X, PLAIN, X, PLAIN, 1.0);
        for (int b = 0; b < X.cols; b++)
            for (int a = 0; a < X.rows; a++)
                X_squares += AT(X_product, a, b) * AT(X_product, b, a);
        matrix_copy(P_product, in_P);
        matrix_multiply(P_product, 1.0, in_P, PLAIN, X, PLAIN, 1.0);
        P_squares += matrix_dot(P_product, in_P);
    }
    return sqrt(fabs(X_squares) * solver->sdp->plant->n) + sqrt(fabs(P_squares * effort));
}

static iterate_measures measure(const interior *solver)
{
    const lq_sdp *sdp = solver->sdp;
    const sdp_unknowns *unknowns = &solver->unknowns;
    const sdp_point residual = solver->dual_residual, free_part = solver->correction;
    iterate_measures measures = {.objective = sdp_smooth_part(sdp, solver->at, residual)};

    double weighted_residual = 0.0, Y_shift = 0.0, effort = 0.0;
    for (int v = 0; v < solver->vertices; v++)
        weighted_residual += measure_vertex(solver, v, &measures);
    for (int j = 0; j < unknowns->column_count; j++) {
        const block_column *column = &unknowns->column[j];
        const column_workspace *workspace = &solver->columns[j];
        const sdp_cone *cone = column_cone(solver, j);
        column_subtract_adjoint(column, cone->Z, residual);
        matrix_combine(workspace->Y_residual, 1.0, workspace->R, -1.0, Y_part(column, cone->Z));
        effort += matrix_dot(workspace->R, Y_part(column, cone->S));
        Y_shift += matrix_dot(workspace->Y_residual, Y_part(column, cone->S));
    }
    for (int k = 0; k < solver->cone_count; k++)
        measures.gap += cone_gap(&solver->cones[k]);
    measures.objective += effort;

    unknowns_gather(unknowns, residual, solver->vector);
    unknowns_scatter(unknowns, solver->vector, free_part);
    const double residual_size = matrix_norm(matrix_view(solver->vector, unknowns->count, 1));
    const double shift =
        matrix_dot(residual.X, solver->at.X) + matrix_dot(free_part.P, solver->at.P);
    const double scale = fmax(fabs(measures.objective), 1e-3 * sdp->typical_cost);
    measures.dual_objective =
        measures.objective - measures.gap - weighted_residual - shift - Y_shift;
    measures.dual_uncertainty = dual_uncertainty(solver, free_part, fmax(effort, scale));
    measures.dual_error = measures.dual_uncertainty / scale;
    measures.dual_scale =
        scale / fmax(hypot(matrix_norm(solver->at.X), matrix_norm(solver->at.P)), 1.0);
    measures.gap_error =
        fmax(measures.gap, fabs(measures.objective - measures.dual_objective)) / scale;
    measures.primal_error = fmax(measures.primal_error, fabs(weighted_residual) / scale);
    if (!sdp_has_proximal_term(sdp))
        measures.infeasibility =
            measures.dual_objective / (sdp->typical_cost + residual_size * sqrt(sdp->plant->n));
    return measures;
}

static void keep_iterate(const interior *solver, sdp_solution *result)
{
    sdp_point_copy(result->at, solver->at);
    for (int v = 0; v < solver->vertices; v++)
        matrix_copy(result->Z[v], leading_block(solver->sdp->plant, solver->cones[v].Z));
}

typedef struct {
    const interior *solver;
    bool predicting;
    step_lengths step;
    int first; /* of the cones */
} cone_pass;

static void find_max_step(void *context, int k, int worker)
{
    (void)worker;
    const cone_pass *pass = context;
    cone_find_max_step(&pass->solver->cones[pass->first + k], pass->predicting, pass->step);
}

static void advance_cone(void *context, int k, int worker)
{
    (void)worker;
    const cone_pass *pass = context;
    cone_advance(&pass->solver->cones[k], pass->step);
}

static bool any_cone_failed(const interior *solver)
{
    for (int k = 0; k < solver->cone_count; k++)
        if (solver->cones[k].failed)
            return true;
    return false;
}

static step_lengths longest_step(const interior *solver, bool predicting, double fraction)
{
    cone_pass pass = {solver, predicting, {1.0 / fraction, 1.0 / fraction}, 0};
    /* The vertices usually limit the step. Then a column needs only a Cholesky test. */
    const int ends[] = {solver->vertices, solver->cone_count};
    for (int part = 0; part < 2; part++) {
        parallel_for(solver->cone_threads, ends[part] - pass.first, find_max_step, &pass);
        for (; pass.first < ends[part]; pass.first++) {
            pass.step.primal = fmin(pass.step.primal, solver->cones[pass.first].max_step.primal);
            pass.step.dual = fmin(pass.step.dual, solver->cones[pass.first].max_step.dual);
        }
    }
    pass.step = (step_lengths){fraction * pass.step.primal, fraction * pass.step.dual};
    /* A proximal term puts the primal point into the dual equation, so the steps must be equal. */
    if (sdp_has_proximal_term(solver->sdp))
        pass.step.primal = pass.step.dual = fmin(pass.step.primal, pass.step.dual);
    return pass.step;
}

static bool advance(interior *solver, double fraction)
{
    cone_pass pass = {solver, false, longest_step(solver, false, fraction), 0};
    if (any_cone_failed(solver))
        return false;
    sdp_point_add(solver->at, pass.step.primal, solver->step);
    parallel_for(solver->cone_threads, solver->cone_count, advance_cone, &pass);
    return !any_cone_failed(solver);
}

static bool predict_and_correct(interior *solver, const iterate_measures *measures)
{
    newton_direction(solver, 0.0, false, HUGE_VAL);
    const step_lengths predicted = longest_step(solver, true, 1.0);
    double predicted_gap = 0.0;
    for (int k = 0; k < solver->cone_count; k++)
        predicted_gap += cone_gap_after(&solver->cones[k], predicted);
    if (stop_requested(solver->settings->stop))
        return false;

    const double affine_step = fmin(predicted.primal, predicted.dual);
    /* Mehrotra's sigma = (predicted gap / gap)^p, with p from 2 to 3 as the predictor goes further.
     */
    const double centring = pow(fmin(fmax(predicted_gap / measures->gap, 0.0), 1.0),
                                fmax(2.0, 3.0 * affine_step * affine_step));
    const double accuracy =
        0.01 * measures->dual_scale * fmax(solver->settings->tolerance, 1e-3 * measures->gap_error);
    newton_direction(solver, centring * measures->gap / solver->degree, true,
                     measures->gap_error > constants.refined_gap &&
                             measures->infeasibility < constants.refined_infeasibility
                         ? HUGE_VAL
                         : accuracy);

    return advance(solver, constants.least_fraction + constants.extra_fraction * affine_step);
}

/* Only on the central path is the Newton matrix the true curvature. */
static bool centre(interior *solver, const iterate_measures *measures)
{
    newton_direction(solver, measures->gap / solver->degree, false, HUGE_VAL);
    return advance(solver, constants.least_fraction);
}

static int threads_for_cones(const interior *solver)
{
    double workspace = 0.0, largest = 0.0;
    for (int k = 0; k < solver->cone_count; k++) {
        const double cube = pow(solver->cones[k].S.rows, 3.0);
        workspace += cube;
        largest = fmax(largest, cube);
    }
    return workspace - largest >= constants.threaded_cone_work ? solver->settings->threads : 1;
}

enum { OVERALL, PRIMAL, DUAL, INFEASIBILITY, MEASURE_COUNT };

/* Whether some measure has fallen to half its best so far, which tells slow progress from none.
 * Once the overall error is acceptable, only that counts. */
static bool made_progress(double *best, const iterate_measures *measures, double error,
                          double tolerance)
{
    const double value[] = {error, measures->primal_error, measures->dual_error,
                            1.0 / measures->infeasibility};
    bool halved = false;
    for (int k = 0; k < (best[OVERALL] <= constants.acceptable_error ? 1 : MEASURE_COUNT); k++)
        if (value[k] < 0.5 * best[k] && value[k] > (k == PRIMAL || k == DUAL ? tolerance : 0.0)) {
            best[k] = value[k];
            halved = true;
        }
    return halved;
}

static outcome check_termination(const interior *solver, const iterate_measures *measures,
                                 double error, sdp_solution *result)
{
    if (measures->dual_error <= constants.acceptable_error)
        result->lower_bound =
            fmax(result->lower_bound, measures->dual_objective - measures->dual_uncertainty);
    if (error <= solver->settings->tolerance)
        return OUTCOME_SOLVED;
    if (measures->infeasibility >= constants.certificate) {
        keep_iterate(solver, result);
        result->lower_bound = HUGE_VAL;
        return OUTCOME_INFEASIBLE;
    }
    return result->lower_bound > solver->settings->cutoff ? OUTCOME_CUT_OFF : OUTCOME_RUNNING;
}

/* Also takes the reduced costs when they are due, and ends with an estimate where that will do. */
static outcome factor_newton_system(interior *solver, iterate_measures *measures, double error,
                                    sdp_solution *result)
{
    const sdp_settings *settings = solver->settings;
    const bool rough = result->lower_bound > settings->rough_above;
    if (!(rough && result->has_reduced_costs) && !newton_factor(solver))
        return OUTCOME_STALLED;
    if (settings->reduced_costs.data && !result->has_reduced_costs &&
        error <= constants.reduced_cost_error) {
        if (!centre(solver, measures) || !newton_factor(solver))
            return OUTCOME_STALLED;
        *measures = measure(solver);
        result->iterations++;
        const outcome ending = interior_reduced_costs(solver, solver->newton_threads);
        if (ending == OUTCOME_STOPPED || ending == OUTCOME_NO_MEMORY)
            return ending;
        result->has_reduced_costs = ending == OUTCOME_SOLVED;
    }
    if (!rough || !result->has_reduced_costs)
        return OUTCOME_RUNNING;
    result->cost = 0.5 * (measures->objective + measures->dual_objective);
    return OUTCOME_ESTIMATED;
}

static outcome iterate(interior *solver, sdp_solution *result)
{
    double best_error = HUGE_VAL;
    bool best_is_feasible = false;
    double best[MEASURE_COUNT] = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (int iteration = 0, idle = 0; iteration < constants.most_iterations; iteration++) {
        iterate_measures measures = measure(solver);
        const double error =
            fmax(measures.gap_error, fmax(measures.primal_error, 0.1 * measures.dual_error));
        if (!isfinite(measures.objective + measures.dual_objective))
            break;
        if (error < best_error) {
            best_error = error;
            best_is_feasible = measures.primal_error <= constants.feasible_error;
            keep_iterate(solver, result);
        }
        const outcome ending = check_termination(solver, &measures, error, result);
        if (ending != OUTCOME_RUNNING)
            return ending;
        idle = made_progress(best, &measures, error, solver->settings->tolerance) ? 0 : idle + 1;
        if (idle >= constants.patience)
            break;
        result->iterations++;
        const outcome factoring = factor_newton_system(solver, &measures, error, result);
        if (factoring != OUTCOME_RUNNING && factoring != OUTCOME_STALLED)
            return factoring;
        if (factoring == OUTCOME_STALLED || !predict_and_correct(solver, &measures))
            break;
    }
    if (stop_requested(solver->settings->stop))
        return OUTCOME_STOPPED;
    if (best_error <= constants.acceptable_error)
        return OUTCOME_SOLVED;
    return best_is_feasible ? OUTCOME_STALLED : OUTCOME_NOT_FOUND;
}

static outcome solve_from(interior *solver, const sdp_solution *start, double size,
                          sdp_solution *result)
{
    return interior_start(solver, start, size) ? iterate(solver, result) : OUTCOME_NOT_FOUND;
}

static void reset(sdp_solution *result)
{
    *result = (sdp_solution){result->at, result->Z, .cost = HUGE_VAL, .lower_bound = -HUGE_VAL};
}

outcome interior_solve(interior *solver, const sdp_settings *settings, const sdp_solution *start,
                       double distance, sdp_solution *result)
{
    const lq_plant *plant = solver->sdp->plant;
    assert(settings->tolerance > 0.0 && (!start || distance > 0.0));
    solver->settings = settings;
    solver->cone_threads = threads_for_cones(solver);
    solver->newton_threads = solver->H.cols >= constants.threaded_unknowns ? settings->threads : 1;
    reset(result);

    outcome ending = start ? solve_from(solver, start, distance, result) : OUTCOME_NOT_FOUND;
    if (ending == OUTCOME_NOT_FOUND)
        ending = solve_from(solver, NULL, constants.start, result);
    if (ending == OUTCOME_NOT_FOUND)
        ending = solve_from(solver, NULL, constants.second_start, result);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_STALLED)
        return ending;
    if (!sdp_point_gain(plant, result->at, solver->factors, solver->K))
        return OUTCOME_NOT_FOUND;
    result->cost = sdp_point_cost(plant, result->at, solver->K, solver->error.P);
    return ending;
}

outcome interior_solve_once(const lq_sdp *sdp, const sdp_settings *settings,
                            const sdp_solution *start, double distance, sdp_solution *result)
{
    reset(result);
    if (stop_requested(settings->stop))
        return OUTCOME_STOPPED;
    interior *solver = interior_create(sdp);
    const outcome ending =
        solver ? interior_solve(solver, settings, start, distance, result) : OUTCOME_NO_MEMORY;
    interior_destroy(solver);
    return ending;
}
