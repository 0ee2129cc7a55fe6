#include "linalg/matrix.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "linalg/sparse_product.h"

/* Rows are walked in strips of so many columns, whose cache lines then serve several rows. */
enum { STRIP = 16 };
/* A product is cut once it takes ten times as long as starting a thread. Narrower pieces than this
 * would spend too much on copying the left factor. */
enum { LEAST_CUT_WORK = 20000000, PIECE_COLUMNS = 250 };

typedef struct {
    matrix target, left, right;
    orientation left_as, right_as;
    double alpha, beta;
    int pieces;
} matrix_product;

slq_matrix slq_matrix_create(int rows, int cols)
{
    if (rows < 1 || cols < 1)
        return (slq_matrix){0};
    return matrix_view(calloc((size_t)rows * (size_t)cols, sizeof(double)), rows, cols);
}

void slq_matrix_destroy(slq_matrix *owned)
{
    if (!owned)
        return;
    free(owned->data);
    *owned = (slq_matrix){0};
}

matrix matrix_new(memory_pool *pool, int rows, int cols)
{
    return matrix_view(pool_take(pool, (size_t)rows * (size_t)cols, sizeof(double)), rows, cols);
}

matrix matrix_clone(memory_pool *pool, matrix source)
{
    if (!source.data)
        return (matrix){0};
    const matrix clone = matrix_new(pool, source.rows, source.cols);
    if (clone.data)
        matrix_copy(clone, source);
    return clone;
}

matrix matrix_enlarged(memory_pool *pool, matrix source, int rows, int cols)
{
    const matrix large = source.data ? matrix_new(pool, rows, cols) : source;
    if (large.data)
        matrix_copy(matrix_block(large, 0, 0, source.rows, source.cols), source);
    return large;
}

void matrix_fill(matrix target, double value)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) = value;
}

void matrix_set_identity(matrix target, double scale)
{
    matrix_fill(target, 0.0);
    matrix_add_identity(target, scale);
}

void matrix_copy(matrix target, matrix source)
{
    for (int j = 0; j < source.cols; j++)
        memmove(&AT(target, 0, j), &AT(source, 0, j), (size_t)source.rows * sizeof(double));
}

void matrix_transpose(matrix target, matrix source)
{
    for (int first = 0; first < source.cols; first += STRIP)
        for (int i = 0; i < source.rows; i++)
            for (int j = first; j < first + STRIP && j < source.cols; j++)
                AT(target, j, i) = AT(source, i, j);
}

void matrix_gather(matrix target, matrix source, const int *rows, const int *cols)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) = AT(source, rows ? rows[i] : i, cols ? cols[j] : j);
}

void matrix_scatter(matrix target, const int *rows, const int *cols, matrix source)
{
    for (int j = 0; j < source.cols; j++)
        for (int i = 0; i < source.rows; i++)
            AT(target, rows ? rows[i] : i, cols ? cols[j] : j) = AT(source, i, j);
}

void matrix_scale(matrix target, double factor)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) *= factor;
}

void matrix_add(matrix target, double factor, matrix source)
{
    matrix_combine(target, 1.0, target, factor, source);
}

void matrix_add_identity(matrix target, double factor)
{
    for (int i = 0; i < target.rows && i < target.cols; i++)
        AT(target, i, i) += factor;
}

void matrix_combine(matrix target, double a, matrix first, double b, matrix second)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) = a * AT(first, i, j) + b * AT(second, i, j);
}

void matrix_symmetrise(matrix target, double factor)
{
    for (int first = 0; first < target.cols; first += STRIP)
        for (int i = first; i < target.rows; i++)
            for (int j = first; j < first + STRIP && j <= i; j++) {
                const double sum = factor * (AT(target, i, j) + AT(target, j, i));
                AT(target, i, j) = sum;
                AT(target, j, i) = sum;
            }
}

static void multiply_piece(void *context, int piece, int worker)
{
    (void)worker;
    const matrix_product *product = context;
    const matrix left = product->left, whole = product->right;
    const int first = product->target.cols * piece / product->pieces;
    const int cols = product->target.cols * (piece + 1) / product->pieces - first;
    const matrix target = matrix_block(product->target, 0, first, product->target.rows, cols);
    const matrix right = product->pieces == 1 ? whole
                         : product->right_as == PLAIN
                             ? matrix_block(whole, 0, first, whole.rows, cols)
                             : matrix_block(whole, first, 0, cols, whole.cols);
    if (!sparse_multiply(target, product->alpha, left, product->left_as, right, product->right_as,
                         product->beta))
        cblas_dgemm(CblasColMajor, product->left_as == PLAIN ? CblasNoTrans : CblasTrans,
                    product->right_as == PLAIN ? CblasNoTrans : CblasTrans, target.rows, cols,
                    product->left_as == PLAIN ? left.cols : left.rows, product->alpha, left.data,
                    left.stride, right.data, right.stride, product->beta, target.data,
                    target.stride);
}

void matrix_multiply(matrix target, double alpha, matrix left, orientation left_as, matrix right,
                     orientation right_as, double beta)
{
    if (target.rows == 0 || target.cols == 0)
        return;
    matrix_product product = {target, left, right, left_as, right_as, alpha, beta, 1};
    if (2.0 * left.rows * left.cols * target.cols < LEAST_CUT_WORK || target.cols < PIECE_COLUMNS ||
        parallel_product_threads() == 0) {
        multiply_piece(&product, 0, 0);
        return;
    }
    product.pieces = 2;
    while (2 * product.pieces * PIECE_COLUMNS <= target.cols)
        product.pieces *= 2;
    parallel_for(parallel_product_threads(), product.pieces, multiply_piece, &product);
}

void matrix_rescale(matrix target, const double *rows, int row_power, const double *cols,
                    int col_power)
{
    for (int j = 0; j < target.cols; j++) {
        const double factor = col_power > 0 ? cols[j] : 1.0 / cols[j];
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) *= row_power > 0 ? factor * rows[i] : factor / rows[i];
    }
}

void matrix_multiply_entries(matrix target, matrix factors, int power)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) = power > 0 ? AT(target, i, j) * AT(factors, i, j)
                                         : AT(target, i, j) / AT(factors, i, j);
}

void matrix_fill_random(matrix target, uint64_t *seed)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++) {
            *seed = *seed * 2862933555777941757U + 3037000493U;
            AT(target, i, j) = ldexp((double)(*seed >> 11), -52) - 1.0;
        }
}

double matrix_dot(matrix first, matrix second)
{
    double sum = 0.0;
    for (int j = 0; j < first.cols; j++)
        sum += cblas_ddot(first.rows, &AT(first, 0, j), 1, &AT(second, 0, j), 1);
    return sum;
}

double matrix_norm(matrix source)
{
    return sqrt(matrix_dot(source, source));
}

double matrix_distance(matrix first, matrix second)
{
    double sum = 0.0;
    for (int j = 0; j < first.cols; j++)
        for (int i = 0; i < first.rows; i++) {
            const double difference = AT(first, i, j) - AT(second, i, j);
            sum += difference * difference;
        }
    return sqrt(sum);
}

double matrix_trace(matrix source)
{
    double sum = 0.0;
    for (int i = 0; i < source.rows; i++)
        sum += AT(source, i, i);
    return sum;
}

bool matrix_equal(matrix first, matrix second)
{
    for (int j = 0; j < first.cols; j++)
        for (int i = 0; i < first.rows; i++)
            if (AT(first, i, j) != AT(second, i, j))
                return false;
    return true;
}

bool matrix_is_finite(matrix source)
{
    for (int j = 0; j < source.cols; j++)
        for (int i = 0; i < source.rows; i++)
            if (!isfinite(AT(source, i, j)))
                return false;
    return true;
}
