/* Dense matrices, passed by value as views. The result comes first; nothing here allocates,
 * except from a pool. Empty matrices are allowed. */
#ifndef SLQ_MATRIX_H
#define SLQ_MATRIX_H

#include <stdint.h>

#include "base/pool.h"
#include "sparselq.h"

typedef slq_matrix matrix;
typedef enum { PLAIN, TRANSPOSED } orientation;

#define AT(m, row, col) ((m).data[(row) + (ptrdiff_t)(col) * (m).stride])

static inline matrix matrix_view(double *data, int rows, int cols)
{
    return (matrix){rows, cols, rows > 0 ? rows : 1, data};
}

static inline matrix matrix_block(matrix whole, int row, int col, int rows, int cols)
{
    return (matrix){rows, cols, whole.stride, &AT(whole, row, col)};
}

/* Zeros. Check the pool before use. */
matrix matrix_new(memory_pool *pool, int rows, int cols);
/* An absent matrix stays absent. */
matrix matrix_clone(memory_pool *pool, matrix source);
/* The same, in the leading corner of a larger matrix of zeros. */
matrix matrix_enlarged(memory_pool *pool, matrix source, int rows, int cols);

void matrix_fill(matrix target, double value);
void matrix_set_identity(matrix target, double scale);
void matrix_copy(matrix target, matrix source);
void matrix_transpose(matrix target, matrix source);
/* target = source(rows, cols), and target(rows, cols) = source. NULL indices are 0, 1, ... */
void matrix_gather(matrix target, matrix source, const int *rows, const int *cols);
void matrix_scatter(matrix target, const int *rows, const int *cols, matrix source);
void matrix_scale(matrix target, double factor);
/* target += factor * source */
void matrix_add(matrix target, double factor, matrix source);
void matrix_add_identity(matrix target, double factor);
/* target = a * first + b * second; the target may be either. */
void matrix_combine(matrix target, double a, matrix first, double b, matrix second);
/* target = factor * (target + target') */
void matrix_symmetrise(matrix target, double factor);
/* target = alpha * op(left) * op(right) + beta * target */
void matrix_multiply(matrix target, double alpha, matrix left, orientation left_as, matrix right,
                     orientation right_as, double beta);
/* target(i, j) *= rows[i]^row_power * cols[j]^col_power, for powers of 1 and -1. */
void matrix_rescale(matrix target, const double *rows, int row_power, const double *cols,
                    int col_power);
/* target(i, j) *= factors(i, j)^power, for a power of 1 or -1. */
void matrix_multiply_entries(matrix target, matrix factors, int power);
/* Numbers in [-1, 1) that depend on the seed alone, which advances. */
void matrix_fill_random(matrix target, uint64_t *seed);

double matrix_dot(matrix first, matrix second);
double matrix_norm(matrix source); /* Frobenius */
double matrix_distance(matrix first, matrix second);
double matrix_trace(matrix source);
bool matrix_equal(matrix first, matrix second);
bool matrix_is_finite(matrix source);

#endif
