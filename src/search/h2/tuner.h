/* Descent on the true cost over the gains of one pattern, without ever leaving those that
 * stabilise. One plant takes Newton steps; a polytope, whose guarantee is not smooth, takes
 * quasi-Newton ones. What a descent reaches depends on its start alone, not on earlier ones. */
#ifndef SLQ_TUNER_H
#define SLQ_TUNER_H

#include "analysis/closed_loop.h"
#include "base/stop_token.h"
#include "cost/bound/guarantee.h"
#include "search/h2/envelope.h"
#include "search/h2/metric.h"

enum { TUNER_HISTORY = 12 };

/* A gain with the objective there. For a polytope the covariance is the guarantee's X. */
typedef struct {
    matrix K, gradient, covariance;
    double value, cost; /* with and without the springs and the evaluator's padding */
} tuned_point;

typedef struct {
    const lq_plant *plant;
    const stop_token *stop;
    closed_loop h2;
    bool robust;    /* for a polytope */
    bool exact;     /* for the caller to set: never use the envelope */
    bool enveloped; /* whether this descent takes its guarantees from the envelope */
    envelope hull;
    guarantee_solver *prover; /* NULL until it is needed */
    /* Where `sprung`, half of stiffness * (K - anchor)^2 is added, entry by entry. */
    bool sprung;
    matrix stiffness, anchor;

    slq_pattern pattern;
    tuned_point at, trial; /* the gradient covers the blocks off the pattern too */
    double promise;        /* the decrease that the last step expected */
    double effort;         /* all work so far, in evaluations of the cost */
    bool out_of_memory;

    metric scale;
    matrix step, residual, search, product;
    double radius; /* of trust, in the metric */
    matrix moves[TUNER_HISTORY], turns[TUNER_HISTORY];
    int remembered, slow_steps;
    memory_pool pool;
} tuner;

/* When a descent ends. */
typedef struct {
    double tolerance; /* on the decrease that is left, relative to the value */
    double cutoff;    /* gives up once it is clear that the value stays above this */
    int max_steps;
} tuning;

/* NULL where memory ran out. Poles are kept left of -margin. */
tuner *tuner_create(const lq_plant *plant, double margin, const stop_token *stop);
void tuner_destroy(tuner *descent);

/* Starts from K, less its blocks off the pattern. False where that has no finite cost. */
bool tuner_start(tuner *descent, slq_pattern pattern, matrix K);
/* Fills `trial` with any gain and returns its value. Accept it, or start again, before a step. */
double tuner_probe(tuner *descent, matrix K);
/* The H2 cost at the worst vertex. */
double tuner_worst_vertex(tuner *descent, matrix K);
outcome tuner_step(tuner *descent, const tuning *until);
outcome tuner_run(tuner *descent, const tuning *until);
/* OUTCOME_STOPPED or OUTCOME_NO_MEMORY where work must end, else `otherwise`. */
outcome tuner_unless_halted(const tuner *descent, outcome otherwise);

/* For the two kinds of step. Trying fills `trial` with at + length * step and returns its value. */
double tuner_try(tuner *descent, double length);
void tuner_accept(tuner *descent);
outcome newton_step(tuner *descent, const tuning *until);
outcome quasi_newton_step(tuner *descent, const tuning *until);

#endif
