/* A run of the pipeline on the worker. */
#ifndef SLQ_SESSION_SOLVE_TASK_H
#define SLQ_SESSION_SOLVE_TASK_H

#include "session/run_record.h"
#include "session/worker.h"

/* Called on the screen's thread after each iteration; the last call has the outcome. */
typedef void progress_listener(void *receiver, run_progress *progress);

typedef enum {
    RUN_COLD,
    RUN_WARM,          /* uses what the worker's earlier runs on this problem have learnt */
    RUN_IN_BACKGROUND, /* warm, and gives way to all other work */
} run_manner;

/* NULL: no memory. */
worker_task *solve_task_create(const run_record *run, run_manner manner,
                               progress_listener *listener, void *receiver);

#endif
