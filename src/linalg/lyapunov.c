/* Bartels and Stewart's substitution, made recursive as by Jonsson and Kagstrom so that nearly all
 * of its work is matrix products. A, B and T are upper triangular but for 2 by 2 diagonal blocks,
 * and every solver here replaces the right-hand side by the solution. */
#include "linalg/lyapunov.h"

enum { LEAF_ORDER = 12 };

/* The order of the diagonal block that ends just before `end`. */
static int block_before(matrix T, int end)
{
    return end > 1 && AT(T, end - 1, end - 2) != 0.0 ? 2 : 1;
}

/* (factor A + shift I) x = x, for a 2 by 2 A and a vector with the given spacing. */
static inline void solve_pair(matrix A, double factor, double shift, double *x, int spacing)
{
    const double a = factor * AT(A, 0, 0) + shift, b = factor * AT(A, 0, 1);
    const double c = factor * AT(A, 1, 0), d = factor * AT(A, 1, 1) + shift;
    const double inverse = 1.0 / (a * d - b * c), first = x[0], second = x[spacing];
    x[0] = (d * first - b * second) * inverse;
    x[spacing] = (a * second - c * first) * inverse;
}

/* By Cayley and Hamilton, ((tr A + tr B) A + (det B - det A) I) X = A C + C adj(B'). */
static inline void solve_two_pairs(matrix A, matrix B, matrix X)
{
    const double a00 = AT(A, 0, 0), a01 = AT(A, 0, 1), a10 = AT(A, 1, 0), a11 = AT(A, 1, 1);
    const double b00 = AT(B, 0, 0), b01 = AT(B, 0, 1), b10 = AT(B, 1, 0), b11 = AT(B, 1, 1);
    const double c00 = AT(X, 0, 0), c01 = AT(X, 0, 1), c10 = AT(X, 1, 0), c11 = AT(X, 1, 1);
    const double traces = a00 + a11 + b00 + b11;
    const double shift = (b00 * b11 - a00 * a11) - (b01 * b10 - a01 * a10);
    AT(X, 0, 0) = (a00 + b11) * c00 + a01 * c10 - b01 * c01;
    AT(X, 1, 0) = (a11 + b11) * c10 + a10 * c00 - b01 * c11;
    AT(X, 0, 1) = (a00 + b00) * c01 + a01 * c11 - b10 * c00;
    AT(X, 1, 1) = (a11 + b00) * c11 + a10 * c01 - b10 * c10;
    solve_pair(A, traces, shift, &AT(X, 0, 0), 1);
    solve_pair(A, traces, shift, &AT(X, 0, 1), 1);
}

/* A X + X B' = C for single diagonal blocks. */
static inline void solve_blocks(matrix A, matrix B, matrix X)
{
    if (X.rows == 1 && X.cols == 1)
        AT(X, 0, 0) /= AT(A, 0, 0) + AT(B, 0, 0);
    else if (X.cols == 1)
        solve_pair(A, 1.0, AT(B, 0, 0), X.data, 1);
    else if (X.rows == 1)
        solve_pair(B, 1.0, AT(A, 0, 0), X.data, X.stride);
    else
        solve_two_pairs(A, B, X);
}

static inline void subtract(double *restrict target, double factor, const double *restrict source,
                            int count)
{
    for (int i = 0; i < count; i++)
        target[i] -= factor * source[i];
}

/* A X + X B' = C, where B is one diagonal block. */
static void substitute_rows(matrix A, matrix B, matrix X)
{
    for (int end = X.rows; end > 0;) {
        const int size = block_before(A, end), row = end - size;
        solve_blocks(matrix_block(A, row, row, size, size), B,
                     matrix_block(X, row, 0, size, X.cols));
        for (int j = 0; j < X.cols; j++)
            for (int i = row; i < end; i++)
                subtract(&AT(X, 0, j), AT(X, i, j), &AT(A, 0, i), row);
        end = row;
    }
}

static void substitute(matrix A, matrix B, matrix X)
{
    for (int end = X.cols; end > 0;) {
        const int size = block_before(B, end), col = end - size;
        substitute_rows(A, matrix_block(B, col, col, size, size),
                        matrix_block(X, 0, col, X.rows, size));
        for (int j = col; j < end; j++)
            for (int k = 0; k < col; k++)
                subtract(&AT(X, 0, k), AT(B, k, j), &AT(X, 0, j), X.rows);
        end = col;
    }
}

typedef struct {
    matrix first, corner, last;
} halves;

/* Cuts near the middle, but never through a diagonal block. */
static halves halve(matrix T)
{
    const int middle = T.rows / 2;
    const int cut = AT(T, middle, middle - 1) != 0.0 ? middle + 1 : middle, rest = T.rows - cut;
    return (halves){matrix_block(T, 0, 0, cut, cut), matrix_block(T, 0, cut, cut, rest),
                    matrix_block(T, cut, cut, rest, rest)};
}

/* A X + X B' = C */
static void solve_sylvester(matrix A, matrix B, matrix X)
{
    if (X.rows <= LEAF_ORDER && X.cols <= LEAF_ORDER) {
        substitute(A, B, X);
    } else if (X.rows >= X.cols) {
        const halves a = halve(A);
        const matrix top = matrix_block(X, 0, 0, a.first.rows, X.cols);
        const matrix bottom = matrix_block(X, a.first.rows, 0, a.last.rows, X.cols);
        solve_sylvester(a.last, B, bottom);
        matrix_multiply(top, -1.0, a.corner, PLAIN, bottom, PLAIN, 1.0);
        solve_sylvester(a.first, B, top);
    } else {
        const halves b = halve(B);
        const matrix left = matrix_block(X, 0, 0, X.rows, b.first.rows);
        const matrix right = matrix_block(X, 0, b.first.rows, X.rows, b.last.rows);
        solve_sylvester(A, b.last, right);
        matrix_multiply(left, -1.0, right, PLAIN, b.corner, TRANSPOSED, 1.0);
        solve_sylvester(A, b.first, left);
    }
}

/* T X + X T' = C */
static void solve_symmetric(matrix T, matrix X)
{
    if (T.rows <= LEAF_ORDER) {
        matrix_symmetrise(X, 0.5);
        substitute(T, T, X);
        matrix_symmetrise(X, 0.5);
        return;
    }
    const halves t = halve(T);
    const int cut = t.first.rows, rest = t.last.rows;
    const matrix first = matrix_block(X, 0, 0, cut, cut);
    const matrix corner = matrix_block(X, 0, cut, cut, rest);
    const matrix last = matrix_block(X, cut, cut, rest, rest);
    solve_symmetric(t.last, last);
    matrix_multiply(corner, -1.0, t.corner, PLAIN, last, PLAIN, 1.0);
    solve_sylvester(t.first, t.last, corner);
    matrix_transpose(matrix_block(X, cut, 0, rest, cut), corner);
    matrix_multiply(first, -2.0, t.corner, PLAIN, corner, TRANSPOSED, 1.0);
    matrix_symmetrise(first, 0.5);
    solve_symmetric(t.first, first);
}

static void reverse_order(matrix X)
{
    const int last = X.rows - 1;
    for (int j = 0; 2 * j <= last; j++)
        for (int i = 0; i < (2 * j == last ? j : X.rows); i++) {
            const double kept = AT(X, i, j);
            AT(X, i, j) = AT(X, last - i, last - j);
            AT(X, last - i, last - j) = kept;
        }
}

void lyapunov_solve_triangular(const schur_form *form, orientation as, matrix X)
{
    matrix_scale(X, -1.0);
    if (as == PLAIN) {
        solve_symmetric(form->T, X);
        return;
    }
    reverse_order(X);
    solve_symmetric(form->mirror, X);
    reverse_order(X);
}

void lyapunov_solve(const schur_form *form, orientation as, matrix X)
{
    schur_enter(form, X);
    lyapunov_solve_triangular(form, as, X);
    schur_leave(form, X);
    matrix_symmetrise(X, 0.5);
}

void lyapunov_residual(matrix residual, matrix F, orientation as, matrix X)
{
    matrix_multiply(residual, 2.0, F, as, X, PLAIN, 1.0);
    matrix_symmetrise(residual, 0.5);
}
