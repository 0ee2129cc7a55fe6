#include "runs.h"

#include "base/pattern.h"

slq_options options_at(double gamma)
{
    slq_options options;
    slq_options_init(&options);
    options.gamma = gamma;
    options.threads = 1;
    return options;
}

slq_options plain_options_at(double gamma)
{
    slq_options options = options_at(gamma);
    options.refine = options.polish = false;
    return options;
}

void assert_verified(const slq_model *model, const slq_design *design)
{
    slq_notes *faults = NULL;
    slq_error error;
    assert_ok(slq_verify(model, design, &faults, &error), &error);
    if (slq_notes_count(faults) > 0)
        fail_msg("%s", slq_notes_get(faults, 0)->cause);
    slq_notes_destroy(faults);
}

slq_design *solved(const slq_model *model, const slq_options *options)
{
    slq_design *design = NULL;
    slq_error error;
    assert_ok(slq_solve(model, options, &design, &error), &error);
    assert_verified(model, design);
    return design;
}

slq_outcome run_to_end(slq_run *run)
{
    slq_outcome state = SLQ_RUNNING;
    slq_error error;
    while (state == SLQ_RUNNING)
        assert_ok(slq_run_step(run, &state, &error), &error);
    return state;
}

double objective_of(const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    return data->bound + data->gamma * data->link_cost;
}

const slq_stage_record *stage_of(const slq_design *design, slq_stage stage)
{
    for (int k = 0; k < slq_design_get(design)->stage_count; k++)
        if (slq_design_stage(design, k)->stage == stage)
            return slq_design_stage(design, k);
    return NULL;
}

double exhaustive_optimum(const slq_model *model, double gamma)
{
    slq_model *copy = NULL;
    slq_error error;
    assert_ok(slq_model_copy(model, &copy, &error), &error);
    bench table = bench_open(copy);
    const slq_pattern pattern = table.answer.pattern;
    double best = INFINITY;
    for (unsigned bits = 0; bits < 1U << pattern_size(pattern); bits++) {
        for (int block = 0; block < pattern_size(pattern); block++)
            pattern.on[block] = bits >> block & 1;
        const double links = gamma * problem_link_cost(table.task, pattern);
        /* No bound is below LQR's cost. */
        if (pattern_contains(table.task->allowed, pattern) &&
            pattern_contains(pattern, table.task->pinned) && table.task->lqr_cost + links < best &&
            bench_solve_bits(&table, bits) == OUTCOME_SOLVED)
            best = fmin(best, table.answer.bound + links);
    }
    bench_close(&table);
    return best;
}

void set_rule(slq_model *model, int row, int col, slq_link_rule rule)
{
    slq_layout *layout = NULL;
    slq_error error;
    assert_ok(slq_layout_copy(slq_model_get(model)->layout, &layout, &error), &error);
    slq_layout_set_rule(layout, row, col, rule);
    assert_ok(slq_model_set_layout(model, layout, &error), &error);
    slq_layout_destroy(layout);
}
