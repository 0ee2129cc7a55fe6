#include "panels/timeline.h"

#include "common/traits.h"

#include <math.h>

slq_stage stage_at(const run_timeline *self, int index)
{
    return self->history->frames[index].snapshot->stage;
}

/* The least objective of a run that has no residuals to plot, such as a search among patterns.
 * NaN for any other run. */
static double best_of_search(const run_history *history)
{
    double best = (double)NAN;
    for (int i = 0; i < history->count; i++) {
        const slq_snapshot *at = history->frames[i].snapshot;
        if (at->stage != SLQ_STAGE_POLISH && (at->residual > 0 || at->step > 0))
            return (double)NAN;
        if (!stage_is_preparation(at->stage))
            best = fmin(best, at->objective);
    }
    return best;
}

void timeline_lay_out(run_timeline *self, const run_history *history, int shown)
{
    *self = (run_timeline){.history = history, .best = best_of_search(history), .shown = shown};
    const history_frame *frames = self->history->frames;
    int count = self->history->count;
    for (int i = 0; i < count; i++) {
        self->position[i] = (double)frames[i].number / frames[count - 1].number;
        if (i > 0 && stage_at(self, i) == stage_at(self, i - 1))
            continue;
        if (self->segments < MAX_SEGMENTS)
            self->starts[self->segments] = i;
        self->segments++;
    }
    if (self->segments > MAX_SEGMENTS)
        self->segments = 0;
    self->starts[self->segments] = count;
    double total = 0;
    for (int k = 0; k < self->segments; k++) {
        int first = self->starts[k], last = self->starts[k + 1] - 1;
        int span = frames[last].number - frames[first].number + 1;
        slq_stage stage = stage_at(self, first);
        double share =
            stage == SLQ_STAGE_LQR ? 1e-3 : (stage_is_method(stage) ? 2.5 : 1) * (2 + sqrt(span));
        for (int i = first; i <= last; i++)
            self->position[i] =
                total + share * (frames[i].number - frames[first].number + 0.5) / span;
        self->edges[k] = total;
        total += share;
    }
    self->edges[self->segments] = total;
    self->length = self->segments > 0 ? total : 1;
}
