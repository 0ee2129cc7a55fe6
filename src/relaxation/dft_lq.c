/* One DFT-LQ problem: solve it, make sure that its answer is a real bound, and price the blocks. */
#include <math.h>

#include "analysis/h2.h"
#include "base/pattern.h"
#include "linalg/symmetric.h"
#include "relaxation/interior.h"
#include "relaxation/lagrangian.h"
#include "relaxation/relaxation_state.h"
double tune(const char *name, double value);

enum { MATRIX_FREE_PRODUCTS = 6000, MATRIX_FREE_DIGITS = 7 };
static const double interior_tolerance = 5e-8, warm_distance = 0.3;
/* How far the true cost may exceed the bound, and the inequality be broken, by round-off. */
static const double cost_slack = 2e-7, excess_slack = 1e-8;

static outcome solve_by_interior_point(const program *task, const solve_settings *settings,
                                       const solution *start, solution *result)
{
    interior *solver = interior_create(task);
    if (!solver)
        return OUTCOME_NO_MEMORY;
    const outcome ending = interior_solve(solver, settings, start, tune("WARM", warm_distance), result);
    interior_destroy(solver);
    return ending;
}

/* LQR's covariance, gain and Riccati solution are the optimum where there is one state group. */
static void start_from_lqr(const relaxation *convex, solution *start)
{
    const problem *task = convex->task;
    const plant *system = &task->balanced;
    point_clear(start->at);
    for (int j = 0; j < system->states.count; j++)
        matrix_copy(diagonal_block(system->states, start->at.X, j),
                    diagonal_block(system->states, task->lqr_gramian, j));
    matrix_add_identity(start->at.X, 1e-6);
    matrix_multiply(start->at.P, 1.0, task->lqr_gain, PLAIN, start->at.X, PLAIN, 0.0);
    for (int v = 0; v < system->vertices; v++)
        matrix_combine(start->Z[v], 1.0 / system->vertices, task->lqr_value, 0.0, task->lqr_value);
    frame_solution_from_base(&convex->view, start);
}

static outcome solve_matrix_free(const relaxation *convex, const program *task,
                                 solve_settings settings, solution *result)
{
    lagrangian *solver = lagrangian_create(task);
    if (!solver)
        return OUTCOME_NO_MEMORY;
    start_from_lqr(convex, result);
    /* The barrier on X follows the tolerance, so that has to fall by degrees. */
    outcome ending = OUTCOME_SOLVED;
    int products = 0;
    for (int digits = 1; ending == OUTCOME_SOLVED && digits <= MATRIX_FREE_DIGITS; digits++) {
        settings.tolerance = pow(10.0, -digits);
        ending = lagrangian_solve(solver, &settings, MATRIX_FREE_PRODUCTS - products, result);
        products += result->iterations;
    }
    result->iterations = products;
    lagrangian_destroy(solver);
    return ending == OUTCOME_ITERATION_LIMIT ? OUTCOME_NOT_FOUND : ending;
}

typedef struct {
    const program *task;
    matrix excess, K, factors;
    double *row_scales;
    h2_evaluator h2;
} inspection;

static bool inequality_holds(const inspection *check, point at, double slack)
{
    for (int v = 0; v < check->task->system->vertices; v++) {
        program_excess(check->task, v, at, check->excess);
        matrix_scale(check->excess, -1.0);
        for (int i = 0; i < check->excess.rows; i++)
            AT(check->excess, i, i) += slack * check->row_scales[i];
        if (!cholesky_factor(check->excess))
            return false;
    }
    return true;
}

/* Scaling X and P by 1 + e keeps the gain and lowers the excess by e V. */
static bool make_feasible(const inspection *check, solution *result)
{
    if (inequality_holds(check, result->at, 0.0))
        return true;
    double applied = 1.0;
    for (int digits = 9; digits >= 5; digits--) {
        const double factor = (1.0 + pow(10.0, -digits)) / applied;
        matrix_scale(result->at.X, factor);
        matrix_scale(result->at.P, factor);
        applied *= factor;
        if (inequality_holds(check, result->at, 0.0)) {
            result->cost *= applied;
            return true;
        }
    }
    matrix_scale(result->at.X, 1.0 / applied);
    matrix_scale(result->at.P, 1.0 / applied);
    return inequality_holds(check, result->at, excess_slack);
}

/* With a singular V the inequality does not prove stability, and where it has no interior a tiny
 * violation can buy a much lower value. The true cost shows both. */
static bool is_real_bound(inspection *check, relaxed *answer)
{
    const plant *system = check->task->system;
    program_row_scales(check->task, check->row_scales);
    if (!make_feasible(check, &answer->optimum) ||
        !point_gain(system, answer->optimum.at, check->factors, check->K))
        return false;
    answer->h2_cost = 0.0;
    for (check->h2.vertex = 0; check->h2.vertex < system->vertices; check->h2.vertex++)
        answer->h2_cost = fmax(answer->h2_cost, h2_cost(&check->h2, check->K));
    return answer->h2_cost <= answer->optimum.cost * (1.0 + cost_slack);
}

outcome relaxation_inspect(const program *task, relaxed *answer)
{
    const plant *system = task->system;
    pool memory = {0};
    inspection check = {task,
                        matrix_new(&memory, system->n, system->n),
                        matrix_new(&memory, system->m, system->n),
                        matrix_new(&memory, system->n, system->n),
                        POOL_ARRAY(&memory, double, system->n),
                        h2_new(&memory, system)};
    outcome ending = OUTCOME_NO_MEMORY;
    if (!memory.failed)
        ending = is_real_bound(&check, answer) ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
    pool_release(&memory);
    return ending;
}

void dft_lq_solve(const relaxation *convex, relaxed *question, int threads, const watch *limit)
{
    const program task = {.system = &convex->view.system,
                          .pattern = question->pattern,
                          .typical_cost = convex->task->lqr_cost};
    const solve_settings settings = {.tolerance = interior_tolerance, .cutoff = question->cutoff, .threads = threads, .limit = limit,
   .prices = question->without_prices ? (matrix){0} : question->prices, .candidates = convex->task->allowed, .rough_above = question->start ? question->rough_above : HUGE_VAL};
    solution *result = &question->optimum;
    result->lower_bound = -HUGE_VAL;
    result->iterations = 0;
    result->priced = false;

    outcome ending = OUTCOME_STOPPED;
    if (!watch_expired(limit))
        ending = interior_affordable(task.system, task.pattern)
                     ? solve_by_interior_point(&task, &settings, question->start, result)
                     : solve_matrix_free(convex, &task, settings, result);
    if (ending == OUTCOME_SOLVED)
        ending = relaxation_inspect(&task, question);
    else if (ending == OUTCOME_STALLED)
        ending = OUTCOME_NOT_FOUND;
    question->ending = ending;
    const bool unpriced = ending == OUTCOME_INFEASIBLE || (ending == OUTCOME_SOLVED && !result->priced);
    if (unpriced && !question->without_prices && !price_blocks(task.system, question))
        question->ending = ending = OUTCOME_NO_MEMORY;
    question->bound = ending == OUTCOME_SOLVED || ending == OUTCOME_ESTIMATED ? result->cost : HUGE_VAL;
    question->lower_bound = fmin(result->lower_bound, question->bound);
}
