/* A run of the pipeline on the worker. */
#ifndef SLQ_SOLVE_TASK_H
#define SLQ_SOLVE_TASK_H

#include "explorer/attempt.h"
#include "explorer/worker.h"

/* Called on the screen's thread after each iteration; the last call has the outcome. */
typedef void progress_listener(session *owner, progress *news);

/* A warm run uses what the worker's earlier runs on this problem have learnt. NULL: no memory. */
task *solve_task_create(const attempt *question, bool warm, progress_listener *listener);

#endif
