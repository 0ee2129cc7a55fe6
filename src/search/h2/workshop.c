#include "search/h2/workshop.h"

#include <math.h>

#include "base/pattern.h"

void workshop_open(workshop *shop, const lq_problem *task, const stop_token *stop)
{
    *shop = (workshop){0};
    shop->descent = tuner_create(&task->balanced, task->stability_margin, stop);
    if (shop->descent)
        shop->footing = foothold_new(&shop->pool, task, shop->descent);
    else
        shop->pool.failed = true;
}

void workshop_release(workshop *shop)
{
    tuner_destroy(shop->descent);
    pool_release(&shop->pool);
}

void candidate_from_tuner(candidate *target, const tuner *descent)
{
    pattern_copy(target->pattern, descent->pattern);
    matrix_copy(target->K, descent->at.K);
    if (target->X.data)
        matrix_copy(target->X, descent->at.covariance);
    target->cost = descent->at.cost;
}

void job_report_current(const job *work, tuner *descent)
{
    const candidate *current = &work->current;
    if (!isfinite(current->cost))
        return;
    job_show_gain(work, current->K);
    work->record->blocks = slq_pattern_count(current->pattern);
    if (!current->X.data)
        work->record->h2_cost = current->cost;
    else
        work->record->h2_cost = tuner_worst_vertex(descent, current->K);
}
