#include "linalg/schur.h"

#include <lapacke.h>
#include <math.h>

/* Relative to the fastest pole: some thousand round-offs. */
static const double axis_width = 5e-13;

schur_form schur_new(memory_pool *pool, int order)
{
    /* Room for the blocked Hessenberg reduction and the multishift QR sweeps. */
    const int work_size = 4200 + 70 * order;
    return (schur_form){
        .T = matrix_new(pool, order, order),
        .U = matrix_new(pool, order, order),
        .real = POOL_ARRAY(pool, double, order),
        .imaginary = POOL_ARRAY(pool, double, order),
        .scratch = matrix_new(pool, order, order),
        .mirror = matrix_new(pool, order, order),
        .work = POOL_ARRAY(pool, double, work_size),
        .work_size = work_size,
    };
}

bool schur_factor(const schur_form *form)
{
    const matrix T = form->T;
    const int n = T.rows;
    int selected = 0;
    if (!matrix_is_finite(T) ||
        LAPACKE_dgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, T.data, T.stride, &selected,
                           form->real, form->imaginary, form->U.data, form->U.stride, form->work,
                           form->work_size, NULL) != 0)
        return false;
    schur_fill_mirror(form);
    return true;
}

void schur_fill_mirror(const schur_form *form)
{
    const int n = form->T.rows;
    for (int j = 0; j < n; j++)
        for (int i = 0; i <= j + 1 && i < n; i++)
            AT(form->mirror, n - 1 - j, n - 1 - i) = AT(form->T, i, j);
}

bool schur_eigenvalues(const schur_form *form)
{
    const matrix T = form->T;
    return matrix_is_finite(T) &&
           LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', T.rows, T.data, T.stride, form->real,
                              form->imaginary, NULL, 1, NULL, 1, form->work, form->work_size) == 0;
}

bool schur_eigenvectors(const schur_form *form)
{
    const int n = form->T.rows;
    int found = 0;
    return LAPACKE_dtrevc_work(LAPACK_COL_MAJOR, 'R', 'B', NULL, n, form->T.data, form->T.stride,
                               NULL, 1, form->U.data, form->U.stride, n, &found, form->work) == 0;
}

void schur_enter(const schur_form *form, matrix X)
{
    matrix_multiply(form->scratch, 1.0, X, PLAIN, form->U, PLAIN, 0.0);
    matrix_multiply(X, 1.0, form->U, TRANSPOSED, form->scratch, PLAIN, 0.0);
}

void schur_leave(const schur_form *form, matrix X)
{
    matrix_multiply(form->scratch, 1.0, form->U, PLAIN, X, PLAIN, 0.0);
    matrix_multiply(X, 1.0, form->scratch, PLAIN, form->U, TRANSPOSED, 0.0);
}

double schur_abscissa(const schur_form *form)
{
    double abscissa = -INFINITY;
    for (int k = 0; k < form->T.rows; k++)
        abscissa = fmax(abscissa, form->real[k]);
    return abscissa;
}

double schur_radius(const schur_form *form)
{
    double radius = 0.0;
    for (int k = 0; k < form->T.rows; k++)
        radius = fmax(radius, hypot(form->real[k], form->imaginary[k]));
    return radius;
}

double schur_least_modulus(const schur_form *form)
{
    double least = INFINITY;
    for (int k = 0; k < form->T.rows; k++)
        least = fmin(least, hypot(form->real[k], form->imaginary[k]));
    return least;
}

double schur_axis_width(const schur_form *form)
{
    return axis_width * schur_radius(form);
}

bool schur_is_stable(const schur_form *form, double margin)
{
    return schur_abscissa(form) < -fmax(margin, schur_axis_width(form));
}
