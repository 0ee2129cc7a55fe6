/* Patterns that are tuned side by side, each from a start of its own. A batch has the same size at
 * any number of threads, and so the same results. */
#ifndef SLQ_TRIALS_H
#define SLQ_TRIALS_H

#include "search/h2/workshop.h"

enum { TRIAL_BATCH = 4 };

typedef struct {
    candidate subject; /* the pattern and its start; then the result, of infinite cost if none */
    matrix fallback;   /* a stabilising gain on a pattern nearby; absent for a fresh start */
    tuning until;
    double padding; /* for the evaluator */
    /* Where neither start is stable, a rescue is tried for a cost up to this; zero for none. */
    double rescue_ceiling;
    persistence manner;
    double effort;
} trial;

typedef struct {
    trial batch[TRIAL_BATCH];
    int count;
    workshop shops[TRIAL_BATCH];
    int workers;
    uint64_t *known; /* a hash table of what has been tried */
    int known_count;
    memory_pool pool;
} trials;

/* False where memory ran out. Release in either case. */
bool trials_open(trials *tests, const job *work);
void trials_release(trials *tests);
/* Tunes the batch. Running, unless the work must end. */
outcome trials_run(trials *tests);

bool trials_know(const trials *tests, uint64_t key);
void trials_note(trials *tests, uint64_t key);

#endif
