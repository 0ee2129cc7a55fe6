/* Dominance and gamma ranges, against brute force. */
#include "check.h"

#include "model/layout.h"
#include "result/design.h"

enum { OFFERS = 30 };

static slq_error error;

typedef struct {
    int blocks;
    double link_cost, h2_cost, guarantee_cost;
} point;

static slq_design *design_at(point where, double gain, bool reads)
{
    slq_layout *layout = NULL;
    slq_design *design = NULL;
    assert_ok(layout_create(&(layout_parts){.axes = {{.size = 1}, {.size = 1}}}, &layout, &error),
              &error);
    slq_design_data data = design_data_blank();
    data.layout = layout;
    data.objective = SLQ_OBJECTIVE_H2;
    data.K = (slq_matrix){1, 1, 1, &gain};
    data.pattern = (slq_pattern){1, 1, &reads};
    data.blocks = where.blocks;
    data.link_cost = where.link_cost;
    data.h2_cost = where.h2_cost;
    data.guarantee_cost = where.guarantee_cost;
    assert_ok(design_create(&data, NULL, &design, &error), &error);
    slq_layout_destroy(layout);
    return design;
}

static slq_sweep *sweep_of(const point *points, int count)
{
    slq_sweep *sweep = NULL;
    assert_ok(slq_sweep_create(&sweep, &error), &error);
    for (int k = 0; k < count; k++) {
        slq_design *design = design_at(points[k], 1.0, true);
        assert_ok(slq_sweep_offer(sweep, design, &error), &error);
        slq_design_destroy(design);
    }
    return sweep;
}

/* Costs are whole, so that ties occur, and link costs need not rise with the blocks. */
static slq_sweep *random_sweep(point *points, uint64_t seed)
{
    for (int k = 0; k < OFFERS; k++) {
        const int blocks = (int)(6.0 + 6.0 * random_uniform(&seed));
        points[k] = (point){blocks, blocks + round(2.0 + 2.0 * random_uniform(&seed)),
                            round(100.0 / (1 + blocks) + 9.0 + 8.0 * random_uniform(&seed)), NAN};
    }
    return sweep_of(points, OFFERS);
}

static void test_the_sweep_is_the_frontier_of_all_offers(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        point points[OFFERS];
        slq_sweep *sweep = random_sweep(points, seed);
        int kept = 0;
        double least = INFINITY;
        for (int blocks = 0; blocks <= 12; blocks++) {
            const double before = least;
            for (int k = 0; k < OFFERS; k++)
                least = points[k].blocks == blocks ? fmin(least, points[k].h2_cost) : least;
            if (least == before)
                continue;
            const slq_design *design = slq_sweep_design(sweep, kept++);
            assert_non_null(design);
            assert_int_equal(slq_design_get(design)->blocks, blocks);
            assert_near(slq_design_true_cost(design), least, 0.0);
        }
        assert_int_equal(slq_sweep_count(sweep), kept);
        assert_null(slq_sweep_design(sweep, kept));
        slq_sweep_destroy(sweep);
    }
}

static double value_at(const slq_sweep *sweep, int index, double gamma)
{
    const slq_design *design = slq_sweep_design(sweep, index);
    return slq_design_true_cost(design) + gamma * slq_design_get(design)->link_cost;
}

static void test_a_range_holds_the_gammas_at_which_a_design_wins(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        point points[OFFERS];
        slq_sweep *sweep = random_sweep(points, seed);
        for (int step = -30; step < 30; step++) {
            const double gamma = exp(0.2 * step + 0.1);
            double least = INFINITY, low = NAN, high = NAN;
            for (int k = 0; k < slq_sweep_count(sweep); k++)
                least = fmin(least, value_at(sweep, k, gamma));
            for (int k = 0; k < slq_sweep_count(sweep); k++)
                assert_int_equal(slq_sweep_gamma_range(sweep, k, &low, &high) && low <= gamma &&
                                     gamma <= high,
                                 value_at(sweep, k, gamma) == least);
        }
        slq_sweep_destroy(sweep);
    }
}

static void test_a_polytope_goes_by_its_guarantee(void **state)
{
    (void)state;
    const point points[] = {{1, 1, 5, 10}, {2, 2, 4, 11}, {3, 3, 6, 7}};
    slq_sweep *sweep = sweep_of(points, 3);
    double low = NAN, high = NAN;
    assert_int_equal(slq_sweep_count(sweep), 2);
    assert_true(slq_sweep_gamma_range(sweep, 1, &low, &high));
    assert_true(low == 0.0 && high == 1.5);
    assert_false(slq_sweep_gamma_range(sweep, 2, &low, &high));
    slq_sweep_destroy(sweep);
}

static void test_what_does_not_hold_is_neither_kept_nor_exported(void **state)
{
    (void)state;
    slq_design *designs[] = {
        design_at((point){1, 1, INFINITY, NAN}, 1.0, true),
        design_at((point){1, 1, 2, NAN}, NAN, true),
        design_at((point){0, 0, 2, NAN}, 1.0, false),
        design_at((point){0, 0, 2, NAN}, 1.0, true),
    };
    slq_sweep *sweep = sweep_of(NULL, 0);
    char *text = NULL;
    assert_int_equal(slq_sweep_offer(sweep, designs[0], &error), SLQ_ERROR_ARGUMENT);
    assert_int_equal(slq_sweep_text(sweep, SLQ_FORMAT_C, &text, &error), SLQ_ERROR_ARGUMENT);
    assert_int_equal(slq_design_text(designs[0], (slq_format)99, &text, &error),
                     SLQ_ERROR_ARGUMENT);
    for (size_t k = 0; k < sizeof designs / sizeof(slq_design *); k++) {
        for (slq_format format = SLQ_FORMAT_C; slq_format_name(format); format++)
            assert_int_equal(slq_design_text(designs[k], format, &text, &error),
                             SLQ_ERROR_NO_RESULT);
        slq_design_destroy(designs[k]);
    }
    assert_null(text);
    slq_sweep_destroy(sweep);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_sweep_is_the_frontier_of_all_offers),
        cmocka_unit_test(test_a_range_holds_the_gammas_at_which_a_design_wins),
        cmocka_unit_test(test_a_polytope_goes_by_its_guarantee),
        cmocka_unit_test(test_what_does_not_hold_is_neither_kept_nor_exported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
