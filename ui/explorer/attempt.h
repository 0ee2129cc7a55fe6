/* One run as the screen knows it, and the memory of finished ones. */
#ifndef SLQ_ATTEMPT_H
#define SLQ_ATTEMPT_H

#include "explorer/history.h"
#include "explorer/shared.h"

enum { MAX_STAGES = 16, MEMORY_CAPACITY = 48 };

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
} progress;

void progress_release(progress *self);

typedef struct {
    shared_model *model;
    slq_options options; /* its pattern is the model's */
    slq_outcome outcome;
    bool stopped; /* by the user, so that it is no answer to remember */
    history history;
    stage_list stages;
    shared_design *design; /* the best that has been verified */
    slq_sweep *sweep;
    char *notes, *failure;
} attempt;

attempt *attempt_create(shared_model *model, const slq_options *options);
void attempt_destroy(attempt *self);
/* Takes what is new out of `news`. */
void attempt_advance(attempt *self, progress *news);
/* The last recorded iteration, or NULL. */
const slq_snapshot *attempt_latest(const attempt *self);
bool attempt_is_running(const attempt *self); /* false for NULL */
bool attempt_is_sweep(const attempt *self);
/* Whether runs with these would give the same result. */
bool same_options(const slq_options *first, const slq_options *second);
bool attempt_answers(const attempt *self, const shared_model *model, const slq_options *options);

typedef struct {
    attempt *attempts[MEMORY_CAPACITY]; /* the oldest first */
    int count;
} memory;

/* Takes over the attempt, which may be NULL, and forgets the oldest to stay within bounds. */
void memory_keep(memory *self, attempt *finished);
/* Takes out the attempt that answers this question, if there is one. */
attempt *memory_recall(memory *self, const shared_model *model, const slq_options *options);
void memory_clear(memory *self);

#endif
