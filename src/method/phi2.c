#include "method/phi2.h"

#include <math.h>

#include "base/pattern.h"

double weighted_distance(matrix metric, matrix first, matrix second)
{
    double squares = 0.0;
    for (int j = 0; j < first.cols; j++)
        for (int i = 0; i < first.rows; i++) {
            const double difference = AT(first, i, j) - (second.data ? AT(second, i, j) : 0.0);
            squares += (metric.data ? AT(metric, i, j) : 1.0) * difference * difference;
        }
    return sqrt(squares);
}

double block_squared_norm(const lq_plant *plant, matrix metric, matrix point, int block)
{
    const matrix weights = metric.data ? plant_block_at(plant, metric, block) : metric;
    return pow(weighted_distance(weights, plant_block_at(plant, point, block), (matrix){0}), 2);
}

void hard_threshold_blocks(const lq_objective *objective, matrix metric, double eta, matrix point,
                           slq_pattern kept)
{
    const lq_plant *plant = &objective->problem->balanced;
    for (int block = 0; block < pattern_size(kept); block++) {
        const double price = objective_block_price(objective, block);
        kept.on[block] =
            price == 0.0 || block_squared_norm(plant, metric, point, block) > 2.0 * eta * price;
    }
    plant_mask(plant, kept, point);
}

double largest_fixed_point_eta(const lq_objective *objective, matrix metric, slq_pattern pattern,
                               matrix optimum, matrix subgradient)
{
    const lq_plant *plant = &objective->problem->balanced;
    double largest = INFINITY;
    for (int block = 0; block < pattern_size(pattern); block++) {
        const double price = objective_block_price(objective, block);
        if (price > 0.0 && pattern.on[block])
            largest =
                fmin(largest, block_squared_norm(plant, metric, optimum, block) / (2 * price));
        else if (price > 0.0)
            largest =
                fmin(largest, 2 * price / block_squared_norm(plant, metric, subgradient, block));
    }
    return largest;
}
