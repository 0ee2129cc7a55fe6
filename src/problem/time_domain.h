/* All that differs between continuous and discrete time, for a closed loop F:
 *
 *                      continuous              discrete, with the step T
 *     Lyapunov         F X + X F' + C = 0      F X F' - X + C = 0
 *     pole             s                       z, which counts as s = ln(z) / T
 *     shift by r       F - r I                 exp(-r T) F
 *
 * Rates are per unit of time in both. */
#ifndef SLQ_TIME_DOMAIN_H
#define SLQ_TIME_DOMAIN_H

#include "linalg/stein.h"

/* The factors of one F, from which both of its Lyapunov equations are solved. */
typedef struct {
    schur_form schur;
    stein_solver stein; /* in discrete time only */
} loop_factors;

typedef struct {
    bool discrete;
    /* The least -Re s over the poles of a factored F. */
    double (*decay_rate)(const schur_form *schur, double step);
    /* The largest |s|, short of the Nyquist frequency: the loop's fastest rate. */
    double (*fastest_rate)(const schur_form *schur, double step);
    /* Moves every pole left by `rate`. Returns the factor by which F was multiplied. */
    double (*shift)(matrix F, double rate, double step);
    /* After schur_factor of a stable F. False where the equations cannot be solved. */
    bool (*prepare)(const loop_factors *factors);
    /* X holds C on entry; both are in Schur coordinates. TRANSPOSED puts F' for F. */
    void (*solve_lyapunov)(const loop_factors *factors, orientation as, matrix X);
} time_domain;

typedef struct {
    double real, imaginary;
} s_pole;

/* An eigenvalue as a pole in the s-plane. One at z = 0 comes out fast, but finite. */
s_pole eigenvalue_as_pole(double real, double imaginary, double step);

/* A step of 0 is continuous time. */
const time_domain *time_domain_of(double step);

/* Check the pool before use. */
loop_factors loop_factors_new(memory_pool *pool, int order, double step);
/* Factors the F that the caller has put into factors->schur.T. False unless every pole decays
 * faster than `least_decay`, and by more than round-off. The poles are left in either case. */
bool loop_factors_compute(const loop_factors *factors, double step, double least_decay);
/* As solve_lyapunov, in the coordinates of F. */
void loop_factors_solve(const loop_factors *factors, double step, orientation as, matrix X);

#endif
