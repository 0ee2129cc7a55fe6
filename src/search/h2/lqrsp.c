/* Lin, Fardad and Jovanovic, "Design of optimal sparse feedback gains via the alternating direction
 * method of multipliers" (2013), with the group-l1 penalty g. With eta = 1 / rho,
 *
 *     F = argmin J(F) + |F - G + U|^2 / (2 eta),   G = prox of eta g at F + U,   U += F - G.
 *
 * F always stabilises; G is the sparse one, and the result. */
#include <math.h>
#include <stdlib.h>

#include "search/h2/shrinking.h"
#include "search/h2/stages.h"

enum { MOST_ITERATIONS = 1000, STEERING_INTERVAL = 5, PATIENCE = 30 };
static const double default_tolerance = 1e-4, divergence_ratio = 1e6, imbalance = 5.0;
static const tuning inner_tuning = {1e-13, INFINITY, 2};

typedef struct {
    shrinker method; /* its K is G */
    matrix F, U;
    double eta, largest_eta, first_size;
    double least_residual;
    int since_progress;
} lqrsp_state;

static void lqrsp_destroy(void *state)
{
    lqrsp_state *admm = state;
    if (admm)
        workshop_release(&admm->method.shop);
    free(admm);
}

static void *lqrsp_create(job *work)
{
    lqrsp_state *admm = calloc(1, sizeof *admm);
    if (!admm)
        return NULL;
    shrinker_open(&admm->method, work, MOST_ITERATIONS, default_tolerance);
    memory_pool *pool = &admm->method.shop.pool;
    admm->F = matrix_clone(pool, admm->method.K);
    admm->U = matrix_clone(pool, admm->method.K);
    admm->largest_eta = admm->least_residual = INFINITY;
    if (pool->failed) {
        lqrsp_destroy(admm);
        return NULL;
    }
    return admm;
}

static outcome begin(lqrsp_state *admm)
{
    shrinker *method = &admm->method;
    const outcome ending = shrinker_start(method);
    if (ending != OUTCOME_RUNNING)
        return ending;
    const lq_problem *task = method->work->task;
    const double given = method->work->options.eta;
    admm->eta = isnan(given) ? 1.0 / shrinker_curvature(method) : given;
    matrix_copy(admm->F, task->lqr_gain);
    problem_gain_to_natural(task, admm->F);
    admm->first_size = fmax(matrix_norm(admm->F), matrix_norm(method->K));
    return ending;
}

static outcome minimise_over_F(lqrsp_state *admm)
{
    const lq_problem *task = admm->method.work->task;
    tuner *descent = admm->method.shop.descent;
    matrix_fill(descent->stiffness, 1.0 / admm->eta);
    for (int twice = 0; twice < 2; twice++)
        matrix_rescale(descent->stiffness, task->input_scale, 1, task->state_scale, -1);
    matrix_combine(descent->anchor, 1.0, admm->method.K, -1.0, admm->U);
    problem_gain_to_balanced(task, descent->anchor);
    descent->sprung = true;
    if (!tuner_start(descent, task->allowed, descent->at.K))
        return tuner_unless_halted(descent, OUTCOME_DIVERGED);
    tuner_run(descent, &inner_tuning);
    shrinker_read_gain(&admm->method, admm->F);
    return tuner_unless_halted(descent, OUTCOME_RUNNING);
}

static void change_eta(lqrsp_state *admm, double factor)
{
    admm->eta *= factor;
    matrix_scale(admm->U, factor);
}

/* An automatic eta keeps the two residuals of like size. J is not convex, so a large eta can
 * oscillate; eta then falls for good. */
static void steer(lqrsp_state *admm, double primal, double dual)
{
    const double residual = fmax(primal, dual);
    admm->since_progress = residual < 0.9 * admm->least_residual ? 0 : admm->since_progress + 1;
    if (admm->since_progress == 0)
        admm->least_residual = residual;
    if (admm->since_progress >= PATIENCE && primal > admm->method.tolerance &&
        imbalance * primal > dual) {
        change_eta(admm, 0.5);
        admm->largest_eta = admm->eta;
        admm->least_residual = INFINITY;
    } else if (admm->method.iteration % STEERING_INTERVAL == 0 && primal > imbalance * dual) {
        change_eta(admm, 0.5);
    } else if (admm->method.iteration % STEERING_INTERVAL == 0 && dual > imbalance * primal &&
               2.0 * admm->eta <= admm->largest_eta) {
        change_eta(admm, 2.0);
    }
}

static double ratio(double part, double whole)
{
    return part > 0.0 ? part / whole : 0.0;
}

static outcome iterate(lqrsp_state *admm)
{
    shrinker *method = &admm->method;
    const outcome ending = minimise_over_F(admm);
    if (ending != OUTCOME_RUNNING)
        return ending;
    const matrix G = method->K;
    matrix_copy(method->previous, G);
    matrix_add(admm->U, 1.0, admm->F);
    matrix_copy(G, admm->U);
    shrinker_threshold(method, G, admm->eta);
    matrix_add(admm->U, -1.0, G);

    /* Where the result is zero, or gamma is, the first sizes keep the measures relative. */
    const double floor = 1e-3 * admm->first_size, size = fmax(matrix_norm(admm->F), floor);
    const double force = fmax(matrix_norm(admm->U), floor * admm->eta * shrinker_curvature(method));
    const double primal = ratio(matrix_distance(admm->F, G), size);
    const double dual = ratio(matrix_distance(G, method->previous), force);
    shrinker_observe(method, fmax(primal, dual), method->shop.descent->at.cost, admm->eta);
    if (!matrix_is_finite(admm->U) || size > divergence_ratio * fmax(admm->first_size, 1.0))
        return OUTCOME_DIVERGED;
    if (fmax(primal, dual) <= method->tolerance)
        return OUTCOME_SOLVED;
    if (isnan(method->work->options.eta))
        steer(admm, primal, dual);
    return OUTCOME_RUNNING;
}

static outcome lqrsp_step(void *state)
{
    lqrsp_state *admm = state;
    const outcome ending = admm->method.iteration == 0 ? begin(admm) : OUTCOME_RUNNING;
    return shrinker_conclude(&admm->method, ending == OUTCOME_RUNNING ? iterate(admm) : ending);
}

const stage_kind lqrsp_stage = {SLQ_STAGE_LQRSP, lqrsp_create, lqrsp_step, lqrsp_destroy};
