/* Models for the tests of the true cost. The caller destroys each. */
#ifndef SLQ_TEST_PLANTS_H
#define SLQ_TEST_PLANTS_H

#include "check.h"

#include "problem/problem.h"

slq_model *model_from_text(const char *text);
/* Skips the test where the reference files are absent. */
slq_model *model_from_shared(const char *name);
/* Dense, mostly unstable, with a cross term and coupled inputs. The vertices lie close together. */
slq_model *model_at_random(int states, int inputs, int vertices, uint64_t *seed);
/* A ring of unstable two-state agents with one input each, grouped by agent. */
slq_model *model_of_agents(int agents, uint64_t *seed);
/* The same plant with each state and input scaled by up to 1e3 either way. */
slq_model *model_in_other_units(const slq_model *model, uint64_t *seed);

lq_problem *problem_of(const slq_model *model);

#endif
