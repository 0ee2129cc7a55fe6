#include "compare/compare.h"

#include "common/loss.h"
#include "common/traits.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>

int compare_default_methods(slq_method methods[COMPARE_MAX_METHODS])
{
    assert(method_count() <= COMPARE_MAX_METHODS);
    int count = 0;
    for (slq_method method = 0; slq_method_name(method); method++)
        if (method != SLQ_METHOD_AUTOMATIC && !method_traits_of(method).certifies)
            methods[count++] = method;
    return count;
}

/* Whether every method's run has this stage, so that it says nothing about the method. */
static bool is_shared_stage(slq_stage stage)
{
    const stage_role role = stage_traits_of(stage).role;
    return role == STAGE_PREPARATION || role == STAGE_FINISH;
}

static void add_point(compare_result *result, double residual)
{
    compare_point *points = result->points;
    int count = result->point_count;
    if (count > 0 && (points[count - 1].iteration - 1) % result->stride != 0)
        count--;
    if (count == COMPARE_MAX_POINTS) {
        count /= 2;
        for (int k = 0; k < count; k++)
            points[k] = points[2 * k];
        result->stride *= 2;
    }
    points[count] = (compare_point){++result->iterations, residual};
    result->point_count = count + 1;
}

static bool keeps_shrunken_gain(const slq_options *options)
{
    return !options->polish && !options->refine && method_traits_of(options->method).keeps_own_gain;
}

/* DFT-LQ's bound on the same pattern does not hold for a shrunken gain. */
static double bound_of_gain(const slq_design *design, const slq_options *options)
{
    const slq_design_data *data = slq_design_get(design);
    if (!keeps_shrunken_gain(options))
        return data->bound;
    for (int k = data->stage_count - 1; k >= 0; k--)
        if (!is_shared_stage(slq_design_stage(design, k)->stage))
            return slq_design_stage(design, k)->bound;
    return (double)NAN;
}

static slq_code step_to_end(slq_run *run, compare_observer *observer, void *context,
                            compare_result *result, slq_error *error)
{
    slq_snapshot last = {.stage = SLQ_STAGE_LQR};
    for (slq_outcome outcome = SLQ_RUNNING; outcome == SLQ_RUNNING;) {
        const slq_code code = slq_run_step(run, &outcome, error);
        if (code != SLQ_OK)
            return code;
        const slq_snapshot *now = slq_run_snapshot(run);
        const bool moved = now->stage != last.stage || now->iteration != last.iteration;
        if (moved && now->iteration > 0 && !is_shared_stage(now->stage))
            add_point(result, now->residual);
        last = *now;
        result->seconds = now->seconds;
        if (observer)
            observer(result, now, context);
    }
    return SLQ_OK;
}

/* A method that diverged or stalled is reported so, although it has no design to carry that. */
static const char *failed_status(const slq_run *run)
{
    const char *status = "no design";
    for (int k = 0; slq_run_stage(run, k); k++) {
        const slq_stage_record *record = slq_run_stage(run, k);
        if (!is_shared_stage(record->stage) && record->status != SLQ_STATUS_CONVERGED)
            status = slq_status_name(record->status);
    }
    return status;
}

static slq_code collect(slq_run *run, const slq_options *options, compare_result *result,
                        slq_error *error)
{
    if (slq_run_failure(run)) {
        result->failure = *slq_run_failure(run);
        result->status = failed_status(run);
        return SLQ_OK;
    }
    const slq_code code = slq_run_design(run, &result->design, error);
    if (code != SLQ_OK)
        return code;
    const slq_design_data *data = slq_design_get(result->design);
    result->gamma = data->gamma;
    result->status = slq_status_name(data->status);
    result->bound = bound_of_gain(result->design, options);
    result->true_cost = slq_design_true_cost(result->design);
    result->loss = loss_over_lqr(result->design);
    return SLQ_OK;
}

slq_code compare_run(const slq_model *model, const slq_options *options, compare_observer *observer,
                     void *context, compare_result *result, slq_error *error)
{
    *result = (compare_result){.method = options->method,
                               .gamma = options->gamma,
                               .stride = 1,
                               .status = "no design",
                               .bound = (double)NAN,
                               .true_cost = (double)NAN,
                               .loss = (double)NAN};
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_code code = slq_solver_create(model, &solver, error);
    /* Where the relaxation has no solution, a run would turn to another method or cost. */
    slq_options own = *options;
    if (own.objective == SLQ_OBJECTIVE_AUTOMATIC && !own.no_relaxation &&
        slq_relaxation_applies(model) && !slq_requirements_any(&slq_model_get(model)->require) &&
        !method_traits_of(own.method).on_true_cost)
        own.objective = SLQ_OBJECTIVE_BOUND;
    if (code == SLQ_OK)
        code = slq_run_create(solver, &own, &run, error);
    if (code == SLQ_OK)
        code = step_to_end(run, observer, context, result, error);
    if (code == SLQ_OK && !result->failure.cause[0])
        code = collect(run, options, result, error);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return code;
}

void compare_result_release(compare_result *result)
{
    slq_design_destroy(result->design);
    result->design = NULL;
}
