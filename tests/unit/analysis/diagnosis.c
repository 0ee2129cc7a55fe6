#include "plants.h"

#include <stdlib.h>
#include <string.h>

#include "linalg/symmetric.h"

typedef enum { CLEAN, WARNING, FAULT } finding;

static void assert_finds(const slq_model *model, finding expected, const char *words, int line)
{
    slq_diagnosis *diagnosis = NULL;
    assert_ok(slq_diagnose(model, &diagnosis, NULL), NULL);
    const slq_error *fault = slq_notes_get(diagnosis->faults, 0);
    const slq_error *note = fault ? fault : slq_notes_get(diagnosis->warnings, 0);
    const char *cause = note ? note->cause : "";
    if (!strstr(cause, words) || (note != NULL) != (expected != CLEAN))
        fail_msg("expected \"%s\", found \"%s\"", words, cause);
    assert_int_equal(diagnosis->solvable, expected != FAULT);
    assert_int_equal(isfinite(diagnosis->lqr_cost) != 0, expected != FAULT);
    if (note && line > 0)
        assert_int_equal(note->line, line);
    slq_diagnosis_destroy(diagnosis);
}

/* In other units the states lose their names, so only the heading is compared. */
static void expect(const char *text, finding expected, const char *heading, const char *detail,
                   int line)
{
    uint64_t seed = 7;
    slq_model *model = model_from_text(text);
    assert_finds(model, expected, heading, line);
    assert_finds(model, expected, detail, line);
    for (int trial = 0; trial < 20; trial++) {
        slq_model *scaled = model_in_other_units(model, &seed);
        assert_finds(scaled, expected, heading, 0);
        slq_model_destroy(scaled);
    }
    slq_model_destroy(model);
}

#define TWO_STATES                                                                                 \
    "state_names: [p, v]\ninput_names: [f, g]\nA: [[0, 1], [0, 0]]\nB2: [[1, 0], [0, 1]]\n"

static void weights_must_make_a_cost(void **state)
{
    (void)state;
    expect(TWO_STATES "R: [1, 0]\n", FAULT, "R is singular", "input g", 5);
    expect(TWO_STATES "R: [[1, 2], [2, 4]]\n", FAULT, "R is singular", "inputs f and g", 5);
    expect(TWO_STATES "R: [-1, 1]\n", FAULT, "R is not positive definite", "input f", 5);
    expect(TWO_STATES "Q: [1, -0.001]\n", FAULT, "Q is not positive semidefinite", "state v", 5);
    expect(TWO_STATES "Q: [[1, 1], [1, 0]]\n", FAULT, "Q is not positive semi", "negative", 5);
    expect(TWO_STATES "N: [[2, 0], [0, 0]]\n", FAULT, "cross term", "state p", 5);
}

static void round_off_in_weights_is_accepted(void **state)
{
    (void)state;
    expect(TWO_STATES "Q: [[3, 1.1], [1.1000000000000005, 2]]\n", CLEAN, "", "", 0);
    expect(TWO_STATES "Q: [[0.111111, 0.333334], [0.333334, 1]]\n", CLEAN, "", "", 0);
    expect(TWO_STATES "Q: [[1, 1.0e-17], [1.0e-17, -1.0e-17]]\n", CLEAN, "", "", 0);
    expect(TWO_STATES "R: [1.0e-6, 1.0e+9]\n", CLEAN, "", "", 0);
}

static void an_asymmetric_weight_is_refused(void **state)
{
    (void)state;
    slq_model *model = model_from_text(TWO_STATES "Q: [[3, 1], [0, 2]]\n");
    assert_finds(model, FAULT, "Q is not symmetric: entry (1, 2)", 5);
    slq_model_destroy(model);
}

static void modes_out_of_reach_are_named(void **state)
{
    (void)state;
    const char *heading = "not stabilisable";
    expect("state_names: [a, b]\nA: [[1, 1], [0, 2]]\nB2: [1, 0]\n", FAULT, heading,
           "the mode at +2 (state b)", 3);
    expect("state_names: [a, b]\nA: [[1, 0], [0, 1]]\nB2: [1, 3]\n", FAULT, heading,
           "the mode at +1 (states a and b)", 3);
    expect("A: [[0, 3, 0], [-3, 0, 0], [1, 0, -1]]\nB2: [0, 0, 1]\n", FAULT, heading,
           "the mode at 0 +/- 3i", 2);
    expect("A: [[4, 3], [-3.5, -2.5]]\nB2: [1, -1]\n", FAULT, heading, "the mode at +0.5", 2);
    expect("A: [[0]]\nB2: [0]\n", FAULT, heading, "the mode at 0", 2);
    expect("A: [[1]]\nvertices:\n- {B2: [1]}\n- {B2: [0]}\n", FAULT, heading, "at vertex 2", 4);
}

static void unseen_modes_matter_unless_they_are_stable(void **state)
{
    (void)state;
    const char *heading = "not detectable";
    expect(TWO_STATES "Q: [0, 1]\n", FAULT, heading, "the mode at 0 (state p)", 5);
    expect(TWO_STATES "Q: 0\n", FAULT, heading, "the mode at 0", 5);
    /* A double integrator in skewed coordinates, whose computed poles are 1e-8 off the axis. */
    expect("A: [[0.3, 0.9], [-0.1, -0.3]]\nB2: [0, 1]\nQ: 0\n", FAULT, heading, "axis", 3);
    expect("A: [[1, 0], [0, -1]]\nB2: [1, 1]\nQ: [0, 1]\n", WARNING, heading, "the mode at +1", 3);
    expect("A: [[1, 0], [0, -1]]\nB2: [1, 0]\nQ: [1, 0]\n", CLEAN, "", "", 0);
    expect("A: [[4, 3], [-4.5, -3.5]]\nB2: [1, -1]\nQ: [[9, 6], [6, 4]]\n", CLEAN, "", "", 0);
}

static void a_cost_of_zero_gets_a_warning(void **state)
{
    (void)state;
    expect(TWO_STATES "B1: [0, 0]\n", WARNING, "costs nothing", "", 5);
    expect("A: [[-1]]\nB2: [1]\nQ: 0\n", WARNING, "costs nothing", "", 3);
    /* u = -0.7 x1 - 0.9 x2 is stable, and makes z zero. The terms of the cost cancel. */
    expect("A: [[0, 1], [0, 0]]\nB2: [0, 1]\nC: [[0.21, 0.27]]\nD: [[0.3]]\n", WARNING,
           "costs nothing", "cancel", 3);
}

/* A rod of finite elements, forced and weighed at one end, with the mass matrix tridiag(1, d, 1).
 * Its inverse decays geometrically, so that A and B2 hold entries down to 1e-40. */
static slq_model *rod(int elements, double d, double damping)
{
    memory_pool pool = {0};
    const int k = elements, n = 2 * k;
    const matrix A = matrix_new(&pool, n, n), B = matrix_new(&pool, n, 1), none = {0};
    const matrix Q = matrix_new(&pool, n, n), mass = matrix_new(&pool, k, k);
    for (int i = 0; i < k; i++) {
        AT(A, i, k + i) = 1.0;
        for (int j = i > 0 ? i - 1 : 0; j <= i + 1 && j < k; j++) {
            AT(mass, i, j) = (i == j ? d : 1.0) / k;
            AT(A, k + i, j) = (i == j ? -2.0 : 1.0) * 10.0 * k;
            AT(A, k + i, k + j) = damping * AT(A, k + i, j);
        }
    }
    AT(B, n - 1, 0) = AT(Q, k - 1, k - 1) = AT(Q, n - 1, n - 1) = 1.0;
    assert_true(cholesky_factor(mass));
    cholesky_solve(matrix_block(A, k, 0, k, n), mass, FROM_LEFT);
    cholesky_solve(matrix_block(B, k, 0, k, 1), mass, FROM_LEFT);
    slq_model *model = NULL;
    assert_ok(slq_model_create(1, &A, &B, B, Q, none, none, &model, NULL), NULL);
    pool_release(&pool);
    return model;
}

static void lightly_damped_plants_with_tiny_entries_are_solvable(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int elements = 10; elements <= 30; elements += 4) {
        slq_model *model = rod(elements, 17.0 + 13.0 * random_uniform(&seed),
                               pow(10.0, 2.0 * random_uniform(&seed) - 5.0));
        slq_model *scaled = model_in_other_units(model, &seed);
        assert_finds(model, CLEAN, "", 0);
        double cost = NAN, scaled_cost = NAN;
        assert_ok(slq_lqr(model, 0, (matrix){0}, &cost, NULL), NULL);
        assert_ok(slq_lqr(scaled, 0, (matrix){0}, &scaled_cost, NULL), NULL);
        assert_close(scaled_cost, cost, 1e-8);
        slq_model_destroy(model);
        slq_model_destroy(scaled);
    }
}

/* One input for dozens of unstable modes: LQR fails, and the message may name a mode. */
static void a_mode_that_is_named_is_one_of_the_plant(void **state)
{
    (void)state;
    enum { ORDER = 50 };
    uint64_t seed = 1;
    double A[ORDER * ORDER] = {0}, B[ORDER], Q[ORDER * ORDER] = {1.0};
    const matrix dynamics = matrix_view(A, ORDER, ORDER), input = matrix_view(B, ORDER, 1);
    const matrix none = {0};
    int named = 0;
    for (int trial = 0; trial < 10; trial++) {
        /* Triangular, so that the poles are the whole numbers on the diagonal. */
        for (int j = 0; j < ORDER; j++)
            for (int i = 0; i <= j; i++)
                AT(dynamics, i, j) = i == j ? j + 1.0 : 3.0 * trial * random_uniform(&seed);
        random_fill(input, &seed);
        slq_model *model = NULL;
        slq_diagnosis *diagnosis = NULL;
        assert_ok(slq_model_create(1, &dynamics, &input, none, matrix_view(Q, ORDER, ORDER), none,
                                   none, &model, NULL),
                  NULL);
        assert_ok(slq_diagnose(model, &diagnosis, NULL), NULL);
        const slq_error *notes[] = {slq_notes_get(diagnosis->faults, 0),
                                    slq_notes_get(diagnosis->warnings, 0)};
        for (int k = 0; k < 2; k++) {
            const char *text = notes[k] ? strstr(notes[k]->cause, "mode at ") : NULL;
            if (!text)
                continue;
            const double pole = strtod(text + strlen("mode at "), NULL);
            assert_near(pole, round(pole), 0.0);
            assert_null(strstr(text, "+/-"));
            named++;
        }
        slq_diagnosis_destroy(diagnosis);
        slq_model_destroy(model);
    }
    assert_true(named > 0);
}

static void a_cancelled_set_up_says_so(void **state)
{
    (void)state;
    slq_model *model = model_from_text(TWO_STATES);
    slq_cancel *cancel = slq_cancel_create();
    slq_cancel_set(cancel, true);
    lq_problem *task = NULL;
    assert_int_equal(problem_create(model, &(stop_token){.cancel = cancel}, &task, NULL, NULL),
                     SLQ_ERROR_CANCELLED);
    assert_null(task);
    slq_cancel_destroy(cancel);
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weights_must_make_a_cost),
        cmocka_unit_test(round_off_in_weights_is_accepted),
        cmocka_unit_test(an_asymmetric_weight_is_refused),
        cmocka_unit_test(modes_out_of_reach_are_named),
        cmocka_unit_test(unseen_modes_matter_unless_they_are_stable),
        cmocka_unit_test(a_cost_of_zero_gets_a_warning),
        cmocka_unit_test(lightly_damped_plants_with_tiny_entries_are_solvable),
        cmocka_unit_test(a_mode_that_is_named_is_one_of_the_plant),
        cmocka_unit_test(a_cancelled_set_up_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
