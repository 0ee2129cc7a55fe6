/* The true cost as a function of the gain, for PSGD, DR and the methods that shrink it. */
#ifndef SLQ_H2_PHI1_H
#define SLQ_H2_PHI1_H

#include "cost/cost_function.h"

/* Starts at cost->full. NULL where memory ran out. */
phi1_function *h2_phi1_open(cost_function *cost, coordinates system);

#endif
