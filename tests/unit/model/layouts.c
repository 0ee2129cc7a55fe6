/* Regrouping, what the new groups inherit, and patterns as typed. */
#include "models.h"

#include <math.h>

#define PLANT                                                                                      \
    "A: {size: [4, 4], entries: []}\nB2: [1 0; 0 0; 0 1; 0 0]\n"                                   \
    "partition: {states: {left: [1, 2], right: [3, 4]}}\n"

static slq_layout *layout_of(const char *text)
{
    slq_model *model = parsed(text);
    slq_layout *layout = NULL;
    slq_error error;
    assert_ok(slq_layout_copy(slq_model_get(model)->layout, &layout, &error), &error);
    slq_model_destroy(model);
    return layout;
}

static void resize(slq_layout *layout, slq_axis axis, const char *sizes)
{
    slq_error error;
    assert_ok(slq_layout_set_sizes(layout, axis, sizes, &error), &error);
}

static void parts_inherit_and_merged_prices_add(void **state)
{
    (void)state;
    slq_layout *layout = layout_of(PLANT "links: {cost: [1 2; 4 8], forbid: [[2, 1]]}");
    resize(layout, SLQ_STATES, "1,1,2");
    for (int part = 0; part < 2; part++) {
        assert_near(slq_layout_price(layout, 1, part), 4.0, 0.0);
        assert_int_equal(slq_layout_rule(layout, 1, part), SLQ_LINK_FORBIDDEN);
    }
    assert_int_equal(slq_layout_rule(layout, 1, 2), SLQ_LINK_FREE);
    resize(layout, SLQ_STATES, "2");
    assert_near(slq_layout_price(layout, 1, 0), 4.0, 0.0);
    resize(layout, SLQ_STATES, "4");
    resize(layout, SLQ_INPUTS, "2");
    assert_near(slq_layout_price(layout, 0, 0), 15.0, 0.0);
    assert_int_equal(slq_layout_rule(layout, 0, 0), SLQ_LINK_FORBIDDEN);
    slq_layout_destroy(layout);
}

static void without_prices_every_block_costs_one(void **state)
{
    (void)state;
    slq_layout *layout = layout_of(PLANT);
    resize(layout, SLQ_STATES, "4");
    assert_near(slq_layout_price(layout, 0, 0), 1.0, 0.0);
    slq_layout_destroy(layout);
}

static void a_price_is_set_for_one_block_and_can_be_taken_back(void **state)
{
    (void)state;
    slq_layout *layout = layout_of(PLANT);
    slq_error error;
    assert_ok(slq_layout_set_price(layout, 1, 0, 0.0, &error), &error);
    assert_int_equal(slq_layout_set_price(layout, 0, 0, -1.0, &error), SLQ_ERROR_ARGUMENT);
    assert_int_equal(slq_layout_set_price(layout, 0, 0, NAN, &error), SLQ_ERROR_ARGUMENT);
    for (int k = 0; k < 4; k++)
        assert_near(slq_layout_price(layout, k % 2, k / 2), k == 1 ? 0.0 : 1.0, 0.0);
    assert_ok(slq_layout_set_price(layout, 1, 0, 1.0, &error), &error);
    resize(layout, SLQ_STATES, "4");
    assert_near(slq_layout_price(layout, 0, 0), 1.0, 0.0);
    slq_layout_destroy(layout);
}

static void names_follow_their_members(void **state)
{
    (void)state;
    slq_layout *layout = layout_of(PLANT);
    resize(layout, SLQ_STATES, "2,1,1");
    assert_string_equal(slq_layout_group_name(layout, SLQ_STATES, 1), "right");
    assert_string_equal(slq_layout_group_name(layout, SLQ_STATES, 2), "right.2");
    resize(layout, SLQ_STATES, "3,1");
    assert_string_equal(slq_layout_group_name(layout, SLQ_STATES, 0), "left+right");
    resize(layout, SLQ_INPUTS, "2");
    assert_string_equal(slq_layout_group_name(layout, SLQ_INPUTS, 0), "u1,u2");
    slq_layout_destroy(layout);
}

static void a_refused_change_changes_nothing(void **state)
{
    (void)state;
    static const char text[] = PLANT "links: {pin: [[1, 1]], forbid: [[1, 2]]}";
    static const char *const sizes[][2] = {{"4", "pinned"},        {"3", "divide"},
                                           {"2,1", "add up to 3"}, {"0,4", "size 0"},
                                           {"two", "not a list"},  {"", "not a list"}};
    slq_layout *layout = layout_of(text), *before = layout_of(text);
    slq_error error;
    for (size_t k = 0; k < COUNT(sizes); k++) {
        assert_int_equal(slq_layout_set_sizes(layout, SLQ_STATES, sizes[k][0], &error),
                         SLQ_ERROR_ARGUMENT);
        assert_holds(error.cause, sizes[k][1]);
    }
    assert_int_equal(slq_layout_regroup(layout, SLQ_STATES, (int[]){0, 0, 2, 2}, &error),
                     SLQ_ERROR_ARGUMENT);
    assert_int_equal(slq_layout_regroup(layout, SLQ_STATES, (int[]){0, -1, 1, 1}, &error),
                     SLQ_ERROR_ARGUMENT);
    assert_true(slq_layout_equal(layout, before));
    slq_layout_set_rule(layout, 1, 1, SLQ_LINK_PINNED);
    assert_false(slq_layout_equal(layout, before));
    slq_layout_destroy(before);
    slq_layout_destroy(layout);
}

static void any_regrouping_prices_the_blocks_that_it_overlaps(void **state)
{
    (void)state;
    slq_layout *layout = layout_of(PLANT "links: {cost: [1 2; 4 8]}");
    slq_error error;
    for (int members = 1; members < 15; members++) {
        int group_of[4];
        for (int j = 0; j < 4; j++)
            group_of[j] = members >> j & 1;
        assert_ok(slq_layout_regroup(layout, SLQ_STATES, group_of, &error), &error);
        const double price = ((members & 3) ? 4.0 : 0.0) + ((members & 12) ? 8.0 : 0.0);
        assert_near(slq_layout_price(layout, 1, 1), price, 0.0);
    }
    slq_layout_destroy(layout);
}

static void patterns_as_typed(void **state)
{
    (void)state;
    static const char *const good[][2] = {{"11/01", "1011"}, {"diagonal", "1001"}};
    static const char *const bad[][2] = {{"11", "1 row"},
                                         {"11/0", "1 digit"},
                                         {"1x/01", "not a pattern"},
                                         {"full", "forbidden"},
                                         {"01/01", "pinned"}};
    slq_layout *layout = layout_of(PLANT "links: {pin: [[1, 1]], forbid: [[2, 1]]}");
    slq_pattern pattern;
    slq_error error;
    for (size_t k = 0; k < COUNT(good); k++) {
        assert_ok(slq_pattern_parse(layout, good[k][0], &pattern, &error), &error);
        for (int block = 0; block < 4; block++)
            assert_int_equal(pattern.on[block], good[k][1][block] == '1');
        slq_pattern_destroy(&pattern);
    }
    for (size_t k = 0; k < COUNT(bad); k++) {
        assert_int_equal(slq_pattern_parse(layout, bad[k][0], &pattern, &error),
                         SLQ_ERROR_ARGUMENT);
        assert_holds(error.cause, bad[k][1]);
        assert_null(pattern.on);
    }
    assert_holds(error.advice, "11/01");
    slq_layout_destroy(layout);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_inherit_and_merged_prices_add),
        cmocka_unit_test(without_prices_every_block_costs_one),
        cmocka_unit_test(a_price_is_set_for_one_block_and_can_be_taken_back),
        cmocka_unit_test(names_follow_their_members),
        cmocka_unit_test(a_refused_change_changes_nothing),
        cmocka_unit_test(any_regrouping_prices_the_blocks_that_it_overlaps),
        cmocka_unit_test(patterns_as_typed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
