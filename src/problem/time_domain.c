#include "problem/time_domain.h"

#include <math.h>

#include "linalg/lyapunov.h"

/* A decay below this share of the fastest rate is some thousand round-offs from none. */
static const double least_relative_decay = 5e-13;

static double continuous_decay_rate(const schur_form *schur, double step)
{
    (void)step;
    return -schur_abscissa(schur);
}

static double continuous_fastest_rate(const schur_form *schur, double step)
{
    (void)step;
    return schur_radius(schur);
}

static double continuous_shift(matrix F, double rate, double step)
{
    (void)step;
    matrix_add_identity(F, -rate);
    return 1.0;
}

static bool continuous_prepare(const loop_factors *factors)
{
    (void)factors;
    return true;
}

static void continuous_solve(const loop_factors *factors, orientation as, matrix X)
{
    lyapunov_solve_triangular(&factors->schur, as, X);
}

static double discrete_decay_rate(const schur_form *schur, double step)
{
    return -log(schur_radius(schur)) / step;
}

static double discrete_fastest_rate(const schur_form *schur, double step)
{
    double fastest = 0.0;
    for (int k = 0; k < schur->T.rows; k++)
        fastest = fmax(fastest, hypot(log(hypot(schur->real[k], schur->imaginary[k])),
                                      atan2(schur->imaginary[k], schur->real[k])));
    return fmin(fastest, M_PI) / step;
}

static double discrete_shift(matrix F, double rate, double step)
{
    const double factor = exp(-rate * step);
    matrix_scale(F, factor);
    return factor;
}

static bool discrete_prepare(const loop_factors *factors)
{
    return stein_factor(&factors->stein, &factors->schur);
}

static void discrete_solve(const loop_factors *factors, orientation as, matrix X)
{
    stein_solve_triangular(&factors->stein, as, X);
}

s_pole eigenvalue_as_pole(double real, double imaginary, double step)
{
    if (step == 0.0)
        return (s_pole){real, imaginary};
    return (s_pole){fmax(log(hypot(real, imaginary)), -M_PI) / step, atan2(imaginary, real) / step};
}

const time_domain *time_domain_of(double step)
{
    static const time_domain continuous = {false,
                                           continuous_decay_rate,
                                           continuous_fastest_rate,
                                           continuous_shift,
                                           continuous_prepare,
                                           continuous_solve};
    static const time_domain discrete = {true,           discrete_decay_rate, discrete_fastest_rate,
                                         discrete_shift, discrete_prepare,    discrete_solve};
    return step > 0.0 ? &discrete : &continuous;
}

loop_factors loop_factors_new(memory_pool *pool, int order, double step)
{
    loop_factors factors = {.schur = schur_new(pool, order)};
    if (step > 0.0)
        factors.stein = stein_new(pool, order);
    return factors;
}

bool loop_factors_compute(const loop_factors *factors, double step, double least_decay)
{
    const time_domain *time = time_domain_of(step);
    if (!schur_factor(&factors->schur))
        return false;
    const double round_off = least_relative_decay * time->fastest_rate(&factors->schur, step);
    return time->decay_rate(&factors->schur, step) > fmax(least_decay, round_off) &&
           time->prepare(factors);
}

void loop_factors_solve(const loop_factors *factors, double step, orientation as, matrix X)
{
    schur_enter(&factors->schur, X);
    time_domain_of(step)->solve_lyapunov(factors, as, X);
    schur_leave(&factors->schur, X);
    matrix_symmetrise(X, 0.5);
}
