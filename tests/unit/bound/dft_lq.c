#include "base/pattern.h"
#include "cost/bound/guarantee.h"
#include "cost/bound/interior.h"
#include "cost/bound/working_set.h"
#include "fixtures.h"
#include "linalg/symmetric.h"

/* CSDP's optima. */
static const struct {
    const char *pattern;
    double bound;
} example1[] = {
    {"11/11", 2.3868136}, {"11/10", 3.1590295}, {"11/01", 2.7351482}, {"11/00", 3.7846551},
    {"10/11", 2.4097217}, {"10/10", INFINITY},  {"10/01", 2.7900309}, {"10/00", INFINITY},
    {"01/11", 7.7509598}, {"01/10", 8.2414983}, {"01/01", INFINITY},  {"01/00", INFINITY},
    {"00/11", 7.7560979}, {"00/10", INFINITY},  {"00/01", INFINITY},  {"00/00", INFINITY},
};

static void every_pattern_of_example_1(void **state)
{
    (void)state;
    bench table = bench_open(load_model("example1"));
    for (size_t k = 0; k < sizeof example1 / sizeof example1[0]; k++) {
        const bool feasible = isfinite(example1[k].bound);
        assert_int_equal(bench_solve(&table, example1[k].pattern),
                         feasible ? OUTCOME_SOLVED : OUTCOME_INFEASIBLE);
        if (feasible)
            assert_close(table.answer.bound, example1[k].bound, 1e-6);
    }
    bench_close(&table);
}

static void check_matrix_of_paper(bench *table, const char *pattern, const double paper[5][5])
{
    double gain[6], covariance[9], W[25];
    const matrix K = matrix_view(gain, 2, 3), X = matrix_view(covariance, 3, 3);
    const matrix whole = matrix_view(W, 5, 5), P = matrix_block(whole, 3, 0, 2, 3);
    assert_int_equal(bench_solve(table, pattern), OUTCOME_SOLVED);
    assert_true(relaxation_gain(table->relaxation, &table->answer, K, X));
    problem_gain_to_natural(table->task, K);
    problem_covariance_to_model(table->task, X, matrix_block(whole, 0, 0, 3, 3));
    matrix_multiply(P, 1.0, K, PLAIN, matrix_block(whole, 0, 0, 3, 3), PLAIN, 0.0);
    matrix_multiply(matrix_block(whole, 3, 3, 2, 2), 1.0, P, PLAIN, K, TRANSPOSED, 0.0);
    for (int i = 0; i < 5; i++)
        for (int j = 0; j <= i; j++)
            assert_near(AT(whole, i, j), paper[i][j], 0.002);
}

static void the_papers_two_matrices(void **state)
{
    (void)state;
    const double first[5][5] = {{1.024},
                                {-1.126, 2.587},
                                {0, 0, 1.670},
                                {-0.061, 1.366, 0, 1.256},
                                {0, 0, 0.924, 0, 0.511}};
    const double second[5][5] = {{0.889},
                                 {-1.093, 2.653},
                                 {0, 0, 1.953},
                                 {-0.037, 1.100, 0, 0.851},
                                 {-0.208, 0.842, 0.837, 0.481, 0.670}};
    bench table = bench_open(load_model("example1"));
    check_matrix_of_paper(&table, "10/01", first);
    check_matrix_of_paper(&table, "10/11", second);
    bench_close(&table);
}

/* For each column, [Q + A'Z + Z A, -G'; -G, R] on its inputs must be semidefinite. Returns the
 * least eigenvalue of those, and tr(Z V). */
static double dual_slack(const lq_plant *plant, const dft_lq_result *answer, double *value)
{
    memory_pool pool = {0};
    const int n = plant->n, m = plant->m;
    const matrix all = matrix_new(&pool, n + m, n + m), part = matrix_new(&pool, n + m, n + m);
    const eigen_workspace eigen = eigen_workspace_new(&pool, n + m);
    matrix_copy(all, plant->Q);
    matrix_copy(matrix_block(all, n, n, m, m), plant->R);
    matrix_add(matrix_block(all, 0, n, n, m), -2.0, plant->N);
    *value = 0.0;
    for (int v = 0; v < plant->vertices; v++) {
        const matrix Z = answer->optimum.Z[v];
        matrix_multiply(matrix_block(all, 0, 0, n, n), 2.0, Z, PLAIN, plant->A[v], PLAIN, 1.0);
        matrix_multiply(matrix_block(all, 0, n, n, m), -2.0, Z, PLAIN, plant->B[v], PLAIN, 1.0);
        *value += matrix_dot(Z, plant->V);
    }
    matrix_symmetrise(all, 0.5);
    double least = INFINITY;
    for (int j = 0; j < plant->measurements.count; j++) {
        bool used[64];
        for (int k = 0; k < n + m; k++)
            used[k] = k < n ? k / 2 == j : slq_reads(answer->pattern, k - n, j);
        for (int b = 0; b < n + m; b++)
            for (int a = 0; a < n + m; a++)
                AT(part, a, b) = used[a] && used[b] ? AT(all, a, b) : 0.0;
        assert_true(eigen_values(&eigen, part));
        least = fmin(least, eigen.values[0]);
    }
    pool_release(&pool);
    return least;
}

static void answers_carry_their_own_proof(void **state)
{
    (void)state;
    int solved = 0, infeasible = 0;
    for (uint64_t seed = 1; seed <= 24; seed++) {
        const plant_shape shape = {2, 3, 1 + (int)(seed % 3), seed % 2};
        bench table = bench_open(random_model(shape, seed));
        const lq_plant *plant = &relaxation_scaling(table.relaxation)->plant;
        for (unsigned bits = seed % 7; bits < 64; bits += 7) {
            const outcome ending = bench_solve_bits(&table, bits);
            double dual_value;
            const double slack = dual_slack(plant, &table.answer, &dual_value);
            if (ending == OUTCOME_INFEASIBLE) {
                assert_at_most(1e7 * (table.task->lqr_cost - slack), dual_value);
                infeasible++;
                continue;
            }
            assert_int_equal(ending, OUTCOME_SOLVED);
            assert_at_most(worst_excess(plant, table.answer.optimum.at), 1e-12);
            assert_at_most(-slack, 1e-7 * table.answer.bound);
            assert_close(dual_value, table.answer.bound, 1e-6);
            assert_between(table.answer.h2_cost, table.task->lqr_cost, table.answer.bound);
            solved++;
        }
        bench_close(&table);
    }
    assert_true(solved > 50 && infeasible > 10);
}

static void a_cutoff_gives_the_same_answer_from_memory(void **state)
{
    (void)state;
    bench table = bench_open(load_model("example1"));
    for (int pass = 0; pass < 2; pass++) {
        table.request.cutoff = 5.0;
        assert_int_equal(bench_solve(&table, "01/11"), OUTCOME_CUT_OFF);
        assert_between(table.answer.lower_bound, 5.0, 7.75096);
        table.request.cutoff = 8.0;
        assert_int_equal(bench_solve(&table, "01/11"), OUTCOME_SOLVED);
        assert_close(table.answer.bound, 7.7509598, 1e-6);
    }
    bench_close(&table);
}

/* The second input is weak, so the bound is nearly quadratic in its block. */
static void reduced_costs_foretell_what_a_weak_block_is_worth(void **state)
{
    (void)state;
    static const char text[] = "A: [[0.5, 1], [-1, 0.2]]\nB2: [[1, 0.03], [0.5, -0.05]]\n"
                               "partition: {inputs: 1, states: 2}\n";
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_parse(text, sizeof text - 1, "test", &model, &error), &error);
    bench table = bench_open(model);
    assert_int_equal(bench_solve(&table, "1/1"), OUTCOME_SOLVED);
    const double full = table.answer.bound, to_drop = table.answer.reduced_costs.data[1];
    assert_int_equal(bench_solve(&table, "1/0"), OUTCOME_SOLVED);
    assert_true(table.answer.optimum.has_reduced_costs);
    assert_close(to_drop, table.answer.bound - full, 0.05);
    assert_close(table.answer.reduced_costs.data[1], table.answer.bound - full, 0.05);
    bench_close(&table);
}

static void a_working_set_reaches_the_full_bound(void **state)
{
    (void)state;
    bench table = bench_open(ring_model(35));
    outcome ending = OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING)
        ending = relaxation_solve_full(table.relaxation, 1, NULL);
    assert_int_equal(ending, OUTCOME_SOLVED);
    const dft_lq_result *full_solution = relaxation_full_solution(table.relaxation);
    assert_true(slq_pattern_count(full_solution->pattern) < 35 * 35);
    assert_int_equal(bench_solve(&table, "full"), OUTCOME_SOLVED);
    const double whole = table.answer.bound;
    assert_close(full_solution->bound, whole, 1e-4);
    bench_close(&table);

    table = bench_open(ring_model(35));
    table.request.wants_reduced_costs = false;
    assert_int_equal(bench_solve(&table, "full"), OUTCOME_SOLVED);
    assert_true(table.answer.shortfall > 0);
    assert_close(table.answer.bound, whole, 2e-6);
    bench_close(&table);
}

static void only_a_certificate_for_all_blocks_means_infeasible(void **state)
{
    (void)state;
    static const char text[] = "A: [[0, 1], [-1, 0]]\nB2: [[0], [1]]\n"
                               "partition: {inputs: 1, states: 1}\n";
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_parse(text, sizeof text - 1, "test", &model, &error), &error);
    bench table = bench_open(model);
    for (int call = 0; call < 2; call++)
        assert_int_equal(relaxation_solve_full(table.relaxation, 1, NULL), OUTCOME_INFEASIBLE);
    assert_int_equal(relaxation_full_solution(table.relaxation)->ending, OUTCOME_INFEASIBLE);
    bench_close(&table);

    table = bench_open(ring_model(52));
    working_set set = {table.task, table.task->allowed, 1e-4, 2, 0};
    table.answer.ending = OUTCOME_INFEASIBLE;
    assert_int_equal(working_set_judge(&set, &table.answer), OUTCOME_RUNNING);
    pattern_fill(table.answer.pattern, true);
    table.answer.pattern.on[1] = false;
    assert_false(interior_affordable(&table.task->balanced, table.answer.pattern));
    assert_int_equal(working_set_judge(&set, &table.answer), OUTCOME_NOT_FOUND);
    assert_int_equal(table.answer.ending, OUTCOME_NOT_FOUND);
    bench_close(&table);
}

static void one_state_group_gives_lqr(void **state)
{
    (void)state;
    bench table = bench_open(random_model((plant_shape){3, 1, 1, true}, 5));
    assert_int_equal(bench_solve(&table, "full"), OUTCOME_SOLVED);
    assert_close(table.answer.bound, table.task->lqr_cost, 1e-7);
    bench_close(&table);
}

static void the_guarantees_gradient_is_its_slope(void **state)
{
    (void)state;
    bench table = bench_open(random_model((plant_shape){2, 2, 3, true}, 3));
    const lq_plant *plant = &table.task->balanced;
    const matrix K = matrix_new(&table.pool, 2, 4), X = matrix_new(&table.pool, 4, 4);
    const matrix gradient = matrix_clone(&table.pool, K), step = matrix_clone(&table.pool, K);
    double best, here, ahead, behind;
    assert_int_equal(guarantee_design(plant, NULL, K, X, &best), OUTCOME_SOLVED);
    guarantee_solver *solver = guarantee_create(plant);
    assert_int_equal(guarantee_solve(solver, K, NULL, &here, X, (matrix){0}), OUTCOME_SOLVED);
    assert_close(here, best, 1e-6);

    uint64_t seed = 1;
    random_fill(step, &seed);
    matrix_add(K, 0.1, step);
    assert_int_equal(guarantee_solve(solver, K, NULL, &here, X, gradient), OUTCOME_SOLVED);
    assert_at_most(best, here);
    matrix_add(K, 1e-3, step);
    assert_int_equal(guarantee_solve(solver, K, NULL, &ahead, X, (matrix){0}), OUTCOME_SOLVED);
    matrix_add(K, -2e-3, step);
    assert_int_equal(guarantee_solve(solver, K, NULL, &behind, X, (matrix){0}), OUTCOME_SOLVED);
    assert_close(matrix_dot(gradient, step), (ahead - behind) / 2e-3, 1e-3);
    guarantee_destroy(solver);
    bench_close(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pattern_of_example_1),
        cmocka_unit_test(the_papers_two_matrices),
        cmocka_unit_test(answers_carry_their_own_proof),
        cmocka_unit_test(a_cutoff_gives_the_same_answer_from_memory),
        cmocka_unit_test(reduced_costs_foretell_what_a_weak_block_is_worth),
        cmocka_unit_test(a_working_set_reaches_the_full_bound),
        cmocka_unit_test(only_a_certificate_for_all_blocks_means_infeasible),
        cmocka_unit_test(one_state_group_gives_lqr),
        cmocka_unit_test(the_guarantees_gradient_is_its_slope),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
