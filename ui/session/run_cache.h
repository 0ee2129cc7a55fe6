/* Finished runs, so that going back to earlier settings needs no solve. */
#ifndef SLQ_SESSION_RUN_CACHE_H
#define SLQ_SESSION_RUN_CACHE_H

#include "session/run_record.h"

enum { RUN_CACHE_CAPACITY = 48 };

typedef struct {
    run_record *runs[RUN_CACHE_CAPACITY]; /* the oldest first */
    int count;
} run_cache;

/* Takes over the run, which may be NULL, and drops the oldest to stay within a fixed memory. */
void run_cache_put(run_cache *self, run_record *finished);
/* Removes and returns the run that matches, or NULL. */
run_record *run_cache_take(run_cache *self, const shared_model *model, const slq_options *options);
/* The same, but leaves it in the cache. */
const run_record *run_cache_find(const run_cache *self, const shared_model *model,
                                 const slq_options *options);
void run_cache_clear(run_cache *self);

#endif
