/* What must not change a result: the plant's units, the threads, and earlier runs. */
#include "base/pattern.h"
#include "runs.h"

static void assert_same(slq_design *design, const slq_design *expected, double tolerance)
{
    assert_true(pattern_equal(slq_design_get(design)->pattern, slq_design_get(expected)->pattern));
    assert_close(slq_design_true_cost(design), slq_design_true_cost(expected), tolerance);
    assert_close(slq_design_get(design)->bound, slq_design_get(expected)->bound, tolerance);
    slq_design_destroy(design);
}

static void units_change_nothing(void **state)
{
    (void)state;
    slq_model *models[] = {load_model("example1"), ring_model(4),
                           random_model((plant_shape){3, 3, 1, true}, 3),
                           random_model((plant_shape){2, 3, 2, false}, 4)};
    for (size_t k = 0; k < sizeof models / sizeof models[0]; k++) {
        const slq_options choices[] = {options_at(NAN), plain_options_at(NAN)};
        for (size_t choice = 0; choice < 2; choice++) {
            slq_design *expected = solved(models[k], &choices[choice]);
            slq_model *other = rescaled_model(models[k], 1e3, 40 + choice);
            assert_same(solved(other, &choices[choice]), expected, 1e-5);
            slq_model_destroy(other);
            slq_design_destroy(expected);
        }
        slq_model_destroy(models[k]);
    }
}

static void threads_change_nothing(void **state)
{
    (void)state;
    slq_model *model = random_model((plant_shape){4, 4, 1, false}, 8);
    slq_options options = options_at(0.1);
    options.certify = true;
    slq_design *expected = solved(model, &options);
    for (options.threads = 2; options.threads <= 5; options.threads += 3)
        assert_same(solved(model, &options), expected, 1e-12);
    slq_design_destroy(expected);
    slq_model_destroy(model);
}

static void earlier_runs_change_nothing(void **state)
{
    (void)state;
    slq_model *model = ring_model(4);
    slq_solver *solver = NULL;
    slq_error error;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    const double gammas[] = {3, 0.3, 1, 3};
    for (size_t k = 0; k < sizeof gammas / sizeof gammas[0]; k++) {
        slq_options options = options_at(gammas[k]);
        slq_design *expected = solved(model, &options), *design = NULL;
        slq_run *run = NULL;
        options.threads = 2;
        assert_ok(slq_run_create(solver, &options, &run, &error), &error);
        assert_int_equal(run_to_end(run), SLQ_SOLVED);
        assert_ok(slq_run_design(run, &design, &error), &error);
        assert_same(design, expected, 1e-12);
        slq_run_destroy(run);
        slq_design_destroy(expected);
    }
    slq_solver_destroy(solver);
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_change_nothing),
        cmocka_unit_test(threads_change_nothing),
        cmocka_unit_test(earlier_runs_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
