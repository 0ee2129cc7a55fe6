/* Branch and bound on the paper's mixed-integer SDP (22).
 *
 * A node has blocks that are in, out and open. The bound never rises when a block is added, so the
 * relaxation with every open block, plus the price of the blocks that are in, is a lower bound on
 * the node. Its open blocks are then sorted, dearest to lose first; child k has the first k in and
 * the next one out. Nodes are taken by rising lower bound, and a child is made only when the one
 * before it is taken. */
#include "search/branch_and_bound.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "base/work.h"
#include "cost/bound/bound_cost.h"

enum { BATCH = 4 };

static const struct {
    double work;       /* where no time limit is given */
    double most_bytes; /* for the tree */
    double closed_gap; /* a gap below this is within the accuracy of the solves */
} constants = {65.0 * WORK_SECOND, 5e8, 1e-6};

typedef struct node node;

typedef struct {
    const node *parent; /* NULL for the root */
    int rank;           /* the place, in the parent's order, of the block that is out */
    double paid;        /* for the blocks that are in */
    double key;         /* the lower bound */
} branch;

struct node {
    branch origin;
    double floor; /* on the bound of every pattern below */
    int open_count;
    int open[];
};

struct branch_and_bound {
    branching_settings settings;
    const lq_objective *objective;
    branch *heap;
    size_t count, capacity;
    branch taken[BATCH];
    dft_lq_result results[BATCH];
    dft_lq_request requests[BATCH];
    ranked *order;
    /* The least lower bound of what was closed without being beaten outright. */
    double closed_floor;
    work_budget budget;
    double bytes;
    memory_pool pool;
};

static bool push(branch_and_bound *tree, branch item)
{
    if (tree->count == tree->capacity) {
        const size_t capacity = 2 * tree->capacity + 64;
        branch *grown = realloc(tree->heap, capacity * sizeof *grown);
        if (!grown)
            return false;
        tree->heap = grown;
        tree->capacity = capacity;
    }
    size_t at = tree->count++;
    for (; at > 0 && item.key < tree->heap[(at - 1) / 2].key; at = (at - 1) / 2)
        tree->heap[at] = tree->heap[(at - 1) / 2];
    tree->heap[at] = item;
    return true;
}

static branch pop(branch_and_bound *tree)
{
    const branch first = tree->heap[0], last = tree->heap[--tree->count];
    size_t at = 0;
    for (size_t child = 1; child < tree->count; at = child, child = 2 * at + 1) {
        if (child + 1 < tree->count && tree->heap[child + 1].key < tree->heap[child].key)
            child++;
        if (last.key <= tree->heap[child].key)
            break;
        tree->heap[at] = tree->heap[child];
    }
    tree->heap[at] = last;
    return first;
}

void branch_and_bound_destroy(branch_and_bound *tree)
{
    if (!tree)
        return;
    free(tree->heap);
    pool_release(&tree->pool);
    free(tree);
}

branch_and_bound *branch_and_bound_create(const branching_settings *settings)
{
    branch_and_bound *tree = calloc(1, sizeof *tree);
    if (!tree)
        return NULL;
    tree->settings = *settings;
    tree->objective = &settings->archive->objective;
    const lq_problem *problem = tree->objective->problem;
    tree->closed_floor = HUGE_VAL;
    tree->budget.limit = settings->has_time_limit ? HUGE_VAL : constants.work;
    tree->order = POOL_ARRAY(&tree->pool, ranked, pattern_size(problem->allowed));
    for (int k = 0; k < BATCH; k++)
        tree->results[k] = dft_lq_result_new(&tree->pool, problem);
    const double paid = tree->objective->gamma * problem_link_cost(problem, problem->pinned);
    if (tree->pool.failed || !push(tree, (branch){NULL, 0, paid, settings->lower_bound})) {
        branch_and_bound_destroy(tree);
        return NULL;
    }
    return tree;
}

static double best_value(const branch_and_bound *tree)
{
    const design_goal goal = {.kind = SLQ_GOAL_GAMMA};
    return objective_value(tree->objective, archive_answer(tree->settings.archive, goal)->best);
}

static double to_beat(const branch_and_bound *tree)
{
    return best_value(tree) * (1.0 - 0.1 * constants.closed_gap);
}

static bool queue_child(branch_and_bound *tree, const node *parent, int rank, double paid)
{
    const branch child = {parent, rank, paid, parent->floor + paid};
    if (rank == parent->open_count)
        return true;
    if (child.key < to_beat(tree))
        return push(tree, child);
    tree->closed_floor = fmin(tree->closed_floor, child.key);
    return true;
}

static bool take(branch_and_bound *tree, int k)
{
    const branch item = tree->taken[k] = pop(tree);
    dft_lq_result *result = &tree->results[k];
    pattern_copy(result->pattern, tree->objective->problem->allowed);
    for (branch step = item; step.parent; step = step.parent->origin)
        result->pattern.on[step.parent->open[step.rank]] = false;
    tree->requests[k] = dft_lq_request_for(result->pattern);
    tree->requests[k].cutoff = to_beat(tree) - item.paid;
    tree->budget.spent += relaxation_work(tree->settings.relaxation, result->pattern);
    if (!item.parent)
        return true;
    const double price = objective_block_price(tree->objective, item.parent->open[item.rank]);
    return queue_child(tree, item.parent, item.rank + 1, item.paid + price);
}

static int list_open_blocks(const branch_and_bound *tree, branch item, const dft_lq_result *result)
{
    const int total = item.parent ? item.parent->open_count : pattern_size(result->pattern);
    int count = 0;
    for (int k = item.parent ? item.rank + 1 : 0; k < total; k++) {
        const int block = item.parent ? item.parent->open[k] : k;
        const double price = objective_block_price(tree->objective, block);
        /* A free block is never worth leaving out. */
        if (price > 0.0 && isfinite(price))
            tree->order[count++] = (ranked){
                block, result->ending == OUTCOME_SOLVED ? result->reduced_costs.data[block] : -k};
    }
    rank_falling(tree->order, count);
    return count;
}

static bool offer(const branch_and_bound *tree, const dft_lq_result *result, double charge)
{
    if (result->ending != OUTCOME_SOLVED || result->bound + charge >= best_value(tree))
        return true;
    candidate *design =
        bound_candidate_create(tree->settings.relaxation, result, SLQ_STAGE_CERTIFY);
    const bool created = design != NULL;
    archive_offer(tree->settings.archive, design);
    candidate_release(design);
    return created;
}

/* A solve that failed proves nothing, so its node keeps the bound that it came with. */
static bool expand(branch_and_bound *tree, branch item, const dft_lq_result *result)
{
    const double charge =
        tree->objective->gamma * problem_link_cost(tree->objective->problem, result->pattern);
    if (!offer(tree, result, charge))
        return false;
    const double floor = fmax(result->lower_bound, item.key - item.paid);
    if (floor + item.paid >= to_beat(tree)) {
        tree->closed_floor = fmin(tree->closed_floor, floor + item.paid);
        return true;
    }
    tree->closed_floor = fmin(tree->closed_floor, floor + charge);

    const int count = list_open_blocks(tree, item, result);
    const size_t size = sizeof(node) + (size_t)count * sizeof(int);
    node *fresh = pool_take(&tree->pool, 1, size);
    if (!fresh)
        return false;
    tree->bytes += (double)size;
    *fresh = (node){item, floor, count};
    for (int k = 0; k < count; k++)
        fresh->open[k] = tree->order[k].index;
    return queue_child(tree, fresh, 0, item.paid);
}

static bool has_open_nodes(const branch_and_bound *tree)
{
    return tree->count > 0 && tree->heap[0].key < to_beat(tree);
}

outcome branch_and_bound_step(branch_and_bound *tree, double *lower_bound)
{
    const branching_settings *settings = &tree->settings;
    int count = 0;
    while (count < BATCH && has_open_nodes(tree))
        if (!take(tree, count++))
            return OUTCOME_NO_MEMORY;
    const outcome ending = relaxation_solve(settings->relaxation, tree->requests, tree->results,
                                            count, settings->threads, settings->stop);
    if (ending != OUTCOME_SOLVED)
        return ending;
    for (int k = 0; k < count; k++)
        if (!expand(tree, tree->taken[k], &tree->results[k]))
            return OUTCOME_NO_MEMORY;

    const double best = best_value(tree);
    const double open_floor = tree->count > 0 ? tree->heap[0].key : HUGE_VAL;
    *lower_bound = fmin(best, fmin(open_floor, tree->closed_floor));
    if (!has_open_nodes(tree))
        return *lower_bound >= best * (1.0 - constants.closed_gap) ? OUTCOME_SOLVED
                                                                   : OUTCOME_STALLED;
    return work_left(tree->budget) < 0.0 || tree->bytes > constants.most_bytes
               ? OUTCOME_ITERATION_LIMIT
               : OUTCOME_RUNNING;
}
