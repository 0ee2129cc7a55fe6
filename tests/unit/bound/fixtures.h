/* Seeded plants, and the relaxation's claims recomputed apart from its solvers. */
#ifndef SLQ_TEST_FIXTURES_H
#define SLQ_TEST_FIXTURES_H

#include "check.h"
#include "cost/bound/relaxation.h"

typedef struct {
    int input_groups, state_groups, vertices;
    bool cross_term;
} plant_shape;

slq_model *load_model(const char *name);
/* Groups of one input and two states; mildly unstable, so that some patterns are infeasible. */
slq_model *random_model(plant_shape shape, uint64_t seed);
/* A ring of unstable two-state agents. */
slq_model *ring_model(int agents);
/* The same plant with states and inputs in other units, each by up to `most` either way. */
slq_model *rescaled_model(const slq_model *model, double most, uint64_t seed);

typedef struct {
    slq_model *model;
    lq_problem *task;
    lq_relaxation *relaxation;
    dft_lq_request request; /* for the pattern of the answer */
    dft_lq_result answer;
    memory_pool pool;
} bench;

/* Takes over the model. */
bench bench_open(slq_model *model);
void bench_close(bench *table);
outcome bench_solve(bench *table, const char *text);
/* Bit k of `bits` is block k. */
outcome bench_solve_bits(bench *table, unsigned bits);

/* The largest eigenvalue of A X + X A' - B P - P'B' + V over the vertices. */
double worst_excess(const lq_plant *plant, sdp_point at);

#endif
