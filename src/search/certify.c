/* Branch and bound on the paper's mixed-integer SDP.
 *
 * A node has blocks that are in, out and open. The bound never rises when a block is added, so the
 * relaxation with every open block, plus the price of the blocks that are in, is a lower bound on
 * the node. Its open blocks are then sorted, dearest to lose first; child k has the first k in and
 * the next one out. Nodes are taken by rising lower bound, and a child is made only when the one
 * before it is taken. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "search/stages.h"

enum { BATCH = 4 };
/* Where no time limit is given: about a minute's work. */
static const double default_work = 2e12;
static const double most_bytes = 5e8;
/* A gap below this is within the accuracy of the solves. */
static const double closed_gap = 1e-6;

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

typedef struct {
    job *work;
    branch *heap;
    size_t count, capacity;
    branch taken[BATCH];
    dft_lq_result questions[BATCH];
    dft_lq_request requests[BATCH];
    ranked *order;
    /* The least lower bound of what was closed without being beaten outright. */
    double closed_floor;
    double spent, bytes;
    memory_pool pool;
} certify_state;

static bool push(certify_state *tree, branch item)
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

static branch pop(certify_state *tree)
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

static void certify_destroy(void *state)
{
    certify_state *tree = state;
    if (!tree)
        return;
    free(tree->heap);
    pool_release(&tree->pool);
    free(tree);
}

static void *certify_create(job *work)
{
    certify_state *tree = calloc(1, sizeof *tree);
    if (!tree)
        return NULL;
    tree->work = work;
    tree->closed_floor = HUGE_VAL;
    tree->order = POOL_ARRAY(&tree->pool, ranked, pattern_size(work->task->allowed));
    for (int k = 0; k < BATCH; k++)
        tree->questions[k] = dft_lq_result_new(&tree->pool, work->task);
    const double paid = work->options.gamma * problem_link_cost(work->task, work->task->pinned);
    if (tree->pool.failed || !push(tree, (branch){NULL, 0, paid, work->lower_bound})) {
        certify_destroy(tree);
        return NULL;
    }
    return tree;
}

static double to_beat(const certify_state *tree)
{
    return job_objective(tree->work, tree->work->incumbent) * (1.0 - 0.1 * closed_gap);
}

static bool queue_child(certify_state *tree, const node *parent, int rank, double paid)
{
    const branch child = {parent, rank, paid, parent->floor + paid};
    if (rank == parent->open_count)
        return true;
    if (child.key < to_beat(tree))
        return push(tree, child);
    tree->closed_floor = fmin(tree->closed_floor, child.key);
    return true;
}

static bool take(certify_state *tree, int k)
{
    const branch item = tree->taken[k] = pop(tree);
    dft_lq_result *question = &tree->questions[k];
    pattern_copy(question->pattern, tree->work->task->allowed);
    for (branch step = item; step.parent; step = step.parent->origin)
        question->pattern.on[step.parent->open[step.rank]] = false;
    tree->requests[k] = dft_lq_request_for(question->pattern);
    tree->requests[k].cutoff = to_beat(tree) - item.paid;
    tree->spent += relaxation_work(tree->work->convex, question->pattern);
    if (!item.parent)
        return true;
    const double price = job_block_price(tree->work, item.parent->open[item.rank]);
    return queue_child(tree, item.parent, item.rank + 1, item.paid + price);
}

static int list_open_blocks(const certify_state *tree, branch item, const dft_lq_result *answer)
{
    const int total = item.parent ? item.parent->open_count : pattern_size(answer->pattern);
    int count = 0;
    for (int k = item.parent ? item.rank + 1 : 0; k < total; k++) {
        const int block = item.parent ? item.parent->open[k] : k;
        const double price = job_block_price(tree->work, block);
        /* A free block is never worth leaving out. */
        if (price > 0.0 && isfinite(price))
            tree->order[count++] = (ranked){
                block, answer->ending == OUTCOME_SOLVED ? answer->reduced_costs.data[block] : -k};
    }
    rank_falling(tree->order, count);
    return count;
}

/* A solve that failed proves nothing, so its node keeps the bound that it came with. */
static bool expand(certify_state *tree, branch item, const dft_lq_result *answer)
{
    job *work = tree->work;
    if (!job_adopt_if_better(work, answer))
        return false;
    const double floor = fmax(answer->lower_bound, item.key - item.paid);
    const double own = floor + work->options.gamma * problem_link_cost(work->task, answer->pattern);
    if (floor + item.paid >= to_beat(tree)) {
        tree->closed_floor = fmin(tree->closed_floor, floor + item.paid);
        return true;
    }
    tree->closed_floor = fmin(tree->closed_floor, own);

    const int count = list_open_blocks(tree, item, answer);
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

static bool has_open_nodes(const certify_state *tree)
{
    return tree->count > 0 && tree->heap[0].key < to_beat(tree);
}

static outcome conclude(const certify_state *tree)
{
    job *work = tree->work;
    const double best = job_objective(work, work->incumbent);
    const double open_floor = tree->count > 0 ? tree->heap[0].key : HUGE_VAL;
    work->lower_bound = fmin(best, fmin(open_floor, tree->closed_floor));
    job_report_incumbent(work);
    work->snapshot->lower_bound = work->lower_bound;
    work->snapshot->residual = 1.0 - work->lower_bound / best;
    if (!has_open_nodes(tree))
        return work->snapshot->residual <= closed_gap ? OUTCOME_SOLVED : OUTCOME_STALLED;
    const bool overworked = isnan(work->options.time_limit) && tree->spent > default_work;
    return overworked || tree->bytes > most_bytes ? OUTCOME_ITERATION_LIMIT : OUTCOME_RUNNING;
}

static outcome certify_step(void *state)
{
    certify_state *tree = state;
    const job *work = tree->work;
    int count = 0;
    while (count < BATCH && has_open_nodes(tree))
        if (!take(tree, count++))
            return OUTCOME_NO_MEMORY;
    const outcome ending = relaxation_solve(work->convex, tree->requests, tree->questions, count,
                                            work->options.threads, work->stop);
    if (ending != OUTCOME_SOLVED)
        return ending;
    for (int k = 0; k < count; k++)
        if (!expand(tree, tree->taken[k], &tree->questions[k]))
            return OUTCOME_NO_MEMORY;
    return conclude(tree);
}

const stage_kind certify_stage = {SLQ_STAGE_CERTIFY, certify_create, certify_step, certify_destroy};
