#include "analysis/peak_bound.h"

#include <math.h>

#include "linalg/lyapunov.h"

/* The error of a Gramian, relative to its trace, that is allowed for. */
static const double gramian_error = 1e-12;

peak_bound peak_bound_new(memory_pool *pool, int order)
{
    return (peak_bound){matrix_new(pool, order, order), matrix_new(pool, order, order)};
}

/* Solving F X + X F' + C = 0 again, with the last X for C, gives the weights t and t^2 / 2. */
void peak_bound_prepare(const peak_bound *bound, const schur_form *form, matrix B)
{
    matrix_multiply(bound->gramian, 1.0, B, PLAIN, B, TRANSPOSED, 0.0);
    schur_enter(form, bound->gramian);
    lyapunov_solve_triangular(form, PLAIN, bound->gramian);
    matrix_combine(bound->moment, 2.0, bound->gramian, 0.0, bound->gramian);
    lyapunov_solve_triangular(form, PLAIN, bound->moment);
    lyapunov_solve_triangular(form, PLAIN, bound->moment);
    schur_leave(form, bound->gramian);
    schur_leave(form, bound->moment);
}

double quadratic_form_bound(matrix X, matrix C)
{
    double sum = gramian_error * fabs(matrix_trace(X)) * matrix_dot(C, C);
    for (int row = 0; row < C.rows; row++)
        for (int j = 0; j < C.cols; j++) {
            if (AT(C, row, j) == 0.0)
                continue;
            double product = 0.0;
            for (int i = 0; i < C.cols; i++)
                product += AT(C, row, i) * AT(X, i, j);
            sum += product * AT(C, row, j);
        }
    return sum >= 0.0 ? sum : (double)INFINITY;
}

double peak_bound_of(const peak_bound *bound, matrix C)
{
    const double peak = sqrt(M_PI * sqrt(quadratic_form_bound(bound->gramian, C)) *
                             sqrt(quadratic_form_bound(bound->moment, C)));
    return isnan(peak) ? (double)INFINITY : peak;
}
