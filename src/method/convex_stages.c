/* The two stages that are one convex solve each. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "method/methods.h"

static void report(const job *work, const dft_lq_result *answer)
{
    work->record->blocks = slq_pattern_count(answer->pattern);
    work->record->iterations = answer->optimum.iterations;
    work->snapshot->blocks = work->record->blocks;
    if (answer->ending != OUTCOME_SOLVED)
        return;
    work->record->bound = answer->bound;
    work->record->h2_cost = answer->h2_cost;
    work->snapshot->objective = job_objective(work, answer);
}

static void *use_job(job *work)
{
    return work;
}

static outcome full_step(void *state)
{
    job *work = state;
    const outcome ending = relaxation_solve_full(work->convex, work->options.threads, work->stop);
    if (!is_interruption(ending))
        report(work, relaxation_full_solution(work->convex));
    if (ending == OUTCOME_SOLVED && !job_adopt(work, relaxation_full_solution(work->convex)))
        return OUTCOME_NO_MEMORY;
    if (ending == OUTCOME_SOLVED)
        job_show_gain(work, work->current.K);
    return ending;
}

static void keep_job(void *state)
{
    (void)state;
}

const stage_kind full_stage = {SLQ_STAGE_FULL, use_job, full_step, keep_job};

static outcome solve_proposed(job *work, dft_lq_result *answer)
{
    dft_lq_request request = dft_lq_request_for(work->proposed);
    request.wants_reduced_costs = work->options.goal != SLQ_GOAL_PATTERN;
    if (is_interruption(
            relaxation_solve_one(work->convex, request, answer, work->options.threads, work->stop)))
        return answer->ending;
    report(work, answer);
    if (answer->ending != OUTCOME_SOLVED)
        return answer->ending;
    if (!job_adopt(work, answer))
        return OUTCOME_NO_MEMORY;
    job_show_gain(work, work->current.K);
    return OUTCOME_SOLVED;
}

static outcome dft_lq_step(void *state)
{
    job *work = state;
    memory_pool pool = {0};
    dft_lq_result answer = dft_lq_result_new(&pool, work->task);
    const outcome ending = pool.failed ? OUTCOME_NO_MEMORY : solve_proposed(work, &answer);
    pool_release(&pool);
    return ending;
}

const stage_kind dft_lq_stage = {SLQ_STAGE_DFT_LQ, use_job, dft_lq_step, keep_job};
