#include "cost/h2/h2_trial.h"

#include <math.h>

#include "base/pattern.h"
#include "base/work.h"
#include "cost/h2/decay_barrier.h"

static const struct {
    double tolerance[3];     /* relative, by accuracy */
    double final_resolution; /* a polish goes this much further than a large plant's search */
    int newton_steps[3];     /* likewise; a polytope gets twice as many of its shorter ones */
    double sqp_tolerance[3]; /* the same under requirements */
    int sqp_steps[3];
    double work, least_evaluations; /* a trial may take the larger */
    double polytope_work;           /* the same for a polytope, whose steps gain less */
    double least_guarantees;        /* that a polish must afford to be worth beginning */
    /* The least cost may lie at the edge of stability or at infinite gain. So a search adds noise
     * on every state and on every measurement, each at this share of LQR's cost. */
    double state_noise, measurement_noise;
    /* The polish takes them away again, unless that gains less than `small_gain` of the cost, and
     * grows the gain or slows the loop by more than `large_change`. */
    double small_gain, large_change;
    /* Beyond this multiple of LQR's cost the Gauss-Newton curvature is poor, and Newton steps pay.
     */
    double summed_loss;
    double guard; /* a sensitivity peak: it leaves gain margins of about its inverse either way */
} constants = {
    .tolerance = {[ACCURACY_ROUGH] = 1e-4, [ACCURACY_SEARCH] = 1e-7, [ACCURACY_FINAL] = 1e-12},
    .final_resolution = 1e-3,
    .newton_steps = {[ACCURACY_ROUGH] = 8, [ACCURACY_SEARCH] = 20, [ACCURACY_FINAL] = 500},
    .sqp_tolerance = {[ACCURACY_ROUGH] = 1e-4, [ACCURACY_SEARCH] = 1e-5, [ACCURACY_FINAL] = 1e-8},
    .sqp_steps = {[ACCURACY_ROUGH] = 20, [ACCURACY_SEARCH] = 50, [ACCURACY_FINAL] = 300},
    .work = 15.0 * WORK_SECOND,
    .least_evaluations = 60.0,
    .polytope_work = 3.0 * WORK_SECOND,
    .least_guarantees = 8.0,
    .state_noise = 1e-5,
    .measurement_noise = 1e-6,
    .small_gain = 5e-3,
    .large_change = 3.0,
    .summed_loss = 1.25,
    .guard = 25.0,
};

/* A gain from elsewhere may have poles slower than the least decay. They may not slow much more. */
static bool start_from_design(h2_solver *solver, slq_pattern pattern, const candidate *design)
{
    if (h2_solver_start(solver, pattern, design->K))
        return true;
    const double decay = closed_loop_decay_rate(&solver->loop);
    if (!pattern_equal(pattern, design->pattern) || !isfinite(design->h2_cost) ||
        !(decay > 0.0 && decay <= solver->loop.least_decay))
        return false;
    solver->loop.least_decay = 0.5 * decay;
    return h2_solver_start(solver, pattern, design->K);
}

static bool start_nearby(const h2_cost *cost, h2_workspace *workspace, const trial *request)
{
    h2_solver *solver = workspace->solver;
    const slq_pattern pattern = request->pattern;
    if (!request->start)
        return h2_solver_start(solver, pattern, cost->dense);
    matrix_copy(workspace->K, request->start->K);
    if (request->start_is_loaded) {
        quadratic_model_gain(&workspace->model, pattern, workspace->K);
        if (h2_solver_start(solver, pattern, workspace->K))
            return true;
    }
    if (start_from_design(solver, pattern, request->start))
        return true;
    if (request->attempt == ATTEMPT_NEARBY || slq_pattern_count(pattern) == 0)
        return false;
    if (solver->plant->vertices > 1)
        return stabilise_by_penalty(&workspace->stabiliser, pattern, request->start->K,
                                    STABILISE_BRIEFLY);
    return stabilise_by_shifting(&workspace->stabiliser, pattern, workspace->K, STABILISE_BRIEFLY,
                                 request->cutoff);
}

/* Gains from about half of LQR's size to fifteen times that. */
static void draw_gain(const h2_cost *cost, const trial *request, matrix K)
{
    uint64_t seed = pattern_hash(request->pattern) + (uint64_t)request->attempt;
    const double size = matrix_norm(cost->dense) / sqrt((double)K.rows * K.cols);
    matrix_fill_random(K, &seed);
    matrix_scale(K, (size > 0.0 ? size : 1.0) * pow(3.0, request->attempt % 4 - 0.5));
}

static bool find_start(const h2_cost *cost, h2_workspace *workspace, const trial *request)
{
    const matrix K = workspace->K;
    if (request->attempt < ATTEMPT_ELSEWHERE)
        return start_nearby(cost, workspace, request);
    if (request->attempt == PENALISE_DENSE)
        return stabilise_by_penalty(&workspace->stabiliser, request->pattern, cost->dense,
                                    STABILISE_THOROUGHLY);
    if (request->attempt == SHIFT_DENSE)
        matrix_copy(K, cost->dense);
    else if (request->attempt == SHIFT_START && request->start)
        matrix_copy(K, request->start->K);
    else if (request->attempt == ATTEMPT_FROM_ZERO)
        matrix_fill(K, 0.0);
    else
        draw_gain(cost, request, K);
    return h2_solver_start(workspace->solver, request->pattern, K) ||
           (workspace->solver->plant->vertices == 1 &&
            stabilise_by_shifting(&workspace->stabiliser, request->pattern, K, STABILISE_THOROUGHLY,
                                  request->cutoff));
}

/* An estimated guarantee is near the least, which gets a turn of its own where that is quick. */
static outcome finish_exactly(h2_workspace *workspace, const stopping_criteria *until,
                              outcome ending)
{
    h2_solver *solver = workspace->solver;
    const double needed = constants.least_guarantees * h2_least_guarantee_work(solver->plant);
    if (!solver->estimates_guarantee || is_interruption(ending) ||
        solver->work + needed > until->work_limit)
        return ending;
    solver->wants_least_guarantee = true;
    matrix_copy(workspace->K, solver->at.K);
    return h2_solver_start(solver, solver->pattern, workspace->K) ? h2_solver_run(solver, until)
                                                                  : ending;
}

static stopping_criteria criteria_for(const h2_cost *cost, const trial *request, accuracy level)
{
    const lq_plant *plant = &cost->base.problem->balanced;
    const bool polytope = plant->vertices > 1;
    const double least_work = constants.least_evaluations * schur_work(plant->n);
    return (stopping_criteria){
        .tolerance = fmax(constants.tolerance[level],
                          cost->base.resolution *
                              (level == ACCURACY_FINAL ? constants.final_resolution : 1.0)),
        .negligible = cost->base.problem->negligible_cost,
        .cutoff = fmin(request->rough_above, request->cutoff),
        .most_steps = constants.newton_steps[level] * (polytope ? 2 : 1),
        .work_limit = fmax(least_work, polytope ? constants.polytope_work : constants.work),
    };
}

static void set_noise(const h2_cost *cost, h2_solver *solver, bool on)
{
    const lq_problem *problem = cost->base.problem;
    const double share = on && problem->balanced.vertices == 1 ? problem->lqr_cost : 0.0;
    const double noise_price = matrix_trace(problem->lqr_value);
    const double squares = matrix_dot(cost->dense, cost->dense);
    solver->loop.padding = noise_price > 0.0 ? constants.state_noise * share / noise_price : 0.0;
    solver->ridge = squares > 0.0 ? 2.0 * constants.measurement_noise * share / squares : 0.0;
}

static void begin_task(const h2_cost *cost, h2_solver *solver, const candidate *start)
{
    solver->avoids_sums =
        start && (start->is_stiff || fmin(start->cost, start->h2_cost) >
                                         constants.summed_loss * cost->base.problem->typical_cost);
    solver->work = 0.0;
    solver->steps = 0;
    solver->wants_least_guarantee = solver->wants_full_accuracy = false;
    solver->loop.least_decay = cost->base.problem->stability_margin;
    set_noise(cost, solver, true);
}

/* The workspace's solver for the requirements; NULL where there are none. */
static sqp_solver *sqp_for(const h2_cost *cost, h2_workspace *workspace, bool guarded, bool final)
{
    const lq_problem *problem = cost->base.problem;
    h2_solver *solver = workspace->solver;
    if (!guarded && !slq_requirements_any(&problem->require))
        return NULL;
    if (!workspace->sqp && h2_solver_enable_bfgs(solver) &&
        (workspace->sqp = POOL_ARRAY(&solver->pool, sqp_solver, 1)))
        *workspace->sqp = sqp_new(&solver->pool, problem, solver);
    solver->out_of_memory |= solver->pool.failed;
    if (solver->pool.failed || !workspace->sqp)
        return NULL;
    constraint_evaluator *evaluator = &workspace->sqp->evaluator;
    evaluator->screens_outages = !final;
    evaluator->require.max_sensitivity =
        fmin(problem->require.max_sensitivity, guarded ? constants.guard : (double)NAN);
    return workspace->sqp;
}

/* From the solver's gain, which workspace->K gets. Returns false where that is no longer stable. */
static bool restart(h2_workspace *workspace)
{
    matrix_copy(workspace->K, workspace->solver->at.K);
    return h2_solver_start(workspace->solver, workspace->solver->pattern, workspace->K);
}

static outcome polish(const h2_cost *cost, h2_workspace *workspace, const trial *request)
{
    h2_solver *solver = workspace->solver;
    const stopping_criteria until = criteria_for(cost, request, ACCURACY_FINAL);
    if (solver->plant->vertices > 1)
        return finish_exactly(workspace, &until, h2_solver_run(solver, &until));
    stopping_criteria first = until;
    first.tolerance = criteria_for(cost, request, ACCURACY_SEARCH).tolerance;
    outcome ending = h2_solver_run(solver, &first);
    set_noise(cost, solver, false);
    solver->wants_full_accuracy = true;
    if (is_interruption(ending) || !restart(workspace))
        return ending;
    const double before = solver->at.cost, decay = closed_loop_decay_rate(&solver->loop);
    const double size = fmax(matrix_norm(workspace->K), matrix_norm(cost->dense));
    stopping_criteria one_step = until;
    one_step.most_steps = 1;
    for (int step = 0; step < until.most_steps && solver->work < until.work_limit; step++) {
        ending = h2_solver_run(solver, &one_step);
        if (ending != OUTCOME_ITERATION_LIMIT)
            break;
        const bool runs_away =
            matrix_norm(solver->at.K) > constants.large_change * size ||
            closed_loop_decay_rate(&solver->loop) * constants.large_change < decay;
        if (runs_away && solver->at.cost > (1.0 - constants.small_gain) * before) {
            h2_solver_start(solver, solver->pattern, workspace->K);
            return OUTCOME_STALLED;
        }
    }
    return ending;
}

/* The optimum without the requirements is a lower bound, and often meets them. Otherwise the
 * descent begins from it or from the start, whichever breaks them less. Returns the violation. */
static double descend_under(const h2_cost *cost, h2_workspace *workspace, sqp_solver *sqp,
                            trial *request)
{
    h2_solver *solver = workspace->solver;
    const bool final = request->accuracy == ACCURACY_FINAL;
    stopping_criteria until = criteria_for(cost, request, ACCURACY_SEARCH);
    matrix_copy(sqp->best_K, solver->at.K);
    request->ending = final ? polish(cost, workspace, request) : h2_solver_run(solver, &until);
    if (request->ending == OUTCOME_CUT_OFF || is_interruption(request->ending))
        return NAN;
    const double free_violation = sqp_violation(sqp);
    if (free_violation == 0.0)
        return 0.0;
    matrix_copy(workspace->K, solver->at.K);
    set_noise(cost, solver, !final);
    if ((request->attempt == ATTEMPT_STABILISED ||
         !h2_solver_start(solver, solver->pattern, sqp->best_K) ||
         sqp_violation(sqp) > free_violation) &&
        h2_solver_start(solver, solver->pattern, workspace->K))
        sqp_violation(sqp);
    until.tolerance = constants.sqp_tolerance[request->accuracy];
    until.most_steps = constants.sqp_steps[request->accuracy];
    double violation = sqp_run(sqp, &until, &request->ending);
    violation = decay_barrier_run(sqp, &workspace->stabiliser.padded, workspace->K, &until,
                                  violation, &request->ending);
    /* A search has other patterns to try instead. */
    return isfinite(until.cutoff) ? violation : sqp_retry(sqp, &until, violation, &request->ending);
}

static void take_result(const h2_cost *cost, const h2_solver *solver, double violation,
                        trial *request)
{
    candidate *result = h2_solver_result(solver, cost->base.problem, request->stage);
    request->result = result;
    if (!result) {
        request->ending = OUTCOME_NO_MEMORY;
        return;
    }
    const double predicted = solver->at.cost - solver->predicted_decrease;
    const bool trusted = request->ending == OUTCOME_CUT_OFF &&
                         predicted > fmin(request->rough_above, request->cutoff);
    request->estimate = trusted ? predicted : solver->at.cost;
    if (violation == 0.0)
        return;
    /* Where the requirements were not even looked at, the gain is only a start for others. */
    result->cost = INFINITY;
    result->violation = isnan(violation) ? 0.0 : violation;
    request->estimate *= 1.0 + VIOLATION_PRICE * result->violation;
}

void h2_trial_minimise(cost_function *base, int worker, int threads, trial *request)
{
    (void)threads;
    h2_cost *cost = (h2_cost *)base;
    h2_workspace *workspace = &cost->workspaces[worker];
    h2_solver *solver = workspace->solver;
    const bool final = request->accuracy == ACCURACY_FINAL;
    sqp_solver *sqp = sqp_for(cost, workspace, request->guarded, final);
    begin_task(cost, solver, request->start);
    if (!solver->out_of_memory && find_start(cost, workspace, request)) {
        const stopping_criteria until = criteria_for(cost, request, request->accuracy);
        double violation = 0.0;
        if (sqp)
            violation = descend_under(cost, workspace, sqp, request);
        else
            request->ending =
                final ? polish(cost, workspace, request) : h2_solver_run(solver, &until);
        take_result(cost, solver, violation, request);
    } else {
        request->ending = h2_solver_unless_interrupted(solver, OUTCOME_NOT_FOUND);
    }
    request->iterations = solver->steps;
    request->work = solver->work;
}

forecast *h2_trial_load(cost_function *base, int worker, const lq_objective *objective,
                        const candidate *design)
{
    h2_cost *cost = (h2_cost *)base;
    h2_workspace *workspace = &cost->workspaces[worker];
    sqp_solver *sqp = sqp_for(cost, workspace, false, false);
    begin_task(cost, workspace->solver, design);
    if (!start_from_design(workspace->solver, design->pattern, design))
        return NULL;
    if (sqp && isfinite(sqp_violation(sqp)))
        sqp_take_lagrangian(sqp);
    quadratic_model_load(&workspace->model, objective, design->pattern, &workspace->solver->at,
                         workspace->solver->ridge);
    workspace->model.forecast.work = workspace->solver->work;
    return &workspace->model.forecast;
}
