#include "session/run_record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BYTE_BUDGET = 48 << 20 };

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
    free(self->notes);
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
    free(self->notes);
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
    take_text(&self->notes, &progress->notes);
    take_text(&self->failure, &progress->failure);
}

const slq_snapshot *run_latest_snapshot(const run_record *self)
{
    if (!self || self->history.count == 0)
        return NULL;
    return self->history.frames[self->history.count - 1].snapshot;
}

bool run_is_running(const run_record *self)
{
    return self && self->outcome == SLQ_RUNNING;
}

bool run_is_sweep(const run_record *self)
{
    return self && self->options.goal == SLQ_GOAL_SWEEP;
}

static bool same_number(double first, double second)
{
    return first == second || (isnan(first) && isnan(second));
}

static bool same_goal(const slq_options *a, const slq_options *b)
{
    return a->goal == b->goal && (a->goal != SLQ_GOAL_GAMMA || same_number(a->gamma, b->gamma)) &&
           (a->goal != SLQ_GOAL_PATTERN || same_pattern(a->pattern, b->pattern)) &&
           (a->goal != SLQ_GOAL_BLOCKS || a->blocks == b->blocks) &&
           (a->goal != SLQ_GOAL_MAX_LOSS || same_number(a->max_loss, b->max_loss));
}

static bool same_settings(const slq_options *a, const slq_options *b)
{
    return a->objective == b->objective && a->method == b->method && same_number(a->eta, b->eta) &&
           same_number(a->xi, b->xi) && same_number(a->tolerance, b->tolerance) &&
           same_number(a->warm_gamma, b->warm_gamma) && a->max_iterations == b->max_iterations &&
           a->start == b->start && same_number(a->start_value, b->start_value) &&
           a->refine == b->refine && a->polish == b->polish && a->certify == b->certify &&
           same_number(a->time_limit, b->time_limit);
}

bool same_options(const slq_options *first, const slq_options *second)
{
    return same_goal(first, second) && same_settings(first, second);
}

bool run_matches(const run_record *self, const shared_model *model, const slq_options *options)
{
    return self && !self->stopped && same_options(&self->options, options) &&
           same_problem(self->model, model);
}

/* Near enough to bound the memory: the history, the gains, and a copy of the plant. */
static size_t record_bytes(const run_record *self)
{
    const slq_model_data *plant = self->model->data;
    size_t states = (size_t)plant->states;
    size_t designs = 1 + (size_t)(self->sweep ? slq_sweep_count(self->sweep) : 0);
    size_t numbers = designs * states * (2 * (size_t)plant->inputs + states) +
                     (size_t)(plant->vertices + 2) * states * states;
    return sizeof *self + history_bytes(&self->history) + sizeof(double) * numbers;
}

static run_record *take_out(run_cache *self, int index)
{
    run_record *taken = self->runs[index];
    for (self->count--; index < self->count; index++)
        self->runs[index] = self->runs[index + 1];
    return taken;
}

void run_cache_put(run_cache *self, run_record *finished)
{
    if (!finished)
        return;
    size_t bytes = record_bytes(finished);
    for (int i = 0; i < self->count; i++)
        bytes += record_bytes(self->runs[i]);
    while (self->count == RUN_CACHE_CAPACITY || (self->count > 1 && bytes > BYTE_BUDGET)) {
        bytes -= record_bytes(self->runs[0]);
        run_record_destroy(take_out(self, 0));
    }
    self->runs[self->count++] = finished;
}

run_record *run_cache_take(run_cache *self, const shared_model *model, const slq_options *options)
{
    for (int i = self->count - 1; i >= 0; i--)
        if (run_matches(self->runs[i], model, options))
            return take_out(self, i);
    return NULL;
}

void run_cache_clear(run_cache *self)
{
    while (self->count > 0)
        run_record_destroy(self->runs[--self->count]);
}
