#include "cost/candidate.h"

#include <assert.h>
#include <math.h>

#include "base/pattern.h"

static const struct {
    double bound, true_cost; /* the relative error of each phi1 */
    double sum;              /* the round-off in adding phi2 */
} errors = {.bound = 1e-7, .true_cost = 1e-9, .sum = 1e-14};

candidate *candidate_create(const lq_problem *problem, slq_pattern pattern, slq_stage found_by,
                            slq_objective objective)
{
    const lq_plant *plant = &problem->balanced;
    memory_pool pool = {0};
    candidate *design = POOL_ARRAY(&pool, candidate, 1);
    const candidate blank = {
        .pattern = pattern_clone(&pool, pattern),
        .blocks = slq_pattern_count(pattern),
        .link_cost = problem_link_cost(problem, pattern),
        .K = plant_gain_new(&pool, plant),
        .cost = INFINITY,
        .X = plant_has_guarantee(plant) ? matrix_new(&pool, plant->n, plant->n) : (matrix){0},
        .h2_cost = INFINITY,
        .bound = INFINITY,
        .found_by = found_by,
        .objective = objective,
        .references = 1,
    };
    if (pool.failed) {
        pool_release(&pool);
        return NULL;
    }
    *design = blank;
    design->pool = pool;
    return design;
}

candidate *candidate_retain(candidate *design)
{
    if (design)
        design->references++;
    return design;
}

void candidate_release(candidate *design)
{
    if (!design)
        return;
    assert(design->references > 0);
    if (--design->references > 0)
        return;
    candidate_release(design->unpolished);
    pool_release(&design->pool);
}

void candidate_assign(candidate **place, candidate *design)
{
    candidate_retain(design);
    candidate_release(*place);
    *place = design;
}

double objective_phi1(const lq_objective *objective, const candidate *design)
{
    if (!design)
        return INFINITY;
    return objective->cost == SLQ_OBJECTIVE_BOUND ? design->bound : design->cost;
}

double objective_estimate(const lq_objective *objective, const candidate *design)
{
    if (design && design->violation > 0.0)
        return design->h2_cost * (1.0 + VIOLATION_PRICE * design->violation);
    return objective_phi1(objective, design);
}

double objective_value(const lq_objective *objective, const candidate *design)
{
    return design ? objective_phi1(objective, design) + objective->gamma * design->link_cost
                  : (double)INFINITY;
}

bool objective_prefers(const lq_objective *objective, const candidate *design,
                       const candidate *rival)
{
    const double phi1 = objective_phi1(objective, design);
    if (!isfinite(phi1) || !isfinite(objective_phi1(objective, rival)))
        return isfinite(phi1);
    /* The difference of the link costs is exact, however large gamma is. */
    const double charge = objective->gamma * (design->link_cost - rival->link_cost);
    const double share = objective->cost == SLQ_OBJECTIVE_BOUND ? errors.bound : errors.true_cost;
    const double error =
        share * phi1 + errors.sum * fabs(charge) + objective->problem->negligible_cost;
    return phi1 + charge + error < objective_phi1(objective, rival);
}

double objective_block_price(const lq_objective *objective, int block)
{
    const lq_problem *problem = objective->problem;
    if (!problem->allowed.on[block])
        return INFINITY;
    return problem->pinned.on[block] ? 0.0 : objective->gamma * problem->price.data[block];
}
