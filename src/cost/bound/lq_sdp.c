#include "cost/bound/lq_sdp.h"

#include <math.h>

#include "linalg/symmetric.h"

sdp_point sdp_point_new(memory_pool *pool, const lq_plant *plant)
{
    return (sdp_point){matrix_new(pool, plant->n, plant->n), matrix_new(pool, plant->m, plant->n)};
}

void sdp_point_copy(sdp_point target, sdp_point source)
{
    matrix_copy(target.X, source.X);
    matrix_copy(target.P, source.P);
}

void sdp_point_add(sdp_point target, double factor, sdp_point source)
{
    matrix_add(target.X, factor, source.X);
    matrix_add(target.P, factor, source.P);
}

void sdp_point_scale(sdp_point target, double factor)
{
    matrix_scale(target.X, factor);
    matrix_scale(target.P, factor);
}

void sdp_point_clear(sdp_point target)
{
    matrix_fill(target.X, 0.0);
    matrix_fill(target.P, 0.0);
}

sdp_solution sdp_solution_new(memory_pool *pool, const lq_plant *plant)
{
    sdp_solution solution = {.at = sdp_point_new(pool, plant),
                             .Z = POOL_ARRAY(pool, matrix, plant->vertices)};
    for (int v = 0; v < plant->vertices && !pool->failed; v++)
        solution.Z[v] = matrix_new(pool, plant->n, plant->n);
    return solution;
}

void sdp_solution_copy(sdp_solution *target, const sdp_solution *source, int vertices)
{
    sdp_point_copy(target->at, source->at);
    for (int v = 0; v < vertices; v++)
        matrix_copy(target->Z[v], source->Z[v]);
    target->cost = source->cost;
    target->lower_bound = source->lower_bound;
    target->iterations = source->iterations;
    target->has_reduced_costs = source->has_reduced_costs;
}

void sdp_inequality(const lq_sdp *sdp, int vertex, sdp_point at, matrix inequality)
{
    lyapunov_operator_apply(sdp->plant, vertex, at, inequality);
    matrix_add(leading_block(sdp->plant, inequality), 1.0,
               sdp->noise ? sdp->noise[vertex] : sdp->plant->V);
    matrix_add_identity(leading_block(sdp->plant, inequality), sdp->margin);
}

bool sdp_is_feasible(const lq_sdp *sdp, sdp_point at, double slack, const double *row_scales,
                     matrix scratch)
{
    for (int v = 0; v < sdp->plant->vertices; v++) {
        sdp_inequality(sdp, v, at, scratch);
        matrix_scale(scratch, -1.0);
        for (int i = 0; row_scales && i < scratch.rows; i++)
            AT(scratch, i, i) += slack * row_scales[i];
        if (!cholesky_factor(scratch))
            return false;
    }
    return true;
}

static double drift_row_norm(const lq_plant *plant, int vertex, int i)
{
    const matrix row = matrix_block(plant->A[vertex], i, 0, 1, plant->n);
    const double shift = lyapunov_operator_shift(plant);
    if (shift == 0.0)
        return matrix_norm(row);
    double squares = 0.0;
    for (int j = 0; j < plant->n; j++)
        squares += pow(AT(row, 0, j) - (j == i ? shift : 0.0), 2.0);
    return sqrt(squares);
}

void sdp_row_scales(const lq_sdp *sdp, double *scales)
{
    const lq_plant *plant = sdp->plant;
    const double typical_input = sqrt(sdp->typical_cost / plant->n);
    double largest = 0.0;
    for (int i = 0; i < plant->n; i++) {
        scales[i] = 0.0;
        for (int v = 0; v < plant->vertices; v++) {
            const double drift = drift_row_norm(plant, v, i);
            const double drive = matrix_norm(matrix_block(plant->B[v], i, 0, 1, plant->m));
            scales[i] = fmax(scales[i], drift + typical_input * drive + AT(plant->V, i, i));
        }
        largest = fmax(largest, scales[i]);
    }
    for (int i = 0; i < plant->n; i++)
        scales[i] = largest > 0.0 ? fmax(scales[i], 1e-8 * largest) : 1.0;
    for (int i = plant->n; i < lyapunov_operator_order(plant); i++)
        scales[i] = 1.0;
}

static double add_proximal_term(proximal_term term, matrix at, matrix gradient)
{
    double value = 0.0;
    for (int j = 0; j < term.weight.cols; j++)
        for (int i = 0; i < term.weight.rows; i++) {
            const double offset = AT(at, i, j) - AT(term.centre, i, j);
            AT(gradient, i, j) += AT(term.weight, i, j) * offset;
            value += 0.5 * AT(term.weight, i, j) * offset * offset;
        }
    return value;
}

double sdp_smooth_part(const lq_sdp *sdp, sdp_point at, sdp_point gradient)
{
    const lq_plant *plant = sdp->plant;
    for (int j = 0; j < plant->measurements.count; j++)
        matrix_copy(diagonal_block(plant->measurements, gradient.X, j),
                    diagonal_block(plant->measurements, plant->Q, j));
    matrix_transpose(gradient.P, plant->N);
    matrix_scale(gradient.P, -2.0);
    const double linear = matrix_dot(plant->Q, at.X) + matrix_dot(gradient.P, at.P);
    return linear + add_proximal_term(sdp->X_proximal, at.X, gradient.X) +
           add_proximal_term(sdp->P_proximal, at.P, gradient.P);
}

bool sdp_has_proximal_term(const lq_sdp *sdp)
{
    return sdp->X_proximal.weight.data || sdp->P_proximal.weight.data;
}

static void add_weighted(matrix weight, matrix direction, matrix product)
{
    for (int j = 0; j < weight.cols; j++)
        for (int i = 0; i < weight.rows; i++)
            AT(product, i, j) += AT(weight, i, j) * AT(direction, i, j);
}

void sdp_add_proximal_curvature(const lq_sdp *sdp, sdp_point direction, sdp_point product)
{
    add_weighted(sdp->X_proximal.weight, direction.X, product.X);
    add_weighted(sdp->P_proximal.weight, direction.P, product.P);
}

bool sdp_point_gain(const lq_plant *plant, sdp_point at, matrix factors, matrix K)
{
    matrix_copy(K, at.P);
    for (int j = 0; j < plant->measurements.count; j++) {
        const matrix factor = diagonal_block(plant->measurements, factors, j);
        matrix_copy(factor, diagonal_block(plant->measurements, at.X, j));
        if (!cholesky_factor(factor))
            return false;
        cholesky_solve(column_group(plant->measurements, K, j), factor, FROM_RIGHT);
    }
    return true;
}

double sdp_point_cost(const lq_plant *plant, sdp_point at, matrix K, matrix scratch)
{
    matrix_transpose(scratch, plant->N);
    matrix_multiply(scratch, 1.0, plant->R, PLAIN, K, PLAIN, -2.0);
    return matrix_dot(plant->Q, at.X) + matrix_dot(scratch, at.P);
}
