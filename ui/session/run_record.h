/* One run as the screen knows it, and the memory of finished ones. */
#ifndef SLQ_SESSION_RUN_RECORD_H
#define SLQ_SESSION_RUN_RECORD_H

#include "session/history.h"
#include "session/shared.h"

enum { MAX_STAGES = 16, RUN_CACHE_CAPACITY = 48 };

typedef struct {
    slq_stage_record done[MAX_STAGES];
    slq_stage planned[MAX_STAGES]; /* the current one first */
    int done_count, planned_count;
} stage_list;

/* The stage that came or comes after a finished one, or NULL. */
const slq_stage *stage_after(const stage_list *stages, int index);

/* What the worker tells of a run. A pointer is NULL where there is nothing new. */
typedef struct {
    slq_outcome outcome;
    slq_snapshot *snapshot;
    bool has_stages;
    stage_list stages;
    shared_design *design;
    slq_sweep *sweep;
    char *notes;
    char *failure;
} run_progress;

void progress_release(run_progress *self);

typedef struct {
    shared_model *model;
    slq_options options; /* its pattern is the model's */
    slq_outcome outcome;
    bool stopped; /* by the user, so that it is no answer to remember */
    run_history history;
    stage_list stages;
    shared_design *design; /* the best that has been verified */
    slq_sweep *sweep;
    char *notes, *failure;
} run_record;

run_record *run_record_create(shared_model *model, const slq_options *options);
void run_record_destroy(run_record *self);
/* Takes what is new out of `news`. */
void run_record_update(run_record *self, run_progress *progress);
/* The last recorded iteration, or NULL. */
const slq_snapshot *run_latest_snapshot(const run_record *self);
bool run_is_running(const run_record *self); /* false for NULL */
bool run_is_sweep(const run_record *self);
/* Whether runs with these would give the same result. */
bool same_options(const slq_options *first, const slq_options *second);
bool run_matches(const run_record *self, const shared_model *model, const slq_options *options);

typedef struct {
    run_record *runs[RUN_CACHE_CAPACITY]; /* the oldest first */
    int count;
} run_cache;

/* Takes over the attempt, which may be NULL, and forgets the oldest to stay within bounds. */
void run_cache_put(run_cache *self, run_record *finished);
/* Takes out the attempt that answers this question, if there is one. */
run_record *run_cache_take(run_cache *self, const shared_model *model, const slq_options *options);
void run_cache_clear(run_cache *self);

#endif
