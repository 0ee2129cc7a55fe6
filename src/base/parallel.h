/* Independent tasks on several cores. */
#ifndef SLQ_PARALLEL_H
#define SLQ_PARALLEL_H

enum { PARALLEL_MAX_THREADS = 64 };

/* `worker` is below the thread count, and no two running tasks share one: it picks workspace. */
typedef void parallel_task(void *context, int index, int worker);

int parallel_core_count(void);
/* Runs tasks 0 to count - 1, started in order. The calling thread is worker 0, and does all of
 * them where no other thread can be started. */
void parallel_for(int threads, int count, parallel_task *task, void *context);

#endif
