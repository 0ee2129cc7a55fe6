/* Minimises the true cost over the gains of one pattern, without ever leaving those that stabilise.
 * One plant takes Newton steps. A polytope's guarantee is not smooth, and takes quasi-Newton ones.
 * So does a large plant at first: its costs are summed, which is quicker but gives no Hessian.
 * What a descent reaches depends on its start alone, not on earlier descents. */
#ifndef SLQ_H2_SOLVER_H
#define SLQ_H2_SOLVER_H

#include "analysis/closed_loop.h"
#include "cost/bound/guarantee.h"
#include "cost/candidate.h"
#include "cost/h2/common_lyapunov.h"
#include "cost/h2/preconditioner.h"

enum { BFGS_MEMORY = 20 };

/* All that a cost depends on, beside the gain. */
typedef struct {
    const lq_plant *plant;
    double shift, padding, least_decay, series_tolerance;
} loop_settings;

/* A gain, with the cost and its derivatives there. */
typedef struct {
    matrix K;
    matrix gradient; /* of the value; it covers the blocks off the pattern too */
    matrix X;        /* the state's covariance; for a polytope, the guarantee's matrix */
    matrix H, Y;     /* the Gauss-Newton curvature, as in preconditioner.h */
    double cost, worst_vertex_cost;
    double value;     /* the cost, with the loop's padding and the penalty */
    double loop_cost; /* with the padding alone */
} h2_point;

typedef struct {
    const lq_plant *plant;
    const stop_token *stop;
    closed_loop loop;
    bool wants_full_accuracy; /* of sums, for the caller to set */
    bool avoids_sums;         /* likewise */
    bool is_stiff;            /* the loop at the present point */
    bool loop_is_at_point;    /* its last gain is at.K, under these settings: */
    loop_settings evaluated_with;

    /* Unless plant->covers_vertices, a polytope's cost is a guarantee: the least one, by an SDP, or
     * else a quick estimate of it. */
    bool wants_least_guarantee; /* for the caller to set */
    bool estimates_guarantee;   /* in this descent */
    common_lyapunov estimator;
    guarantee_solver *sdp; /* NULL until it is needed */

    /* The value has the penalty sum of weights * K^2 / 2, entry by entry. */
    bool penalised; /* the weights are all 0 otherwise */
    matrix weights;
    double ridge; /* is added to every weight, whether `penalised` or not */

    slq_pattern pattern;
    h2_point at, trial;
    double predicted_decrease; /* by the last step's model */
    double work;               /* of all calls so far */
    int steps;                 /* likewise */
    bool out_of_memory;

    preconditioner preconditioner;
    matrix step, residual, direction, product, scratch;
    double radius;                                   /* of trust, in the preconditioner's norm */
    matrix bfgs_s[BFGS_MEMORY], bfgs_y[BFGS_MEMORY]; /* the last steps and gradient changes */
    int bfgs_pairs, slow_steps;
    memory_pool pool;
} h2_solver;

typedef struct {
    double tolerance;  /* on the decrease that is left, relative to the value */
    double negligible; /* the same, as an amount */
    double cutoff;     /* give up once it is clear that the cost stays above this */
    int most_steps;
    double work_limit; /* on solver->work; 0 for none */
} stopping_criteria;

static inline double h2_penalty_weight(const h2_solver *solver, int i, int j)
{
    return solver->ridge + (solver->penalised ? AT(solver->weights, i, j) : 0.0);
}

/* The work of one evaluation of the cost. */
double h2_evaluation_work(const lq_plant *plant);
/* The relative decrease that is worth one evaluation of a large plant; 0 for a small one. */
double h2_resolution(const lq_plant *plant);
double h2_least_guarantee_work(const lq_plant *plant);

/* Before it takes quasi-Newton steps on one plant. False where memory ran out. */
bool h2_solver_enable_bfgs(h2_solver *solver);
/* NULL where memory ran out. Every pole is kept to a decay rate above `least_decay`. */
h2_solver *h2_solver_create(const lq_plant *plant, double least_decay, const stop_token *stop);
void h2_solver_destroy(h2_solver *solver);

/* Starts from K, less its blocks off the pattern. False where that has no finite cost. */
bool h2_solver_start(h2_solver *solver, slq_pattern pattern, matrix K);
outcome h2_solver_run(h2_solver *solver, const stopping_criteria *until);
/* OUTCOME_STOPPED or OUTCOME_NO_MEMORY where work must end, else `otherwise`. */
outcome h2_solver_unless_interrupted(const h2_solver *solver, outcome otherwise);
/* The present gain as a candidate. NULL where memory ran out. */
candidate *h2_solver_result(const h2_solver *solver, const lq_problem *problem, slq_stage found_by);

/* The present point gets a Schur form, as do the rest of this descent's. */
bool h2_solver_stop_summing(h2_solver *solver);
/* Evaluates at + length * step into `trial`, and returns its value. Accept it, or evaluate another,
 * before the next Newton step. */
double h2_solver_try(h2_solver *solver, double length);
void h2_solver_accept(h2_solver *solver);
/* tr(D'H D Y) at the present point: about how much a step D changes the cost. */
double h2_solver_curvature(const h2_solver *solver, matrix D);
/* Refactors the preconditioner at the present point. */
void h2_solver_precondition(h2_solver *solver);

#endif
