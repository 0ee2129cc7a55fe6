/* One method's run on a plant, reduced to a row of a table and a curve of residuals. */
#ifndef SLQ_COMPARE_COMPARE_H
#define SLQ_COMPARE_COMPARE_H

#include "sparselq.h"

enum { COMPARE_MAX_METHODS = 16, COMPARE_MAX_POINTS = 512 };

typedef struct {
    int iteration; /* counted through all the method's stages, from 1 */
    double residual;
} compare_point;

typedef struct {
    slq_method method;
    double gamma; /* NaN under a budget */
    /* The method's own iterations. A long run keeps one point in every `stride`, and its last. */
    int iterations, stride, point_count;
    compare_point points[COMPARE_MAX_POINTS];
    double seconds;
    /* The rest is filled when the run has ended. */
    const char *status; /* a status's name, or "no design" */
    slq_design *design; /* verified; NULL where there is none, and `failure` says why */
    slq_error failure;
    double bound, true_cost, loss; /* the loss is in per cent of LQR's cost */
} compare_result;

/* Fills `methods` with all but those that can take hours, and returns their count. */
int compare_default_methods(slq_method methods[COMPARE_MAX_METHODS]);

/* Called after each step, with the result so far. */
typedef void compare_observer(const compare_result *result, const slq_snapshot *snapshot,
                              void *context);

/* Runs options->method from a cold start, so that times are comparable. To see what a method
 * reaches by itself, switch `refine` and `polish` off. Finding no design is a result, not an
 * error. Release the result whatever the code. The observer may be NULL. */
slq_code compare_run(const slq_model *model, const slq_options *options, compare_observer *observer,
                     void *context, compare_result *result, slq_error *error);
void compare_result_release(compare_result *result);

#endif
