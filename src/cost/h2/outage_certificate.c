#include "cost/h2/outage_certificate.h"

#include "base/pattern.h"
#include "base/work.h"
#include "cost/bound/guarantee.h"
#include "cost/h2/h2_solver.h"

static const double most_work = 10.0 * WORK_SECOND;

outcome outage_certificate_find(const lq_problem *problem, const candidate *design,
                                const stop_token *stop, matrix X)
{
    const lq_plant *plant = &problem->balanced;
    int links = 0;
    for (int block = 0; block < pattern_size(design->pattern); block++)
        links += design->pattern.on[block] && problem_link_can_fail(problem, block);
    lq_plant all_loops = *plant;
    all_loops.vertices *= links + 1;
    /* With drift, the real loop has no such matrix. */
    if (links == 0 || plant->drifts || h2_least_guarantee_work(&all_loops) > most_work)
        return OUTCOME_NOT_FOUND;

    memory_pool pool = {0};
    matrix *loops = POOL_ARRAY(&pool, matrix, all_loops.vertices);
    const matrix K = plant_gain_new(&pool, plant), G = matrix_new(&pool, plant->m, plant->n);
    int count = 0;
    for (int lost = -1; lost < pattern_size(design->pattern) && !pool.failed; lost++) {
        if (lost >= 0 && (!design->pattern.on[lost] || !problem_link_can_fail(problem, lost)))
            continue;
        matrix_copy(K, design->K);
        if (lost >= 0)
            matrix_fill(plant_block_at(plant, K, lost), 0.0);
        plant_state_gain(plant, K, G);
        for (int v = 0; v < plant->vertices && !pool.failed; v++) {
            loops[count] = matrix_new(&pool, plant->n, plant->n);
            if (!pool.failed)
                plant_close_loop(plant, v, G, loops[count++]);
        }
    }
    const outcome ending = pool.failed
                               ? OUTCOME_NO_MEMORY
                               : guarantee_common_lyapunov(loops, count, plant->step, stop, X);
    pool_release(&pool);
    return ending;
}
