/* The search on the true cost, against exhaustive search and against itself. */
#include "runs.h"

#include <string.h>

#include "base/pattern.h"
#include "model/layout.h"

enum { STATES = 4, INPUTS = 2, BLOCKS = STATES * INPUTS };
static const double prices[BLOCKS] = {0.0, 1.0, 3.0, 0.5, 1.0, 2.0, 1.0, 0.1};

/* The cost of every pattern, by the bits of its index. */
static void tune_every_pattern(const slq_model *model, double costs[1 << BLOCKS])
{
    for (int bits = 0; bits < 1 << BLOCKS; bits++) {
        bool on[BLOCKS];
        for (int block = 0; block < BLOCKS; block++)
            on[block] = bits >> block & 1;
        costs[bits] = cost_on_pattern(model, (slq_pattern){INPUTS, STATES, on});
    }
}

static double least_within(const double *costs, int blocks)
{
    double least = INFINITY;
    for (int bits = 0; bits < 1 << BLOCKS; bits++)
        if (__builtin_popcount((unsigned)bits) <= blocks)
            least = fmin(least, costs[bits]);
    return least;
}

/* The search is a heuristic, so it is held to a rate of success and to a distance. */
typedef struct {
    int cases, missed;
} tally;

static void score(tally *results, double found, double least)
{
    assert_true(isfinite(least));
    assert_at_most(found, 1.05 * least);
    results->cases++;
    results->missed += found > least * (1.0 + 1e-6);
}

static void check_budgets(const slq_model *model, const double *costs, tally *results)
{
    slq_options options = h2_options(SLQ_GOAL_SWEEP);
    slq_sweep *sweep = sweep_for(model, &options);
    for (int k = 0; k < slq_sweep_count(sweep); k++) {
        const slq_design_data *point = slq_design_get(slq_sweep_design(sweep, k));
        score(results, point->h2_cost, least_within(costs, point->blocks));
    }
    slq_sweep_destroy(sweep);
    for (int blocks = 4; blocks < BLOCKS; blocks++) {
        const double least = least_within(costs, blocks);
        options = h2_options(SLQ_GOAL_BLOCKS);
        options.blocks = blocks;
        slq_design *design = design_for(model, &options);
        assert_in_range(slq_design_get(design)->blocks, 1, blocks);
        score(results, slq_design_true_cost(design), least);
        options = h2_options(SLQ_GOAL_MAX_LOSS);
        options.max_loss = 100.0 * (least * (1.0 + 1e-5) / slq_design_get(design)->lqr_cost - 1.0);
        slq_design_destroy(design);
        design = design_for(model, &options);
        assert_at_most(slq_design_true_cost(design), least * (1.0 + 2e-5));
        results->cases++;
        results->missed += slq_design_get(design)->blocks > blocks;
        slq_design_destroy(design);
    }
}

static void set_prices(slq_model *model)
{
    layout_parts parts = *layout_get(slq_model_get(model)->layout);
    double entries[BLOCKS];
    memcpy(entries, prices, sizeof entries);
    parts.prices = matrix_view(entries, INPUTS, STATES);
    slq_layout *layout = NULL;
    assert_ok(layout_create(&parts, &layout, NULL), NULL);
    assert_ok(slq_model_set_layout(model, layout, NULL), NULL);
    slq_layout_destroy(layout);
}

/* Block 2 is pinned, and block 5 forbidden. */
static void check_links(slq_model *model, const double *costs, tally *results)
{
    set_prices(model);
    set_rule(model, 0, 1, SLQ_LINK_PINNED);
    set_rule(model, 1, 2, SLQ_LINK_FORBIDDEN);
    for (int decade = -3; decade < 0; decade++) {
        slq_options options = h2_options(SLQ_GOAL_GAMMA);
        options.gamma = pow(10.0, decade) * costs[(1 << BLOCKS) - 1];
        double least = INFINITY;
        for (int bits = 0; bits < 1 << BLOCKS; bits++) {
            double value = (bits >> 2 & 1) && !(bits >> 5 & 1) ? costs[bits] : (double)INFINITY;
            for (int block = 0; block < BLOCKS; block++)
                value += (bits >> block & 1) * options.gamma * prices[block];
            least = fmin(least, value);
        }
        slq_design *design = design_for(model, &options);
        const slq_design_data *data = slq_design_get(design);
        assert_true(data->pattern.on[2] && !data->pattern.on[5]);
        score(results, data->h2_cost + options.gamma * data->link_cost, least);
        slq_design_destroy(design);
    }
}

static void small_plants_nearly_always_get_the_best_pattern(void **unused)
{
    (void)unused;
    uint64_t seed = 21;
    tally results = {0};
    for (int trial = 0; trial < 5; trial++) {
        slq_model *model = model_at_random(STATES, INPUTS, 1, &seed);
        double costs[1 << BLOCKS];
        tune_every_pattern(model, costs);
        check_budgets(model, costs, &results);
        check_links(model, costs, &results);
        slq_model_destroy(model);
    }
    print_message("# missed %d of %d\n", results.missed, results.cases);
    assert_at_most(results.missed, 0.05 * results.cases);
}

/* The least cost of the patterns that are the base with two more blocks on, or two more off. */
static double least_two_away(const slq_model *model, slq_pattern base, bool on)
{
    double least = INFINITY;
    for (int first = 0; first < pattern_size(base); first++)
        for (int second = 0; second < first; second++) {
            if (base.on[first] == on || base.on[second] == on)
                continue;
            base.on[first] = base.on[second] = on;
            least = fmin(least, cost_on_pattern(model, base));
            base.on[first] = base.on[second] = !on;
        }
    return least;
}

/* Of 16 blocks' patterns the search can try only a tiny share. Both ends can still be listed. */
static void a_larger_plant_gets_the_best_pattern_near_each_end(void **unused)
{
    (void)unused;
    enum { AGENTS = 4, ALL = AGENTS * AGENTS };
    uint64_t seed = 12;
    slq_model *model = model_of_agents(AGENTS, &seed);
    for (int dense = 0; dense < 2; dense++) {
        bool on[ALL];
        for (int block = 0; block < ALL; block++)
            on[block] = dense || block % (AGENTS + 1) == 0;
        const double least = least_two_away(model, (slq_pattern){AGENTS, AGENTS, on}, !dense);
        slq_options options = h2_options(SLQ_GOAL_BLOCKS);
        options.blocks = dense ? ALL - 2 : AGENTS + 2;
        slq_design *design = design_for(model, &options);
        const slq_design_data *data = slq_design_get(design);
        assert_close(data->h2_cost - data->lqr_cost, least - data->lqr_cost, 1e-3);
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

static void check_same_sweep(const slq_sweep *first, const slq_sweep *second, double tolerance)
{
    assert_int_equal(slq_sweep_count(first), slq_sweep_count(second));
    for (int k = 0; k < slq_sweep_count(first); k++) {
        const slq_design *one = slq_sweep_design(first, k), *other = slq_sweep_design(second, k);
        assert_true(pattern_equal(slq_design_get(one)->pattern, slq_design_get(other)->pattern));
        assert_close(slq_design_true_cost(one), slq_design_true_cost(other), tolerance);
    }
}

static void threads_and_units_change_nothing(void **unused)
{
    (void)unused;
    uint64_t seed = 4;
    slq_model *model = model_of_agents(7, &seed), *scaled = model_in_other_units(model, &seed);
    slq_options options = h2_options(SLQ_GOAL_SWEEP);
    slq_sweep *alone = sweep_for(model, &options), *rescaled = sweep_for(scaled, &options);
    options.threads = 3;
    slq_sweep *threaded = sweep_for(model, &options);
    assert_in_range(slq_sweep_count(alone), 40, 49);
    check_same_sweep(alone, threaded, 0.0);
    check_same_sweep(alone, rescaled, 1e-8);
    slq_sweep_destroy(alone);
    slq_sweep_destroy(rescaled);
    slq_sweep_destroy(threaded);
    slq_model_destroy(model);
    slq_model_destroy(scaled);
}

static void a_polytope_gets_sparse_designs_with_guarantees(void **unused)
{
    (void)unused;
    uint64_t seed = 6;
    slq_model *model = model_at_random(3, 2, 3, &seed);
    slq_options options = h2_options(SLQ_GOAL_BLOCKS);
    options.blocks = 4;
    options.threads = 2;
    slq_design *design = design_for(model, &options);
    const slq_design_data *data = slq_design_get(design);
    assert_in_range(data->blocks, 1, 4);
    assert_between(data->h2_cost, data->lqr_cost, data->guarantee_cost);
    slq_design_destroy(design);
    slq_model_destroy(model);
}

/* Too many states for the semidefinite program of a guarantee. */
static void a_large_polytope_gets_a_sparse_design(void **unused)
{
    (void)unused;
    uint64_t seed = 7;
    slq_model *agents = model_of_agents(45, &seed), *model = NULL;
    const slq_model_data *data = slq_model_get(agents);
    memory_pool pool = {0};
    const matrix A[] = {data->A[0], matrix_clone(&pool, data->A[0])}, none = {0};
    const matrix B[] = {data->B2[0], data->B2[0]};
    matrix_scale(A[1], 1.05);
    assert_ok(slq_model_create(2, A, B, none, none, none, none, &model, NULL), NULL);
    assert_ok(slq_model_set_layout(model, data->layout, NULL), NULL);
    slq_options options = h2_options(SLQ_GOAL_BLOCKS);
    options.blocks = 1000;
    options.refine = false;
    slq_design *design = design_for(model, &options);
    assert_in_range(slq_design_get(design)->blocks, 45, 1000);
    assert_at_most(slq_design_true_cost(design), 1.1 * slq_design_get(design)->lqr_cost);
    pool_release(&pool);
    slq_design_destroy(design);
    slq_model_destroy(model);
    slq_model_destroy(agents);
}

/* Cancelled after any number of steps, a run ends at the next, and more steps never do worse. */
static void the_search_is_anytime(void **unused)
{
    (void)unused;
    uint64_t seed = 9;
    slq_model *model = model_of_agents(6, &seed);
    slq_solver *solver = NULL;
    assert_ok(slq_solver_create(model, &solver, NULL), NULL);
    double first = NAN, last = INFINITY;
    for (int steps = 2; steps < 10; steps++) {
        slq_cancel *cancel = slq_cancel_create();
        slq_options options = h2_options(SLQ_GOAL_GAMMA);
        options.gamma = 5.0;
        options.cancel = cancel;
        slq_run *run = NULL;
        slq_design *design = NULL;
        slq_outcome state = SLQ_RUNNING;
        assert_ok(slq_run_create(solver, &options, &run, NULL), NULL);
        for (int step = 0; step <= steps; step++) {
            slq_cancel_set(cancel, step == steps);
            assert_ok(slq_run_step(run, &state, NULL), NULL);
        }
        assert_int_equal(state, SLQ_SOLVED);
        assert_ok(slq_run_design(run, &design, NULL), NULL);
        const slq_design_data *data = slq_design_get(design);
        assert_int_equal(data->status, SLQ_STATUS_INTERRUPTED);
        assert_at_most(data->h2_cost + 5.0 * data->blocks, last);
        last = data->h2_cost + 5.0 * data->blocks;
        first = isnan(first) ? last : first;
        slq_design_destroy(design);
        slq_run_destroy(run);
        slq_cancel_destroy(cancel);
    }
    assert_at_most(last, first - 5.0);
    slq_solver_destroy(solver);
    slq_model_destroy(model);
}

static void the_published_points_of_lqrsp_are_beaten(void **unused)
{
    (void)unused;
    static const struct {
        const char *lq_plant;
        int blocks;
        double cost, share_of_loss;
    } points[] = {{"plants/biochem.yaml", 10, 680.722996, 1.0},
                  {"plants/biochem.yaml", 11, 676.70762, 1.0},
                  {"plants/ieee39_entrywise.yaml", 37, 349.872208, 0.75}};
    for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
        slq_model *model = model_from_shared(points[k].lq_plant);
        slq_options options = h2_options(SLQ_GOAL_BLOCKS);
        options.blocks = points[k].blocks;
        slq_design *design = design_for(model, &options);
        const slq_design_data *data = slq_design_get(design);
        assert_in_range(data->blocks, 1, points[k].blocks);
        assert_at_most(data->h2_cost - data->lqr_cost,
                       points[k].share_of_loss * (points[k].cost - data->lqr_cost) + 1e-6);
        slq_design_destroy(design);
        slq_model_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_plants_nearly_always_get_the_best_pattern),
        cmocka_unit_test(a_larger_plant_gets_the_best_pattern_near_each_end),
        cmocka_unit_test(threads_and_units_change_nothing),
        cmocka_unit_test(a_polytope_gets_sparse_designs_with_guarantees),
        cmocka_unit_test(a_large_polytope_gets_a_sparse_design),
        cmocka_unit_test(the_search_is_anytime),
        cmocka_unit_test(the_published_points_of_lqrsp_are_beaten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
