/* Reduced costs to first order, with X and Z held. With R for the R~ of lyapunov_operator.h and
 * its G, the best gain of block column j on the inputs S is R_SS^-1 G_Sj, and it saves
 *
 *     tr(X_j G_Sj' R_SS^-1 G_Sj).
 *
 * Order S with input group i last, and let R_SS = L L'. Then the last rows E of L^-1 G_Sj give the
 * part of that saving which is due to block (i, j): tr(E X_j E'). Where Z is a certificate of
 * infeasibility there is no X, and the identity takes its place. */
#include "cost/bound/dft_lq.h"
#include "cost/bound/unknowns.h"
#include "linalg/symmetric.h"

typedef struct {
    matrix G, R;
    matrix factor, rows, product;
    int *input;
} reduced_cost_workspace;

static double reduced_cost(const lq_plant *plant, const dft_lq_result *result,
                           const reduced_cost_workspace *workspace, int i, int j)
{
    const int size = group_size(plant->inputs, i), states = group_size(plant->measurements, j);
    int count = 0;
    for (int group = 0; group < plant->inputs.count; group++)
        if (group != i && slq_reads(result->pattern, group, j))
            count += list_group(plant->inputs, group, workspace->input + count);
    count += list_group(plant->inputs, i, workspace->input + count);

    const matrix L = matrix_view(workspace->factor.data, count, count);
    const matrix rows = matrix_view(workspace->rows.data, count, states);
    const matrix E = matrix_block(rows, count - size, 0, size, states);
    matrix_gather(L, workspace->R, workspace->input, workspace->input);
    matrix_gather(rows, column_group(plant->measurements, workspace->G, j), workspace->input, NULL);
    if (!cholesky_factor(L))
        return 0.0;
    triangle_solve(rows, L, PLAIN, FROM_LEFT);
    if (result->ending == OUTCOME_INFEASIBLE)
        return matrix_dot(E, E);
    const matrix EX = matrix_view(workspace->product.data, size, states);
    matrix_multiply(EX, 1.0, E, PLAIN, diagonal_block(plant->measurements, result->optimum.at.X, j),
                    PLAIN, 0.0);
    return matrix_dot(EX, E);
}

bool dft_lq_first_order_reduced_costs(const lq_plant *plant, const dft_lq_result *result)
{
    const int n = plant->n, m = plant->m;
    memory_pool pool = {0};
    const reduced_cost_workspace workspace = {matrix_new(&pool, m, n), matrix_new(&pool, m, m),
                                              matrix_new(&pool, m, m), matrix_new(&pool, m, n),
                                              matrix_new(&pool, m, n), POOL_ARRAY(&pool, int, m)};
    const bool allocated = !pool.failed;
    if (allocated)
        lyapunov_operator_gain_equation(plant, result->optimum.Z, workspace.R, workspace.G,
                                        workspace.rows);
    for (int j = 0; allocated && j < plant->measurements.count; j++)
        for (int i = 0; i < plant->inputs.count; i++)
            AT(result->reduced_costs, i, j) = reduced_cost(plant, result, &workspace, i, j);
    pool_release(&pool);
    return allocated;
}
