#include "session/run_record.h"

#include "session/same_options.h"

#include <math.h>
#include <stdlib.h>

const slq_stage *stage_after(const stage_list *stages, int index)
{
    if (index + 1 < stages->done_count)
        return &stages->done[index + 1].stage;
    return stages->planned_count > 0 ? stages->planned : NULL;
}

void progress_release(run_progress *self)
{
    slq_snapshot_destroy(self->snapshot);
    design_release(self->design);
    slq_sweep_destroy(self->sweep);
    design_release(self->paper_design);
    free(self->warnings);
    free(self->remarks);
    free(self->failure);
    *self = (run_progress){.outcome = SLQ_RUNNING};
}

run_record *run_record_create(shared_model *model, const slq_options *options)
{
    run_record *self = calloc(1, sizeof *self);
    if (self) {
        self->model = model_hold(model);
        self->options = *options;
        self->outcome = SLQ_RUNNING;
    }
    return self;
}

void run_record_destroy(run_record *self)
{
    if (!self)
        return;
    model_release(self->model);
    history_clear(&self->history);
    design_release(self->design);
    slq_sweep_destroy(self->sweep);
    design_release(self->paper_design);
    free(self->warnings);
    free(self->remarks);
    free(self->failure);
    free(self);
}

static void take_text(char **own, char **progress)
{
    if (*progress) {
        free(*own);
        *own = *progress;
        *progress = NULL;
    }
}

void run_record_update(run_record *self, run_progress *progress)
{
    self->outcome = progress->outcome;
    if (progress->snapshot)
        history_add(&self->history, progress->snapshot);
    progress->snapshot = NULL;
    if (progress->has_stages)
        self->stages = progress->stages;
    if (progress->design || (progress->outcome != SLQ_RUNNING && progress->outcome != SLQ_SOLVED))
        design_assign(&self->design, progress->design);
    if (progress->sweep) {
        slq_sweep_destroy(self->sweep);
        self->sweep = progress->sweep;
        progress->sweep = NULL;
    }
    if (progress->paper_design)
        design_assign(&self->paper_design, progress->paper_design);
    take_text(&self->warnings, &progress->warnings);
    take_text(&self->remarks, &progress->remarks);
    take_text(&self->failure, &progress->failure);
}

const slq_snapshot *run_latest_snapshot(const run_record *self)
{
    if (!self || self->history.count == 0)
        return NULL;
    return self->history.frames[self->history.count - 1].snapshot;
}

double run_latest_gamma(const run_record *self)
{
    const slq_snapshot *latest = run_latest_snapshot(self);
    return latest && self->options.goal == SLQ_GOAL_GAMMA ? latest->gamma : (double)NAN;
}

bool run_is_running(const run_record *self)
{
    return self && self->outcome == SLQ_RUNNING;
}

bool run_is_sweep(const run_record *self)
{
    return self && self->options.goal == SLQ_GOAL_SWEEP;
}

bool run_matches(const run_record *self, const shared_model *model, const slq_options *options)
{
    return self && !self->stopped && same_options(&self->options, options) &&
           same_problem(self->model, model);
}
