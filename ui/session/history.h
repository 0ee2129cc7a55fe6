/* The recorded iterations of a run, in bounded memory: when it is full, every other one is dropped.
 */
#ifndef SLQ_SESSION_HISTORY_H
#define SLQ_SESSION_HISTORY_H

#include "sparselq.h"

enum { HISTORY_CAPACITY = 1024 };

typedef struct {
    slq_snapshot *snapshot;
    int number;  /* among all the run's iterations, from 1 */
    bool jumped; /* in this iteration, or in one that was dropped in its favour */
} history_frame;

typedef struct {
    history_frame frames[HISTORY_CAPACITY];
    int count;
    int spacing; /* least number of iterations between a stage's frames, except before the newest */
} run_history;

/* Takes over the snapshot. One of the same iteration as the last replaces it. */
void history_add(run_history *self, slq_snapshot *snapshot);
void history_clear(run_history *self);
size_t history_bytes(const run_history *self);
/* The last frame whose number is at most this, or the first. */
int history_find(const run_history *self, int number);

#endif
