#include "search/h2/tuner.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/h2/effort.h"

/* The costs at a polytope's vertices, beside its guarantee. */
static const double vertex_effort = 0.05;

static tuned_point point_new(memory_pool *pool, const lq_plant *plant)
{
    return (tuned_point){matrix_new(pool, plant->m, plant->n), matrix_new(pool, plant->m, plant->n),
                         matrix_new(pool, plant->n, plant->n), INFINITY, INFINITY};
}

tuner *tuner_create(const lq_plant *plant, double margin, const stop_token *stop)
{
    tuner *descent = calloc(1, sizeof *descent);
    if (!descent)
        return NULL;
    memory_pool *pool = &descent->pool;
    descent->plant = plant;
    descent->stop = stop;
    descent->h2 = closed_loop_new(pool, plant);
    descent->h2.least_decay = margin;
    descent->pattern = pattern_new(pool, plant->inputs.count, plant->states.count);
    descent->at = point_new(pool, plant);
    descent->trial = point_new(pool, plant);
    descent->scale = metric_new(pool, plant);
    matrix *const gains[] = {&descent->stiffness,
                             &descent->anchor,
                             &descent->step,
                             &descent->residual,
                             &descent->search,
                             &descent->product,
                             NULL};
    for (int k = 0; gains[k]; k++)
        *gains[k] = matrix_new(pool, plant->m, plant->n);
    if (plant->vertices > 1) {
        for (int k = 0; k < TUNER_HISTORY; k++) {
            descent->moves[k] = matrix_new(pool, plant->m, plant->n);
            descent->turns[k] = matrix_new(pool, plant->m, plant->n);
        }
        descent->robust = true;
    }
    if (prefers_envelope(plant))
        descent->hull = envelope_new(pool, plant);
    if (pool->failed) {
        tuner_destroy(descent);
        return NULL;
    }
    return descent;
}

void tuner_destroy(tuner *descent)
{
    if (!descent)
        return;
    guarantee_destroy(descent->prover);
    pool_release(&descent->pool);
    free(descent);
}

double tuner_worst_vertex(tuner *descent, matrix K)
{
    double worst = 0.0;
    for (int v = descent->plant->vertices - 1; v >= 0; v--) {
        descent->h2.vertex = v;
        worst = isfinite(worst) ? fmax(worst, closed_loop_cost(&descent->h2, K)) : worst;
    }
    return worst;
}

static double least_guarantee(tuner *descent, const tuned_point *point)
{
    if (!descent->prover)
        descent->prover = guarantee_create(descent->plant);
    double cost = INFINITY;
    const outcome result = descent->prover
                               ? guarantee_solve(descent->prover, point->K, descent->stop, &cost,
                                                 point->covariance, point->gradient)
                               : OUTCOME_NO_MEMORY;
    descent->out_of_memory |= result == OUTCOME_NO_MEMORY;
    descent->effort += effort_of_least_guarantee(descent->plant);
    return result == OUTCOME_SOLVED ? cost : (double)INFINITY;
}

/* The vertices come first: they cost far less than the guarantee, and they keep the margin. */
static double find_cost(tuner *descent, const tuned_point *point)
{
    if (stop_requested(descent->stop))
        return INFINITY;
    const double cost = tuner_worst_vertex(descent, point->K);
    descent->effort += descent->robust ? vertex_effort : 1.0;
    if (!descent->robust || !isfinite(cost))
        return cost;
    if (!descent->enveloped)
        return least_guarantee(descent, point);
    descent->effort += 1.0;
    return envelope_cost(&descent->hull, point->K, descent->stop, point->covariance,
                         point->gradient);
}

/* Returns the springs' energy, and adds their pull to the gradient unless that has no data. */
static double stretch_springs(const tuner *descent, matrix K, matrix gradient)
{
    double energy = 0.0;
    for (int j = 0; j < K.cols && descent->sprung; j++)
        for (int i = 0; i < K.rows; i++) {
            const double stretch = AT(K, i, j) - AT(descent->anchor, i, j);
            energy += 0.5 * AT(descent->stiffness, i, j) * stretch * stretch;
            if (gradient.data)
                AT(gradient, i, j) += AT(descent->stiffness, i, j) * stretch;
        }
    return energy;
}

static double evaluate_trial(tuner *descent)
{
    tuned_point *trial = &descent->trial;
    trial->cost = find_cost(descent, trial);
    const matrix gradient = descent->robust ? trial->gradient : (matrix){0};
    trial->value = trial->cost + stretch_springs(descent, trial->K, gradient);
    return trial->value;
}

double tuner_probe(tuner *descent, matrix K)
{
    matrix_copy(descent->trial.K, K);
    return evaluate_trial(descent);
}

double tuner_try(tuner *descent, double length)
{
    matrix_combine(descent->trial.K, 1.0, descent->at.K, length, descent->step);
    return evaluate_trial(descent);
}

void tuner_accept(tuner *descent)
{
    const tuned_point reached = descent->trial;
    descent->trial = descent->at;
    descent->at = reached;
    if (descent->robust)
        return;
    matrix_copy(reached.covariance, descent->h2.L);
    closed_loop_gradient(&descent->h2, reached.gradient);
    descent->at.cost -= closed_loop_padding_cost(&descent->h2);
    stretch_springs(descent, reached.K, reached.gradient);
}

bool tuner_start(tuner *descent, slq_pattern pattern, matrix K)
{
    pattern_copy(descent->pattern, pattern);
    matrix_copy(descent->trial.K, K);
    plant_mask(descent->plant, pattern, descent->trial.K);
    descent->enveloped = prefers_envelope(descent->plant) && !descent->exact;
    if (!isfinite(evaluate_trial(descent)) && descent->enveloped &&
        guarantee_affordable(descent->plant)) {
        descent->enveloped = false;
        evaluate_trial(descent);
    }
    if (!isfinite(descent->trial.value))
        return false;
    tuner_accept(descent);
    descent->radius = sqrt(descent->at.value);
    descent->promise = NAN;
    descent->remembered = descent->slow_steps = 0;
    return true;
}

outcome tuner_unless_halted(const tuner *descent, outcome otherwise)
{
    if (descent->out_of_memory)
        return OUTCOME_NO_MEMORY;
    return stop_requested(descent->stop) ? OUTCOME_STOPPED : otherwise;
}

outcome tuner_step(tuner *descent, const tuning *until)
{
    metric_factor(&descent->scale, descent->pattern, descent->at.covariance,
                  descent->sprung ? descent->stiffness : (matrix){0});
    return tuner_unless_halted(descent, descent->robust ? quasi_newton_step(descent, until)
                                                        : newton_step(descent, until));
}

outcome tuner_run(tuner *descent, const tuning *until)
{
    outcome result = OUTCOME_RUNNING;
    for (int step = 0; step < until->max_steps && result == OUTCOME_RUNNING; step++)
        result = tuner_step(descent, until);
    return result == OUTCOME_RUNNING ? OUTCOME_ITERATION_LIMIT : result;
}
