/* A run that is cut short gives its best verified design, and says that it was cut short. */
#include "runs.h"

/* Cancels after a number of steps. NULL where the run had ended by then. */
static slq_design *cancelled_after(slq_solver *solver, slq_options options, int steps)
{
    slq_cancel *cancel = slq_cancel_create();
    slq_run *run = NULL;
    slq_design *design = NULL;
    slq_outcome now = SLQ_RUNNING;
    slq_error error;
    options.cancel = cancel;
    assert_ok(slq_run_create(solver, &options, &run, &error), &error);
    for (int step = 0; step < steps && now == SLQ_RUNNING; step++)
        assert_ok(slq_run_step(run, &now, &error), &error);
    if (now == SLQ_RUNNING) {
        slq_cancel_set(cancel, true);
        assert_ok(slq_run_step(run, &now, &error), &error);
        assert_int_equal(now, SLQ_SOLVED);
        assert_ok(slq_run_design(run, &design, &error), &error);
        assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_INTERRUPTED);
    }
    slq_run_destroy(run);
    slq_cancel_destroy(cancel);
    return design;
}

static void a_cancel_at_any_step_leaves_a_design_and_a_valid_lower_bound(void **state)
{
    (void)state;
    slq_model *model = random_model((plant_shape){3, 3, 1, false}, 2);
    const double best = exhaustive_optimum(model, 0.1);
    slq_options options = options_at(0.1);
    options.certify = true;
    options.threads = 2;
    slq_solver *solver = NULL;
    slq_error error;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    int cuts = 0;
    for (int steps = 2;; steps += 1 + steps / 8, cuts++) {
        slq_design *design = cancelled_after(solver, options, steps);
        if (!design)
            break;
        assert_verified(model, design);
        assert_between(slq_design_get(design)->lower_bound, 0, best * (1 + 1e-7));
        slq_design_destroy(design);
    }
    assert_true(cuts > 10);
    slq_solver_destroy(solver);
    slq_model_destroy(model);
}

static void a_new_gamma_has_a_good_design_before_its_search_begins(void **state)
{
    (void)state;
    slq_model *model = ring_model(3);
    slq_solver *solver = NULL;
    slq_error error;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    assert_null(cancelled_after(solver, options_at(0.1), 10000));
    slq_design *design = cancelled_after(solver, options_at(10), 2);
    assert_verified(model, design);
    assert_null(stage_of(design, SLQ_STAGE_DR));
    assert_close(objective_of(design), exhaustive_optimum(model, 10), 1e-2);
    slq_design_destroy(design);
    slq_solver_destroy(solver);
    slq_model_destroy(model);
}

static void no_time_at_all_still_gives_lqr(void **state)
{
    (void)state;
    slq_model *model = ring_model(4);
    slq_options options = options_at(1);
    options.time_limit = 1e-9;
    slq_design *design = solved(model, &options);
    assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_TIME_LIMIT);
    assert_close(slq_design_true_cost(design), slq_design_get(design)->lqr_cost, 1e-9);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cancel_at_any_step_leaves_a_design_and_a_valid_lower_bound),
        cmocka_unit_test(a_new_gamma_has_a_good_design_before_its_search_begins),
        cmocka_unit_test(no_time_at_all_still_gives_lqr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
