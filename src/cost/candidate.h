/* A pattern with a gain on it, in the solvers' units, and how candidates are ranked.
 *
 * Whoever creates a candidate fills it in. After that it is never changed, so it can be shared by
 * counting references. Only one thread may retain and release. */
#ifndef SLQ_CANDIDATE_H
#define SLQ_CANDIDATE_H

#include "problem/problem.h"

typedef struct bound_solution bound_solution;
typedef struct candidate candidate;

struct candidate {
    slq_pattern pattern;
    int blocks;
    double link_cost;
    matrix K;
    /* The true cost; infinite where K is only a hint, or absent. For a polytope it is the guarantee
     * that X proves, or where X has no data, the worst vertex's. */
    double cost;
    matrix X;
    double h2_cost; /* the same for one plant; for a polytope, that of the worst vertex */
    /* By how much K breaks the requirements, relatively; 0 where it meets them. Above 0 the cost is
     * infinite, and h2_cost is still that of K. */
    double violation;
    /* From the relaxation: the bound, and DFT-LQ's solution. Otherwise infinite and NULL. */
    double bound;
    bound_solution *solution;
    candidate *unpolished; /* the candidate that this is the polish of, or NULL */
    bool is_stiff; /* its poles are spread too widely for the doubling of linalg/gramians.h */
    /* The stage that proposed the pattern, and the cost that it worked on. */
    slq_stage found_by;
    slq_objective objective;
    int references;
    memory_pool pool;
};

/* A search ranks a gain that breaks a requirement by its cost times 1 + this * violation. */
#define VIOLATION_PRICE 10.0

/* With a zero gain, no cost and one reference. NULL where memory ran out. */
candidate *candidate_create(const lq_problem *problem, slq_pattern pattern, slq_stage found_by,
                            slq_objective objective);
/* These accept NULL. */
candidate *candidate_retain(candidate *design);
void candidate_release(candidate *design);
/* Retains `design`, and releases what the place held. */
void candidate_assign(candidate **place, candidate *design);

/* The paper's phi1 + phi2: the bound or the true cost, plus gamma times the link cost. */
typedef struct {
    const lq_problem *problem;
    slq_objective cost;
    double gamma;
} lq_objective;

/* Both are infinite for NULL. */
double objective_phi1(const lq_objective *objective, const candidate *design);
double objective_value(const lq_objective *objective, const candidate *design);
/* phi1, or where that is infinite for a broken requirement, what a search takes for it. */
double objective_estimate(const lq_objective *objective, const candidate *design);
/* Lower by more than the solvers' error, so that a tie goes to the rival. Either may be NULL. */
bool objective_prefers(const lq_objective *objective, const candidate *design,
                       const candidate *rival);
/* What gamma charges for a block: nothing where it is pinned, infinity where it is forbidden. */
double objective_block_price(const lq_objective *objective, int block);

#endif
