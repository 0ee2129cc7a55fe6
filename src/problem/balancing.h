/* Balancing the couplings of a plant by a change of the states' units, x_k = scale[k] * new x_k. */
#ifndef SLQ_BALANCING_H
#define SLQ_BALANCING_H

#include "linalg/matrix.h"

/* The sizes that the units act on. Each is a rate, once the units are balanced. */
typedef struct {
    int n;
    matrix coupling;        /* the largest |A| over the vertices */
    double *reach, *weight; /* the diagonals of B diag(R)^-1 B' and Q */
    double *scale;          /* the units that these three are in */
    double rate;            /* a typical one, which no change of units alters */
} plant_magnitudes;

/* Multiplies a state's scale by the factor. */
void magnitudes_rescale(const plant_magnitudes *magnitudes, int state, double factor);
/* A fixed number of Osborne's sweeps. They even out neighbours, and leave alone the couplings that
 * are below `negligible` times the rate. */
void balance_locally(const plant_magnitudes *magnitudes, double negligible);
/* Newton's method on the sum of squares that those sweeps reduce. It also removes a slope along a
 * chain of states, but makes negligible each coupling that is in no loop. False: out of memory. */
bool balance_globally(const plant_magnitudes *magnitudes, double negligible);

#endif
