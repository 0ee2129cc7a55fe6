/* What follows one gamma's round of stages: another gamma, or the stages that complete a curve. */
#include <math.h>

#include "base/pattern.h"
#include "design/run.h"
#include "search/frontier.h"
#include "search/h2/stages.h"
#include "search/stages.h"

enum { MOST_GAMMA_RETRIES = 4, SEED_ROUNDS = 2 };
static const double gamma_retry_factor = 4.0, dear_solve = 1e9;

static void begin_round(slq_run *run, double gamma)
{
    set_gamma(run, gamma);
    if (run->work.convex && !job_adopt(&run->work, relaxation_full_solution(run->work.convex)))
        run->out_of_memory = true;
    if (run->work.convex || run->method->family == FAMILY_DIRECT) {
        plan_append_round(run);
        return;
    }
    plan_append(&run->ahead, &h2_search_stage);
    plan_append(&run->ahead, NULL);
}

/* An automatic gamma is there to show a sparse design, so it moves until it does. Where no move
 * helps, the first gamma is the one that suits the plant. */
static void retry_automatic_gamma(slq_run *run)
{
    const lq_problem *task = run->work.task;
    const slq_pattern found = run->work.current.pattern;
    const bool dense = pattern_equal(found, task->allowed), empty = slq_pattern_count(found) == 0;
    if (!run->gamma_automatic || !has_gain(run) || pattern_size(found) == 1 ||
        problem_link_cost(task, task->allowed) == problem_link_cost(task, task->pinned))
        return;
    const int direction = dense ? 1 : empty ? -1 : 0;
    if (direction == 0 || direction * run->gamma_retries < 0)
        return;
    const bool in_vain = direction * run->gamma_retries == MOST_GAMMA_RETRIES;
    const int steps = in_vain ? -run->gamma_retries : direction;
    run->gamma_automatic = !in_vain;
    run->gamma_retries += steps;
    run->work.warm_started = false;
    run->status = SLQ_STATUS_CONVERGED;
    while (run->records[run->record_count - 1].stage > SLQ_STAGE_FULL)
        run->record_count--;
    begin_round(run, run->work.options.gamma * pow(gamma_retry_factor, steps));
    if (run->given.certify)
        run->work.lower_bound = task->lqr_cost;
}

/* A curve goes by the true cost, so the search on that cost finds most of it. Where solves of the
 * bound are dear as well, the bound only gives that search a few seeds. */
static bool bound_only_seeds(const slq_run *run)
{
    const slq_options *given = &run->given;
    const lq_relaxation *convex = run->work.convex;
    return convex && may_use_h2(run) && given->refine && given->polish &&
           given->method == SLQ_METHOD_AUTOMATIC && run->work.task->balanced.vertices == 1 &&
           relaxation_work(convex, relaxation_full_solution(convex)->pattern) > dear_solve;
}

static void append_curve_stages(slq_run *run)
{
    const slq_options *given = &run->given;
    const bool free_choice = given->method == SLQ_METHOD_AUTOMATIC;
    if (!given->refine || (!given->polish && run->method->family != FAMILY_SPLITTING))
        return;
    if (run->work.convex && !bound_only_seeds(run))
        plan_append(&run->ahead, &fill_stage);
    if (may_use_h2(run) && given->polish &&
        (free_choice || !run->work.convex || given->objective == SLQ_OBJECTIVE_H2))
        plan_append(&run->ahead, &h2_search_stage);
}

static bool is_too_sparse(const slq_run *run)
{
    const candidate *current = &run->work.current;
    if (!isfinite(current->cost))
        return true;
    if (run->work.convex &&
        slq_pattern_count(current->pattern) > slq_pattern_count(run->work.proposed) &&
        run->incumbent.bound == relaxation_full_solution(run->work.convex)->bound)
        return true;
    if (run->given.goal == SLQ_GOAL_BLOCKS)
        return slq_pattern_count(current->pattern) < run->given.blocks;
    return run->given.goal == SLQ_GOAL_MAX_LOSS &&
           current->cost > run->work.task->lqr_cost * (1.0 + run->given.max_loss / 100.0);
}

void plan_after_round(slq_run *run)
{
    if (!seeks_curve(run)) {
        retry_automatic_gamma(run);
        return;
    }
    const lq_problem *task = run->work.task;
    rounds_add(&run->done,
               (round_result){run->work.options.gamma, slq_pattern_count(run->work.current.pattern),
                              is_too_sparse(run)});
    const slq_pattern densest =
        run->work.convex ? relaxation_full_solution(run->work.convex)->pattern : task->allowed;
    const double gamma = rounds_next(&run->done, &run->given, slq_pattern_count(task->pinned),
                                     slq_pattern_count(densest));
    if (isnan(gamma) || (bound_only_seeds(run) && run->done.count >= SEED_ROUNDS)) {
        append_curve_stages(run);
        return;
    }
    /* DR goes on from the last round's P where gamma rises; else it starts afresh. */
    run->work.warm_started = run->work.warm_started && gamma > run->work.options.gamma &&
                             run->method->family == FAMILY_SPLITTING;
    begin_round(run, gamma);
}
