/* The pipeline that searches for a design. Include <sparselq.h>, not this file. */
#ifndef SPARSELQ_SOLVE_H
#define SPARSELQ_SOLVE_H

#include "design.h"

typedef enum {
    SLQ_METHOD_AUTOMATIC, /* psgd-dr */
    SLQ_METHOD_PSGD_DR,
    SLQ_METHOD_DR,
    SLQ_METHOD_PSGD,
    SLQ_METHOD_ADMM,
    SLQ_METHOD_L1,
    SLQ_METHOD_L1_DR,
    SLQ_METHOD_PALM,
    SLQ_METHOD_LQRSP,
    SLQ_METHOD_SPI,
    SLQ_METHOD_MISDP,
} slq_method;

/* "psgd-dr" and so on, and a line on what it does; NULL past the last. */
SLQ_API const char *slq_method_name(slq_method method);
SLQ_API const char *slq_method_summary(slq_method method);
/* The error for an unknown name lists the methods. */
SLQ_API slq_code slq_method_parse(const char *name, slq_method *method, slq_error *error);

typedef enum {
    SLQ_GOAL_GAMMA,    /* the least objective + gamma * link_cost */
    SLQ_GOAL_PATTERN,  /* the best gain on a given pattern */
    SLQ_GOAL_BLOCKS,   /* the least true cost with at most this many blocks */
    SLQ_GOAL_MAX_LOSS, /* the fewest blocks within this many per cent of LQR's cost */
    SLQ_GOAL_SWEEP,    /* the best design for each block count */
} slq_goal;

typedef enum { SLQ_START_AUTOMATIC, SLQ_START_ZERO, SLQ_START_LQR, SLQ_START_CONSTANT } slq_start;

/* One iteration, for display. Nothing in it is verified. */
typedef struct {
    slq_stage stage;
    int iteration;                 /* within the stage, from 1 */
    double seconds;                /* of work since the run began */
    double gamma;                  /* as chosen, where it was automatic */
    double residual;               /* what the stage drives to zero; for DR, |u - v| / eta */
    double step;                   /* the relative change of the iterate */
    double off_diagonal, coupling; /* admm, palm: sum |W1 off its blocks|, and |P - W2'| */
    double objective;              /* the stage's own, penalty included */
    double lower_bound;
    double eta;
    int blocks;
    slq_matrix magnitude; /* the norm of each block of the iterate; zero where it is dropped */
    int improvements;     /* rises whenever the run has a better design or sweep to give */
    slq_objective cost;   /* that the stage works on; automatic where none applies */
    bool jumped;          /* this iteration began with a jump to a pattern's optimum */
} slq_snapshot;

SLQ_API slq_snapshot *slq_snapshot_copy(const slq_snapshot *snapshot); /* NULL: no memory */
SLQ_API void slq_snapshot_destroy(slq_snapshot *snapshot);

/* Fill with slq_options_init, then change. NaN, and 0 for a count, mean automatic. */
typedef struct {
    slq_goal goal;
    double gamma;        /* automatic: the model's, else one from the plant's scale */
    slq_pattern pattern; /* copied when the run is created */
    int blocks;
    double max_loss;
    slq_objective objective; /* automatic: the model's, else the bound where that exists */
    slq_method method;
    double eta, xi, tolerance, warm_gamma;
    int max_iterations;
    slq_start start;
    double start_value;
    bool refine, polish, certify;
    double time_limit; /* seconds */
    int threads;
    const slq_cancel *cancel; /* must outlive the run */
    /* Called on the stepping thread, about ten times a second, from inside a long step. */
    void (*heartbeat)(const slq_snapshot *snapshot, void *context);
    void *heartbeat_context;
    /* PSGD and DR work on the true cost even where the bound exists. Implies the objective h2. */
    bool no_relaxation;
    double reserved[15]; /* later options take their room from here, so the size stays */
} slq_options;

SLQ_API void slq_options_init(slq_options *options);

typedef enum {
    SLQ_RUNNING,
    SLQ_SOLVED,     /* there is a verified design; its status says how the search ended */
    SLQ_BAD_PLANT,  /* the diagnosis found a fault */
    SLQ_INFEASIBLE, /* the relaxation has no solution, by a certificate */
    SLQ_NOT_FOUND,  /* no design was found; one may exist */
    SLQ_STOPPED,    /* cancelled or out of time before any design */
} slq_outcome;

/* A copy of a model, and what its runs have learnt so far, which gives later runs a good design
 * sooner without changing their final one. It serves one run at a time, and must outlive it. */
typedef struct slq_solver slq_solver;

SLQ_API slq_code slq_solver_create(const slq_model *model, slq_solver **solver, slq_error *error);
SLQ_API void slq_solver_destroy(slq_solver *solver);

typedef struct slq_run slq_run;

/* Checks the options and returns at once; the work is done by slq_run_step. */
SLQ_API slq_code slq_run_create(slq_solver *solver, const slq_options *options, slq_run **run,
                                slq_error *error);
SLQ_API void slq_run_destroy(slq_run *run);
/* One iteration of the current stage. Call it while the outcome is SLQ_RUNNING. */
SLQ_API slq_code slq_run_step(slq_run *run, slq_outcome *outcome, slq_error *error);

/* These four are valid until the next step. */
SLQ_API const slq_snapshot *slq_run_snapshot(const slq_run *run);
SLQ_API const slq_notes *slq_run_notes(const slq_run *run);
/* Why the run ended without a design, and what to try; NULL otherwise. */
SLQ_API const slq_error *slq_run_failure(const slq_run *run);
/* The finished stages, then NULL. */
SLQ_API const slq_stage_record *slq_run_stage(const slq_run *run, int index);
/* The stages still to come, the current one first. A fall-back changes them. */
SLQ_API int slq_run_plan(const slq_run *run, slq_stage *stages, int capacity);

/* The best verified design so far, or SLQ_ERROR_NO_RESULT. Before the run has ended, its status
 * is SLQ_STATUS_INTERRUPTED. */
SLQ_API slq_code slq_run_design(slq_run *run, slq_design **design, slq_error *error);
/* The verified trade-off curve so far, for a sweep or a budget; else the one design. */
SLQ_API slq_code slq_run_sweep(slq_run *run, slq_sweep **sweep, slq_error *error);

/* The paper's own design for the run's gamma: DFT-LQ on the topology that the method found on the
 * bound, with no search or polish. SLQ_ERROR_NO_RESULT where the run has none. */
SLQ_API slq_code slq_run_paper_design(slq_run *run, slq_design **design, slq_error *error);
/* After a run for a gamma on the bound: searches briefly on the true cost, and gives that design if
 * it is clearly better in true cost + gamma * link_cost. Otherwise SLQ_ERROR_NO_RESULT. */
SLQ_API slq_code slq_run_h2_alternative(slq_run *run, slq_design **design, slq_error *error);

/* A whole run. Where it finds no design, the code is SLQ_ERROR_NO_RESULT and the error says why.
 * NULL options are the defaults. */
SLQ_API slq_code slq_solve(const slq_model *model, const slq_options *options, slq_design **design,
                           slq_error *error);

#endif
