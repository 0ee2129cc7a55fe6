#include "session/analysis.h"

#include <math.h>
#include <stdlib.h>

/* Up to links * vertices * states^3 of this, every link's failure takes about a second in all. */
#define QUICK_FAILURE_WORK 1e8

/* For each of the three kinds of request. */
typedef struct {
    worker_task task;
    shared_model *model;
    shared_design *design, *kept;
    int row, col, end_row;
    double cost;
    slq_matrix costs;
    dynamics_work dynamics;
} analysis_task;

static void destroy(worker_task *base)
{
    analysis_task *self = (analysis_task *)base;
    model_release(self->model);
    design_release(self->design);
    design_release(self->kept);
    slq_matrix_destroy(&self->costs);
    dynamics_release(&self->dynamics.result);
    free(self);
}

static analysis_task *create_task(session_state *session, const task_kind *kind)
{
    analysis_task *self = calloc(1, sizeof *self);
    if (self) {
        self->task = (worker_task){.kind = kind, .receiver = session};
        self->model = model_hold(session->setup.model);
        self->design = design_hold(session->design);
    }
    return self;
}

static void reset_for(session_state *session, shared_design *design)
{
    analysis_cache *cache = &session->analysis;
    worker_cancel(session->worker, LANE_WHAT_IF);
    worker_cancel(session->worker, LANE_DYNAMICS);
    worker_cancel(session->worker, LANE_FAILURES);
    slq_matrix_destroy(&cache->failures);
    design_release(cache->design);
    design_release(cache->kept);
    *cache = (analysis_cache){.design = design_hold(design), .dynamics = cache->dynamics};
}

void analysis_cancel(session_state *session)
{
    reset_for(session, NULL);
}

void analysis_clear(session_state *session)
{
    reset_for(session, NULL);
    dynamics_release(&session->analysis.dynamics);
}

/* Requests wait while a run that may replace the design needs the worker. */
static bool may_request(session_state *session)
{
    if (session->analysis.design != session->design)
        reset_for(session, session->design);
    if (!session->design || session->freshness == DESIGN_STALE)
        return false;
    return session->freshness == DESIGN_CURRENT || session->replay.paused;
}

static bool step_dynamics(worker_task *base, worker_cache *cache)
{
    analysis_task *self = (analysis_task *)base;
    return dynamics_step(&self->dynamics, cache, base->cancel);
}

static void deliver_dynamics(worker_task *base)
{
    session_state *session = base->receiver;
    loop_dynamics *found = &((analysis_task *)base)->dynamics.result;
    loop_dynamics old = session->analysis.dynamics;
    session->analysis.dynamics = *found;
    session->analysis.dynamics_known = true;
    *found = old;
}

/* The reference, where it is another design for a plant with these states and inputs. */
static shared_design *kept_design(const session_state *session)
{
    shared_design *kept = session->reference;
    const slq_model_data *plant = session->setup.model->data;
    bool fits = kept && slq_layout_size(kept->data->layout, SLQ_STATES) == plant->states &&
                slq_layout_size(kept->data->layout, SLQ_INPUTS) == plant->inputs;
    return fits && kept != session->design ? kept : NULL;
}

static bool was_requested(const session_state *session, dynamics_request request)
{
    const dynamics_request *last = &session->analysis.request;
    return last->vertex == request.vertex && last->excitation == request.excitation &&
           last->channel == request.channel && last->with_margins == request.with_margins &&
           session->analysis.kept == kept_design(session);
}

void analysis_request_dynamics(session_state *session, dynamics_request request)
{
    static const task_kind kind = {step_dynamics, deliver_dynamics, destroy};
    analysis_cache *cache = &session->analysis;
    bool allowed = may_request(session);
    if (!was_requested(session, request))
        cache->dynamics_requested = cache->dynamics_known = false;
    analysis_task *task =
        allowed && !cache->dynamics_requested ? create_task(session, &kind) : NULL;
    if (task) {
        task->kept = design_hold(kept_design(session));
        task->dynamics =
            (dynamics_work){task->model, task->design, task->kept, 0, {.request = request}};
        cache->request = request;
        design_assign(&cache->kept, task->kept);
        cache->dynamics_requested = true;
        worker_submit(session->worker, LANE_DYNAMICS, &task->task);
    }
}

const loop_dynamics *analysis_dynamics(const session_state *session)
{
    return session->analysis.dynamics.horizon > 0 ? &session->analysis.dynamics : NULL;
}

bool analysis_dynamics_are_current(const session_state *session, dynamics_request request)
{
    const analysis_cache *cache = &session->analysis;
    return cache->dynamics_known && cache->design == session->design &&
           was_requested(session, request);
}

static bool step_change(worker_task *base, worker_cache *cache)
{
    (void)cache;
    analysis_task *self = (analysis_task *)base;
    if (slq_link_change_cost(self->model->model, self->design->design, self->row, self->col,
                             base->cancel, &self->cost, NULL) != SLQ_OK)
        self->cost = (double)NAN;
    return false;
}

static void deliver_change(worker_task *base)
{
    session_state *session = base->receiver;
    const analysis_task *self = (analysis_task *)base;
    analysis_cache *cache = &session->analysis;
    cache->change_cost = self->cost;
    cache->change_known = self->row == cache->change_row && self->col == cache->change_col;
}

void analysis_request_change_cost(session_state *session, int row, int col)
{
    static const task_kind kind = {step_change, deliver_change, destroy};
    analysis_cache *cache = &session->analysis;
    bool allowed = may_request(session);
    if (cache->change_row != row || cache->change_col != col)
        cache->change_requested = cache->change_known = false;
    cache->change_row = row;
    cache->change_col = col;
    analysis_task *task = allowed && !cache->change_requested ? create_task(session, &kind) : NULL;
    if (task) {
        task->row = row;
        task->col = col;
        cache->change_requested = true;
        worker_submit(session->worker, LANE_WHAT_IF, &task->task);
    }
}

bool analysis_change_cost(const session_state *session, int row, int col, double *cost)
{
    const analysis_cache *cache = &session->analysis;
    *cost = cache->change_cost;
    return cache->change_known && cache->design == session->design && cache->change_row == row &&
           cache->change_col == col;
}

static bool step_failures(worker_task *base, worker_cache *cache)
{
    (void)cache;
    analysis_task *self = (analysis_task *)base;
    slq_pattern pattern = self->design->data->pattern;
    for (; self->row < self->end_row; self->row++, self->col = 0)
        while (self->col < pattern.cols) {
            int col = self->col++;
            if (!slq_reads(pattern, self->row, col))
                continue;
            double *cost = &self->costs.data[self->row + (ptrdiff_t)col * self->costs.stride];
            if (slq_link_failure_cost(self->model->model, self->design->design, self->row, col,
                                      cost, NULL) != SLQ_OK)
                *cost = (double)NAN;
            return true;
        }
    return false;
}

static void deliver_failures(worker_task *base)
{
    session_state *session = base->receiver;
    slq_matrix *found = &((analysis_task *)base)->costs;
    slq_matrix old = session->analysis.failures;
    session->analysis.failures = *found;
    *found = old;
}

void analysis_request_failure_costs(session_state *session, int row)
{
    static const task_kind kind = {step_failures, deliver_failures, destroy};
    analysis_cache *cache = &session->analysis;
    if (!may_request(session))
        return;
    const slq_model_data *plant = session->setup.model->data;
    const slq_design_data *design = session->design->data;
    bool all = pow(plant->states, 3) * plant->vertices * design->blocks <= QUICK_FAILURE_WORK;
    row = all ? -1 : row;
    if ((!all && row < 0) || (cache->failures_requested && cache->failures_row == row))
        return;
    analysis_task *task = create_task(session, &kind);
    if (!task)
        return;
    task->costs = slq_matrix_create(design->pattern.rows, design->pattern.cols);
    task->row = all ? 0 : row;
    task->end_row = !task->costs.data ? 0 : all ? design->pattern.rows : row + 1;
    cache->failures_requested = true;
    cache->failures_row = row;
    worker_submit(session->worker, LANE_FAILURES, &task->task);
}

bool analysis_failure_cost(const session_state *session, int row, int col, double *cost)
{
    const analysis_cache *cache = &session->analysis;
    if (cache->design != session->design || !cache->failures.data)
        return false;
    *cost = slq_entry(cache->failures, row, col);
    return *cost != 0;
}
