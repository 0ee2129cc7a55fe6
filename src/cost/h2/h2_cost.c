#include "cost/h2/h2_cost.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/work.h"
#include "cost/h2/h2_phi1.h"
#include "cost/h2/quadratic_model.h"
#include "cost/h2/stabilise.h"

static const struct {
    double tolerance[3]; /* relative, by accuracy */
    int most_steps[3];   /* of Newton's method; a polytope's shorter steps get `polytope_steps` each
                          */
    int polytope_steps;
    /* A search adds this share of LQR's cost as noise on every state. Without it, a mode that no
     * disturbance excites drifts to the edge of stability, where no neighbour can be reached. */
    double padding;
    double trial_evaluations;             /* of a typical trial */
    double final_work, least_evaluations; /* a polish gets the larger */
    double polytope_work;                 /* the same for a polytope, whose steps gain less */
    double least_guarantees;              /* that a polish must afford to be worth beginning */
    int attempts;                         /* the last ones are random */
    double stabilising_work;              /* after which no random start is begun */
} constants = {
    .tolerance = {[ACCURACY_ROUGH] = 1e-4, [ACCURACY_SEARCH] = 1e-7, [ACCURACY_FINAL] = 1e-12},
    .most_steps = {[ACCURACY_ROUGH] = 8, [ACCURACY_SEARCH] = 20, [ACCURACY_FINAL] = 500},
    .polytope_steps = 2,
    .padding = 1e-5,
    .trial_evaluations = 4.0,
    .final_work = 15.0 * WORK_SECOND,
    .least_evaluations = 60.0,
    .polytope_work = 3.0 * WORK_SECOND,
    .least_guarantees = 8.0,
    .attempts = 28,
    .stabilising_work = 2.0 * WORK_SECOND,
};

/* The starts of a trial, by its attempt. */
enum { PENALISE_DENSE = ATTEMPT_ELSEWHERE, SHIFT_DENSE, SHIFT_START, SHIFT_ZERO };

typedef struct {
    h2_solver *solver;
    stabiliser stabiliser;
    quadratic_model model;
    matrix K;
} h2_workspace;

typedef struct {
    cost_function base;
    h2_workspace workspaces[MOST_WORKERS];
    matrix dense; /* the best gain with every block */
    outcome preparation;
    double padding;
    memory_pool pool;
} h2_cost;

static void destroy(cost_function *base)
{
    h2_cost *cost = (h2_cost *)base;
    for (int k = 0; k < MOST_WORKERS; k++)
        h2_solver_destroy(cost->workspaces[k].solver);
    pool_release(&cost->pool);
    free(cost);
}

/* A robust design takes long for a large polytope, which one vertex's LQR gain may serve too. */
static outcome find_dense(h2_cost *cost)
{
    h2_workspace *workspace = &cost->workspaces[0];
    h2_solver *solver = workspace->solver;
    const slq_pattern every_block = workspace->stabiliser.wide;
    pattern_fill(every_block, true);
    matrix_copy(cost->dense, cost->base.problem->lqr_gain);
    if (solver->plant->vertices == 1 ||
        (solver->estimator.plant && h2_solver_start(solver, every_block, cost->dense)))
        return OUTCOME_SOLVED;
    double guarantee = INFINITY;
    const outcome ending =
        guarantee_design(solver->plant, solver->stop, cost->dense, solver->trial.X, &guarantee);
    if (is_interruption(ending))
        return ending;
    return ending == OUTCOME_INFEASIBLE ? OUTCOME_NOT_FOUND : OUTCOME_SOLVED;
}

static outcome prepare(cost_function *base)
{
    h2_cost *cost = (h2_cost *)base;
    if (cost->preparation == OUTCOME_RUNNING || is_interruption(cost->preparation))
        cost->preparation = find_dense(cost);
    return cost->preparation;
}

/* A gain from elsewhere may have poles slower than the least decay. They may not slow much more. */
static bool start_from_design(h2_solver *solver, slq_pattern pattern, const candidate *design)
{
    if (h2_solver_start(solver, pattern, design->K))
        return true;
    const double decay = closed_loop_decay_rate(&solver->loop);
    if (!pattern_equal(pattern, design->pattern) || !isfinite(design->cost) ||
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
    else if (request->attempt == SHIFT_ZERO)
        matrix_fill(K, 0.0);
    else
        draw_gain(cost, request, K);
    return h2_solver_start(workspace->solver, request->pattern, K) ||
           (workspace->solver->plant->vertices == 1 &&
            stabilise_by_shifting(&workspace->stabiliser, request->pattern, K, STABILISE_THOROUGHLY,
                                  request->cutoff));
}

static stopping_criteria criteria_for(const h2_cost *cost, const trial *request)
{
    const lq_plant *plant = &cost->base.problem->balanced;
    const bool polytope = plant->vertices > 1;
    const double least_work = constants.least_evaluations * schur_work(plant->n);
    return (stopping_criteria){
        .tolerance = constants.tolerance[request->accuracy],
        .negligible = cost->base.problem->negligible_cost,
        .cutoff = fmin(request->rough_above, request->cutoff),
        .most_steps =
            constants.most_steps[request->accuracy] * (polytope ? constants.polytope_steps : 1),
        .work_limit = fmax(least_work, polytope ? constants.polytope_work : constants.final_work),
    };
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

static void begin_task(const h2_cost *cost, h2_solver *solver, accuracy level)
{
    solver->work = 0.0;
    solver->steps = 0;
    solver->wants_least_guarantee = false;
    solver->loop.least_decay = cost->base.problem->stability_margin;
    solver->loop.padding = level == ACCURACY_FINAL ? 0.0 : cost->padding;
}

static void take_result(const h2_cost *cost, const h2_solver *solver, trial *request)
{
    request->result = h2_solver_result(solver, cost->base.problem, request->stage);
    request->estimate = solver->at.cost;
    if (!request->result)
        request->ending = OUTCOME_NO_MEMORY;
    const double predicted = solver->at.cost - solver->predicted_decrease;
    if (request->ending == OUTCOME_CUT_OFF &&
        predicted > fmin(request->rough_above, request->cutoff))
        request->estimate = predicted;
}

static void minimise(cost_function *base, int worker, int threads, trial *request)
{
    (void)threads;
    h2_cost *cost = (h2_cost *)base;
    h2_workspace *workspace = &cost->workspaces[worker];
    h2_solver *solver = workspace->solver;
    begin_task(cost, solver, request->accuracy);
    if (find_start(cost, workspace, request)) {
        const stopping_criteria until = criteria_for(cost, request);
        request->ending = h2_solver_run(solver, &until);
        if (request->accuracy == ACCURACY_FINAL)
            request->ending = finish_exactly(workspace, &until, request->ending);
        take_result(cost, solver, request);
    } else {
        request->ending = h2_solver_unless_interrupted(solver, OUTCOME_NOT_FOUND);
    }
    request->iterations = solver->steps;
    request->work = solver->work;
}

static forecast *load(cost_function *base, int worker, const lq_objective *objective,
                      const candidate *design)
{
    h2_cost *cost = (h2_cost *)base;
    h2_workspace *workspace = &cost->workspaces[worker];
    begin_task(cost, workspace->solver, ACCURACY_SEARCH);
    if (!start_from_design(workspace->solver, design->pattern, design))
        return NULL;
    quadratic_model_load(&workspace->model, objective, design->pattern, &workspace->solver->at);
    workspace->model.forecast.work = workspace->solver->work;
    return &workspace->model.forecast;
}

/* With every block allowed, LQR is the optimum of one plant. */
static outcome take_lqr(cost_function *cost)
{
    const lq_problem *problem = cost->problem;
    cost->full = candidate_create(problem, problem->allowed, SLQ_STAGE_LQR, SLQ_OBJECTIVE_H2);
    if (!cost->full)
        return OUTCOME_NO_MEMORY;
    matrix_copy(cost->full->K, problem->lqr_gain);
    cost->full->cost = cost->full->h2_cost = problem->lqr_cost;
    return OUTCOME_SOLVED;
}

static outcome solve_full(cost_function *cost)
{
    if (problem_allows_lqr(cost->problem))
        return take_lqr(cost);
    double work = 0.0;
    for (int attempt = ATTEMPT_STABILISED; attempt < cost->attempts && !cost->full; attempt++) {
        if (attempt > SHIFT_ZERO && work > constants.stabilising_work)
            break;
        trial request = trial_for(cost->problem->allowed, SLQ_STAGE_STABILISE);
        request.attempt = attempt;
        request.accuracy = ACCURACY_SEARCH;
        minimise(cost, 0, 1, &request);
        cost->full = request.result;
        work += request.work;
        if (is_interruption(request.ending))
            return request.ending;
    }
    return cost->full ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
}

static bool open_workspace(h2_cost *cost, h2_workspace *workspace)
{
    const lq_problem *problem = cost->base.problem;
    workspace->solver =
        h2_solver_create(&problem->balanced, problem->stability_margin, cost->base.stop);
    if (!workspace->solver)
        return false;
    workspace->stabiliser = stabiliser_new(&cost->pool, workspace->solver, problem->typical_cost);
    workspace->model = quadratic_model_new(&cost->pool, problem, cost->base.stop);
    workspace->K = plant_gain_new(&cost->pool, &problem->balanced);
    return !cost->pool.failed;
}

cost_function *h2_cost_create(const lq_problem *problem, int threads, const stop_token *stop)
{
    static const cost_operations operations = {prepare, solve_full,   minimise, load,
                                               NULL,    h2_phi1_open, destroy};
    h2_cost *cost = calloc(1, sizeof *cost);
    if (!cost)
        return NULL;
    cost->base = (cost_function){
        .operations = &operations,
        .problem = problem,
        .stop = stop,
        .objective = SLQ_OBJECTIVE_H2,
        .threads = threads,
        .attempts = constants.attempts,
        .trial_work = constants.trial_evaluations * h2_evaluation_work(&problem->balanced),
    };
    const double noise_price = matrix_trace(problem->lqr_value);
    if (noise_price > 0.0 && problem->balanced.vertices == 1)
        cost->padding = constants.padding * problem->lqr_cost / noise_price;
    cost->dense = plant_gain_new(&cost->pool, &problem->balanced);
    for (int k = 0; k < threads && k < MOST_WORKERS; k++)
        if (!open_workspace(cost, &cost->workspaces[k])) {
            destroy(&cost->base);
            return NULL;
        }
    return &cost->base;
}
