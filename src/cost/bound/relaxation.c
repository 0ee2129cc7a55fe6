#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/relaxation_state.h"
#include "cost/bound/unknowns.h"
#include "linalg/symmetric.h"

/* Keeps the frame well conditioned where LQR leaves a direction almost unexcited. */
static const double covariance_floor = 1e-6;

lq_relaxation *relaxation_create(const lq_problem *task)
{
    lq_relaxation *relaxation = calloc(1, sizeof *relaxation);
    if (!relaxation)
        return NULL;
    relaxation->task = task;
    relaxation->scaling = block_scaling_new(&relaxation->pool, &task->balanced);
    relaxation->full_solution = dft_lq_result_new(&relaxation->pool, task);
    relaxation->cache = dft_lq_cache_create(task);
    if (relaxation->pool.failed || !relaxation->cache) {
        relaxation_destroy(relaxation);
        return NULL;
    }
    const matrix covariance = relaxation->full_solution.optimum.at.X;
    matrix_copy(covariance, task->lqr_gramian);
    for (int i = 0; i < covariance.rows; i++)
        AT(covariance, i, i) = fmax(AT(covariance, i, i) * (1.0 + covariance_floor), 1.0);
    if (!block_scaling_fit(&relaxation->scaling, covariance))
        block_scaling_set_identity(&relaxation->scaling);
    matrix_fill(covariance, 0.0);
    return relaxation;
}

void relaxation_destroy(lq_relaxation *relaxation)
{
    if (!relaxation)
        return;
    dft_lq_cache_destroy(relaxation->cache);
    pool_release(&relaxation->pool);
    free(relaxation);
}

const lq_problem *relaxation_problem(const lq_relaxation *relaxation)
{
    return relaxation->task;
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

static void solve_if_pending(void *context, int index, int worker)
{
    (void)worker;
    const dft_lq_batch *batch = context;
    if (batch->results[index].ending == OUTCOME_RUNNING)
        dft_lq_solve(batch->relaxation, &batch->requests[index], &batch->results[index],
                     batch->threads_each, batch->stop);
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
        if (results[k].pattern.on != requests[k].pattern.on)
            pattern_copy(results[k].pattern, requests[k].pattern);
        if (requests[k].start ||
            !dft_lq_cache_recall(relaxation->cache, &requests[k], &results[k])) {
            results[k].ending = OUTCOME_RUNNING;
            pending++;
        }
    }
    dft_lq_batch batch = {relaxation, requests, results, pending > 1 ? 1 : threads, stop};
    parallel_for(pending > 1 ? threads : 1, count, solve_if_pending, &batch);

    outcome worst = OUTCOME_SOLVED;
    for (int k = 0; k < count; k++) {
        if (results[k].ending == OUTCOME_STOPPED || results[k].ending == OUTCOME_NO_MEMORY) {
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
    const double typical_iterations = 15.0;
    return typical_iterations * interior_iteration_work(&relaxation->scaling.plant, pattern);
}

double relaxation_work_done(const lq_relaxation *relaxation, const dft_lq_result *result)
{
    const lq_plant *plant = &relaxation->scaling.plant;
    const double start_and_prices = 2.0;
    return (result->optimum.iterations + start_and_prices) *
           interior_iteration_work(plant, result->pattern);
}

bool relaxation_too_large(const lq_problem *task)
{
    const lq_plant *plant = &task->balanced;
    const slq_pattern none = {0, plant->states.count, NULL};
    return unknowns_count(plant, none) + plant->n > interior_most_unknowns(plant);
}

static bool row_is_stuck(const lq_plant *plant, slq_pattern pattern, int vertex, int j, int state)
{
    const matrix A = plant->A[vertex], B = plant->B[vertex];
    for (int other = plant->states.start[j]; other < plant->states.start[j + 1]; other++)
        if (other == state ? AT(A, state, other) < 0.0 : AT(A, state, other) != 0.0)
            return false;
    for (int i = 0; i < pattern.rows; i++) {
        const matrix drive = matrix_block(column_group(plant->inputs, B, i), state, 0, 1,
                                          group_size(plant->inputs, i));
        if (slq_reads(pattern, i, j) && matrix_norm(drive) > 0.0)
            return false;
    }
    return true;
}

bool relaxation_lacks_interior(const lq_problem *task, slq_pattern pattern)
{
    const lq_plant *plant = &task->natural;
    for (int v = 0; v < plant->vertices; v++)
        for (int j = 0; j < plant->states.count; j++)
            for (int state = plant->states.start[j]; state < plant->states.start[j + 1]; state++)
                if (row_is_stuck(plant, pattern, v, j, state))
                    return true;
    return false;
}
