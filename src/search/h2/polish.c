/* The least true cost on a given pattern, from a gain that stabilises already. */
#include <math.h>
#include <stdlib.h>

#include "search/h2/effort.h"
#include "search/h2/stages.h"
#include "search/h2/workshop.h"

static const tuning to_the_end = {1e-12, INFINITY, 1};
static const double exact_guarantees = 8.0;

typedef struct {
    job *work;
    workshop shop;
    bool started;
} polish_state;

/* A gain from elsewhere may have poles inside the margin. Those may not get much nearer. */
static bool start(tuner *descent, const candidate *subject)
{
    if (tuner_start(descent, subject->pattern, subject->K))
        return true;
    const double decay = -schur_abscissa(&descent->h2.factors.schur);
    if (!(decay > 0.0 && decay <= descent->h2.least_decay))
        return false;
    descent->h2.least_decay = 0.5 * decay;
    return tuner_start(descent, subject->pattern, subject->K);
}

/* The envelope's guarantee is near the least, which gets a turn of its own where time allows. */
static bool go_on_exactly(polish_state *polish)
{
    tuner *descent = polish->shop.descent;
    const double effort =
        descent->effort + exact_guarantees * effort_of_least_guarantee(descent->plant);
    if (!descent->enveloped || effort > effort_for_polish(descent->plant))
        return false;
    descent->exact = true;
    polish->started = false;
    return true;
}

/* The first step only prices the gain, which for a polytope lowers its guarantee already. */
static outcome advance(polish_state *polish, candidate *subject)
{
    tuner *descent = polish->shop.descent;
    outcome ending = OUTCOME_RUNNING;
    if (isinf(subject->cost) || (!polish->started && !start(descent, subject))) {
        ending = tuner_unless_halted(descent, OUTCOME_STALLED);
        if (isnan(subject->cost) && ending != OUTCOME_STOPPED)
            subject->cost = INFINITY;
        return ending;
    }
    if (polish->started)
        ending = tuner_step(descent, &to_the_end);
    polish->started = true;
    if (!(subject->cost <= descent->at.cost))
        candidate_from_tuner(subject, descent);
    if ((ending == OUTCOME_SOLVED || ending == OUTCOME_STALLED) && go_on_exactly(polish))
        return OUTCOME_RUNNING;
    return ending == OUTCOME_RUNNING && descent->effort > effort_for_polish(descent->plant)
               ? OUTCOME_ITERATION_LIMIT
               : ending;
}

outcome polish_candidate(const job *work, candidate *subject)
{
    polish_state polish = {0};
    workshop_open(&polish.shop, work->task, work->stop);
    outcome ending = polish.shop.pool.failed ? OUTCOME_NO_MEMORY : OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING)
        ending = advance(&polish, subject);
    workshop_release(&polish.shop);
    return ending;
}

static void polish_destroy(void *state)
{
    polish_state *polish = state;
    if (polish)
        workshop_release(&polish->shop);
    free(polish);
}

static void *polish_create(job *work)
{
    polish_state *polish = calloc(1, sizeof *polish);
    if (!polish)
        return NULL;
    polish->work = work;
    workshop_open(&polish->shop, work->task, work->stop);
    if (polish->shop.pool.failed) {
        polish_destroy(polish);
        return NULL;
    }
    return polish;
}

static outcome polish_step(void *state)
{
    polish_state *polish = state;
    job *work = polish->work;
    tuner *descent = polish->shop.descent;
    const double before = work->current.cost;
    const outcome ending = advance(polish, &work->current);
    work->snapshot->improvements += work->current.cost != before;
    job_report_current(work, descent);
    if (polish->started) {
        const double cost = work->current.cost;
        work->snapshot->objective =
            cost + work->options.gamma * problem_link_cost(work->task, work->current.pattern);
        work->snapshot->residual = descent->promise / cost;
        work->snapshot->step = (before - cost) / cost;
    }
    return ending;
}

const stage_kind polish_stage = {SLQ_STAGE_POLISH, polish_create, polish_step, polish_destroy};
