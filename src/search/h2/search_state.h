/* The search on the true cost, as its files share it. */
#ifndef SLQ_SEARCH_STATE_H
#define SLQ_SEARCH_STATE_H

#include "search/h2/ladder.h"
#include "search/h2/reshape.h"
#include "search/h2/trials.h"

typedef struct {
    job *work;
    ladder steps;
    trials tests;
    reshaper shape;
    int loaded; /* the count whose design the forecast stands on, or -1 */
    double loaded_value, loaded_forecast;
    flip *moves;
    int open_blocks; /* those that may be used or not */

    bool rooted, explored, finishing;
    int cursor, stride; /* pruning goes on from this count, by at most so many blocks */
    int retries;        /* batches of other drops that are still to be tried there */
    bool stuck;
    int climber; /* the count that the climb from the sparsest design has reached */
    double effort, pruning_effort, edge_effort, effort_at_gain, ration;
    memory_pool pool;
} search;

/* With no more open blocks than this, every pattern can have a trial. */
enum { CENSUS_BLOCKS = 12 };
enum { MOST_MOVES = WIDEST_RANKING * (WIDEST_RANKING + 3) };

/* search_moves.c: each fills the batch with trials that start from the design at one count. */

typedef struct {
    int count;     /* the same as before where no block can go */
    double change; /* of the value, by the forecast */
} pruning;

pruning propose_pruning(search *state, int count, drop_limits limits);
/* To the next counts that are wanted above and below. */
void propose_leaps(search *state, int count);
/* The forecast's best additions. */
void propose_growth(search *state, int count);
/* Several of the forecast's improvements at once. */
void propose_shuffles(search *state, int count);
/* The most promising single drops, additions and swaps that have not been tried. */
void propose_neighbours(search *state, int count, bool drops_only);
/* The best pattern of a long search on the forecast alone. */
void propose_shake(search *state, int count);
/* A few swaps at random, to leave a design that no single move improves. */
void propose_kicks(search *state, int count);
void propose_polish(search *state, int count);

/* search_edge.c: fresh starts for the sparsest counts of a curve; none once those are done. */
void propose_edge(search *state);

/* search_goal.c: what the goal asks for. */

/* The count that answers the goal so far, or -1. */
int goal_answer(const search *state);
/* The next count above or below that a design is wanted for; out of range where there is none. */
int goal_next_count(const search *state, int count, int direction);
bool goal_wants(const search *state, int count);
/* The count whose neighbours are to be tried next, or -1. */
int goal_pick_count(const search *state);
/* How to prune from the cursor. A count of zero means that there is no need. */
drop_limits goal_pruning(const search *state);
/* Whether a better design at this count could be the answer. */
bool goal_is_near(const search *state, int count);
/* The most that the first design at a count may cost to be of use, beside a neighbour's cost. */
double goal_ceiling(const search *state, slq_pattern pattern, double neighbour);
/* Whether to climb on from this count. */
bool goal_climbs(const search *state, int count);
bool goal_affords(const search *state, int count);

#endif
