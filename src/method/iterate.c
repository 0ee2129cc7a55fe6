#include "method/iterate.h"

#include <math.h>

#include "base/pattern.h"

bound_phi1 *iterate_function(const job *work, bool eta_given)
{
    return phi1_create(work->convex, eta_given ? PHI1_MODEL_UNITS : PHI1_NORMALISED,
                       work->options.threads, work->stop);
}

void iterate_start(const job *work, bound_phi1 *function, matrix P)
{
    const lq_problem *task = work->task;
    const dft_lq_result *widest = relaxation_full_solution(work->convex);
    if (work->warm_started) {
        matrix_copy(P, work->warm_P);
    } else if (work->options.start == SLQ_START_AUTOMATIC) {
        phi1_optimum(function, widest, P, (matrix){0});
        return;
    } else if (work->options.start == SLQ_START_LQR) {
        matrix_multiply(P, 1.0, task->lqr_gain, PLAIN, task->lqr_gramian, PLAIN, 0.0);
        scale_P_to_natural(task, P, 1);
    } else {
        matrix_fill(P, work->options.start == SLQ_START_ZERO ? 0.0 : work->options.start_value);
    }
    phi1_from_natural(function, P);
    plant_mask(&task->balanced, widest->pattern, P);
}

bool iterate_starts_cold(const job *work)
{
    return !work->warm_started && work->options.start != SLQ_START_AUTOMATIC;
}

void iterate_hand_over(job *work, const bound_phi1 *function, matrix P)
{
    matrix_copy(work->warm_P, P);
    phi1_to_natural(function, work->warm_P);
    work->warm_started = true;
}

void drop_weak_blocks(const job *work, matrix P, double eta, slq_pattern kept)
{
    for (int index = 0; index < pattern_size(kept); index++) {
        const matrix block =
            plant_block(&work->task->balanced, P, index % kept.rows, index / kept.rows);
        const double price = job_block_price(work, index);
        kept.on[index] = price == 0.0 || matrix_dot(block, block) > 2.0 * eta * price;
        if (!kept.on[index])
            matrix_fill(block, 0.0);
    }
}
