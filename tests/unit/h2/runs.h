/* Whole runs on the true cost, and what their results are compared with. */
#ifndef SLQ_TEST_RUNS_H
#define SLQ_TEST_RUNS_H

#include "../analysis/plants.h"

/* On the true cost, with one thread. */
slq_options h2_options(slq_goal goal);
/* Each design has passed slq_verify. The second is NULL where the run finds none. */
slq_design *design_for(const slq_model *model, const slq_options *options);
slq_design *design_if_any(const slq_model *model, const slq_options *options);
slq_sweep *sweep_for(const slq_model *model, const slq_options *options);
/* Infinite where no gain is found. */
double cost_on_pattern(const slq_model *model, slq_pattern pattern);
/* The slope of slq_h2_cost along one entry of K, by central differences. */
double cost_slope(const slq_model *model, matrix K, int row, int col);
void set_rule(slq_model *model, int row, int col, slq_link_rule rule);

#endif
