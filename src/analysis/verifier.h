/* What the parts of a verification share. */
#ifndef SLQ_VERIFIER_H
#define SLQ_VERIFIER_H

#include "analysis/lqr_reference.h"
#include "analysis/model_loop.h"

typedef struct {
    const slq_model_data *model;
    const slq_design_data *design;
    loop_controller controller; /* the design's */
    model_loop loop;            /* in neutral units */
    cost_certifier certifier;
    slq_notes *faults;
    memory_pool pool; /* `failed` also records a fault that could not be noted */
} design_verifier;

typedef struct {
    double cost;        /* relative, of a true cost */
    double bound;       /* relative, of a bound against its own matrices */
    double sum;         /* relative, of a sum of prices */
    double figure;      /* relative, of a figure of robustness, and of a requirement */
    double gain_factor; /* absolute, of a lower gain margin and of the inverse of an upper one */
    double least_rms;   /* absolute, as a share of the largest input's RMS */
    double symmetry;    /* of X(i, j), relative to sqrt(X(i, i) X(j, j)) */
    /* The largest eigenvalue of F X + X F' + V may be of_noise * |V| + of_flow * |F X|. */
    double of_noise, of_flow;
} verifier_tolerances;

extern const verifier_tolerances TOLERANCES;

/* Returns whether the claim holds, and notes a fault where it does not. */
bool verifier_require(design_verifier *verifier, bool holds, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Requires a finite matrix of this size. */
bool verifier_require_matrix(design_verifier *verifier, const char *name, matrix given, int rows,
                             int cols);
/* Whether a claimed cost is the actual one, to within round-off and a relative tolerance. */
bool cost_agrees(double claimed, loop_cost actual, double tolerance);

/* verify_fit.c: that the design is for this plant, and that its matrices have the right shapes. It
 * needs no loop. */
bool verify_fit(design_verifier *verifier);
/* verify_links.c: that a gain is zero off the pattern, and that the pattern obeys the links. */
void verify_zeros(design_verifier *verifier, const char *name, matrix K);
/* That Bc has the pattern too, and that no two agents share a state. */
void verify_controller_zeros(design_verifier *verifier);
void verify_links(design_verifier *verifier);
/* verify_lyapunov.c: the claims that rest on a Lyapunov matrix. `cost` is that of the design. */
void verify_lyapunov_claims(design_verifier *verifier, loop_cost cost);
/* verify_robustness.c: the figures and the requirements of a stable loop, and the figures of LQR.
 */
void verify_robustness(design_verifier *verifier, const slq_requirements *require, double lqr_cost);
void verify_lqr_robustness(design_verifier *verifier, lqr_reference *reference);

#endif
