/* What every stage on the true cost holds: a tuner, and the means to find it a start. */
#ifndef SLQ_WORKSHOP_H
#define SLQ_WORKSHOP_H

#include "method/stage.h"
#include "search/h2/foothold.h"

typedef struct {
    tuner *descent;
    foothold footing;
    memory_pool pool; /* the owner may take from it too */
} workshop;

/* Check the pool before use, and release the workshop in either case. */
void workshop_open(workshop *shop, const lq_problem *task, const stop_token *stop);
void workshop_release(workshop *shop);

/* Copies the point that the tuner has reached. The origin stays. */
void candidate_from_tuner(candidate *target, const tuner *descent);
/* Puts work->current into the snapshot and the record. */
void job_report_current(const job *work, tuner *descent);

#endif
