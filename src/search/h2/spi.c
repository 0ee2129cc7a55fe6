/* Park, Rossi, Wen, Wu and Zhao, "Structured policy iteration for linear quadratic regulator"
 * (2020), in continuous time. The policy is evaluated by two Lyapunov equations, and improved by a
 * proximal gradient step, which is shortened until the loop is stable and the cost below its
 * quadratic bound. A given eta is where each line search begins. */
#include <math.h>
#include <stdlib.h>

#include "search/h2/shrinking.h"
#include "search/h2/stages.h"

enum { MOST_ITERATIONS = 2000, MOST_BACKTRACKS = 60 };
static const double default_tolerance = 1e-4, backtrack = 0.5, round_off = 1e-13;

typedef struct {
    shrinker method;
    matrix gradient, move, turn;
    double eta;
    double least_force; /* what the residual is relative to, where the gradient is no larger */
} spi_state;

static void spi_destroy(void *state)
{
    spi_state *spi = state;
    if (spi)
        workshop_release(&spi->method.shop);
    free(spi);
}

static void *spi_create(job *work)
{
    spi_state *spi = calloc(1, sizeof *spi);
    if (!spi)
        return NULL;
    shrinker_open(&spi->method, work, MOST_ITERATIONS, default_tolerance);
    memory_pool *pool = &spi->method.shop.pool;
    spi->gradient = matrix_clone(pool, spi->method.K);
    spi->move = matrix_clone(pool, spi->method.K);
    spi->turn = matrix_clone(pool, spi->method.K);
    if (pool->failed) {
        spi_destroy(spi);
        return NULL;
    }
    return spi;
}

static outcome begin(spi_state *spi)
{
    const outcome ending = shrinker_start(&spi->method);
    if (ending != OUTCOME_RUNNING)
        return ending;
    const double curvature = shrinker_curvature(&spi->method);
    spi->eta = 1.0 / curvature;
    spi->least_force = 1e-4 * sqrt(curvature * spi->method.shop.descent->at.cost);
    shrinker_read_gradient(&spi->method, spi->gradient);
    return ending;
}

/* Leaves the new policy in K and in the tuner, or the old one and false. */
static bool improve_policy(spi_state *spi)
{
    shrinker *method = &spi->method;
    tuner *descent = method->shop.descent;
    const double cost = descent->at.cost;
    matrix_copy(method->previous, method->K);
    for (int k = 0; k < MOST_BACKTRACKS && !stop_requested(descent->stop); k++) {
        matrix_combine(method->K, 1.0, method->previous, -spi->eta, spi->gradient);
        shrinker_threshold(method, method->K, spi->eta);
        matrix_combine(spi->move, 1.0, method->K, -1.0, method->previous);
        const double bound = cost + matrix_dot(spi->gradient, spi->move) +
                             matrix_dot(spi->move, spi->move) / (2.0 * spi->eta);
        if (tuner_probe(descent, shrinker_balanced(method, method->K)) <=
            bound + round_off * cost) {
            tuner_accept(descent);
            return true;
        }
        spi->eta *= backtrack;
    }
    matrix_copy(method->K, method->previous);
    return false;
}

static outcome iterate(spi_state *spi)
{
    shrinker *method = &spi->method;
    const tuner *descent = method->shop.descent;
    if (!isnan(method->work->options.eta))
        spi->eta = method->work->options.eta;
    if (!improve_policy(spi))
        return tuner_unless_halted(descent, OUTCOME_STALLED);
    matrix_combine(spi->turn, -1.0, spi->gradient, 0.0, spi->gradient);
    shrinker_read_gradient(method, spi->gradient);
    matrix_add(spi->turn, 1.0, spi->gradient);
    const double curvature = matrix_dot(spi->move, spi->turn);
    const double length = matrix_norm(spi->move);

    /* This is a subgradient of the whole objective at the new policy. */
    matrix_add(spi->turn, -1.0 / spi->eta, spi->move);
    const double force = fmax(matrix_norm(spi->gradient), spi->least_force);
    const double residual = force > 0.0 ? matrix_norm(spi->turn) / force : 0.0;
    shrinker_observe(method, residual, descent->at.cost, spi->eta);
    if (length <= round_off * matrix_norm(method->K) && length > 0.0)
        return OUTCOME_STALLED;
    if (residual <= method->tolerance)
        return OUTCOME_SOLVED;
    /* An automatic eta follows the curvature along the last move, as Barzilai and Borwein's. */
    spi->eta = curvature > 0.0 ? length * length / curvature : spi->eta / backtrack;
    return OUTCOME_RUNNING;
}

static outcome spi_step(void *state)
{
    spi_state *spi = state;
    const outcome ending = spi->method.iteration == 0 ? begin(spi) : OUTCOME_RUNNING;
    return shrinker_conclude(&spi->method, ending == OUTCOME_RUNNING ? iterate(spi) : ending);
}

const stage_kind spi_stage = {SLQ_STAGE_SPI, spi_create, spi_step, spi_destroy};
