/* Requirements as smooth constraints g(K) <= 0: one for each pole, peak, input and link, at each
 * vertex. Each g is a relative excess over its limit.
 *
 * A new requirement is a constraint_source in a file of its own, listed in constraints.c, and a
 * check in analysis/verify_robustness.c. */
#ifndef SLQ_CONSTRAINTS_H
#define SLQ_CONSTRAINTS_H

#include <complex.h>

#include "analysis/closed_loop.h"
#include "analysis/schur_loop.h"
#include "base/stop_token.h"
#include "problem/problem.h"

/* Only the most nearly broken ones matter to a step. A list has room for a number between these. */
enum { FEW_CONSTRAINTS = 24, MOST_CONSTRAINTS = 256 };

typedef struct {
    /* Together these follow a constraint from one gain to the next. */
    int source, vertex, index;
    double complex place; /* a pole, or a frequency */

    double value;
    double
        offset; /* on the value, where it only leads back to gains at which the real one exists */
    matrix gradient;
} constraint;

typedef struct {
    int capacity;
    constraint items[MOST_CONSTRAINTS];
    int count;
    double violation; /* the largest value + offset; -infinity without constraints */
    double decay;     /* of the slowest pole */
    double barrier;   /* see decay_barrier.h; 0 where there is none */
    matrix barrier_gradient;
} constraint_list;

typedef struct {
    const lq_problem *problem;
    const stop_token *stop;
    slq_requirements require; /* the problem's; the caller may tighten it */
    bool screens_outages;     /* for the caller to set: skip the links that are plainly too weak */
    const lq_plant *barrier_plant; /* likewise; NULL for no barrier */
    double barrier_rate;
    double work;

    /* For the sources: the gain, with its loop at the current vertex. */
    slq_pattern pattern;
    matrix K;
    closed_loop loop;
    double cost;
    constraint_list *list;
    int source;

    /* Their workspace. */
    closed_loop other_loop;
    lq_plant input_plant; /* weighs one input alone */
    schur_loop response;
    matrix left, right, gain, real, imaginary;
    double complex *resolvent, *solutions;
    double *numbers;
    int *pivots;
} constraint_evaluator;

/* Check the pool before using these. */
constraint_evaluator constraint_evaluator_new(memory_pool *pool, const lq_problem *problem,
                                              const stop_token *stop);
constraint_list constraint_list_new(memory_pool *pool, const lq_problem *problem);
/* False where K does not stabilise. */
bool constraints_evaluate(constraint_evaluator *evaluator, slq_pattern pattern, matrix K,
                          constraint_list *list);

/* A source offers each of its constraints at the evaluator's loop. */
typedef void constraint_source(constraint_evaluator *evaluator);
constraint_source pole_constraints, sensitivity_constraints, input_constraints, outage_constraints;

/* The constraint whose gradient the source must now fill in; NULL where it is too slack to matter.
 */
constraint *constraint_offer(constraint_evaluator *evaluator, int index, double complex place,
                             double value, double offset);
/* gradient = Re(factor * a b') C', for a over the inputs and b over the states. */
void constraint_set_rank_one(const constraint_evaluator *evaluator, double complex factor,
                             const double complex *a, const double complex *b, matrix gradient);
/* Into evaluator->left and ->right, as LAPACK stores them. */
bool constraint_find_eigenvectors(constraint_evaluator *evaluator, const schur_form *schur);
/* A sampled pole z counts as ln(z) / step. */
double complex pole_in_s_plane(const schur_form *schur, int k, double step);
/* For outage_constraints: the slowest pole of a loop that is factored but not stable. */
void slowest_pole_constraint(constraint_evaluator *evaluator, const closed_loop *loop, int index,
                             double offset, matrix *gradient);

#endif
