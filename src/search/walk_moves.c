/* Which pattern the walk tries next. Prices are only first-order, so each is corrected by what
 * such moves really did. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/walk_state.h"

/* A block whose price has moved by more than this factor is in a new situation. */
static const double same_situation = 1.5;

bool walk_visit(walk *search, slq_pattern pattern)
{
    const uint64_t hash = pattern_hash(pattern);
    for (int k = 0; k < search->visit_count && k < WALK_VISITS; k++)
        if (search->visited[k] == hash)
            return false;
    search->visited[search->visit_count++ % WALK_VISITS] = hash;
    return true;
}

static bool movable(const walk *search, int block)
{
    const problem *task = search->work->task;
    return task->allowed.on[block] && !task->pinned.on[block];
}

static double link_price(const walk *search, int block)
{
    return search->target == ANY_COUNT ? job_block_price(search->work, block) : 0.0;
}

/* What toggling a block is expected to add to the value that the walk minimises. */
static double expected_change(const walk *search, slq_pattern pattern, matrix prices, int block)
{
    const move_direction direction = pattern.on[block] ? DROPPING : ADDING;
    const experience last = search->memory_of[direction][block];
    const double price = prices.data[block];
    const bool familiar = price < same_situation * last.price && last.price < same_situation * price;
    const double change = price * (familiar ? last.change / last.price : search->typical_ratio[direction]);
    return direction == DROPPING ? change - link_price(search, block)
                                 : link_price(search, block) - change;
}

void learn_from(walk *search, walk_move move, const relaxed *answer)
{
    if (move.block < 0 || !(move.price > 0.0))
        return;
    const bool solved = answer->ending == OUTCOME_SOLVED;
    const double bound = solved ? answer->bound : 10.0 * move.bound;
    const double change = solved || move.direction == DROPPING ? fabs(bound - move.bound) : 0.0;
    search->memory_of[move.direction][move.block] = (experience){move.price, change};
    if (solved) {
        const double ratio = fmin(fmax(change / move.price, 1e-3), 10.0);
        search->typical_ratio[move.direction] =
            pow(search->typical_ratio[move.direction], 0.75) * pow(ratio, 0.25);
    }
}

static int column_count(slq_pattern pattern, int column)
{
    return slq_pattern_count((slq_pattern){pattern.rows, 1, &pattern.on[column * pattern.rows]});
}

/* The blocks of a column stand in for each other, so only some of them may move together. */
static int promising_blocks(walk *search, move_direction direction)
{
    const slq_pattern from = search->best.pattern;
    int count = 0;
    for (int block = 0; block < pattern_size(from); block++) {
        if (!movable(search, block) || from.on[block] != (direction == DROPPING))
            continue;
        const double gain = -expected_change(search, from, search->best.prices, block);
        /* Ranked by ratio, as the link's price would hide the differences between weak blocks. */
        const double price = link_price(search, block);
        if (search->target != ANY_COUNT)
            search->order[count++] = (ranked){block, gain};
        else if (gain > 0.0)
            search->order[count++] =
                (ranked){block, direction == DROPPING ? (gain - price) / price : gain};
    }
    rank_falling(search->order, count);

    for (int j = 0; j < from.cols; j++)
        search->moved_in_column[j] = 0;
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const int j = search->order[k].index / from.rows;
        if (search->moved_in_column[j]++ < fmax(1, column_count(from, j) / 2))
            search->order[kept++] = search->order[k];
    }
    return kept;
}

bool propose_bulk(walk *search, move_direction direction, double share, slq_pattern pattern)
{
    int count = promising_blocks(search, direction);
    if (search->target != ANY_COUNT) {
        const int excess = slq_pattern_count(search->best.pattern) - search->target;
        const int wanted = direction == DROPPING ? excess : -excess;
        /* Nothing judges a step towards the count, so the steps are kept small near it. */
        count = (int)fmin(count, fmin(wanted, fmax(0.5 * wanted, 0.1 * search->target)));
    }
    count = (int)(share * count);
    if (count < 2)
        return false;
    pattern_copy(pattern, search->best.pattern);
    for (int k = 0; k < count; k++)
        pattern.on[search->order[k].index] = direction == ADDING;
    return walk_visit(search, pattern);
}

typedef struct {
    int node, block;
    double value;
} choice;

/* For a given count, a move away from it is judged together with the best move back. */
static void best_move_of(const walk *search, int index, choice *best)
{
    const walk_node *node = &search->nodes[index];
    choice own[2] = {{index, -1, HUGE_VAL}, {index, -1, HUGE_VAL}};
    double least[2] = {HUGE_VAL, HUGE_VAL};
    for (int block = 0; block < pattern_size(node->pattern); block++) {
        if (!movable(search, block))
            continue;
        const move_direction direction = node->pattern.on[block] ? DROPPING : ADDING;
        const double change = rank_rounded(expected_change(search, node->pattern, node->prices, block));
        least[direction] = fmin(least[direction], change);
        if (!node->tried.on[block] && change < own[direction].value)
            own[direction] = (choice){index, block, change};
    }
    for (int direction = DROPPING; direction <= ADDING; direction++) {
        double value = node->value - search->nodes[0].value + own[direction].value;
        if (search->target != ANY_COUNT && node->blocks == search->target)
            value += least[ADDING - direction];
        else if (search->target != ANY_COUNT && (node->blocks > search->target) != (direction == DROPPING))
            continue;
        else if (search->target != ANY_COUNT)
            value += (abs(node->blocks - search->target) - 1) * fabs(node->value);
        if (own[direction].block >= 0 && rank_rounded(value) < best->value)
            *best = (choice){index, own[direction].block, rank_rounded(value)};
    }
}

bool propose_single(walk *search, slq_pattern pattern, walk_move *move)
{
    for (;;) {
        choice best = {-1, -1, HUGE_VAL};
        for (int index = 0; index < search->node_count; index++)
            best_move_of(search, index, &best);
        if (best.node < 0)
            return false;
        const walk_node *node = &search->nodes[best.node];
        node->tried.on[best.block] = true;
        pattern_copy(pattern, node->pattern);
        pattern.on[best.block] = !pattern.on[best.block];
        *move = (walk_move){best.block, pattern.on[best.block] ? ADDING : DROPPING,
                            node->prices.data[best.block], node->bound};
        if (walk_visit(search, pattern))
            return true;
    }
}
