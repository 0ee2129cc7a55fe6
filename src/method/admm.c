/* The paper's ADMM on (W, P). The constraint is r(W, P) = 0, where r holds the off-diagonal blocks
 * of W1, and W2' - P. With y = eta * lambda for the multiplier, an iteration is
 *
 *     y -= (1 - xi) r(W, P)
 *     W  = argmin f(W) + |r(W, P) + y|^2 / (2 eta)
 *     y += r(W, P)
 *     P  = argmin g(P) + |r(W, P) + y|^2 / (2 eta).
 *
 * Unless eta is given, it is halved whenever the residual stalls, until that finds no better
 * pattern. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "method/course.h"
#include "method/methods.h"
#include "method/proximal.h"

enum { MOST_ITERATIONS = 1000, STALL_WINDOW = 12, MOST_HALVINGS = 20, FRUITLESS_HALVINGS = 2 };
/* A prime, so that the checks do not keep meeting one phase of an oscillation. */
enum { CHECK_INTERVAL = 47 };
static const double default_tolerance = 1e-4, given_eta_tolerance = 1e-5;

typedef struct {
    proximal prox;
    course run;
    sdp_point W, y, r;
    matrix P, previous_P;
    slq_pattern pattern;
    bool automatic, returned;
    double eta, xi;
    int halvings, fruitless_halvings;
    dft_lq_result checked;
    double best_objective; /* of work->proposed */
} admm_state;

static void admm_destroy(void *state)
{
    admm_state *admm = state;
    if (!admm)
        return;
    proximal_close(&admm->prox);
    free(admm);
}

/* The iterate that stays at prox.last, a DFT-LQ optimum with this subgradient. */
static void rest_at(admm_state *admm, sdp_point slope)
{
    sdp_point_copy(admm->W, admm->prox.last.at);
    matrix_copy(admm->P, admm->W.P);
    sdp_point_clear(admm->y);
    sdp_point_add(admm->y, -admm->eta, slope);
}

static void *admm_create(job *work)
{
    admm_state *admm = calloc(1, sizeof *admm);
    if (!admm)
        return NULL;
    const slq_options *options = &work->options;
    const lq_plant *plant = &work->task->balanced;
    admm->automatic = isnan(options->eta);
    const bool opened = proximal_open(&admm->prox, work, PULL_OFF_DIAGONAL, !admm->automatic);
    memory_pool *pool = &admm->prox.pool;
    admm->W = sdp_point_new(pool, plant);
    admm->y = sdp_point_new(pool, plant);
    admm->r = sdp_point_new(pool, plant);
    admm->P = matrix_new(pool, plant->m, plant->n);
    admm->previous_P = matrix_new(pool, plant->m, plant->n);
    admm->pattern = pattern_clone(pool, work->task->allowed);
    admm->checked = dft_lq_result_new(pool, work->task);
    if (!opened || pool->failed) {
        admm_destroy(admm);
        return NULL;
    }
    admm->eta = admm->automatic ? proximal_opening_eta(&admm->prox) : options->eta;
    admm->xi = isnan(options->xi) ? 1.0 : options->xi;
    admm->run = course_begin(options, admm->automatic ? default_tolerance : given_eta_tolerance,
                             MOST_ITERATIONS);
    admm->best_objective = HUGE_VAL;
    if (options->start == SLQ_START_AUTOMATIC) {
        proximal_restart(&admm->prox, relaxation_full_solution(work->convex), admm->r);
        rest_at(admm, admm->r);
        return admm;
    }
    proximal_start(&admm->prox, admm->W);
    /* A number fills W0 alone, as in the paper. */
    if (options->start != SLQ_START_CONSTANT)
        matrix_copy(admm->P, admm->W.P);
    return admm;
}

static sdp_point violation(const admm_state *admm)
{
    proximal_violation(&admm->prox, admm->W, admm->P, admm->r);
    return admm->r;
}

static outcome alternate(admm_state *admm)
{
    sdp_point_add(admm->y, admm->xi - 1.0, violation(admm));

    const sdp_point centre = admm->r;
    sdp_point_clear(centre);
    matrix_copy(centre.P, admm->P);
    sdp_point_add(centre, -1.0, admm->y);
    const outcome ending = proximal_solve(&admm->prox, centre, admm->eta, admm->run.residual);
    if (ending != OUTCOME_SOLVED)
        return course_after_failure(&admm->run, ending);
    sdp_point_copy(admm->W, admm->prox.last.at);

    sdp_point_add(admm->y, 1.0, violation(admm));

    matrix_copy(admm->previous_P, admm->P);
    matrix_combine(admm->P, 1.0, admm->W.P, 1.0, admm->y.P);
    proximal_drop_blocks(&admm->prox, admm->P, admm->eta, admm->pattern);
    return OUTCOME_RUNNING;
}

static outcome observe(admm_state *admm)
{
    const proximal *prox = &admm->prox;
    const job *work = prox->work;
    slq_snapshot *shown = work->snapshot;
    proximal_show(prox, admm->W, admm->P);
    shown->eta = admm->eta;
    shown->residual = proximal_norm(prox, violation(admm)) / admm->eta;
    shown->step = metric_distance(prox->metric.P, admm->P, admm->previous_P) / prox->size;
    shown->objective =
        prox->last.cost + work->options.gamma * problem_link_cost(work->task, admm->pattern);
    return course_follow(&admm->run, shown->residual / prox->slope);
}

/* DFT-LQ on a pattern, which is proposed where it beats `rival`. */
static outcome check_pattern(admm_state *admm, slq_pattern pattern, double rival)
{
    job *work = admm->prox.work;
    dft_lq_result *checked = &admm->checked;
    pattern_copy(checked->pattern, pattern);
    if (is_interruption(job_solve_below(work, checked, job_cutoff(work, pattern, rival))))
        return checked->ending;
    if (isfinite(rival) && !job_prefers(work, job_objective(work, checked), rival))
        return OUTCOME_RUNNING;
    admm->best_objective = job_objective(work, checked);
    admm->fruitless_halvings = 0;
    pattern_copy(work->proposed, pattern);
    work->record->blocks = slq_pattern_count(pattern);
    const bool solved = checked->ending == OUTCOME_SOLVED;
    work->record->bound = solved ? checked->bound : (double)NAN;
    work->record->h2_cost = solved ? checked->h2_cost : (double)NAN;
    return job_adopt_if_better(work, checked) ? OUTCOME_RUNNING : OUTCOME_NO_MEMORY;
}

/* On a fixed pattern the iteration tends, often slowly, to that pattern's optimum. This goes to the
 * best one at once, with an eta at which no block leaves or returns. The next step tests it. */
static outcome go_to_best(admm_state *admm)
{
    proximal *prox = &admm->prox;
    const slq_pattern best = prox->work->proposed;
    const outcome ending = check_pattern(admm, best, HUGE_VAL);
    if (ending != OUTCOME_RUNNING || admm->checked.ending != OUTCOME_SOLVED)
        return ending == OUTCOME_RUNNING ? OUTCOME_STALLED : ending;
    const sdp_point slope = admm->r;
    proximal_restart(prox, &admm->checked, slope);
    for (int block = 0; block < pattern_size(best); block++) {
        const double twice_price = 2.0 * proximal_price(prox, block);
        const double stable_eta =
            best.on[block] ? proximal_block_energy(prox, prox->last.at.P, block) / twice_price
                           : twice_price / proximal_block_energy(prox, slope.P, block);
        if (stable_eta > 0.0)
            admm->eta = fmin(admm->eta, 0.9 * stable_eta);
    }
    rest_at(admm, slope);
    admm->returned = true;
    admm->run.residual = admm->run.tolerance;
    return OUTCOME_RUNNING;
}

static outcome steer(admm_state *admm)
{
    const int interval = admm->automatic ? admm->run.since_progress : admm->run.iteration;
    if (interval == 0 || interval % (admm->automatic ? STALL_WINDOW : CHECK_INTERVAL) != 0)
        return OUTCOME_RUNNING;
    admm->fruitless_halvings++;
    const outcome ending = check_pattern(admm, admm->pattern, admm->best_objective);
    if (ending != OUTCOME_RUNNING || !admm->automatic)
        return ending;
    if (admm->returned || ++admm->halvings > MOST_HALVINGS)
        return OUTCOME_STALLED;
    course_restart(&admm->run);
    if (admm->fruitless_halvings >= FRUITLESS_HALVINGS)
        return go_to_best(admm);
    admm->eta *= 0.5;
    sdp_point_add(admm->y, -0.5, admm->y);
    return OUTCOME_RUNNING;
}

static outcome admm_step(void *state)
{
    admm_state *admm = state;
    outcome ending = alternate(admm);
    if (ending == OUTCOME_RUNNING)
        ending = observe(admm);
    if (ending == OUTCOME_RUNNING)
        ending = steer(admm);
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;
    /* With a given eta, a fixed point is the paper's answer even if a better pattern went by. */
    const bool keep_last = ending == OUTCOME_SOLVED && !admm->automatic;
    const outcome checking =
        check_pattern(admm, admm->pattern, keep_last ? HUGE_VAL : admm->best_objective);
    return checking == OUTCOME_RUNNING ? ending : checking;
}

const stage_kind admm_stage = {SLQ_STAGE_ADMM, admm_create, admm_step, admm_destroy};
