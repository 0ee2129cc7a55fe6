#include "traces.h"

#include <stdlib.h>

#include "base/pattern.h"

slq_options method_options(slq_method method, double gamma)
{
    slq_options options = plain_options_at(gamma);
    options.method = method;
    return options;
}

trace *traced(const slq_model *model, const slq_options *options, slq_stage stage)
{
    trace *result = calloc(1, sizeof *result);
    slq_error error;
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    assert_non_null(result);
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    assert_ok(slq_run_create(solver, options, &run, &error), &error);
    for (slq_outcome state = SLQ_RUNNING; state == SLQ_RUNNING;) {
        assert_ok(slq_run_step(run, &state, &error), &error);
        const slq_snapshot *now = slq_run_snapshot(run);
        if (now->stage == stage && result->count < TRACE_LENGTH)
            result->steps[result->count++] = *now;
    }
    assert_ok(slq_run_design(run, &result->design, &error), &error);
    assert_verified(model, result->design);
    result->notes = slq_notes_count(slq_run_notes(run));
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return result;
}

void trace_destroy(trace *run)
{
    slq_design_destroy(run->design);
    free(run);
}

slq_model *scalar_model(double a)
{
    double b = 1.0;
    const slq_matrix A = matrix_view(&a, 1, 1), B = matrix_view(&b, 1, 1), none = {0};
    slq_error error;
    slq_model *model = NULL;
    assert_ok(slq_model_create(1, &A, &B, none, none, none, none, &model, &error), &error);
    return model;
}

void assert_pattern(const slq_design *design, const char *pattern)
{
    const slq_design_data *data = slq_design_get(design);
    slq_error error;
    slq_pattern expected;
    assert_ok(slq_pattern_parse(data->layout, pattern, &expected, &error), &error);
    assert_true(pattern_equal(data->pattern, expected));
    slq_pattern_destroy(&expected);
}
