#include "cost/forecast.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"

static const struct {
    int kept_bits; /* of a change: symmetric plants have ties, which round-off must not decide */
    double shed_share; /* of a dear row's blocks, the part that may go on one rating */
} constants = {.kept_bits = 17, .shed_share = 0.5};

enum { ANY_ROW = -1 };
static const move no_move = {NO_BLOCK, NO_BLOCK, INFINITY};

forecast forecast_new(memory_pool *pool, const lq_problem *problem, const stop_token *stop)
{
    const slq_pattern shape = problem->allowed;
    const int blocks = pattern_size(shape);
    return (forecast){
        .stop = stop,
        .pattern = pattern_new(pool, shape.rows, shape.cols),
        .rows = POOL_ARRAY(pool, row_moves, shape.rows),
        .singles = POOL_ARRAY(pool, move, blocks),
        .swaps = POOL_ARRAY(pool, move, blocks),
        .ranked = POOL_ARRAY(pool, move, blocks + WIDEST_RANKING * (WIDEST_RANKING + 3)),
    };
}

void forecast_reset(forecast *self, const lq_objective *objective, slq_pattern pattern)
{
    self->objective = *objective;
    self->work = 0.0;
    self->surcharge = NULL;
    pattern_copy(self->pattern, pattern);
    for (int row = 0; row < pattern.rows; row++)
        self->rows[row].rated = RATED_NOTHING;
}

/* A block that gamma does not charge for is never worth dropping. */
bool forecast_may_toggle(const forecast *self, int block)
{
    const lq_problem *problem = self->objective.problem;
    if (!self->pattern.on[block])
        return problem->allowed.on[block];
    return !problem->pinned.on[block] &&
           (self->objective.gamma == 0.0 || problem->price.data[block] > 0.0);
}

static double charge_of(const forecast *self, int drop, int add)
{
    const double *price = self->objective.problem->price.data;
    return self->objective.gamma *
           ((add == NO_BLOCK ? 0.0 : price[add]) - (drop == NO_BLOCK ? 0.0 : price[drop]));
}

double forecast_phi1_change(const forecast *self, move change)
{
    return change.change - charge_of(self, change.drop, change.add);
}

static int compare_moves(const void *first, const void *second)
{
    const move *a = first, *b = second;
    if (a->change != b->change)
        return a->change < b->change ? -1 : 1;
    return a->drop != b->drop ? a->drop - b->drop : a->add - b->add;
}

static void keep_better(move *best, move other)
{
    if (other.change <= best->change && compare_moves(&other, best) < 0)
        *best = other;
}

static int row_of(const forecast *self, int block)
{
    return block == NO_BLOCK ? ANY_ROW : block % self->pattern.rows;
}

void forecast_note(forecast *self, int drop, int add, double phi1_change)
{
    if (self->surcharge && drop != NO_BLOCK)
        phi1_change += self->surcharge[drop];
    /* Veltkamp's split keeps the leading bits. */
    const double split = phi1_change * (double)(1ULL << (53 - constants.kept_bits));
    if (!isfinite(split))
        return;
    const move rated = {drop, add, split - (split - phi1_change) + charge_of(self, drop, add)};
    row_moves *best = &self->rows[row_of(self, drop == NO_BLOCK ? add : drop)];
    if (drop != NO_BLOCK && add != NO_BLOCK) {
        keep_better(&self->swaps[drop], rated);
        keep_better(&best->swap, rated);
    } else {
        self->singles[drop == NO_BLOCK ? add : drop] = rated;
        keep_better(drop == NO_BLOCK ? &best->add : &best->drop, rated);
    }
}

static void toggle(forecast *self, int block)
{
    if (block == NO_BLOCK)
        return;
    self->pattern.on[block] = !self->pattern.on[block];
    self->toggled(self, block);
}

void forecast_apply(forecast *self, move change)
{
    toggle(self, change.drop);
    toggle(self, change.add);
}

void forecast_set_pattern(forecast *self, slq_pattern pattern)
{
    for (int block = 0; block < pattern_size(pattern); block++)
        if (self->pattern.on[block] != pattern.on[block])
            toggle(self, block);
}

static void rate(forecast *self, int row, rating detail)
{
    self->rows[row] = (row_moves){detail, no_move, no_move, no_move};
    for (int block = row; block < pattern_size(self->pattern); block += self->pattern.rows)
        self->singles[block] = self->swaps[block] = no_move;
    if (!stop_requested(self->stop))
        self->rate_row(self, row, self->is_dear(self, row) ? RATED_DROPS : detail);
}

/* The best moves in all rows but one. */
static row_moves best_moves(forecast *self, rating detail, int skipped_row)
{
    row_moves best = {detail, no_move, no_move, no_move};
    for (int row = 0; row < self->pattern.rows; row++) {
        if (self->rows[row].rated < detail)
            rate(self, row, detail);
        if (row == skipped_row)
            continue;
        keep_better(&best.drop, self->rows[row].drop);
        keep_better(&best.add, self->rows[row].add);
        keep_better(&best.swap, self->rows[row].swap);
    }
    return best;
}

/* Sorts into `list` the finite moves of the blocks first, first + stride ... that are on, or off.
 */
static int list_moves(const forecast *self, const move *moves, bool on, int first, int stride,
                      move *list)
{
    int count = 0;
    for (int block = first; block < pattern_size(self->pattern); block += stride)
        if (self->pattern.on[block] == on && isfinite(moves[block].change))
            list[count++] = moves[block];
    qsort(list, (size_t)count, sizeof *list, compare_moves);
    return count;
}

static void take(forecast *self, move next, compound_move *sum)
{
    sum->moves++;
    sum->change += next.change;
    sum->phi1_change += forecast_phi1_change(self, next);
    sum->size += fabs(forecast_phi1_change(self, next));
    forecast_apply(self, next);
}

static bool is_within(const forecast *self, move next, compound_move sum, move_limits limits)
{
    return isfinite(next.change) && sum.moves < limits.count &&
           (sum.moves == 0 || (next.change <= limits.ceiling &&
                               sum.size + forecast_phi1_change(self, next) <= limits.allowance));
}

/* The change by the dearest drop that would be made if none affected another. */
static double last_independent_drop(forecast *self, compound_move sum, move_limits limits)
{
    const int count = list_moves(self, self->singles, true, 0, 1, self->ranked);
    int taken = 0;
    for (; taken < count && is_within(self, self->ranked[taken], sum, limits); taken++) {
        sum.moves++;
        sum.size += forecast_phi1_change(self, self->ranked[taken]);
    }
    assert(taken > 0);
    return self->ranked[taken - 1].change;
}

compound_move forecast_drop(forecast *self, move_limits limits)
{
    compound_move sum = {0};
    double shed_ceiling = NAN;
    for (;;) {
        const move cheapest = best_moves(self, RATED_DROPS, ANY_ROW).drop;
        if (!is_within(self, cheapest, sum, limits))
            return sum;
        const int row = row_of(self, cheapest.drop);
        int count = 0;
        if (self->is_dear(self, row)) {
            if (isnan(shed_ceiling))
                shed_ceiling = last_independent_drop(self, sum, limits);
            count = list_moves(self, self->singles, true, row, self->pattern.rows, self->ranked);
        }
        take(self, cheapest, &sum);
        for (int k = 1; k < constants.shed_share * count && sum.moves < limits.count &&
                        self->ranked[k].change <= shed_ceiling;
             k++)
            take(self, self->ranked[k], &sum);
    }
}

compound_move forecast_add(forecast *self, move_limits limits)
{
    compound_move sum = {0};
    while (sum.moves < limits.count) {
        const move best = best_moves(self, RATED_ALL, ANY_ROW).add;
        if (!is_within(self, best, sum, limits))
            break;
        take(self, best, &sum);
    }
    return sum;
}

/* Changes in different rows add up. */
static move pair(move drop, move add)
{
    return (move){drop.drop, add.add, drop.change + add.change};
}

compound_move forecast_improve(forecast *self, int most, double least_gain, bool keep_count)
{
    compound_move sum = {0};
    while (sum.moves < most) {
        const row_moves best = best_moves(self, RATED_ALL, ANY_ROW);
        move chosen = best.swap;
        if (keep_count) {
            const move add = best_moves(self, RATED_ALL, row_of(self, best.drop.drop)).add;
            const move drop = best_moves(self, RATED_ALL, row_of(self, best.add.add)).drop;
            keep_better(&chosen, pair(best.drop, add));
            keep_better(&chosen, pair(drop, best.add));
        } else {
            keep_better(&chosen, best.drop);
            keep_better(&chosen, best.add);
        }
        if (!(chosen.change < -least_gain))
            break;
        take(self, chosen, &sum);
    }
    return sum;
}

static int list_best(const forecast *self, const move *moves, bool on, int width, move *list)
{
    const int count = list_moves(self, moves, on, 0, 1, list);
    return count < width ? count : width;
}

int forecast_rank(forecast *self, int width)
{
    assert(width <= WIDEST_RANKING);
    move *list = self->ranked;
    best_moves(self, RATED_ALL, ANY_ROW);
    const int drops = list_best(self, self->singles, true, width, list);
    const int singles = drops + list_best(self, self->singles, false, width, list + drops);
    int count = singles + list_best(self, self->swaps, true, width, list + singles);
    for (int d = 0; d < drops; d++)
        for (int a = drops; a < singles; a++)
            if (row_of(self, list[d].drop) != row_of(self, list[a].add))
                list[count++] = pair(list[d], list[a]);
    return count;
}
