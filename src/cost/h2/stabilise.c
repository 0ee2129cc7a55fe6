#include "cost/h2/stabilise.h"

#include <math.h>

#include "base/pattern.h"
#include "base/work.h"

static const struct {
    double padding;  /* of V and Q, as a share of the noise and of the cost */
    double kept_gap; /* the share of its distance to the slowest pole that the shift keeps */
    struct {
        int shifts;
        double least_gap; /* relative to the shift; less means that the pole has stopped moving */
        double penalty_growth;
        int penalties;
        stopping_criteria until; /* for each shift or penalty */
    } efforts[2];
} constants = {
    .padding = 1e-3,
    .kept_gap = 0.15,
    .efforts = {[STABILISE_BRIEFLY] = {12, 2e-2, 8.0, 6, {1e-2, 0.0, INFINITY, 4, 0.0}},
                [STABILISE_THOROUGHLY] = {150, 1e-4, 3.0, 24, {1e-3, 0.0, INFINITY, 10, 0.0}}},
};

stabiliser stabiliser_new(memory_pool *pool, h2_solver *solver, double typical_cost)
{
    const lq_plant *plant = solver->plant;
    stabiliser self = {solver, *plant, pattern_clone(pool, solver->pattern),
                       plant_gain_new(pool, plant)};
    self.padded.V = matrix_clone(pool, plant->V);
    self.padded.Q = matrix_clone(pool, plant->Q);
    if (pool->failed)
        return self;
    const double noise = matrix_trace(plant->V), share = constants.padding / plant->n;
    matrix_add_identity(self.padded.V, noise > 0.0 ? share * noise : 1.0);
    matrix_add_identity(self.padded.Q, typical_cost > 0.0 ? share * typical_cost : 1.0);
    return self;
}

/* The largest Re s under self->K. Leaves the poles in the solver's loop. */
static double growth_rate(const stabiliser *self)
{
    closed_loop *loop = &self->solver->loop;
    if (stop_requested(self->solver->stop))
        return NAN;
    self->solver->loop_is_at_point = false;
    self->solver->work += 0.5 * schur_work(self->padded.n);
    return closed_loop_find_poles(loop, self->K) ? -closed_loop_decay_rate(loop) : (double)NAN;
}

bool stabilise_by_shifting(stabiliser *self, slq_pattern pattern, matrix K, persistence effort,
                           double cutoff)
{
    h2_solver *solver = self->solver;
    closed_loop *loop = &solver->loop;
    stopping_criteria until = constants.efforts[effort].until;
    until.cutoff = cutoff;
    const double least_decay = loop->least_decay;
    matrix_copy(self->K, K);
    gain_project(&solver->preconditioner.projector, pattern, self->K);
    double growth = growth_rate(self);
    if (isnan(growth))
        return false;
    double gap = 0.5 * fabs(growth) + 1e-3 * closed_loop_fastest_rate(loop) + 1e3 * least_decay;
    loop->plant = &self->padded;
    loop->least_decay = 0.0;
    for (int k = 0; k < constants.efforts[effort].shifts && growth >= -2.0 * least_decay; k++) {
        loop->shift = growth + gap;
        if (!h2_solver_start(solver, pattern, self->K))
            break;
        const outcome ending = h2_solver_run(solver, &until);
        if (ending == OUTCOME_STOPPED || ending == OUTCOME_CUT_OFF ||
            (ending == OUTCOME_SOLVED && solver->at.cost > cutoff))
            break;
        matrix_copy(self->K, solver->at.K);
        growth = growth_rate(self);
        if (!(loop->shift - growth > constants.efforts[effort].least_gap * loop->shift))
            break;
        gap = constants.kept_gap * (loop->shift - growth);
    }
    loop->plant = solver->plant;
    loop->least_decay = least_decay;
    loop->shift = 0.0;
    return growth < 0.0 && h2_solver_start(solver, pattern, self->K);
}

/* The first penalty is about as curved as the cost itself is along each entry. */
static void weigh_blocks_off(const h2_solver *solver, slq_pattern pattern)
{
    const matrix weights = solver->weights, kept = solver->product;
    for (int j = 0; j < weights.cols; j++)
        for (int i = 0; i < weights.rows; i++)
            AT(weights, i, j) =
                0.5 * AT(solver->at.H, i, i) * (AT(solver->at.Y, j, j) + constants.padding);
    matrix_copy(kept, weights);
    plant_mask(solver->plant, pattern, kept);
    matrix_add(weights, -1.0, kept);
}

bool stabilise_by_penalty(stabiliser *self, slq_pattern pattern, matrix stabilising,
                          persistence effort)
{
    h2_solver *solver = self->solver;
    for (int block = 0; block < pattern_size(pattern); block++)
        self->wide.on[block] =
            pattern.on[block] || matrix_norm(plant_block_at(solver->plant, stabilising, block)) > 0;
    if (!h2_solver_start(solver, self->wide, stabilising))
        return false;
    weigh_blocks_off(solver, pattern);
    matrix_copy(self->K, stabilising);
    for (int k = 0; k < constants.efforts[effort].penalties; k++) {
        solver->penalised = true;
        const bool moved =
            h2_solver_start(solver, self->wide, self->K) &&
            h2_solver_run(solver, &constants.efforts[effort].until) != OUTCOME_STOPPED;
        solver->penalised = false;
        if (!moved)
            return false;
        matrix_copy(self->K, solver->at.K);
        if (h2_solver_start(solver, pattern, self->K))
            return true;
        matrix_scale(solver->weights, constants.efforts[effort].penalty_growth);
    }
    return false;
}
