/* The shortcuts for large matrices, against the plain ways. */
#include "check.h"

#include <string.h>

#include "base/parallel.h"
#include "linalg/gramians.h"
#include "linalg/lyapunov.h"
#include "linalg/sparse_product.h"
#include "linalg/stein.h"

enum { ORDER = 104 };

static matrix random_matrix(memory_pool *pool, int rows, int cols, uint64_t *seed)
{
    const matrix made = matrix_block(matrix_new(pool, rows + 3, cols), 1, 0, rows, cols);
    random_fill(made, seed);
    return made;
}

static matrix random_factor(memory_pool *pool, int rows, int cols, orientation as, bool sparse,
                            uint64_t *seed)
{
    const matrix made =
        as == PLAIN ? random_matrix(pool, rows, cols, seed) : random_matrix(pool, cols, rows, seed);
    for (int j = 0; j < made.cols && sparse; j++)
        for (int i = 0; i < made.rows; i++)
            AT(made, i, j) = fabs(AT(made, i, j)) > 0.98 ? AT(made, i, j) : 0.0;
    return made;
}

static double entry_of(matrix source, orientation as, int i, int j)
{
    return as == PLAIN ? AT(source, i, j) : AT(source, j, i);
}

static void check_product(orientation left_as, orientation right_as, bool left_is_sparse,
                          double beta)
{
    /* The sparse factor has more entries than one batch. */
    const int rows = left_is_sparse ? 300 : 97, inner = 200, cols = left_is_sparse ? 97 : 300;
    uint64_t seed = 1;
    memory_pool pool = {0};
    const matrix left = random_factor(&pool, rows, inner, left_as, left_is_sparse, &seed);
    const matrix right = random_factor(&pool, inner, cols, right_as, !left_is_sparse, &seed);
    const matrix target = random_matrix(&pool, rows, cols, &seed),
                 expected = matrix_clone(&pool, target);
    matrix_scale(expected, beta);
    for (int j = 0; j < cols; j++)
        for (int i = 0; i < rows; i++)
            for (int k = 0; k < inner; k++)
                AT(expected, i, j) +=
                    -2.0 * entry_of(left, left_as, i, k) * entry_of(right, right_as, k, j);
    if (beta == 0.0)
        matrix_fill(target, NAN);
    assert_true(sparse_multiply(target, -2.0, left, left_as, right, right_as, beta));
    assert_at_most(matrix_distance(target, expected), 1e-14 * matrix_norm(expected));
    pool_release(&pool);
}

static void a_sparse_factor_gives_the_same_product(void **state)
{
    (void)state;
    for (int kind = 0; kind < 8; kind++)
        check_product(kind & 1 ? TRANSPOSED : PLAIN, kind & 2 ? TRANSPOSED : PLAIN, kind & 4,
                      0.5 * (kind % 3));
}

static void a_cut_product_is_the_same_on_any_number_of_threads(void **state)
{
    (void)state;
    for (orientation as = PLAIN; as <= TRANSPOSED; as++) {
        uint64_t seed = 3;
        memory_pool pool = {0};
        const matrix left = random_matrix(&pool, 110, 100, &seed);
        const matrix right = random_factor(&pool, 100, 1001, as, false, &seed);
        matrix products[3];
        for (int threads = 0; threads < 3; threads++) {
            products[threads] = matrix_new(&pool, 110, 1001);
            parallel_set_product_threads(threads);
            matrix_multiply(products[threads], 1.0, left, PLAIN, right, as, 0.0);
        }
        assert_true(matrix_equal(products[1], products[2]));
        assert_at_most(matrix_distance(products[0], products[2]), 1e-14 * matrix_norm(products[0]));
        pool_release(&pool);
    }
}

/* Its poles lie in a disc of radius 0.6 around the centre. */
static matrix random_loop(memory_pool *pool, double centre, uint64_t *seed)
{
    const matrix F = random_matrix(pool, ORDER, ORDER, seed);
    matrix_scale(F, 1.0 / sqrt(ORDER));
    matrix_add_identity(F, centre);
    return F;
}

static matrix random_weight(memory_pool *pool, double size, uint64_t *seed)
{
    const matrix root = random_matrix(pool, ORDER, 5, seed), X = matrix_new(pool, ORDER, ORDER);
    matrix_multiply(X, size, root, PLAIN, root, TRANSPOSED, 0.0);
    return X;
}

static void check_sums(bool discrete, double rate)
{
    uint64_t seed = 2;
    memory_pool pool = {0};
    const matrix F = random_loop(&pool, discrete ? 0.2 : -1.0, &seed);
    matrix_scale(F, rate);
    const schur_form form = schur_new(&pool, ORDER);
    const stein_solver stein = stein_new(&pool, ORDER);
    matrix_copy(form.T, F);
    assert_true(schur_factor(&form) && (!discrete || stein_factor(&stein, &form)));
    const doubling_plan plan = doubling_plan_for(&form, discrete);
    assert_in_range(plan.squarings, 1, 6);
    /* Beyond the range of single precision. */
    const matrix exact[] = {random_weight(&pool, 1e-50, &seed), random_weight(&pool, 1e50, &seed)};
    const matrix sums[] = {matrix_clone(&pool, exact[0]), matrix_clone(&pool, exact[1])};
    gramian_series series = gramian_series_new(&pool, ORDER);
    assert_int_equal(gramians_sum(&series, F, plan.shift, 1e-6, sums[0], sums[1]), SERIES_SUMMED);
    for (orientation as = PLAIN; as <= TRANSPOSED; as++) {
        schur_enter(&form, exact[as]);
        if (discrete)
            stein_solve_triangular(&stein, as, exact[as]);
        else
            lyapunov_solve_triangular(&form, as, exact[as]);
        schur_leave(&form, exact[as]);
        assert_at_most(matrix_distance(sums[as], exact[as]), 1e-5 * matrix_norm(exact[as]));
    }
    pool_release(&pool);
}

static void doubling_gives_both_gramians(void **state)
{
    (void)state;
    parallel_set_product_threads(0);
    check_sums(false, 1.0);
    parallel_set_product_threads(3);
    check_sums(false, 1e-7);
    check_sums(true, 1.0);
}

/* No disturbance or weight reaches the last state, so only the powers can show its pole. */
static series_outcome sum_with_hidden_pole(double pole)
{
    memory_pool pool = {0};
    const matrix F = matrix_new(&pool, ORDER, ORDER), L = matrix_clone(&pool, F),
                 S = matrix_clone(&pool, F);
    matrix_set_identity(F, -1.0);
    AT(F, ORDER - 1, ORDER - 1) = pole;
    AT(L, 0, 0) = AT(S, 0, 0) = 1.0;
    gramian_series series = gramian_series_new(&pool, ORDER);
    const series_outcome ending = gramians_sum(&series, F, 1.0, 1e-2, L, S);
    pool_release(&pool);
    return ending;
}

static void only_a_stable_loop_is_summed(void **state)
{
    (void)state;
    assert_int_equal(sum_with_hidden_pole(-0.01), SERIES_SUMMED);
    assert_int_equal(sum_with_hidden_pole(0.01), SERIES_DIVERGES);
    assert_int_equal(sum_with_hidden_pole(-1e-6), SERIES_UNDECIDED);
    assert_int_equal(sum_with_hidden_pole(1e-6), SERIES_UNDECIDED);
    assert_int_not_equal(sum_with_hidden_pole(1.0), SERIES_SUMMED);
    assert_int_not_equal(sum_with_hidden_pole(1e60), SERIES_SUMMED);
}

static void trimming_a_pool_changes_no_content(void **state)
{
    (void)state;
    memory_pool pool = {0};
    const matrix large = matrix_new(&pool, 1500, 200);
    matrix_set_identity(large, 2.0);
    /* A page of equal bytes that are not zero. */
    memset(&AT(large, 0, 100), 0x3f, 1500 * sizeof(double));
    const matrix before = matrix_clone(&pool, large);
    const double norm = matrix_norm(large);
    pool_trim(&pool);
    assert_true(matrix_equal(large, before) && matrix_norm(large) == norm);
    pool_release(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sparse_factor_gives_the_same_product),
        cmocka_unit_test(a_cut_product_is_the_same_on_any_number_of_threads),
        cmocka_unit_test(doubling_gives_both_gramians),
        cmocka_unit_test(only_a_stable_loop_is_summed),
        cmocka_unit_test(trimming_a_pool_changes_no_content),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
