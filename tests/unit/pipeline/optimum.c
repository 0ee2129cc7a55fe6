/* How good the topology is that each stage delivers. */
#include "runs.h"

static void psgd_and_dr_reach_the_optima_of_example_1(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    const double gammas[] = {0.01, 0.1, 0.5, 1, 10};
    for (size_t k = 0; k < sizeof gammas / sizeof gammas[0]; k++) {
        const slq_options options = plain_options_at(gammas[k]);
        slq_design *design = solved(model, &options);
        assert_close(objective_of(design), exhaustive_optimum(model, gammas[k]), 1e-6);
        assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_CONVERGED);
        assert_null(stage_of(design, SLQ_STAGE_REFINE));
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

static void dr_comes_home_from_a_far_start(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = plain_options_at(10);
    options.method = SLQ_METHOD_DR;
    options.start = SLQ_START_CONSTANT;
    options.start_value = 50;
    slq_design *design = solved(model, &options);
    assert_close(objective_of(design), exhaustive_optimum(model, 10), 1e-6);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

static void a_huge_gamma_does_not_hide_the_bound(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    const slq_options options = options_at(1e10);
    slq_design *design = solved(model, &options);
    assert_close(slq_design_get(design)->bound, 2.7900309, 1e-6);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

static void given_eta_is_obeyed(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = plain_options_at(1);
    options.eta = 0.02;
    options.xi = 0.5;
    options.max_iterations = 25;
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_error error;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    assert_ok(slq_run_create(solver, &options, &run, &error), &error);
    int iterations = 0;
    for (slq_outcome now = SLQ_RUNNING; now == SLQ_RUNNING;) {
        assert_ok(slq_run_step(run, &now, &error), &error);
        if (slq_run_snapshot(run)->stage == SLQ_STAGE_DR) {
            assert_true(slq_run_snapshot(run)->eta == 0.02);
            iterations++;
        }
    }
    assert_int_equal(iterations, 25);
    slq_design *design = NULL;
    assert_ok(slq_run_design(run, &design, &error), &error);
    assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_ITERATION_LIMIT);
    slq_design_destroy(design);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    slq_model_destroy(model);
}

static void check_certificate(const slq_model *model, double gamma)
{
    const double best = exhaustive_optimum(model, gamma);
    slq_options options = options_at(gamma);
    options.certify = true;
    options.polish = false;
    /* Then the proof has to find the optimum by itself. */
    options.refine = false;
    slq_design *design = solved(model, &options);
    assert_close(objective_of(design), best, 2e-6);
    assert_between(slq_design_get(design)->lower_bound, best * (1 - 2e-6), best * (1 + 1e-7));
    assert_between(slq_design_get(design)->gap, 0, 1e-6);
    slq_design_destroy(design);
}

static void certify_equals_exhaustive_search(void **state)
{
    (void)state;
    const plant_shape shapes[] = {{2, 2, 1, false}, {2, 3, 1, true}, {3, 2, 3, false},
                                  {2, 3, 2, true},  {3, 3, 1, true}, {4, 3, 1, false}};
    for (size_t k = 0; k < sizeof shapes / sizeof shapes[0]; k++) {
        slq_model *model = random_model(shapes[k], 11 + k);
        check_certificate(model, shapes[k].input_groups < 4 ? 0.03 : 0.5);
        check_certificate(model, 1.0);
        slq_model_destroy(model);
    }
}

static void certify_honours_pins_and_bans(void **state)
{
    (void)state;
    slq_model *model = random_model((plant_shape){3, 3, 1, false}, 5);
    set_rule(model, 0, 2, SLQ_LINK_PINNED);
    set_rule(model, 1, 1, SLQ_LINK_FORBIDDEN);
    check_certificate(model, 0.2);
    slq_model_destroy(model);
}

static void refinement_reaches_the_optimum_and_takes_its_own_credit(void **state)
{
    (void)state;
    for (uint64_t seed = 20; seed < 26; seed++) {
        slq_model *model = random_model((plant_shape){2, 3, 1 + (int)(seed % 2), seed < 23}, seed);
        const slq_options whole = options_at(0.15), plain = plain_options_at(0.15);
        slq_design *refined = solved(model, &whole), *unrefined = solved(model, &plain);
        assert_close(objective_of(refined), exhaustive_optimum(model, 0.15), 2e-6);
        const slq_stage_record *dr = stage_of(refined, SLQ_STAGE_DR);
        assert_int_equal(dr->blocks, slq_design_get(unrefined)->blocks);
        assert_close(dr->bound, slq_design_get(unrefined)->bound, 1e-9);
        assert_at_most(slq_design_true_cost(refined), slq_design_get(refined)->bound * (1 + 1e-6));
        slq_design_destroy(refined);
        slq_design_destroy(unrefined);
        slq_model_destroy(model);
    }
}

static void an_automatic_gamma_gives_a_sparse_design(void **state)
{
    (void)state;
    for (uint64_t seed = 30; seed < 34; seed++) {
        slq_model *model = random_model((plant_shape){3, 3, 1, false}, seed);
        const slq_options options = options_at(NAN);
        slq_design *design = solved(model, &options);
        assert_in_range(slq_design_get(design)->blocks, 1, 8);
        assert_true(slq_design_get(design)->gamma > 0);
        slq_design_destroy(design);
        slq_model_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(psgd_and_dr_reach_the_optima_of_example_1),
        cmocka_unit_test(dr_comes_home_from_a_far_start),
        cmocka_unit_test(a_huge_gamma_does_not_hide_the_bound),
        cmocka_unit_test(given_eta_is_obeyed),
        cmocka_unit_test(certify_equals_exhaustive_search),
        cmocka_unit_test(certify_honours_pins_and_bans),
        cmocka_unit_test(refinement_reaches_the_optimum_and_takes_its_own_credit),
        cmocka_unit_test(an_automatic_gamma_gives_a_sparse_design),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
