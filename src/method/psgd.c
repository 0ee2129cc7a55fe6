/* Projected subgradient descent on phi1 plus the paper's surrogate for the block count. A block
 * of price g and squared norm x costs
 *
 *     g (1 - (1 - x / alpha)^2) up to x = alpha, and g above it,
 *
 * with alpha shrinking from the largest x to g over the first steps. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "method/iterate.h"
#include "method/methods.h"

/* From the widest solution DR needs little help; from a bad start it needs much. */
enum { WARM_STEPS = 10, LEAST_STEPS = 2, FULL_STEPS = 150, SHRINKING_STEPS = 40 };
enum { MOST_THRESHOLDS = 40 };
/* A warm start that costs more than this share of the widest solve, plus a fixed amount, ends. */
static const double warm_share = 0.3, fixed_work = 5e8;
/* The subgradient has no limit near the boundary, so a step is at most this share of |P|. */
static const double step_cap = 0.1;
static const double first_step_size = 0.25, step_size_half_life = 10.0;
static const double inner_tolerance = 2e-3, default_tolerance = 1e-4;

typedef struct {
    job *work;
    bound_phi1 *function;
    matrix P, previous, slope;
    int iteration, steps;
    bool alone, from_optimum, size_given;
    double step_size, widest_norm, first_alpha;
    memory_pool pool;
} psgd_state;

static void psgd_destroy(void *state)
{
    psgd_state *psgd = state;
    if (!psgd)
        return;
    phi1_destroy(psgd->function);
    pool_release(&psgd->pool);
    free(psgd);
}

static int step_count(const job *work, bool alone)
{
    if (alone && work->options.max_iterations > 0)
        return work->options.max_iterations;
    return alone || iterate_starts_cold(work) ? FULL_STEPS : WARM_STEPS;
}

static bool may_go_on(const psgd_state *psgd)
{
    if (psgd->iteration >= psgd->steps)
        return false;
    if (psgd->alone || !psgd->from_optimum || psgd->iteration < LEAST_STEPS)
        return true;
    const lq_relaxation *convex = psgd->work->convex;
    const double widest = relaxation_work(convex, relaxation_full_solution(convex)->pattern);
    if (warm_share * widest > fixed_work)
        phi1_stay_matrix_free(psgd->function);
    return phi1_work_done(psgd->function) <= warm_share * widest + fixed_work;
}

static void *psgd_create(job *work)
{
    psgd_state *psgd = calloc(1, sizeof *psgd);
    if (!psgd)
        return NULL;
    const lq_plant *plant = &work->task->balanced;
    psgd->work = work;
    psgd->alone = work->options.method == SLQ_METHOD_PSGD;
    psgd->from_optimum = !work->warm_started && !iterate_starts_cold(work);
    /* Before DR, a given eta is DR's. */
    psgd->size_given = psgd->alone && !isnan(work->options.eta);
    psgd->step_size = psgd->size_given ? work->options.eta : first_step_size;
    psgd->steps = step_count(work, psgd->alone);
    psgd->function = iterate_function(work, psgd->size_given);
    psgd->P = matrix_new(&psgd->pool, plant->m, plant->n);
    psgd->previous = matrix_new(&psgd->pool, plant->m, plant->n);
    psgd->slope = matrix_new(&psgd->pool, plant->m, plant->n);
    if (!psgd->function || psgd->pool.failed) {
        psgd_destroy(psgd);
        return NULL;
    }
    phi1_optimum(psgd->function, relaxation_full_solution(work->convex), psgd->P, psgd->slope);
    psgd->widest_norm = fmax(matrix_norm(psgd->P), 1e-12);
    plant_block_norms(plant, psgd->P, work->snapshot->magnitude);
    for (int block = 0; block < pattern_size(work->proposed); block++)
        psgd->first_alpha = fmax(psgd->first_alpha, pow(work->snapshot->magnitude.data[block], 2));
    iterate_start(work, psgd->function, psgd->P);
    return psgd;
}

static double shrinking_progress(const psgd_state *psgd)
{
    return fmin(1.0, psgd->iteration / fmin(psgd->steps, SHRINKING_STEPS));
}

/* Adds the surrogate's gradient to the slope, and returns its value. */
static double add_surrogate(const psgd_state *psgd)
{
    const lq_plant *plant = &psgd->work->task->balanced;
    const slq_pattern widest = relaxation_full_solution(psgd->work->convex)->pattern;
    double value = 0.0;
    for (int index = 0; index < pattern_size(widest); index++) {
        const double price = job_block_price(psgd->work, index);
        if (!widest.on[index] || price == 0.0)
            continue;
        const int i = index % widest.rows, j = index / widest.rows;
        const matrix block = plant_block(plant, psgd->P, i, j);
        const double alpha =
            price * pow(fmax(psgd->first_alpha / price, 1.0), 1.0 - shrinking_progress(psgd));
        const double gap = fmax(1.0 - matrix_dot(block, block) / alpha, 0.0);
        value += price * (1.0 - gap * gap);
        matrix_add(plant_block(plant, psgd->slope, i, j), 4.0 * price * gap / alpha, block);
    }
    return value;
}

static outcome descend(psgd_state *psgd)
{
    slq_snapshot *shown = psgd->work->snapshot;
    outcome ending = OUTCOME_SOLVED;
    const bool first = psgd->iteration++ == 0, slope_known = first && psgd->from_optimum;
    if (first && !slope_known)
        ending = phi1_project(psgd->function, psgd->P, inner_tolerance);
    if (ending == OUTCOME_SOLVED && !slope_known)
        ending = phi1_subgradient(psgd->function, psgd->P, inner_tolerance, psgd->slope);
    if (ending != OUTCOME_SOLVED)
        return ending;
    shown->objective = phi1_value(psgd->function) + add_surrogate(psgd);

    const double size = fmax(matrix_norm(psgd->P), psgd->widest_norm);
    /* Far out, phi1 is nearly linear: only steps that grow with P bring a bad start home. */
    const double reach = psgd->size_given ? 1.0 : size / psgd->widest_norm;
    const double wanted =
        reach * psgd->step_size / (1.0 + (psgd->iteration - 1) / step_size_half_life);
    const double taken = fmin(wanted, step_cap * size / matrix_norm(psgd->slope));
    matrix_copy(psgd->previous, psgd->P);
    matrix_add(psgd->P, -taken, psgd->slope);
    ending = phi1_project(psgd->function, psgd->P, inner_tolerance);
    if (ending != OUTCOME_SOLVED) {
        matrix_copy(psgd->P, psgd->previous);
        return ending;
    }
    shown->eta = taken;
    shown->step = matrix_distance(psgd->P, psgd->previous) / size;
    shown->residual = matrix_distance(psgd->P, psgd->previous) / taken;
    return OUTCOME_RUNNING;
}

/* The surrogate makes blocks small, not zero, and a high price makes needed ones small too. So the
 * threshold falls until DFT-LQ has a solution on the blocks above it. */
static outcome propose_feasible(psgd_state *psgd, outcome ending)
{
    job *work = psgd->work;
    dft_lq_result answer = dft_lq_result_new(&psgd->pool, work->task);
    if (psgd->pool.failed)
        return OUTCOME_NO_MEMORY;
    for (int halvings = 1; halvings <= MOST_THRESHOLDS; halvings++) {
        matrix_copy(psgd->previous, psgd->P);
        drop_weak_blocks(work, psgd->previous, ldexp(1.0, -halvings), work->proposed);
        if (halvings > 1 && pattern_equal(answer.pattern, work->proposed))
            continue;
        pattern_copy(answer.pattern, work->proposed);
        if (is_interruption(job_solve(work, &answer)))
            return answer.ending;
        if (answer.ending == OUTCOME_SOLVED)
            break;
    }
    job_show_gain(work, psgd->previous);
    work->record->blocks = slq_pattern_count(work->proposed);
    return ending;
}

static outcome psgd_step(void *state)
{
    psgd_state *psgd = state;
    job *work = psgd->work;
    outcome ending = descend(psgd);
    if (is_interruption(ending))
        return ending;

    /* The blocks that the final surrogate counts in full. */
    matrix_copy(psgd->previous, psgd->P);
    drop_weak_blocks(work, psgd->previous, 0.5, work->proposed);
    job_show_gain(work, psgd->previous);
    work->record->blocks = slq_pattern_count(work->proposed);

    const double tolerance =
        isnan(work->options.tolerance) ? default_tolerance : work->options.tolerance;
    if (ending != OUTCOME_RUNNING)
        ending = ending == OUTCOME_ITERATION_LIMIT ? ending : OUTCOME_STALLED;
    else if (shrinking_progress(psgd) == 1.0 && work->snapshot->step <= tolerance)
        ending = OUTCOME_SOLVED;
    else if (!may_go_on(psgd))
        ending = OUTCOME_ITERATION_LIMIT;
    if (ending != OUTCOME_RUNNING)
        iterate_hand_over(work, psgd->function, psgd->P);
    return ending != OUTCOME_RUNNING && psgd->alone ? propose_feasible(psgd, ending) : ending;
}

const stage_kind psgd_stage = {SLQ_STAGE_PSGD, psgd_create, psgd_step, psgd_destroy};
