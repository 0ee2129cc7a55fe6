#include "cost/bound/block_scaling.h"

#include "linalg/symmetric.h"

block_scaling block_scaling_new(memory_pool *pool, const lq_plant *base)
{
    return (block_scaling){base, plant_clone(pool, base), matrix_new(pool, base->n, base->n),
                           matrix_new(pool, base->m, base->m)};
}

static bool factor_blocks(grouping groups, matrix source, matrix factor)
{
    for (int g = 0; g < groups.count; g++) {
        matrix_copy(diagonal_block(groups, factor, g), diagonal_block(groups, source, g));
        if (!cholesky_factor(diagonal_block(groups, factor, g)))
            return false;
    }
    return true;
}

/* M = op(L) M op(L)' */
static void multiply_both_sides(matrix M, matrix L, orientation left)
{
    triangle_multiply(M, L, left, FROM_LEFT);
    triangle_multiply(M, L, left == PLAIN ? TRANSPOSED : PLAIN, FROM_RIGHT);
    matrix_symmetrise(M, 0.5);
}

/* M = op(L)^-1 M op(L)^-T */
static void solve_both_sides(matrix M, matrix L, orientation left)
{
    triangle_solve(M, L, left, FROM_LEFT);
    triangle_solve(M, L, left == PLAIN ? TRANSPOSED : PLAIN, FROM_RIGHT);
    matrix_symmetrise(M, 0.5);
}

static void transform_plant(const block_scaling *scaling)
{
    const lq_plant *base = scaling->base, *plant = &scaling->plant;
    const matrix T = scaling->T, root = scaling->U_inverse_transposed;
    for (int v = 0; v < base->vertices; v++) {
        matrix_copy(plant->A[v], base->A[v]);
        triangle_solve(plant->A[v], T, PLAIN, FROM_LEFT);
        triangle_multiply(plant->A[v], T, PLAIN, FROM_RIGHT);
        matrix_copy(plant->B[v], base->B[v]);
        triangle_solve(plant->B[v], T, PLAIN, FROM_LEFT);
        triangle_solve(plant->B[v], root, TRANSPOSED, FROM_RIGHT);
    }
    matrix_copy(plant->V, base->V);
    solve_both_sides(plant->V, T, PLAIN);
    matrix_copy(plant->Q, base->Q);
    multiply_both_sides(plant->Q, T, TRANSPOSED);
    matrix_copy(plant->R, base->R);
    solve_both_sides(plant->R, root, PLAIN);
    matrix_copy(plant->N, base->N);
    triangle_multiply(plant->N, T, TRANSPOSED, FROM_LEFT);
    triangle_solve(plant->N, root, TRANSPOSED, FROM_RIGHT);
}

void block_scaling_fit(const block_scaling *scaling, matrix X)
{
    if (factor_blocks(scaling->base->measurements, X, scaling->T) &&
        factor_blocks(scaling->base->inputs, scaling->base->R, scaling->U_inverse_transposed))
        transform_plant(scaling);
    else
        block_scaling_set_identity(scaling);
}

void block_scaling_set_identity(const block_scaling *scaling)
{
    matrix_set_identity(scaling->T, 1.0);
    matrix_set_identity(scaling->U_inverse_transposed, 1.0);
    transform_plant(scaling);
}

void block_scaling_gain_to_base(const block_scaling *scaling, matrix K)
{
    triangle_solve(K, scaling->U_inverse_transposed, TRANSPOSED, FROM_LEFT);
    triangle_solve(K, scaling->T, PLAIN, FROM_RIGHT);
}

void block_scaling_covariance_to_base(const block_scaling *scaling, matrix X)
{
    multiply_both_sides(X, scaling->T, PLAIN);
}

void block_scaling_P_to_base(const block_scaling *scaling, matrix P)
{
    triangle_solve(P, scaling->U_inverse_transposed, TRANSPOSED, FROM_LEFT);
    triangle_multiply(P, scaling->T, TRANSPOSED, FROM_RIGHT);
}

void block_scaling_P_from_base(const block_scaling *scaling, matrix P)
{
    triangle_multiply(P, scaling->U_inverse_transposed, TRANSPOSED, FROM_LEFT);
    triangle_solve(P, scaling->T, TRANSPOSED, FROM_RIGHT);
}

void block_scaling_solution_to_base(const block_scaling *scaling, const sdp_solution *solution)
{
    block_scaling_covariance_to_base(scaling, solution->at.X);
    block_scaling_P_to_base(scaling, solution->at.P);
    for (int v = 0; v < scaling->base->vertices; v++)
        solve_both_sides(solution->Z[v], scaling->T, TRANSPOSED);
}

void block_scaling_solution_from_base(const block_scaling *scaling, const sdp_solution *solution)
{
    solve_both_sides(solution->at.X, scaling->T, PLAIN);
    block_scaling_P_from_base(scaling, solution->at.P);
    for (int v = 0; v < scaling->base->vertices; v++)
        multiply_both_sides(solution->Z[v], scaling->T, TRANSPOSED);
}
