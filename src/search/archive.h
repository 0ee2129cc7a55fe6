/* The one store of results: for each block count, the candidate with the least phi1 + phi2, and its
 * verified design once that has been made. Where every block has the same price, the counts are the
 * link costs. Gamma, a budget and a sweep are three ways to read it. */
#ifndef SLQ_ARCHIVE_H
#define SLQ_ARCHIVE_H

#include "cost/candidate.h"

typedef struct {
    candidate *best;
    /* The last candidate at this count that passed verification, and its design; or NULL. */
    candidate *verified;
    slq_design *design;
    bool is_final; /* the design was made after the run had ended */
} archive_entry;

/* Starts as {.objective = ...}. Gamma is 0 unless the goal is a gamma. */
typedef struct {
    lq_objective objective;
    archive_entry *entries; /* by rising block count */
    int count, capacity;
    /* Of the candidates that break a requirement, and have at most `nearest_blocks` blocks, the one
     * that does so least. */
    candidate *nearest;
    int nearest_blocks;
    int changes; /* rises with every change */
    bool out_of_memory;
} design_archive;

/* What is asked of an archive. */
typedef struct {
    slq_goal kind;
    int blocks;
    double max_loss; /* in per cent of LQR's cost */
} design_goal;

/* Leaves it empty, and ready for use. */
void archive_clear(design_archive *archive);
/* Retains the candidate where it is better than that of its count, or is that one polished. */
bool archive_offer(design_archive *archive, candidate *design);
/* For a candidate that failed verification: goes back to what it was before its polish, or to the
 * last verified one, or else removes the entry. */
void archive_reject(design_archive *archive, archive_entry *entry);

void archive_remove(design_archive *archive, archive_entry *entry);

/* These give NULL where there is none. */
archive_entry *archive_at(const design_archive *archive, int blocks);
/* The best with at most so many blocks. */
archive_entry *archive_best_within(const design_archive *archive, int blocks);
/* For a sweep, that is the best of all. */
archive_entry *archive_answer(const design_archive *archive, design_goal goal);
/* The next entry of the trade-off curve: the sparsest that beats `previous`, which may be NULL. */
archive_entry *archive_next_on_curve(const design_archive *archive, const archive_entry *previous);

/* The greatest cost that meets a loss budget; infinite for the other goals. */
double goal_greatest_cost(design_goal goal, const lq_problem *problem);

#endif
