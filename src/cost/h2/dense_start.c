/* The starts are a reduced LQG controller, LQR's gain projected onto the measurements, zero, and
 * then random gains. One plant is stabilised by shifting its poles. A polytope starts from the
 * design for its centre, and grows from there to its full width. */
#include "cost/h2/dense_start.h"

#include <math.h>

#include "base/work.h"

enum { START_OBSERVER, START_PROJECTED, START_ZERO, START_RANDOM };

static const struct {
    int starts;
    double further_evaluations, further_work; /* after a first gain, more starts get the lesser */
    double hopeless_work;                     /* before it, no random start is begun after this */
    double least_widening;                    /* as a share of the polytope's width */
    stopping_criteria until, until_widening;
} constants = {.starts = 28,
               .further_evaluations = 400.0,
               .further_work = 0.05 * WORK_SECOND,
               .hopeless_work = 2.0 * WORK_SECOND,
               .least_widening = 1.0 / 128.0,
               .until = {1e-6, 0.0, INFINITY, 60, 0.0},
               .until_widening = {1e-3, 0.0, INFINITY, 8, 0.0}};

bool dense_start_is_needed(const lq_plant *plant)
{
    return !plant_reads_state(plant) ||
           (plant->vertices > 1 && (plant->by_vertex || plant->covers_vertices));
}

/* Random gains run from about half the size of the projected one to fifteen times that. */
static void fill_start(const lq_problem *problem, int start, matrix K)
{
    if (start == START_ZERO) {
        matrix_fill(K, 0.0);
    } else if (start < START_RANDOM) {
        matrix_copy(K, start == START_OBSERVER ? problem->observer_gain : problem->lqr_gain);
    } else {
        uint64_t seed = (uint64_t)start;
        const double size = matrix_norm(problem->lqr_gain) / sqrt((double)K.rows * K.cols);
        matrix_fill_random(K, &seed);
        matrix_scale(K, (size > 0.0 ? size : 1.0) * pow(3.0, start % 4 - 0.5));
    }
}

static bool stabilise_one(stabiliser *tools, slq_pattern pattern, matrix K)
{
    return h2_solver_start(tools->solver, pattern, K) ||
           stabilise_by_shifting(tools, pattern, K, STABILISE_THOROUGHLY, INFINITY);
}

/* A polytope that can be shrunk towards its centre, with solvers for both. */
typedef struct {
    const lq_plant *full;
    lq_plant narrow, centre;
    h2_solver *narrow_solver, *centre_solver;
    stabiliser centre_tools;
} shrunk_polytope;

static lq_plant copy_dynamics(memory_pool *pool, const lq_plant *vertex, const void *context)
{
    (void)context;
    lq_plant copy = *vertex;
    copy.A = POOL_ARRAY(pool, matrix, 1);
    copy.B = POOL_ARRAY(pool, matrix, 1);
    if (!pool->failed) {
        copy.A[0] = matrix_clone(pool, vertex->A[0]);
        copy.B[0] = matrix_clone(pool, vertex->B[0]);
    }
    return copy;
}

static void open_shrunk(shrunk_polytope *self, memory_pool *pool, const lq_problem *problem,
                        const stop_token *stop)
{
    const lq_plant *full = self->full = &problem->balanced, first = plant_at_vertex(full, 0);
    self->narrow = plant_transform(pool, full, copy_dynamics, NULL);
    self->narrow.covers_vertices = full->covers_vertices;
    self->centre = copy_dynamics(pool, &first, NULL);
    if (pool->failed)
        return;
    for (int v = 1; v < full->vertices; v++) {
        const double share = 1.0 / (v + 1);
        matrix_combine(self->centre.A[0], 1.0 - share, self->centre.A[0], share, full->A[v]);
        matrix_combine(self->centre.B[0], 1.0 - share, self->centre.B[0], share, full->B[v]);
    }
    self->narrow_solver = h2_solver_create(&self->narrow, problem->stability_margin, stop);
    self->centre_solver = h2_solver_create(&self->centre, problem->stability_margin, stop);
    pool->failed |= !self->narrow_solver || !self->centre_solver;
    if (!pool->failed)
        self->centre_tools = stabiliser_new(pool, self->centre_solver, problem->typical_cost);
}

static bool start_at_width(const shrunk_polytope *self, double width, slq_pattern pattern, matrix K)
{
    for (int v = 0; v < self->full->vertices; v++) {
        matrix_combine(self->narrow.A[v], 1.0 - width, self->centre.A[0], width, self->full->A[v]);
        matrix_combine(self->narrow.B[v], 1.0 - width, self->centre.B[0], width, self->full->B[v]);
    }
    return h2_solver_start(self->narrow_solver, pattern, K);
}

/* Where it succeeds, K has a finite cost on the whole polytope. */
static bool widen(shrunk_polytope *self, slq_pattern pattern, matrix K)
{
    if (!stabilise_one(&self->centre_tools, pattern, K))
        return false;
    h2_solver_run(self->centre_solver, &constants.until_widening);
    matrix_copy(K, self->centre_solver->at.K);
    for (double width = 0.0, step = 1.0; step >= constants.least_widening;) {
        if (!start_at_width(self, width + step, pattern, K)) {
            step /= 2.0;
            continue;
        }
        width += step;
        if (width >= 1.0)
            return true;
        h2_solver_run(self->narrow_solver, &constants.until_widening);
        matrix_copy(K, self->narrow_solver->at.K);
    }
    return false;
}

static bool stabilise_polytope(shrunk_polytope *shrunk, h2_solver *solver, slq_pattern pattern,
                               matrix K)
{
    if (h2_solver_start(solver, pattern, K))
        return true;
    shrunk->centre_solver->work = shrunk->narrow_solver->work = 0.0;
    const bool widened = widen(shrunk, pattern, K);
    solver->work += shrunk->centre_solver->work + shrunk->narrow_solver->work;
    solver->out_of_memory |= shrunk->narrow_solver->out_of_memory;
    return widened && h2_solver_start(solver, pattern, K);
}

static outcome try_starts(const lq_problem *problem, stabiliser *tools, shrunk_polytope *shrunk,
                          matrix K, matrix best_K)
{
    h2_solver *solver = tools->solver;
    const double further = fmin(constants.further_evaluations * h2_evaluation_work(solver->plant),
                                constants.further_work);
    stopping_criteria until = constants.until;
    until.negligible = problem->negligible_cost;
    solver->work = 0.0;
    for (int start = problem->observer_gain.data ? START_OBSERVER : START_PROJECTED;
         start < constants.starts; start++) {
        if (isfinite(until.cutoff)
                ? solver->work > further
                : start >= START_RANDOM && solver->work > constants.hopeless_work)
            break;
        fill_start(problem, start, K);
        if (shrunk ? stabilise_polytope(shrunk, solver, problem->allowed, K)
                   : stabilise_one(tools, problem->allowed, K)) {
            h2_solver_run(solver, &until);
            if (solver->at.cost < until.cutoff) {
                until.cutoff = solver->at.cost;
                matrix_copy(best_K, solver->at.K);
            }
        }
        if (h2_solver_unless_interrupted(solver, OUTCOME_RUNNING) != OUTCOME_RUNNING)
            break;
    }
    return h2_solver_unless_interrupted(solver, isfinite(until.cutoff) ? OUTCOME_SOLVED
                                                                       : OUTCOME_NOT_FOUND);
}

outcome dense_start_find(const lq_problem *problem, stabiliser *tools, matrix K)
{
    memory_pool pool = {0};
    shrunk_polytope shrunk = {0};
    const bool polytope = problem->balanced.vertices > 1;
    const matrix start = plant_gain_new(&pool, &problem->balanced);
    if (polytope)
        open_shrunk(&shrunk, &pool, problem, tools->solver->stop);
    const outcome ending = pool.failed
                               ? OUTCOME_NO_MEMORY
                               : try_starts(problem, tools, polytope ? &shrunk : NULL, start, K);
    h2_solver_destroy(shrunk.narrow_solver);
    h2_solver_destroy(shrunk.centre_solver);
    pool_release(&pool);
    return ending;
}
