/* Backward elimination and forward selection. A step that loses far more than its forecast is taken
 * again with fewer blocks; where a single block does that, others are tried in its place. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "search/search_state.h"

static const struct {
    int many_blocks; /* from here a step drops 3/4, and at the sparse end a tenth */
    /* A step may be forecast to lose this share of the cost, plus this share of the loss so far. */
    double cost_share, loss_share;
    /* It is accepted if loss <= surprise * forecast + loss so far + noticed_share * cost. */
    double surprise, noticed_share;
    int most_failures;  /* of single blocks in a row */
    double few_trials;  /* a budget that affords more can try a failed drop afresh, */
    int most_surprises; /* but only so often */
} constants = {200, 0.005, 0.5, 4.0, 1e-3, 6, 200.0, 8};

/* Past the best count the value may fall again, as when a loop needs all of its links or none. */
static bool may_still_gain(const local_search *search, const greedy_path *path)
{
    const lq_objective *objective = &search->archive->objective;
    const lq_problem *problem = objective->problem;
    const candidate *design = path->node.design;
    const double least =
        path->heading == FEWER_BLOCKS
            ? path->node.phi1 + objective->gamma * problem_link_cost(problem, problem->pinned)
            : problem->lqr_cost + objective->gamma * design->link_cost;
    const int past = (design->blocks - search->centre) * (path->heading == FEWER_BLOCKS ? -1 : 1);
    return least < search->targets[0] &&
           (past <= 0 || (path->heading == FEWER_BLOCKS && design->blocks <= FEW_BLOCKS &&
                          search->path_work < 0.5 * search->settings.work));
}

bool path_goes_on(const local_search *search, const greedy_path *path)
{
    const candidate *design = path->node.design;
    const design_goal goal = search->settings.goal;
    if (!design || path->failures >= constants.most_failures)
        return false;
    const bool affordable = search->path_work < 0.5 * search->settings.work;
    /* Building up from nothing is the dearest path, and pays only where the answer is sparse. */
    const bool builds_in_vain = path->heading == MORE_BLOCKS && search->settings.sparse &&
                                search->cost->resolution > 0.0 && search->centre > FEW_BLOCKS;
    if (goal.kind == SLQ_GOAL_GAMMA)
        return !builds_in_vain && may_still_gain(search, path);
    if (path->heading == MORE_BLOCKS)
        return (affordable || (search->settings.sparse && path->work < search->paths[0].work)) &&
               design->blocks < FEW_BLOCKS &&
               (goal.kind == SLQ_GOAL_SWEEP ||
                (design->blocks < search->centre && search->centre <= FEW_BLOCKS));
    if (goal.kind == SLQ_GOAL_SWEEP || (design->blocks <= FEW_BLOCKS && affordable))
        return true;
    return goal.kind == SLQ_GOAL_BLOCKS
               ? design->blocks > goal.blocks
               : design->cost <= goal_greatest_cost(goal, search->cost->problem);
}

static move_limits limits_for(const local_search *search, const search_task *task)
{
    const design_goal goal = search->settings.goal;
    const int blocks = task->node.design->blocks;
    const double cost = task->node.phi1, loss = fmax(0.0, cost - search->cost->problem->lqr_cost);
    move_limits limits = {blocks > constants.many_blocks ? blocks * 3 / 4
                          : blocks > FEW_BLOCKS          ? blocks / 4
                                                         : 1 + blocks / 12,
                          constants.cost_share * cost + constants.loss_share * loss, INFINITY};
    if (task->path->heading == MORE_BLOCKS)
        limits = (move_limits){goal.kind == SLQ_GOAL_GAMMA ? 1 + blocks : 1, INFINITY, 0.0};
    else if (goal.kind == SLQ_GOAL_SWEEP)
        limits = (move_limits){blocks - goal_next_count(search, blocks, FEWER_BLOCKS), INFINITY,
                               INFINITY};
    else if (goal.kind == SLQ_GOAL_BLOCKS)
        limits.count = (int)fmin(limits.count, fmax(1, blocks - goal.blocks));
    else if (goal.kind == SLQ_GOAL_MAX_LOSS)
        limits.allowance =
            fmin(limits.allowance, goal_greatest_cost(goal, search->cost->problem) - cost);
    else
        limits.ceiling = 0.0;
    limits.count = (int)fmax(1, fmin(limits.count, task->node.stride));
    return limits;
}

/* The single move of a given rank, from the best. */
static compound_move apply_single(forecast *model, direction heading, int rank)
{
    const int count = forecast_rank(model, rank + 1);
    for (int k = 0; k < count; k++) {
        const move next = model->ranked[k];
        if ((heading == FEWER_BLOCKS ? next.add : next.drop) == NO_BLOCK && rank-- == 0) {
            forecast_apply(model, next);
            return (compound_move){1, next.change, forecast_phi1_change(model, next),
                                   fabs(forecast_phi1_change(model, next))};
        }
    }
    return (compound_move){0};
}

static compound_move apply_step(const search_task *task, forecast *model, move_limits limits)
{
    return task->path->heading == FEWER_BLOCKS ? forecast_drop(model, limits)
                                               : forecast_add(model, limits);
}

static double acceptable_phi1(const local_search *search, const greedy_path *path,
                              double forecast_loss)
{
    const double before = path->node.phi1;
    return before + constants.surprise * fabs(forecast_loss) +
           (before - search->cost->problem->lqr_cost) + constants.noticed_share * before;
}

void path_plan(const local_search *search, search_task *task, forecast *model)
{
    move_limits limits = limits_for(search, task);
    compound_move made = {0};
    if (task->node.stride == INT_MAX && task->path->heading == FEWER_BLOCKS &&
        task->node.design == search->settings.dense)
        made = thin_dense_gain(search, &task->node, model);
    if (task->path->failures == 0 && made.moves == 0)
        made = apply_step(task, model, limits);
    if (task->variant > 0 || task->path->failures > 0) {
        forecast_set_pattern(model, task->node.design->pattern);
        limits.count = made.moves / 2;
        made = limits.count > 0
                   ? apply_step(task, model, limits)
                   : apply_single(model, task->path->heading, task->path->failures + task->variant);
    }
    if (made.moves == 0 || (search->settings.goal.kind == SLQ_GOAL_GAMMA &&
                            !task_repays(search, task, fabs(made.change), made.size)))
        return;
    prospect expected = task_prospect(search, task, slq_pattern_count(model->pattern), made);
    /* Stabilising is dear, and mostly ends in a far worse optimum: it is the last resort. */
    if (2 * task->path->failures >= constants.most_failures)
        expected.attempt = ATTEMPT_STABILISED;
    task_add_trial(search, task, model, expected, made.moves);
    if (made.moves > 1 || task->path->failures == 0)
        task->trials[0].request.rough_above = acceptable_phi1(search, task->path, made.size);
}

static bool is_acceptable(const local_search *search, const greedy_path *path,
                          const search_trial *step)
{
    const lq_objective *objective = &search->archive->objective;
    const candidate *result = step->request.result;
    const double before = path->node.phi1, phi1 = objective_estimate(objective, result);
    if (!isfinite(phi1))
        return false;
    const double forecast_loss =
        step->expected.value - objective->gamma * result->link_cost - before;
    if (step->moves > 1 &&
        result->cost > goal_greatest_cost(search->settings.goal, objective->problem))
        return false;
    if (path->heading == MORE_BLOCKS)
        return step->moves == 1 || objective_prefers(objective, result, path->node.design);
    return phi1 <= acceptable_phi1(search, path, forecast_loss);
}

/* A forecast cannot see that a block keeps a slow mode stable, and would offer it at every step.
 * The surcharge stays near the loss so far, so the block gets another turn once that has grown. */
void path_learn(local_search *search, const search_task *task, const search_trial *done)
{
    const trial *request = &done->request;
    if (search->cost->operations->learn || done->block == NO_BLOCK ||
        request->pattern.on[done->block] || is_interruption(request->ending))
        return;
    const lq_objective *objective = &search->archive->objective;
    const double before = task->node.phi1;
    const double expected =
        done->expected.value -
        objective->gamma * problem_link_cost(objective->problem, request->pattern);
    const double most = before - objective->problem->lqr_cost + constants.noticed_share * before;
    int *surprises = &search->surprises[done->block];
    *surprises = request->estimate - before > constants.surprise * fabs(expected - before)
                     ? *surprises + 1
                     : 0;
    const bool has_few_trials = search->budget.limit <= constants.few_trials * search->trial_work;
    if (*surprises >= (has_few_trials ? 1 : constants.most_surprises))
        search->surcharge[done->block] = fmax(0.0, fmin(request->estimate - expected, most));
}

static void move_to(const local_search *search, greedy_path *path, candidate *design, int stride)
{
    const archive_entry *known = archive_at(search->archive, design->blocks);
    if (path->heading == FEWER_BLOCKS && known)
        design = known->best;
    candidate_assign(&path->node.design, design);
    path->node.phi1 = objective_estimate(&search->archive->objective, design);
    path->node.stride = stride;
    path->failures = 0;
    memcpy(search->path_surcharge, search->surcharge,
           (size_t)pattern_size(design->pattern) * sizeof *search->surcharge);
}

/* After a run of failures, the least bad of them will do; or else any sparser design. */
static void go_round_failures(const local_search *search, greedy_path *path)
{
    const design_archive *archive = search->archive;
    for (int k = archive->count - 1; k >= 0 && path->heading == FEWER_BLOCKS; k--)
        if (archive->entries[k].best->blocks < path->node.design->blocks) {
            move_to(search, path, archive->entries[k].best, 1);
            return;
        }
}

/* By more than round-off, so that a tie goes to the first. */
static bool is_lower(const local_search *search, const search_trial *step,
                     const search_trial *other)
{
    const double links = step->request.result->link_cost - other->request.result->link_cost;
    return (1.0 + 1e-9) * step->request.estimate + search->archive->objective.gamma * links <
           other->request.estimate;
}

void path_advance(local_search *search, greedy_path *path, const search_task *tasks, int count)
{
    const search_trial *chosen = NULL;
    int fewest_moves = 0, singles = 0;
    for (int k = 0; k < count; k++) {
        const search_trial *step = &tasks[k].trials[0];
        if (tasks[k].path != path || tasks[k].count == 0)
            continue;
        fewest_moves = step->moves;
        singles += step->moves == 1;
        if (is_acceptable(search, path, step) &&
            (!chosen || (step->moves == chosen->moves && is_lower(search, step, chosen))))
            chosen = step;
    }
    if (chosen) {
        const int stride =
            chosen->moves > path->node.stride / 2 ? 2 * chosen->moves : path->node.stride;
        move_to(search, path, chosen->request.result, stride);
        return;
    }
    path->node.stride = (int)fmax(1, fewest_moves / 2.0);
    path->failures += fewest_moves == 0 ? constants.most_failures : singles;
    if (path->failures >= constants.most_failures)
        go_round_failures(search, path);
}
