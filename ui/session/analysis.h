/* What the panels want to know about the design on show. Asking has the worker find it out, and
 * returns what is known so far. */
#ifndef SLQ_SESSION_ANALYSIS_H
#define SLQ_SESSION_ANALYSIS_H

#include "session/worker.h"

typedef enum { LOOP_OPEN, LOOP_LQR, LOOP_DESIGN, LOOP_COUNT } loop_id;

/* A loop that could not be worked out has matrices without data. */
typedef struct {
    slq_matrix poles[LOOP_COUNT];
    slq_matrix response[LOOP_COUNT]; /* states by times */
    double horizon;
} loop_dynamics;

typedef struct {
    shared_design *design; /* what all of this is about */

    bool dynamics_asked, dynamics_current;
    int vertex, disturbance;
    loop_dynamics dynamics;

    bool change_asked, change_known;
    int change_row, change_col;
    double change_cost;

    bool failures_asked;
    int failures_row;    /* the one that was asked for, or -1 for all */
    slq_matrix failures; /* the cost without each link; 0 until it is known */
} analysis_cache;

/* Frees the worker of all questions. Clearing also drops the last poles and responses. */
void analysis_cancel(session_state *session);
void analysis_clear(session_state *session);

/* An earlier design's until `dynamics_current`; NULL where there is nothing yet. */
const loop_dynamics *ask_dynamics(session_state *session, int vertex, int disturbance);
/* The H2 cost after adding or dropping a block and retuning; NaN where that failed. */
bool ask_change_cost(session_state *session, int row, int col, double *cost);
/* Asks about all links where that is quick, else about those of `row`, which may be -1. */
void ask_failure_costs(session_state *session, int row);
bool known_failure_cost(const session_state *session, int row, int col, double *cost);

#endif
