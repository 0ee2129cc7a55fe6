/* The one stepping interface, behind which every method and search runs. */
#ifndef SLQ_STAGE_H
#define SLQ_STAGE_H

#include "analysis/problem.h"
#include "relaxation/outcome.h"

typedef struct relaxation relaxation;
typedef struct frontier frontier;

/* A pattern with a gain on it, in balanced units. */
typedef struct {
    slq_pattern pattern;
    matrix K;
    /* The true cost; infinite where there is no gain yet, NaN where it has not been computed.
     * For a polytope it is the guarantee that X proves; otherwise X has no data. */
    double cost;
    matrix X;
    slq_objective origin; /* the objective that proposed the pattern */
} candidate;

candidate candidate_new(pool *memory, const problem *task);
void candidate_copy(candidate *target, const candidate *source);

/* What the stages of one run share. */
typedef struct {
    const problem *task;
    slq_options options; /* gamma and threads are settled; the rest is as given */
    const watch *limit;
    relaxation *relaxed; /* NULL where the run does not use it */
    /* What the run would answer now, handed from stage to stage. A stage that improves it counts
     * that in snapshot->improvements. */
    candidate current;
    frontier *found; /* for a budget or a sweep; else NULL */
    /* A warm start's last P, in natural units, for the method after it. */
    matrix warm_P;
    bool warm_started;
    /* Before each step the pipeline sets the stage and iteration, and blanks the measures. */
    slq_snapshot *snapshot;
    /* The stage fills in the blocks, bound and h2_cost that it reached by itself. */
    slq_stage_record *record;
} job;

/* Puts the blocks of a balanced gain into the snapshot. */
void job_show_gain(const job *work, matrix K);

typedef struct {
    slq_stage name;
    /* Sizes the workspace and does no long work. NULL where memory ran out. */
    void *(*create)(job *work);
    /* One iteration. Anything but OUTCOME_RUNNING ends the stage. */
    outcome (*step)(void *state);
    void (*destroy)(void *state);
} stage_kind;

#endif
