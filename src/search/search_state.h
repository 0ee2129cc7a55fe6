/* What the files behind local_search.h share. */
#ifndef SLQ_SEARCH_STATE_H
#define SLQ_SEARCH_STATE_H

#include "base/work.h"
#include "search/local_search.h"
#include "search/visited.h"

enum { MOST_TRIALS = 4 };
/* Up to here a design is at the sparse end, where forecasts are poor and loops are stiff. */
enum { FEW_BLOCKS = 32 };

/* What a move is expected to reach: phi1 + phi2, how uncertain that is, and the block count. */
typedef struct {
    double value, spread;
    int blocks;
    double discount; /* on its priority, where the pattern has been tried before */
    int attempt;
} prospect;

typedef enum { FEWER_BLOCKS, SAME_BLOCKS, MORE_BLOCKS, DIRECTIONS } direction;

/* A design from which moves may be tried. */
typedef struct {
    candidate *design;
    double phi1; /* the estimate of its pattern's optimum */
    int stride;  /* the most moves that it may make at once */
    int expansions;
    uint64_t key;              /* tells it from other designs, on the same pattern too */
    prospect next[DIRECTIONS]; /* of its best moves that are left */
} search_node;

/* A greedy path. */
typedef struct {
    search_node node; /* without a design once the path has ended */
    direction heading;
    int failures; /* of single moves from this design */
    double work;
} greedy_path;

typedef struct {
    trial request;
    prospect expected;
    int moves;
    int block; /* that a single drop or addition toggles; else NO_BLOCK */
} search_trial;

/* The work of one thread: some trials from one design. */
typedef struct {
    search_node node;        /* a copy that holds a reference */
    const greedy_path *path; /* NULL in the second phase */
    int variant;             /* on a path: 0 for the best move, and more for a more cautious one */
    search_trial trials[MOST_TRIALS];
    int count;
    double work;
} search_task;

struct local_search {
    cost_function *cost;
    design_archive *archive;
    search_settings settings;
    greedy_path paths[2];
    search_node *nodes;
    int node_count, node_capacity;
    uint64_t nodes_made;
    visited_set visited;

    /* By block count: the value to beat, and the work spent in vain on it, in typical trials. */
    double *targets;
    double *fruitless;
    int targets_known;  /* the archive's `changes` when they were worked out */
    double mean_price;  /* of the blocks that are allowed */
    double answer_phi1; /* of the archive's answer */
    /* Of the best design that breaks a requirement: its violation, and its estimate. */
    double least_violation, unmet_target;
    double trial_work; /* of a typical one at the centre */
    int centre;        /* the count at which an improvement is worth most */

    search_task tasks[MOST_WORKERS];
    /* For each block, what dropping it has lost beyond the forecast. The backward path ranks its
     * moves by a copy from its last step, so that its ranks hold while it tries one after another.
     */
    double *surcharge, *path_surcharge;
    int *surprises; /* how often in a row that has happened */
    int trials_each;
    work_budget budget;
    double path_work, spent_at_gain;
    candidate *latest;
    bool out_of_room;
    memory_pool pool;
};

/* search_goal.c: what the goal asks for. */
void goal_update(local_search *search);
/* The next count, above or below, that a design is wanted for; -1 where there is none. */
int goal_next_count(const local_search *search, int blocks, direction heading);
/* About what one block buys at this count, for a design of this value: the slope of the curve. */
double goal_block_worth(const local_search *search, int blocks, double target);
/* The expected improvement, weighed by what it is worth to the goal. */
double goal_priority(const local_search *search, prospect expected);

/* greedy_path.c. `plan` fills a task's trials, on its own thread. */
bool path_goes_on(const local_search *search, const greedy_path *path);
void path_plan(const local_search *search, search_task *task, forecast *model);
/* Notes a drop that lost far more than its forecast. */
void path_learn(local_search *search, const search_task *task, const search_trial *done);
/* Moves the path on by the results of its tasks. */
void path_advance(local_search *search, greedy_path *path, const search_task *tasks, int count);

/* thinning.c: drops from the forecast the blocks of a large dense gain that are too small to
 * matter. It makes no move where those are few. */
compound_move thin_dense_gain(const local_search *search, const search_node *node, forecast *model);

/* best_first.c: likewise. It also notes in task->node what is left. */
void best_first_plan(const local_search *search, search_task *task, forecast *model);

/* search_task.c */
/* Whether a forecast gain is worth a trial. On a small plant, even a loss may lead somewhere. */
bool task_repays(const local_search *search, const search_task *task, double gain, double spread);
/* Adds a trial of the forecast's present pattern, and takes the forecast back to the node's. */
void task_add_trial(const local_search *search, search_task *task, forecast *model,
                    prospect expected, int moves);
/* What the moves that have been applied to the forecast lead to. */
prospect task_prospect(const local_search *search, const search_task *task, int blocks,
                       compound_move made);
void task_run(void *context, int index, int worker);

#endif
