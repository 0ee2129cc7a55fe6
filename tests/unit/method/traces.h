/* One method's run with its snapshots, and plants whose answers are known in closed form. */
#ifndef SLQ_TEST_TRACES_H
#define SLQ_TEST_TRACES_H

#include "../pipeline/runs.h"

enum { TRACE_LENGTH = 4000 };

typedef struct {
    slq_design *design;               /* verified */
    slq_snapshot steps[TRACE_LENGTH]; /* of the stage that was asked for, without magnitudes */
    int count, notes;
} trace;

/* Without refinement and polish. */
slq_options method_options(slq_method method, double gamma);
trace *traced(const slq_model *model, const slq_options *options, slq_stage stage);
void trace_destroy(trace *run);

/* x' = a x + u + w, with unit weights. */
slq_model *scalar_model(double a);
void assert_pattern(const slq_design *design, const char *pattern);

#endif
