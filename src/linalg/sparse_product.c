#include "linalg/sparse_product.h"

enum {
    LEAST_ORDER = 96,  /* a smaller product takes less time than the look at its factors */
    SPARSITY = 40,     /* an entry of a sparse factor costs as much as so many of a dense one */
    ENTRY_BATCH = 1024 /* stays in the first cache, beside one column of each matrix */
};

/* A matrix or its transpose. */
typedef struct {
    double *data;
    int rows, cols;
    ptrdiff_t row_step, col_step;
} strided_matrix;

typedef struct {
    int row, col;
    double value;
} sparse_entry;

static strided_matrix oriented(matrix source, orientation as)
{
    return as == PLAIN ? (strided_matrix){source.data, source.rows, source.cols, 1, source.stride}
                       : (strided_matrix){source.data, source.cols, source.rows, source.stride, 1};
}

static orientation opposite(orientation as)
{
    return as == PLAIN ? TRANSPOSED : PLAIN;
}

static bool is_sparse(matrix source)
{
    ptrdiff_t allowed = (ptrdiff_t)source.rows * source.cols / SPARSITY;
    for (int j = 0; j < source.cols && allowed >= 0; j++)
        for (int i = 0; i < source.rows; i++)
            allowed -= AT(source, i, j) != 0.0;
    return allowed >= 0;
}

/* target += (the entries) * dense, in the order that runs along the memory of `dense`. */
static void add_entries(strided_matrix target, const sparse_entry *entries, int count,
                        strided_matrix dense)
{
    if (dense.col_step == 1) {
        for (const sparse_entry *entry = entries; entry < entries + count; entry++) {
            double *restrict sum = target.data + entry->row * target.row_step;
            const double *restrict term = dense.data + entry->col * dense.row_step;
            const double value = entry->value;
            for (int j = 0; j < target.cols; j++)
                sum[j * target.col_step] += value * term[j];
        }
        return;
    }
    for (int j = 0; j < target.cols; j++) {
        double *restrict sum = target.data + j * target.col_step;
        const double *restrict term = dense.data + j * dense.col_step;
        for (const sparse_entry *entry = entries; entry < entries + count; entry++)
            sum[entry->row * target.row_step] += entry->value * term[entry->col];
    }
}

/* target += alpha * op(sparse) * dense */
static void add_product(strided_matrix target, double alpha, matrix sparse, orientation as,
                        strided_matrix dense)
{
    sparse_entry entries[ENTRY_BATCH];
    int count = 0;
    for (int j = 0; j < sparse.cols; j++)
        for (int i = 0; i < sparse.rows; i++) {
            if (AT(sparse, i, j) == 0.0)
                continue;
            entries[count++] =
                (sparse_entry){as == PLAIN ? i : j, as == PLAIN ? j : i, alpha * AT(sparse, i, j)};
            if (count == ENTRY_BATCH) {
                add_entries(target, entries, count, dense);
                count = 0;
            }
        }
    add_entries(target, entries, count, dense);
}

bool sparse_multiply(matrix target, double alpha, matrix left, orientation left_as, matrix right,
                     orientation right_as, double beta)
{
    if (target.rows < LEAST_ORDER || target.cols < LEAST_ORDER || left.rows < LEAST_ORDER ||
        left.cols < LEAST_ORDER)
        return false;
    const bool right_is_sparse = is_sparse(right);
    if (!right_is_sparse && !is_sparse(left))
        return false;
    if (beta == 0.0)
        matrix_fill(target, 0.0);
    else if (beta != 1.0)
        matrix_scale(target, beta);
    if (right_is_sparse)
        add_product(oriented(target, TRANSPOSED), alpha, right, opposite(right_as),
                    oriented(left, opposite(left_as)));
    else
        add_product(oriented(target, PLAIN), alpha, left, left_as, oriented(right, right_as));
    return true;
}
