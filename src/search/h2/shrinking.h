/* What the two methods with a group-l1 penalty on the true cost have in common. The penalty is
 * gamma * price * |K_ij| in the model's units, so their iterates are in natural units too. */
#ifndef SLQ_SHRINKING_H
#define SLQ_SHRINKING_H

#include "search/h2/workshop.h"

typedef struct {
    job *work;
    workshop shop;
    matrix K, previous, balanced; /* the sparse iterate, the one before it, and workspace */
    int iteration, most_iterations;
    double tolerance;
} shrinker;

/* The limit and the tolerance serve where the options have none. Check the workshop's pool. */
void shrinker_open(shrinker *method, job *work, int most_iterations, double tolerance);
/* Puts the start into K and into the tuner. Running, or diverged where it does not stabilise. */
outcome shrinker_start(shrinker *method);
/* K in balanced units, valid until the next call. */
matrix shrinker_balanced(const shrinker *method, matrix K);
/* The tuner's gain, and the gradient there, in natural units. */
void shrinker_read_gain(const shrinker *method, matrix K);
void shrinker_read_gradient(const shrinker *method, matrix gradient);
/* A mean of the cost's curvature along the entries of K, at the tuner's gain. */
double shrinker_curvature(const shrinker *method);

double shrinker_penalty(const shrinker *method, matrix K);
/* The prox of step * penalty, in place. */
void shrinker_threshold(const shrinker *method, matrix K, double step);
/* Counts an iteration and shows K. */
void shrinker_observe(shrinker *method, double residual, double cost, double eta);
/* How the iteration ended. At the end K becomes work->current, of infinite cost where it does not
 * stabilise. */
outcome shrinker_conclude(shrinker *method, outcome ending);

#endif
