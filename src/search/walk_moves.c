/* Which pattern the walk tries next. Prices hold only near their pattern, so each is corrected by
 * what such moves really did. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/walk_state.h"

/* A block whose price has moved by more than this factor is in a new situation. */
static const double same_situation = 1.5;
static const double learning_rate = 0.2, solve_error = 1e-6;
/* Each addition that a node has tried takes this share off what the next one promises. */
static const double boredom = 0.05;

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
    const lq_problem *task = search->work->task;
    return task->allowed.on[block] && !task->pinned.on[block];
}

static double link_price(const walk *search, int block)
{
    return search->target == ANY_COUNT ? job_block_price(search->work, block) : 0.0;
}

static double usual_change(const walk *search, move_direction direction, double price)
{
    return direction == DROPPING ? price * search->drop_ratio
                                 : price / (1.0 + search->damping * sqrt(price));
}

static bool is_familiar(experience last, double price, double factor)
{
    return price < factor * last.price && last.price < factor * price;
}

/* What toggling a block is expected to add to the value that the walk minimises. */
static double expected_change(const walk *search, slq_pattern pattern, matrix prices, int block)
{
    const move_direction direction = pattern.on[block] ? DROPPING : ADDING;
    const double price = prices.data[block];
    experience last = search->memory_of[direction][block];
    bool familiar = is_familiar(last, price, same_situation);
    if (!familiar && direction == ADDING) {
        last = search->column_memory[block / pattern.rows];
        familiar = is_familiar(last, price, same_situation * same_situation);
    }
    double change = usual_change(search, direction, price);
    if (familiar)
        change *= last.change / usual_change(search, direction, last.price);
    return direction == DROPPING ? change - link_price(search, block)
                                 : link_price(search, block) - change;
}

static void learn_trend(walk *search, move_direction direction, int block, experience seen)
{
    const double ratio = fmin(fmax(seen.change / seen.price, 1e-3), 10.0);
    if (direction == DROPPING) {
        search->drop_ratio =
            pow(search->drop_ratio, 1.0 - learning_rate) * pow(ratio, learning_rate);
        return;
    }
    const double damping = fmax(1.0 / ratio - 1.0, 0.0) / sqrt(seen.price);
    search->damping +=
        (damping - search->damping) * fmax(learning_rate, 1.0 / ++search->additions_seen);
    search->column_memory[block / search->best.pattern.rows] = seen;
}

/* A solved move also shows what the move back would do. */
void learn_from(walk *search, walk_move move, const dft_lq_result *answer)
{
    if (move.block < 0)
        return;
    if (isinf(answer->bound)) {
        const double change = move.direction == DROPPING ? 10.0 * move.bound : 0.0;
        search->memory_of[move.direction][move.block] = (experience){move.price, change};
        return;
    }
    for (int direction = DROPPING; direction <= ADDING; direction++) {
        const experience seen = {
            direction == (int)move.direction ? move.price : answer->reduced_costs.data[move.block],
            fabs(answer->bound - move.bound)};
        search->memory_of[direction][move.block] = seen;
        if (seen.price > 0.0 && seen.change > solve_error * move.bound)
            learn_trend(search, (move_direction)direction, move.block, seen);
    }
}

static int column_count(slq_pattern pattern, int column)
{
    return slq_pattern_count((slq_pattern){pattern.rows, 1, &pattern.on[column * pattern.rows]});
}

/* The blocks of a column stand in for each other, and so do the two links between a pair of agents,
 * so only some of them may move together. They are marked in `moving`. */
static int promising_blocks(walk *search, move_direction direction, slq_pattern moving)
{
    const slq_pattern from = search->best.pattern;
    int count = 0;
    for (int block = 0; block < pattern_size(from); block++) {
        if (!movable(search, block) || from.on[block] != (direction == DROPPING))
            continue;
        const double gain = -expected_change(search, from, search->best.reduced_costs, block);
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
    pattern_fill(moving, false);
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const int block = search->order[k].index, i = block % from.rows, j = block / from.rows;
        if (from.rows == from.cols && slq_reads(moving, j, i))
            continue;
        moving.on[block] =
            search->moved_in_column[j]++ < fmax(1, 0.5 * (column_count(from, j) - 1));
        if (moving.on[block])
            search->order[kept++] = search->order[k];
    }
    return kept;
}

bool propose_bulk(walk *search, move_direction direction, double share, slq_pattern pattern)
{
    int count = promising_blocks(search, direction, pattern);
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
        const double change =
            rank_rounded(expected_change(search, node->pattern, node->prices, block));
        least[direction] = fmin(least[direction], change);
        if (!node->tried.on[block] && change < own[direction].value)
            own[direction] = (choice){index, block, change};
    }
    for (int direction = DROPPING; direction <= ADDING; direction++) {
        if (own[direction].block < 0)
            continue;
        double value = node->value - search->nodes[0].value + own[direction].value;
        if (direction == ADDING)
            value += boredom * node->additions_tried *
                     (link_price(search, own[ADDING].block) - own[ADDING].value);
        if (search->target != ANY_COUNT && node->blocks == search->target)
            value += least[ADDING - direction];
        else if (search->target != ANY_COUNT &&
                 (node->blocks > search->target) != (direction == DROPPING))
            continue;
        else if (search->target != ANY_COUNT)
            value += (abs(node->blocks - search->target) - 1) * fabs(node->value);
        if (rank_rounded(value) < best->value)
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
        walk_node *node = &search->nodes[best.node];
        node->additions_tried += !node->pattern.on[best.block];
        node->tried.on[best.block] = true;
        pattern_copy(pattern, node->pattern);
        pattern.on[best.block] = !pattern.on[best.block];
        *move = (walk_move){best.block, pattern.on[best.block] ? ADDING : DROPPING,
                            node->prices.data[best.block], node->bound, &node->optimum};
        if (walk_visit(search, pattern))
            return true;
    }
}
