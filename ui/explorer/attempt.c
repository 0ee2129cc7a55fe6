#include "explorer/attempt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MEMORY_BYTE_BUDGET = 48 << 20 };

const slq_stage *stage_after(const stage_list *stages, int index)
{
    if (index + 1 < stages->done_count)
        return &stages->done[index + 1].stage;
    return stages->planned_count > 0 ? stages->planned : NULL;
}

void progress_release(progress *self)
{
    slq_snapshot_destroy(self->snapshot);
    design_release(self->design);
    slq_sweep_destroy(self->sweep);
    free(self->notes);
    free(self->failure);
    *self = (progress){.outcome = SLQ_RUNNING};
}

attempt *attempt_create(shared_model *model, const slq_options *options)
{
    attempt *self = calloc(1, sizeof *self);
    if (self) {
        self->model = model_hold(model);
        self->options = *options;
        self->outcome = SLQ_RUNNING;
    }
    return self;
}

void attempt_destroy(attempt *self)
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

static void take_text(char **own, char **news)
{
    if (*news) {
        free(*own);
        *own = *news;
        *news = NULL;
    }
}

void attempt_advance(attempt *self, progress *news)
{
    self->outcome = news->outcome;
    if (news->snapshot)
        history_add(&self->history, news->snapshot);
    news->snapshot = NULL;
    if (news->has_stages)
        self->stages = news->stages;
    if (news->design || (news->outcome != SLQ_RUNNING && news->outcome != SLQ_SOLVED))
        design_assign(&self->design, news->design);
    if (news->sweep) {
        slq_sweep_destroy(self->sweep);
        self->sweep = news->sweep;
        news->sweep = NULL;
    }
    take_text(&self->notes, &news->notes);
    take_text(&self->failure, &news->failure);
}

const slq_snapshot *attempt_latest(const attempt *self)
{
    if (!self || self->history.count == 0)
        return NULL;
    return self->history.frames[self->history.count - 1].snapshot;
}

bool attempt_is_running(const attempt *self)
{
    return self && self->outcome == SLQ_RUNNING;
}

bool attempt_is_sweep(const attempt *self)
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

bool attempt_answers(const attempt *self, const shared_model *model, const slq_options *options)
{
    return self && !self->stopped && same_options(&self->options, options) &&
           same_problem(self->model, model);
}

/* Near enough to bound the memory: the history, the gains, and a copy of the plant. */
static size_t attempt_bytes(const attempt *self)
{
    const slq_model_data *plant = self->model->data;
    size_t states = (size_t)plant->states;
    size_t designs = 1 + (size_t)(self->sweep ? slq_sweep_count(self->sweep) : 0);
    size_t numbers = designs * states * (2 * (size_t)plant->inputs + states) +
                     (size_t)(plant->vertices + 2) * states * states;
    return sizeof *self + history_bytes(&self->history) + sizeof(double) * numbers;
}

static attempt *take_out(memory *self, int index)
{
    attempt *taken = self->attempts[index];
    for (self->count--; index < self->count; index++)
        self->attempts[index] = self->attempts[index + 1];
    return taken;
}

void memory_keep(memory *self, attempt *finished)
{
    if (!finished)
        return;
    size_t bytes = attempt_bytes(finished);
    for (int i = 0; i < self->count; i++)
        bytes += attempt_bytes(self->attempts[i]);
    while (self->count == MEMORY_CAPACITY || (self->count > 1 && bytes > MEMORY_BYTE_BUDGET)) {
        bytes -= attempt_bytes(self->attempts[0]);
        attempt_destroy(take_out(self, 0));
    }
    self->attempts[self->count++] = finished;
}

attempt *memory_recall(memory *self, const shared_model *model, const slq_options *options)
{
    for (int i = self->count - 1; i >= 0; i--)
        if (attempt_answers(self->attempts[i], model, options))
            return take_out(self, i);
    return NULL;
}

void memory_clear(memory *self)
{
    while (self->count > 0)
        attempt_destroy(self->attempts[--self->count]);
}
