#include "cost/bound/lyapunov_operator.h"

#include <assert.h>
#include <math.h>

static bool is_discrete(const lq_plant *plant)
{
    return plant->step > 0.0;
}

/* Block (i, j), of order n, of a matrix of order 2 n. */
static matrix quarter(matrix M, int i, int j)
{
    const int n = M.rows / 2;
    return matrix_block(M, i * n, j * n, n, n);
}

int lyapunov_operator_order(const lq_plant *plant)
{
    return is_discrete(plant) ? 2 * plant->n : plant->n;
}

int lyapunov_operator_terms(const lq_plant *plant)
{
    return is_discrete(plant) ? 2 : 1;
}

double lyapunov_operator_shift(const lq_plant *plant)
{
    return is_discrete(plant) ? 1.0 : 0.0;
}

bool lyapunov_operator_never_decays(const lq_plant *plant, double a)
{
    return is_discrete(plant) ? fabs(a) >= 1.0 : a >= 0.0;
}

void lyapunov_operator_apply(const lq_plant *plant, int vertex, sdp_point at, matrix image)
{
    assert(!plant->C.data && image.rows == lyapunov_operator_order(plant));
    const grouping states = plant->measurements;
    const matrix H = leading_block(plant, image);
    matrix_multiply(H, -1.0, plant->B[vertex], PLAIN, at.P, PLAIN, 0.0);
    for (int j = 0; j < states.count; j++)
        matrix_multiply(column_group(states, H, j), 1.0, column_group(states, plant->A[vertex], j),
                        PLAIN, diagonal_block(states, at.X, j), PLAIN, 1.0);
    if (is_discrete(plant)) {
        const matrix corner = quarter(image, 1, 1);
        matrix_fill(corner, 0.0);
        for (int j = 0; j < states.count; j++)
            matrix_add(diagonal_block(states, corner, j), -1.0, diagonal_block(states, at.X, j));
        matrix_add(H, 1.0, corner);
        matrix_copy(quarter(image, 0, 1), H);
        matrix_transpose(quarter(image, 1, 0), H);
    }
    matrix_symmetrise(H, 1.0);
}

/* gradient += the gradient of 2 tr(M'H) */
static void add_adjoint_of_H(const lq_plant *plant, int vertex, matrix M, sdp_point gradient)
{
    const grouping states = plant->measurements;
    matrix_multiply(gradient.P, -2.0, plant->B[vertex], TRANSPOSED, M, PLAIN, 1.0);
    for (int j = 0; j < states.count; j++) {
        const matrix block = diagonal_block(states, gradient.X, j);
        matrix_multiply(block, 2.0, column_group(states, plant->A[vertex], j), TRANSPOSED,
                        column_group(states, M, j), PLAIN, 1.0);
        if (is_discrete(plant))
            matrix_add(block, -2.0, diagonal_block(states, M, j));
        matrix_symmetrise(block, 0.5);
    }
}

void lyapunov_operator_add_adjoint(const lq_plant *plant, int vertex, matrix multiplier,
                                   sdp_point gradient)
{
    assert(multiplier.rows == lyapunov_operator_order(plant));
    add_adjoint_of_H(plant, vertex, leading_block(plant, multiplier), gradient);
    if (!is_discrete(plant))
        return;
    for (int j = 0; j < plant->measurements.count; j++)
        matrix_add(diagonal_block(plant->measurements, gradient.X, j), -1.0,
                   diagonal_block(plant->measurements, quarter(multiplier, 1, 1), j));
    add_adjoint_of_H(plant, vertex, quarter(multiplier, 0, 1), gradient);
}

void lyapunov_operator_extend_multiplier(const lq_plant *plant, int vertex, matrix Z, matrix K,
                                         matrix multiplier)
{
    matrix_copy(leading_block(plant, multiplier), Z);
    if (!is_discrete(plant))
        return;
    const matrix upper = quarter(multiplier, 0, 1), lower = quarter(multiplier, 1, 0);
    plant_close_loop(plant, vertex, K, lower);
    matrix_add_identity(lower, -1.0);
    matrix_multiply(upper, 1.0, Z, PLAIN, lower, PLAIN, 0.0);
    matrix_multiply(quarter(multiplier, 1, 1), 1.0, lower, TRANSPOSED, upper, PLAIN, 0.0);
    matrix_symmetrise(quarter(multiplier, 1, 1), 0.5);
    matrix_transpose(lower, upper);
}

void lyapunov_operator_gain_equation(const lq_plant *plant, const matrix *Z, matrix R, matrix G,
                                     matrix scratch)
{
    matrix_copy(R, plant->R);
    matrix_transpose(G, plant->N);
    for (int v = 0; v < plant->vertices; v++)
        if (is_discrete(plant)) {
            matrix_multiply(scratch, 1.0, plant->B[v], TRANSPOSED, Z[v], PLAIN, 0.0);
            matrix_multiply(R, 1.0, scratch, PLAIN, plant->B[v], PLAIN, 1.0);
            matrix_multiply(G, 1.0, scratch, PLAIN, plant->A[v], PLAIN, 1.0);
        } else {
            matrix_multiply(G, 1.0, plant->B[v], TRANSPOSED, Z[v], PLAIN, 1.0);
        }
}

operator_gram operator_gram_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, m = plant->m, terms = lyapunov_operator_terms(plant);
    const int width = terms * (m + 2 * n);
    operator_gram gram = {
        .products = matrix_new(pool, width, width), .terms = terms, .m = m, .n = n};
    if (is_discrete(plant)) {
        gram.W = matrix_new(pool, 2 * n, 2 * n);
        gram.Y = matrix_new(pool, 2 * n, width);
        gram.WY = matrix_new(pool, 2 * n, width);
    } else if (!pool->failed) {
        gram.W = matrix_block(gram.products, m + n, m + n, n, n);
    }
    return gram;
}

/* product = M [-B A] */
static void multiply_by_plant(const lq_plant *plant, int vertex, matrix M, matrix product)
{
    const int n = plant->n, m = plant->m;
    matrix_multiply(matrix_block(product, 0, 0, M.rows, m), -1.0, M, PLAIN, plant->B[vertex], PLAIN,
                    0.0);
    matrix_multiply(matrix_block(product, 0, m, M.rows, n), 1.0, M, PLAIN, plant->A[vertex], PLAIN,
                    0.0);
}

static void fill_discrete_terms(const lq_plant *plant, int vertex, matrix Y)
{
    const int n = plant->n, m = plant->m, second = m + 2 * n;
    const matrix drift = matrix_block(Y, 0, m, n, n);
    matrix_combine(matrix_block(Y, 0, 0, n, m), -1.0, plant->B[vertex], 0.0, plant->B[vertex]);
    matrix_copy(drift, plant->A[vertex]);
    matrix_add_identity(drift, -1.0);
    matrix_set_identity(matrix_block(Y, 0, m + n, n, n), 1.0);
    matrix_set_identity(matrix_block(Y, n, m + n, n, n), 1.0);
    matrix_set_identity(matrix_block(Y, n, second + m, n, n), -0.5);
    matrix_set_identity(matrix_block(Y, n, second + m + n, n, n), 1.0);
}

void operator_gram_update(const operator_gram *gram, const lq_plant *plant, int vertex)
{
    if (is_discrete(plant)) {
        fill_discrete_terms(plant, vertex, gram->Y);
        matrix_multiply(gram->WY, 1.0, gram->W, PLAIN, gram->Y, PLAIN, 0.0);
        matrix_multiply(gram->products, 1.0, gram->Y, TRANSPOSED, gram->WY, PLAIN, 0.0);
        return;
    }
    /* E_0 = I, so the products are [F'W F, F'W; W F, W], and W is already in place. */
    const int n = plant->n, rows = plant->m + n;
    const matrix WF = matrix_block(gram->products, rows, 0, n, rows);
    const matrix FtW = matrix_block(gram->products, 0, rows, rows, n);
    multiply_by_plant(plant, vertex, gram->W, WF);
    matrix_transpose(FtW, WF);
    multiply_by_plant(plant, vertex, FtW, gram->products);
}
