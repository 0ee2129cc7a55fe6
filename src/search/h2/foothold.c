#include "search/h2/foothold.h"

#include <math.h>

#include "base/pattern.h"
#include "search/h2/effort.h"

enum { HINT, DENSE, SQUEEZE, SHIFT_DENSE, SHIFT_HINT, SHIFT_ZERO, FIRST_GUESS, WAYS = 30 };
static const double brief_effort = 400.0;

foothold foothold_new(memory_pool *pool, const lq_problem *task, tuner *descent)
{
    return (foothold){.task = task,
                      .rescue = rescuer_new(pool, descent, task->lqr_cost),
                      .dense = matrix_clone(pool, task->lqr_gain),
                      .start = matrix_clone(pool, task->lqr_gain),
                      .seed = 1};
}

/* A robust design takes long for a large polytope, which one vertex's LQR gain may serve too. */
static void find_dense(foothold *search)
{
    tuner *descent = search->rescue.descent;
    search->has_dense = true;
    pattern_fill(search->rescue.wide, true);
    if (!descent->robust || (prefers_envelope(descent->plant) &&
                             tuner_start(descent, search->rescue.wide, search->dense)))
        return;
    double cost = INFINITY;
    const outcome ending = guarantee_design(descent->plant, descent->stop, search->dense,
                                            descent->trial.covariance, &cost);
    descent->out_of_memory |= ending == OUTCOME_NO_MEMORY;
    search->has_dense = ending != OUTCOME_INFEASIBLE;
}

/* Gains from a third of LQR's size to ten times that. */
static void guess(foothold *search, int way)
{
    const matrix start = search->start;
    const double size = matrix_norm(search->dense) / sqrt((double)start.rows * start.cols);
    matrix_fill_random(start, &search->seed);
    matrix_scale(start, (size > 0.0 ? size : 1.0) * pow(3.0, way % 4 - 0.5));
}

static bool shift_from(foothold *search, slq_pattern pattern, matrix K)
{
    tuner *descent = search->rescue.descent;
    return K.data && (tuner_start(descent, pattern, K) ||
                      (!descent->robust &&
                       rescue_by_shifting(&search->rescue, pattern, K, RESCUE_THOROUGH, INFINITY)));
}

static bool try_way(foothold *search, int way, slq_pattern pattern, matrix hint)
{
    tuner *descent = search->rescue.descent;
    switch (way) {
    case HINT:
        return hint.data && tuner_start(descent, pattern, hint);
    case DENSE:
        find_dense(search);
        return search->has_dense && tuner_start(descent, pattern, search->dense);
    case SQUEEZE:
        return rescue_by_squeezing(&search->rescue, pattern, search->dense, RESCUE_THOROUGH);
    case SHIFT_DENSE:
        return shift_from(search, pattern, search->dense);
    case SHIFT_HINT:
        return shift_from(search, pattern, hint);
    case SHIFT_ZERO:
        matrix_fill(search->start, 0.0);
        return shift_from(search, pattern, search->start);
    default:
        guess(search, way);
        return shift_from(search, pattern, search->start);
    }
}

outcome foothold_step(foothold *search, slq_pattern pattern, matrix hint)
{
    const tuner *descent = search->rescue.descent;
    const bool spent =
        search->way > SHIFT_DENSE && descent->effort > effort_for_foothold(descent->plant);
    if (search->way >= WAYS || spent || (search->way > DENSE && !search->has_dense))
        return OUTCOME_NOT_FOUND;
    return try_way(search, search->way++, pattern, hint)
               ? OUTCOME_SOLVED
               : tuner_unless_halted(descent, OUTCOME_RUNNING);
}

outcome foothold_find(foothold *search, slq_pattern pattern, matrix hint)
{
    outcome ending = OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING)
        ending = foothold_step(search, pattern, hint);
    return ending;
}

bool foothold_find_briefly(foothold *search, slq_pattern pattern)
{
    search->way = HINT;
    search->seed = 1;
    outcome ending = OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING && search->rescue.descent->effort < brief_effort)
        ending = foothold_step(search, pattern, (matrix){0});
    return ending == OUTCOME_SOLVED;
}
