#include "analysis/closed_loop.h"

#include <assert.h>
#include <float.h>
#include <math.h>

#include "base/work.h"
#include "linalg/lyapunov.h"

/* A controller state that nothing reads yet is weighed as if it carried this share of the cost. */
static const double least_state_share = 1e-3;
/* The variance of a controller state that nothing drives, where a driven one has about 1. */
static const double least_state_variance = 1e-4;
/* A sum whose cost needs a correction of more than this many tolerances, or this many round-offs of
 * single precision, is ill-conditioned. */
static const double trusted_tolerances = 3.0, trusted_round_offs = 500.0;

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
    if (plant->doubling.squarings > 0)
        loop.series = gramian_series_new(pool, n);
    if (plant->W.data || plant->order > 0)
        loop.noise_curvature = matrix_new(pool, m, m);
    if (plant->W.data) {
        loop.coupling = matrix_new(pool, n, plant->W.rows);
        loop.coupling_s = matrix_new(pool, n, plant->W.rows);
        loop.K = plant_gain_new(pool, plant);
        loop.RKW = plant_gain_new(pool, plant);
        loop.gain_scratch = plant_gain_new(pool, plant);
    }
    return loop;
}

double closed_loop_work(const lq_plant *plant)
{
    return plant->doubling.squarings > 0 ? doubling_work(plant->n, plant->doubling.squarings)
                                         : schur_work(plant->n);
}

static const time_domain *time_of(const closed_loop *loop)
{
    return time_domain_of(loop->plant->step);
}

/* The present vertex, with the weights that count. */
static lq_plant vertex_of(const closed_loop *loop)
{
    lq_plant vertex = plant_at_vertex(loop->plant, loop->vertex);
    if (loop->weights) {
        vertex.Q = loop->weights->Q;
        vertex.R = loop->weights->R;
        vertex.N = loop->weights->N;
        vertex.offset = 0.0;
    }
    return vertex;
}

/* Puts the closed loop's noise into L_s. */
static void gather_noise(const closed_loop *loop, const lq_plant *plant, matrix K)
{
    if (!plant->W.data) {
        matrix_copy(loop->L_s, plant->V);
        return;
    }
    if (K.data)
        matrix_copy(loop->K, K);
    else
        matrix_fill(loop->K, 0.0);
    const matrix BK = loop->coupling_s;
    matrix_multiply(BK, loop->input_factor, plant->B[0], PLAIN, loop->K, PLAIN, 0.0);
    plant_loop_noise(plant, BK, loop->L_s, loop->coupling);
}

/* With the residual E of L's equation, the cost is short of tr(S E), up to the product of the
 * errors in L and S. NaN where the sum decides nothing. */
static double summed_cost(closed_loop *loop, const lq_plant *plant, matrix K)
{
    const matrix F = loop->factors.schur.T, residual = loop->L_s, S = loop->square;
    const double shift = plant->doubling.shift;
    gather_noise(loop, plant, K);
    matrix_add_identity(loop->L_s, loop->padding);
    matrix_copy(loop->L, loop->L_s);
    plant_loop_weight(plant, loop->G, loop->M, loop->wide[0]);
    matrix_copy(S, loop->M);
    const series_outcome ending =
        gramians_sum(&loop->series, F, shift, loop->series_tolerance, loop->L, S);
    loop->work += doubling_work(plant->n, loop->series.squarings);
    loop->summed_decay = -INFINITY;
    if (ending != SERIES_SUMMED)
        return ending == SERIES_DIVERGES ? (double)INFINITY : (double)NAN;

    const double radius = loop->series.radius;
    if (time_of(loop)->discrete) {
        loop->summed_decay = -log(radius) / plant->step;
        stein_add_flow(residual, F, loop->L, -1.0, loop->factors.schur.scratch);
    } else {
        loop->summed_decay = shift * (1.0 - radius) / (1.0 + radius);
        lyapunov_residual(residual, F, PLAIN, loop->L);
    }
    const double cost = matrix_dot(loop->M, loop->L), correction = matrix_dot(S, residual);
    const double trusted =
        trusted_tolerances * loop->series_tolerance + trusted_round_offs * (double)FLT_EPSILON;
    if (!(fabs(correction) < trusted * cost && loop->summed_decay > 2.0 * loop->least_decay))
        return NAN;
    return cost + correction + plant_direct_cost(plant, loop->K, loop->RKW, loop->gain_scratch);
}

double closed_loop_cost(closed_loop *loop, matrix K)
{
    loop->weights = NULL;
    loop->work = 0.0;
    const lq_plant plant = vertex_of(loop);
    const schur_form *schur = &loop->factors.schur;
    plant_state_gain(&plant, K, loop->G);
    plant_close_loop(&plant, 0, loop->G, schur->T);
    loop->input_factor = time_of(loop)->shift(schur->T, loop->shift, plant.step);
    const double summed = loop->series_tolerance > 0.0 && loop->series.order > 0
                              ? summed_cost(loop, &plant, K)
                              : (double)NAN;
    loop->summed = !isnan(summed);
    if (loop->summed)
        return summed;
    loop->work += schur_work(plant.n);
    if (!loop_factors_compute(&loop->factors, plant.step, loop->least_decay))
        return INFINITY;
    gather_noise(loop, &plant, K);
    schur_enter(schur, loop->L_s);
    matrix_add_identity(loop->L_s, loop->padding);
    time_of(loop)->solve_lyapunov(&loop->factors, PLAIN, loop->L_s);
    matrix_copy(loop->L, loop->L_s);
    schur_leave(schur, loop->L);
    return closed_loop_reweigh(loop, NULL);
}

double closed_loop_reweigh(closed_loop *loop, const lq_plant *weights)
{
    assert(!loop->summed);
    loop->weights = weights;
    const lq_plant plant = vertex_of(loop);
    plant_loop_weight(&plant, loop->G, loop->M, loop->wide[0]);
    const double cost = matrix_dot(loop->M, loop->L) +
                        plant_direct_cost(&plant, loop->K, loop->RKW, loop->gain_scratch);
    return isfinite(cost) ? fmax(cost, 0.0) : (double)INFINITY;
}

bool closed_loop_find_poles(closed_loop *loop, matrix K)
{
    const lq_plant plant = vertex_of(loop);
    loop->summed = false;
    plant_state_gain(&plant, K, loop->G);
    plant_close_loop(&plant, 0, loop->G, loop->factors.schur.T);
    return schur_eigenvalues(&loop->factors.schur);
}

double closed_loop_decay_rate(const closed_loop *loop)
{
    if (loop->summed)
        return loop->summed_decay;
    return time_of(loop)->decay_rate(&loop->factors.schur, loop->plant->step);
}

double closed_loop_fastest_rate(const closed_loop *loop)
{
    assert(!loop->summed);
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

/* target = rows U or rows U', where a sum has the identity for U. */
static void rotate_rows(const closed_loop *loop, matrix target, matrix rows, orientation as)
{
    if (loop->summed)
        matrix_copy(target, rows);
    else
        matrix_multiply(target, 1.0, rows, PLAIN, loop->factors.schur.U, as, 0.0);
}

/* target = factor U' columns, likewise. */
static void rotate_columns(const closed_loop *loop, matrix target, double factor, matrix columns)
{
    if (loop->summed)
        matrix_combine(target, factor, columns, 0.0, columns);
    else
        matrix_multiply(target, factor, loop->factors.schur.U, TRANSPOSED, columns, PLAIN, 0.0);
}

/* From a gradient in G, in Schur coordinates, to one in K. */
static void to_gain_gradient(const closed_loop *loop, matrix gradient_s, matrix gradient)
{
    const matrix C = loop->plant->C, in_states = C.data ? loop->wide[3] : gradient;
    rotate_rows(loop, in_states, gradient_s, TRANSPOSED);
    if (C.data)
        matrix_multiply(gradient, 1.0, in_states, PLAIN, C, TRANSPOSED, 0.0);
}

void closed_loop_gradient(const closed_loop *loop, matrix gradient)
{
    const lq_plant vertex = vertex_of(loop), *plant = &vertex;
    const matrix S_s = loop->square, L_s = loop->summed ? loop->L : loop->L_s, wide = loop->wide[0];
    if (!loop->summed) {
        matrix_copy(S_s, loop->M);
        schur_enter(&loop->factors.schur, S_s);
        time_of(loop)->solve_lyapunov(&loop->factors, TRANSPOSED, S_s);
    }
    rotate_columns(loop, loop->B_s, loop->input_factor, plant->B[0]);

    matrix_transpose(wide, plant->N);
    matrix_multiply(wide, 1.0, plant->R, PLAIN, loop->G, PLAIN, -1.0);
    rotate_rows(loop, loop->E_s, wide, PLAIN);
    matrix_multiply(wide, 1.0, loop->B_s, TRANSPOSED, S_s, PLAIN, 0.0);
    matrix_add(loop->E_s, -1.0, advanced(loop, wide, PLAIN));
    matrix_copy(loop->input_curvature, plant->R);
    if (time_of(loop)->discrete)
        matrix_multiply(loop->input_curvature, 1.0, wide, PLAIN, loop->B_s, PLAIN, 1.0);

    if (loop->noise_curvature.data) {
        matrix_copy(loop->noise_curvature, plant->R);
        matrix_multiply(loop->noise_curvature, 1.0, wide, PLAIN, loop->B_s, PLAIN, 1.0);
    }

    matrix_multiply(loop->wide[1], 2.0, loop->E_s, PLAIN, L_s, PLAIN, 0.0);
    to_gain_gradient(loop, loop->wide[1], gradient);
    if (plant->W.data) {
        rotate_columns(loop, loop->coupling_s, 1.0, loop->coupling);
        matrix_multiply(gradient, 2.0, wide, PLAIN, loop->coupling_s, PLAIN, 1.0);
        matrix_add(gradient, 2.0, loop->RKW);
    }
}

/* A change in a controller state's input acts for about 1 / rate, hence the weight B'S B / rate. */
void closed_loop_preconditioning_weight(const closed_loop *loop, double cost, matrix Y, matrix H)
{
    const lq_plant *plant = loop->plant;
    const bool discrete = time_of(loop)->discrete;
    matrix_copy(H, loop->input_curvature);
    for (int i = 0; i < plant->inputs.count && plant->order > 0; i++) {
        const int q = plant->order, first = plant->inputs.start[i + 1] - q;
        const double duration = 1.0 / (discrete ? fmin(plant->controller_rate * plant->step, 1.0)
                                                : plant->controller_rate);
        const double least = least_state_share * cost / plant->n * duration * duration;
        const matrix own = matrix_block(H, first, first, q, q);
        matrix_combine(own, 0.0, own, duration,
                       matrix_block(loop->noise_curvature, first, first, q, q));
        for (int k = 0, column = plant_first_own_column(plant, i); k < q; k++, column++)
            AT(own, k, k) += least / (fabs(AT(Y, column, column)) + least_state_variance);
    }
}

double closed_loop_padding_cost(const closed_loop *loop)
{
    return loop->padding * matrix_trace(loop->square);
}

/* Along a direction D of G, with H the curvature in u and Phi = I or F, the gradient changes by
 * 2 ((H D - B'dS Phi) L + E dL). The Lyapunov equations of dL and dS have the terms
 * -(B D L Phi' + Phi L D'B') and D'E + E'D in place of V and M. Sensor noise adds its own
 * change to the first, and 2 ((R + B'S B) dK W + B'dS (B K W - V_wv)) to the result. */
void closed_loop_hessian_product(const closed_loop *loop, matrix direction, matrix product)
{
    const matrix D = loop->wide[0], factor = loop->wide[1], sum = loop->wide[2];
    const matrix change = loop->square;
    assert(!loop->summed);
    plant_state_gain(loop->plant, direction, factor);
    matrix_multiply(D, 1.0, factor, PLAIN, loop->factors.schur.U, PLAIN, 0.0);

    matrix_multiply(factor, 1.0, D, PLAIN, loop->L_s, PLAIN, 0.0);
    matrix_multiply(change, 1.0, loop->B_s, PLAIN, advanced(loop, factor, TRANSPOSED), PLAIN, 0.0);
    if (loop->plant->W.data) {
        matrix_multiply(sum, 1.0, direction, PLAIN, loop->coupling_s, TRANSPOSED, 0.0);
        matrix_multiply(change, -1.0, loop->B_s, PLAIN, sum, PLAIN, 1.0);
    }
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
    if (loop->plant->W.data) {
        matrix_multiply(product, 2.0, factor, PLAIN, loop->coupling_s, PLAIN, 1.0);
        matrix_multiply(loop->gain_scratch, 1.0, direction, PLAIN, loop->plant->W, PLAIN, 0.0);
        matrix_multiply(product, 2.0, loop->noise_curvature, PLAIN, loop->gain_scratch, PLAIN, 1.0);
    }
}
