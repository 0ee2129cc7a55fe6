/* Each step d minimises g'd + d'B d / 2 + most_penalty * max(0, c_j + a_j'd), for the cost's
 * gradient g and the constraints c_j with gradients a_j. B is a BFGS estimate of the Lagrangian's
 * Hessian, damped as by Powell. The dual of that is a small program on a simplex, and d = -inv(B)
 * (g + A x). */
#include "cost/h2/sqp.h"

#include <math.h>

#include "cost/h2/h2_steps.h"
#include "linalg/simplex_qp.h"

static const struct {
    double inside;         /* the constraints are aimed at with this much to spare */
    double tolerated;      /* beyond that aim; well within what verification allows */
    double most_penalty;   /* per unit of violation, in units of the cost */
    double penalty_margin; /* of the merit's penalty over the multipliers' sum */
    double radius;         /* of a step, in the Gauss-Newton norm, where the cost is 1 */
    double sufficient_decrease, backtrack;
    int most_backtracks;
    double damping;   /* Powell's least share of s'B s for s'y */
    int slow_steps;   /* in a row end the descent */
    double slow_gain; /* of a broken requirement, as a share of its violation */
    double near_miss,
        overshoot;     /* a violation below the first is aimed past by so many times itself */
    double retry_gain; /* the share of it that one such try must mend to earn another */
} constants = {1e-4, 4e-4, 1e3, 1.5, 1.0, 1e-3, 0.35, 10, 0.2, 4, 5e-3, 0.05, 3.0, 0.1};

sqp_solver sqp_new(memory_pool *pool, const lq_problem *problem, h2_solver *solver)
{
    const lq_plant *plant = &problem->balanced;
    sqp_solver sqp = {.solver = solver,
                      .evaluator = constraint_evaluator_new(pool, problem, solver->stop),
                      .at = constraint_list_new(pool, problem),
                      .trial = constraint_list_new(pool, problem),
                      .gradient = plant_gain_new(pool, plant),
                      .lagrangian_gradient = plant_gain_new(pool, plant),
                      .best_K = plant_gain_new(pool, plant)};
    sqp.gram = matrix_new(pool, sqp.at.capacity + 1, sqp.at.capacity + 1);
    for (int k = 0; k < sqp.at.capacity; k++)
        sqp.directions[k] = plant_gain_new(pool, plant);
    return sqp;
}

static double excess_of(const constraint_list *list)
{
    return fmax(0.0, list->violation + constants.inside);
}

static double violation_of(const constraint_list *list)
{
    return excess_of(list) > constants.tolerated ? list->violation : 0.0;
}

static void evaluate(sqp_solver *sqp, matrix K, constraint_list *list)
{
    sqp->evaluator.work = 0.0;
    if (!constraints_evaluate(&sqp->evaluator, sqp->solver->pattern, K, list)) {
        list->count = 0;
        list->violation = INFINITY;
    }
    sqp->solver->work += sqp->evaluator.work;
    list->violation += sqp->tightening;
    for (int k = 0; k < list->count; k++)
        list->items[k].value += sqp->tightening;
}

double sqp_violation(sqp_solver *sqp)
{
    evaluate(sqp, sqp->solver->at.K, &sqp->at);
    sqp->unit = fmax(sqp->solver->at.value, 1e-3 * sqp->evaluator.problem->typical_cost);
    sqp->unit = sqp->unit > 0.0 ? sqp->unit : 1.0;
    return violation_of(&sqp->at);
}

/* direction = inv(B) gradient on the pattern, where B is in units of the cost. */
static void apply_inverse(const sqp_solver *sqp, matrix gradient, matrix direction)
{
    matrix_copy(direction, gradient);
    plant_mask(sqp->solver->plant, sqp->solver->pattern, direction);
    bfgs_apply_inverse(sqp->solver, direction);
}

/* Fills the multipliers, the Lagrangian's gradient and the solver's step. The last multiplier is
 * the part of the penalty that no constraint needs. */
static void plan_step(sqp_solver *sqp)
{
    h2_solver *solver = sqp->solver;
    const int count = sqp->at.count;
    const matrix gram = matrix_block(sqp->gram, 0, 0, count + 1, count + 1);
    double linear[MOST_CONSTRAINTS + 1] = {0};
    h2_solver_precondition(solver);
    matrix_combine(sqp->gradient, 1.0, solver->at.gradient, sqp->unit * sqp->barrier_weight,
                   sqp->at.barrier_gradient);
    apply_inverse(sqp, sqp->gradient, solver->step);
    matrix_fill(gram, 0.0);
    for (int j = 0; j < count; j++) {
        const constraint *item = &sqp->at.items[j];
        apply_inverse(sqp, item->gradient, sqp->directions[j]);
        linear[j] = item->value + constants.inside - matrix_dot(item->gradient, solver->step);
        for (int i = 0; i <= j; i++)
            AT(gram, i, j) = AT(gram, j, i) =
                sqp->unit * matrix_dot(item->gradient, sqp->directions[i]);
        sqp->multipliers[j] = 0.0;
    }
    sqp->multipliers[count] = constants.most_penalty;
    simplex_qp_solve(gram, linear, 0.01 * constants.inside, sqp->multipliers);
    matrix_copy(sqp->lagrangian_gradient, sqp->gradient);
    for (int j = 0; j < count; j++) {
        matrix_add(solver->step, sqp->unit * sqp->multipliers[j], sqp->directions[j]);
        matrix_add(sqp->lagrangian_gradient, sqp->unit * sqp->multipliers[j],
                   sqp->at.items[j].gradient);
    }
    matrix_scale(solver->step, -1.0);
}

void sqp_take_lagrangian(sqp_solver *sqp)
{
    plan_step(sqp);
    const double needed = constants.most_penalty - sqp->multipliers[sqp->at.count];
    /* Where the requirements cannot be met, the multipliers have no scale of their own. */
    const double share = violation_of(&sqp->at) > 0.0 ? fmin(1.0, VIOLATION_PRICE / needed) : 1.0;
    if (matrix_is_finite(sqp->lagrangian_gradient))
        matrix_combine(sqp->solver->at.gradient, 1.0 - share, sqp->solver->at.gradient, share,
                       sqp->lagrangian_gradient);
}

/* The fall of the merit, by the linearised cost and constraints, for this share of the step. */
static double predicted_decrease(const sqp_solver *sqp, double length)
{
    const matrix step = sqp->solver->step;
    double before = 0.0, after = 0.0;
    for (int j = 0; j < sqp->at.count; j++) {
        const constraint *item = &sqp->at.items[j];
        before = fmax(before, item->value + constants.inside);
        after =
            fmax(after, item->value + constants.inside + length * matrix_dot(item->gradient, step));
    }
    return sqp->penalty * (before - after) - length * matrix_dot(sqp->gradient, step) / sqp->unit;
}

static const constraint *successor_of(const constraint *item, const constraint_list *list)
{
    const constraint *nearest = NULL;
    for (int k = 0; k < list->count; k++) {
        const constraint *other = &list->items[k];
        if (other->source == item->source && other->vertex == item->vertex &&
            other->index == item->index && (other->offset == 0.0) == (item->offset == 0.0) &&
            (!nearest || cabs(other->place - item->place) < cabs(nearest->place - item->place)))
            nearest = other;
    }
    return nearest;
}

/* After the solver has accepted the step, with the constraints not yet swapped. B s is -length
 * times the Lagrangian's gradient. */
static void update_hessian(const sqp_solver *sqp, double length)
{
    h2_solver *solver = sqp->solver;
    const matrix s = solver->direction, y = solver->product;
    matrix_combine(y, 1.0, solver->at.gradient, -1.0, sqp->lagrangian_gradient);
    matrix_add(y, sqp->unit * sqp->barrier_weight, sqp->trial.barrier_gradient);
    for (int j = 0; j < sqp->at.count; j++) {
        const constraint *next = successor_of(&sqp->at.items[j], &sqp->trial);
        if (sqp->multipliers[j] > 0.0)
            matrix_add(y, sqp->unit * sqp->multipliers[j],
                       (next ? next : &sqp->at.items[j])->gradient);
    }
    matrix_combine(s, length, solver->step, 0.0, solver->step);
    const double sBs = -length * matrix_dot(s, sqp->lagrangian_gradient), sy = matrix_dot(s, y);
    if (sy < constants.damping * sBs) {
        const double share = (1.0 - constants.damping) * sBs / (sBs - sy);
        matrix_combine(y, share, y, -(1.0 - share) * length, sqp->lagrangian_gradient);
    }
    plant_mask(solver->plant, solver->pattern, y);
    bfgs_add_pair(solver, s, y);
}

static double merit_of(const sqp_solver *sqp, double value, const constraint_list *list)
{
    return value / sqp->unit + sqp->barrier_weight * list->barrier + sqp->penalty * excess_of(list);
}

/* Returns the fall of the merit, or 0 where no step was taken. */
static double take_step(sqp_solver *sqp, double negligible)
{
    h2_solver *solver = sqp->solver;
    const double needed =
        constants.penalty_margin * (constants.most_penalty - sqp->multipliers[sqp->at.count]);
    sqp->penalty = fmax(needed, 0.5 * (sqp->penalty + needed));
    const double merit = merit_of(sqp, solver->at.value, &sqp->at);
    const double norm = sqrt(h2_solver_curvature(solver, solver->step) / sqp->unit);
    const double longest = fmin(1.0, solver->radius / norm);
    sqp->promised = predicted_decrease(sqp, longest);
    for (int k = 0; k < constants.most_backtracks; k++) {
        const double length = longest * pow(constants.backtrack, k);
        const double predicted = predicted_decrease(sqp, length);
        if (!(predicted > negligible))
            break;
        const double enough = merit - constants.sufficient_decrease * predicted;
        /* The cost alone can rule a step out, unless a barrier may fall. */
        if (!(h2_solver_try(solver, length) / sqp->unit <
              (sqp->barrier_weight > 0.0 ? HUGE_VAL : enough)))
            continue;
        evaluate(sqp, solver->trial.K, &sqp->trial);
        const double reached = merit_of(sqp, solver->trial.value, &sqp->trial);
        if (!(reached < enough))
            continue;
        h2_solver_accept(solver);
        update_hessian(sqp, length);
        const constraint_list accepted = sqp->trial;
        sqp->trial = sqp->at;
        sqp->at = accepted;
        solver->radius = k > 0 ? 2.0 * length * norm : fmax(solver->radius, 2.0 * length * norm);
        return merit - reached;
    }
    return 0.0;
}

double sqp_run(sqp_solver *sqp, const stopping_criteria *until, outcome *ending)
{
    h2_solver *solver = sqp->solver;
    double best_cost = solver->at.cost, best_violation = violation_of(&sqp->at);
    bool at_best = true;
    matrix_copy(sqp->best_K, solver->at.K);
    sqp->penalty = 0.0;
    solver->radius = constants.radius;
    solver->bfgs_pairs = 0;
    *ending = OUTCOME_ITERATION_LIMIT;
    for (int step = 0, slow = 0; step < until->most_steps && solver->work < until->work_limit;
         step++) {
        plan_step(sqp);
        solver->steps++;
        const double gain = take_step(sqp, until->tolerance);
        const double violation = violation_of(&sqp->at), cost = solver->at.cost;
        if (gain > 0.0)
            at_best = sqp->barrier_weight > 0.0 || violation < best_violation ||
                      (violation == 0.0 && cost < best_cost);
        if (gain > 0.0 && at_best) {
            best_cost = cost;
            best_violation = violation;
            matrix_copy(sqp->best_K, solver->at.K);
        }
        const double small =
            10.0 * until->tolerance + constants.slow_gain * sqp->penalty * fmin(violation, 1.0);
        slow = gain < small ? slow + 1 : 0;
        /* Meeting a requirement that is still broken will not make the gain cheaper. */
        const bool is_beaten =
            cost - constants.slow_steps * gain * sqp->unit > until->cutoff && step > 0;
        if (gain == 0.0 && solver->bfgs_pairs > 0 && violation > 0.0 &&
            slow < constants.slow_steps) {
            solver->bfgs_pairs = 0;
        } else if (gain == 0.0 || slow >= constants.slow_steps || is_beaten) {
            *ending = is_beaten               ? OUTCOME_CUT_OFF
                      : best_violation == 0.0 ? OUTCOME_SOLVED
                                              : OUTCOME_STALLED;
            break;
        }
    }
    *ending = h2_solver_unless_interrupted(solver, *ending);
    solver->predicted_decrease = 0.0;
    if (!at_best && !h2_solver_start(solver, solver->pattern, sqp->best_K))
        return violation_of(&sqp->at);
    return best_violation;
}

double sqp_retry(sqp_solver *sqp, const stopping_criteria *until, double violation, outcome *ending)
{
    double worthwhile = constants.near_miss;
    while (violation > 0.0 && violation < worthwhile && *ending == OUTCOME_STALLED) {
        worthwhile = (1.0 - constants.retry_gain) * violation;
        sqp->tightening = constants.overshoot * violation;
        sqp_violation(sqp);
        sqp_run(sqp, until, ending);
        sqp->tightening = 0.0;
        sqp_violation(sqp);
        violation = sqp_run(sqp, until, ending);
    }
    return violation;
}
