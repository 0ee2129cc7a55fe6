#include "analysis/closed_loop.h"

#include <math.h>

closed_loop closed_loop_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, m = plant->m;
    closed_loop loop = {.plant = plant,
                        .factors = loop_factors_new(pool, n, plant->step),
                        .L = matrix_new(pool, n, n),
                        .input_curvature = matrix_clone(pool, plant->R),
                        .G = matrix_new(pool, m, n),
                        .M = matrix_new(pool, n, n),
                        .L_s = matrix_new(pool, n, n),
                        .B_s = matrix_new(pool, n, m),
                        .E_s = matrix_new(pool, m, n),
                        .square = matrix_new(pool, n, n)};
    for (size_t k = 0; k < sizeof loop.wide / sizeof *loop.wide; k++)
        loop.wide[k] = matrix_new(pool, m, n);
    return loop;
}

static const time_domain *time_of(const closed_loop *loop)
{
    return time_domain_of(loop->plant->step);
}

double closed_loop_cost(closed_loop *loop, matrix K)
{
    const lq_plant *plant = loop->plant;
    const schur_form *schur = &loop->factors.schur;
    plant_state_gain(plant, K, loop->G);
    plant_close_loop(plant, loop->vertex, loop->G, schur->T);
    loop->input_factor = time_of(loop)->shift(schur->T, loop->shift, plant->step);
    if (!loop_factors_compute(&loop->factors, plant->step, loop->least_decay))
        return INFINITY;
    matrix_copy(loop->L_s, plant->V);
    schur_enter(schur, loop->L_s);
    matrix_add_identity(loop->L_s, loop->padding);
    time_of(loop)->solve_lyapunov(&loop->factors, PLAIN, loop->L_s);
    matrix_copy(loop->L, loop->L_s);
    schur_leave(schur, loop->L);
    return closed_loop_reweigh(loop, plant);
}

double closed_loop_reweigh(closed_loop *loop, const lq_plant *plant)
{
    loop->plant = plant;
    plant_loop_weight(plant, loop->G, loop->M, loop->wide[0]);
    const double cost = matrix_dot(loop->M, loop->L);
    return isfinite(cost) ? fmax(cost, 0.0) : (double)INFINITY;
}

double closed_loop_decay_rate(const closed_loop *loop)
{
    return time_of(loop)->decay_rate(&loop->factors.schur, loop->plant->step);
}

double closed_loop_fastest_rate(const closed_loop *loop)
{
    return time_of(loop)->fastest_rate(&loop->factors.schur, loop->plant->step);
}

/* `rows` times F or F' in discrete time, and as they are in continuous time. */
static matrix advanced(const closed_loop *loop, matrix rows, orientation as)
{
    if (!time_of(loop)->discrete)
        return rows;
    matrix_multiply(loop->wide[3], 1.0, rows, PLAIN, loop->factors.schur.T, as, 0.0);
    return loop->wide[3];
}

/* From a gradient in G, in Schur coordinates, to one in K. */
static void to_gain_gradient(const closed_loop *loop, matrix gradient_s, matrix gradient)
{
    const matrix C = loop->plant->C, in_states = C.data ? loop->wide[3] : gradient;
    matrix_multiply(in_states, 1.0, gradient_s, PLAIN, loop->factors.schur.U, TRANSPOSED, 0.0);
    if (C.data)
        matrix_multiply(gradient, 1.0, in_states, PLAIN, C, TRANSPOSED, 0.0);
}

void closed_loop_gradient(const closed_loop *loop, matrix gradient)
{
    const lq_plant *plant = loop->plant;
    const matrix S_s = loop->square, U = loop->factors.schur.U, wide = loop->wide[0];
    matrix_copy(S_s, loop->M);
    schur_enter(&loop->factors.schur, S_s);
    time_of(loop)->solve_lyapunov(&loop->factors, TRANSPOSED, S_s);
    matrix_multiply(loop->B_s, loop->input_factor, U, TRANSPOSED, plant->B[loop->vertex], PLAIN,
                    0.0);

    matrix_transpose(wide, plant->N);
    matrix_multiply(wide, 1.0, plant->R, PLAIN, loop->G, PLAIN, -1.0);
    matrix_multiply(loop->E_s, 1.0, wide, PLAIN, U, PLAIN, 0.0);
    matrix_multiply(wide, 1.0, loop->B_s, TRANSPOSED, S_s, PLAIN, 0.0);
    matrix_add(loop->E_s, -1.0, advanced(loop, wide, PLAIN));
    matrix_copy(loop->input_curvature, plant->R);
    if (time_of(loop)->discrete)
        matrix_multiply(loop->input_curvature, 1.0, wide, PLAIN, loop->B_s, PLAIN, 1.0);

    matrix_multiply(wide, 2.0, loop->E_s, PLAIN, loop->L_s, PLAIN, 0.0);
    to_gain_gradient(loop, wide, gradient);
}

double closed_loop_padding_cost(const closed_loop *loop)
{
    return loop->padding * matrix_trace(loop->square);
}

/* Along a direction D of G, with H the curvature in u and Phi = I or F, the gradient changes by
 * 2 ((H D - B'dS Phi) L + E dL). The Lyapunov equations of dL and dS have the terms
 * -(B D L Phi' + Phi L D'B') and D'E + E'D in place of V and M. */
void closed_loop_hessian_product(const closed_loop *loop, matrix direction, matrix product)
{
    const matrix D = loop->wide[0], factor = loop->wide[1], sum = loop->wide[2];
    const matrix change = loop->square;
    plant_state_gain(loop->plant, direction, factor);
    matrix_multiply(D, 1.0, factor, PLAIN, loop->factors.schur.U, PLAIN, 0.0);

    matrix_multiply(factor, 1.0, D, PLAIN, loop->L_s, PLAIN, 0.0);
    matrix_multiply(change, 1.0, loop->B_s, PLAIN, advanced(loop, factor, TRANSPOSED), PLAIN, 0.0);
    matrix_symmetrise(change, -1.0);
    time_of(loop)->solve_lyapunov(&loop->factors, PLAIN, change);
    matrix_multiply(sum, 2.0, loop->E_s, PLAIN, change, PLAIN, 0.0);
    matrix_multiply(sum, 2.0, loop->input_curvature, PLAIN, factor, PLAIN, 1.0);

    matrix_multiply(change, 1.0, D, TRANSPOSED, loop->E_s, PLAIN, 0.0);
    matrix_symmetrise(change, 1.0);
    time_of(loop)->solve_lyapunov(&loop->factors, TRANSPOSED, change);
    matrix_multiply(factor, 1.0, loop->B_s, TRANSPOSED, change, PLAIN, 0.0);
    matrix_multiply(sum, -2.0, advanced(loop, factor, PLAIN), PLAIN, loop->L_s, PLAIN, 1.0);

    to_gain_gradient(loop, sum, product);
}
