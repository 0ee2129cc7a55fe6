/* What each block is worth, to first order. With G = sum B'Z + N', the best gain of column j on
 * the inputs S is R_SS^-1 G_S, and saves tr(X_j G_S' R_SS^-1 G_S). A block's price is the change
 * in that saving when its inputs join or leave S, with X and Z held. */
#include <math.h>

#include "cost/bound/relaxation_state.h"
#include "cost/bound/unknowns.h"
#include "linalg/symmetric.h"

typedef struct {
    const lq_plant *plant;
    const dft_lq_result *result;
    matrix G, factor, inverse, gain, coupling, solved, weight, rows, weighted;
} pricing;

/* tr(X rows' weight^-1 rows); destroys the first two. */
static double energy(const pricing *work, matrix rows, matrix weight, int j)
{
    if (!cholesky_factor(weight))
        return 0.0;
    triangle_solve(rows, weight, PLAIN, FROM_LEFT);
    if (work->result->ending == OUTCOME_INFEASIBLE)
        return matrix_dot(rows, rows);
    const matrix weighted = matrix_block(work->weighted, 0, 0, rows.rows, rows.cols);
    matrix_multiply(weighted, 1.0, rows, PLAIN,
                    diagonal_block(work->plant->states, work->result->optimum.at.X, j), PLAIN, 0.0);
    return matrix_dot(weighted, rows);
}

static void price_column(const pricing *work, const block_column *column, int j)
{
    const lq_plant *plant = work->plant;
    const int used = column->inputs, states = column->states;
    const matrix factor = matrix_block(work->factor, 0, 0, used, used);
    const matrix inverse = matrix_block(work->inverse, 0, 0, used, used);
    const matrix gain = matrix_block(work->gain, 0, 0, used, states);
    column_take_weight(column, plant->R, factor);
    cholesky_factor(factor);
    matrix_set_identity(inverse, 1.0);
    cholesky_solve(inverse, factor, FROM_LEFT);
    column_take_rows(column, work->G, gain);
    cholesky_solve(gain, factor, FROM_LEFT);

    for (int i = 0, offset = 0; i < plant->inputs.count; i++) {
        const int size = group_size(plant->inputs, i);
        const matrix rows = matrix_block(work->rows, 0, 0, size, states);
        const matrix weight = matrix_block(work->weight, 0, 0, size, size);
        if (slq_reads(work->result->pattern, i, j)) {
            matrix_copy(rows, matrix_block(gain, offset, 0, size, states));
            matrix_copy(weight, matrix_block(inverse, offset, offset, size, size));
            offset += size;
        } else {
            const matrix coupling = matrix_block(work->coupling, 0, 0, used, size);
            const matrix solved = matrix_block(work->solved, 0, 0, used, size);
            const block_column own = {.first_state = plant->inputs.start[i],
                                      .states = size,
                                      .inputs = used,
                                      .input = column->input};
            column_take_rows(&own, plant->R, coupling);
            matrix_copy(rows, plant_block(plant, work->G, i, j));
            matrix_multiply(rows, -1.0, coupling, TRANSPOSED, gain, PLAIN, 1.0);
            matrix_multiply(solved, 1.0, inverse, PLAIN, coupling, PLAIN, 0.0);
            matrix_copy(weight, diagonal_block(plant->inputs, plant->R, i));
            matrix_multiply(weight, -1.0, coupling, TRANSPOSED, solved, PLAIN, 1.0);
        }
        AT(work->result->reduced_costs, i, j) = energy(work, rows, weight, j);
    }
}

bool first_order_reduced_costs(const lq_plant *plant, const dft_lq_result *result)
{
    const int n = plant->n, m = plant->m;
    memory_pool pool = {0};
    const lq_sdp task = {.plant = plant, .pattern = result->pattern};
    const unknowns free_entries = unknowns_new(&pool, &task);
    const pricing work = {
        .plant = plant,
        .result = result,
        .G = matrix_new(&pool, m, n),
        .factor = matrix_new(&pool, m, m),
        .inverse = matrix_new(&pool, m, m),
        .gain = matrix_new(&pool, m, n),
        .coupling = matrix_new(&pool, m, m),
        .solved = matrix_new(&pool, m, m),
        .weight = matrix_new(&pool, m, m),
        .rows = matrix_new(&pool, m, n),
        .weighted = matrix_new(&pool, m, n),
    };
    const bool fits = !pool.failed;
    if (fits) {
        matrix_transpose(work.G, plant->N);
        for (int v = 0; v < plant->vertices; v++)
            matrix_multiply(work.G, 1.0, plant->B[v], TRANSPOSED, result->optimum.Z[v], PLAIN, 1.0);
        for (int j = 0; j < free_entries.column_count; j++)
            price_column(&work, &free_entries.column[j], j);
    }
    pool_release(&pool);
    return fits;
}
