/* Independent tasks on several cores. */
#ifndef SLQ_PARALLEL_H
#define SLQ_PARALLEL_H

#include <stdbool.h>

enum { PARALLEL_MAX_THREADS = 64 };

/* `worker` is below the thread count, and no two running tasks share one: it picks workspace. */
typedef void parallel_task(void *context, int index, int worker);

/* Only OpenBLAS's pthread build is used from, or with, several threads. The serial build has no
 * locks and would compute wrongly; the OpenMP build can wait for threads that never start. */
bool parallel_is_safe(void);
/* Those that this process may use, within its share of processor time. */
int parallel_core_count(void);
/* Runs tasks 0 to count - 1, started in order. The calling thread is worker 0, and does all of
 * them where no other thread can be started. */
void parallel_for(int threads, int count, parallel_task *task, void *context);

/* OpenBLAS's own threads change the round-off of a product. Instead, the calling thread may have
 * its large products cut into pieces that do not depend on the number of threads that share them.
 * With 0, as at first, they are left whole. */
void parallel_set_product_threads(int threads);
int parallel_product_threads(void);

#endif
