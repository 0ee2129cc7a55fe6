#include "cost/bound/bound_forecast.h"

#include <math.h>

#include "base/pattern.h"

static const struct {
    double same_situation; /* an observation applies while the reduced cost is within this factor */
    double learning_rate;
    double least_ratio, most_ratio; /* of a change to its reduced cost, against outliers */
    double solve_error;             /* a smaller relative change teaches nothing */
} constants = {1.5, 0.2, 1e-3, 10.0, 1e-6};

calibration calibration_new(memory_pool *pool, slq_pattern shape)
{
    return (calibration){.by_block = {POOL_ARRAY(pool, observation, pattern_size(shape)),
                                      POOL_ARRAY(pool, observation, pattern_size(shape))},
                         .by_column = POOL_ARRAY(pool, observation, shape.cols),
                         .drop_ratio = 1.0};
}

static double usual_change(const calibration *corrections, move_direction direction,
                           double reduced_cost)
{
    return direction == DROPPING ? reduced_cost * corrections->drop_ratio
                                 : reduced_cost / (1.0 + corrections->damping * sqrt(reduced_cost));
}

static bool applies(observation last, double reduced_cost, double factor)
{
    return reduced_cost < factor * last.reduced_cost && last.reduced_cost < factor * reduced_cost;
}

/* By how much the bound rises for a drop, or falls for an addition. */
static double expected_change(const bound_forecast *model, int block)
{
    const calibration *corrections = model->calibration;
    const slq_pattern pattern = model->origin->pattern;
    const move_direction direction = pattern.on[block] ? DROPPING : ADDING;
    const double reduced_cost = model->origin->reduced_costs.data[block];
    const double usual = usual_change(corrections, direction, reduced_cost);
    observation last = corrections->by_block[direction][block];
    if (!applies(last, reduced_cost, constants.same_situation)) {
        last = corrections->by_column[block / pattern.rows];
        if (direction == DROPPING || !applies(last, reduced_cost, pow(constants.same_situation, 2)))
            return usual;
    }
    return usual * last.change / usual_change(corrections, direction, last.reduced_cost);
}

static bool has_moved(const bound_forecast *model, int i, int j)
{
    return slq_reads(model->forecast.pattern, i, j) != slq_reads(model->origin->pattern, i, j);
}

/* The blocks of a column stand in for each other, and so do the two links between a pair of agents.
 * Their reduced costs do not add up, so only some of them may move together. */
static bool may_move(const bound_forecast *model, int i, int j)
{
    const slq_pattern pattern = model->forecast.pattern;
    return forecast_may_toggle(&model->forecast, i + j * pattern.rows) && !has_moved(model, i, j) &&
           model->moves_left[j] > 0 && (pattern.rows != pattern.cols || !has_moved(model, j, i));
}

static void rate_row(forecast *self, int row, rating detail)
{
    (void)detail;
    const bound_forecast *model = (const bound_forecast *)self;
    for (int j = 0; j < self->pattern.cols; j++) {
        const int block = row + j * self->pattern.rows;
        if (!may_move(model, row, j))
            continue;
        if (self->pattern.on[block])
            forecast_note(self, block, NO_BLOCK, expected_change(model, block));
        else
            forecast_note(self, NO_BLOCK, block, -expected_change(model, block));
    }
    const move drop = self->rows[row].drop, add = self->rows[row].add;
    if (drop.drop != NO_BLOCK && add.add != NO_BLOCK)
        forecast_note(self, drop.drop, add.add,
                      forecast_phi1_change(self, drop) + forecast_phi1_change(self, add));
}

static void toggled(forecast *self, int block)
{
    const bound_forecast *model = (const bound_forecast *)self;
    const int rows = self->pattern.rows, i = block % rows, j = block / rows;
    model->moves_left[j] += has_moved(model, i, j) ? -1 : 1;
    for (int row = 0; row < rows; row++) {
        const row_moves *best = &self->rows[row];
        if (row == i || row == j || !has_moved(model, i, j) || best->drop.drop == row + j * rows ||
            best->add.add == row + j * rows)
            self->rows[row].rated = RATED_NOTHING;
    }
}

static bool is_dear(const forecast *self, int row)
{
    (void)self;
    (void)row;
    return false;
}

bound_forecast bound_forecast_new(memory_pool *pool, const lq_problem *problem,
                                  const calibration *corrections, const stop_token *stop)
{
    bound_forecast model = {.forecast = forecast_new(pool, problem, stop),
                            .calibration = corrections,
                            .moves_left = POOL_ARRAY(pool, int, problem->allowed.cols)};
    model.forecast.rate_row = rate_row;
    model.forecast.toggled = toggled;
    model.forecast.is_dear = is_dear;
    return model;
}

void bound_forecast_load(bound_forecast *model, const lq_objective *objective,
                         const dft_lq_result *origin)
{
    const slq_pattern pattern = origin->pattern;
    model->origin = origin;
    forecast_reset(&model->forecast, objective, pattern);
    for (int j = 0; j < pattern.cols; j++) {
        const slq_pattern column = {pattern.rows, 1, &pattern.on[j * pattern.rows]};
        model->moves_left[j] = (int)fmax(1, slq_pattern_count(column) / 2.0);
    }
}

static void learn_trend(calibration *corrections, move_direction direction, int column,
                        observation seen)
{
    const double rate = constants.learning_rate;
    const double ratio =
        fmin(fmax(seen.change / seen.reduced_cost, constants.least_ratio), constants.most_ratio);
    if (direction == DROPPING) {
        corrections->drop_ratio = pow(corrections->drop_ratio, 1.0 - rate) * pow(ratio, rate);
        return;
    }
    const double damping = fmax(1.0 / ratio - 1.0, 0.0) / sqrt(seen.reduced_cost);
    corrections->damping +=
        (damping - corrections->damping) * fmax(rate, 1.0 / ++corrections->additions);
    corrections->by_column[column] = seen;
}

/* A solved move also shows what the move back would do. */
void calibration_learn(calibration *corrections, int block, const dft_lq_result *before,
                       const dft_lq_result *after)
{
    const move_direction made = before->pattern.on[block] ? DROPPING : ADDING;
    if (!after) {
        const double change = made == DROPPING ? constants.most_ratio * before->bound : 0.0;
        corrections->by_block[made][block] =
            (observation){before->reduced_costs.data[block], change};
        return;
    }
    for (int direction = DROPPING; direction <= ADDING; direction++) {
        const observation seen = {
            (direction == (int)made ? before : after)->reduced_costs.data[block],
            fabs(after->bound - before->bound)};
        corrections->by_block[direction][block] = seen;
        if (seen.reduced_cost > 0.0 && seen.change > constants.solve_error * before->bound)
            learn_trend(corrections, (move_direction)direction, block / before->pattern.rows, seen);
    }
}
