#include "traces.h"

static slq_options paper_options(slq_method method, double start, double eta, double xi)
{
    slq_options options = method_options(method, 10.0);
    options.start = SLQ_START_CONSTANT;
    options.start_value = start;
    options.eta = eta;
    options.xi = xi;
    return options;
}

/* On an integrator f is 2 W2 for W2 >= 1/2, so the paper's four lines can be followed by hand. */
static void iterates_are_the_papers(void **state)
{
    (void)state;
    slq_model *model = scalar_model(0.0);
    slq_options options = paper_options(SLQ_METHOD_ADMM, 5.0, 0.1, 0.5);
    options.max_iterations = 60;
    trace *run = traced(model, &options, SLQ_STAGE_ADMM);
    assert_int_equal(run->count, 60);

    const double eta = options.eta, gamma = options.gamma;
    double W2 = options.start_value, P = 0.0, lambda = 0.0;
    int drops = 0;
    for (int k = 0; k < run->count; k++) {
        const double u = lambda - (1.0 - options.xi) / eta * (W2 - P);
        W2 = fmax(0.5, P - eta * (u + 2.0));
        lambda = u + (W2 - P) / eta;
        P = W2 + eta * lambda;
        P = P * P > 2.0 * eta * gamma ? P : 0.0;
        drops += P == 0.0;
        assert_near(run->steps[k].coupling, fabs(P - W2), 1e-4);
        assert_near(run->steps[k].objective, 2.0 * W2 + gamma * (P != 0.0), 1e-4);
    }
    assert_in_range(drops, 5, 55);
    trace_destroy(run);
    slq_model_destroy(model);
}

static void multiplier_drives_both_violations_to_zero(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    const slq_options options = paper_options(SLQ_METHOD_ADMM, 0.0, 1.0 / 30.0, 1.0);
    trace *run = traced(model, &options, SLQ_STAGE_ADMM);
    const slq_snapshot *first = &run->steps[0], *last = &run->steps[run->count - 1];
    assert_between(first->off_diagonal, 1e-2, 10.0);
    assert_between(first->coupling, 1e-2, 10.0);
    assert_at_most(last->off_diagonal, 1e-5);
    assert_at_most(last->coupling, 1e-5);
    assert_int_equal(slq_design_get(run->design)->status, SLQ_STATUS_CONVERGED);
    assert_close(last->objective, exhaustive_optimum(model, options.gamma), 1e-5);
    trace_destroy(run);
    slq_model_destroy(model);
}

static void oscillation_is_reported_and_slow_progress_is_not(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    const slq_method methods[] = {SLQ_METHOD_ADMM, SLQ_METHOD_DR};
    for (int k = 0; k < 4; k++) {
        const bool cycling = k < 2;
        slq_options options =
            paper_options(methods[k % 2], cycling ? 0.0 : 50.0, cycling ? 0.1 : 1.0 / 300.0, 0.5);
        options.max_iterations = 300;
        trace *run = traced(model, &options, SLQ_STAGE_ADMM);
        assert_int_equal(slq_design_get(run->design)->status,
                         cycling ? SLQ_STATUS_STALLED : SLQ_STATUS_ITERATION_LIMIT);
        assert_int_equal(run->notes > 0, cycling);
        trace_destroy(run);
    }
    slq_model_destroy(model);
}

static void divergence_is_reported_though_the_inner_solve_fails_first(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = method_options(SLQ_METHOD_ADMM, 1.0);
    options.xi = 5.0;
    slq_design *design = solved(model, &options);
    assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_DIVERGED);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

static void automatic_steps_end_on_their_patterns_optimum(void **state)
{
    (void)state;
    const char *const names[] = {"example1", "platoon", "quadtank_nonmin", "uncertain_springs"};
    for (int k = 0; k < 4; k++) {
        slq_model *model = load_model(names[k]);
        const slq_options options = method_options(SLQ_METHOD_ADMM, NAN);
        trace *run = traced(model, &options, SLQ_STAGE_ADMM);
        const slq_design_data *data = slq_design_get(run->design);
        assert_int_equal(data->status, SLQ_STATUS_CONVERGED);
        assert_true(data->blocks < data->pattern.rows * data->pattern.cols);
        assert_close(run->steps[run->count - 1].objective, objective_of(run->design), 1e-3);
        trace_destroy(run);
        slq_model_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(iterates_are_the_papers),
        cmocka_unit_test(multiplier_drives_both_violations_to_zero),
        cmocka_unit_test(oscillation_is_reported_and_slow_progress_is_not),
        cmocka_unit_test(divergence_is_reported_though_the_inner_solve_fails_first),
        cmocka_unit_test(automatic_steps_end_on_their_patterns_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
