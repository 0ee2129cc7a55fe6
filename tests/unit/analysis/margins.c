/* Margins against closed forms, and against what happens when the loop is changed by that much. */
#include "plants.h"

#include "analysis/lqr_reference.h"
#include "analysis/margins.h"
#include "analysis/outage.h"
#include "analysis/robustness.h"
#include "base/pattern.h"
#include "linalg/exponential.h"

static memory_pool pool;

static int release_pool(void **state)
{
    (void)state;
    pool_release(&pool);
    return 0;
}

static slq_robustness figures_of(const slq_model *model, matrix K)
{
    const slq_model_data *data = slq_model_get(model);
    const slq_pattern full = pattern_new(&pool, slq_layout_groups(data->layout, SLQ_INPUTS),
                                         slq_layout_groups(data->layout, SLQ_STATES));
    pattern_fill(full, true);
    const robustness_request request = {
        .parts = PART_ALL, .controller = {.layout = data->layout, .K = K}, .pattern = full};
    slq_robustness robustness;
    slq_error error;
    assert_ok(robustness_compute(data, &request, &pool, &robustness, &error), &error);
    return robustness;
}

static slq_robustness figures_for(const char *text, double *gains)
{
    slq_model *model = model_from_text(text);
    const slq_model_data *data = slq_model_get(model);
    const slq_robustness robustness =
        figures_of(model, matrix_view(gains, data->inputs, data->states));
    slq_model_destroy(model);
    return robustness;
}

static double cost_of(const slq_model *model, matrix K)
{
    double cost = NAN;
    assert_ok(slq_h2_cost(model, K, &cost, NULL), NULL);
    return cost;
}

/* L = 3 / (s - 1), which crosses over at sqrt(8). */
static void an_unstable_lag(void **state)
{
    (void)state;
    const slq_robustness found = figures_for("A: [[1]]\nB2: [1]\n", (double[]){3});
    assert_close(found.decay_rate, 2.0, 1e-14);
    assert_close(found.damping, 1.0, 1e-14);
    assert_close(found.peak_sensitivity, 1.0, 1e-9);
    assert_close(found.gain_margin_low, 1.0 / 3.0, 1e-10);
    assert_true(isinf(found.gain_margin_high));
    assert_close(found.phase_margin, acos(1.0 / 3.0) * 180.0 / M_PI, 1e-10);
    assert_close(found.delay_margin, acos(1.0 / 3.0) / sqrt(8.0), 1e-10);
    assert_close(found.max_period, log(2.0), 2e-6);
    assert_close(AT(found.input_rms, 0, 0), 1.5, 1e-14);
    assert_true(isnan(found.outage_cost));
}

/* L = 2 / (s + 1)^3 is -1/4 at sqrt(3). The open loop is one Jordan block. */
static void three_equal_lags(void **state)
{
    (void)state;
    const slq_robustness found = figures_for(
        "A: [[-1, 1, 0], [0, -1, 1], [0, 0, -1]]\nB2: [0, 0, 1]\n", (double[]){2, 0, 0});
    assert_near(found.gain_margin_low, 0.0, 0.0);
    assert_close(found.gain_margin_high, 4.0, 1e-10);
    assert_close(found.phase_margin, 180.0 - 3.0 * acos(cbrt(0.5)) * 180.0 / M_PI, 1e-10);
}

/* S = s^2 / (s^2 + 2 z s + 1) peaks at 1 / (2 z sqrt(1 - z^2)), however narrowly. */
static void a_resonance_of_any_width(void **state)
{
    (void)state;
    for (int k = 0; k < 8; k++) {
        const double z = 0.5 * pow(0.1, k);
        const slq_robustness found =
            figures_for("A: [[0, 1], [0, 0]]\nB2: [0, 1]\n", (double[]){1, 2 * z});
        assert_close(found.damping, z, 1e-7);
        assert_close(found.peak_sensitivity, 0.5 / (z * sqrt(1 - z * z)), 1e-7);
        assert_close(found.max_period, fmin(4.0 * z, 1.0 / z), 1e-5);
        assert_near(found.gain_margin_low, 0.0, 0.0);
    }
}

static void no_feedback_has_infinite_margins(void **state)
{
    (void)state;
    const slq_robustness found = figures_for("A: [[-1]]\nB2: [1]\n", (double[]){0});
    assert_close(found.peak_sensitivity, 1.0, 1e-12);
    assert_true(isinf(found.phase_margin) && isinf(found.delay_margin) && isinf(found.max_period));
}

/* L = 0.5 / (z - 1), sampled every 0.1: it is -1/4 at the Nyquist frequency. */
static void a_discrete_integrator(void **state)
{
    (void)state;
    const schur_form form = schur_new(&pool, 1);
    const schur_loop loop = schur_loop_new(&pool, &form, 1, 0.1);
    AT(form.T, 0, 0) = 0.5;
    assert_true(schur_factor(&form));
    schur_loop_load(&loop, matrix_view((double[]){1}, 1, 1), matrix_view((double[]){0.5}, 1, 1),
                    (double[]){1});
    slq_robustness found = robustness_blank();
    margins_of_poles(&form, 0.1, &found);
    assert_int_equal(margins_of_response(&loop, NULL, &found), OUTCOME_SOLVED);
    const double crossover = 2.0 * asin(0.25), lag = 0.5 * (M_PI - crossover);
    assert_close(found.decay_rate, 10.0 * log(2.0), 1e-14);
    assert_close(found.peak_sensitivity, 4.0 / 3.0, 1e-9);
    assert_close(found.gain_margin_high, 4.0, 1e-10);
    assert_close(found.phase_margin, lag * 180.0 / M_PI, 1e-10);
    assert_close(found.delay_margin, 0.1 * lag / crossover, 1e-10);
}

static bool survives_factor(const slq_model *model, matrix K, double factor)
{
    bool stable = true;
    for (int input = 0; input < K.rows; input++) {
        const matrix scaled = matrix_clone(&pool, K);
        matrix_scale(matrix_block(scaled, input, 0, 1, K.cols), factor);
        stable = stable && isfinite(cost_of(model, scaled));
    }
    return stable;
}

/* Each input in turn passes through all-pass sections (1 - s h/2) / (1 + s h/2) that share the
 * delay. */
static bool survives_delay(const slq_model *model, matrix K, double delay)
{
    enum { SECTIONS = 24 };
    const slq_model_data *data = slq_model_get(model);
    const int n = data->states, order = n + SECTIONS;
    const double rate = 2.0 * SECTIONS / delay;
    const schur_form form = schur_new(&pool, order);
    bool stable = true;
    for (int input = 0; input < K.rows; input++) {
        const matrix signal = matrix_new(&pool, 1, order), own = matrix_block(K, input, 0, 1, n);
        const matrix F = matrix_block(form.T, 0, 0, n, n),
                     b = matrix_block(data->B2[0], 0, input, n, 1);
        matrix_fill(form.T, 0.0);
        matrix_copy(F, data->A[0]);
        matrix_multiply(F, -1.0, data->B2[0], PLAIN, K, PLAIN, 1.0);
        matrix_multiply(F, 1.0, b, PLAIN, own, PLAIN, 1.0);
        matrix_add(matrix_block(signal, 0, 0, 1, n), -1.0, own);
        for (int k = n; k < order; k++) {
            matrix_add(matrix_block(form.T, k, 0, 1, order), rate, signal);
            AT(form.T, k, k) = -rate;
            matrix_scale(signal, -1.0);
            AT(signal, 0, k) = 2.0;
        }
        matrix_multiply(matrix_block(form.T, 0, 0, n, order), 1.0, b, PLAIN, signal, PLAIN, 1.0);
        assert_true(schur_eigenvalues(&form));
        stable = stable && schur_abscissa(&form) < 0.0;
    }
    return stable;
}

static bool survives_hold(const slq_model *model, matrix K, double period)
{
    const slq_model_data *data = slq_model_get(model);
    const int n = data->states, m = data->inputs;
    memory_pool scratch = {0};
    const matrix held = matrix_new(&scratch, n + m, n + m);
    const schur_form form = schur_new(&scratch, n);
    matrix_add(matrix_block(held, 0, 0, n, n), period, data->A[0]);
    matrix_add(matrix_block(held, 0, n, n, m), period, data->B2[0]);
    assert_true(matrix_exponential(held));
    matrix_copy(form.T, matrix_block(held, 0, 0, n, n));
    matrix_multiply(form.T, -1.0, matrix_block(held, 0, n, n, m), PLAIN, K, PLAIN, 1.0);
    assert_true(schur_eigenvalues(&form));
    const bool stable = schur_radius(&form) < 1.0;
    pool_release(&scratch);
    return stable;
}

static void assert_first_loss_at(const slq_model *model, matrix K, double period, int samples)
{
    assert_false(survives_hold(model, K, (1.0 + 1e-5) * period));
    for (int k = 1; k <= samples; k++)
        assert_true(survives_hold(model, K, (1.0 - 1e-5) * period * k / samples));
}

/* LQR's gain with seeded errors, as large as leave the loop stable. */
static matrix detuned_gain(const slq_model *model, uint64_t *seed)
{
    const slq_model_data *data = slq_model_get(model);
    const matrix K = matrix_new(&pool, data->inputs, data->states), error = matrix_clone(&pool, K);
    assert_ok(slq_lqr(model, 0, K, NULL, NULL), NULL);
    random_fill(error, seed);
    matrix_multiply_entries(error, K, 1);
    matrix_add(K, 1.0, error);
    while (isinf(cost_of(model, K))) {
        matrix_scale(error, 0.5);
        matrix_add(K, -1.0, error);
    }
    return K;
}

static void the_loop_is_lost_at_each_margin_and_not_before(void **state)
{
    (void)state;
    uint64_t seed = 2;
    int upper_margins = 0;
    for (int trial = 0; trial < 30; trial++) {
        slq_model *model = model_at_random(4 + trial % 5, 1 + trial % 3, 1, &seed);
        const matrix K = detuned_gain(model, &seed);
        const slq_robustness found = figures_of(model, K);
        const double low = found.gain_margin_low, high = fmin(found.gain_margin_high, 1e3);
        for (int k = 0; k <= 8; k++)
            assert_true(survives_factor(model, K, low + 1e-5 + (high - low - 2e-5) * k * k / 64.0));
        assert_true(low == 0.0 || !survives_factor(model, K, low - 1e-5));
        assert_true(high == 1e3 || !survives_factor(model, K, high + 1e-5));
        upper_margins += high < 1e3;
        assert_true(survives_delay(model, K, 0.99 * found.delay_margin));
        assert_false(survives_delay(model, K, 1.01 * found.delay_margin));
        assert_first_loss_at(model, K, found.max_period, 20);
        slq_model_destroy(model);
    }
    assert_true(upper_margins > 0);
}

/* Lightly damped modes, whose aliases meet in narrow ranges of the period. */
static void a_narrow_loss_of_the_sampled_loop_is_found(void **state)
{
    (void)state;
    enum { MODES = 4 };
    uint64_t seed = 5;
    int finite = 0;
    for (int trial = 0; trial < 25; trial++) {
        const matrix A = matrix_new(&pool, 2 * MODES, 2 * MODES),
                     B = matrix_new(&pool, 2 * MODES, 1);
        const matrix none = {0};
        for (int k = 0; k < 2 * MODES; k += 2) {
            const double frequency = pow(10.0, 0.5 + random_uniform(&seed));
            AT(A, k, k + 1) = frequency;
            AT(A, k + 1, k) = -frequency;
            AT(A, k + 1, k + 1) = -frequency * pow(10.0, random_uniform(&seed) - 2.5);
            AT(B, k + 1, 0) = pow(10.0, random_uniform(&seed) - 1.0);
        }
        slq_model *model = NULL;
        assert_ok(slq_model_create(1, &A, &B, none, none, none, none, &model, NULL), NULL);
        const matrix K = detuned_gain(model, &seed);
        const double period = figures_of(model, K).max_period;
        finite += isfinite(period);
        if (isfinite(period))
            assert_first_loss_at(model, K, period, 300);
        slq_model_destroy(model);
    }
    assert_true(finite >= 20);
}

static void the_peak_bounds_the_sensitivity_and_is_reached(void **state)
{
    (void)state;
    enum { AGENTS = 18, POINTS = 3000 };
    uint64_t seed = 3;
    slq_model *model = model_of_agents(AGENTS, &seed);
    const matrix K = detuned_gain(model, &seed), magnitudes = matrix_new(&pool, AGENTS, POINTS);
    double frequencies[POINTS], peak = 0.0;
    for (int k = 0; k < POINTS; k++)
        frequencies[k] = k * 10.0 / POINTS;
    assert_ok(slq_sensitivity(model, 0, K, frequencies, magnitudes, NULL), NULL);
    for (int k = 0; k < AGENTS * POINTS; k++)
        peak = fmax(peak, magnitudes.data[k]);
    assert_between(figures_of(model, K).peak_sensitivity, peak * (1.0 - 1e-9), peak * 1.001);
    slq_model_destroy(model);

    model = model_from_text("A: [[1]]\nB2: [1]\n");
    const matrix one = matrix_block(magnitudes, 0, 0, 1, 1);
    assert_ok(slq_sensitivity(model, 0, matrix_view((double[]){3}, 1, 1), (double[]){2}, one, NULL),
              NULL);
    assert_close(AT(one, 0, 0), sqrt(5.0 / 8.0), 1e-14);
    assert_int_equal(slq_sensitivity(model, 0, (matrix){0}, frequencies, one, NULL),
                     SLQ_ERROR_NO_RESULT);
    slq_model_destroy(model);
}

static void the_worst_outage_is_the_worst_of_all(void **state)
{
    (void)state;
    uint64_t seed = 4;
    int finite = 0;
    for (int trial = 0; trial < 20; trial++) {
        slq_model *model = trial % 4 ? model_of_agents(6, &seed) : model_at_random(4, 4, 1, &seed);
        const slq_layout *layout = slq_model_get(model)->layout;
        const matrix K = detuned_gain(model, &seed), cut = matrix_clone(&pool, K);
        if (trial % 2)
            assert_ok(slq_lqr(model, 0, K, NULL, NULL), NULL);
        double worst = 0.0;
        for (int k = 0; k < K.rows * K.rows; k++) {
            matrix_copy(cut, K);
            link_cut(&(loop_controller){.layout = layout, .K = K}, k % K.rows, k / K.rows,
                     &(loop_controller){.K = cut});
            worst = k % K.rows == k / K.rows ? worst : fmax(worst, cost_of(model, cut));
        }
        const double found = figures_of(model, K).outage_cost;
        finite += isfinite(worst);
        assert_close(1.0 / found, 1.0 / worst, 1e-7);
        slq_model_destroy(model);
    }
    assert_true(finite >= 10);
}

static bool floor_holds(const char *text, double *gains)
{
    slq_model *model = model_from_text(text);
    bool holds = false;
    assert_ok(robustness_floor_holds(
                  model,
                  &(loop_controller){.K = matrix_view(gains, 1, slq_model_get(model)->states)},
                  &holds, NULL),
              NULL);
    slq_model_destroy(model);
    return holds;
}

static void the_floor_is_one_per_cent_and_single_precision(void **state)
{
    (void)state;
    const char *lag = "A: [[1]]\nB2: [1]\n";
    assert_true(floor_holds(lag, (double[]){3}));
    assert_true(floor_holds(lag, (double[]){1.0102}));
    assert_false(floor_holds(lag, (double[]){1.0100}));
    assert_false(floor_holds(lag, (double[]){0.5}));
    assert_false(floor_holds("B2: [1]\nvertices: [{A: [[0]]}, {A: [[1]]}]\n", (double[]){1.005}));
    assert_true(floor_holds("A: [[-1]]\nB2: [1]\n", (double[]){-0.98}));
    assert_false(floor_holds("A: [[-1]]\nB2: [1]\n", (double[]){-0.995}));
    /* The input moves x1 - x2 alone, whose pole is the difference of the two gains. */
    const char *damped = "A: [[-1, -1], [-1, -1]]\nB2: [1, -1]\n";
    assert_true(floor_holds(damped, (double[]){1024.5, 1024}));
    assert_false(floor_holds(damped, (double[]){1024.00005, 1024}));
    const slq_robustness found = figures_for(damped, (double[]){1024.00005, 1024});
    assert_true(found.gain_margin_low < 0.5 && found.gain_margin_high > 2.0);
    assert_at_most(found.rounded_decay_rate, 0.0);
}

/* dx/dt = u + w costs (1 + k^2) / (2 k), which is least at k = 1. */
static void the_lqr_reference_does_not_take_a_gain_on_trust(void **state)
{
    (void)state;
    slq_model *model = model_from_text("A: [[0]]\nB2: [1]\n");
    static const double cases[][2] = {{1.0, 1.0}, {2.0, 1.025}};
    for (int k = 0; k < 2; k++) {
        lqr_reference reference;
        assert_ok(lqr_reference_init(&reference, model, matrix_view((double[]){cases[k][0]}, 1, 1),
                                     NULL, NULL),
                  NULL);
        assert_close(reference.cost, cases[k][1], 1e-14);
        lqr_reference_release(&reference);
    }
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unstable_lag),
        cmocka_unit_test(three_equal_lags),
        cmocka_unit_test(a_resonance_of_any_width),
        cmocka_unit_test(no_feedback_has_infinite_margins),
        cmocka_unit_test(a_discrete_integrator),
        cmocka_unit_test(the_loop_is_lost_at_each_margin_and_not_before),
        cmocka_unit_test(a_narrow_loss_of_the_sampled_loop_is_found),
        cmocka_unit_test(the_peak_bounds_the_sensitivity_and_is_reached),
        cmocka_unit_test(the_worst_outage_is_the_worst_of_all),
        cmocka_unit_test(the_floor_is_one_per_cent_and_single_precision),
        cmocka_unit_test(the_lqr_reference_does_not_take_a_gain_on_trust),
    };
    return cmocka_run_group_tests(tests, NULL, release_pool);
}
