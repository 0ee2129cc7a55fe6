/* A run of the pipeline, as its files share it. */
#ifndef SLQ_RUN_H
#define SLQ_RUN_H

#include <math.h>

#include "analysis/lqr_reference.h"
#include "design/methods.h"
#include "design/rounds.h"

enum { PLAN_CAPACITY = 16, STAGE_COUNT = SLQ_STAGE_POLISH + 1 };

struct slq_solver {
    slq_model *model;
    lq_problem *task; /* NULL until a run has made it */
    slq_notes *warnings;
    lq_relaxation *convex;
    dft_lq_result recent; /* the last topology found for a gamma, once `memory` holds it */
    memory_pool pool;
};

/* The stages to come. NULL marks the end of a round: one gamma's method with what follows it. */
typedef struct {
    const stage_kind *stages[PLAN_CAPACITY];
    int count;
} plan;

/* A design that passed verification, and the true cost that its candidate claimed. */
typedef struct {
    slq_design *design;
    double claimed_cost;
    bool tried;
} verified_design;

struct slq_run {
    slq_solver *solver;
    slq_options given;
    const method_entry *method;
    job work;
    dft_lq_result incumbent;

    plan ahead;
    const stage_kind *active;
    void *active_state;
    rounds done;
    int gamma_retries; /* of an automatic gamma; negative where it was lowered */
    bool gamma_automatic, method_ran, relaxation_failed;

    stop_token stop;
    double step_began, seconds_before_step, last_pulse;
    bool wrapping_up; /* the search's time is over, and what is left goes to the polish */

    slq_snapshot snapshot;
    slq_stage_record record, records[STAGE_COUNT];
    int record_count;
    slq_status status;
    slq_outcome outcome;
    slq_notes *notes;
    slq_error failure;
    bool out_of_memory;

    slq_design *safe; /* the last of work.current that passed verification */
    slq_design *preview;
    int safe_improvements; /* the snapshot's count when that was tried */
    lqr_reference lqr;
    slq_error rejection;    /* the first fault of the last one that did not */
    verified_design *curve; /* by block count, for work.found */
    memory_pool pool;
};

static inline bool seeks_curve(const slq_run *run)
{
    return run->given.goal != SLQ_GOAL_GAMMA && run->given.goal != SLQ_GOAL_PATTERN;
}

static inline bool may_use_h2(const slq_run *run)
{
    return run->given.objective != SLQ_OBJECTIVE_BOUND && !run->given.certify;
}

static inline bool has_gain(const slq_run *run)
{
    return !isinf(run->work.current.cost);
}

static inline void set_gamma(slq_run *run, double gamma)
{
    run->work.options.gamma = run->snapshot.gamma = gamma;
}

/* Whether a stop was a cancel or the time limit. */
slq_status stopped_status(const slq_run *run);

/* plan.c: which stages run. */
void plan_begin(slq_run *run);
void plan_after_stage(slq_run *run, const stage_kind *kind, outcome ending);
void plan_append(plan *ahead, const stage_kind *kind);
void plan_append_round(slq_run *run);
/* False where memory ran out. */
bool plan_attach_relaxation(slq_run *run);
/* Drops all but the polish; false where there is none to come. */
bool plan_skip_to_polish(slq_run *run);
const stage_kind *plan_take(plan *ahead);

/* plan_rounds.c */
void plan_after_round(slq_run *run);

/* gamma.c: the price of a block where nobody gave one. */
double automatic_gamma(const slq_run *run);

/* describe.c: from candidates to verified designs. */
bool bound_is_worth_solving(const slq_run *run, slq_pattern pattern);
/* NULL where the candidate does not pass. `known` is its relaxation, if the patterns agree. */
slq_design *describe_verified(slq_run *run, const candidate *subject, const dft_lq_result *known);

/* deliver.c: the design that a run gives. */
void deliver_secure_current(slq_run *run);
/* The last act of a run: sets its outcome, and the failure where there is no design. */
void deliver_conclude(slq_run *run);
void deliver_release(slq_run *run);

/* preview.c: a quick first answer, from the solver's last one. */
void preview_remember(slq_run *run);
void preview_make(slq_run *run);

/* explain.c: the words for what went wrong. */
void run_note(slq_run *run, const slq_error *note);
slq_error explain_relaxation(const slq_run *run, const dft_lq_result *answer);
slq_error explain_no_design(const slq_run *run);

#endif
