#include "cost/bound/frame.h"

#include "linalg/symmetric.h"

frame frame_new(memory_pool *pool, const lq_plant *base)
{
    return (frame){base, plant_clone(pool, base), matrix_new(pool, base->n, base->n),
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

/* M = L M L' and L' M L, and their inverses. */
static void multiply_both_sides(matrix M, matrix L, orientation left)
{
    triangle_multiply(M, L, left, FROM_LEFT);
    triangle_multiply(M, L, left == PLAIN ? TRANSPOSED : PLAIN, FROM_RIGHT);
    matrix_symmetrise(M, 0.5);
}

static void solve_both_sides(matrix M, matrix L, orientation left)
{
    triangle_solve(M, L, left, FROM_LEFT);
    triangle_solve(M, L, left == PLAIN ? TRANSPOSED : PLAIN, FROM_RIGHT);
    matrix_symmetrise(M, 0.5);
}

static void transform_plant(const frame *view)
{
    const lq_plant *base = view->base, *plant = &view->plant;
    const matrix T = view->T, root = view->U_inverse_transposed;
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

bool frame_fit(const frame *view, matrix X)
{
    if (!factor_blocks(view->base->states, X, view->T) ||
        !factor_blocks(view->base->inputs, view->base->R, view->U_inverse_transposed))
        return false;
    transform_plant(view);
    return true;
}

void frame_set_identity(const frame *view)
{
    matrix_set_identity(view->T, 1.0);
    matrix_set_identity(view->U_inverse_transposed, 1.0);
    transform_plant(view);
}

void frame_gain_to_base(const frame *view, matrix K)
{
    triangle_solve(K, view->U_inverse_transposed, TRANSPOSED, FROM_LEFT);
    triangle_solve(K, view->T, PLAIN, FROM_RIGHT);
}

void frame_covariance_to_base(const frame *view, matrix X)
{
    multiply_both_sides(X, view->T, PLAIN);
}

void frame_P_to_base(const frame *view, matrix P)
{
    triangle_solve(P, view->U_inverse_transposed, TRANSPOSED, FROM_LEFT);
    triangle_multiply(P, view->T, TRANSPOSED, FROM_RIGHT);
}

void frame_P_from_base(const frame *view, matrix P)
{
    triangle_multiply(P, view->U_inverse_transposed, TRANSPOSED, FROM_LEFT);
    triangle_solve(P, view->T, TRANSPOSED, FROM_RIGHT);
}

void frame_solution_to_base(const frame *view, const solution *subject)
{
    frame_covariance_to_base(view, subject->at.X);
    frame_P_to_base(view, subject->at.P);
    for (int v = 0; v < view->base->vertices; v++)
        solve_both_sides(subject->Z[v], view->T, TRANSPOSED);
}

void frame_solution_from_base(const frame *view, const solution *subject)
{
    solve_both_sides(subject->at.X, view->T, PLAIN);
    frame_P_from_base(view, subject->at.P);
    for (int v = 0; v < view->base->vertices; v++)
        multiply_both_sides(subject->Z[v], view->T, TRANSPOSED);
}
