/* A stabilising gain on a given pattern. Such gains form islands, each with optima of its own, so
 * a plant that can afford it gets several starts, and the best stays. */
#include <math.h>
#include <stdlib.h>

#include "search/h2/effort.h"
#include "search/h2/stages.h"
#include "search/h2/workshop.h"

static const tuning roughly = {1e-5, INFINITY, 25};
/* Of a search's effort, for starts after the first success. */
static const double further_share = 0.1;

typedef struct {
    job *work;
    workshop shop;
    matrix hint;
} stabilise_state;

static void stabilise_destroy(void *state)
{
    stabilise_state *stabilise = state;
    if (stabilise)
        workshop_release(&stabilise->shop);
    free(stabilise);
}

static void *stabilise_create(job *work)
{
    stabilise_state *stabilise = calloc(1, sizeof *stabilise);
    if (!stabilise)
        return NULL;
    stabilise->work = work;
    workshop_open(&stabilise->shop, work->task, work->stop);
    const double size = matrix_norm(work->current.K);
    if (size > 0.0 && isfinite(size))
        stabilise->hint = matrix_clone(&stabilise->shop.pool, work->current.K);
    if (stabilise->shop.pool.failed) {
        stabilise_destroy(stabilise);
        return NULL;
    }
    work->current.cost = INFINITY;
    return stabilise;
}

static outcome stabilise_step(void *state)
{
    stabilise_state *stabilise = state;
    job *work = stabilise->work;
    tuner *descent = stabilise->shop.descent;
    const outcome finding =
        foothold_step(&stabilise->shop.footing, work->current.pattern, stabilise->hint);
    const double ration = further_share * effort_for_search(descent->plant, 1);
    if (finding == OUTCOME_SOLVED && descent->effort < ration)
        tuner_run(descent, &roughly);
    if (finding == OUTCOME_SOLVED && descent->at.cost * (1.0 + 1e-3) < work->current.cost) {
        candidate_from_tuner(&work->current, descent);
        work->current.origin = SLQ_OBJECTIVE_H2;
        work->snapshot->improvements++;
        job_report_current(work, descent);
    }
    if (!isfinite(work->current.cost) || is_interruption(finding))
        return finding;
    work->snapshot->objective = work->current.cost;
    return finding == OUTCOME_NOT_FOUND || descent->effort >= ration ? OUTCOME_SOLVED
                                                                     : OUTCOME_RUNNING;
}

const stage_kind stabilise_stage = {SLQ_STAGE_STABILISE, stabilise_create, stabilise_step,
                                    stabilise_destroy};
