/* The seam between the algorithms and phi1, which is the paper's bound or the true cost.
 *
 * A cost function supplies two views of phi1. The search sees a function of the pattern: the
 * optimum on one, and a forecast of its neighbours. PSGD and DR see a function of a matrix, with a
 * subgradient and a prox. To add one, embed these structs at the start of your own, and fill in the
 * tables. The problem and the stop token must outlive it. */
#ifndef SLQ_COST_FUNCTION_H
#define SLQ_COST_FUNCTION_H

#include "base/outcome.h"
#include "cost/forecast.h"

typedef struct cost_function cost_function;
typedef struct phi1_function phi1_function;

/* No more trials than this run at once, each on a worker of its own. */
enum { MOST_WORKERS = 4 };

typedef enum {
    ACCURACY_ROUGH,  /* enough to go on from */
    ACCURACY_SEARCH, /* enough to rank patterns */
    ACCURACY_FINAL,
} accuracy;

/* Where phi1 is not convex, later attempts start elsewhere, and end with random starts. */
typedef enum {
    ATTEMPT_NEARBY,     /* from the start, if that stabilises on this pattern */
    ATTEMPT_STABILISED, /* the same, with a brief effort to make it so */
    ATTEMPT_ELSEWHERE,
    ATTEMPT_FROM_ZERO = ATTEMPT_ELSEWHERE + 3, /* with a thorough effort to stabilise */
} trial_attempt;

/* The request for the optimum on one pattern, and its answer. */
typedef struct {
    slq_pattern pattern;
    const candidate *start; /* a nearby design, or NULL */
    bool start_is_loaded;   /* into this worker's forecast */
    int attempt;            /* a trial_attempt, or more */
    accuracy accuracy;
    double rough_above; /* above this phi1, an estimate is enough */
    double cutoff;      /* above this phi1, no answer is needed */
    bool guarded;       /* also keep the gain margins wide of the floor under "verified" */
    slq_stage stage;    /* that gets the credit */

    outcome ending;
    candidate *result; /* the caller's to release; NULL where nothing was found */
    double estimate;   /* of the optimum; infinite without a result */
    int iterations;
    double work;
} trial;

/* For the exact optimum, from no start. */
trial trial_for(slq_pattern pattern, slq_stage stage);

typedef enum {
    COORDINATES_NORMALISED, /* the squared norm of a block is about its control effort */
    COORDINATES_MODEL,      /* the model's own units, as in the paper */
} coordinates;

typedef struct {
    /* Does the work that all trials share. Only after OUTCOME_SOLVED may the others be called. */
    outcome (*prepare)(cost_function *cost);
    /* Finds cost->full, after `prepare`. */
    outcome (*solve_full)(cost_function *cost);
    /* These two may run on different workers at once. `load` gives NULL for a design that has no
     * forecast, and its result lasts until the worker's next load. */
    void (*minimise)(cost_function *cost, int worker, int threads, trial *request);
    forecast *(*load)(cost_function *cost, int worker, const lq_objective *objective,
                      const candidate *design);
    /* Corrects later forecasts by what toggling one block really did. May be NULL. */
    void (*learn)(cost_function *cost, int block, const trial *request);
    /* After `solve_full`. NULL where memory ran out. */
    phi1_function *(*open_phi1)(cost_function *cost, coordinates system);
    void (*destroy)(cost_function *cost);
} cost_operations;

struct cost_function {
    const cost_operations *operations;
    const lq_problem *problem;
    const stop_token *stop;
    slq_objective objective;
    int threads;
    int attempts;            /* that can give different answers on one pattern; 1 where convex */
    candidate *full;         /* the optimum with every allowed block; NULL until it is found */
    double trial_work;       /* of a typical trial */
    double stiff_trial_work; /* the same where a slow pole rules out a large plant's shortcuts */
    double resolution; /* a relative gain that is too small to repay its evaluation; may be 0 */
};

/* Both accept repeated calls. */
outcome cost_prepare(cost_function *cost);
outcome cost_solve_full(cost_function *cost);
/* Runs trials side by side, each from its own start. OUTCOME_RUNNING unless interrupted. */
outcome cost_minimise(cost_function *cost, trial *trials, int count);
/* How many threads are worth starting for so many trials. */
int cost_threads(const cost_function *cost, int trials);
/* Accepts NULL. */
void cost_destroy(cost_function *cost);

/* Points are shaped like K: they are P = K X for the bound, and K for the true cost. Each call
 * starts from the solution of the one before. Tolerances are relative. */
typedef struct {
    /* u = argmin phi1(u) + |u - s|^2 / (2 eta) */
    outcome (*prox)(phi1_function *phi1, matrix s, double eta, double tolerance, matrix u);
    /* Moves the point into a set that lies well inside the domain of phi1. */
    outcome (*project)(phi1_function *phi1, matrix point, double tolerance);
    /* Sets phi1->value, too. OUTCOME_NOT_FOUND outside the domain. */
    outcome (*subgradient)(phi1_function *phi1, matrix point, double tolerance, matrix result);
    /* The point of a pattern's optimum, and the subgradient there unless that is absent. */
    void (*locate)(phi1_function *phi1, const candidate *optimum, matrix point, matrix subgradient);
    /* Makes the next call start from that optimum. */
    void (*restart)(phi1_function *phi1, const candidate *optimum);
    /* In place: to the model's units with power 1, and back with -1. */
    void (*rescale)(const phi1_function *phi1, matrix point, int power);
    /* A design near the last point, from which to start a trial; NULL where none is needed. */
    const candidate *(*nearby_design)(phi1_function *phi1);
    void (*destroy)(phi1_function *phi1);
    /* Adds to a pattern the blocks that the last point cannot do without. Returns a start for a
     * trial on it, which lasts until the next call of either kind, or NULL. May itself be NULL. */
    const candidate *(*complete)(phi1_function *phi1, const lq_objective *objective,
                                 slq_pattern pattern);
} phi1_operations;

struct phi1_function {
    const phi1_operations *operations;
    matrix lqr_point; /* LQR's, in the model's units */
    double first_eta; /* the step with which DR should begin in normalised coordinates */
    double full_work; /* the unit of a method's budget: that of one solve with every block */
    bool thrifty;     /* for the caller to set: end with OUTCOME_ITERATION_LIMIT before dear work */
    double value;     /* of phi1 at the last point */
    double work;      /* of all calls so far */
};

#endif
