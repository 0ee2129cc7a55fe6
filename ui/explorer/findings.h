/* What the panels want to know about the design on show. Asking has the worker find it out, and
 * returns what is known so far. */
#ifndef SLQ_FINDINGS_H
#define SLQ_FINDINGS_H

#include "explorer/worker.h"

typedef enum { LOOP_OPEN, LOOP_LQR, LOOP_DESIGN, LOOP_COUNT } loop;

/* A loop that could not be worked out has matrices without data. */
typedef struct {
    slq_matrix poles[LOOP_COUNT];
    slq_matrix response[LOOP_COUNT]; /* states by times */
    double horizon;
} dynamics;

typedef struct {
    shared_design *design; /* what all of this is about */

    bool dynamics_asked, dynamics_current;
    int vertex, disturbance;
    dynamics dynamics;

    bool change_asked, change_known;
    int change_row, change_col;
    double change_cost;

    bool failures_asked;
    int failures_row;    /* the one that was asked for, or -1 for all */
    slq_matrix failures; /* the cost without each link; 0 until it is known */
} findings;

/* Frees the worker of all questions. Clearing also drops the last poles and responses. */
void findings_cancel(session *owner);
void findings_clear(session *owner);

/* An earlier design's until `dynamics_current`; NULL where there is nothing yet. */
const dynamics *ask_dynamics(session *owner, int vertex, int disturbance);
/* The H2 cost after adding or dropping a block and retuning; NaN where that failed. */
bool ask_change_cost(session *owner, int row, int col, double *cost);
/* Asks about all links where that is quick, else about those of `row`, which may be -1. */
void ask_failure_costs(session *owner, int row);
bool known_failure_cost(const session *owner, int row, int col, double *cost);

#endif
