#include "cost/h2/preconditioner.h"

#include <math.h>

#include "linalg/symmetric.h"

static const struct {
    int stored_matrices;   /* room for the rows' factors, in matrices of Y's size */
    int least_storage;     /* in numbers, so that a small plant has room for any pattern */
    double least_ridge;    /* relative to a variance: well above the round-off in a Gramian */
    double least_variance; /* of an unexcited state, where an excited one has about 1 */
    double ridge_growth;   /* after a failed factorisation */
    int ridge_tries;       /* enough to reach a ridge of 1 */
} constants = {16, 1 << 20, 1e-10, 1e-4, 30.0, 8};

void factor_input_blocks(const lq_plant *plant, matrix H, matrix roots)
{
    for (int i = 0; i < plant->inputs.count; i++) {
        const matrix root = plant_input_block(plant, roots, i);
        matrix_copy(root, plant_input_block(plant, H, i));
        if (!cholesky_factor(root))
            matrix_set_identity(root, 1.0);
    }
}

void make_definite(matrix Y, matrix root)
{
    double ridge = constants.least_ridge;
    for (int attempt = 0; attempt < constants.ridge_tries; attempt++) {
        /* Y gets twice the ridge that is tested, for the round-off in the factors of its parts. */
        matrix_copy(root, Y);
        for (int k = 0; k < Y.rows; k++) {
            const double step = ridge * (fabs(AT(Y, k, k)) + constants.least_variance);
            AT(root, k, k) += step;
            AT(Y, k, k) += 2.0 * step;
        }
        if (cholesky_factor(root))
            return;
        ridge *= constants.ridge_growth;
    }
    matrix_set_identity(Y, 1.0);
    matrix_set_identity(root, 1.0);
}

preconditioner preconditioner_new(memory_pool *pool, const lq_plant *plant)
{
    const int p = plant_measurements(plant), rows = plant->inputs.count;
    const int matrices = constants.stored_matrices + constants.least_storage / (p * p);
    return (preconditioner){
        .plant = plant,
        .input_roots = matrix_new(pool, plant->m, plant->m),
        .Y = matrix_new(pool, p, p),
        .Y_root = matrix_new(pool, p, p),
        .row_roots = POOL_ARRAY(pool, matrix, rows),
        .storage = matrix_new(pool, p * p, rows < matrices ? rows : matrices),
        .row = matrix_new(pool, 1, p),
        .support = POOL_ARRAY(pool, int, p),
        .projector = gain_projector_new(pool, plant),
    };
}

void preconditioner_factor(preconditioner *self, slq_pattern pattern, matrix H, matrix Y,
                           double ridge, matrix diagonal)
{
    const lq_plant *plant = self->plant;
    self->pattern = pattern;
    factor_input_blocks(plant, H, self->input_roots);
    matrix_copy(self->Y, Y);
    matrix_add_identity(self->Y, 0.5 * ridge * H.rows / matrix_trace(H));
    make_definite(self->Y, self->Y_root);
    double *next = self->storage.data;
    const double *end = next + (ptrdiff_t)self->storage.rows * self->storage.cols;
    for (int row = 0; row < pattern.rows; row++) {
        const int count = plant_support(plant, pattern, row, self->support);
        const int input = plant->inputs.start[row];
        self->row_roots[row] = (matrix){0};
        if (count == 0 || (count == Y.rows && !diagonal.data) || count * count > end - next)
            continue;
        const matrix root = matrix_view(next, count, count);
        matrix_gather(root, self->Y, self->support, self->support);
        for (int k = 0; k < count && diagonal.data; k++)
            AT(root, k, k) += 0.5 * AT(diagonal, input, self->support[k]) / AT(H, input, input);
        if (cholesky_factor(root)) {
            self->row_roots[row] = root;
            next += count * count;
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

static void solve_with_own_root(const preconditioner *self, matrix rows, int row)
{
    const int count = plant_support(self->plant, self->pattern, row, self->support);
    const matrix packed = matrix_view(self->row.data, 1, count);
    for (int input = 0; input < rows.rows; input++) {
        matrix_gather(packed, rows, &input, self->support);
        solve_short_row(packed.data, self->row_roots[row]);
        matrix_scatter(rows, &input, self->support, packed);
    }
}

void preconditioner_solve(const preconditioner *self, matrix direction)
{
    const lq_plant *plant = self->plant;
    if (plant->blind.data)
        gain_project(&self->projector, self->pattern, direction);
    for (int row = 0; row < plant->inputs.count; row++) {
        const matrix rows = plant_input_rows(plant, direction, row);
        const matrix root = plant_input_block(plant, self->input_roots, row);
        if (rows.rows > 1)
            cholesky_solve(rows, root, FROM_LEFT);
        matrix_scale(rows, rows.rows > 1 ? 0.5 : 0.5 / (root.data[0] * root.data[0]));
        if (self->row_roots[row].data)
            solve_with_own_root(self, rows, row);
    }
    /* Neighbouring rows that share the whole of Y are solved together. */
    for (int row = 0; row < plant->inputs.count; row++) {
        const int first = plant->inputs.start[row];
        while (row < plant->inputs.count && !self->row_roots[row].data &&
               plant_support(plant, self->pattern, row, self->support) > 0)
            row++;
        if (plant->inputs.start[row] > first)
            cholesky_solve(
                matrix_block(direction, first, 0, plant->inputs.start[row] - first, direction.cols),
                self->Y_root, FROM_RIGHT);
    }
    gain_project(&self->projector, self->pattern, direction);
}
