#include "common/loss.h"

double percent_above(double cost, double base)
{
    return cost == base ? 0 : 100 * (cost / base - 1);
}

double loss_over_lqr(const slq_design *design)
{
    const double cost = slq_design_true_cost(design), least = slq_design_get(design)->lqr_cost;
    return cost <= least ? 0.0 : 100.0 * (cost / least - 1.0);
}
