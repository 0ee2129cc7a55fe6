/* A run's recorded iterations, laid out along the x axis of the Residuals panel. */
#ifndef SLQ_PANELS_TIMELINE_H
#define SLQ_PANELS_TIMELINE_H

#include "session/history.h"

enum { MAX_SEGMENTS = 12 };

/* Where each frame lies along the x axis. A stage's share of the width grows with the
 * root of its iterations, so that a short one stays visible beside a long one. */
typedef struct {
    const run_history *history;
    double position[HISTORY_CAPACITY];
    int starts[MAX_SEGMENTS + 1]; /* the frames that open a stage, then the count */
    double edges[MAX_SEGMENTS + 1], length;
    int segments; /* 0 where there are too many to mark */
    double best;  /* the least objective; NaN where there are residuals to plot */
    int shown;    /* the last frame to draw */
} run_timeline;

/* The record must not be empty. */
void timeline_lay_out(run_timeline *self, const run_history *history, int shown);
slq_stage stage_at(const run_timeline *self, int index);

#endif
