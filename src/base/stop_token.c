#include "base/stop_token.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

struct slq_cancel {
    atomic_bool requested;
};

slq_cancel *slq_cancel_create(void)
{
    slq_cancel *cancel = malloc(sizeof *cancel);
    if (cancel)
        atomic_init(&cancel->requested, false);
    return cancel;
}

void slq_cancel_destroy(slq_cancel *cancel)
{
    free(cancel);
}

void slq_cancel_set(slq_cancel *cancel, bool requested)
{
    atomic_store(&cancel->requested, requested);
}

bool slq_cancel_requested(const slq_cancel *cancel)
{
    return cancel && atomic_load(&cancel->requested);
}

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool stop_requested(const stop_token *stop)
{
    if (!stop)
        return false;
    if (stop->heartbeat && pthread_equal(stop->heartbeat_thread, pthread_self()))
        stop->heartbeat(stop->context);
    return slq_cancel_requested(stop->cancel) ||
           (stop->deadline > 0.0 && clock_seconds() >= stop->deadline);
}
