#include "method/group_lasso.h"

#include <math.h>

#include "base/pattern.h"
#include "cost/h2/h2_solver.h"

/* Along entry (i, j) it is about 2 R_ii L_jj, which is 2 in balanced units. The mean is a geometric
 * one, as the model's units may differ by orders of magnitude. */
static double mean_curvature(const lq_problem *problem, matrix K)
{
    double logarithm = log(2.0);
    for (int i = 0; i < K.rows; i++)
        logarithm -= 2.0 * log(problem->input_scale[i]) / K.rows;
    for (int j = 0; j < K.cols; j++)
        logarithm += 2.0 * log(problem->measurement_scale[j]) / K.cols;
    return exp(logarithm);
}

bool group_lasso_open(group_lasso *lasso, run_context *context, int most_iterations,
                      double tolerance)
{
    const slq_options *options = context->options;
    const lq_plant *plant = &context->problem->balanced;
    *lasso = (group_lasso){
        .context = context,
        .phi1 = context->cost->operations->open_phi1(context->cost, COORDINATES_MODEL),
        .most_iterations = options->max_iterations > 0 ? options->max_iterations : most_iterations,
        .tolerance = isnan(options->tolerance) ? tolerance : options->tolerance,
    };
    lasso->K = plant_gain_new(&lasso->pool, plant);
    lasso->previous = plant_gain_new(&lasso->pool, plant);
    lasso->gradient = plant_gain_new(&lasso->pool, plant);
    lasso->curvature = mean_curvature(context->problem, lasso->K);
    return lasso->phi1 && !lasso->pool.failed;
}

void group_lasso_close(group_lasso *lasso)
{
    if (lasso->phi1)
        lasso->phi1->operations->destroy(lasso->phi1);
    pool_release(&lasso->pool);
}

outcome group_lasso_evaluate(group_lasso *lasso, matrix gradient)
{
    const lq_problem *problem = lasso->context->problem;
    const outcome ending =
        lasso->phi1->operations->subgradient(lasso->phi1, lasso->K, 0.0, gradient);
    plant_mask(&problem->balanced, problem->allowed, gradient);
    return ending;
}

outcome group_lasso_start(group_lasso *lasso)
{
    const run_context *context = lasso->context;
    if (context->options->start == SLQ_START_LQR)
        lasso->phi1->operations->locate(lasso->phi1, context->cost->full, lasso->K, (matrix){0});
    else
        context_first_point(context, lasso->phi1, lasso->K);
    const outcome ending = group_lasso_evaluate(lasso, lasso->gradient);
    if (is_interruption(ending))
        return ending;
    return ending == OUTCOME_SOLVED ? OUTCOME_RUNNING : OUTCOME_DIVERGED;
}

static matrix block_of(const group_lasso *lasso, matrix K, int block)
{
    return plant_block_at(&lasso->context->problem->balanced, K, block);
}

void soft_threshold_blocks(const group_lasso *lasso, matrix K, double step)
{
    for (int block = 0; block < pattern_size(lasso->context->proposed); block++) {
        const matrix part = block_of(lasso, K, block);
        const double norm = matrix_norm(part);
        const double cut = step * objective_block_price(&lasso->context->objective, block);
        if (norm <= cut)
            matrix_fill(part, 0.0);
        else
            matrix_scale(part, 1.0 - cut / norm);
    }
}

void group_lasso_observe(group_lasso *lasso, double residual, double eta)
{
    const run_context *context = lasso->context;
    slq_snapshot *snapshot = context->snapshot;
    const double size = fmax(matrix_norm(lasso->K), matrix_norm(lasso->previous));
    double objective = lasso->phi1->value;
    for (int block = 0; block < pattern_size(context->proposed); block++) {
        const double norm = matrix_norm(block_of(lasso, lasso->K, block));
        objective += norm > 0.0 ? objective_block_price(&context->objective, block) * norm : 0.0;
    }
    lasso->iteration++;
    snapshot->residual = residual;
    snapshot->step = size > 0.0 ? matrix_distance(lasso->K, lasso->previous) / size : 0.0;
    snapshot->objective = objective;
    snapshot->eta = eta;
    matrix_copy(context->warm_start, lasso->K);
    problem_gain_to_balanced(context->problem, context->warm_start);
    context_show(context, context->warm_start);
}

/* A run that has been stopped still delivers the gain that it has, so this solver has no stop. */
static bool hand_over(const group_lasso *lasso)
{
    run_context *context = lasso->context;
    const lq_problem *problem = context->problem;
    const matrix K = matrix_is_finite(lasso->K) ? lasso->K : lasso->previous;
    for (int block = 0; block < pattern_size(context->proposed); block++)
        context->proposed.on[block] =
            problem->pinned.on[block] || matrix_norm(block_of(lasso, K, block)) > 0.0;
    problem_gain_to_balanced(problem, K);
    h2_solver *solver = h2_solver_create(&problem->balanced, problem->stability_margin, NULL);
    if (!solver)
        return false;
    const slq_stage stage = context->record->stage;
    gain_project(&solver->preconditioner.projector, context->proposed, K);
    candidate *result = h2_solver_start(solver, context->proposed, K)
                            ? h2_solver_result(solver, problem, stage)
                            : candidate_create(problem, context->proposed, stage, SLQ_OBJECTIVE_H2);
    h2_solver_destroy(solver);
    if (!result)
        return false;
    matrix_copy(result->K, K);
    context_adopt(context, result);
    candidate_release(result);
    return true;
}

outcome group_lasso_conclude(group_lasso *lasso, outcome ending)
{
    if (ending == OUTCOME_RUNNING && lasso->iteration >= lasso->most_iterations)
        ending = OUTCOME_ITERATION_LIMIT;
    if (ending == OUTCOME_RUNNING && stop_requested(lasso->context->stop))
        ending = OUTCOME_STOPPED;
    if (ending == OUTCOME_RUNNING || ending == OUTCOME_NO_MEMORY ||
        (ending == OUTCOME_STOPPED && lasso->iteration == 0))
        return ending;
    return hand_over(lasso) ? ending : OUTCOME_NO_MEMORY;
}
