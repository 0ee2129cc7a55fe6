/* The paper's convex relaxation of one problem: DFT-LQ on any pattern, with a cache of results,
 * and the full solution, which may use every allowed block.
 *
 * The caller supplies the problem, which must outlive the relaxation, and owns every request and
 * result that it passes. The relaxation owns its scaling and the full solution. It is used from one
 * thread at a time. A result depends on its request alone, not on the number of threads. */
#ifndef SLQ_RELAXATION_H
#define SLQ_RELAXATION_H

#include "cost/bound/block_scaling.h"
#include "cost/bound/dft_lq.h"

typedef struct lq_relaxation lq_relaxation;

/* NULL where memory ran out. */
lq_relaxation *relaxation_create(const lq_problem *problem);
void relaxation_destroy(lq_relaxation *relaxation);
const lq_problem *relaxation_problem(const lq_relaxation *relaxation);
/* The coordinates of each result's optimum: LQR's covariance has identity blocks in them. */
const block_scaling *relaxation_scaling(const lq_relaxation *relaxation);

/* Solves requests[k] into results[k], several at a time. Returns OUTCOME_STOPPED or
 * OUTCOME_NO_MEMORY if any ended so, else OUTCOME_SOLVED. */
outcome relaxation_solve(lq_relaxation *relaxation, const dft_lq_request *requests,
                         dft_lq_result *results, int count, int threads, const stop_token *stop);
/* Returns result->ending. */
outcome relaxation_solve_one(lq_relaxation *relaxation, dft_lq_request request,
                             dft_lq_result *result, int threads, const stop_token *stop);
/* The gain K and the paper's W1 = X of a solved result, in balanced units. X may be absent. False
 * where memory ran out. */
bool relaxation_gain(const lq_relaxation *relaxation, const dft_lq_result *result, matrix K,
                     matrix X);

/* Rough counts of floating-point operations: of a typical solve, and of one that has ended. Budgets
 * are set in these, not in seconds, so that results do not depend on the machine. */
double relaxation_work(const lq_relaxation *relaxation, slq_pattern pattern);
double relaxation_work_done(const lq_relaxation *relaxation, const dft_lq_result *result);

/* One round towards the full solution; a large plant takes several, on a growing working set.
 *
 *     RUNNING              call again
 *     SOLVED               the full solution is ready
 *     INFEASIBLE           a certificate proves that no allowed pattern has a bound
 *     NOT_FOUND            neither a bound nor a certificate
 *     STOPPED, NO_MEMORY   the next call repeats the round
 *
 * After SOLVED, INFEASIBLE or NOT_FOUND, further calls return the same at once. */
outcome relaxation_solve_full(lq_relaxation *relaxation, int threads, const stop_token *stop);
/* The last round's result. Its pattern is the working set. */
const dft_lq_result *relaxation_full_solution(const lq_relaxation *relaxation);

/* True where the state groups are so large that X alone has too many unknowns to solve for. */
bool relaxation_too_large(const lq_problem *problem);
/* True where some diagonal entry of the inequality can never be negative, so that the relaxation
 * has at best solutions on its boundary. */
bool relaxation_lacks_interior(const lq_problem *problem, slq_pattern pattern);

#endif
