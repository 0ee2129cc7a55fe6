/* The one stepping interface, behind which every method and search runs. */
#ifndef SLQ_STAGE_H
#define SLQ_STAGE_H

#include "cost/bound/relaxation.h"
#include "problem/problem.h"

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

candidate candidate_new(memory_pool *pool, const lq_problem *task);
void candidate_copy(candidate *target, const candidate *source);

/* What the stages of one run share. */
typedef struct {
    const lq_problem *task;
    slq_options options; /* gamma and threads are settled; the rest is as given */
    const stop_token *stop;
    /* The relaxation, and its best answer so far. NULL where the run does not use it. */
    lq_relaxation *convex;
    dft_lq_result *incumbent;
    /* The topology that a method hands to DFT-LQ. */
    slq_pattern proposed;
    double lower_bound; /* on bound + gamma * link_cost over all patterns; NaN where unknown */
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
/* What gamma charges for a block: nothing where it is pinned, infinity where it is forbidden. */
double job_block_price(const job *work, int block);
/* bound + gamma * link_cost; infinite unless the answer is solved. */
double job_objective(const job *work, const dft_lq_result *answer);
/* The bound above which a pattern cannot beat `objective`. */
double job_cutoff(const job *work, slq_pattern pattern, double objective);
/* Answers one question, with the job's threads and watch. */
outcome job_solve(const job *work, dft_lq_result *question);
outcome job_solve_below(const job *work, dft_lq_result *question, double cutoff);
/* A solved answer as a candidate. False where memory ran out. */
bool job_candidate_from(const job *work, const dft_lq_result *answer, candidate *result);
/* Makes a solved answer the incumbent and work->current. False where memory ran out. */
bool job_adopt(job *work, const dft_lq_result *answer);
bool job_adopt_if_better(job *work, const dft_lq_result *answer);
/* Puts the incumbent into the snapshot and the record. */
void job_report_incumbent(const job *work);

/* Lower by more than the solvers' error, so that ties go to whichever came first. */
bool job_prefers(const job *work, double value, double than);

/* Whether an outcome ends the whole run, whatever the stage was doing. */
static inline bool is_interruption(outcome ending)
{
    return ending == OUTCOME_STOPPED || ending == OUTCOME_NO_MEMORY;
}

typedef struct {
    slq_stage name;
    /* Sizes the workspace and does no long work. NULL where memory ran out. */
    void *(*create)(job *work);
    /* One iteration. Anything but OUTCOME_RUNNING ends the stage. */
    outcome (*step)(void *state);
    void (*destroy)(void *state);
} stage_kind;

#endif
