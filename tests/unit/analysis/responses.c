/* Poles, responses and sensitivities of sampled and dynamic loops, against closed forms. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "linalg/matrix.h"
#include "result/design.h"

typedef struct {
    slq_model *model;
    slq_design *design;
} scalar_loop;

/* One input and one state. With an order of 1, the controller is z+ or dz/dt = -z + x, u = -k z. */
static scalar_loop close_loop(const char *text, double gain)
{
    scalar_loop loop = {0};
    slq_error error;
    assert_ok(slq_model_parse(text, strlen(text), "model", &loop.model, &error), &error);
    const slq_model_data *model = slq_model_get(loop.model);
    double zero = 0.0, one = 1.0, minus_one = -1.0;
    slq_design_data data = design_data_blank();
    design_data_set_kind(&data, model);
    data.layout = model->layout;
    data.pattern = (slq_pattern){1, 1, &(bool){true}};
    data.K = matrix_view(model->order > 0 ? &zero : &gain, 1, 1);
    if (model->order > 0) {
        data.Ac = matrix_view(&minus_one, 1, 1);
        data.Bc = matrix_view(&one, 1, 1);
        data.Cc = matrix_view(&gain, 1, 1);
    }
    assert_ok(design_create(&data, NULL, &loop.design, &error), &error);
    return loop;
}

static void release(scalar_loop loop)
{
    slq_design_destroy(loop.design);
    slq_model_destroy(loop.model);
}

static void assert_response(scalar_loop loop, double horizon, const double *expected, int count)
{
    double found[8];
    slq_error error;
    assert_ok(slq_design_impulse_response(loop.model, loop.design, 0, 0, horizon,
                                          matrix_view(found, 1, count), &error),
              &error);
    for (int k = 0; k < count; k++)
        assert_close(found[k], expected[k], 1e-7);
}

static void a_held_integrator_moves_between_its_samples(void **state)
{
    (void)state;
    const scalar_loop loop = close_loop("{A: 0, B2: 1, period: 1}", 0.5);
    assert_response(loop, 3.0, (double[]){1.0, 0.625, 0.375, 0.21875, 0.125}, 5);
    release(loop);
}

static void a_discrete_plant_keeps_its_last_value(void **state)
{
    (void)state;
    const scalar_loop loop = close_loop("{A: 1, B2: 1, dt: 0.1}", 0.5);
    assert_response(loop, 0.3, (double[]){1.0, 1.0, 0.5, 0.5, 0.25, 0.25, 0.125}, 7);
    release(loop);
}

static void assert_experiment(const char *text, slq_excitation excitation, const double *x,
                              const double *u)
{
    const scalar_loop loop = close_loop(text, 0.5);
    double states[5], inputs[5];
    slq_error error;
    assert_ok(slq_design_response(loop.model, loop.design, (slq_experiment){0, excitation, 0, 2.0},
                                  matrix_view(states, 1, 5), matrix_view(inputs, 1, 5), &error),
              &error);
    for (int k = 0; k < 5; k++) {
        assert_close(1.0 + states[k], 1.0 + x[k], 1e-7);
        assert_close(9.0 + inputs[k], 9.0 + u[k], 1e-7);
    }
    release(loop);
}

static void a_step_and_an_initial_state_move_states_and_inputs(void **state)
{
    (void)state;
    double x[5], u[5];
    for (int k = 0; k < 5; k++) {
        x[k] = 4.0 * (1.0 - exp(-0.25 * k));
        u[k] = -0.5 * x[k];
    }
    assert_experiment("{A: 0, B2: 1, B1: 2}", SLQ_STEP, x, u);
    assert_experiment("{A: 0, B2: 1, B1: 2, period: 1}", SLQ_STEP, (double[]){0, 1, 2, 2.5, 3},
                      (double[]){0, 0, -1, -1, -1.5});
    assert_experiment("{A: 1, B2: 1, B1: 2, dt: 1}", SLQ_STEP, (double[]){0, 0, 2, 2, 3},
                      (double[]){0, 0, -1, -1, -1.5});
    assert_experiment("{A: 0, B2: 1, B1: 2, period: 1}", SLQ_INITIAL_STATE,
                      (double[]){1, 0.75, 0.5, 0.375, 0.25},
                      (double[]){-0.5, -0.5, -0.25, -0.25, -0.125});
}

/* [0 -k; 1 -1] has the poles -1/4 and -3/4, and x takes part by |s + 1| against |s| for z. */
static void the_states_share_a_mode(void **state)
{
    (void)state;
    const scalar_loop loop = close_loop("{A: 0, B2: 1, order: 1}", 3.0 / 16.0);
    double poles[4], shares[4];
    slq_error error;
    assert_ok(slq_design_modes(loop.model, loop.design, 0, matrix_view(poles, 2, 2),
                               matrix_view(shares, 2, 2), &error),
              &error);
    assert_close(poles[0] * poles[1], 3.0 / 16.0, 1e-12);
    for (size_t k = 0; k < 2; k++) {
        assert_close(shares[2 * k], 1.0 + poles[k], 1e-12);
        assert_close(shares[2 * k + 1], -poles[k], 1e-12);
    }
    release(loop);
}

/* x+ = x - k x(one sample ago) has the poles of z^2 - z + k, and S = z (z - 1) / that. */
static void a_delay_adds_a_pole(void **state)
{
    (void)state;
    const scalar_loop loop = close_loop("{A: 1, B2: 1, dt: 1, links: {delay: [[1]]}}", 0.5);
    double poles[4], magnitude = 0.0;
    slq_error error;
    assert_int_equal(slq_design_loop_states(loop.model, loop.design), 2);
    assert_ok(slq_design_poles(loop.model, loop.design, 0, matrix_view(poles, 2, 2), &error),
              &error);
    for (int k = 0; k < 4; k++)
        assert_close(fabs(poles[k]), 0.5, 1e-12);
    assert_response(loop, 2.0, (double[]){1.0, 1.0, 0.5}, 3);
    assert_ok(slq_design_sensitivity(loop.model, loop.design, 0, &(double){M_PI},
                                     matrix_view(&magnitude, 1, 1), &error),
              &error);
    assert_close(magnitude, 0.8, 1e-12);
    release(loop);
}

/* With dx/dt = -x - z + w and dz/dt = x - z, the variances are 3/8 and 1/8. */
static void a_lost_link_starves_the_controllers_states(void **state)
{
    (void)state;
    const scalar_loop loop = close_loop("{A: -1, B2: 1, R: 2, order: 1}", 1.0);
    double cost = 0.0;
    slq_error error;
    assert_ok(slq_design_cost(loop.model, loop.design, &cost, &error), &error);
    assert_close(cost, 0.625, 1e-12);
    assert_ok(slq_link_failure_cost(loop.model, loop.design, 0, 0, &cost, &error), &error);
    assert_close(cost, 0.5, 1e-12);
    assert_response(loop, 1.0, (double[]){1.0, exp(-1.0) * cos(1.0)}, 2);
    release(loop);
}

static void the_setters_refuse_what_cannot_be(void **state)
{
    (void)state;
    const scalar_loop loop = close_loop("{A: -1, B2: 1}", 1.0);
    double numbers[] = {2.0, 3.0}, cost = 0.0;
    slq_error error;
    assert_int_equal(slq_model_set_feedback(loop.model, SLQ_FEEDBACK_OUTPUT, NULL),
                     SLQ_ERROR_ARGUMENT);
    assert_int_equal(
        slq_model_set_outputs(loop.model, matrix_view(numbers, 1, 2), (matrix){0}, NULL),
        SLQ_ERROR_ARGUMENT);
    assert_ok(slq_model_set_outputs(loop.model, matrix_view(numbers, 2, 1), (matrix){0}, &error),
              &error);
    assert_ok(slq_model_set_feedback(loop.model, SLQ_FEEDBACK_OUTPUT, &error), &error);
    assert_int_equal(slq_layout_groups(slq_model_get(loop.model)->layout, SLQ_MEASUREMENTS), 2);
    assert_int_equal(slq_model_set_period(loop.model, NAN, NULL), SLQ_ERROR_ARGUMENT);
    assert_ok(slq_model_set_period(loop.model, 0.1, &error), &error);
    assert_int_equal(slq_model_set_dt(loop.model, 0.1, NULL), SLQ_ERROR_ARGUMENT);
    /* The design is still the continuous state feedback that it was. */
    assert_ok(slq_design_cost(loop.model, loop.design, &cost, &error), &error);
    assert_close(cost, 0.5, 1e-12);
    release(loop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_held_integrator_moves_between_its_samples),
        cmocka_unit_test(a_discrete_plant_keeps_its_last_value),
        cmocka_unit_test(a_step_and_an_initial_state_move_states_and_inputs),
        cmocka_unit_test(the_states_share_a_mode),
        cmocka_unit_test(a_delay_adds_a_pole),
        cmocka_unit_test(a_lost_link_starves_the_controllers_states),
        cmocka_unit_test(the_setters_refuse_what_cannot_be),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
