/* What each key of a model means. */
#include "model/model.h"
#include "models.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PLANT "A: [[0, 1], [0, 0]]\nB2: [[1, 0], [0, 1]]\n"
#define CHAIN "A: {size: [4, 4], entries: []}\nB2: [1 0; 0 0; 0 1; 0 0]\n"

static void defaults(void **state)
{
    (void)state;
    slq_model *model = parsed(PLANT);
    const slq_model_data *data = slq_model_get(model);
    const double identity[] = {1, 0, 0, 1};
    assert_matrix(data->B1, 2, 2, identity);
    assert_matrix(data->Q, 2, 2, identity);
    assert_matrix(data->R, 2, 2, identity);
    assert_matrix(data->N, 2, 2, (double[]){0, 0, 0, 0});
    assert_true(isnan(data->gamma));
    assert_null(data->path);
    assert_int_equal(slq_layout_groups(data->layout, SLQ_STATES), 2);
    slq_model_destroy(model);
}

static void short_forms_of_weights(void **state)
{
    (void)state;
    static const char *const texts[] = {
        PLANT "Q: 3\nR: [0.5, 2]\nN: 0\nB1: [4, 5]",
        PLANT "Q: '3'\nR: diag([0.5 2])\nB1: [4. 5.]",
        PLANT "Q: [3 3]\nR: np.diag([0.5, 2])\nB1: [4 5]'",
    };
    for (size_t k = 0; k < COUNT(texts); k++) {
        slq_model *model = parsed(texts[k]);
        assert_matrix(slq_model_get(model)->Q, 2, 2, (double[]){3, 0, 0, 3});
        assert_matrix(slq_model_get(model)->R, 2, 2, (double[]){0.5, 0, 0, 2});
        assert_matrix(slq_model_get(model)->B1, 2, 1, (double[]){4, 5});
        slq_model_destroy(model);
    }
}

static void weights_from_the_output(void **state)
{
    (void)state;
    slq_model *model = parsed(PLANT "C: [1 2; 0 3; 0 0]\nD: [1 0; 0 0; 4 5]");
    const slq_model_data *data = slq_model_get(model);
    assert_matrix(data->Q, 2, 2, (double[]){1, 2, 2, 13});
    assert_matrix(data->R, 2, 2, (double[]){17, 20, 20, 25});
    assert_matrix(data->N, 2, 2, (double[]){1, 0, 2, 0});
    slq_error place;
    model_place_error(model, "R", 0, &place);
    assert_int_equal(place.line, 4);
    slq_model_destroy(model);
}

static void weights_win_over_a_measurement(void **state)
{
    (void)state;
    slq_model *model = parsed(PLANT "C: [2 0]\nD: 0\nR: 5");
    assert_matrix(slq_model_get(model)->Q, 2, 2, (double[]){1, 0, 0, 1});
    assert_int_equal(note_with(model, "C and D are ignored")->line, 3);
    slq_model_destroy(model);
}

static void vertices_inherit_and_share_what_is_applied_once(void **state)
{
    (void)state;
    slq_model *model = parsed(PLANT "E: [0 2; 4 0]\nB1: [8, 8]\n"
                                    "vertices: [{}, {A: [[4, 0], [0, 4]]}, {B: [2 0; 0 2]}]");
    const slq_model_data *data = slq_model_get(model);
    assert_int_equal(data->vertices, 3);
    assert_matrix(data->A[0], 2, 2, (double[]){0, 0, 0, 0.5});
    assert_matrix(data->A[1], 2, 2, (double[]){0, 1, 2, 0});
    assert_matrix(data->A[2], 2, 2, (double[]){0, 0, 0, 0.5});
    assert_matrix(data->B2[1], 2, 2, (double[]){0, 0.25, 0.5, 0});
    assert_matrix(data->B2[2], 2, 2, (double[]){0, 0.5, 1, 0});
    assert_matrix(data->B1, 2, 1, (double[]){2, 4});
    note_with(model, "E was applied");
    slq_model_destroy(model);
}

static void extreme_units_do_not_make_a_descriptor_singular(void **state)
{
    (void)state;
    slq_model *model = parsed(PLANT "E: diag([1e-20, 1e9])");
    assert_close(slq_entry(slq_model_get(model)->A[0], 0, 1), 1e20, 1e-15);
    assert_close(slq_entry(slq_model_get(model)->B2[0], 1, 1), 1e-9, 1e-15);
    slq_model_destroy(model);
}

static void forms_of_a_partition(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"2", "0011"},
        {"[3, 1]", "0001"},
        {"[1 3]", "0111"},
        {"1,3", "0111"},
        {"[4]", "0000"},
        {"[[1, 3], [4, 2]]", "0101"},
        {"[[x4], x2, [x1, 3]]", "2120"},
        {"{b: [2, 3], a: [1, 4]}", "1001"},
        {"[[p, r], [q, s]]\nstate_names: [p, q, r, s]", "0101"},
        {"[['1'], [1, 2, 3]]\nstate_names: [4, 3, 2, 1]", "1110"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        char text[256];
        snprintf(text, sizeof text, CHAIN "partition:\n  states: %s", cases[k][0]);
        slq_model *model = parsed(text);
        for (int j = 0; j < 4; j++)
            assert_int_equal(slq_layout_group_of(slq_model_get(model)->layout, SLQ_STATES, j),
                             cases[k][1][j] - '0');
        slq_model_destroy(model);
    }
}

static void links_by_number_and_by_name(void **state)
{
    (void)state;
    slq_model *model = parsed(CHAIN "partition: {states: {left: [1, 2], right: [3, 4]}}\n"
                                    "links: {cost: [0 2; 3 1], pin: [[1, left]], forbid: [2, 1]}");
    const slq_layout *layout = slq_model_get(model)->layout;
    assert_near(slq_layout_price(layout, 1, 0), 3.0, 0.0);
    assert_int_equal(slq_layout_rule(layout, 0, 0), SLQ_LINK_PINNED);
    assert_int_equal(slq_layout_rule(layout, 1, 0), SLQ_LINK_FORBIDDEN);
    assert_int_equal(slq_layout_rule(layout, 0, 1), SLQ_LINK_FREE);
    slq_model_destroy(model);
}

static void warnings_name_the_nearest_key(void **state)
{
    (void)state;
    slq_model *model = parsed(PLANT "gama: 1\nstatenames: [a, b]\nQQ: 2\nN:\n"
                                    "partition: {state: 2}\ninput_names: [f, f]");
    assert_holds(note_with(model, "'gama'")->advice, "'gamma'");
    assert_holds(note_with(model, "'statenames'")->advice, "'state_names'");
    assert_holds(note_with(model, "'QQ'")->advice, "'Q'");
    assert_holds(note_with(model, "'state'")->advice, "'states'");
    assert_int_equal(note_with(model, "N is empty")->line, 6);
    note_with(model, "two inputs are named 'f'");
    slq_model_destroy(model);
}

static void saving_keeps_comments_and_drops_the_edited_keys(void **state)
{
    (void)state;
    slq_model *model = parsed("# top\ngamma: 2\npartition:\n  states: 2\n# the plant\n" PLANT);
    assert_string_equal(model_get_origin(model)->fixed_text, "# top\n# the plant\n" PLANT);
    slq_model_destroy(model);
}

static void bundled_models_load_without_a_warning(void **state)
{
    (void)state;
    assert_true(slq_bundled_count() >= 8);
    assert_null(slq_bundled_name(slq_bundled_count()));
    for (int k = 0; k < slq_bundled_count(); k++) {
        slq_model *model = loaded(slq_bundled_name(k));
        assert_int_equal(slq_notes_count(slq_model_get(model)->notes), 0);
        slq_model_destroy(model);
    }
}

static void names_of_files(void **state)
{
    (void)state;
    assert_int_equal(chdir(scratch_file("", NULL)), 0);
    scratch_file("example1", PLANT);
    slq_model *model = loaded("example1");
    assert_int_equal(slq_model_get(model)->states, 2);
    slq_model_destroy(model);
    model = loaded(scratch_file("caf\xE9.yaml", PLANT));
    assert_string_equal(slq_model_get(model)->name, "caf?");
    slq_model_destroy(model);
    slq_error error;
    assert_int_equal(slq_model_load("exampel2", &model, &error), SLQ_ERROR_FILE);
    assert_holds(error.advice, "example2");
    assert_int_equal(slq_model_load("no/such.yaml", &model, &error), SLQ_ERROR_FILE);
    assert_string_equal(error.file, "no/such.yaml");
    assert_int_equal(slq_model_load(".", &model, NULL), SLQ_ERROR_FILE);
    assert_null(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(short_forms_of_weights),
        cmocka_unit_test(weights_from_the_output),
        cmocka_unit_test(weights_win_over_a_measurement),
        cmocka_unit_test(vertices_inherit_and_share_what_is_applied_once),
        cmocka_unit_test(extreme_units_do_not_make_a_descriptor_singular),
        cmocka_unit_test(forms_of_a_partition),
        cmocka_unit_test(links_by_number_and_by_name),
        cmocka_unit_test(warnings_name_the_nearest_key),
        cmocka_unit_test(saving_keeps_comments_and_drops_the_edited_keys),
        cmocka_unit_test(bundled_models_load_without_a_warning),
        cmocka_unit_test(names_of_files),
    };
    return cmocka_run_group_tests(tests, scratch_create, scratch_remove);
}
