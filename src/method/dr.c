/* Douglas-Rachford splitting on phi1 + phi2:
 *
 *     u = prox_{eta phi1}(s),   v = prox_{eta phi2}(2 u - s),   s += xi (v - u).
 *
 * Unless eta is given, it is halved whenever the residual stalls. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "method/course.h"
#include "method/iterate.h"
#include "method/methods.h"

enum {
    AUTOMATIC_ITERATIONS = 400,
    GIVEN_ETA_ITERATIONS = 1000,
    STALL_WINDOW = 8,
    STUCK_WINDOW = 3,
    SHORTEST_LEVEL = 2,
    LEVELS_AHEAD = 5,
    MOST_HALVINGS = 16,
    FRUITLESS_HALVINGS = 8,
    SETTLED_ITERATIONS = 12,
    CHECK_INTERVAL = 50,
};
static const double first_eta = 0.5, least_opening_eta = 1e-5, default_xi = 1.0;
static const double automatic_tolerance = 1e-4, given_eta_tolerance = 1e-5;
/* The subgradient at a DFT-LQ optimum is known only to about the root of that solve's gap. */
static const double optimum_tolerance = 2e-3;
/* The prox's accuracy follows the residual. With less, DR finds worse topologies. */
static const double accuracy_share = 0.01, loosest_accuracy = 1e-3;
static const double far_start = 3.0;
/* A residual that does not fall to this share of its best has stalled. */
static const double stall_ratio = 0.9;
/* The schedule is paced to take about the work of this many widest solves, plus a fixed amount. */
static const double widest_solves = 2.0, fixed_work = 8e9;

typedef struct {
    job *work;
    bound_phi1 *function;
    matrix s, u, v, previous_u;
    slq_pattern pattern, previous_pattern;
    bool automatic, returned, at_optimum;
    bool homing; /* from a far start, which a lower eta would only slow down */
    double eta, opening, xi, tolerance;
    double size, slope_size; /* of P and of a typical subgradient */
    int iteration, most_iterations;
    double residual, best_residual;
    int since_progress, since_change, since_halving, halvings, fruitless_halvings;
    course run; /* tells an oscillation from slow progress */
    dft_lq_result checked;
    double allowed_work, checking_work;
    double best_objective; /* of work->proposed */
    memory_pool pool;
} dr_state;

static void dr_destroy(void *state)
{
    dr_state *dr = state;
    if (!dr)
        return;
    phi1_destroy(dr->function);
    pool_release(&dr->pool);
    free(dr);
}

/* Low enough that the strongest block of the widest solution outlives the first step. */
static double opening_eta(const dr_state *dr, matrix widest_P)
{
    const matrix norms = dr->work->snapshot->magnitude;
    plant_block_norms(&dr->work->task->balanced, widest_P, norms);
    double strongest = 0.0;
    for (int block = 0; block < pattern_size(dr->pattern); block++) {
        const double price = job_block_price(dr->work, block);
        if (price > 0.0)
            strongest = fmax(strongest, pow(norms.data[block], 2) / price);
    }
    if (strongest == 0.0)
        return first_eta;
    return fmin(first_eta, fmax(rank_rounded(strongest) / 4.0, least_opening_eta));
}

static void *dr_create(job *work)
{
    dr_state *dr = calloc(1, sizeof *dr);
    if (!dr)
        return NULL;
    const slq_options *options = &work->options;
    const lq_plant *plant = &work->task->balanced;
    dr->work = work;
    dr->automatic = isnan(options->eta);
    dr->function = iterate_function(work, !dr->automatic);
    matrix *const iterates[] = {&dr->s, &dr->u, &dr->v, &dr->previous_u};
    for (size_t k = 0; k < sizeof iterates / sizeof iterates[0]; k++)
        *iterates[k] = matrix_new(&dr->pool, plant->m, plant->n);
    dr->pattern = pattern_clone(&dr->pool, work->task->allowed);
    dr->previous_pattern = pattern_clone(&dr->pool, work->task->allowed);
    dr->checked = dft_lq_result_new(&dr->pool, work->task);
    if (!dr->function || dr->pool.failed) {
        dr_destroy(dr);
        return NULL;
    }

    const dft_lq_result *widest = relaxation_full_solution(work->convex);
    phi1_optimum(dr->function, widest, dr->u, (matrix){0});
    dr->size = fmax(matrix_norm(dr->u), 1e-12);
    dr->slope_size = dr->automatic ? sqrt(widest->bound) : widest->bound / dr->size;
    dr->eta = dr->opening = dr->automatic ? opening_eta(dr, dr->u) : options->eta;
    dr->xi = isnan(options->xi) ? default_xi : options->xi;
    dr->tolerance = dr->automatic ? automatic_tolerance : given_eta_tolerance;
    if (!isnan(options->tolerance))
        dr->tolerance = options->tolerance;
    dr->most_iterations = dr->automatic ? AUTOMATIC_ITERATIONS : GIVEN_ETA_ITERATIONS;
    if (options->max_iterations > 0)
        dr->most_iterations = options->max_iterations;
    dr->run = course_begin(NULL, dr->tolerance, dr->most_iterations);
    dr->residual = dr->best_residual = dr->best_objective = HUGE_VAL;
    dr->allowed_work = widest_solves * relaxation_work(work->convex, widest->pattern) + fixed_work;
    iterate_start(work, dr->function, dr->s);
    dr->homing = dr->automatic && matrix_norm(dr->s) > far_start * dr->size;
    if (dr->homing)
        dr->eta = first_eta;
    return dr;
}

static outcome split(dr_state *dr)
{
    const double accuracy =
        fmin(fmax(accuracy_share * dr->residual, 0.1 * dr->tolerance), loosest_accuracy);
    const outcome ending = phi1_prox(dr->function, dr->s, dr->eta, accuracy, dr->u);
    if (ending != OUTCOME_SOLVED)
        return ending;
    matrix_combine(dr->v, 2.0, dr->u, -1.0, dr->s);
    drop_weak_blocks(dr->work, dr->v, dr->eta, dr->pattern);
    matrix_add(dr->s, dr->xi, dr->v);
    matrix_add(dr->s, -dr->xi, dr->u);
    return OUTCOME_RUNNING;
}

static void observe(dr_state *dr)
{
    const job *work = dr->work;
    dr->residual = matrix_distance(dr->u, dr->v) / dr->eta / dr->slope_size;
    dr->iteration++;
    dr->since_halving++;
    dr->since_change = pattern_equal(dr->pattern, dr->previous_pattern) ? dr->since_change + 1 : 0;
    dr->since_progress =
        dr->residual < stall_ratio * dr->best_residual ? 0 : dr->since_progress + 1;
    if (dr->since_progress == 0)
        dr->best_residual = dr->residual;

    job_show_gain(work, dr->v);
    work->snapshot->eta = dr->eta;
    work->snapshot->residual = dr->residual * dr->slope_size;
    work->snapshot->step = matrix_distance(dr->u, dr->previous_u) / dr->size;
    work->snapshot->objective =
        phi1_value(dr->function) + work->options.gamma * problem_link_cost(work->task, dr->pattern);
    matrix_copy(dr->previous_u, dr->u);
    pattern_copy(dr->previous_pattern, dr->pattern);
}

/* DFT-LQ on a pattern, which is proposed where it beats `rival`. */
static outcome check_pattern(dr_state *dr, slq_pattern pattern, double rival)
{
    job *work = dr->work;
    pattern_copy(dr->checked.pattern, pattern);
    if (is_interruption(job_solve_below(work, &dr->checked, job_cutoff(work, pattern, rival))))
        return dr->checked.ending;
    /* An estimate, because the real work depends on what earlier runs have left in memory. */
    dr->checking_work += 0.5 * relaxation_work(work->convex, pattern);
    if (!job_prefers(work, job_objective(work, &dr->checked), rival)) {
        if (isinf(dr->best_objective))
            pattern_copy(work->proposed, pattern);
        return OUTCOME_RUNNING;
    }
    if (dr->automatic && !job_prefers(work, job_objective(work, &dr->checked), dr->best_objective))
        return OUTCOME_RUNNING;
    dr->best_objective = job_objective(work, &dr->checked);
    dr->fruitless_halvings = 0;
    pattern_copy(work->proposed, pattern);
    work->record->blocks = slq_pattern_count(pattern);
    work->record->bound = dr->checked.bound;
    work->record->h2_cost = dr->checked.h2_cost;
    return job_adopt_if_better(work, &dr->checked) ? OUTCOME_RUNNING : OUTCOME_NO_MEMORY;
}

/* The largest eta at which an optimum u of its pattern, with this subgradient, is a fixed point:
 * no block in use is dropped, and no other comes back. */
static double largest_stable_eta(const dr_state *dr, slq_pattern pattern, matrix u, matrix slope)
{
    const lq_plant *plant = &dr->work->task->balanced;
    double largest = HUGE_VAL;
    for (int block = 0; block < pattern_size(pattern); block++) {
        const double price = job_block_price(dr->work, block);
        const matrix part = plant_block(plant, pattern.on[block] ? u : slope, block % pattern.rows,
                                        block / pattern.rows);
        const double square = matrix_dot(part, part);
        if (price > 0.0)
            largest =
                fmin(largest, pattern.on[block] ? square / (2.0 * price) : 2.0 * price / square);
    }
    return largest;
}

/* On a fixed pattern the iteration tends to that pattern's optimum u, with s = u + eta times the
 * subgradient there. Going there at once skips a slow tail; the next step tests the point. Unless
 * eta may be lowered, that is done only where the point is a fixed one. */
static outcome go_to_optimum(dr_state *dr, slq_pattern pattern, bool lowering_eta)
{
    const outcome ending = check_pattern(dr, pattern, HUGE_VAL);
    if (ending != OUTCOME_RUNNING || dr->checked.ending != OUTCOME_SOLVED)
        return ending;
    const matrix optimum = dr->v, slope = dr->previous_u;
    phi1_optimum(dr->function, &dr->checked, optimum, slope);
    const double stable_eta = 0.9 * largest_stable_eta(dr, dr->checked.pattern, optimum, slope);
    if (lowering_eta && stable_eta > 0.0)
        dr->eta = fmin(dr->eta, rank_rounded(stable_eta));
    if (dr->eta <= 1.01 * stable_eta) {
        phi1_start_from(dr->function, &dr->checked);
        pattern_copy(dr->previous_pattern, dr->checked.pattern);
        matrix_combine(dr->s, 1.0, optimum, dr->eta, slope);
        dr->at_optimum = true;
        dr->residual = 0.0;
        dr->best_residual = HUGE_VAL;
    }
    matrix_copy(dr->previous_u, dr->u);
    return OUTCOME_RUNNING;
}

static double work_left(const dr_state *dr)
{
    return dr->allowed_work - dr->checking_work - phi1_work_done(dr->function);
}

/* A pattern that has outlasted a halving is given less time, and so is every value of eta where
 * the iterations are dear. */
static bool eta_has_had_its_turn(const dr_state *dr)
{
    const bool stuck = dr->halvings > 0 && dr->since_change > dr->since_halving + STUCK_WINDOW;
    if (dr->since_progress >= (stuck ? STUCK_WINDOW : STALL_WINDOW))
        return true;
    const double work_each = phi1_work_done(dr->function) / dr->iteration;
    return !dr->returned && dr->since_halving >= SHORTEST_LEVEL &&
           dr->since_halving * work_each * LEVELS_AHEAD >
               fmax(work_left(dr), 0.5 * dr->allowed_work);
}

/* s - u is eta times a subgradient, so it is halved too. Once halving has stopped finding better
 * patterns, eta goes straight to where the best one is a fixed point. */
static outcome lower_eta(dr_state *dr)
{
    if (++dr->halvings > MOST_HALVINGS || dr->returned)
        return OUTCOME_STALLED;
    dr->fruitless_halvings++;
    dr->since_halving = 0;
    const outcome ending = check_pattern(dr, dr->pattern, dr->best_objective);
    if (ending != OUTCOME_RUNNING)
        return ending;
    dr->returned = (dr->fruitless_halvings >= FRUITLESS_HALVINGS || work_left(dr) < 0.0) &&
                   isfinite(dr->best_objective);
    if (dr->returned)
        return go_to_optimum(dr, dr->work->proposed, true);
    dr->eta *= 0.5;
    matrix_combine(dr->s, 0.5, dr->s, 0.5, dr->u);
    dr->best_residual = HUGE_VAL;
    return OUTCOME_RUNNING;
}

/* Eta grows with the way that is left, and the usual schedule begins on arrival. */
static outcome follow_home(dr_state *dr)
{
    const double distance = matrix_norm(dr->u) / dr->size;
    dr->homing = distance > far_start && dr->iteration < dr->most_iterations / 2;
    const double eta = dr->homing ? first_eta * fmax(1.0, 0.1 * distance) : dr->opening;
    matrix_combine(dr->s, eta / dr->eta, dr->s, 1.0 - eta / dr->eta, dr->u);
    dr->eta = eta;
    dr->best_residual = HUGE_VAL;
    dr->since_change = dr->since_halving = 0;
    return OUTCOME_RUNNING;
}

static outcome steer(dr_state *dr)
{
    const bool testing_optimum =
        dr->at_optimum && dr->since_change != 0 && isnan(dr->work->options.tolerance);
    dr->at_optimum = false;
    dr->run.tolerance = testing_optimum ? optimum_tolerance : dr->tolerance;
    const outcome verdict = course_follow(&dr->run, dr->residual);
    if (verdict != OUTCOME_RUNNING)
        return verdict;
    if (!dr->automatic)
        return dr->iteration % CHECK_INTERVAL == 0
                   ? check_pattern(dr, dr->pattern, dr->best_objective)
                   : OUTCOME_RUNNING;
    if (dr->homing)
        return follow_home(dr);
    if (dr->returned && work_left(dr) < 0.0 && dr->since_halving >= STUCK_WINDOW)
        return OUTCOME_STALLED;
    if (dr->since_change == SETTLED_ITERATIONS && !dr->returned)
        return go_to_optimum(dr, dr->pattern, false);
    return eta_has_had_its_turn(dr) ? lower_eta(dr) : OUTCOME_RUNNING;
}

static outcome dr_step(void *state)
{
    dr_state *dr = state;
    /* A lowered opening hides what the usual one would show: that no link may be worth its price.
     */
    if (dr->iteration == 0 && dr->automatic && dr->eta < first_eta) {
        drop_weak_blocks(dr->work, dr->u, first_eta, dr->pattern);
        const double widest = job_objective(dr->work, relaxation_full_solution(dr->work->convex));
        const outcome checking = check_pattern(dr, dr->pattern, widest);
        if (checking != OUTCOME_RUNNING)
            return checking;
    }
    outcome ending = split(dr);
    if (ending == OUTCOME_RUNNING) {
        observe(dr);
        ending = steer(dr);
    } else if (!is_interruption(ending)) {
        ending = OUTCOME_STALLED;
    }
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;

    /* With a given eta, a fixed point is the paper's answer even if a better pattern went by. */
    const bool keep_last = ending == OUTCOME_SOLVED && !dr->automatic;
    const outcome checking =
        check_pattern(dr, dr->pattern, keep_last ? HUGE_VAL : dr->best_objective);
    iterate_hand_over(dr->work, dr->function, dr->u);
    return checking == OUTCOME_RUNNING ? ending : checking;
}

const stage_kind dr_stage = {SLQ_STAGE_DR, dr_create, dr_step, dr_destroy};
