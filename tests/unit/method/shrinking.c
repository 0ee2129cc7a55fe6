/* The two methods on the relaxation that have a gain of their own. */
#include "traces.h"

static void l1_gives_the_papers_gains(void **state)
{
    (void)state;
    const struct {
        double gamma, first, second, bound;
    } cases[] = {{50, 2.6194, 1.6002, 7.3068}, {200, 3.8167, 1.7646, 12.3100}};
    slq_model *model = load_model("example1");
    for (int k = 0; k < 4; k++) {
        slq_options options = method_options(SLQ_METHOD_L1, cases[k % 2].gamma);
        if (k >= 2) {
            options.eta = 0.01;
            options.start = SLQ_START_CONSTANT;
            options.start_value = 50.0;
        }
        slq_design *design = solved(model, &options);
        const slq_design_data *data = slq_design_get(design);
        assert_int_equal(data->status, SLQ_STATUS_CONVERGED);
        assert_pattern(design, "10/01");
        assert_near(slq_entry(data->K, 0, 0), 1.0, 1e-4);
        assert_near(slq_entry(data->K, 0, 1), cases[k % 2].first, 1e-4);
        assert_near(slq_entry(data->K, 1, 2), cases[k % 2].second, 1e-4);
        assert_near(stage_of(design, SLQ_STAGE_L1)->bound, cases[k % 2].bound, 1e-4);
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

/* With a = -1 the inequality is X = 1 / (2 + 2 K), and the objective (1 + K^2 + gamma K) X. */
static void l1_solves_a_scalar_plant(void **state)
{
    (void)state;
    slq_model *model = scalar_model(-1.0);
    for (int tenths = 0; tenths < 16; tenths += 3) {
        const slq_options options = method_options(SLQ_METHOD_L1, 0.1 * tenths);
        slq_design *design = solved(model, &options);
        const double K = sqrt(fmax(2.0 - options.gamma, 1.0)) - 1.0;
        assert_near(slq_entry(slq_design_get(design)->K, 0, 0), K, 1e-4);
        assert_int_equal(slq_design_get(design)->blocks, K > 0.0);
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

/* The automatic metric is not the model's, so there the shrinking solves an equation. */
static void l1_optimum_does_not_depend_on_the_metric(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        slq_model *plain = random_model((plant_shape){3, 2, (int)seed % 2 + 1, true}, seed);
        slq_model *model = rescaled_model(plain, 2.0, seed);
        slq_options options = method_options(SLQ_METHOD_L1, 1.0);
        trace *automatic = traced(model, &options, SLQ_STAGE_L1);
        options.eta = 0.2;
        options.max_iterations = TRACE_LENGTH;
        trace *given = traced(model, &options, SLQ_STAGE_L1);
        assert_int_not_equal(given->count, 0);
        assert_close(automatic->steps[automatic->count - 1].objective,
                     given->steps[given->count - 1].objective, 1e-4);
        trace_destroy(automatic);
        trace_destroy(given);
        slq_model_destroy(model);
        slq_model_destroy(plain);
    }
}

static void warm_start_has_its_own_gamma(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = method_options(SLQ_METHOD_L1_DR, 0.01);
    for (int blocks = 4; blocks >= 2; blocks -= 2) {
        slq_design *design = solved(model, &options);
        assert_int_equal(stage_of(design, SLQ_STAGE_L1)->blocks, blocks);
        assert_close(objective_of(design), exhaustive_optimum(model, 0.01), 1e-6);
        slq_design_destroy(design);
        options.warm_gamma = 50.0;
    }
    slq_model_destroy(model);
}

static void palm_violation_is_proportional_to_eta(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = method_options(SLQ_METHOD_PALM, 1.0);
    options.max_iterations = TRACE_LENGTH;
    options.start = SLQ_START_ZERO;
    double violations[2];
    for (int k = 0; k < 2; k++) {
        options.eta = k == 0 ? 0.06 : 0.03;
        trace *run = traced(model, &options, SLQ_STAGE_PALM);
        const slq_snapshot *last = &run->steps[run->count - 1];
        assert_int_equal(slq_design_get(run->design)->status, SLQ_STATUS_CONVERGED);
        assert_pattern(run->design, "10/01");
        /* The penalty relaxes the constraint, and the method's own gain obeys it. */
        assert_at_most(last->objective, objective_of(run->design));
        assert_at_most(slq_design_get(run->design)->bound,
                       stage_of(run->design, SLQ_STAGE_PALM)->bound);
        violations[k] = last->coupling;
        trace_destroy(run);
    }
    assert_close(violations[0] / violations[1], 2.0, 0.1);
    slq_model_destroy(model);
}

/* A weak penalty is cheaper than any block, so the method settles on none. */
static void palm_without_a_gain_has_not_converged(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = method_options(SLQ_METHOD_PALM, 10.0);
    options.eta = 0.5;
    trace *run = traced(model, &options, SLQ_STAGE_PALM);
    assert_int_equal(slq_design_get(run->design)->status, SLQ_STATUS_STALLED);
    assert_int_equal(stage_of(run->design, SLQ_STAGE_PALM)->blocks, 0);
    assert_true(isnan(stage_of(run->design, SLQ_STAGE_PALM)->bound));
    assert_pattern(run->design, "full");
    assert_int_not_equal(run->notes, 0);
    trace_destroy(run);
    slq_model_destroy(model);
}

static void palm_that_diverges_says_so(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = method_options(SLQ_METHOD_PALM, 0.1);
    options.eta = 0.1;
    options.xi = 20.0;
    trace *run = traced(model, &options, SLQ_STAGE_PALM);
    assert_int_equal(slq_design_get(run->design)->status, SLQ_STATUS_DIVERGED);
    assert_int_not_equal(run->notes, 0);
    trace_destroy(run);
    slq_model_destroy(model);
}

static void own_bound_holds_for_own_gain(void **state)
{
    (void)state;
    const char *const names[] = {"platoon", "pendula", "uncertain_springs"};
    for (int k = 0; k < 6; k++) {
        slq_model *model = load_model(names[k / 2]);
        const slq_options options = method_options(k % 2 ? SLQ_METHOD_L1 : SLQ_METHOD_PALM, NAN);
        slq_design *design = solved(model, &options);
        const slq_stage_record *own = stage_of(design, k % 2 ? SLQ_STAGE_L1 : SLQ_STAGE_PALM);
        assert_int_equal(slq_design_get(design)->status, SLQ_STATUS_CONVERGED);
        assert_close(slq_design_get(design)->h2_cost, own->h2_cost, 1e-8);
        assert_at_most(slq_design_true_cost(design), own->bound * (1.0 + 1e-7));
        assert_at_most(slq_design_get(design)->bound, own->bound);
        slq_design_destroy(design);
        slq_model_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(l1_gives_the_papers_gains),
        cmocka_unit_test(l1_solves_a_scalar_plant),
        cmocka_unit_test(l1_optimum_does_not_depend_on_the_metric),
        cmocka_unit_test(warm_start_has_its_own_gamma),
        cmocka_unit_test(palm_violation_is_proportional_to_eta),
        cmocka_unit_test(palm_without_a_gain_has_not_converged),
        cmocka_unit_test(palm_that_diverges_says_so),
        cmocka_unit_test(own_bound_holds_for_own_gain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
