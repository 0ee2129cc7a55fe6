#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/walk_state.h"

enum { MOST_IDLE_SOLVES = 120, LEAST_IDLE_SOLVES = 4, NODE_BLOCKS = 400000 };
/* A refinement may do the work of this many solves of the widest pattern, plus a fixed amount that
 * lets small plants search widely. It gives up after a share of that without gain. */
static const double widest_solves = 3.0, fixed_work = 3e10, patient_share = 0.3;
static const double stepping_stone_links = 2.0;
/* A smaller relative gain is kept, but does not renew the patience. */
static const double notable_gain = 1e-5;

walk *walk_create(const job *work)
{
    walk *search = calloc(1, sizeof *search);
    if (!search)
        return NULL;
    memory_pool *pool = &search->pool;
    const slq_pattern shape = work->task->allowed;
    search->work = work;
    search->best = dft_lq_result_new(pool, work->task);
    search->node_limit =
        (int)fmax(WALK_BATCH, fmin(WALK_NODES, (double)NODE_BLOCKS / pattern_size(shape)));
    for (int k = 0; k < search->node_limit; k++)
        search->nodes[k] = (walk_node){.pattern = pattern_clone(pool, shape),
                                       .tried = pattern_clone(pool, shape),
                                       .prices = matrix_new(pool, shape.rows, shape.cols),
                                       .optimum = sdp_solution_new(pool, &work->task->balanced)};
    for (int k = 0; k < WALK_BATCH; k++)
        search->questions[k] = dft_lq_result_new(pool, work->task);
    for (int direction = DROPPING; direction <= ADDING; direction++)
        search->memory_of[direction] = POOL_ARRAY(pool, experience, pattern_size(shape));
    search->column_memory = POOL_ARRAY(pool, experience, shape.cols);
    search->drop_ratio = 1.0;
    search->order = POOL_ARRAY(pool, ranked, pattern_size(shape));
    search->moved_in_column = POOL_ARRAY(pool, int, shape.cols);
    if (pool->failed) {
        walk_destroy(search);
        return NULL;
    }
    return search;
}

void walk_destroy(walk *search)
{
    if (!search)
        return;
    pool_release(&search->pool);
    free(search);
}

const dft_lq_result *walk_best(const walk *search)
{
    return &search->best;
}

static double link_charge(const walk *search, slq_pattern pattern)
{
    const job *work = search->work;
    return search->target == ANY_COUNT
               ? work->options.gamma * problem_link_cost(work->task, pattern)
               : 0.0;
}

static double value_of(const walk *search, const dft_lq_result *answer)
{
    return answer->bound + link_charge(search, answer->pattern);
}

static int distance_to_target(const walk *search, slq_pattern pattern)
{
    return search->target == ANY_COUNT ? 0 : abs(slq_pattern_count(pattern) - search->target);
}

/* The node with the highest value makes room. */
static void add_node(walk *search, const dft_lq_result *answer)
{
    const double value = value_of(search, answer);
    int slot = search->node_count;
    if (slot == search->node_limit) {
        slot = 0;
        for (int k = 1; k < search->node_count; k++)
            if (job_prefers(search->work, search->nodes[slot].value, search->nodes[k].value))
                slot = k;
        if (search->target == ANY_COUNT &&
            !job_prefers(search->work, value, search->nodes[slot].value))
            return;
    } else {
        search->node_count++;
    }
    walk_node *node = &search->nodes[slot];
    pattern_copy(node->pattern, answer->pattern);
    pattern_fill(node->tried, false);
    matrix_copy(node->prices, answer->reduced_costs);
    sdp_solution_copy(&node->optimum, &answer->optimum, search->work->task->balanced.vertices);
    node->bound = answer->bound;
    node->value = value;
    node->additions_tried = 0;
    node->blocks = slq_pattern_count(answer->pattern);
}

static void become_best(walk *search, const dft_lq_result *answer)
{
    dft_lq_result_copy(&search->best, answer, search->work->task->balanced.vertices);
    search->bulk_failed[DROPPING] = search->bulk_failed[ADDING] = false;
}

void walk_begin(walk *search, const dft_lq_result *start, int blocks, double effort)
{
    const lq_relaxation *convex = search->work->convex;
    const double widest = relaxation_work(convex, relaxation_full_solution(convex)->pattern);
    search->target = blocks;
    search->work_left = effort * (widest_solves * widest + fixed_work);
    search->patience = patient_share * search->work_left;
    /* A small pattern has few neighbours worth trying. */
    const double neighbours = 16.0 + 1.5 * pattern_size(start->pattern);
    search->most_idle_solves =
        (int)fmax(LEAST_IDLE_SOLVES, fmin(effort * MOST_IDLE_SOLVES, sqrt(effort) * neighbours));
    search->idle_work = 0.0;
    search->node_count = search->visit_count = search->idle_solves = 0;
    search->bulk_share[DROPPING] = search->bulk_share[ADDING] = 1.0;
    become_best(search, start);
    add_node(search, start);
    walk_visit(search, start->pattern);
}

/* Two sizes of one move, so that a second core has work. */
static int bulk_batch(walk *search, move_direction direction)
{
    int count = 0;
    for (int k = 0; k < 2 && !search->bulk_failed[direction]; k++) {
        const double share = search->bulk_share[direction] * (k == 0 ? 1.0 : 0.5);
        if (!propose_bulk(search, direction, share, search->questions[count].pattern))
            break;
        search->moves[count++] =
            (walk_move){.block = -1, .direction = direction, .start = &search->best.optimum};
        if (search->target != ANY_COUNT)
            break;
    }
    search->bulk_failed[direction] = count == 0;
    return count;
}

static int next_batch(walk *search)
{
    int count = bulk_batch(search, DROPPING);
    if (count == 0 && (search->additions_seen > 0 || search->target != ANY_COUNT))
        count = bulk_batch(search, ADDING);
    if (count > 0)
        return count;
    const double work_each = relaxation_work(search->work->convex, search->best.pattern);
    const int size =
        search->patience > 8.0 * WALK_BATCH * work_each && search->idle_solves > 0 ? WALK_BATCH : 2;
    while (count < size &&
           propose_single(search, search->questions[count].pattern, &search->moves[count]))
        count++;
    return count;
}

/* A pattern that is worse by more than a few links' price is no stepping stone. */
static double cutoff_for(const walk *search, int k)
{
    const slq_pattern pattern = search->questions[k].pattern;
    const bool calibrating = search->moves[k].direction == ADDING && search->additions_seen == 0;
    if (search->target != ANY_COUNT || calibrating)
        return HUGE_VAL;
    const double slack =
        search->moves[k].block < 0
            ? 0.0
            : stepping_stone_links * job_block_price(search->work, search->moves[k].block);
    return job_cutoff(search->work, pattern, value_of(search, &search->best) + slack);
}

/* Only what may become the best needs an exact answer. */
static double rough_level(const walk *search, slq_pattern pattern)
{
    const int approach =
        distance_to_target(search, search->best.pattern) - distance_to_target(search, pattern);
    if (approach != 0)
        return approach > 0 ? HUGE_VAL : -HUGE_VAL;
    return value_of(search, &search->best) - link_charge(search, pattern);
}

/* Whether the answer became the best. */
static bool consider(walk *search, const dft_lq_result *answer)
{
    if (isinf(answer->bound))
        return false;
    const double value = value_of(search, answer), best_value = value_of(search, &search->best);
    const int approach = distance_to_target(search, search->best.pattern) -
                         distance_to_target(search, answer->pattern);
    if (approach > 0)
        search->node_count = 0;
    add_node(search, answer);
    if (answer->ending != OUTCOME_SOLVED || approach < 0 ||
        (approach == 0 && !job_prefers(search->work, value, best_value)))
        return false;
    if (approach > 0 || value < best_value * (1.0 - notable_gain)) {
        search->idle_solves = 0;
        search->idle_work = 0.0;
    }
    become_best(search, answer);
    return true;
}

static bool exhausted(const walk *search)
{
    if (distance_to_target(search, search->best.pattern) > 0)
        return search->idle_solves >= 2 * LEAST_IDLE_SOLVES + search->most_idle_solves;
    return search->work_left <= 0.0 || search->idle_solves >= search->most_idle_solves ||
           (search->idle_work >= search->patience && search->idle_solves >= LEAST_IDLE_SOLVES);
}

outcome walk_step(walk *search)
{
    const job *work = search->work;
    const int count = next_batch(search);
    if (count == 0)
        return OUTCOME_SOLVED;
    dft_lq_request requests[WALK_BATCH];
    for (int k = 0; k < count; k++) {
        requests[k] = dft_lq_request_for(search->questions[k].pattern);
        requests[k].cutoff = cutoff_for(search, k);
        requests[k].rough_above = rough_level(search, search->questions[k].pattern);
        requests[k].start = search->moves[k].start;
    }
    search->idle_solves += count;
    const outcome ending = relaxation_solve(work->convex, requests, search->questions, count,
                                            work->options.threads, work->stop);
    if (ending != OUTCOME_SOLVED)
        return ending;

    for (int k = 0; k < count; k++) {
        const double spent = relaxation_work_done(work->convex, &search->questions[k]);
        search->work_left -= spent;
        search->idle_work += spent;
    }
    bool improved = false;
    for (int k = 0; k < count; k++) {
        learn_from(search, search->moves[k], &search->questions[k]);
        improved = consider(search, &search->questions[k]) || improved;
    }
    if (search->moves[0].block < 0) {
        double *share = &search->bulk_share[search->moves[0].direction];
        *share = improved ? fmin(1.0, 1.5 * *share) : 0.25 * *share;
    }
    return exhausted(search) ? OUTCOME_SOLVED : OUTCOME_RUNNING;
}
