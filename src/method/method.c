#include "method/method.h"

#include <math.h>

#include "base/pattern.h"

void context_show(const run_context *context, matrix K)
{
    const matrix magnitude = context->snapshot->magnitude;
    plant_block_norms(&context->problem->balanced, K, magnitude);
    int blocks = 0;
    for (int block = 0; block < magnitude.rows * magnitude.cols; block++)
        blocks += magnitude.data[block] != 0.0;
    context->snapshot->blocks = blocks;
}

void context_record(const run_context *context, const candidate *design)
{
    const bool on_bound = context->record->objective == SLQ_OBJECTIVE_BOUND;
    context->record->blocks = design->blocks;
    context->record->bound = on_bound && isfinite(design->bound) ? design->bound : (double)NAN;
    context->record->h2_cost = isfinite(design->h2_cost) ? design->h2_cost : (double)NAN;
}

void context_adopt(run_context *context, candidate *design)
{
    candidate_assign(&context->result, design);
    pattern_copy(context->proposed, design->pattern);
    context_record(context, design);
}

outcome context_solve_pattern(const run_context *context, slq_pattern pattern,
                              const candidate *nearby, const candidate *rival, trial *request)
{
    cost_function *cost = context->cost;
    const lq_objective *objective = &context->objective;
    const forecast *model = nearby ? cost->operations->load(cost, 0, objective, nearby) : NULL;
    *request = trial_for(pattern, context->record->stage);
    request->start = nearby;
    request->start_is_loaded = model != NULL;
    request->attempt = ATTEMPT_STABILISED;
    request->accuracy = ACCURACY_SEARCH;
    request->cutoff = objective_value(objective, rival) -
                      objective->gamma * problem_link_cost(context->problem, pattern);
    cost->operations->minimise(cost, 0, cost->threads, request);
    request->work += model ? model->work : 0.0;
    if (request->ending == OUTCOME_CUT_OFF || is_interruption(request->ending))
        candidate_assign(&request->result, NULL);
    return is_interruption(request->ending) ? request->ending : OUTCOME_RUNNING;
}

void context_first_point(const run_context *context, phi1_function *phi1, matrix point)
{
    const slq_options *options = context->options;
    const candidate *full = context->cost->full;
    if (context->warm_started) {
        matrix_copy(point, context->warm_start);
    } else if (options->start == SLQ_START_AUTOMATIC) {
        phi1->operations->locate(phi1, full, point, (matrix){0});
        return;
    } else if (options->start == SLQ_START_LQR) {
        matrix_copy(point, phi1->lqr_point);
    } else {
        matrix_fill(point, options->start == SLQ_START_ZERO ? 0.0 : options->start_value);
    }
    phi1->operations->rescale(phi1, point, -1);
    plant_mask(&context->problem->balanced, full->pattern, point);
}

bool context_starts_cold(const run_context *context)
{
    return !context->warm_started && context->options->start != SLQ_START_AUTOMATIC;
}

void context_hand_over(run_context *context, const phi1_function *phi1, matrix point)
{
    matrix_copy(context->warm_start, point);
    phi1->operations->rescale(phi1, context->warm_start, 1);
    context->warm_started = true;
}
