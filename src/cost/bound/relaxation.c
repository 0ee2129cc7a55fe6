#include "cost/bound/relaxation.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/pattern.h"
#include "cost/bound/dft_lq_cache.h"
#include "cost/bound/interior.h"
#include "cost/bound/unknowns.h"
#include "cost/bound/working_set.h"

static const struct {
    double covariance_padding, shortfall, full_shortfall, typical_iterations, extra_iterations;
    int rounds, full_rounds;
} constants = {
    .covariance_padding = 1e-6, /* on the diagonal of LQR's covariance, which may be singular */
    .shortfall = 2e-6,          /* at which the working set of a given pattern is complete */
    .rounds = 8,                /* of that set, at most */
    .full_shortfall = 1e-4,     /* larger for the full solution: a search can add blocks later */
    .full_rounds = 2,           /* and so its rounds are fewer */
    .typical_iterations = 15,   /* of a solve */
    .extra_iterations = 2,      /* the work of the start and the reduced costs, in iterations */
};

struct lq_relaxation {
    const lq_problem *problem;
    block_scaling scaling;
    dft_lq_cache *cache;
    dft_lq_result full_solution;
    working_set full_set;
    outcome full_ending; /* OUTCOME_RUNNING until the last round */
    memory_pool pool;
};

lq_relaxation *relaxation_create(const lq_problem *problem)
{
    lq_relaxation *relaxation = calloc(1, sizeof *relaxation);
    if (!relaxation)
        return NULL;
    relaxation->problem = problem;
    relaxation->scaling = block_scaling_new(&relaxation->pool, &problem->balanced);
    relaxation->cache = dft_lq_cache_new(&relaxation->pool, problem);
    relaxation->full_solution = dft_lq_result_new(&relaxation->pool, problem);
    relaxation->full_set = (working_set){problem, problem->allowed, constants.full_shortfall,
                                         constants.full_rounds, 0};
    if (relaxation->pool.failed) {
        relaxation_destroy(relaxation);
        return NULL;
    }
    const matrix covariance = relaxation->full_solution.optimum.at.X;
    matrix_copy(covariance, problem->lqr_gramian);
    for (int i = 0; i < covariance.rows; i++)
        AT(covariance, i, i) =
            fmax(AT(covariance, i, i) * (1.0 + constants.covariance_padding), 1.0);
    block_scaling_fit(&relaxation->scaling, covariance);
    matrix_fill(covariance, 0.0);
    return relaxation;
}

void relaxation_destroy(lq_relaxation *relaxation)
{
    if (!relaxation)
        return;
    pool_release(&relaxation->pool);
    free(relaxation);
}

const lq_problem *relaxation_problem(const lq_relaxation *relaxation)
{
    return relaxation->problem;
}

const block_scaling *relaxation_scaling(const lq_relaxation *relaxation)
{
    return &relaxation->scaling;
}

typedef struct {
    const lq_relaxation *relaxation;
    const dft_lq_request *requests;
    dft_lq_result *results;
    int threads_each;
    const stop_token *stop;
} dft_lq_batch;

static bool was_interrupted(const dft_lq_result *result)
{
    return result->ending == OUTCOME_STOPPED || result->ending == OUTCOME_NO_MEMORY;
}

static outcome solve_on_working_set(const dft_lq_batch *batch, const dft_lq_request *request,
                                    working_set set, dft_lq_result *result)
{
    const dft_lq_request for_round = dft_lq_request_for(result->pattern);
    outcome ending = OUTCOME_RUNNING;
    for (int iterations = 0; ending == OUTCOME_RUNNING; iterations = result->optimum.iterations) {
        if (!working_set_choose(&set, result))
            return OUTCOME_NO_MEMORY;
        const bool whole = pattern_equal(result->pattern, set.within);
        dft_lq_solve(set.problem, &batch->relaxation->scaling.plant,
                     whole && set.rounds == 0 ? request : &for_round, result, batch->threads_each,
                     batch->stop);
        result->optimum.iterations += iterations;
        if (!whole)
            result->lower_bound = -HUGE_VAL;
        ending = was_interrupted(result) ? result->ending : working_set_judge(&set, result);
    }
    return ending;
}

static void solve_if_pending(void *context, int index, int worker)
{
    (void)worker;
    const dft_lq_batch *batch = context;
    const lq_problem *problem = batch->relaxation->problem;
    const lq_plant *plant = &batch->relaxation->scaling.plant;
    const dft_lq_request *request = &batch->requests[index];
    dft_lq_result *result = &batch->results[index];
    if (result->ending != OUTCOME_RUNNING)
        return;
    /* Reduced costs are for a search, which also needs the lower bound of a whole solve. */
    if (request->wants_reduced_costs && interior_affordable(plant, result->pattern)) {
        dft_lq_solve(problem, plant, request, result, batch->threads_each, batch->stop);
        return;
    }
    memory_pool pool = {0};
    const working_set set = {problem, pattern_clone(&pool, result->pattern), constants.shortfall,
                             constants.rounds, 0};
    result->ending =
        pool.failed ? OUTCOME_NO_MEMORY : solve_on_working_set(batch, request, set, result);
    if (!pool.failed)
        pattern_copy(result->pattern, set.within);
    if (was_interrupted(result))
        result->bound = HUGE_VAL;
    pool_release(&pool);
}

/* A bound above the cutoff is reported alike whether the solver stopped early or not. */
static void apply_cutoff(dft_lq_result *result, double cutoff)
{
    if (result->lower_bound > cutoff && cutoff < HUGE_VAL) {
        result->ending = OUTCOME_CUT_OFF;
        result->bound = HUGE_VAL;
    }
}

outcome relaxation_solve(lq_relaxation *relaxation, const dft_lq_request *requests,
                         dft_lq_result *results, int count, int threads, const stop_token *stop)
{
    int pending = 0;
    for (int k = 0; k < count; k++) {
        assert(pattern_size(requests[k].pattern) == pattern_size(results[k].pattern));
        if (results[k].pattern.on != requests[k].pattern.on)
            pattern_copy(results[k].pattern, requests[k].pattern);
        if (requests[k].start ||
            !dft_lq_cache_recall(relaxation->cache, &requests[k], &results[k])) {
            results[k].ending = OUTCOME_RUNNING;
            pending++;
        } else {
            results[k].optimum.iterations = 0;
        }
    }
    dft_lq_batch batch = {relaxation, requests, results, pending > 1 ? 1 : threads, stop};
    parallel_for(pending > 1 ? threads : 1, count, solve_if_pending, &batch);

    outcome worst = OUTCOME_SOLVED;
    for (int k = 0; k < count; k++) {
        if (was_interrupted(&results[k])) {
            worst = results[k].ending;
            continue;
        }
        if (!requests[k].start)
            dft_lq_cache_store(relaxation->cache, &requests[k], &results[k]);
        apply_cutoff(&results[k], requests[k].cutoff);
    }
    return worst;
}

outcome relaxation_solve_one(lq_relaxation *relaxation, dft_lq_request request,
                             dft_lq_result *result, int threads, const stop_token *stop)
{
    relaxation_solve(relaxation, &request, result, 1, threads, stop);
    return result->ending;
}

outcome relaxation_solve_full(lq_relaxation *relaxation, int threads, const stop_token *stop)
{
    dft_lq_result *result = &relaxation->full_solution;
    if (relaxation->full_ending != OUTCOME_RUNNING)
        return relaxation->full_ending;
    if (!was_interrupted(result) && !working_set_choose(&relaxation->full_set, result))
        return OUTCOME_NO_MEMORY;
    for (int block = 0; block < pattern_size(result->pattern); block++)
        result->pattern.on[block] |= relaxation->problem->pinned.on[block];
    relaxation_solve_one(relaxation, dft_lq_request_for(result->pattern), result, threads, stop);
    if (was_interrupted(result))
        return result->ending;
    relaxation->full_ending = working_set_judge(&relaxation->full_set, result);
    return relaxation->full_ending;
}

const dft_lq_result *relaxation_full_solution(const lq_relaxation *relaxation)
{
    return &relaxation->full_solution;
}

bool relaxation_gain(const lq_relaxation *relaxation, const dft_lq_result *result, matrix K,
                     matrix X)
{
    const lq_plant *plant = &relaxation->scaling.plant;
    matrix factors = slq_matrix_create(plant->n, plant->n);
    if (!factors.data)
        return false;
    sdp_point_gain(plant, result->optimum.at, factors, K);
    slq_matrix_destroy(&factors);
    block_scaling_gain_to_base(&relaxation->scaling, K);
    plant_mask(plant, result->pattern, K);
    if (X.data) {
        matrix_copy(X, result->optimum.at.X);
        block_scaling_covariance_to_base(&relaxation->scaling, X);
    }
    return true;
}

double relaxation_work(const lq_relaxation *relaxation, slq_pattern pattern)
{
    return constants.typical_iterations *
           interior_iteration_work(&relaxation->scaling.plant, pattern);
}

double relaxation_work_done(const lq_relaxation *relaxation, const dft_lq_result *result)
{
    const lq_plant *plant = &relaxation->scaling.plant;
    return (result->optimum.iterations + constants.extra_iterations) *
           interior_iteration_work(plant, result->pattern);
}

bool relaxation_too_large(const lq_problem *problem)
{
    const lq_plant *plant = &problem->balanced;
    const slq_pattern none = {0, plant->measurements.count, NULL};
    return unknowns_count(plant, none) + plant->n > interior_most_unknowns(plant);
}

/* True where (A X - B P)_ss = a X_ss for every X and P, with an a that does not decay. State s is
 * in group j. */
static bool never_negative(const lq_plant *plant, slq_pattern pattern, int vertex, int j, int state)
{
    const matrix A = plant->A[vertex], B = plant->B[vertex];
    for (int other = plant->measurements.start[j]; other < plant->measurements.start[j + 1];
         other++)
        if (other == state ? !lyapunov_operator_never_decays(plant, AT(A, state, state))
                           : AT(A, state, other) != 0.0)
            return false;
    for (int i = 0; i < pattern.rows; i++) {
        const matrix drive = matrix_block(column_group(plant->inputs, B, i), state, 0, 1,
                                          group_size(plant->inputs, i));
        if (slq_reads(pattern, i, j) && matrix_norm(drive) > 0.0)
            return false;
    }
    return true;
}

bool relaxation_lacks_interior(const lq_problem *problem, slq_pattern pattern)
{
    /* Scaling may round an entry of exactly 1, but sampling changes them all. */
    const bool sampled = problem->balanced.step != problem->natural.step;
    const lq_plant *plant = sampled ? &problem->balanced : &problem->natural;
    for (int v = 0; v < plant->vertices; v++)
        for (int j = 0; j < plant->measurements.count; j++)
            for (int state = plant->measurements.start[j]; state < plant->measurements.start[j + 1];
                 state++)
                if (never_negative(plant, pattern, v, j, state))
                    return true;
    return false;
}
