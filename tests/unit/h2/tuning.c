/* The best gain on one pattern, and the forecast of what other patterns cost. */
#include "runs.h"

#include "base/pattern.h"
#include "cost/h2/quadratic_model.h"
#include "cost/h2/stabilise.h"
#include "linalg/lyapunov.h"

static void a_tuned_gain_is_stationary_on_its_pattern(void **unused)
{
    (void)unused;
    uint64_t seed = 11;
    slq_model *model = model_at_random(5, 3, 1, &seed);
    slq_options options = h2_options(SLQ_GOAL_PATTERN);
    assert_ok(slq_pattern_parse(slq_model_get(model)->layout, "11011/10111/01110", &options.pattern,
                                NULL),
              NULL);
    slq_design *design = design_for(model, &options);
    const slq_design_data *data = slq_design_get(design);
    double steepest_unused = 0.0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 5; j++) {
            const double slope = fabs(cost_slope(model, data->K, i, j)) / data->h2_cost;
            if (slq_reads(options.pattern, i, j))
                assert_at_most(slope, 1e-5);
            else
                steepest_unused = fmax(steepest_unused, slope);
        }
    assert_between(steepest_unused, 1e-3, INFINITY);
    slq_pattern_destroy(&options.pattern);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

/* Returns the true cost after the polish, as a share of that before. */
static double polished_share(const slq_model *model)
{
    slq_options options = h2_options(SLQ_GOAL_PATTERN);
    options.objective = SLQ_OBJECTIVE_BOUND;
    assert_ok(slq_pattern_parse(slq_model_get(model)->layout, "diagonal", &options.pattern, NULL),
              NULL);
    slq_design *polished = design_for(model, &options);
    options.polish = false;
    slq_design *plain = design_for(model, &options);
    assert_close(slq_design_get(polished)->bound, slq_design_get(plain)->bound, 1e-9);
    const double share = slq_design_true_cost(polished) / slq_design_true_cost(plain);
    slq_pattern_destroy(&options.pattern);
    slq_design_destroy(plain);
    slq_design_destroy(polished);
    return share;
}

static void the_polish_lowers_the_cost_and_the_guarantee(void **unused)
{
    (void)unused;
    slq_model *one = model_from_text("A: [[1, 2], [1, -1]]\nB2: [[1, 0], [0, 1]]\nQ: [9, 1]\n");
    slq_model *polytope =
        model_from_text("vertices: [{A: [[1, 2], [1, -1]]}, {A: [[1, 1], [2, 0]]}]\n"
                        "B2: [[1, 0], [0, 1]]\nQ: [9, 1]\n");
    assert_between(polished_share(one), 0.5, 0.999);
    assert_between(polished_share(polytope), 0.5, 0.99);
    slq_model_destroy(one);
    slq_model_destroy(polytope);
}

static void a_pattern_is_stabilised_where_that_can_be_done(void **unused)
{
    (void)unused;
    /* The characteristic polynomial is s^2 + (k2 - 1) s + (k1 + 1), and the cost at k1 = 0 is
     * (2 + k2^2) / (2 (k2 - 1)). */
    slq_model *model = model_from_text("A: [[0, 1], [-1, 1]]\nB2: [0, 1]\nB1: [0, 1]\n");
    assert_close(cost_on_pattern(model, (slq_pattern){1, 2, (bool[]){false, true}}),
                 1.0 + sqrt(3.0), 1e-10);
    assert_true(isinf(cost_on_pattern(model, (slq_pattern){1, 2, (bool[]){true, false}})));
    assert_true(isinf(cost_on_pattern(model, (slq_pattern){1, 2, (bool[]){false, false}})));
    slq_model_destroy(model);
}

/* Each plant is made from a stable loop and a gain on the pattern, so there is such a gain. */
static void hidden_stabilising_gains_are_found(void **unused)
{
    (void)unused;
    enum { STATES = 6, INPUTS = 2, PLANTS = 25 };
    uint64_t seed = 5;
    memory_pool pool = {0};
    const matrix A = matrix_new(&pool, STATES, STATES), B = matrix_new(&pool, STATES, INPUTS);
    const matrix K = matrix_new(&pool, INPUTS, STATES), none = {0};
    const slq_pattern pattern = pattern_new(&pool, INPUTS, STATES);
    for (int trial = 0; trial < PLANTS; trial++) {
        random_fill(A, &seed);
        random_fill(B, &seed);
        for (int j = 0; j < STATES; j++)
            for (int i = 0; i <= j; i++)
                AT(A, i, j) = i == j ? -0.1 : -AT(A, j, i);
        for (int block = 0; block < INPUTS * STATES; block++) {
            pattern.on[block] = random_uniform(&seed) > 0.3;
            K.data[block] = pattern.on[block] ? 5.0 * random_uniform(&seed) : 0.0;
        }
        matrix_multiply(A, 1.0, B, PLAIN, K, PLAIN, 1.0);
        slq_model *model = NULL;
        double hidden = NAN;
        assert_ok(slq_model_create(1, &A, &B, none, none, none, none, &model, NULL), NULL);
        assert_ok(slq_h2_cost(model, K, &hidden, NULL), NULL);
        assert_at_most(cost_on_pattern(model, pattern), hidden * (1.0 + 1e-9));
        slq_model_destroy(model);
    }
    pool_release(&pool);
}

static void stabilising_gives_up_when_stopped_after_a_sum(void **unused)
{
    (void)unused;
    uint64_t seed = 3;
    slq_model *model = model_of_agents(3, &seed);
    lq_problem *problem = problem_of(model);
    lq_plant plant = problem->balanced;
    plant.doubling = (doubling_plan){1.0, 8};
    slq_cancel *cancel = slq_cancel_create();
    const stop_token stop = {.cancel = cancel};
    h2_solver *solver = h2_solver_create(&plant, 0.0, &stop);
    memory_pool pool = {0};
    stabiliser homotopy = stabiliser_new(&pool, solver, problem->lqr_cost);
    assert_true(h2_solver_start(solver, problem->allowed, problem->lqr_gain));
    assert_true(solver->loop.summed);
    slq_cancel_set(cancel, true);
    assert_false(stabilise_by_shifting(&homotopy, problem->allowed, problem->lqr_gain,
                                       STABILISE_BRIEFLY, INFINITY));
    pool_release(&pool);
    h2_solver_destroy(solver);
    slq_cancel_destroy(cancel);
    problem_destroy(problem);
    slq_model_destroy(model);
}

static void a_changed_link_costs_what_its_pattern_costs(void **unused)
{
    (void)unused;
    uint64_t seed = 3;
    slq_model *model = model_of_agents(3, &seed);
    slq_options options = h2_options(SLQ_GOAL_BLOCKS);
    options.blocks = 6;
    slq_design *design = design_for(model, &options);
    memory_pool pool = {0};
    const slq_pattern changed = pattern_clone(&pool, slq_design_get(design)->pattern);
    for (int row = 0; row < 3; row++) {
        const int col = (row + 1) % 3;
        double cost = NAN;
        assert_ok(slq_link_change_cost(model, design, row, col, NULL, &cost, NULL), NULL);
        changed.on[row + 3 * col] = !changed.on[row + 3 * col];
        assert_close(cost, cost_on_pattern(model, changed), 1e-7);
        changed.on[row + 3 * col] = !changed.on[row + 3 * col];
    }
    double cost = NAN;
    slq_cancel *cancel = slq_cancel_create();
    slq_cancel_set(cancel, true);
    assert_int_equal(slq_link_change_cost(model, design, 0, 0, cancel, &cost, NULL),
                     SLQ_ERROR_CANCELLED);
    assert_int_equal(slq_link_change_cost(model, design, 3, 0, NULL, &cost, NULL),
                     SLQ_ERROR_ARGUMENT);
    slq_cancel_destroy(cancel);
    pool_release(&pool);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

/* The loss that the quadratic model gives its own best gain. R is the identity. */
static double model_loss(quadratic_model *model, const h2_point *lqr, memory_pool *pool)
{
    const matrix step = matrix_clone(pool, lqr->K), weighted = matrix_clone(pool, lqr->K);
    quadratic_model_gain(model, model->forecast.pattern, step);
    matrix_add(step, -1.0, lqr->K);
    matrix_multiply(weighted, 1.0, step, PLAIN, lqr->Y, PLAIN, 0.0);
    return matrix_dot(weighted, step);
}

static void the_forecast_rates_each_change_as_a_new_fit_would(void **unused)
{
    (void)unused;
    uint64_t seed = 8;
    slq_model *agents = model_of_agents(4, &seed);
    lq_problem *problem = problem_of(agents);
    memory_pool pool = {0};
    quadratic_model model = quadratic_model_new(&pool, problem, NULL);
    const h2_point lqr = {.K = problem->lqr_gain,
                          .gradient = matrix_new(&pool, 4, 8),
                          .H = problem->balanced.R,
                          .Y = problem->lqr_gramian};
    quadratic_model_load(&model, &(lq_objective){problem, SLQ_OBJECTIVE_H2, 0.0}, problem->allowed,
                         &lqr, 0.0);
    forecast_apply(&model.forecast, (move){4, NO_BLOCK, 0.0});
    forecast_apply(&model.forecast, (move){8, NO_BLOCK, 0.0});
    const double before = model_loss(&model, &lqr, &pool);
    forecast_rank(&model.forecast, 1);
    const row_moves best = model.forecast.rows[0];
    const move changes[] = {best.drop, best.add, best.swap};
    for (int k = 0; k < 3; k++) {
        forecast_apply(&model.forecast, changes[k]);
        assert_close(changes[k].change, model_loss(&model, &lqr, &pool) - before, 1e-4);
        forecast_apply(&model.forecast, changes[k]);
    }
    pool_release(&pool);
    problem_destroy(problem);
    slq_model_destroy(agents);
}

/* Returns the estimated guarantee of the robust design as a multiple of the least. */
static double estimate_ratio(int vertices, uint64_t *seed)
{
    slq_model *model = model_at_random(5, 3, vertices, seed);
    lq_problem *task = problem_of(model);
    const lq_plant *plant = &task->balanced;
    memory_pool pool = {0};
    common_lyapunov estimator = common_lyapunov_new(&pool, plant);
    const eigen_workspace eigen = eigen_workspace_new(&pool, 5);
    const matrix K = matrix_new(&pool, 3, 5), gradient = matrix_new(&pool, 3, 5);
    const matrix X = matrix_new(&pool, 5, 5), F = matrix_new(&pool, 5, 5);
    const matrix flow = matrix_new(&pool, 5, 5);
    double least = NAN;
    assert_int_equal(guarantee_design(plant, NULL, K, X, &least), OUTCOME_SOLVED);
    const double cost = common_lyapunov_cost(&estimator, K, NULL, X, gradient);
    for (int v = 0; v < vertices; v++) {
        plant_close_loop(plant, v, K, F);
        matrix_copy(flow, plant->V);
        lyapunov_residual(flow, F, PLAIN, X);
        assert_true(eigen_values(&eigen, flow));
        assert_at_most(eigen.values[4], 0.0);
    }
    if (vertices == 2)
        assert_at_most(matrix_norm(gradient), 1e-3 * cost);
    pool_release(&pool);
    problem_destroy(task);
    slq_model_destroy(model);
    return cost / least;
}

static void the_estimate_is_a_certificate_near_the_least(void **unused)
{
    (void)unused;
    uint64_t seed = 14;
    for (int trial = 0; trial < 4; trial++) {
        assert_between(estimate_ratio(2, &seed), 1.0 - 1e-8, 1.0 + 1e-5);
        assert_between(estimate_ratio(4, &seed), 1.0 - 1e-8, 1.1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tuned_gain_is_stationary_on_its_pattern),
        cmocka_unit_test(the_polish_lowers_the_cost_and_the_guarantee),
        cmocka_unit_test(a_pattern_is_stabilised_where_that_can_be_done),
        cmocka_unit_test(hidden_stabilising_gains_are_found),
        cmocka_unit_test(stabilising_gives_up_when_stopped_after_a_sum),
        cmocka_unit_test(a_changed_link_costs_what_its_pattern_costs),
        cmocka_unit_test(the_forecast_rates_each_change_as_a_new_fit_would),
        cmocka_unit_test(the_estimate_is_a_certificate_near_the_least),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
