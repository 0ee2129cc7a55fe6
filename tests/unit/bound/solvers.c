/* The two solvers of the convex program, against each other and against definitions. */
#include "base/pattern.h"
#include "cost/bound/hessian.h"
#include "cost/bound/interior.h"
#include "cost/bound/lagrangian.h"
#include "cost/bound/phi1.h"
#include "fixtures.h"

static const sdp_settings tight = {.tolerance = 1e-9, .cutoff = INFINITY, .threads = 1};

static void check_schur_entries(double step)
{
    bench table = bench_open(random_model((plant_shape){2, 3, 1, false}, 2));
    memory_pool *pool = &table.pool;
    lq_plant *plant = &table.task->balanced;
    plant->step = step;
    const int order = lyapunov_operator_order(plant);
    bool on[] = {true, false, true, true, false, false};
    const lq_sdp sdp = {.plant = plant, .pattern = {2, 3, on}};
    const sdp_unknowns unknowns = unknowns_new(pool, &sdp);
    const int count = unknowns.count;
    assert_int_equal(count, 3 * 3 + 3 * 2);

    uint64_t seed = 4;
    const operator_gram gram = operator_gram_new(pool, plant);
    random_fill(gram.W, &seed);
    matrix_symmetrise(gram.W, 0.5);
    operator_gram_update(&gram, plant, 0);
    const matrix H = matrix_new(pool, count, count), column = matrix_new(pool, count, 1);
    hessian_add_operator(H, &unknowns, 0, &gram);

    const sdp_point direction = sdp_point_new(pool, plant), image = sdp_point_new(pool, plant);
    const matrix L = matrix_new(pool, order, order), half = matrix_new(pool, order, order);
    for (int c = 0; c < count; c++) {
        matrix_fill(column, 0.0);
        column.data[c] = 1.0;
        unknowns_scatter(&unknowns, column.data, direction);
        lyapunov_operator_apply(plant, 0, direction, L);
        matrix_multiply(half, 1.0, gram.W, PLAIN, L, PLAIN, 0.0);
        matrix_multiply(L, 1.0, half, PLAIN, gram.W, PLAIN, 0.0);
        sdp_point_clear(image);
        lyapunov_operator_add_adjoint(plant, 0, L, image);
        unknowns_gather(&unknowns, image, column.data);
        for (int r = c; r < count; r++)
            assert_near(AT(H, r, c), column.data[r], 1e-11);
    }
    bench_close(&table);
}

static void schur_entries_are_those_of_the_operator(void **state)
{
    (void)state;
    check_schur_entries(0.0);
    check_schur_entries(0.1);
}

static void panels_factor_alike_on_any_number_of_threads(void **state)
{
    (void)state;
    memory_pool pool = {0};
    uint64_t seed = 9;
    const matrix root = matrix_new(&pool, 420, 420), H = matrix_new(&pool, 420, 420);
    const matrix x = matrix_new(&pool, 420, 1), alone = matrix_new(&pool, 420, 1);
    random_fill(root, &seed);
    random_fill(x, &seed);
    matrix_set_identity(H, 1.0);
    matrix_multiply(H, 1.0, root, PLAIN, root, TRANSPOSED, 1.0);
    matrix_multiply(alone, 1.0, H, PLAIN, x, PLAIN, 0.0);
    const matrix shared = matrix_clone(&pool, alone), other = matrix_clone(&pool, H);
    const matrix broken = matrix_clone(&pool, H);

    assert_true(hessian_factor(H, 1, NULL));
    assert_true(hessian_factor(other, 3, NULL));
    hessian_solve(H, alone.data);
    hessian_solve(other, shared.data);
    assert_at_most(matrix_distance(alone, x), 1e-10);
    assert_at_most(matrix_distance(alone, shared), 0.0);
    AT(broken, 400, 3) = NAN;
    assert_false(hessian_factor(broken, 3, NULL));
    pool_release(&pool);
}

static void both_solvers_find_the_same_prox(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 6; seed++) {
        bench table =
            bench_open(random_model((plant_shape){3, 3, 1 + (int)(seed % 2), true}, seed));
        if (bench_solve(&table, "full") != OUTCOME_SOLVED) {
            assert_int_equal(table.answer.ending, OUTCOME_INFEASIBLE);
            bench_close(&table);
            continue;
        }
        const lq_plant *plant = &relaxation_scaling(table.relaxation)->plant;
        const proximal_term term = {matrix_new(&table.pool, 3, 6), matrix_new(&table.pool, 3, 6)};
        uint64_t stream = seed;
        matrix_fill(term.weight, 4.0);
        random_fill(term.centre, &stream);
        const lq_sdp sdp = {.plant = plant,
                            .pattern = table.answer.pattern,
                            .P_proximal = term,
                            .typical_cost = table.answer.bound};
        sdp_solution exact = sdp_solution_new(&table.pool, plant), *fast = &table.answer.optimum;
        interior *interior_solver = interior_create(&sdp);
        lagrangian *matrix_free = lagrangian_new(&table.pool, &sdp);
        assert_int_equal(interior_solve(interior_solver, &tight, NULL, 1.0, &exact),
                         OUTCOME_SOLVED);
        const sdp_settings near = {.tolerance = 1e-7, .cutoff = INFINITY, .threads = 1};
        assert_int_equal(lagrangian_solve(matrix_free, &near, 20000, fast), OUTCOME_SOLVED);
        assert_at_most(matrix_distance(fast->at.P, exact.at.P), 1e-4 * matrix_norm(exact.at.P));
        assert_close(fast->cost, exact.cost, 1e-5);
        interior_destroy(interior_solver);
        bench_close(&table);
    }
}

typedef struct {
    bench table;
    bound_phi1 *function;
    matrix P, other, slope, second_slope;
} landscape;

static landscape landscape_open(phi1_coordinates units)
{
    landscape land = {.table = bench_open(load_model("example1"))};
    assert_int_equal(relaxation_solve_full(land.table.relaxation, 1, NULL), OUTCOME_SOLVED);
    land.function = phi1_create(land.table.relaxation, units, 1, NULL);
    land.P = matrix_new(&land.table.pool, 2, 3);
    land.other = matrix_new(&land.table.pool, 2, 3);
    land.slope = matrix_new(&land.table.pool, 2, 3);
    land.second_slope = matrix_new(&land.table.pool, 2, 3);
    return land;
}

static void landscape_close(landscape *land)
{
    phi1_destroy(land->function);
    bench_close(&land->table);
}

/* (s - u) / eta is a subgradient at u, and every subgradient's plane lies below phi1. */
static void the_prox_and_the_subgradient_agree(void **state)
{
    (void)state;
    for (phi1_coordinates units = PHI1_NORMALISED; units <= PHI1_MODEL_UNITS; units++) {
        landscape land = landscape_open(units);
        uint64_t seed = 11;
        random_fill(land.other, &seed);
        assert_int_equal(phi1_prox(land.function, land.other, 0.5, 1e-8, land.P), OUTCOME_SOLVED);
        const double value = phi1_value(land.function);
        assert_int_equal(phi1_subgradient(land.function, land.P, 1e-8, land.slope), OUTCOME_SOLVED);
        assert_close(phi1_value(land.function), value, 1e-6);
        matrix_combine(land.second_slope, 2.0, land.other, -2.0, land.P);
        assert_at_most(matrix_distance(land.slope, land.second_slope), 1e-3);

        for (int trial = 0; trial < 5; trial++) {
            random_fill(land.other, &seed);
            matrix_combine(land.other, 0.05, land.other, 1.0, land.P);
            assert_int_equal(phi1_subgradient(land.function, land.other, 1e-8, land.second_slope),
                             OUTCOME_SOLVED);
            matrix_add(land.other, -1.0, land.P);
            assert_at_most(value + matrix_dot(land.slope, land.other), phi1_value(land.function));
        }
        landscape_close(&land);
    }
}

/* P = 0 cannot stabilise three integrators. Its projection u is in the domain, and no point of the
 * domain, such as the optimum, is on the near side of the plane through u. */
static void the_projection_is_the_nearest_feasible_point(void **state)
{
    (void)state;
    landscape land = landscape_open(PHI1_MODEL_UNITS);
    assert_int_not_equal(phi1_subgradient(land.function, land.P, 1e-6, land.slope), OUTCOME_SOLVED);
    assert_int_equal(phi1_project(land.function, land.P, 1e-7), OUTCOME_SOLVED);
    assert_int_equal(phi1_subgradient(land.function, land.P, 1e-6, land.slope), OUTCOME_SOLVED);
    const double distance = matrix_norm(land.P);
    assert_between(distance, 0.1, 2.0);
    const char *const patterns[] = {"11/11", "10/01", "01/10", "11/00", "00/11"};
    for (size_t k = 0; k < sizeof patterns / sizeof patterns[0]; k++) {
        assert_int_equal(bench_solve(&land.table, patterns[k]), OUTCOME_SOLVED);
        phi1_optimum(land.function, &land.table.answer, land.other, (matrix){0});
        assert_at_most(distance * distance, matrix_dot(land.P, land.other));
    }
    matrix_combine(land.other, 0.97, land.P, 0.0, land.P);
    assert_int_not_equal(phi1_subgradient(land.function, land.other, 1e-6, land.slope),
                         OUTCOME_SOLVED);
    landscape_close(&land);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(schur_entries_are_those_of_the_operator),
        cmocka_unit_test(panels_factor_alike_on_any_number_of_threads),
        cmocka_unit_test(both_solvers_find_the_same_prox),
        cmocka_unit_test(the_prox_and_the_subgradient_agree),
        cmocka_unit_test(the_projection_is_the_nearest_feasible_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
