/* The one thread that computes. It takes turns among its tasks, a step of each, and hands them
 * back to the screen through a mailbox. Each lane holds one task; a new one cancels the old. */
#ifndef SLQ_SESSION_WORKER_H
#define SLQ_SESSION_WORKER_H

#include "session/shared.h"

typedef struct worker_thread worker_thread;
typedef struct worker_task worker_task;

/* The lanes before LANE_SOLVE have priority: the user waits for their short tasks. */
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
} worker_lane;

/* What the worker keeps from one task to the next, to save time. Only steps touch it. */
typedef struct {
    shared_model *solver_model;
    slq_solver *solver;
    shared_model *lqr_model;
    int lqr_vertex;
    slq_matrix lqr_gain;
} worker_cache;

typedef struct {
    /* On the worker: a short piece of the work. False when it is done. NULL for a report. */
    bool (*step)(worker_task *self, worker_cache *cache);
    /* On the screen's thread, once it is done, unless it was cancelled. */
    void (*deliver)(worker_task *self);
    /* On either thread. */
    void (*destroy)(worker_task *self);
} task_kind;

/* The first member of each task. The worker fills in all but `kind`, `receiver` and `gives_way`. */
struct worker_task {
    const task_kind *kind;
    void *receiver; /* what `deliver` hands the result to; it must cancel the lane before it goes */
    worker_thread *worker;
    const slq_cancel *cancel;
    worker_lane lane;
    unsigned generation; /* of its lane when it was submitted; an older one is cancelled */
    worker_task *next;
    bool gives_way; /* takes a step only while no other lane has a task */
};

worker_thread *worker_create(void); /* NULL: no memory, or no thread */
/* Cancels everything, and returns false if the thread is still inside a step after `seconds`. */
bool worker_halt(worker_thread *self, double seconds);
void worker_destroy(worker_thread *self);

/* Takes over the task, and cancels the one that the lane had. */
void worker_submit(worker_thread *self, worker_lane lane, worker_task *task);
void worker_cancel(worker_thread *self, worker_lane lane);
/* Asks the lane's task to end early, and still to deliver what it has. */
void worker_interrupt(worker_thread *self, worker_lane lane);
/* A held lane takes only the steps that it is granted. Holding outlasts its task. */
void worker_hold(worker_thread *self, worker_lane lane, bool held);
void worker_grant_step(worker_thread *self, worker_lane lane);

/* From inside a step: sends a report on `source` to its receiver, and takes over the report. */
void worker_report(const worker_task *source, worker_task *report);

/* From inside a long step: gives each lane with priority one turn. */
void worker_run_priority_tasks(const worker_task *source);

/* Readable while there is mail. */
int worker_descriptor(const worker_thread *self);
/* Delivers the mail; false if there was none. */
bool worker_deliver(worker_thread *self);

#endif
