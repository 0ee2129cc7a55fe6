#include "runs.h"

slq_options h2_options(slq_goal goal)
{
    slq_options options;
    slq_options_init(&options);
    options.goal = goal;
    options.objective = SLQ_OBJECTIVE_H2;
    options.threads = 1;
    return options;
}

slq_design *design_if_any(const slq_model *model, const slq_options *options)
{
    slq_design *design = NULL;
    slq_notes *faults = NULL;
    slq_error error;
    const slq_code code = slq_solve(model, options, &design, &error);
    if (code == SLQ_ERROR_NO_RESULT)
        return NULL;
    assert_ok(code, &error);
    assert_ok(slq_verify(model, design, &faults, &error), &error);
    assert_int_equal(slq_notes_count(faults), 0);
    slq_notes_destroy(faults);
    return design;
}

slq_design *design_for(const slq_model *model, const slq_options *options)
{
    slq_design *design = design_if_any(model, options);
    assert_non_null(design);
    return design;
}

slq_sweep *sweep_for(const slq_model *model, const slq_options *options)
{
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_sweep *sweep = NULL;
    slq_error error;
    assert_ok(slq_solver_create(model, &solver, &error), &error);
    assert_ok(slq_run_create(solver, options, &run, &error), &error);
    for (slq_outcome state = SLQ_RUNNING; state == SLQ_RUNNING;)
        assert_ok(slq_run_step(run, &state, &error), &error);
    assert_ok(slq_run_sweep(run, &sweep, &error), &error);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return sweep;
}

double cost_on_pattern(const slq_model *model, slq_pattern pattern)
{
    slq_options options = h2_options(SLQ_GOAL_PATTERN);
    options.pattern = pattern;
    slq_design *design = design_if_any(model, &options);
    const double cost = design ? slq_design_true_cost(design) : (double)INFINITY;
    slq_design_destroy(design);
    return cost;
}

double cost_slope(const slq_model *model, matrix K, int row, int col)
{
    memory_pool pool = {0};
    const matrix moved = matrix_clone(&pool, K);
    const double step = 1e-5;
    double above = NAN, below = NAN;
    AT(moved, row, col) += step;
    assert_ok(slq_h2_cost(model, moved, &above, NULL), NULL);
    AT(moved, row, col) -= 2.0 * step;
    assert_ok(slq_h2_cost(model, moved, &below, NULL), NULL);
    pool_release(&pool);
    return (above - below) / (2.0 * step);
}

void set_rule(slq_model *model, int row, int col, slq_link_rule rule)
{
    slq_layout *layout = NULL;
    assert_ok(slq_layout_copy(slq_model_get(model)->layout, &layout, NULL), NULL);
    slq_layout_set_rule(layout, row, col, rule);
    assert_ok(slq_model_set_layout(model, layout, NULL), NULL);
    slq_layout_destroy(layout);
}
