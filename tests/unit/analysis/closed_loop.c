/* The solvers' closed loop, in both time domains and with measured outputs. */
#include "plants.h"

#include "analysis/closed_loop.h"
#include "cost/bound/guarantee.h"
#include "cost/h2/common_lyapunov.h"

enum { STATES = 17, INPUTS = 6, OUTPUTS = 9 };
typedef enum { EVERY_STATE, CLEAN_OUTPUTS, NOISY_OUTPUTS } sensors;

static matrix random_matrix(memory_pool *pool, int rows, int cols, double size, uint64_t *seed)
{
    const matrix result = matrix_new(pool, rows, cols);
    random_fill(result, seed);
    matrix_scale(result, size);
    return result;
}

static matrix random_definite(memory_pool *pool, int order, uint64_t *seed)
{
    const matrix root = random_matrix(pool, order, order, 0.3, seed);
    const matrix result = matrix_new(pool, order, order);
    matrix_set_identity(result, 1.0);
    matrix_multiply(result, 1.0, root, PLAIN, root, TRANSPOSED, 1.0);
    return result;
}

/* Stable, with its poles around `centre`. */
static lq_plant stable_plant(memory_pool *pool, double step, double centre, bool outputs)
{
    uint64_t seed = 3;
    lq_plant plant = {.n = STATES, .m = INPUTS, .vertices = 1, .step = step};
    plant.A = POOL_ARRAY(pool, matrix, 1);
    plant.B = POOL_ARRAY(pool, matrix, 1);
    plant.A[0] = random_matrix(pool, STATES, STATES, 0.15, &seed);
    matrix_add_identity(plant.A[0], centre);
    plant.B[0] = random_matrix(pool, STATES, INPUTS, 1.0, &seed);
    plant.V = random_definite(pool, STATES, &seed);
    plant.Q = random_definite(pool, STATES, &seed);
    plant.R = random_definite(pool, INPUTS, &seed);
    plant.N = random_matrix(pool, STATES, INPUTS, 0.1, &seed);
    if (outputs)
        plant.C = random_matrix(pool, OUTPUTS, STATES, 1.0, &seed);
    return plant;
}

static void add_sensor_noise(memory_pool *pool, lq_plant *plant)
{
    uint64_t seed = 7;
    plant->W = random_definite(pool, OUTPUTS, &seed);
    plant->V_wv = random_matrix(pool, STATES, OUTPUTS, 0.2, &seed);
    plant->offset = 3.0;
}

static void check_derivatives(double step, double centre, sensors kind)
{
    uint64_t seed = 5;
    memory_pool pool = {0};
    lq_plant plant = stable_plant(&pool, step, centre, kind != EVERY_STATE);
    if (kind == NOISY_OUTPUTS)
        add_sensor_noise(&pool, &plant);
    const int p = plant_measurements(&plant);
    closed_loop loop = closed_loop_new(&pool, &plant);
    loop.shift = 0.3;
    const matrix K = random_matrix(&pool, INPUTS, p, 0.01, &seed);
    const matrix D = random_matrix(&pool, INPUTS, p, 1.0, &seed);
    const matrix gradient = matrix_clone(&pool, K), product = matrix_clone(&pool, K);
    const matrix ahead = matrix_clone(&pool, K), behind = matrix_clone(&pool, K);
    assert_true(isfinite(closed_loop_cost(&loop, K)));
    closed_loop_gradient(&loop, gradient);
    closed_loop_hessian_product(&loop, D, product);

    const double h = 1e-6;
    matrix_add(K, h, D);
    double difference = closed_loop_cost(&loop, K);
    closed_loop_gradient(&loop, ahead);
    matrix_add(K, -2.0 * h, D);
    difference -= closed_loop_cost(&loop, K);
    closed_loop_gradient(&loop, behind);
    assert_close(difference / (2.0 * h), matrix_dot(gradient, D), 1e-5);
    matrix_combine(ahead, 0.5 / h, ahead, -0.5 / h, behind);
    assert_at_most(matrix_distance(ahead, product), 1e-6 * matrix_norm(product));
    pool_release(&pool);
}

/* Returns whether the cost was summed. */
static bool check_sum(double step, double centre, sensors kind, double shift)
{
    uint64_t seed = 5;
    memory_pool pool = {0};
    lq_plant plant = stable_plant(&pool, step, centre, kind != EVERY_STATE);
    if (kind == NOISY_OUTPUTS)
        add_sensor_noise(&pool, &plant);
    plant.doubling = (doubling_plan){shift, 4};
    closed_loop loop = closed_loop_new(&pool, &plant);
    loop.padding = 0.1;
    const matrix K = random_matrix(&pool, INPUTS, plant_measurements(&plant), 0.01, &seed);
    const matrix exact = matrix_clone(&pool, K), gradient = matrix_clone(&pool, K);
    const double cost = closed_loop_cost(&loop, K);
    closed_loop_gradient(&loop, exact);
    loop.series_tolerance = 1e-4;
    assert_close(closed_loop_cost(&loop, K), cost, 1e-8);
    closed_loop_gradient(&loop, gradient);
    assert_at_most(matrix_distance(gradient, exact), 3e-4 * matrix_norm(exact));
    pool_release(&pool);
    return loop.summed;
}

static void a_sum_gives_the_cost_to_the_square_of_its_tolerance(void **state)
{
    (void)state;
    for (sensors kind = EVERY_STATE; kind <= NOISY_OUTPUTS; kind++) {
        assert_true(check_sum(0.0, -1.0, kind, 3.0));
        assert_true(check_sum(0.1, 0.4, kind, 0.0));
        assert_false(check_sum(0.0, -1.0, kind, 1e6));
    }
}

static void derivatives_match_differences(void **state)
{
    (void)state;
    for (sensors kind = EVERY_STATE; kind <= NOISY_OUTPUTS; kind++) {
        check_derivatives(0.0, -1.0, kind);
        check_derivatives(0.1, 0.4, kind);
        check_derivatives(0.1, -0.4, kind);
    }
}

/* The estimate is a certificate too, so it is never below the least guarantee. */
static void check_guarantee(double step, double centre)
{
    uint64_t seed = 9;
    memory_pool pool = {0};
    lq_plant plant = stable_plant(&pool, step, centre, true);
    add_sensor_noise(&pool, &plant);
    plant.offset = 0.0;
    matrix A[] = {plant.A[0], random_matrix(&pool, STATES, STATES, 0.01, &seed)};
    matrix B[] = {plant.B[0], random_matrix(&pool, STATES, INPUTS, 0.1, &seed)};
    matrix_add(A[1], 1.0, A[0]);
    matrix_add(B[1], 1.0, B[0]);
    plant.vertices = 2;
    plant.A = A;
    plant.B = B;
    const matrix K = random_matrix(&pool, INPUTS, OUTPUTS, 0.02, &seed);
    const matrix D = random_matrix(&pool, INPUTS, OUTPUTS, 1.0, &seed),
                 X = matrix_clone(&pool, plant.V);
    const matrix gradient = matrix_clone(&pool, K), estimated = matrix_clone(&pool, K);
    common_lyapunov estimator = common_lyapunov_new(&pool, &plant);
    guarantee_solver *solver = guarantee_create(&plant);
    const double estimate = common_lyapunov_cost(&estimator, K, NULL, X, estimated), h = 1e-4;
    double cost = NAN, ahead = NAN, behind = NAN;
    assert_int_equal(guarantee_solve(solver, K, NULL, &cost, X, gradient), OUTCOME_SOLVED);
    assert_at_most(cost, estimate);
    assert_close(estimate, cost, 1e-4);
    assert_at_most(matrix_distance(estimated, gradient), 1e-2 * matrix_norm(gradient));
    matrix_add(K, h, D);
    guarantee_solve(solver, K, NULL, &ahead, X, (matrix){0});
    matrix_add(K, -2.0 * h, D);
    guarantee_solve(solver, K, NULL, &behind, X, (matrix){0});
    assert_close((ahead - behind) / (2.0 * h), matrix_dot(gradient, D), 1e-2);
    guarantee_destroy(solver);
    pool_release(&pool);
}

static void a_guarantee_from_noisy_outputs_has_its_gradient(void **state)
{
    (void)state;
    check_guarantee(0.0, -1.0);
    check_guarantee(0.1, 0.3);
}

static void a_discrete_gramian_solves_its_equation(void **state)
{
    (void)state;
    for (int centre = -1; centre <= 1; centre++) {
        memory_pool pool = {0};
        const lq_plant plant = stable_plant(&pool, 0.5, 0.5 * centre, false);
        const matrix A = plant.A[0], AL = matrix_clone(&pool, A);
        const matrix residual = matrix_clone(&pool, A);
        /* A singular A is a state that lasts one step, as a delay has. */
        matrix_fill(matrix_block(A, 0, 0, 2, STATES), 0.0);
        closed_loop loop = closed_loop_new(&pool, &plant);
        const double cost = closed_loop_cost(&loop, (matrix){0});
        assert_close(cost, matrix_dot(plant.Q, loop.L), 1e-12);
        matrix_multiply(AL, 1.0, A, PLAIN, loop.L, PLAIN, 0.0);
        matrix_combine(residual, 1.0, plant.V, -1.0, loop.L);
        matrix_multiply(residual, 1.0, AL, PLAIN, A, TRANSPOSED, 1.0);
        assert_at_most(matrix_norm(residual), 1e-12 * matrix_norm(loop.L));
        loop.shift = -1.01 * closed_loop_decay_rate(&loop);
        assert_true(isinf(closed_loop_cost(&loop, (matrix){0})));
        pool_release(&pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_match_differences),
        cmocka_unit_test(a_sum_gives_the_cost_to_the_square_of_its_tolerance),
        cmocka_unit_test(a_guarantee_from_noisy_outputs_has_its_gradient),
        cmocka_unit_test(a_discrete_gramian_solves_its_equation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
