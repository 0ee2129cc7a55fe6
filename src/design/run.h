/* A run of the pipeline, as its files share it. */
#ifndef SLQ_RUN_H
#define SLQ_RUN_H

#include "analysis/lqr_reference.h"
#include "design/gamma_search.h"
#include "design/methods.h"
#include "search/branch_and_bound.h"
#include "search/local_search.h"

struct slq_solver {
    slq_model *model;
    lq_problem *problem; /* NULL until a run has made it */
    slq_notes *warnings;
    lqr_reference lqr;         /* made with it */
    lq_relaxation *relaxation; /* NULL until a run needs it */
    /* What earlier runs have found, for a first answer while a new one searches. */
    design_archive known_bounds, known_costs;
    /* A small plant's whole curve on the true cost, which is the same for every goal. */
    design_archive curve;
    slq_solver *lower_order; /* for controllers with one state less; NULL until a run needs it */
};

/* One entry of a plan. */
typedef struct {
    slq_stage (*name)(const slq_run *run);
    bool (*wanted)(const slq_run *run);
    /* One iteration. Anything but OUTCOME_RUNNING ends the stage. NULL where the entry is no stage,
     * and only `after` is called. */
    outcome (*step)(slq_run *run);
    /* What follows from its end, unless that was an interruption. May be NULL. */
    void (*after)(slq_run *run, outcome ending);
} plan_entry;

/* What the current stage has made. All of it is released when the stage ends. */
typedef struct {
    const method_kind *method;
    void *method_state;
    local_search *search;
    branch_and_bound *tree;
    slq_run *lower_order;
    design_archive archive; /* where a search ranks otherwise than the run does */
    int phase;
    double work;
} stage_state;

enum { MOST_RECORDS = 16 };

struct slq_run {
    slq_solver *solver;
    slq_options options; /* with the model's defaults filled in */
    const method_entry *method;
    int threads; /* for independent solves; the others go to BLAS */

    run_context context;
    cost_function *bound_cost, *h2_cost; /* NULL until they are needed */
    design_archive archive, preview;
    /* The search on the true cost, whose first phase takes turns with the stages before it. */
    local_search *early_search;
    double early_seconds;
    candidate *incumbent; /* handed from stage to stage */
    candidate *fragile;   /* the best for the goal of those that fell below the floor */
    candidate *paper;     /* DFT-LQ on the method's topology */
    double lower_bound;   /* on bound + gamma * link_cost over all patterns; NaN where unknown */

    const plan_entry *const *plan; /* the current entry, in a row of plan.c's table */
    bool stage_open;
    stage_state stage;
    gamma_search rounds;
    int gamma_retries; /* of an automatic gamma; negative where it was lowered */
    bool gamma_automatic, method_ran, searched_h2, bound_is_useless;

    stop_token stop;
    double step_began, seconds_before_step, last_heartbeat;
    bool wrapping_up; /* the search's time is over, and what is left goes to the polish */

    slq_snapshot snapshot;
    slq_stage_record record, records[MOST_RECORDS];
    int record_count, records_before_rounds;
    slq_status method_status;
    slq_status cut_short; /* converged unless time or a cancel ended the run */
    slq_outcome outcome;
    slq_notes *notes;
    slq_error failure, rejection; /* the second is the last fault that verification found */
    bool out_of_memory;
    memory_pool pool;
};

static inline bool seeks_curve(const slq_run *run)
{
    return run->options.goal != SLQ_GOAL_GAMMA && run->options.goal != SLQ_GOAL_PATTERN;
}

static inline design_goal goal_of(const slq_run *run)
{
    return (design_goal){run->options.goal, run->options.blocks, run->options.max_loss};
}

static inline bool on_bound(const slq_run *run)
{
    return run->context.relaxation != NULL;
}

/* solver.c. Makes the problem and the reference for LQR, or neither. */
slq_code solver_prepare(slq_solver *solver, const stop_token *stop, slq_error *error);

/* run.c */
/* Whether a stop was a cancel or the time limit. */
slq_status stopped_status(const slq_run *run);
slq_status worse_status(slq_status first, slq_status second);
/* Each is made on first use. NULL, with out_of_memory set, where that fails. */
cost_function *run_h2_cost(slq_run *run);
lq_relaxation *run_relaxation(slq_run *run);
/* Puts a design into the snapshot and the stage's record. */
void run_report(slq_run *run, const candidate *design);

/* plan.c: which stages run. */
void plan_begin(slq_run *run);
/* Moves on to the next stage that is wanted. False at the end. */
bool plan_find_stage(slq_run *run);
/* Goes back to the method, for another gamma. */
void plan_repeat_round(slq_run *run);
/* Drops all stages but the polish, or all of them. */
void plan_wrap_up(slq_run *run, bool polishing);
/* Turns to the true cost, or fails. `result` is NULL where the relaxation was not even tried. */
void plan_abandon_bound(slq_run *run, const dft_lq_result *result);
bool plan_searches_h2(const slq_run *run);

/* The files of the stages, and rounds.c: the entries of the plans. */
extern const plan_entry full_stage, warm_start_stage, method_stage, dft_lq_stage, stabilise_stage;
extern const plan_entry refine_stage, certify_stage, sweep_stage, h2_search_stage;
extern const plan_entry lower_order_stage; /* lower_order.c */
extern const plan_entry polish_stage, polish_curve_stage, next_round;

/* method_stages.c. Whether the topology is given, or is the method's to keep. */
bool run_keeps_topology(const slq_run *run);
/* Makes a design the incumbent, and the answer too where no search follows. */
void run_adopt(slq_run *run, candidate *design);

/* searching.c. The usual settings for a cost and a goal. */
search_settings search_settings_for(const cost_function *cost, design_goal goal);
/* One batch of the early search, where the run has one. */
void search_early(slq_run *run);
/* A whole search from the archive's answer, with a share of the usual work. */
outcome search_briefly(cost_function *cost, design_archive *archive, design_goal goal, double share,
                       candidate *dense);

/* polish_stages.c. Polishes a batch of the entries that the goal reads; OUTCOME_SOLVED once there
 * are none left. */
outcome polish_archive(slq_run *run, design_archive *archive, design_goal goal);

/* rounds.c */
void run_set_gamma(slq_run *run, double gamma);
/* Chooses gamma where nobody gave one. */
void run_settle_gamma(slq_run *run);

/* describe.c. A design in the model's terms; NULL where it does not pass verification. `relaxed` is
 * DFT-LQ's optimum on the same pattern, where the candidate does not bring its own; or NULL. */
slq_design *describe_verified(slq_run *run, const candidate *subject, const candidate *relaxed);
/* The floor under "verified", as in analysis/robustness.h. */
bool describe_floor_holds(slq_run *run, const candidate *subject);
/* Adds the run's stages, and the margins once the run has ended. */
slq_code describe_finish(const slq_run *run, slq_design_data *data, slq_design **design,
                         slq_error *error);
/* The same gain, with what is known of the run by now. */
slq_code describe_run(const slq_run *run, const slq_design *source, slq_design **design,
                      slq_error *error);

/* deliver.c. The last act of a run: sets its outcome, and the failure where there is no design. */
void deliver_conclude(slq_run *run);

/* preview.c: a quick first answer, from the solver's earlier runs. */
void preview_remember(slq_run *run);
void preview_make(slq_run *run);

/* explain.c: the words for what went wrong. */
void run_warn(slq_run *run, const slq_error *note);
slq_error explain_relaxation(const slq_run *run, const dft_lq_result *result);
slq_error explain_no_design(const slq_run *run);

/* unmet.c. The first is for an archive that has a nearest design. */
slq_error explain_unmet(const slq_run *run);
bool requirements_are_impossible(slq_run *run, slq_error *reason);

#endif
