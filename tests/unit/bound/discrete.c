/* The bound in discrete time, checked in its own form: F X F' - X + V <= 0 for F = A - B K. */
#include <stdio.h>
#include <string.h>

#include "analysis/closed_loop.h"
#include "base/pattern.h"
#include "cost/bound/guarantee.h"
#include "cost/bound/interior.h"
#include "cost/bound/lagrangian.h"
#include "cost/bound/phi1.h"
#include "fixtures.h"
#include "linalg/symmetric.h"

/* LQR's gain at the first vertex, by iterating the Riccati equation. Returns tr(S V). */
static double discrete_lqr(const lq_plant *plant, matrix K)
{
    memory_pool pool = {0};
    const int n = plant->n, m = plant->m;
    const matrix S = matrix_clone(&pool, plant->Q), next = matrix_new(&pool, n, n);
    const matrix F = matrix_new(&pool, n, n), SF = matrix_new(&pool, n, n);
    const matrix BS = matrix_new(&pool, m, n), R = matrix_new(&pool, m, m);
    for (double change = 1.0; change > 1e-14 * matrix_norm(S); matrix_copy(S, next)) {
        matrix_multiply(BS, 1.0, plant->B[0], TRANSPOSED, S, PLAIN, 0.0);
        matrix_copy(R, plant->R);
        matrix_multiply(R, 1.0, BS, PLAIN, plant->B[0], PLAIN, 1.0);
        matrix_transpose(K, plant->N);
        matrix_multiply(K, 1.0, BS, PLAIN, plant->A[0], PLAIN, 1.0);
        assert_true(cholesky_factor(R));
        cholesky_solve(K, R, FROM_LEFT);
        plant_close_loop(plant, 0, K, F);
        plant_loop_weight(plant, K, next, BS);
        matrix_multiply(SF, 1.0, S, PLAIN, F, PLAIN, 0.0);
        matrix_multiply(next, 1.0, F, TRANSPOSED, SF, PLAIN, 1.0);
        matrix_symmetrise(next, 0.5);
        change = matrix_distance(next, S);
    }
    const double cost = matrix_dot(S, plant->V);
    pool_release(&pool);
    return cost;
}

/* Takes the problem's natural matrices as discrete ones, and balances them again. */
static void make_discrete(bench *table, double step)
{
    lq_problem *problem = table->task;
    lq_plant *plant = &problem->balanced;
    problem->natural.step = step;
    *plant = plant_clone(&problem->pool, &problem->natural);
    problem->lqr_cost = discrete_lqr(plant, problem->lqr_gain);
    closed_loop loop = closed_loop_new(&table->pool, plant);
    assert_close(closed_loop_cost(&loop, problem->lqr_gain), problem->lqr_cost, 1e-8);

    double *x = POOL_ARRAY(&problem->pool, double, plant->n);
    double *u = POOL_ARRAY(&problem->pool, double, plant->m);
    for (int k = 0; k < plant->n; k++)
        x[k] = sqrt(AT(loop.L, k, k));
    for (int k = 0; k < plant->m; k++)
        u[k] = 1.0 / sqrt(AT(plant->R, k, k));
    problem->state_scale = x;
    problem->input_scale = u;
    plant_rescale(plant, x, u);
    problem_gain_to_balanced(problem, problem->lqr_gain);
    matrix_copy(problem->lqr_gramian, loop.L);
    matrix_rescale(problem->lqr_gramian, x, -1, x, -1);
    relaxation_destroy(table->relaxation);
    table->relaxation = relaxation_create(problem);
}

/* Euler's rule on a continuous model. */
static bench sampled_bench(slq_model *model, double step)
{
    bench table = bench_open(model);
    const lq_plant *plant = &table.task->natural;
    for (int v = 0; v < plant->vertices; v++) {
        matrix_scale(plant->A[v], step);
        matrix_add_identity(plant->A[v], 1.0);
        matrix_scale(plant->B[v], step);
    }
    matrix_scale(plant->V, step);
    make_discrete(&table, step);
    return table;
}

static double largest_eigenvalue(matrix M)
{
    memory_pool pool = {0};
    const eigen_workspace eigen = eigen_workspace_new(&pool, M.rows);
    assert_true(eigen_values(&eigen, M));
    const double largest = eigen.values[M.rows - 1];
    pool_release(&pool);
    return largest;
}

/* The largest eigenvalue of F X F' - X + V, or of F X + X F' + V for a step of 0. */
static double lyapunov_excess(matrix F, matrix X, matrix V, double step)
{
    memory_pool pool = {0};
    const matrix FX = matrix_clone(&pool, X), sum = matrix_clone(&pool, V);
    matrix_multiply(FX, 1.0, F, PLAIN, X, PLAIN, 0.0);
    if (step > 0.0) {
        matrix_multiply(sum, 1.0, FX, PLAIN, F, TRANSPOSED, 1.0);
        matrix_add(sum, -1.0, X);
    } else {
        matrix_add(sum, 2.0, FX);
    }
    matrix_symmetrise(sum, 0.5);
    const double excess = largest_eigenvalue(sum);
    pool_release(&pool);
    return excess;
}

/* X proves the cost for K at every vertex. */
static void check_guarantee(const lq_plant *plant, matrix K, matrix X, double cost, double slack)
{
    memory_pool pool = {0};
    const matrix F = matrix_clone(&pool, X);
    for (int v = 0; v < plant->vertices; v++) {
        plant_close_loop(plant, v, K, F);
        assert_at_most(lyapunov_excess(F, X, plant->V, plant->step), slack * matrix_norm(X));
    }
    plant_loop_weight(plant, K, F, matrix_clone(&pool, K));
    assert_close(matrix_dot(F, X), cost, 1e-9);
    pool_release(&pool);
}

static void check_bound(bench *table)
{
    const lq_plant *plant = &table->task->balanced;
    const matrix K = plant_gain_new(&table->pool, plant), X = matrix_clone(&table->pool, plant->V);
    assert_true(relaxation_gain(table->relaxation, &table->answer, K, X));
    check_guarantee(plant, K, X, table->answer.bound, 1e-13);
    assert_at_most(table->answer.h2_cost, table->answer.bound * (1.0 + 1e-9));
}

/* On each column's states and inputs, [Q N; N' R] + sum [A B]'Z [A B] - diag(Z, 0) must be
 * semidefinite. Returns how far that fails, and tr(Z V). */
static double dual_violation(bench *table, double *value)
{
    const lq_plant *plant = &relaxation_scaling(table->relaxation)->plant;
    memory_pool *pool = &table->pool;
    const int n = plant->n, m = plant->m;
    const matrix all = matrix_new(pool, n + m, n + m), part = matrix_clone(pool, all);
    const matrix AB = matrix_new(pool, n, n + m), ZAB = matrix_clone(pool, AB);
    matrix_copy(all, plant->Q);
    matrix_copy(matrix_block(all, n, n, m, m), plant->R);
    matrix_add(matrix_block(all, 0, n, n, m), 2.0, plant->N);
    *value = 0.0;
    for (int v = 0; v < plant->vertices; v++) {
        const matrix Z = table->answer.optimum.Z[v];
        matrix_copy(AB, plant->A[v]);
        matrix_copy(matrix_block(AB, 0, n, n, m), plant->B[v]);
        matrix_multiply(ZAB, 1.0, Z, PLAIN, AB, PLAIN, 0.0);
        matrix_multiply(all, 1.0, AB, TRANSPOSED, ZAB, PLAIN, 1.0);
        matrix_add(matrix_block(all, 0, 0, n, n), -1.0, Z);
        *value += matrix_dot(Z, plant->V);
    }
    matrix_symmetrise(all, -0.5);
    double worst = -INFINITY;
    for (int j = 0; j < plant->measurements.count; j++) {
        int used[16], count = 0;
        for (int k = 0; k < n + m; k++)
            if (k < n ? k / 2 == j : slq_reads(table->answer.pattern, k - n, j))
                used[count++] = k;
        matrix_gather(matrix_block(part, 0, 0, count, count), all, used, used);
        worst = fmax(worst, largest_eigenvalue(matrix_block(part, 0, 0, count, count)));
    }
    return worst;
}

static void results_carry_their_own_proof(void **state)
{
    (void)state;
    const double steps[] = {1.0, 0.3, 0.01, 2.0};
    int solved = 0, infeasible = 0;
    for (uint64_t seed = 1; seed <= 24; seed++) {
        const plant_shape shape = {2, 3, 1 + (int)(seed % 3), seed % 2};
        bench table = sampled_bench(random_model(shape, seed), steps[seed / 2 % 4]);
        for (unsigned bits = seed % 7; bits < 64; bits += 7) {
            const outcome ending = bench_solve_bits(&table, bits);
            double dual_value;
            const double violation = dual_violation(&table, &dual_value);
            if (ending == OUTCOME_INFEASIBLE) {
                assert_at_most(1e7 * (table.task->lqr_cost + fmax(violation, 0.0)), dual_value);
                infeasible++;
                continue;
            }
            assert_int_equal(ending, OUTCOME_SOLVED);
            check_bound(&table);
            assert_at_most(violation, 1e-7 * table.answer.bound);
            assert_close(dual_value, table.answer.bound, 1e-6);
            solved++;
        }
        bench_close(&table);
    }
    assert_true(solved > 50 && infeasible > 10);
}

static void one_state_group_gives_lqr(void **state)
{
    (void)state;
    for (int digits = 0; digits <= 3; digits++) {
        bench table =
            sampled_bench(random_model((plant_shape){3, 1, 1, true}, 5), pow(0.1, digits));
        assert_int_equal(bench_solve(&table, "full"), OUTCOME_SOLVED);
        assert_close(table.answer.bound, table.task->lqr_cost, 1e-7);
        bench_close(&table);
    }
}

static void fast_sampling_tends_to_the_continuous_bound(void **state)
{
    (void)state;
    bench table = sampled_bench(load_model("example1"), 1e-3);
    assert_int_equal(bench_solve(&table, "10/01"), OUTCOME_SOLVED);
    assert_close(table.answer.bound, 2.7900309, 1e-2);
    assert_int_equal(bench_solve(&table, "10/10"), OUTCOME_INFEASIBLE);
    assert_true(relaxation_lacks_interior(table.task, table.answer.pattern));
    pattern_fill(table.answer.pattern, true);
    assert_false(relaxation_lacks_interior(table.task, table.answer.pattern));
    bench_close(&table);
}

static bench bench_of_text(const char *text, double step)
{
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_parse(text, strlen(text), "test", &model, &error), &error);
    bench table = bench_open(model);
    make_discrete(&table, step);
    return table;
}

/* A is singular. The second input is weak, so the bound is nearly quadratic in its block. */
static void reduced_costs_foretell_what_a_weak_block_is_worth(void **state)
{
    (void)state;
    bench table = bench_of_text("A: [[1.2, 0.6], [0.4, 0.2]]\nB2: [[1, 0.03], [0.5, -0.05]]\n"
                                "partition: {inputs: 1, states: 2}\n",
                                1.0);
    assert_int_equal(bench_solve(&table, "1/1"), OUTCOME_SOLVED);
    const double full = table.answer.bound, to_drop = table.answer.reduced_costs.data[1];
    assert_int_equal(bench_solve(&table, "1/0"), OUTCOME_SOLVED);
    assert_true(table.answer.optimum.has_reduced_costs);
    const double saving = table.answer.bound - full;
    assert_close(to_drop, saving, 0.05);
    assert_close(table.answer.reduced_costs.data[1], saving, 0.05);
    assert_true(dft_lq_first_order_reduced_costs(&relaxation_scaling(table.relaxation)->plant,
                                                 &table.answer));
    assert_close(table.answer.reduced_costs.data[1], saving, 0.05);
    bench_close(&table);
}

/* CSDP's optima. */
static void the_reference_bounds(void **state)
{
    (void)state;
    static const struct {
        const char *file, *pattern;
        double lqr_cost, bound;
    } cases[] = {
        {"controllers/decenter_tutorial.yaml", "11101/00100/00111", 10.14393215, 186.755},
        {"controllers/platoon_discrete.yaml", "11000/01100/00110/00011/00001", 66.72515717,
         155.610},
        {"controllers/pendula_discrete.yaml", "diagonal", 948.7050471, 2835.37},
        {"controllers/biochem_discrete.yaml", "10001/01001/00101/00011/00001", 811.5729390,
         2188.40},
        {"controllers/tank_discrete.yaml", "diagonal", 12.21489864, 19.3594},
    };
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        static char text[1 << 16];
        FILE *file = fopen(shared_file(cases[k].file), "r");
        assert_non_null(file);
        text[fread(text, 1, sizeof text - 1, file)] = '\0';
        fclose(file);
        /* The matrices alone are read: the bound does not depend on the step. */
        char *step = strstr(text, "\ndt:");
        assert_non_null(step);
        step[1] = '#';
        bench table = bench_of_text(text, 1.0);
        assert_close(table.task->lqr_cost, cases[k].lqr_cost, 1e-8);
        assert_int_equal(bench_solve(&table, cases[k].pattern), OUTCOME_SOLVED);
        assert_close(table.answer.bound, cases[k].bound, 1e-5);
        check_bound(&table);
        bench_close(&table);
    }
}

static void a_working_set_reaches_the_full_bound(void **state)
{
    (void)state;
    bench table = sampled_bench(ring_model(24), 0.1);
    table.request.wants_reduced_costs = false;
    assert_int_equal(bench_solve(&table, "full"), OUTCOME_SOLVED);
    assert_true(table.answer.shortfall > 0.0);
    check_bound(&table);
    const double on_set = table.answer.bound;
    table.request.wants_reduced_costs = true;
    assert_int_equal(bench_solve(&table, "full"), OUTCOME_SOLVED);
    assert_close(on_set, table.answer.bound, 2e-6);
    bench_close(&table);
}

static void both_solvers_find_the_same_prox(void **state)
{
    (void)state;
    int compared = 0;
    for (uint64_t seed = 1; seed <= 6; seed++) {
        const plant_shape shape = {3, 3, 1 + (int)(seed % 2), true};
        bench table = sampled_bench(random_model(shape, seed), seed % 3 ? 0.5 : 0.02);
        if (bench_solve(&table, "full") == OUTCOME_SOLVED) {
            const proximal_term term = {matrix_new(&table.pool, 3, 6),
                                        matrix_new(&table.pool, 3, 6)};
            uint64_t stream = seed;
            matrix_fill(term.weight, 4.0);
            random_fill(term.centre, &stream);
            const lq_sdp sdp = {.plant = &relaxation_scaling(table.relaxation)->plant,
                                .pattern = table.answer.pattern,
                                .P_proximal = term,
                                .typical_cost = table.answer.bound};
            sdp_solution exact = sdp_solution_new(&table.pool, sdp.plant),
                         *fast = &table.answer.optimum;
            sdp_settings settings = {.tolerance = 1e-9, .cutoff = INFINITY, .threads = 1};
            assert_int_equal(interior_solve_once(&sdp, &settings, NULL, 1.0, &exact),
                             OUTCOME_SOLVED);
            settings.tolerance = 1e-7;
            assert_int_equal(
                lagrangian_solve(lagrangian_new(&table.pool, &sdp), &settings, 20000, fast),
                OUTCOME_SOLVED);
            assert_at_most(matrix_distance(fast->at.P, exact.at.P), 1e-4 * matrix_norm(exact.at.P));
            assert_close(fast->cost, exact.cost, 1e-5);
            compared++;
        }
        bench_close(&table);
    }
    assert_true(compared >= 4);
}

/* P = 0 cannot stabilise three integrators, and its projection can. At a prox, (s - u) / eta is the
 * subgradient. */
static void the_projection_prox_and_subgradient_agree(void **state)
{
    (void)state;
    for (phi1_coordinates units = PHI1_NORMALISED; units <= PHI1_MODEL_UNITS; units++) {
        bench table = sampled_bench(load_model("example1"), 0.2);
        assert_int_equal(relaxation_solve_full(table.relaxation, 1, NULL), OUTCOME_SOLVED);
        bound_phi1 *phi1 = phi1_create(table.relaxation, units, 1, NULL);
        const matrix u = matrix_new(&table.pool, 2, 3), s = matrix_clone(&table.pool, u);
        const matrix subgradient = matrix_clone(&table.pool, u);
        assert_int_not_equal(phi1_subgradient(phi1, u, 1e-6, subgradient), OUTCOME_SOLVED);
        assert_int_equal(phi1_project(phi1, u, 1e-5), OUTCOME_SOLVED);
        assert_int_equal(phi1_subgradient(phi1, u, 1e-6, subgradient), OUTCOME_SOLVED);
        matrix_scale(u, 0.95);
        assert_int_not_equal(phi1_subgradient(phi1, u, 1e-6, subgradient), OUTCOME_SOLVED);

        uint64_t seed = 11;
        random_fill(s, &seed);
        assert_int_equal(phi1_prox(phi1, s, 0.5, 1e-8, u), OUTCOME_SOLVED);
        const double value = phi1_value(phi1);
        assert_int_equal(phi1_subgradient(phi1, u, 1e-8, subgradient), OUTCOME_SOLVED);
        assert_close(phi1_value(phi1), value, 1e-6);
        matrix_combine(s, 2.0, s, -2.0, u);
        assert_at_most(matrix_distance(subgradient, s), 1e-3);
        phi1_destroy(phi1);
        bench_close(&table);
    }
}

static void the_guarantee_holds_and_has_its_gradient(void **state)
{
    (void)state;
    bench table = sampled_bench(random_model((plant_shape){2, 2, 3, true}, 3), 0.5);
    const lq_plant *plant = &table.task->balanced;
    const matrix K = matrix_new(&table.pool, 2, 4), X = matrix_new(&table.pool, 4, 4);
    const matrix gradient = matrix_clone(&table.pool, K), step = matrix_clone(&table.pool, K);
    double best, here, ahead, behind;
    assert_int_equal(guarantee_design(plant, NULL, K, X, &best), OUTCOME_SOLVED);
    check_guarantee(plant, K, X, best, 1e-9);

    guarantee_solver *solver = guarantee_create(plant);
    uint64_t seed = 1;
    random_fill(step, &seed);
    matrix_add(K, 0.1, step);
    assert_int_equal(guarantee_solve(solver, K, NULL, &here, X, gradient), OUTCOME_SOLVED);
    check_guarantee(plant, K, X, here, 1e-9);
    assert_at_most(best, here);
    matrix_add(K, 1e-3, step);
    assert_int_equal(guarantee_solve(solver, K, NULL, &ahead, X, (matrix){0}), OUTCOME_SOLVED);
    matrix_add(K, -2e-3, step);
    assert_int_equal(guarantee_solve(solver, K, NULL, &behind, X, (matrix){0}), OUTCOME_SOLVED);
    assert_close(matrix_dot(gradient, step), (ahead - behind) / 2e-3, 1e-3);
    guarantee_destroy(solver);
    bench_close(&table);
}

/* [d c; 0 d] and its transpose: by symmetry X = I is common if any X is. That needs c < 2 |d| in
 * continuous time, and c < 1 - d^2 in discrete time. */
static void a_common_lyapunov_matrix_exists_up_to_the_known_limit(void **state)
{
    (void)state;
    static const struct {
        double step, d, c;
        outcome expected;
    } cases[] = {
        {0.0, -1.0, 1.99, OUTCOME_SOLVED},      {0.0, -1.0, 2.01, OUTCOME_INFEASIBLE},
        {0.0, -1e-7, 1.99e-7, OUTCOME_SOLVED},  {0.0, -1e7, 2.01e7, OUTCOME_INFEASIBLE},
        {0.1, 0.5, 0.745, OUTCOME_SOLVED},      {0.1, 0.5, 0.755, OUTCOME_INFEASIBLE},
        {0.1, 0.9999, 1.99e-4, OUTCOME_SOLVED}, {0.1, 0.0, 0.99, OUTCOME_SOLVED},
        {0.0, 0.5, 0.0, OUTCOME_INFEASIBLE},    {0.1, -1.0, 0.0, OUTCOME_INFEASIBLE},
    };
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        const double d = cases[k].d, c = cases[k].c;
        double upper[] = {d, 0, c, d}, lower[] = {d, c, 0, d}, identity[] = {1, 0, 0, 1}, found[4];
        const matrix loops[] = {matrix_view(upper, 2, 2), matrix_view(lower, 2, 2)};
        const matrix X = matrix_view(found, 2, 2);
        assert_int_equal(guarantee_common_lyapunov(loops, 2, cases[k].step, NULL, X),
                         cases[k].expected);
        for (int v = 0; v < 2 && cases[k].expected == OUTCOME_SOLVED; v++)
            assert_at_most(lyapunov_excess(loops[v], X, matrix_view(identity, 2, 2), cases[k].step),
                           0.0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_carry_their_own_proof),
        cmocka_unit_test(one_state_group_gives_lqr),
        cmocka_unit_test(fast_sampling_tends_to_the_continuous_bound),
        cmocka_unit_test(reduced_costs_foretell_what_a_weak_block_is_worth),
        cmocka_unit_test(the_reference_bounds),
        cmocka_unit_test(a_working_set_reaches_the_full_bound),
        cmocka_unit_test(both_solvers_find_the_same_prox),
        cmocka_unit_test(the_projection_prox_and_subgradient_agree),
        cmocka_unit_test(the_guarantee_holds_and_has_its_gradient),
        cmocka_unit_test(a_common_lyapunov_matrix_exists_up_to_the_known_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
