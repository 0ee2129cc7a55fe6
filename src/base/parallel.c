#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity */
#include "base/parallel.h"

#include "base/control_group.h"

#include <cblas.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

typedef struct {
    parallel_task *task;
    void *context;
    int count;
    atomic_int next_task, next_worker;
} task_queue;

static _Thread_local int product_threads;

bool parallel_is_safe(void)
{
    return openblas_get_parallel() == OPENBLAS_THREAD;
}

int parallel_core_count(void)
{
    cpu_set_t allowed;
    const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    return (int)fmin(fmin(cores, ceil(control_group_cores(""))), PARALLEL_MAX_THREADS);
}

void parallel_set_product_threads(int threads)
{
    product_threads = threads;
}

int parallel_product_threads(void)
{
    return product_threads;
}

static void drain(task_queue *queue, int worker)
{
    for (int index; (index = atomic_fetch_add(&queue->next_task, 1)) < queue->count;)
        queue->task(queue->context, index, worker);
}

static void *help(void *argument)
{
    task_queue *queue = argument;
    drain(queue, atomic_fetch_add(&queue->next_worker, 1));
    return NULL;
}

void parallel_for(int threads, int count, parallel_task *task, void *context)
{
    task_queue queue = {.task = task, .context = context, .count = count, .next_worker = 1};
    pthread_t helpers[PARALLEL_MAX_THREADS];
    int started = 0;
    while (started + 1 < threads && started + 1 < count && started + 1 < PARALLEL_MAX_THREADS &&
           pthread_create(&helpers[started], NULL, help, &queue) == 0)
        started++;
    drain(&queue, 0);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}
