/* Making and copying models, their fingerprints, and the suggested partition. */
#include "models.h"

#include <string.h>

#include "base/error.h"

static slq_code create(slq_matrix A, slq_matrix B2, slq_model **model, slq_error *error)
{
    const slq_matrix absent = {0};
    return slq_model_create(1, &A, &B2, absent, absent, absent, absent, model, error);
}

static void a_model_from_matrices_equals_one_from_text(void **state)
{
    (void)state;
    double padded[] = {0, -0.0, 99, 1, 0, 99}, input[] = {0, 1};
    const slq_matrix A = {2, 2, 3, padded}, B2 = {2, 1, 2, input};
    slq_model *made = NULL, *read = parsed("A: [0 1; 0 0]\nB: [0; 1]\nname: other\ngamma: 2");
    slq_error error;
    assert_ok(create(A, B2, &made, &error), &error);
    assert_string_equal(slq_model_get(made)->fingerprint, slq_model_get(read)->fingerprint);
    slq_model_destroy(made);
    slq_model_destroy(read);
    assert_int_equal(create(B2, B2, &made, &error), SLQ_ERROR_ARGUMENT);
    assert_holds(error.cause, "A must be 2 by 2");
    input[0] = NAN;
    assert_int_equal(create(A, B2, &made, &error), SLQ_ERROR_ARGUMENT);
    assert_null(made);
}

static void the_fingerprint_is_fixed_and_sees_every_matrix(void **state)
{
    (void)state;
    static const char *const texts[] = {"A: 1\nB: 1",       "A: -1\nB: 1",
                                        "A: 1\nB: 2",       "A: 1\nB: 1\nB1: 2",
                                        "A: 1\nB: 1\nQ: 2", "A: 1\nB: 1\nR: 2",
                                        "A: 1\nB: 1\nN: 1", "A: 1\nB: 1\nvertices: [{}, {}]"};
    for (size_t k = 0; k < COUNT(texts); k++) {
        slq_model *model = parsed(texts[k]);
        assert_int_equal(strcmp(slq_model_get(model)->fingerprint, "0e69ceff4e0ebce2") == 0,
                         k == 0);
        slq_model_destroy(model);
    }
}

static void a_copy_outlives_its_original(void **state)
{
    (void)state;
    slq_model *model = parsed("name: cart\nA: [0 1; 0 0]\nB: [0; 1]\nstate_names: [p, v]\nmass: 1");
    slq_model *copy = NULL, *other = parsed("A: 1\nB: 1");
    slq_error error;
    assert_ok(slq_model_copy(model, &copy, &error), &error);
    slq_model_destroy(model);
    assert_string_equal(slq_model_get(copy)->name, "cart");
    assert_int_equal(slq_model_set_layout(copy, slq_model_get(other)->layout, &error),
                     SLQ_ERROR_ARGUMENT);
    assert_string_equal(slq_layout_name(slq_model_get(copy)->layout, SLQ_STATES, 1), "v");
    note_with(copy, "'mass'");
    slq_model_destroy(copy);
    slq_model_destroy(other);
}

static void assert_suggests(const char *text, const char *inputs, const char *states)
{
    slq_model *model = parsed(text);
    slq_layout *layout = NULL;
    slq_error error;
    assert_ok(slq_model_suggest_layout(model, &layout, &error), &error);
    for (int k = 0; inputs[k]; k++)
        assert_int_equal(slq_layout_group_of(layout, SLQ_INPUTS, k), inputs[k] - '0');
    for (int k = 0; states[k]; k++)
        assert_int_equal(slq_layout_group_of(layout, SLQ_STATES, k), states[k] - '0');
    slq_layout_destroy(layout);
    slq_model_destroy(model);
}

static void the_suggestion_finds_the_agents(void **state)
{
    (void)state;
    /* Two carts, with the positions first and the forces in the other order. */
    assert_suggests("A: [0 0 1 0; 0 0 0 1; -2 1 0 0; 1 -2 0 0]\nB: [0 0; 0 0; 0 1; 1 0]", "10",
                    "0101");
    /* Two inputs on one state, and a state that nothing reaches. */
    assert_suggests("A: [0 0; 0 0]\nB: [1 2; 0 0]", "00", "00");
}

static void remarks_stay_remarks(void **state)
{
    (void)state;
    const slq_error note = {.cause = "text"};
    slq_notes *notes = NULL, *copy = NULL;
    assert_true(notes_add(&notes, &note) && notes_add_remark(&notes, &note));
    assert_true(notes_add_all(&copy, notes));
    for (int k = -1; k <= 2; k++)
        assert_int_equal(slq_notes_is_remark(copy, k), k == 1);
    assert_false(slq_notes_is_remark(NULL, 0));
    slq_notes_destroy(notes);
    slq_notes_destroy(copy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_from_matrices_equals_one_from_text),
        cmocka_unit_test(the_fingerprint_is_fixed_and_sees_every_matrix),
        cmocka_unit_test(a_copy_outlives_its_original),
        cmocka_unit_test(remarks_stay_remarks),
        cmocka_unit_test(the_suggestion_finds_the_agents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
