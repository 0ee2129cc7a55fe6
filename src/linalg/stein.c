#include "linalg/stein.h"

#include <lapacke.h>
#include <math.h>

#include "linalg/lyapunov.h"

stein_solver stein_new(memory_pool *pool, int order)
{
    return (stein_solver){.cayley = {.T = matrix_new(pool, order, order),
                                     .scratch = matrix_new(pool, order, order),
                                     .mirror = matrix_new(pool, order, order)},
                          .W = matrix_new(pool, order, order),
                          .pivots = POOL_ARRAY(pool, int, order)};
}

/* The equation is the same for -T, and W is better conditioned where no eigenvalue is near -1. */
static double safer_sign(const schur_form *form)
{
    double to_plus_one = INFINITY, to_minus_one = INFINITY;
    for (int k = 0; k < form->T.rows; k++) {
        to_plus_one = fmin(to_plus_one, hypot(form->real[k] - 1.0, form->imaginary[k]));
        to_minus_one = fmin(to_minus_one, hypot(form->real[k] + 1.0, form->imaginary[k]));
    }
    return to_minus_one >= to_plus_one ? 1.0 : -1.0;
}

bool stein_factor(const stein_solver *solver, const schur_form *form)
{
    const matrix W = solver->W, T = solver->cayley.T, work = solver->cayley.scratch;
    const int n = W.rows;
    matrix_combine(W, safer_sign(form), form->T, 0.0, form->T);
    matrix_add_identity(W, 1.0);
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, W.data, W.stride, solver->pivots) != 0 ||
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, n, W.data, W.stride, solver->pivots, work.data,
                            n * n) != 0)
        return false;
    matrix_combine(T, -2.0, W, 0.0, W);
    matrix_add_identity(T, 1.0);
    schur_fill_mirror(&solver->cayley);
    return true;
}

void stein_solve_triangular(const stein_solver *solver, orientation as, matrix X)
{
    const matrix half = solver->cayley.scratch;
    matrix_multiply(half, 2.0, solver->W, as, X, PLAIN, 0.0);
    matrix_multiply(X, 1.0, half, PLAIN, solver->W, as == PLAIN ? TRANSPOSED : PLAIN, 0.0);
    lyapunov_solve_triangular(&solver->cayley, as, X);
}

void stein_add_flow(matrix sum, matrix F, matrix X, double sign, matrix scratch)
{
    matrix_multiply(scratch, 1.0, F, PLAIN, X, PLAIN, 0.0);
    matrix_multiply(sum, 1.0, scratch, PLAIN, F, TRANSPOSED, 1.0);
    matrix_add(sum, sign, X);
}
