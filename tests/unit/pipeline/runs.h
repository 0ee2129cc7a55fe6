/* Whole runs, and the optimum found by trying every pattern. */
#ifndef SLQ_TEST_RUNS_H
#define SLQ_TEST_RUNS_H

#include "../bound/fixtures.h"

/* The defaults on one thread. NaN leaves gamma automatic. */
slq_options options_at(double gamma);
/* Without refinement and polish. */
slq_options plain_options_at(double gamma);

void assert_verified(const slq_model *model, const slq_design *design);
/* Fails the test unless there is a design that passes verification. */
slq_design *solved(const slq_model *model, const slq_options *options);
slq_outcome run_to_end(slq_run *run);

/* bound + gamma * link_cost */
double objective_of(const slq_design *design);
const slq_stage_record *stage_of(const slq_design *design, slq_stage stage);
/* The least objective over every pattern that the links allow; infinite where none is feasible. */
double exhaustive_optimum(const slq_model *model, double gamma);
void set_rule(slq_model *model, int row, int col, slq_link_rule rule);

#endif
