#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "search/search_state.h"

static const struct {
    int most_nodes;
    double node_bytes;     /* for all nodes together */
    int first_stride;      /* of a compound move */
    double least_priority; /* below this, no result would change in its printed digits */
    double notable_gain;   /* a smaller relative gain does not renew the patience */
    int least_batches;     /* a budget that affords fewer full batches gets smaller ones */
    double dear_trial;     /* from this work on, a path tries one step at a time */
    double unmet_budgets;  /* a goal without an answer may spend so many */
    double path_budgets; /* a budget at the sparse end may spend so many times what the paths did */
} constants = {1024, 4e7, 32, 1e-7, 1e-5, 24, 1e9, 4.0, 2.0};

static double node_priority(const local_search *search, const search_node *node)
{
    double priority = 0.0;
    for (int heading = 0; heading < DIRECTIONS; heading++)
        priority = fmax(priority, goal_priority(search, node->next[heading]));
    return priority;
}

/* Where the list is full, the node with the least priority makes room. Takes over the reference. */
static void push_node(local_search *search, search_node node)
{
    if (search->node_count < search->node_capacity) {
        search->nodes[search->node_count++] = node;
        return;
    }
    double least = node_priority(search, &node);
    int slot = -1;
    for (int k = 0; k < search->node_count; k++) {
        const double priority = node_priority(search, &search->nodes[k]);
        if (priority < least) {
            least = priority;
            slot = k;
        }
    }
    candidate_release(slot < 0 ? node.design : search->nodes[slot].design);
    if (slot >= 0)
        search->nodes[slot] = node;
}

/* Until its forecast is known, a design's neighbours are taken to be about as good as it is. */
static void add_node(local_search *search, candidate *design, double phi1, int stride)
{
    const double value = phi1 + search->archive->objective.gamma * design->link_cost;
    search_node node = {.design = candidate_retain(design),
                        .phi1 = phi1,
                        .stride = stride,
                        .key = ++search->nodes_made};
    for (int heading = 0; heading < DIRECTIONS; heading++)
        node.next[heading].value = INFINITY;
    node.next[SAME_BLOCKS] = (prospect){value, goal_block_worth(search, design->blocks, value),
                                        design->blocks, 1.0, ATTEMPT_NEARBY};
    push_node(search, node);
}

static bool offer(local_search *search, candidate *design)
{
    const double before = search->targets[design->blocks];
    if (design->violation > 0.0 && design->blocks <= search->archive->nearest_blocks &&
        design->violation < 0.99 * search->least_violation) {
        search->least_violation = design->violation;
        search->unmet_target = objective_estimate(&search->archive->objective, design);
        search->spent_at_gain = search->budget.spent;
    }
    if (!archive_offer(search->archive, design))
        return false;
    const double value = objective_value(&search->archive->objective, design);
    const slq_goal kind = search->settings.goal.kind;
    const bool matters = kind == SLQ_GOAL_SWEEP || kind == SLQ_GOAL_GAMMA ||
                         abs(design->blocks - search->centre) <= 1;
    if (value < before * (1.0 - constants.notable_gain)) {
        search->fruitless[design->blocks] *= 0.5;
        if (matters)
            search->spent_at_gain = search->budget.spent;
    }
    candidate_assign(&search->latest, design);
    goal_update(search);
    return true;
}

void local_search_seed(local_search *search, candidate *design)
{
    const double phi1 = objective_estimate(&search->archive->objective, design);
    if (!isfinite(phi1))
        return;
    offer(search, design);
    const uint64_t key = visit_key(design->pattern);
    if (visited_find(&search->visited, key).attempts == 0) {
        visited_add(&search->visited, key, 0, phi1);
        add_node(search, design, phi1, constants.first_stride);
    }
}

static void begin_path(local_search *search, direction heading, candidate *design)
{
    greedy_path *path = &search->paths[heading == MORE_BLOCKS];
    candidate_release(path->node.design);
    *path = (greedy_path){.node = {.design = candidate_retain(design),
                                   .phi1 = objective_estimate(&search->archive->objective, design),
                                   .stride = INT_MAX},
                          .heading = heading};
    if (design)
        local_search_seed(search, design);
}

local_search *local_search_create(cost_function *cost, design_archive *archive,
                                  const search_settings *settings)
{
    local_search *search = calloc(1, sizeof *search);
    if (!search)
        return NULL;
    memory_pool *pool = &search->pool;
    const lq_plant *plant = &cost->problem->balanced;
    const slq_pattern shape = cost->problem->allowed;
    const double design_bytes = 8.0 * plant->n * (plant->m + (1.0 + plant->vertices) * plant->n);
    search->cost = cost;
    search->archive = archive;
    search->settings = *settings;
    search->budget.limit = settings->work;
    search->node_capacity = (int)fmax(
        2 * MOST_WORKERS, fmin(constants.most_nodes, constants.node_bytes / design_bytes));
    search->nodes = POOL_ARRAY(pool, search_node, search->node_capacity);
    search->visited = visited_new(pool);
    search->targets = POOL_ARRAY(pool, double, pattern_size(shape) + 1);
    search->fruitless = POOL_ARRAY(pool, double, pattern_size(shape) + 1);
    search->surcharge = POOL_ARRAY(pool, double, pattern_size(shape));
    search->path_surcharge = POOL_ARRAY(pool, double, pattern_size(shape));
    search->surprises = POOL_ARRAY(pool, int, pattern_size(shape));
    search->targets_known = -1;
    search->least_violation = search->unmet_target = INFINITY;
    search->mean_price =
        problem_link_cost(cost->problem, shape) / fmax(1, slq_pattern_count(shape));
    for (int k = 0; k < MOST_WORKERS * MOST_TRIALS; k++)
        search->tasks[k / MOST_TRIALS].trials[k % MOST_TRIALS].request.pattern =
            pattern_clone(pool, shape);
    if (pool->failed) {
        local_search_destroy(search);
        return NULL;
    }
    goal_update(search);
    begin_path(search, FEWER_BLOCKS, settings->dense);
    begin_path(search, MORE_BLOCKS, settings->sparse);
    return search;
}

void local_search_destroy(local_search *search)
{
    if (!search)
        return;
    for (int k = 0; k < search->node_count; k++)
        candidate_release(search->nodes[k].design);
    candidate_release(search->paths[0].node.design);
    candidate_release(search->paths[1].node.design);
    candidate_release(search->latest);
    pool_release(&search->pool);
    free(search);
}

const candidate *local_search_latest(const local_search *search)
{
    return search->latest;
}

static void assign_task(search_task *task, search_node node, const greedy_path *path, int variant)
{
    task->node = node;
    task->path = path;
    task->variant = variant;
}

static int choose_path_tasks(local_search *search)
{
    greedy_path *backward = &search->paths[0], *forward = &search->paths[1];
    if (backward->node.design && !path_goes_on(search, backward)) {
        if (!path_goes_on(search, forward) && !search->settings.sparse)
            begin_path(search, MORE_BLOCKS, backward->node.design);
        candidate_assign(&backward->node.design, NULL);
    }
    int count = 0;
    for (int k = 0; k < 2; k++)
        if (path_goes_on(search, &search->paths[k]))
            assign_task(&search->tasks[count++], search->paths[k].node, &search->paths[k], 0);
    if (count == 1 && search->cost->stiff_trial_work < constants.dear_trial)
        assign_task(&search->tasks[count++], search->tasks[0].node, search->tasks[0].path, 1);
    for (int k = 0; k < count; k++)
        candidate_retain(search->tasks[k].node.design);
    return count;
}

/* The sparse end of a budget is hardest where the paths were dear. */
static bool is_spent(const local_search *search)
{
    const design_goal goal = search->settings.goal;
    const bool is_budget = goal.kind == SLQ_GOAL_BLOCKS || goal.kind == SLQ_GOAL_MAX_LOSS;
    double limit = search->budget.limit;
    if (!archive_answer(search->archive, goal))
        limit *= constants.unmet_budgets;
    if (is_budget && search->centre <= FEW_BLOCKS && limit > 0.0)
        limit = fmax(limit, constants.path_budgets * search->path_work);
    return search->out_of_room || search->budget.spent >= limit ||
           search->budget.spent - search->spent_at_gain > search->settings.patience * limit;
}

/* Takes the nodes of highest priority off the list. */
static int choose_nodes(local_search *search)
{
    const double trials = search->budget.limit / search->trial_work / constants.least_batches;
    const int tasks = trials >= MOST_WORKERS * MOST_TRIALS ? MOST_WORKERS : 2;
    search->trials_each = (int)fmax(1, fmin(MOST_TRIALS, trials / tasks));
    int count = 0;
    while (count < tasks) {
        double greatest = constants.least_priority;
        int chosen = -1;
        for (int k = 0; k < search->node_count; k++) {
            const double priority = node_priority(search, &search->nodes[k]);
            if (priority > greatest) {
                greatest = priority;
                chosen = k;
            }
        }
        if (chosen < 0)
            break;
        assign_task(&search->tasks[count++], search->nodes[chosen], NULL, 0);
        search->nodes[chosen] = search->nodes[--search->node_count];
    }
    return count;
}

static void absorb_trial(local_search *search, search_task *task, const search_trial *done)
{
    const trial *request = &done->request;
    const uint64_t key = visit_key(request->pattern);
    const visit before = visited_find(&search->visited, key);
    /* A path gives up on a pattern by its own standard, and not by the archive's. */
    if (!task->path || request->ending != OUTCOME_CUT_OFF)
        search->out_of_room |=
            !visited_add(&search->visited, key, request->attempt, request->estimate);
    visited_add(&search->visited, visit_key_from(key, task->node.key), 0, request->estimate);
    search->fruitless[done->expected.blocks] += request->work / search->trial_work;
    if (done->block != NO_BLOCK && search->cost->operations->learn &&
        !is_interruption(request->ending))
        search->cost->operations->learn(search->cost, done->block, request);
    path_learn(search, task, done);
    const bool kept = request->result && offer(search, request->result);
    if (done->moves > 1 && !kept)
        task->node.stride = done->moves / 2;
    const bool is_new = before.attempts == 0 ||
                        request->estimate < before.least - 0.5 * done->expected.spread ||
                        (kept && request->estimate < (1.0 - constants.notable_gain) * before.least);
    if (request->result && is_new)
        add_node(search, request->result, request->estimate,
                 task->path ? constants.first_stride
                            : (int)fmax(task->node.stride, 2 * done->moves));
}

static outcome run_tasks(local_search *search, int count)
{
    parallel_for(cost_threads(search->cost, count * search->trials_each), count, task_run, search);
    outcome ending = stop_requested(search->cost->stop) ? OUTCOME_STOPPED : OUTCOME_RUNNING;
    for (int k = 0; k < count; k++) {
        search_task *task = &search->tasks[k];
        *(task->path ? &search->path_work : &search->budget.spent) += task->work;
        if (task->path)
            search->paths[task->path - search->paths].work += task->work;
        for (int t = 0; t < task->count; t++) {
            absorb_trial(search, task, &task->trials[t]);
            if (task->trials[t].request.ending == OUTCOME_NO_MEMORY)
                ending = OUTCOME_NO_MEMORY;
        }
    }
    for (int k = 0; k < count; k++)
        if (search->tasks[k].path && search->tasks[k].variant == 0)
            path_advance(search, &search->paths[search->tasks[k].path - search->paths],
                         search->tasks, count);
    for (int k = 0; k < count; k++) {
        search_task *task = &search->tasks[k];
        for (int t = 0; t < task->count; t++)
            candidate_release(task->trials[t].request.result);
        task->node.expansions++;
        if (task->path || task->count == 0)
            candidate_release(task->node.design);
        else
            push_node(search, task->node);
    }
    return search->archive->out_of_memory ? OUTCOME_NO_MEMORY : ending;
}

outcome local_search_step_paths(local_search *search)
{
    goal_update(search);
    search->trials_each = 1;
    const int count = choose_path_tasks(search);
    return count > 0 ? run_tasks(search, count) : OUTCOME_SOLVED;
}

outcome local_search_step(local_search *search)
{
    const outcome ending = local_search_step_paths(search);
    if (ending != OUTCOME_SOLVED || is_spent(search))
        return ending;
    const int count = choose_nodes(search);
    return count > 0 ? run_tasks(search, count) : OUTCOME_SOLVED;
}
