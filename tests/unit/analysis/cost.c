#include "plants.h"

#include <stdio.h>

#include "analysis/closed_loop.h"

static void lqr_is_stationary_and_maps_back_to_the_model(void **state)
{
    (void)state;
    slq_model *model = model_from_text("A: [[1, 2, 0], [0, 1, 30], [1, 0, -1]]\n"
                                       "B2: [[1, 0], [0, 0.01], [0, 1]]\nR: [4, 9]\n"
                                       "N: [[0.5, 0], [0, 0], [0, 1]]\n"
                                       "partition: {inputs: [[2], [1]], states: [[3, 1], [2]]}\n");
    lq_problem *task = problem_of(model);
    memory_pool pool = {0};
    closed_loop h2 = closed_loop_new(&pool, &task->balanced);
    const matrix G = matrix_new(&pool, 2, 3), K = matrix_new(&pool, 2, 3);
    assert_close(closed_loop_cost(&h2, task->lqr_gain), task->lqr_cost, 1e-11);
    assert_close(matrix_dot(task->lqr_value, task->balanced.V), task->lqr_cost, 1e-11);
    assert_at_most(matrix_distance(h2.L, task->lqr_gramian), 1e-11);
    for (int k = 0; k < 3; k++)
        assert_close(AT(h2.L, k, k), 1.0, 1e-3);
    closed_loop_gradient(&h2, G);
    assert_at_most(matrix_norm(G), 1e-9);
    double cost = NAN;
    problem_gain_to_model(task, task->lqr_gain, G);
    assert_ok(slq_lqr(model, 0, K, &cost, NULL), NULL);
    assert_at_most(matrix_distance(G, K), 1e-12 * matrix_norm(K));
    assert_ok(slq_h2_cost(model, K, &cost, NULL), NULL);
    assert_close(cost, task->lqr_cost, 1e-11);
    pool_release(&pool);
    problem_destroy(task);
    slq_model_destroy(model);
}

static void assert_same(matrix first, matrix second, double tolerance)
{
    assert_at_most(matrix_distance(first, second), tolerance * matrix_norm(first));
}

/* Destroys the model, and returns its LQR cost. */
static double check_units(slq_model *model, double tolerance)
{
    uint64_t seed = 4;
    lq_problem *task = problem_of(model);
    for (int trial = 0; trial < 2; trial++) {
        slq_model *scaled = model_in_other_units(model, &seed);
        lq_problem *other = problem_of(scaled);
        assert_close(other->lqr_cost, task->lqr_cost, 1e-7);
        assert_same(task->balanced.A[0], other->balanced.A[0], tolerance);
        assert_same(task->balanced.B[0], other->balanced.B[0], tolerance);
        assert_same(task->balanced.V, other->balanced.V, tolerance);
        assert_same(task->balanced.Q, other->balanced.Q, tolerance);
        assert_same(task->lqr_gain, other->lqr_gain, tolerance);
        problem_destroy(other);
        slq_model_destroy(scaled);
    }
    const double cost = task->lqr_cost;
    problem_destroy(task);
    slq_model_destroy(model);
    return cost;
}

static void the_balanced_plant_does_not_depend_on_units(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int trial = 0; trial < 12; trial++)
        check_units(model_at_random(2 + trial, 1 + trial / 3, 1 + trial % 3, &seed), 1e-7);
    /* State 3 is never excited, 4 is never seen, and 5 and 6 are tied to nothing. */
    check_units(
        model_from_text("A: [[1, 1, 2, 0, 0, 0], [0, 0, 0, 0, 0, 0], [0, 0, -1, 0, 0, 0],\n"
                        "    [3, 0, 0, -2, 0, 0], [0, 0, 0, 0, -1, 7], [0, 0, 0, 0, 0, -3]]\n"
                        "B2: [0, 1, 0, 0, 0, 0]\nB1: [0, 1, 0, 0, 0, 0]\n"
                        "Q: [1, 0, 0, 0, 0, 0]\n"),
        1e-7);
}

static void reference_plants_have_their_lqr_costs_in_any_units(void **state)
{
    (void)state;
    static const struct {
        const char *file;
        double cost;
    } plants[] = {
        {"plants/ac3", 13.56169701},
        {"plants/b767", 1278.888764},
        {"plants/biochem", 653.7485668},
        {"plants/cm3", 0.8335663028},
        {"plants/dis1", 7.075800043},
        {"plants/dis2", 1.799634925},
        {"plants/dis3", 2.961199852},
        {"plants/dis4", 2.864280825},
        {"plants/distillation", 6.393326985},
        {"plants/drum_boiler", 44075693.91},
        {"plants/example1", 1.722660739},
        {"plants/example2", 26.95337208},
        {"plants/he1", 0.0009990951898},
        {"plants/he4", 327.4719071},
        {"plants/ieee39", 344.402753},
        {"plants/j100", 3649.633242},
        {"plants/l1011", 7.206453246},
        {"plants/mass_spring_50", 230.7099366},
        {"plants/psm", 2.013225181},
        {"plants/pst_14", 312.8739268},
        {"plants/pst_ne", 933.0004337},
        {"plants/quadtank_min", 67.54806665},
        {"plants/quadtank_nonmin", 98.84357826},
        {"plants/rea1", 1.603007549},
        {"plants/vehicles_20", 212.9234039},
        {"inputs/badly_scaled", 1e16},
        {"inputs/block_diagonal_too_strict", 3.464101615},
        {"inputs/flat_b", 18.83258931},
        {"inputs/integer_entries", 0.9142135624},
        {"inputs/nearly_symmetric_q", 4.341523268},
        {"inputs/scalar_r", 35.82360461},
        {"inputs/semidefinite_q", 7300.698796},
        {"inputs/sign_convention", 3.0},
        {"inputs/uncontrollable_but_stabilisable", 31.38477631},
    };
    for (size_t k = 0; k < sizeof plants / sizeof *plants; k++) {
        char name[100];
        snprintf(name, sizeof name, "%s.yaml", plants[k].file);
        print_message("# %s\n", name);
        assert_close(check_units(model_from_shared(name), 1e-6), plants[k].cost, 1e-7);
    }
}

static double open_loop_cost(const slq_model *model)
{
    double cost = NAN;
    assert_ok(slq_h2_cost(model, (matrix){0}, &cost, NULL), NULL);
    return cost;
}

/* S D S^-1 with a zero in D, where S is so ill-conditioned that the computed pole strays far. */
static void a_marginal_loop_is_never_called_stable(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int trial = 0; trial < 400; trial++) {
        double entries[16] = {0}, input[4] = {1, 1, 1, 1};
        const matrix A = matrix_view(entries, 4, 4), B = matrix_view(input, 4, 1), none = {0};
        for (int k = 0; k < 4; k++)
            AT(A, k, k) = -k;
        for (int shear = 0; shear < 12; shear++) {
            const int to = shear % 4, from = (to + 1 + shear / 4) % 4;
            const double factor = round(4.0 * random_uniform(&seed));
            matrix_add(matrix_block(A, to, 0, 1, 4), factor, matrix_block(A, from, 0, 1, 4));
            matrix_add(matrix_block(A, 0, from, 4, 1), -factor, matrix_block(A, 0, to, 4, 1));
        }
        slq_model *model = NULL;
        assert_ok(slq_model_create(1, &A, &B, none, none, none, none, &model, NULL), NULL);
        assert_true(isinf(open_loop_cost(model)));
        slq_model_destroy(model);
    }
}

static void slow_and_repeated_poles_are_stable(void **state)
{
    (void)state;
    slq_model *model = model_from_text("A: [[-1.0e-10, 0], [0, -1]]\nB2: [1, 1]\n");
    assert_close(open_loop_cost(model), 0.5e10 + 0.5, 1e-12);
    slq_model_destroy(model);
    model = model_from_text("A: [[-1, 1.0e+9], [0, -1]]\nB2: [0, 1]\nB1: [0, 1]\nQ: [1, 0]\n");
    assert_close(open_loop_cost(model), 0.25e18, 1e-12);
    slq_model_destroy(model);
}

static void poles_and_responses_are_those_of_the_closed_loop(void **state)
{
    (void)state;
    slq_model *model = model_from_text("A: [[0, 1], [0, 0]]\nB2: [0, 1]\n");
    const matrix K = matrix_view((double[]){5, 2}, 1, 2), poles = matrix_view((double[4]){0}, 2, 2);
    assert_ok(slq_poles(model, 0, K, poles, NULL), NULL);
    assert_near(AT(poles, 1, 0), -1.0, 1e-14);
    assert_near(fabs(AT(poles, 1, 1)), 2.0, 1e-14);
    const matrix states = matrix_view((double[22]){0}, 2, 11);
    assert_ok(slq_impulse_response(model, 0, K, 1, 5.0, states, NULL), NULL);
    for (int k = 0; k <= 10; k++)
        assert_near(AT(states, 0, k), 0.5 * exp(-0.5 * k) * sin(k), 1e-13);
    assert_ok(slq_impulse_response(model, 0, (matrix){0}, 1, 5.0, states, NULL), NULL);
    assert_near(AT(states, 0, 10), 5.0, 1e-13);
    assert_int_equal(slq_poles(model, 1, K, poles, NULL), SLQ_ERROR_ARGUMENT);
    assert_int_equal(slq_poles(model, 0, poles, poles, NULL), SLQ_ERROR_ARGUMENT);
    assert_int_equal(slq_impulse_response(model, 0, K, 2, 5.0, states, NULL), SLQ_ERROR_ARGUMENT);
    slq_model_destroy(model);
}

/* A = diag(1, ..., 7) and B = 1, with Q = 0: the Riccati solution is the inverse of the Cauchy
 * matrix 1 / (i + j), whose diagonal is 2 i times the product of ((i + j) / (i - j))^2. */
static void a_loop_of_huge_gain_has_its_exact_cost(void **state)
{
    (void)state;
    enum { ORDER = 7 };
    double A[ORDER * ORDER] = {0}, Q[ORDER * ORDER] = {0}, B[ORDER], exact = 0.0;
    for (int i = 1; i <= ORDER; i++) {
        A[(i - 1) * (ORDER + 1)] = i;
        B[i - 1] = 1.0;
        double entry = 2.0 * i;
        for (int j = 1; j <= ORDER; j++)
            entry *= j == i ? 1.0 : pow((double)(i + j) / (i - j), 2.0);
        exact += entry;
    }
    const matrix dynamics = matrix_view(A, ORDER, ORDER), input = matrix_view(B, ORDER, 1);
    const matrix none = {0};
    slq_model *model = NULL;
    slq_design *design = NULL;
    slq_error error;
    assert_ok(slq_model_create(1, &dynamics, &input, none, matrix_view(Q, ORDER, ORDER), none, none,
                               &model, &error),
              &error);
    slq_model_set_gamma(model, 1.0);
    assert_ok(slq_solve(model, NULL, &design, &error), &error);
    assert_close(slq_design_get(design)->lqr_cost, exact, 1e-9);
    assert_close(slq_design_get(design)->h2_cost, exact, 1e-6);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lqr_is_stationary_and_maps_back_to_the_model),
        cmocka_unit_test(the_balanced_plant_does_not_depend_on_units),
        cmocka_unit_test(reference_plants_have_their_lqr_costs_in_any_units),
        cmocka_unit_test(a_marginal_loop_is_never_called_stable),
        cmocka_unit_test(slow_and_repeated_poles_are_stable),
        cmocka_unit_test(a_loop_of_huge_gain_has_its_exact_cost),
        cmocka_unit_test(poles_and_responses_are_those_of_the_closed_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
