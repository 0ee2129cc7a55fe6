#include "method/stage.h"

#include <math.h>

#include "base/pattern.h"

candidate candidate_new(memory_pool *pool, const lq_problem *task)
{
    const lq_plant *plant = &task->balanced;
    return (candidate){
        .pattern = pattern_new(pool, plant->inputs.count, plant->states.count),
        .K = matrix_new(pool, plant->m, plant->n),
        .cost = INFINITY,
        .X = plant->vertices > 1 ? matrix_new(pool, plant->n, plant->n) : (matrix){0},
    };
}

void candidate_copy(candidate *target, const candidate *source)
{
    pattern_copy(target->pattern, source->pattern);
    matrix_copy(target->K, source->K);
    matrix_copy(target->X, source->X);
    target->cost = source->cost;
    target->origin = source->origin;
}

void job_show_gain(const job *work, matrix K)
{
    const matrix magnitude = work->snapshot->magnitude;
    plant_block_norms(&work->task->balanced, K, magnitude);
    work->snapshot->blocks = 0;
    for (int block = 0; block < magnitude.rows * magnitude.cols; block++)
        work->snapshot->blocks += magnitude.data[block] != 0.0;
}

double job_block_price(const job *work, int block)
{
    const lq_problem *task = work->task;
    if (!task->allowed.on[block])
        return HUGE_VAL;
    return task->pinned.on[block] ? 0.0 : work->options.gamma * task->price.data[block];
}

double job_objective(const job *work, const dft_lq_result *answer)
{
    if (answer->ending != OUTCOME_SOLVED)
        return HUGE_VAL;
    return answer->bound + work->options.gamma * problem_link_cost(work->task, answer->pattern);
}

/* The links' share of an objective is exact, however large gamma makes it. */
bool job_prefers(const job *work, double value, double than)
{
    const double large_bound = 100.0 * relaxation_full_solution(work->convex)->bound;
    return value * (1.0 + 1e-14) + 1e-7 * fmin(value, large_bound) < than;
}

double job_cutoff(const job *work, slq_pattern pattern, double objective)
{
    return objective - work->options.gamma * problem_link_cost(work->task, pattern);
}

outcome job_solve_below(const job *work, dft_lq_result *question, double cutoff)
{
    dft_lq_request request = dft_lq_request_for(question->pattern);
    request.cutoff = cutoff;
    return relaxation_solve_one(work->convex, request, question, work->options.threads, work->stop);
}

outcome job_solve(const job *work, dft_lq_result *question)
{
    return job_solve_below(work, question, HUGE_VAL);
}

bool job_candidate_from(const job *work, const dft_lq_result *answer, candidate *result)
{
    if (!relaxation_gain(work->convex, answer, result->K, result->X))
        return false;
    pattern_copy(result->pattern, answer->pattern);
    result->cost = result->X.data ? answer->bound : answer->h2_cost;
    result->origin = SLQ_OBJECTIVE_BOUND;
    return true;
}

bool job_adopt(job *work, const dft_lq_result *answer)
{
    if (!job_candidate_from(work, answer, &work->current))
        return false;
    dft_lq_result_copy(work->incumbent, answer, work->task->balanced.vertices);
    work->snapshot->improvements++;
    return true;
}

bool job_adopt_if_better(job *work, const dft_lq_result *answer)
{
    return !job_prefers(work, job_objective(work, answer), job_objective(work, work->incumbent)) ||
           job_adopt(work, answer);
}

void job_report_incumbent(const job *work)
{
    job_show_gain(work, work->current.K);
    work->snapshot->objective = job_objective(work, work->incumbent);
    work->record->blocks = slq_pattern_count(work->incumbent->pattern);
    work->record->bound = work->incumbent->bound;
    work->record->h2_cost = work->incumbent->h2_cost;
}
