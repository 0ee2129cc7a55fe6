/* One run as the screen knows it: what was asked, its iterations, and its results. */
#ifndef SLQ_SESSION_RUN_RECORD_H
#define SLQ_SESSION_RUN_RECORD_H

#include "session/history.h"
#include "session/shared.h"

enum { MAX_STAGES = 16 };

typedef struct {
    slq_stage_record done[MAX_STAGES];
    slq_stage planned[MAX_STAGES]; /* the current one first */
    int done_count, planned_count;
} stage_list;

/* The stage that came or comes after a finished one, or NULL. */
const slq_stage *stage_after(const stage_list *stages, int index);

/* What the worker reports on a run. A pointer is NULL where there is nothing new. */
typedef struct {
    slq_outcome outcome;
    slq_snapshot *snapshot;
    bool has_stages;
    stage_list stages;
    shared_design *design;
    slq_sweep *sweep;
    shared_design *paper_design;
    char *warnings, *remarks, *failure;
} run_progress;

void progress_release(run_progress *self);

typedef struct {
    shared_model *model;
    slq_options options; /* its pattern is the model's */
    slq_outcome outcome;
    bool stopped; /* by the user, so that its result is not reused */
    run_history history;
    stage_list stages;
    shared_design *design; /* the best that has been verified */
    bool carried_over;     /* to a model with more pins and bans than it was solved for */
    bool beaten;           /* its own design gave way to a better one from the curve */
    slq_sweep *sweep;
    shared_design *paper_design; /* of the paper's chain by itself; NULL where the run had none */
    char *warnings, *remarks, *failure; /* sentences, or NULL */
} run_record;

run_record *run_record_create(shared_model *model, const slq_options *options);
void run_record_destroy(run_record *self);
/* Takes what is new out of `progress`. */
void run_record_update(run_record *self, run_progress *progress);
/* The last recorded iteration, or NULL. */
const slq_snapshot *run_latest_snapshot(const run_record *self);
/* The gamma that a run for one gamma is trying now, which an automatic run may yet change; or NaN.
 */
double run_latest_gamma(const run_record *self);
bool run_is_running(const run_record *self); /* false for NULL */
bool run_is_sweep(const run_record *self);
/* Whether a new run with this model and these options would repeat this one. False for NULL. */
bool run_matches(const run_record *self, const shared_model *model, const slq_options *options);

#endif
