/* What each block is worth, to first order. With G = sum B'Z + N', the best gain of column j on
 * the inputs S is R_SS^-1 G_S, and saves tr(X_j G_S' R_SS^-1 G_S). A block's price is the change
 * in that saving when its inputs join or leave S, with X and Z held. */
#include <math.h>

#include "linalg/symmetric.h"
#include "relaxation/relaxation_state.h"
#include "relaxation/unknowns.h"

typedef struct {
    const plant *system;
    const relaxed *answer;
    matrix G, factor, inverse, gain, coupling, solved, weight, rows, weighted;
} pricing;

/* tr(X rows' weight^-1 rows); destroys the first two. */
static double energy(const pricing *work, matrix rows, matrix weight, int j)
{
    if (!cholesky_factor(weight))
        return 0.0;
    triangle_solve(rows, weight, PLAIN, FROM_LEFT);
    if (work->answer->ending == OUTCOME_INFEASIBLE)
        return matrix_dot(rows, rows);
    const matrix weighted = matrix_block(work->weighted, 0, 0, rows.rows, rows.cols);
    matrix_multiply(weighted, 1.0, rows, PLAIN,
                    diagonal_block(work->system->states, work->answer->optimum.at.X, j), PLAIN,
                    0.0);
    return matrix_dot(weighted, rows);
}

static void price_column(const pricing *work, const block_column *column, int j)
{
    const plant *system = work->system;
    const int used = column->inputs, states = column->states;
    const matrix factor = matrix_block(work->factor, 0, 0, used, used);
    const matrix inverse = matrix_block(work->inverse, 0, 0, used, used);
    const matrix gain = matrix_block(work->gain, 0, 0, used, states);
    column_take_weight(column, system->R, factor);
    cholesky_factor(factor);
    matrix_set_identity(inverse, 1.0);
    cholesky_solve(inverse, factor, FROM_LEFT);
    column_take_rows(column, work->G, gain);
    cholesky_solve(gain, factor, FROM_LEFT);

    for (int i = 0, offset = 0; i < system->inputs.count; i++) {
        const int size = group_size(system->inputs, i);
        const matrix rows = matrix_block(work->rows, 0, 0, size, states);
        const matrix weight = matrix_block(work->weight, 0, 0, size, size);
        if (slq_reads(work->answer->pattern, i, j)) {
            matrix_copy(rows, matrix_block(gain, offset, 0, size, states));
            matrix_copy(weight, matrix_block(inverse, offset, offset, size, size));
            offset += size;
        } else {
            const matrix coupling = matrix_block(work->coupling, 0, 0, used, size);
            const matrix solved = matrix_block(work->solved, 0, 0, used, size);
            const block_column own = {.first_state = system->inputs.start[i],
                                      .states = size,
                                      .inputs = used,
                                      .input = column->input};
            column_take_rows(&own, system->R, coupling);
            matrix_copy(rows, plant_block(system, work->G, i, j));
            matrix_multiply(rows, -1.0, coupling, TRANSPOSED, gain, PLAIN, 1.0);
            matrix_multiply(solved, 1.0, inverse, PLAIN, coupling, PLAIN, 0.0);
            matrix_copy(weight, diagonal_block(system->inputs, system->R, i));
            matrix_multiply(weight, -1.0, coupling, TRANSPOSED, solved, PLAIN, 1.0);
        }
        AT(work->answer->prices, i, j) = energy(work, rows, weight, j);
    }
}

bool price_blocks(const plant *system, const relaxed *answer)
{
    const int n = system->n, m = system->m;
    pool memory = {0};
    const program task = {.system = system, .pattern = answer->pattern};
    const unknowns free_entries = unknowns_new(&memory, &task);
    const pricing work = {
        .system = system,
        .answer = answer,
        .G = matrix_new(&memory, m, n),
        .factor = matrix_new(&memory, m, m),
        .inverse = matrix_new(&memory, m, m),
        .gain = matrix_new(&memory, m, n),
        .coupling = matrix_new(&memory, m, m),
        .solved = matrix_new(&memory, m, m),
        .weight = matrix_new(&memory, m, m),
        .rows = matrix_new(&memory, m, n),
        .weighted = matrix_new(&memory, m, n),
    };
    const bool fits = !memory.failed;
    if (fits) {
        matrix_transpose(work.G, system->N);
        for (int v = 0; v < system->vertices; v++)
            matrix_multiply(work.G, 1.0, system->B[v], TRANSPOSED, answer->optimum.Z[v], PLAIN,
                            1.0);
        for (int j = 0; j < free_entries.column_count; j++)
            price_column(&work, &free_entries.column[j], j);
    }
    pool_release(&memory);
    return fits;
}
