/* What long work asks between its steps: whether to stop. */
#ifndef SLQ_STOP_TOKEN_H
#define SLQ_STOP_TOKEN_H

#include <pthread.h>

#include "sparselq.h"

/* {0} never stops. */
typedef struct {
    const slq_cancel *cancel;
    double deadline; /* on clock_seconds; 0 for none */
    void (*heartbeat)(void *context);
    void *context;
    pthread_t heartbeat_thread; /* the only thread on which pulse is called */
} stop_token;

double clock_seconds(void);
/* True once cancelled or past the deadline; false for NULL. Safe from any thread. */
bool stop_requested(const stop_token *stop);

#endif
