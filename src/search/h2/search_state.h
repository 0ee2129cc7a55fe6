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
    double loaded_value;
    flip *moves;
    uint64_t seed;

    bool rooted, finishing;
    int cursor, stride; /* pruning goes on from this count, by at most so many blocks */
    bool stuck;         /* at the cursor */
    double effort, pruning_effort, effort_at_gain, ration;
    pool memory;
} search;

enum { MOST_MOVES = WIDEST_RANKING * (WIDEST_RANKING + 3) };

/* search_moves.c: each fills the batch with trials that start from the design at one count. */

/* Drops blocks. Returns the count reached, which is `count` where none can go. */
int propose_pruning(search *state, int count, drop_limits limits);
/* Many changes at once: to the same count, and to the next that are wanted above and below. */
void propose_leaps(search *state, int count);
/* The most promising single drops, additions and swaps that have not been tried. */
void propose_neighbours(search *state, int count);
/* A few swaps at random, to leave a design that no single move improves. */
void propose_kicks(search *state, int count);
void propose_polish(search *state, int count);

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
bool goal_affords(const search *state, int count);

#endif
