/* What every method on the relaxation must do. */
#include "traces.h"

static const struct {
    slq_method method;
    slq_stage stage;
} methods[] = {{SLQ_METHOD_DR, SLQ_STAGE_DR},     {SLQ_METHOD_PSGD, SLQ_STAGE_PSGD},
               {SLQ_METHOD_ADMM, SLQ_STAGE_ADMM}, {SLQ_METHOD_L1, SLQ_STAGE_L1},
               {SLQ_METHOD_L1_DR, SLQ_STAGE_DR},  {SLQ_METHOD_PALM, SLQ_STAGE_PALM}};
enum { METHOD_COUNT = sizeof methods / sizeof methods[0] };

static void every_start_is_used_and_gives_the_methods_own_topology(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    for (int k = 0; k < METHOD_COUNT; k++) {
        const bool warm = methods[k].method == SLQ_METHOD_L1_DR;
        slq_options options = method_options(methods[k].method, 10.0);
        options.xi = methods[k].method == SLQ_METHOD_ADMM ? 0.5 : NAN;
        options.start_value = 4.0;
        double previous = NAN;
        for (options.start = SLQ_START_ZERO; options.start <= SLQ_START_CONSTANT; options.start++) {
            trace *run = traced(model, &options, warm ? SLQ_STAGE_L1 : methods[k].stage);
            assert_int_equal(run->notes, 0);
            assert_int_equal(stage_of(run->design, methods[k].stage)->blocks,
                             slq_design_get(run->design)->blocks);
            assert_true(isfinite(run->steps[0].objective) && run->steps[0].objective != previous);
            previous = run->steps[0].objective;
            trace_destroy(run);
        }
    }
    slq_model_destroy(model);
}

static void psgd_comes_home_from_a_bad_start(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = method_options(SLQ_METHOD_PSGD, 0.1);
    options.start = SLQ_START_CONSTANT;
    options.start_value = 50.0;
    slq_design *design = solved(model, &options);
    assert_close(objective_of(design), exhaustive_optimum(model, 0.1), 1e-6);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

static void links_are_obeyed(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    set_rule(model, 0, 1, SLQ_LINK_PINNED);
    set_rule(model, 1, 0, SLQ_LINK_FORBIDDEN);
    for (int k = 0; k < 2 * METHOD_COUNT; k++) {
        const slq_options options = method_options(methods[k / 2].method, k % 2 ? 10.0 : 0.0);
        slq_design *design = solved(model, &options);
        assert_true(slq_reads(slq_design_get(design)->pattern, 0, 1));
        assert_false(slq_reads(slq_design_get(design)->pattern, 1, 0));
        assert_int_equal(stage_of(design, methods[k / 2].stage)->blocks,
                         slq_design_get(design)->blocks);
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

static void limits_are_obeyed(void **state)
{
    (void)state;
    slq_model *model = load_model("platoon");
    for (int k = 0; k < METHOD_COUNT; k++) {
        slq_options options = method_options(methods[k].method, 0.3);
        options.eta = 0.05;
        options.max_iterations = 3;
        trace *brief = traced(model, &options, methods[k].stage);
        assert_int_equal(brief->count, 3);
        assert_int_equal(stage_of(brief->design, methods[k].stage)->status,
                         SLQ_STATUS_ITERATION_LIMIT);
        options.max_iterations = 100;
        options.tolerance = 0.5;
        trace *loose = traced(model, &options, methods[k].stage);
        assert_int_equal(stage_of(loose->design, methods[k].stage)->status, SLQ_STATUS_CONVERGED);
        assert_in_range(loose->count, 1, 50);
        trace_destroy(brief);
        trace_destroy(loose);
    }
    slq_model_destroy(model);
}

static void a_cancelled_method_leaves_a_verified_design(void **state)
{
    (void)state;
    slq_model *model = load_model("platoon");
    slq_cancel *cancel = slq_cancel_create();
    slq_error error;
    slq_solver *solver = NULL;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    for (int k = 0; k < METHOD_COUNT; k++) {
        slq_options options = method_options(methods[k].method, 0.3);
        options.cancel = cancel;
        slq_cancel_set(cancel, false);
        slq_run *run = NULL;
        assert_ok(slq_run_create(solver, &options, &run, &error), &error);
        for (slq_outcome ending = SLQ_RUNNING; slq_run_snapshot(run)->stage != methods[k].stage;) {
            assert_ok(slq_run_step(run, &ending, &error), &error);
            assert_int_equal(ending, SLQ_RUNNING);
        }
        slq_cancel_set(cancel, true);
        assert_int_equal(run_to_end(run), SLQ_SOLVED);
        slq_design *design = NULL;
        assert_ok(slq_run_design(run, &design, &error), &error);
        assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_INTERRUPTED);
        assert_verified(model, design);
        slq_design_destroy(design);
        slq_run_destroy(run);
    }
    slq_solver_destroy(solver);
    slq_cancel_destroy(cancel);
    slq_model_destroy(model);
}

static void automatic_steps_do_not_depend_on_units(void **state)
{
    (void)state;
    slq_model *plain = load_model("pendula"), *model = rescaled_model(plain, 1e3, 7);
    for (int k = 0; k < 2; k++) {
        const slq_options options = method_options(k ? SLQ_METHOD_ADMM : SLQ_METHOD_PALM, 10.0);
        slq_design *first = solved(plain, &options), *second = solved(model, &options);
        assert_close(objective_of(second), objective_of(first), 1e-6);
        slq_design_destroy(first);
        slq_design_destroy(second);
    }
    slq_model_destroy(model);
    slq_model_destroy(plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_start_is_used_and_gives_the_methods_own_topology),
        cmocka_unit_test(psgd_comes_home_from_a_bad_start),
        cmocka_unit_test(links_are_obeyed),
        cmocka_unit_test(limits_are_obeyed),
        cmocka_unit_test(a_cancelled_method_leaves_a_verified_design),
        cmocka_unit_test(automatic_steps_do_not_depend_on_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
