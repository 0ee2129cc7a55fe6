#include "analysis/h2.h"

#include <math.h>

#include "linalg/lyapunov.h"

h2_evaluator h2_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, m = plant->m;
    h2_evaluator h2 = {.plant = plant, .loop = schur_new(pool, n)};
    h2.L = matrix_new(pool, n, n);
    h2.K = matrix_new(pool, m, n);
    h2.M = matrix_new(pool, n, n);
    h2.L_s = matrix_new(pool, n, n);
    h2.B_s = matrix_new(pool, n, m);
    h2.E_s = matrix_new(pool, m, n);
    h2.square = matrix_new(pool, n, n);
    for (size_t k = 0; k < sizeof h2.wide / sizeof *h2.wide; k++)
        h2.wide[k] = matrix_new(pool, m, n);
    return h2;
}

double h2_cost(const h2_evaluator *h2, matrix K)
{
    if (K.data)
        matrix_copy(h2->K, K);
    else
        matrix_fill(h2->K, 0.0);
    plant_close_loop(h2->plant, h2->vertex, K, h2->loop.T);
    matrix_add_identity(h2->loop.T, -h2->shift);
    if (!schur_factor(&h2->loop) || !schur_is_stable(&h2->loop, h2->margin))
        return INFINITY;
    matrix_copy(h2->L_s, h2->plant->V);
    schur_enter(&h2->loop, h2->L_s);
    matrix_add_identity(h2->L_s, h2->padding);
    lyapunov_solve_triangular(&h2->loop, PLAIN, h2->L_s);
    matrix_copy(h2->L, h2->L_s);
    schur_leave(&h2->loop, h2->L);
    plant_loop_weight(h2->plant, K, h2->M, h2->wide[0]);
    const double cost = matrix_dot(h2->M, h2->L);
    return isfinite(cost) ? fmax(cost, 0.0) : (double)INFINITY;
}

void h2_gradient(const h2_evaluator *h2, matrix gradient)
{
    const lq_plant *plant = h2->plant;
    const matrix S_s = h2->square, U = h2->loop.U, wide = h2->wide[0];
    matrix_copy(S_s, h2->M);
    schur_enter(&h2->loop, S_s);
    lyapunov_solve_triangular(&h2->loop, TRANSPOSED, S_s);
    matrix_multiply(h2->B_s, 1.0, U, TRANSPOSED, plant->B[h2->vertex], PLAIN, 0.0);
    /* E = R K - N' - B'S */
    matrix_transpose(wide, plant->N);
    matrix_multiply(wide, 1.0, plant->R, PLAIN, h2->K, PLAIN, -1.0);
    matrix_multiply(h2->E_s, 1.0, wide, PLAIN, U, PLAIN, 0.0);
    matrix_multiply(h2->E_s, -1.0, h2->B_s, TRANSPOSED, S_s, PLAIN, 1.0);
    matrix_multiply(wide, 2.0, h2->E_s, PLAIN, h2->L_s, PLAIN, 0.0);
    matrix_multiply(gradient, 1.0, wide, PLAIN, U, TRANSPOSED, 0.0);
}

double h2_padding_cost(const h2_evaluator *h2)
{
    return h2->padding * matrix_trace(h2->square);
}

/* Along D the gradient changes by 2 ((R D - B'dS) L + E dL), where
 * F dL + dL F' = B D L + L D'B' and F'dS + dS F + D'E + E'D = 0. */
void h2_hessian_product(const h2_evaluator *h2, matrix direction, matrix product)
{
    const matrix D = h2->wide[0], factor = h2->wide[1], sum = h2->wide[2], change = h2->square;
    matrix_multiply(D, 1.0, direction, PLAIN, h2->loop.U, PLAIN, 0.0);

    matrix_multiply(factor, 1.0, D, PLAIN, h2->L_s, PLAIN, 0.0);
    matrix_multiply(change, 1.0, h2->B_s, PLAIN, factor, PLAIN, 0.0);
    matrix_symmetrise(change, -1.0);
    lyapunov_solve_triangular(&h2->loop, PLAIN, change);
    matrix_multiply(sum, 1.0, h2->E_s, PLAIN, change, PLAIN, 0.0);
    matrix_multiply(sum, 1.0, h2->plant->R, PLAIN, factor, PLAIN, 1.0);

    matrix_multiply(change, 1.0, D, TRANSPOSED, h2->E_s, PLAIN, 0.0);
    matrix_symmetrise(change, 1.0);
    lyapunov_solve_triangular(&h2->loop, TRANSPOSED, change);
    matrix_multiply(factor, 1.0, h2->B_s, TRANSPOSED, change, PLAIN, 0.0);
    matrix_multiply(sum, -1.0, factor, PLAIN, h2->L_s, PLAIN, 1.0);

    matrix_multiply(product, 2.0, sum, PLAIN, h2->loop.U, TRANSPOSED, 0.0);
}
