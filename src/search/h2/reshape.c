#include "search/h2/reshape.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"

/* A row is fitted again after each change. One that reads more states than this sheds a share of
 * them at once, and has no changes but drops until it is shorter. */
enum { LONG_ROW = 100, SHED_SHARE = 3 };
enum { LONGEST_SHAKE = 5 };

reshaper reshaper_new(memory_pool *pool, const lq_plant *plant, const stop_token *limit)
{
    const int blocks = plant->inputs.count * plant->states.count;
    return (reshaper){
        .model = forecast_new(pool, plant),
        .limit = limit,
        .ranked = POOL_ARRAY(pool, flip, blocks + WIDEST_RANKING * (WIDEST_RANKING + 3)),
        .saved = pattern_new(pool, plant->inputs.count, plant->states.count),
    };
}

int flip_compare(const void *first, const void *second)
{
    const flip *a = first, *b = second;
    if (a->change != b->change)
        return a->change < b->change ? -1 : 1;
    return a->drop != b->drop ? a->drop - b->drop : a->add - b->add;
}

static bool is_long(const forecast *model, int row)
{
    return model->plant->n > LONG_ROW &&
           row_support(model->plant, model->pattern, row, model->support) > LONG_ROW;
}

typedef struct {
    flip drop, add, swap;
} best_flips;

static void keep_first(flip *best, flip other)
{
    if (flip_compare(&other, best) < 0)
        *best = other;
}

static int row_of(const forecast *model, int block)
{
    return block == NO_BLOCK ? ANY_ROW : block % model->pattern.rows;
}

/* The best flips in all rows but one; none once the watch has expired. */
static best_flips find_best(reshaper *shape, rating detail, int skipped_row)
{
    forecast *model = &shape->model;
    const flip none = {NO_BLOCK, NO_BLOCK, INFINITY};
    best_flips best = {none, none, none};
    for (int row = 0; row < model->pattern.rows; row++) {
        const row_forecast *own = &model->rows[row];
        if (own->rated < detail) {
            if (stop_requested(shape->limit))
                return (best_flips){none, none, none};
            forecast_rate(model, row, is_long(model, row) ? RATED_DROPS : detail);
        }
        if (row == skipped_row)
            continue;
        keep_first(&best.drop, own->drop);
        keep_first(&best.add, own->add);
        keep_first(&best.swap, own->swap);
    }
    return best;
}

/* Sorts into `list` the finite drops, additions or swaps of the blocks first, first + stride ... */
static int list_flips(const forecast *model, const flip *flips, bool on, int first, int stride,
                      flip *list)
{
    int count = 0;
    for (int block = first; block < pattern_size(model->pattern); block += stride) {
        const rating needed = on && flips == model->flips ? RATED_DROPS : RATED_ALL;
        if (model->pattern.on[block] == on && model->rows[row_of(model, block)].rated >= needed &&
            isfinite(flips[block].change))
            list[count++] = flips[block];
    }
    qsort(list, (size_t)count, sizeof *list, flip_compare);
    return count;
}

static double loss_of(const forecast *model, flip drop)
{
    return drop.change + (model->price.data ? model->gamma * model->price.data[drop.drop] : 0.0);
}

/* Lowers the ceiling to the dearest drop that would be made if none affected another. */
static double ceiling_for_shedding(reshaper *shape, drop_limits limits)
{
    const forecast *model = &shape->model;
    const int count = list_flips(model, model->flips, true, 0, 1, shape->ranked);
    double ceiling = -INFINITY;
    for (int k = 0; k < count && k < limits.count; k++) {
        limits.allowance -= loss_of(model, shape->ranked[k]);
        if (limits.allowance < 0.0)
            break;
        ceiling = shape->ranked[k].change;
    }
    return fmin(ceiling, limits.ceiling);
}

int reshape_drop(reshaper *shape, drop_limits limits)
{
    forecast *model = &shape->model;
    double shedding_ceiling = NAN;
    int dropped = 0;
    while (dropped < limits.count) {
        const flip cheapest = find_best(shape, RATED_DROPS, ANY_ROW).drop;
        if (!isfinite(cheapest.change) ||
            (dropped > 0 &&
             (loss_of(model, cheapest) > limits.allowance || cheapest.change > limits.ceiling)))
            break;
        const int row = row_of(model, cheapest.drop);
        int shed = 1;
        if (is_long(model, row)) {
            if (isnan(shedding_ceiling))
                shedding_ceiling = ceiling_for_shedding(shape, limits);
            shed = list_flips(model, model->flips, true, row, model->pattern.rows, shape->ranked) /
                   SHED_SHARE;
        }
        shape->ranked[0] = cheapest;
        for (int k = 0; k == 0 || (k < shed && dropped < limits.count &&
                                   shape->ranked[k].change <= shedding_ceiling);
             k++) {
            limits.allowance -= loss_of(model, shape->ranked[k]);
            forecast_apply(model, shape->ranked[k]);
            dropped++;
        }
    }
    return dropped;
}

void reshape_add(reshaper *shape, int count)
{
    for (int added = 0; added < count; added++) {
        const flip best = find_best(shape, RATED_ALL, ANY_ROW).add;
        if (!isfinite(best.change))
            return;
        forecast_apply(&shape->model, best);
    }
}

static flip pair(flip drop, flip add)
{
    return (flip){drop.drop, add.add, drop.change + add.change};
}

void reshape_improve(reshaper *shape, int most, double least_gain, bool keep_count)
{
    forecast *model = &shape->model;
    for (int made = 0; made < most; made++) {
        const best_flips best = find_best(shape, RATED_ALL, ANY_ROW);
        flip chosen = best.swap;
        if (keep_count) {
            /* Changes in different rows add up. */
            const flip add = find_best(shape, RATED_ALL, row_of(model, best.drop.drop)).add;
            const flip drop = find_best(shape, RATED_ALL, row_of(model, best.add.add)).drop;
            keep_first(&chosen, pair(best.drop, add));
            keep_first(&chosen, pair(drop, best.add));
        } else {
            keep_first(&chosen, best.drop);
            keep_first(&chosen, best.add);
        }
        if (!(chosen.change < -least_gain))
            return;
        forecast_apply(model, chosen);
    }
}

int reshape_random_below(reshaper *shape, int limit)
{
    double draw = 0.0;
    matrix_fill_random(matrix_view(&draw, 1, 1), &shape->seed);
    return (int)(0.5 * (draw + 1.0) * limit);
}

int reshape_flip_at_random(reshaper *shape, int row, bool dropping)
{
    forecast *model = &shape->model;
    const int stride = row == ANY_ROW ? 1 : model->pattern.rows;
    int count = 0;
    for (int block = row == ANY_ROW ? 0 : row; block < pattern_size(model->pattern);
         block += stride)
        if (model->pattern.on[block] == dropping && model->allowed.on[block] &&
            !model->kept.on[block])
            shape->ranked[count++] = (flip){block, NO_BLOCK, 0.0};
    if (count == 0)
        return ANY_ROW;
    const flip chosen = shape->ranked[reshape_random_below(shape, count)];
    forecast_apply(model, chosen);
    return row_of(model, chosen.drop);
}

double reshape_value(reshaper *shape)
{
    double value = 0.0;
    find_best(shape, RATED_DROPS, ANY_ROW);
    for (int row = 0; row < shape->model.pattern.rows; row++)
        value += shape->model.rows[row].value;
    return value;
}

/* False where no block may go. */
static bool swap_at_random(reshaper *shape, int swaps)
{
    const int row = reshape_flip_at_random(shape, ANY_ROW, true);
    int dropped = row != ANY_ROW;
    while (dropped > 0 && dropped < swaps && reshape_flip_at_random(shape, row, true) != ANY_ROW)
        dropped++;
    for (int added = 0; added < dropped; added++)
        reshape_flip_at_random(shape, row, false);
    return dropped > 0;
}

void reshape_shake(reshaper *shape, double operations, double least_gain, bool keep_count)
{
    forecast *model = &shape->model;
    const double end = model->effort + operations;
    double least = reshape_value(shape);
    pattern_copy(shape->saved, model->pattern);
    while (model->effort < end && !stop_requested(shape->limit)) {
        const int swaps = 2 + reshape_random_below(shape, LONGEST_SHAKE - 1);
        if (!swap_at_random(shape, swaps))
            return;
        reshape_improve(shape, 4 * swaps, least_gain, keep_count);
        const double value = reshape_value(shape);
        if (value < least - least_gain && !stop_requested(shape->limit)) {
            least = value;
            pattern_copy(shape->saved, model->pattern);
        }
        forecast_set_pattern(model, shape->saved);
        model->effort += 4.0 * pattern_size(model->pattern);
    }
}

static int list_best(const forecast *model, const flip *flips, bool on, int width, flip *list)
{
    const int count = list_flips(model, flips, on, 0, 1, list);
    return count < width ? count : width;
}

int reshape_rank(reshaper *shape, int width)
{
    const forecast *model = &shape->model;
    flip *list = shape->ranked;
    find_best(shape, RATED_ALL, ANY_ROW);
    const int drops = list_best(model, model->flips, true, width, list);
    const int singles = drops + list_best(model, model->flips, false, width, list + drops);
    int count = singles + list_best(model, model->swaps, true, width, list + singles);
    for (int d = 0; d < drops; d++)
        for (int a = drops; a < singles; a++)
            list[count++] = pair(list[d], list[a]);
    return count;
}
