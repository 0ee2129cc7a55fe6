#include "analysis/peak_bound.h"

#include <math.h>

/* The error of a Gramian, relative to its trace, that is allowed for. */
static const double gramian_error = 1e-12;

peak_bound peak_bound_new(memory_pool *pool, int order)
{
    return (peak_bound){matrix_new(pool, order, order), matrix_new(pool, order, order)};
}

/* Solving the Lyapunov equation again, with the last X as its source, gives the weights t and
 * t^2 / 2. In discrete time they are k + 1 and (k + 1) (k + 2) / 2. */
void peak_bound_prepare(const peak_bound *bound, const cost_certifier *certifier, matrix B)
{
    const schur_form *form = &certifier->form;
    matrix_multiply(bound->gramian, 1.0, B, PLAIN, B, TRANSPOSED, 0.0);
    schur_enter(form, bound->gramian);
    certifier_solve_triangular(certifier, PLAIN, bound->gramian);
    matrix_combine(bound->moment, 2.0, bound->gramian, 0.0, bound->gramian);
    certifier_solve_triangular(certifier, PLAIN, bound->moment);
    if (certifier->discrete)
        matrix_add(bound->moment, -2.0, bound->gramian);
    certifier_solve_triangular(certifier, PLAIN, bound->moment);
    if (certifier->discrete)
        matrix_add(bound->moment, 0.25, bound->gramian);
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
