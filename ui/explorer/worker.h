/* The one thread that computes. It takes turns among its tasks, a step of each, and hands them
 * back to the screen through a mailbox. Each lane holds one task; a new one cancels the old. */
#ifndef SLQ_WORKER_H
#define SLQ_WORKER_H

#include "explorer/shared.h"

typedef struct session session;
typedef struct worker worker;
typedef struct task task;

typedef enum {
    LANE_OPEN,
    LANE_RELOAD,
    LANE_PREVIEW,
    LANE_SUGGEST,
    LANE_SOLVE,
    LANE_COMPARE,
    LANE_WHAT_IF,
    LANE_DYNAMICS,
    LANE_FAILURES,
    LANE_COUNT,
} lane;

/* What the worker keeps from one task to the next, to save time. Only steps touch it. */
typedef struct {
    shared_model *solver_model;
    slq_solver *solver;
    shared_model *lqr_model;
    int lqr_vertex;
    slq_matrix lqr_gain;
} workbench;

typedef struct {
    /* On the worker: a short piece of the work. False when it is done. NULL for a mere report. */
    bool (*step)(task *self, workbench *bench);
    /* On the screen's thread, once it is done, unless it was cancelled. */
    void (*deliver)(task *self, session *owner);
    /* On either thread. */
    void (*destroy)(task *self);
} task_kind;

/* The first member of each task. The worker fills in all but `kind`. */
struct task {
    const task_kind *kind;
    worker *worker;
    const slq_cancel *cancel;
    lane lane;
    unsigned ticket;
    task *next;
};

worker *worker_create(void); /* NULL: no memory, or no thread */
/* Cancels everything, and returns false if the thread is still inside a step after `seconds`. */
bool worker_halt(worker *self, double seconds);
void worker_destroy(worker *self);

/* Takes over the task. NULL only cancels the lane's. */
void worker_submit(worker *self, lane which, task *work);
/* Asks the lane's task to end early, and still to deliver what it has. */
void worker_interrupt(worker *self, lane which);
/* A held lane takes only the steps that it is granted. Holding outlasts its task. */
void worker_hold(worker *self, lane which, bool held);
void worker_grant_step(worker *self, lane which);

/* From inside a step: sends the screen a report on `source`, and gives it up. */
void worker_report(const task *source, task *report);

/* From inside a long step: gives a turn to the lanes before LANE_SOLVE, which the user waits for.
 */
void worker_run_errands(const task *source);

/* Readable while there is mail. */
int worker_descriptor(const worker *self);
/* Delivers the mail; false if there was none. */
bool worker_deliver(worker *self, session *owner);

#endif
