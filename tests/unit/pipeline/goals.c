/* Budgets, sweeps, links, and what happens where the relaxation has no solution. */
#include <string.h>

#include "runs.h"

static slq_sweep *swept(const slq_model *model)
{
    slq_options options = options_at(NAN);
    options.goal = SLQ_GOAL_SWEEP;
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_sweep *sweep = NULL;
    slq_error error;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    assert_ok(slq_run_create(solver, &options, &run, &error), &error);
    assert_int_equal(run_to_end(run), SLQ_SOLVED);
    assert_ok(slq_run_sweep(run, &sweep, &error), &error);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return sweep;
}

static void a_sweep_has_every_count_at_a_falling_cost(void **state)
{
    (void)state;
    slq_model *model = ring_model(3);
    slq_sweep *sweep = swept(model);
    const int count = slq_sweep_count(sweep);
    assert_in_range(count, 7, 9);
    double before = INFINITY;
    for (int k = 0; k < count; k++) {
        const slq_design *design = slq_sweep_design(sweep, k);
        assert_verified(model, design);
        assert_int_equal(slq_design_get(design)->blocks, 10 - count + k);
        assert_true(slq_design_true_cost(design) < before);
        before = slq_design_true_cost(design);
    }
    assert_close(before, slq_design_get(slq_sweep_design(sweep, 0))->lqr_cost, 1e-7);
    slq_sweep_destroy(sweep);
    slq_model_destroy(model);
}

static void budgets_agree_with_the_sweep(void **state)
{
    (void)state;
    slq_model *model = ring_model(3);
    slq_sweep *sweep = swept(model);
    const slq_design *point = slq_sweep_design(sweep, slq_sweep_count(sweep) - 5);
    const slq_design_data *known = slq_design_get(point);

    slq_options options = options_at(NAN);
    options.goal = SLQ_GOAL_BLOCKS;
    options.blocks = known->blocks;
    slq_design *design = solved(model, &options);
    assert_int_equal(slq_design_get(design)->blocks, known->blocks);
    assert_close(slq_design_true_cost(design), known->h2_cost, 1e-6);
    assert_true(isnan(slq_design_get(design)->gamma));
    slq_design_destroy(design);

    options.goal = SLQ_GOAL_MAX_LOSS;
    options.max_loss = 100.01 * (known->h2_cost / known->lqr_cost - 1);
    design = solved(model, &options);
    assert_int_equal(slq_design_get(design)->blocks, known->blocks);
    slq_design_destroy(design);
    slq_sweep_destroy(sweep);
    slq_model_destroy(model);
}

static void a_budget_that_fails_names_one_that_works(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = options_at(NAN);
    options.goal = SLQ_GOAL_BLOCKS;
    options.blocks = 0;
    slq_design *design = NULL;
    slq_error error;
    assert_int_equal(slq_solve(model, &options, &design, &error), SLQ_ERROR_NO_RESULT);
    const char *offer = strstr(error.advice, "allow ");
    assert_non_null(offer);
    options.blocks = offer[strlen("allow ")] - '0';
    slq_design_destroy(solved(model, &options));
    slq_model_destroy(model);
}

static void every_goal_and_method_honours_the_links(void **state)
{
    (void)state;
    slq_model *model = ring_model(3);
    /* The strongest link between agents is banned, and a weak one pinned. */
    set_rule(model, 0, 1, SLQ_LINK_FORBIDDEN);
    set_rule(model, 0, 2, SLQ_LINK_PINNED);
    for (int method = SLQ_METHOD_AUTOMATIC; method <= SLQ_METHOD_MISDP + 2; method++) {
        slq_options options = options_at(2);
        if (method <= SLQ_METHOD_MISDP)
            options.method = (slq_method)method;
        else
            options.goal = method == SLQ_METHOD_MISDP + 1 ? SLQ_GOAL_BLOCKS : SLQ_GOAL_MAX_LOSS;
        options.blocks = 5;
        options.max_loss = 30;
        slq_design *design = solved(model, &options);
        assert_false(slq_reads(slq_design_get(design)->pattern, 0, 1));
        assert_true(slq_reads(slq_design_get(design)->pattern, 0, 2));
        slq_design_destroy(design);
    }
    slq_model_destroy(model);
}

/* A double integrator has no diagonal Lyapunov matrix under any gain. */
static slq_model *double_integrator(void)
{
    static const char text[] = "A: [[0, 1], [0, 0]]\nB2: [0, 1]\n";
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_parse(text, strlen(text), "test", &model, &error), &error);
    return model;
}

static void h2_takes_over_unless_the_bound_was_asked_for(void **state)
{
    (void)state;
    slq_model *model = double_integrator();
    slq_options options = options_at(0.1);
    slq_design *design = solved(model, &options);
    assert_int_equal(slq_design_get(design)->objective, SLQ_OBJECTIVE_H2);
    assert_close(slq_design_true_cost(design), 2 * sqrt(3.0), 1e-7);
    assert_true(isnan(slq_design_get(design)->bound));
    slq_design_destroy(design);

    slq_error error;
    options.objective = SLQ_OBJECTIVE_BOUND;
    assert_int_equal(slq_solve(model, &options, &design, &error), SLQ_ERROR_NO_RESULT);
    assert_non_null(strstr(error.cause, "relaxation"));
    slq_model_destroy(model);
}

static void a_design_from_the_true_cost_reports_its_bound(void **state)
{
    (void)state;
    slq_model *model = load_model("example1");
    slq_options options = options_at(0.06);
    options.objective = SLQ_OBJECTIVE_H2;
    slq_design *design = solved(model, &options);
    bench table = bench_open(model);
    memcpy(table.answer.pattern.on, slq_design_get(design)->pattern.on, 4 * sizeof(bool));
    relaxation_solve(table.relaxation, &table.request, &table.answer, 1, 1, NULL);
    assert_int_equal(table.answer.ending, OUTCOME_SOLVED);
    assert_close(slq_design_get(design)->bound, table.answer.bound, 1e-6);
    slq_design_destroy(design);
    bench_close(&table);
}

static void state_groups_that_are_too_large_are_refused_for_the_bound(void **state)
{
    (void)state;
    slq_model *model = ring_model(50);
    slq_layout *layout = NULL;
    slq_error error;
    assert_ok(slq_layout_copy(slq_model_get(model)->layout, &layout, &error), &error);
    assert_ok(slq_layout_set_sizes(layout, SLQ_STATES, "100", &error), &error);
    assert_ok(slq_model_set_layout(model, layout, &error), &error);
    slq_options options = options_at(1);
    options.objective = SLQ_OBJECTIVE_BOUND;
    slq_design *design = NULL;
    assert_int_equal(slq_solve(model, &options, &design, &error), SLQ_ERROR_NO_RESULT);
    assert_non_null(strstr(error.cause, "too large"));
    slq_layout_destroy(layout);
    slq_model_destroy(model);
}

static void a_pattern_without_a_gain_is_said_to_be_so(void **state)
{
    (void)state;
    slq_model *model = double_integrator();
    slq_options options = options_at(NAN);
    bool position_only[] = {true, false};
    options.goal = SLQ_GOAL_PATTERN;
    options.pattern = (slq_pattern){1, 2, position_only};
    slq_design *design = NULL;
    slq_error error;
    assert_int_equal(slq_solve(model, &options, &design, &error), SLQ_ERROR_NO_RESULT);
    assert_non_null(strstr(error.cause, "no stabilising gain was found"));
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sweep_has_every_count_at_a_falling_cost),
        cmocka_unit_test(budgets_agree_with_the_sweep),
        cmocka_unit_test(a_budget_that_fails_names_one_that_works),
        cmocka_unit_test(every_goal_and_method_honours_the_links),
        cmocka_unit_test(h2_takes_over_unless_the_bound_was_asked_for),
        cmocka_unit_test(a_design_from_the_true_cost_reports_its_bound),
        cmocka_unit_test(state_groups_that_are_too_large_are_refused_for_the_bound),
        cmocka_unit_test(a_pattern_without_a_gain_is_said_to_be_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
