/* The methods that penalise the blocks' norms on the true cost. */
#include "runs.h"

static const slq_method methods[] = {SLQ_METHOD_LQRSP, SLQ_METHOD_SPI};
enum { METHODS = sizeof methods / sizeof *methods };

static slq_options plain_options(slq_method method, double gamma)
{
    slq_options options = h2_options(SLQ_GOAL_GAMMA);
    options.method = method;
    options.gamma = gamma;
    options.polish = false;
    return options;
}

/* With dx = x + u + w the cost is (1 + k^2) / (2 (k - 1)), and adding k has its least at
 * k = 1 + sqrt(2 / 3). LQR's gain is 1 + sqrt(2). */
static void a_scalar_gain_shrinks_by_the_known_amount(void **unused)
{
    (void)unused;
    slq_model *model = model_from_text("A: [[1]]\nB2: [[1]]\n");
    for (int k = 0; k < METHODS; k++) {
        slq_options options = plain_options(methods[k], 1.0);
        options.tolerance = 1e-6;
        slq_design *shrunken = design_for(model, &options);
        assert_int_equal(slq_design_get(shrunken)->status, SLQ_STATUS_CONVERGED);
        assert_close(slq_design_get(shrunken)->K.data[0], 1.0 + sqrt(2.0 / 3.0), 1e-5);
        options.polish = true;
        slq_design *polished = design_for(model, &options);
        assert_close(slq_design_get(polished)->K.data[0], 1.0 + sqrt(2.0), 1e-5);
        slq_design_destroy(shrunken);
        slq_design_destroy(polished);
    }
    slq_model_destroy(model);
}

/* A block in use balances the cost's slope with gamma; at one out of use the slope is below it. */
static void check_stationary(const slq_model *model, const slq_design_data *data, int row, int col)
{
    const double first = AT(data->K, row, 2 * col), second = AT(data->K, row, 2 * col + 1);
    const double slopes[] = {cost_slope(model, data->K, row, 2 * col),
                             cost_slope(model, data->K, row, 2 * col + 1)};
    const double norm = hypot(first, second);
    if (norm == 0.0) {
        assert_at_most(hypot(slopes[0], slopes[1]), 1.001 * data->gamma);
        return;
    }
    assert_near(slopes[0], -data->gamma * first / norm, 1e-3 * data->gamma);
    assert_near(slopes[1], -data->gamma * second / norm, 1e-3 * data->gamma);
}

static void both_reach_a_sparse_stationary_point(void **unused)
{
    (void)unused;
    uint64_t seed = 2;
    slq_model *model = model_of_agents(5, &seed);
    for (int k = 0; k < METHODS; k++) {
        slq_options options = plain_options(methods[k], 2.0);
        options.tolerance = 1e-5;
        slq_design *design = design_for(model, &options);
        const slq_design_data *data = slq_design_get(design);
        assert_int_equal(data->status, SLQ_STATUS_CONVERGED);
        assert_string_equal(data->method, slq_method_name(methods[k]));
        assert_in_range(data->blocks, 5, 24);
        for (int block = 0; block < 25; block++)
            check_stationary(model, data, block % 5, block / 5);
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

static void links_and_limits_are_obeyed(void **unused)
{
    (void)unused;
    uint64_t seed = 2;
    slq_model *model = model_of_agents(5, &seed);
    set_rule(model, 0, 1, SLQ_LINK_FORBIDDEN);
    set_rule(model, 0, 2, SLQ_LINK_PINNED);
    for (int k = 0; k < METHODS; k++) {
        slq_options options = plain_options(methods[k], 2.0);
        options.max_iterations = 3;
        options.eta = 1e-3;
        slq_design *design = design_for(model, &options);
        const slq_design_data *data = slq_design_get(design);
        assert_int_equal(data->status, SLQ_STATUS_ITERATION_LIMIT);
        assert_int_equal(slq_design_stage(design, 1)->iterations, 3);
        assert_false(slq_reads(data->pattern, 0, 1));
        assert_true(slq_reads(data->pattern, 0, 2));
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

static void a_start_that_does_not_stabilise_is_a_divergence(void **unused)
{
    (void)unused;
    slq_model *model = model_from_text("A: [[1]]\nB2: [[1]]\n");
    for (int k = 0; k < METHODS; k++) {
        slq_options options = plain_options(methods[k], 1.0);
        options.start = SLQ_START_ZERO;
        assert_null(design_if_any(model, &options));
        options.start = SLQ_START_CONSTANT;
        options.start_value = 0.5;
        options.polish = true;
        slq_design *rescued = design_for(model, &options);
        assert_int_equal(slq_design_get(rescued)->status, SLQ_STATUS_DIVERGED);
        options.start_value = 50.0;
        slq_design *far = design_for(model, &options);
        assert_int_equal(slq_design_get(far)->status, SLQ_STATUS_CONVERGED);
        slq_design_destroy(rescued);
        slq_design_destroy(far);
    }
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scalar_gain_shrinks_by_the_known_amount),
        cmocka_unit_test(both_reach_a_sparse_stationary_point),
        cmocka_unit_test(links_and_limits_are_obeyed),
        cmocka_unit_test(a_start_that_does_not_stabilise_is_a_divergence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
