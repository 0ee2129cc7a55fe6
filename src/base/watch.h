/* What long work asks between its steps: whether to stop. */
#ifndef SLQ_WATCH_H
#define SLQ_WATCH_H

#include <pthread.h>

#include "sparselq.h"

/* {0} never stops. */
typedef struct {
    const slq_cancel *cancel;
    double deadline; /* on clock_seconds; 0 for none */
    void (*pulse)(void *context);
    void *context;
    pthread_t pulse_thread; /* the only thread on which pulse is called */
} watch;

double clock_seconds(void);
/* True once cancelled or past the deadline; false for NULL. Safe from any thread. */
bool watch_expired(const watch *limit);

#endif
