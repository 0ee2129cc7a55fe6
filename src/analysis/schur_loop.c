/* Back substitution in (s I - T) x = b, for many s and b at once. X has a column for each state.
 * Its rows run over the frequencies, then over the real and the imaginary part, then over the
 * inputs. T is real, so all but its diagonal blocks act on X as matrix products. */
#include "analysis/schur_loop.h"

#include <assert.h>
#include <complex.h>
#include <math.h>

/* So many inputs at a time keep X in the cache. */
enum { INPUT_BATCH = 16 };

typedef struct {
    int count;
    double complex s[RESPONSE_BATCH];
} point_batch;

typedef struct {
    double real[RESPONSE_BATCH], imaginary[RESPONSE_BATCH];
} factor_batch;

schur_loop schur_loop_new(memory_pool *pool, const schur_form *form, int inputs, double step)
{
    const int n = form->T.rows, batch = inputs < INPUT_BATCH ? inputs : INPUT_BATCH;
    return (schur_loop){form, matrix_new(pool, n, inputs), matrix_new(pool, inputs, n), step,
                        matrix_new(pool, 2 * RESPONSE_BATCH * batch, n)};
}

void schur_loop_load(const schur_loop *loop, matrix B, matrix K, const double *scale)
{
    const matrix U = loop->form->U, basis = loop->form->scratch;
    for (int j = 0; j < U.cols; j++)
        for (int i = 0; i < U.rows; i++)
            AT(basis, i, j) = AT(U, i, j) / (scale ? scale[i] : 1.0);
    matrix_multiply(loop->B, 1.0, basis, TRANSPOSED, B, PLAIN, 0.0);
    for (int j = 0; j < U.cols; j++)
        for (int i = 0; i < U.rows; i++)
            AT(basis, i, j) = AT(U, i, j) * (scale ? scale[i] : 1.0);
    matrix_multiply(loop->K, 1.0, K, PLAIN, basis, PLAIN, 0.0);
}

static void set_factor(factor_batch *factors, int k, double complex value)
{
    factors->real[k] = creal(value);
    factors->imaginary[k] = cimag(value);
}

/* Multiplies each entry of a column of X by the factor of its frequency. */
static void multiply_column(matrix column, const factor_batch *factors, int count)
{
    for (int row = 0; row < column.rows; row += 2 * count) {
        double *restrict real = &AT(column, row, 0), *restrict imaginary = real + count;
        for (int k = 0; k < count; k++) {
            const double a = real[k], b = imaginary[k];
            real[k] = a * factors->real[k] - b * factors->imaginary[k];
            imaginary[k] = a * factors->imaginary[k] + b * factors->real[k];
        }
    }
}

/* X = adj(s I - T) X, for a 2 by 2 block T. */
static void multiply_by_adjugate(matrix T, matrix X, const point_batch *points)
{
    const int count = points->count;
    const double a = AT(T, 0, 0), b = AT(T, 0, 1), c = AT(T, 1, 0), d = AT(T, 1, 1);
    for (int row = 0; row < X.rows; row += 2 * count) {
        double *restrict x = &AT(X, row, 0), *restrict y = &AT(X, row, 1);
        for (int k = 0; k < count; k++) {
            const double real = creal(points->s[k]), imaginary = cimag(points->s[k]);
            const double xr = x[k], xi = x[count + k], yr = y[k], yi = y[count + k];
            x[k] = (real - d) * xr - imaginary * xi + b * yr;
            x[count + k] = (real - d) * xi + imaginary * xr + b * yi;
            y[k] = (real - a) * yr - imaginary * yi + c * xr;
            y[count + k] = (real - a) * yi + imaginary * yr + c * xi;
        }
    }
}

static void solve_diagonal_block(matrix T, matrix X, const point_batch *points)
{
    factor_batch factors;
    for (int k = 0; k < points->count; k++) {
        double complex determinant = points->s[k] - AT(T, 0, 0);
        if (T.rows == 2)
            determinant = determinant * (points->s[k] - AT(T, 1, 1)) - AT(T, 0, 1) * AT(T, 1, 0);
        set_factor(&factors, k, 1.0 / determinant);
    }
    if (T.rows == 2)
        multiply_by_adjugate(T, X, points);
    for (int j = 0; j < T.rows; j++)
        multiply_column(matrix_block(X, 0, j, X.rows, 1), &factors, points->count);
}

static void substitute(matrix T, matrix X, const point_batch *points)
{
    if (T.rows == 1 || (T.rows == 2 && AT(T, 1, 0) != 0.0)) {
        solve_diagonal_block(T, X, points);
        return;
    }
    const int middle = T.rows / 2;
    const int cut = AT(T, middle, middle - 1) != 0.0 ? middle + 1 : middle, rest = T.rows - cut;
    const matrix first = matrix_block(X, 0, 0, X.rows, cut);
    const matrix last = matrix_block(X, 0, cut, X.rows, rest);
    substitute(matrix_block(T, cut, cut, rest, rest), last, points);
    matrix_multiply(first, 1.0, last, PLAIN, matrix_block(T, 0, cut, cut, rest), TRANSPOSED, 1.0);
    substitute(matrix_block(T, 0, 0, cut, cut), first, points);
}

static void respond(const schur_loop *loop, const point_batch *points, int first_input, matrix real,
                    matrix imaginary)
{
    const int n = loop->B.rows, count = points->count;
    const matrix X = matrix_view(loop->X.data, 2 * count * real.cols, n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < real.cols; i++)
            for (int k = 0; k < count; k++) {
                AT(X, 2 * count * i + k, j) = AT(loop->B, j, first_input + i);
                AT(X, 2 * count * i + count + k, j) = 0.0;
            }
    substitute(loop->form->T, X, points);
    matrix_fill(real, 0.0);
    matrix_fill(imaginary, 0.0);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < real.cols; i++) {
            const double gain = AT(loop->K, first_input + i, j), *x = &AT(X, 2 * count * i, j);
            for (int k = 0; k < count; k++) {
                AT(real, k, i) += gain * x[k];
                AT(imaginary, k, i) += gain * x[count + k];
            }
        }
}

void schur_loop_response(const schur_loop *loop, const double *frequencies, matrix real,
                         matrix imaginary)
{
    const int m = loop->B.cols;
    assert(real.rows <= RESPONSE_BATCH && real.cols == m);
    point_batch points = {.count = real.rows};
    for (int k = 0; k < points.count; k++) {
        const double complex s = frequencies[k] * (double complex)I;
        points.s[k] = loop->step > 0.0 ? cexp(s * loop->step) : s;
    }
    for (int first = 0; first < m; first += INPUT_BATCH) {
        const int inputs = m - first < INPUT_BATCH ? m - first : INPUT_BATCH;
        respond(loop, &points, first, matrix_block(real, 0, first, real.rows, inputs),
                matrix_block(imaginary, 0, first, real.rows, inputs));
    }
}
