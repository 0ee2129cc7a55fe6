#include "search/h2/rescue.h"

#include <math.h>

#include "base/pattern.h"

static const double padding = 1e-3;
/* The share of its distance to the rightmost pole that the shift keeps in each round. */
static const double kept_gap = 0.15;

static const struct {
    int rounds;
    double least_gap; /* relative to the shift; less means that the pole has stopped moving */
    double stiffening;
    int stiffenings;
    tuning until;
} manners[] = {
    [RESCUE_BRIEF] = {12, 2e-2, 8.0, 6, {1e-2, INFINITY, 4}},
    [RESCUE_THOROUGH] = {150, 1e-4, 3.0, 24, {1e-3, INFINITY, 10}},
};

rescuer rescuer_new(memory_pool *pool, tuner *descent, double lqr_cost)
{
    const lq_plant *plant = descent->plant;
    rescuer rescue = {descent, *plant, pattern_clone(pool, descent->pattern),
                      matrix_new(pool, plant->m, plant->n)};
    rescue.padded.V = matrix_clone(pool, plant->V);
    rescue.padded.Q = matrix_clone(pool, plant->Q);
    if (pool->failed)
        return rescue;
    const double noise = matrix_trace(plant->V);
    matrix_add_identity(rescue.padded.V, noise > 0.0 ? padding * noise / plant->n : 1.0);
    matrix_add_identity(rescue.padded.Q, lqr_cost > 0.0 ? padding * lqr_cost / plant->n : 1.0);
    return rescue;
}

/* Leaves the poles in the evaluator. */
static double rightmost_pole(const rescuer *rescue)
{
    const schur_form *loop = &rescue->descent->h2.factors.schur;
    if (stop_requested(rescue->descent->stop))
        return NAN;
    plant_close_loop(&rescue->padded, 0, rescue->K, loop->T);
    rescue->descent->effort += 0.5;
    return schur_eigenvalues(loop) ? schur_abscissa(loop) : (double)NAN;
}

bool rescue_by_shifting(rescuer *rescue, slq_pattern pattern, matrix K, persistence effort,
                        double ceiling)
{
    tuner *descent = rescue->descent;
    tuning until = manners[effort].until;
    until.cutoff = ceiling;
    closed_loop *h2 = &descent->h2;
    const double margin = h2->least_decay;
    matrix_copy(rescue->K, K);
    plant_mask(descent->plant, pattern, rescue->K);
    double pole = rightmost_pole(rescue);
    double gap = 0.5 * fabs(pole) + 1e-3 * schur_radius(&h2->factors.schur) + 1e3 * margin;
    h2->plant = &rescue->padded;
    h2->least_decay = 0.0;
    for (int round = 0; round < manners[effort].rounds && pole >= -2.0 * margin; round++) {
        h2->shift = pole + gap;
        const outcome ending =
            tuner_start(descent, pattern, rescue->K) ? tuner_run(descent, &until) : OUTCOME_STOPPED;
        if (ending == OUTCOME_STOPPED || ending == OUTCOME_CUT_OFF ||
            (ending == OUTCOME_SOLVED && descent->at.cost > ceiling))
            break;
        matrix_copy(rescue->K, descent->at.K);
        pole = rightmost_pole(rescue);
        if (!(h2->shift - pole > manners[effort].least_gap * h2->shift))
            break;
        gap = kept_gap * (h2->shift - pole);
    }
    h2->plant = descent->plant;
    h2->least_decay = margin;
    h2->shift = 0.0;
    return pole < 0.0 && tuner_start(descent, pattern, rescue->K);
}

/* The first springs are as stiff as the cost itself is along each entry. */
static void attach_springs(const rescuer *rescue, slq_pattern pattern)
{
    tuner *descent = rescue->descent;
    const lq_plant *plant = descent->plant;
    for (int j = 0; j < plant->n; j++)
        for (int i = 0; i < plant->m; i++)
            AT(descent->stiffness, i, j) =
                0.5 * AT(plant->R, i, i) * (AT(descent->at.covariance, j, j) + padding);
    for (int j = 0; j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++)
            if (slq_reads(pattern, i, j))
                matrix_fill(plant_block(plant, descent->stiffness, i, j), 0.0);
    matrix_fill(descent->anchor, 0.0);
}

bool rescue_by_squeezing(rescuer *rescue, slq_pattern pattern, matrix stabilising,
                         persistence effort)
{
    tuner *descent = rescue->descent;
    for (int j = 0; j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++)
            rescue->wide.on[i + j * pattern.rows] =
                slq_reads(pattern, i, j) ||
                matrix_norm(plant_block(descent->plant, stabilising, i, j)) > 0.0;
    if (!tuner_start(descent, rescue->wide, stabilising))
        return false;
    attach_springs(rescue, pattern);
    matrix_copy(rescue->K, stabilising);
    for (int round = 0; round < manners[effort].stiffenings; round++) {
        descent->sprung = true;
        const bool moved = tuner_start(descent, rescue->wide, rescue->K) &&
                           tuner_run(descent, &manners[effort].until) != OUTCOME_STOPPED;
        descent->sprung = false;
        if (!moved)
            return false;
        matrix_copy(rescue->K, descent->at.K);
        if (tuner_start(descent, pattern, rescue->K))
            return true;
        matrix_scale(descent->stiffness, manners[effort].stiffening);
    }
    return false;
}
