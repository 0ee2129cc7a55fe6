#include "check.h"

#include "linalg/exponential.h"
#include "linalg/lyapunov.h"
#include "linalg/riccati.h"

static matrix random_matrix(memory_pool *pool, int rows, int cols, uint64_t *seed)
{
    const matrix made = matrix_new(pool, rows, cols);
    random_fill(made, seed);
    return made;
}

static void lyapunov_residuals_vanish_at_every_order(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int n = 1; n <= 90; n += n < 30 ? 1 : 15) {
        memory_pool pool = {0};
        const matrix F = random_matrix(&pool, n, n, &seed), X = matrix_new(&pool, n, n);
        const schur_form form = schur_new(&pool, n);
        matrix_add_identity(F, -1.0 - sqrt(n));
        matrix_copy(form.T, F);
        assert_true(schur_factor(&form));
        for (orientation as = PLAIN; as <= TRANSPOSED; as++) {
            const matrix C = random_matrix(&pool, n, n, &seed);
            matrix_symmetrise(C, 0.5);
            matrix_copy(X, C);
            lyapunov_solve(&form, as, X);
            matrix_multiply(C, 1.0, F, as, X, PLAIN, 1.0);
            matrix_multiply(C, 1.0, X, PLAIN, F, as == PLAIN ? TRANSPOSED : PLAIN, 1.0);
            assert_at_most(matrix_norm(C), 1e-14 * matrix_norm(F) * matrix_norm(X));
        }
        pool_release(&pool);
    }
}

static void a_lightly_damped_oscillator_has_its_known_variance(void **state)
{
    (void)state;
    memory_pool pool = {0};
    const schur_form form = schur_new(&pool, 2);
    const double stiffness = 1e4, damping = 1e-5;
    matrix_copy(form.T, matrix_view((double[]){0, -stiffness, 1, -damping}, 2, 2));
    const matrix X = matrix_view((double[]){0, 0, 0, 1}, 2, 2);
    assert_true(schur_factor(&form));
    lyapunov_solve(&form, PLAIN, X);
    assert_close(AT(X, 0, 0), 0.5 / (stiffness * damping), 1e-8);
    assert_close(AT(X, 1, 1), 0.5 / damping, 1e-8);
    pool_release(&pool);
}

static void riccati_solutions_stabilise_and_fit(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 60; trial++) {
        const int n = 1 + trial % 20, m = 1 + n / 3, outputs = trial % 3 == 0 ? 1 : n;
        memory_pool pool = {0};
        const matrix A = random_matrix(&pool, n, n, &seed);
        const matrix B = random_matrix(&pool, n, m, &seed);
        const matrix C = random_matrix(&pool, outputs, n, &seed);
        const matrix Q = matrix_new(&pool, n, n), S = matrix_new(&pool, n, n);
        const matrix K = matrix_new(&pool, m, n);
        const schur_form form = schur_new(&pool, n);
        matrix_multiply(Q, trial % 7 == 0 ? 0.0 : 1.0, C, TRANSPOSED, C, PLAIN, 0.0);
        assert_int_equal(riccati_solve(S, A, B, Q, NULL), RICCATI_SOLVED);
        matrix_multiply(K, 1.0, B, TRANSPOSED, S, PLAIN, 0.0);
        matrix_multiply(Q, -1.0, K, TRANSPOSED, K, PLAIN, 1.0);
        lyapunov_residual(Q, A, TRANSPOSED, S);
        assert_at_most(matrix_norm(Q), 1e-12 * (1.0 + matrix_norm(S)));
        matrix_copy(form.T, A);
        matrix_multiply(form.T, -1.0, B, PLAIN, K, PLAIN, 1.0);
        assert_true(schur_eigenvalues(&form));
        assert_at_most(schur_abscissa(&form), -1e-6);
        pool_release(&pool);
    }
}

static riccati_outcome solve_scalar(double a, double b, double q, double *s)
{
    return riccati_solve(matrix_view(s, 1, 1), matrix_view(&a, 1, 1), matrix_view(&b, 1, 1),
                         matrix_view(&q, 1, 1), NULL);
}

static void scalar_riccati_equations_hold_at_any_scale(void **state)
{
    (void)state;
    double s = 0.0;
    for (int power = -12; power <= 12; power += 3)
        for (int weight = -12; weight <= 12; weight += 6) {
            const double a = 5000.0, b = pow(10.0, power), q = pow(10.0, weight);
            assert_int_equal(solve_scalar(a, b, q, &s), RICCATI_SOLVED);
            assert_close(s, (a + sqrt(a * a + b * b * q)) / (b * b), 1e-12);
            assert_int_equal(solve_scalar(-a, b, q, &s), RICCATI_SOLVED);
            assert_close(s, q / (a + sqrt(a * a + b * b * q)), 1e-12);
        }
    assert_int_equal(solve_scalar(2.0, 0.0, 1.0, &s), RICCATI_NOT_STABILISED);
    assert_int_not_equal(solve_scalar(0.0, 1.0, 0.0, &s), RICCATI_SOLVED);
}

static void the_exponential_keeps_slow_modes_beside_fast_ones(void **state)
{
    (void)state;
    const matrix turn = matrix_view((double[]){0, -30, 30, 0}, 2, 2);
    assert_true(matrix_exponential(turn));
    assert_near(AT(turn, 0, 0), cos(30.0), 1e-13);
    assert_near(AT(turn, 0, 1), sin(30.0), 1e-13);
    const matrix stiff = matrix_view((double[]){-1e12, 0, 0, -1}, 2, 2);
    assert_true(matrix_exponential(stiff));
    assert_near(AT(stiff, 0, 0), 0.0, 1e-15);
    assert_close(AT(stiff, 1, 1), exp(-1.0), 1e-13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lyapunov_residuals_vanish_at_every_order),
        cmocka_unit_test(a_lightly_damped_oscillator_has_its_known_variance),
        cmocka_unit_test(riccati_solutions_stabilise_and_fit),
        cmocka_unit_test(scalar_riccati_equations_hold_at_any_scale),
        cmocka_unit_test(the_exponential_keeps_slow_modes_beside_fast_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
