#include "search/h2/metric.h"

#include <math.h>

#include "linalg/symmetric.h"

/* The room for the rows' factors, in whole covariances; small plants have enough for any pattern.
 */
enum { STORED_COVARIANCES = 16, LEAST_STORAGE = 1 << 20, RIDGE_TRIES = 8 };
static const double least_ridge = 1e-10, least_variance = 1e-4;

int row_support(const lq_plant *plant, slq_pattern pattern, int row, int *states)
{
    int count = 0;
    for (int j = 0; j < pattern.cols; j++)
        if (slq_reads(pattern, row, j))
            for (int state = plant->states.start[j]; state < plant->states.start[j + 1]; state++)
                states[count++] = state;
    return count;
}

matrix input_block(const lq_plant *plant, matrix R, int row)
{
    const int first = plant->inputs.start[row], size = group_size(plant->inputs, row);
    return matrix_block(R, first, first, size, size);
}

matrix input_rows(const lq_plant *plant, matrix K, int row)
{
    return matrix_block(K, plant->inputs.start[row], 0, group_size(plant->inputs, row), K.cols);
}

matrix input_roots_new(memory_pool *pool, const lq_plant *plant)
{
    const matrix roots = matrix_clone(pool, plant->R);
    for (int row = 0; row < plant->inputs.count && roots.data; row++)
        cholesky_factor(input_block(plant, roots, row));
    return roots;
}

void make_definite(matrix L, matrix root)
{
    double ridge = least_ridge;
    for (int attempt = 0; attempt < RIDGE_TRIES; attempt++) {
        /* Half of the ridge is spare, for the round-off in the factors of L's parts. */
        matrix_copy(root, L);
        for (int k = 0; k < L.rows; k++) {
            const double step = ridge * (fabs(AT(L, k, k)) + least_variance);
            AT(root, k, k) += step;
            AT(L, k, k) += 2.0 * step;
        }
        if (cholesky_factor(root))
            return;
        ridge *= 30.0;
    }
    matrix_set_identity(L, 1.0);
    matrix_set_identity(root, 1.0);
}

metric metric_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, rows = plant->inputs.count;
    const int covariances = STORED_COVARIANCES + LEAST_STORAGE / (n * n);
    return (metric){
        .plant = plant,
        .input_roots = input_roots_new(pool, plant),
        .covariance = matrix_new(pool, n, n),
        .covariance_root = matrix_new(pool, n, n),
        .row_roots = POOL_ARRAY(pool, matrix, rows),
        .storage = matrix_new(pool, n * n, rows < covariances ? rows : covariances),
        .row = matrix_new(pool, plant->m, n),
        .support = POOL_ARRAY(pool, int, n),
    };
}

void metric_factor(metric *scale, slq_pattern pattern, matrix L, matrix stiffness)
{
    const lq_plant *plant = scale->plant;
    scale->pattern = pattern;
    matrix_copy(scale->covariance, L);
    make_definite(scale->covariance, scale->covariance_root);
    double *room = scale->storage.data;
    const double *end = room + (ptrdiff_t)scale->storage.rows * scale->storage.cols;
    for (int row = 0; row < pattern.rows; row++) {
        const int count = row_support(plant, pattern, row, scale->support);
        const int input = plant->inputs.start[row];
        scale->row_roots[row] = (matrix){0};
        if (count == 0 || (count == plant->n && !stiffness.data) || count * count > end - room)
            continue;
        const matrix root = matrix_view(room, count, count);
        matrix_gather(root, scale->covariance, scale->support, scale->support);
        for (int k = 0; k < count && stiffness.data; k++)
            AT(root, k, k) +=
                0.5 * AT(stiffness, input, scale->support[k]) / AT(plant->R, input, input);
        if (cholesky_factor(root)) {
            scale->row_roots[row] = root;
            room += count * count;
        }
    }
}

/* x = (L L')^-1 x, written out because most rows are too short to repay a call of BLAS. */
static void solve_short_row(double *x, matrix L)
{
    for (int j = 0; j < L.rows; j++) {
        const double *column = &AT(L, 0, j), known = x[j] /= column[j];
        for (int i = j + 1; i < L.rows; i++)
            x[i] -= known * column[i];
    }
    for (int j = L.rows - 1; j >= 0; j--) {
        const double *column = &AT(L, 0, j);
        double sum = x[j];
        for (int i = j + 1; i < L.rows; i++)
            sum -= column[i] * x[i];
        x[j] = sum / column[j];
    }
}

static void solve_own_root(const metric *scale, matrix rows, int row)
{
    const int count = row_support(scale->plant, scale->pattern, row, scale->support);
    const matrix packed = matrix_view(scale->row.data, 1, count);
    for (int input = 0; input < rows.rows; input++) {
        matrix_gather(packed, rows, &input, scale->support);
        solve_short_row(packed.data, scale->row_roots[row]);
        matrix_scatter(rows, &input, scale->support, packed);
    }
}

void metric_solve(const metric *scale, matrix direction)
{
    const lq_plant *plant = scale->plant;
    for (int row = 0; row < plant->inputs.count; row++) {
        const matrix rows = input_rows(plant, direction, row);
        const matrix root = input_block(plant, scale->input_roots, row);
        if (rows.rows > 1)
            cholesky_solve(rows, root, FROM_LEFT);
        matrix_scale(rows, rows.rows > 1 ? 0.5 : 0.5 / (root.data[0] * root.data[0]));
        if (scale->row_roots[row].data)
            solve_own_root(scale, rows, row);
    }
    /* Neighbouring rows that share the whole covariance are solved together. */
    for (int row = 0; row < plant->inputs.count; row++) {
        const int first = plant->inputs.start[row];
        while (row < plant->inputs.count && !scale->row_roots[row].data &&
               row_support(plant, scale->pattern, row, scale->support) > 0)
            row++;
        if (plant->inputs.start[row] > first)
            cholesky_solve(
                matrix_block(direction, first, 0, plant->inputs.start[row] - first, plant->n),
                scale->covariance_root, FROM_RIGHT);
    }
    plant_mask(plant, scale->pattern, direction);
}
