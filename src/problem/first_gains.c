/* Where the search for a gain begins. Each row of LQR's gain G is projected through the Gramian L
 * of its own loop: it becomes the least-squares estimate of that input from what the row may read,
 *
 *     K_S = G L C_S' (C_S L C_S' + W_SS)^-1.
 *
 * Under delays this predicts the present state from the late measurements. */
#include <math.h>
#include <string.h>

#include "base/pattern.h"
#include "linalg/symmetric.h"
#include "problem/controller_states.h"
#include "problem/drift.h"
#include "problem/observer.h"
#include "problem/problem_parts.h"
#include "problem/time_domain.h"

static const struct {
    double ridge;        /* on the measurements' variances, which are about 1 */
    double filter_range; /* the speeds of an agent's first filters span this factor */
} settings = {.ridge = 1e-8, .filter_range = 10.0};

static void fit_rows(const lq_plant *plant, slq_pattern pattern, matrix Y, memory_pool *scratch,
                     matrix K)
{
    int *support = POOL_ARRAY(scratch, int, Y.rows), *factored = POOL_ARRAY(scratch, int, Y.rows);
    const matrix room = matrix_clone(scratch, Y), fit = matrix_new(scratch, 1, Y.rows);
    int factored_count = 0;
    for (int i = 0; i < pattern.rows && !scratch->failed; i++)
        for (int row = plant->inputs.start[i]; row < plant->inputs.start[i + 1] - plant->order;
             row++) {
            const int count = plant_row_support(plant, pattern, i, row, support) - plant->order;
            const size_t bytes = (size_t)count * sizeof(int);
            const matrix root = matrix_view(room.data, count, count),
                         packed = matrix_view(fit.data, 1, count);
            if (count == 0)
                continue;
            if (count != factored_count || memcmp(support, factored, bytes) != 0) {
                matrix_gather(root, Y, support, support);
                if (!cholesky_factor(root))
                    matrix_set_identity(root, 1.0);
                memcpy(factored, support, bytes);
                factored_count = count;
            }
            matrix_gather(packed, K, &row, support);
            cholesky_solve(packed, root, FROM_RIGHT);
            matrix_scatter(K, &row, support, packed);
        }
}

static void project_through_gramian(const lq_plant *plant, slq_pattern pattern, matrix G,
                                    memory_pool *scratch, matrix K)
{
    const loop_factors loop = loop_factors_new(scratch, plant->n, plant->step);
    const matrix L = matrix_clone(scratch, plant->V), GL = matrix_clone(scratch, G);
    const matrix Y = matrix_new(scratch, K.cols, K.cols), CL = matrix_clone(scratch, plant->C);
    if (scratch->failed)
        return;
    plant_close_loop(plant, 0, G, loop.schur.T);
    if (!loop_factors_compute(&loop, plant->step, 0.0))
        return;
    loop_factors_solve(&loop, plant->step, PLAIN, L);
    matrix_add_identity(L, settings.ridge);
    plant_measured_covariance(plant, L, Y, CL);
    matrix_add_identity(Y, settings.ridge);
    drift_weigh_covariance(plant, Y, 1);
    matrix_multiply(plant->C.data ? GL : K, 1.0, G, PLAIN, L, PLAIN, 0.0);
    if (plant->C.data)
        matrix_multiply(K, 1.0, GL, PLAIN, plant->C, TRANSPOSED, 0.0);
    fit_rows(plant, pattern, Y, scratch, K);
}

static void find_gains(lq_problem *problem, const lq_plant *plant, memory_pool *scratch)
{
    const matrix lqr = problem->lqr_gain, K = plant_gain_new(&problem->pool, plant);
    const matrix G = matrix_new(scratch, plant->m, plant->n);
    const slq_pattern every_block = pattern_clone(scratch, problem->allowed);
    const gain_projector projector = gain_projector_new(scratch, plant);
    if (problem->pool.failed || scratch->failed)
        return;
    pattern_fill(every_block, true);
    for (int row = 0, real = 0; row < plant->m; row++)
        if (plant_is_actuator(plant, row))
            matrix_copy(matrix_block(G, row, 0, 1, lqr.cols),
                        matrix_block(lqr, real++, 0, 1, lqr.cols));
    if (plant_reads_state(plant))
        matrix_copy(K, G);
    else
        project_through_gramian(plant, every_block, G, scratch, K);
    for (int k = 0; k < plant->order; k++)
        controller_start_filter(plant, every_block, k,
                                pow(settings.filter_range, (k + 0.5) / plant->order - 0.5),
                                (uint64_t)k + 1, K);
    gain_project(&projector, every_block, K);
    problem->lqr_gain = K;
    if (plant->order > 0 && !plant_reads_state(plant))
        problem->observer_gain =
            observer_based_gain(&problem->pool, plant, matrix_block(G, 0, 0, plant->m, lqr.cols));
}

void problem_find_first_gains(lq_problem *problem, int vertex)
{
    const lq_plant plant = plant_at_vertex(&problem->balanced, vertex);
    if (plant_reads_state(&plant) && plant.order == 0 && !plant.blind.data)
        return;
    memory_pool scratch = {0};
    find_gains(problem, &plant, &scratch);
    problem->pool.failed |= scratch.failed;
    pool_release(&scratch);
}
