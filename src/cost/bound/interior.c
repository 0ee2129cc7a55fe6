/* Mehrotra's predictor and corrector from an infeasible start. */
#include <math.h>

#include "base/parallel.h"
#include "cost/bound/interior_state.h"

enum { MAX_ITERATIONS = 80, PATIENCE = 6, FINAL_PATIENCE = 2, THREADED_UNKNOWNS = 400 };
/* What is accepted where round-off ends the iteration before the tolerance is met. */
static const double acceptable_error = 1e-5, feasible_error = 1e-8;
/* Too large a start costs a few iterations, too small a one can cost convergence. */
static const double usual_start = 10.0, cautious_start = 1e4;
/* Multipliers that show any solution to be this many times the typical one prove infeasibility. */
static const double certificate_ratio = 1e8;
/* Blocks are priced this near the optimum. Nearer, the Newton matrix is too ill-conditioned. */
static const double pricing_error = 1e-4;
/* The work, as a sum of cubed orders, from which threads pay. */
static const double threaded_cone_work = 4e5;

/* All are relative, but for the gap and the objectives. */
typedef struct {
    double objective, dual_objective, gap;
    double primal_error, dual_error, gap_error;
    double dual_scale; /* what makes a dual residual relative */
    double dual_doubt; /* how far the dual objective may be from a true lower bound */
    double evidence;   /* of infeasibility */
} progress;

static double measure_vertex(const interior *solver, int v, progress *now)
{
    const cone *c = &solver->cones[v];
    const matrix residual = solver->primal_residual[v];
    sdp_inequality(solver->task, v, solver->at, solver->excess);
    matrix_combine(residual, -1.0, solver->excess, -1.0, c->S);
    for (int j = 0; j < residual.cols; j++)
        for (int i = j; i < residual.rows; i++) {
            const double unit = sqrt(solver->row_scales[i] * solver->row_scales[j]);
            now->primal_error = fmax(now->primal_error, fabs(AT(residual, i, j)) / unit);
        }
    lyapunov_operator_add_adjoint(solver->task->plant, v, c->Z, solver->dual_residual);
    return matrix_dot(c->Z, residual);
}

/* The most that the dual residual can move the objective, over points within X + I that spend no
 * more control effort than `effort`. `free_part` is the residual on the unknowns alone. */
static double residual_reach(const interior *solver, sdp_point free_part, double effort)
{
    const grouping states = solver->task->plant->states;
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
    return sqrt(fabs(X_squares) * solver->task->plant->n) + sqrt(fabs(P_squares * effort));
}

static progress measure(const interior *solver)
{
    const lq_sdp *task = solver->task;
    const unknowns *free_entries = &solver->free_entries;
    const sdp_point residual = solver->dual_residual, free_part = solver->correction;
    progress now = {.objective = sdp_smooth_part(task, solver->at, residual)};

    double priced_residual = 0.0, Y_shift = 0.0, effort = 0.0;
    for (int v = 0; v < solver->vertices; v++)
        priced_residual += measure_vertex(solver, v, &now);
    for (int j = 0; j < free_entries->column_count; j++) {
        const block_column *column = &free_entries->column[j];
        const column_work *work = &solver->columns[j];
        const cone *c = column_cone(solver, j);
        column_subtract_adjoint(column, c->Z, residual);
        matrix_combine(work->Y_residual, 1.0, work->R, -1.0, Y_part(column, c->Z));
        effort += matrix_dot(work->R, Y_part(column, c->S));
        Y_shift += matrix_dot(work->Y_residual, Y_part(column, c->S));
    }
    for (int k = 0; k < solver->cone_count; k++)
        now.gap += cone_gap(&solver->cones[k]);
    now.objective += effort;

    unknowns_gather(free_entries, residual, solver->vector);
    unknowns_scatter(free_entries, solver->vector, free_part);
    const double residual_size = matrix_norm(matrix_view(solver->vector, free_entries->count, 1));
    const double shift =
        matrix_dot(residual.X, solver->at.X) + matrix_dot(free_part.P, solver->at.P);
    const double scale = fmax(fabs(now.objective), 1e-3 * task->typical_cost);
    now.dual_objective = now.objective - now.gap - priced_residual - shift - Y_shift;
    now.dual_doubt = residual_reach(solver, free_part, fmax(effort, scale));
    now.dual_error = now.dual_doubt / scale;
    now.dual_scale = scale / fmax(hypot(matrix_norm(solver->at.X), matrix_norm(solver->at.P)), 1.0);
    now.gap_error = fmax(now.gap, fabs(now.objective - now.dual_objective)) / scale;
    now.primal_error = fmax(now.primal_error, fabs(priced_residual) / scale);
    if (!sdp_has_proximal_term(task))
        now.evidence =
            now.dual_objective / (task->typical_cost + residual_size * sqrt(task->plant->n));
    return now;
}

static void keep_iterate(const interior *solver, sdp_solution *result)
{
    sdp_point_copy(result->at, solver->at);
    for (int v = 0; v < solver->vertices; v++)
        matrix_copy(result->Z[v], solver->cones[v].Z);
}

typedef struct {
    const interior *solver;
    bool predicting;
    step_lengths step;
    int first; /* of the cones */
} cone_pass;

static void measure_room(void *context, int k, int worker)
{
    (void)worker;
    const cone_pass *pass = context;
    cone_measure_room(&pass->solver->cones[pass->first + k], pass->predicting, pass->step);
}

static void advance_cone(void *context, int k, int worker)
{
    (void)worker;
    const cone_pass *pass = context;
    cone_advance(&pass->solver->cones[k], pass->step);
}

static bool any_broken(const interior *solver)
{
    for (int k = 0; k < solver->cone_count; k++)
        if (solver->cones[k].broken)
            return true;
    return false;
}

static step_lengths longest_step(const interior *solver, bool predicting, double fraction)
{
    cone_pass pass = {solver, predicting, {1.0 / fraction, 1.0 / fraction}, 0};
    /* The vertices go first, because they usually leave the columns nothing to measure. */
    const int ends[] = {solver->vertices, solver->cone_count};
    for (int part = 0; part < 2; part++) {
        parallel_for(solver->cone_threads, ends[part] - pass.first, measure_room, &pass);
        for (; pass.first < ends[part]; pass.first++) {
            pass.step.primal = fmin(pass.step.primal, solver->cones[pass.first].room.primal);
            pass.step.dual = fmin(pass.step.dual, solver->cones[pass.first].room.dual);
        }
    }
    pass.step = (step_lengths){fraction * pass.step.primal, fraction * pass.step.dual};
    /* A pull ties the dual equation to the primal point. */
    if (sdp_has_proximal_term(solver->task))
        pass.step.primal = pass.step.dual = fmin(pass.step.primal, pass.step.dual);
    return pass.step;
}

static bool advance(interior *solver, double fraction)
{
    cone_pass pass = {solver, false, longest_step(solver, false, fraction), 0};
    if (any_broken(solver))
        return false;
    sdp_point_add(solver->at, pass.step.primal, solver->step);
    parallel_for(solver->cone_threads, solver->cone_count, advance_cone, &pass);
    return !any_broken(solver);
}

static bool take_step(interior *solver, const progress *now)
{
    newton_direction(solver, 0.0, false, HUGE_VAL);
    const step_lengths predicted = longest_step(solver, true, 1.0);
    double predicted_gap = 0.0;
    for (int k = 0; k < solver->cone_count; k++)
        predicted_gap += cone_gap_after(&solver->cones[k], predicted);
    if (stop_requested(solver->settings->stop))
        return false;

    const double reach = fmin(predicted.primal, predicted.dual);
    const double centring =
        pow(fmin(fmax(predicted_gap / now->gap, 0.0), 1.0), fmax(2.0, 3.0 * reach * reach));
    const double accuracy =
        0.01 * now->dual_scale * fmax(solver->settings->tolerance, 1e-3 * now->gap_error);
    newton_direction(solver, centring * now->gap / solver->degree, true,
                     now->gap_error > 1e-3 && now->evidence < 1e2 ? HUGE_VAL : accuracy);

    return advance(solver, 0.9 + 0.09 * reach);
}

/* Only on the central path is the Newton matrix the true curvature. */
static bool centre(interior *solver, const progress *now)
{
    newton_direction(solver, now->gap / solver->degree, false, HUGE_VAL);
    return advance(solver, 0.9);
}

static int threads_for_cones(const interior *solver)
{
    double work = 0.0, largest = 0.0;
    for (int k = 0; k < solver->cone_count; k++) {
        const double cube = pow(solver->cones[k].S.rows, 3.0);
        work += cube;
        largest = fmax(largest, cube);
    }
    return work - largest >= threaded_cone_work ? solver->settings->threads : 1;
}

/* The best of each measure so far, to tell slow progress from none. */
typedef struct {
    double error, primal_error, dual_error, evidence;
} milestones;

static bool halves(double value, double floor, double *best)
{
    if (!(value < 0.5 * *best && value > floor))
        return false;
    *best = value;
    return true;
}

static bool made_progress(milestones *best, const progress *now, double error, double tolerance)
{
    const bool overall = halves(error, 0.0, &best->error);
    if (best->error <= acceptable_error)
        return overall;
    const bool primal = halves(now->primal_error, tolerance, &best->primal_error);
    const bool dual = halves(now->dual_error, tolerance, &best->dual_error);
    const bool evidence = halves(1.0 / now->evidence, 0.0, &best->evidence);
    return overall || primal || dual || evidence;
}

static outcome verdict(const interior *solver, const progress *now, double error,
                       sdp_solution *result)
{
    if (now->dual_error <= acceptable_error)
        result->lower_bound = fmax(result->lower_bound, now->dual_objective - now->dual_doubt);
    if (error <= solver->settings->tolerance)
        return OUTCOME_SOLVED;
    if (now->evidence >= certificate_ratio) {
        keep_iterate(solver, result);
        result->lower_bound = HUGE_VAL;
        return OUTCOME_INFEASIBLE;
    }
    return result->lower_bound > solver->settings->cutoff ? OUTCOME_CUT_OFF : OUTCOME_RUNNING;
}

/* Factors the Newton system, unless an estimate is all that is still wanted. */
static outcome factor_and_price(interior *solver, progress *now, double error, sdp_solution *result)
{
    const sdp_settings *settings = solver->settings;
    const bool rough = result->lower_bound > settings->rough_above;
    if (!(rough && result->has_reduced_costs) && !newton_factor(solver))
        return OUTCOME_STALLED;
    if (settings->reduced_costs.data && !result->has_reduced_costs && error <= pricing_error) {
        if (!centre(solver, now) || !newton_factor(solver))
            return OUTCOME_STALLED;
        *now = measure(solver);
        result->iterations++;
        const outcome pricing = interior_reduced_costs(solver, solver->newton_threads);
        if (pricing == OUTCOME_STOPPED || pricing == OUTCOME_NO_MEMORY)
            return pricing;
        result->has_reduced_costs = pricing == OUTCOME_SOLVED;
    }
    if (!rough || !result->has_reduced_costs)
        return OUTCOME_RUNNING;
    result->cost = 0.5 * (now->objective + now->dual_objective);
    return OUTCOME_ESTIMATED;
}

static outcome iterate(interior *solver, sdp_solution *result)
{
    double best_error = HUGE_VAL;
    bool best_is_feasible = false;
    milestones reached = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (int iteration = 0, idle = 0; iteration < MAX_ITERATIONS; iteration++) {
        progress now = measure(solver);
        const double error = fmax(now.gap_error, fmax(now.primal_error, 0.1 * now.dual_error));
        if (!isfinite(now.objective + now.dual_objective))
            break;
        if (error < best_error) {
            best_error = error;
            best_is_feasible = now.primal_error <= feasible_error;
            keep_iterate(solver, result);
        }
        const outcome ending = verdict(solver, &now, error, result);
        if (ending != OUTCOME_RUNNING)
            return ending;
        idle = made_progress(&reached, &now, error, solver->settings->tolerance) ? 0 : idle + 1;
        if (idle >= (best_error <= acceptable_error ? FINAL_PATIENCE : PATIENCE))
            break;
        result->iterations++;
        const outcome factoring = factor_and_price(solver, &now, error, result);
        if (factoring != OUTCOME_RUNNING && factoring != OUTCOME_STALLED)
            return factoring;
        if (factoring == OUTCOME_STALLED || !take_step(solver, &now))
            break;
    }
    if (stop_requested(solver->settings->stop))
        return OUTCOME_STOPPED;
    if (best_error <= acceptable_error)
        return OUTCOME_SOLVED;
    return best_is_feasible ? OUTCOME_STALLED : OUTCOME_NOT_FOUND;
}

static outcome solve_from(interior *solver, const sdp_solution *start, double size,
                          sdp_solution *result)
{
    return interior_start(solver, start, size) ? iterate(solver, result) : OUTCOME_NOT_FOUND;
}

outcome interior_solve(interior *solver, const sdp_settings *settings, const sdp_solution *start,
                       double distance, sdp_solution *result)
{
    const lq_plant *plant = solver->task->plant;
    solver->settings = settings;
    solver->cone_threads = threads_for_cones(solver);
    solver->newton_threads = solver->H.cols >= THREADED_UNKNOWNS ? settings->threads : 1;
    result->has_reduced_costs = false;
    result->iterations = 0;
    result->lower_bound = -HUGE_VAL;
    result->cost = HUGE_VAL;

    outcome ending = start ? solve_from(solver, start, distance, result) : OUTCOME_NOT_FOUND;
    if (ending == OUTCOME_NOT_FOUND)
        ending = solve_from(solver, NULL, usual_start, result);
    if (ending == OUTCOME_NOT_FOUND)
        ending = solve_from(solver, NULL, cautious_start, result);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_STALLED)
        return ending;
    if (!sdp_point_gain(plant, result->at, solver->factors, solver->K))
        return OUTCOME_NOT_FOUND;
    result->cost = sdp_point_cost(plant, result->at, solver->K, solver->error.P);
    return ending;
}
