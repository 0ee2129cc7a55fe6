#include "search/h2/shrinking.h"

#include <math.h>

#include "base/pattern.h"

void shrinker_open(shrinker *method, job *work, int most_iterations, double tolerance)
{
    const slq_options *options = &work->options;
    *method = (shrinker){
        .work = work,
        .most_iterations = options->max_iterations > 0 ? options->max_iterations : most_iterations,
        .tolerance = isnan(options->tolerance) ? tolerance : options->tolerance,
    };
    workshop_open(&method->shop, work->task, work->stop);
    const int m = work->task->natural.m, n = work->task->natural.n;
    method->K = matrix_new(&method->shop.pool, m, n);
    method->previous = matrix_new(&method->shop.pool, m, n);
    method->balanced = matrix_new(&method->shop.pool, m, n);
}

matrix shrinker_balanced(const shrinker *method, matrix K)
{
    matrix_copy(method->balanced, K);
    problem_gain_to_balanced(method->work->task, method->balanced);
    return method->balanced;
}

void shrinker_read_gain(const shrinker *method, matrix K)
{
    matrix_copy(K, method->shop.descent->at.K);
    problem_gain_to_natural(method->work->task, K);
}

void shrinker_read_gradient(const shrinker *method, matrix gradient)
{
    const lq_problem *task = method->work->task;
    matrix_copy(gradient, method->shop.descent->at.gradient);
    matrix_rescale(gradient, task->input_scale, -1, task->state_scale, 1);
    plant_mask(&task->natural, task->allowed, gradient);
}

outcome shrinker_start(shrinker *method)
{
    const slq_options *options = &method->work->options;
    const lq_problem *task = method->work->task;
    tuner *descent = method->shop.descent;
    if (options->start == SLQ_START_ZERO || options->start == SLQ_START_CONSTANT) {
        matrix_fill(method->K, options->start == SLQ_START_ZERO ? 0.0 : options->start_value);
        plant_mask(&task->natural, task->allowed, method->K);
        return tuner_start(descent, task->allowed, shrinker_balanced(method, method->K))
                   ? OUTCOME_RUNNING
                   : tuner_unless_halted(descent, OUTCOME_DIVERGED);
    }
    const outcome finding = foothold_find(&method->shop.footing, task->allowed, (matrix){0});
    if (finding != OUTCOME_SOLVED)
        return finding;
    shrinker_read_gain(method, method->K);
    return OUTCOME_RUNNING;
}

/* Along entry (i, j) the curvature is about 2 R_ii L_jj. The mean is a geometric one, as the
 * model's units may differ by orders of magnitude; in balanced units L_jj is about one. */
double shrinker_curvature(const shrinker *method)
{
    const lq_problem *task = method->work->task;
    const lq_plant *natural = &task->natural;
    const matrix L = method->shop.descent->at.covariance;
    double logarithm = log(2.0);
    for (int i = 0; i < natural->m; i++)
        logarithm += log(AT(natural->R, i, i)) / natural->m;
    for (int j = 0; j < natural->n; j++)
        logarithm += (log(fmax(AT(L, j, j), 1.0)) + 2.0 * log(task->state_scale[j])) / natural->n;
    return exp(logarithm);
}

static matrix block_of(const shrinker *method, matrix K, int block)
{
    const lq_plant *natural = &method->work->task->natural;
    return plant_block(natural, K, block % natural->inputs.count, block / natural->inputs.count);
}

double shrinker_penalty(const shrinker *method, matrix K)
{
    double penalty = 0.0;
    for (int block = 0; block < pattern_size(method->work->task->allowed); block++) {
        const double norm = matrix_norm(block_of(method, K, block));
        if (norm > 0.0)
            penalty += job_block_price(method->work, block) * norm;
    }
    return penalty;
}

void shrinker_threshold(const shrinker *method, matrix K, double step)
{
    for (int block = 0; block < pattern_size(method->work->task->allowed); block++) {
        const matrix part = block_of(method, K, block);
        const double norm = matrix_norm(part), cut = step * job_block_price(method->work, block);
        if (norm <= cut)
            matrix_fill(part, 0.0);
        else
            matrix_scale(part, 1.0 - cut / norm);
    }
}

void shrinker_observe(shrinker *method, double residual, double cost, double eta)
{
    slq_snapshot *shown = method->work->snapshot;
    const double size = fmax(matrix_norm(method->K), matrix_norm(method->previous));
    method->iteration++;
    shown->residual = residual;
    shown->step = size > 0.0 ? matrix_distance(method->K, method->previous) / size : 0.0;
    shown->objective = cost + shrinker_penalty(method, method->K);
    shown->eta = eta;
    job_show_gain(method->work, shrinker_balanced(method, method->K));
}

static void hand_over(shrinker *method)
{
    job *work = method->work;
    candidate *current = &work->current;
    tuner *descent = method->shop.descent;
    if (!matrix_is_finite(method->K))
        matrix_copy(method->K, method->previous);
    for (int block = 0; block < pattern_size(current->pattern); block++)
        current->pattern.on[block] =
            work->task->pinned.on[block] || matrix_norm(block_of(method, method->K, block)) > 0.0;
    pattern_copy(work->proposed, current->pattern);
    matrix_copy(current->K, shrinker_balanced(method, method->K));
    current->origin = SLQ_OBJECTIVE_H2;
    current->cost = INFINITY;
    work->record->blocks = slq_pattern_count(current->pattern);
    work->snapshot->improvements++;
    /* A run that has been stopped still delivers the gain that it has. */
    descent->stop = NULL;
    descent->sprung = false;
    if (tuner_start(descent, current->pattern, current->K))
        candidate_from_tuner(current, descent);
    job_report_current(work, descent);
}

outcome shrinker_conclude(shrinker *method, outcome ending)
{
    if (ending == OUTCOME_RUNNING && method->iteration >= method->most_iterations)
        ending = OUTCOME_ITERATION_LIMIT;
    if (ending == OUTCOME_RUNNING && stop_requested(method->work->stop))
        ending = OUTCOME_STOPPED;
    if (ending != OUTCOME_RUNNING && ending != OUTCOME_NO_MEMORY &&
        (ending != OUTCOME_STOPPED || method->iteration > 0))
        hand_over(method);
    return ending;
}
