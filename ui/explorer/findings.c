#include "explorer/findings.h"

#include "explorer/dynamics.h"
#include "explorer/session.h"

#include <math.h>
#include <stdlib.h>

/* Links times vertices times states cubed, up to which all failures take about a second. */
#define QUICK_FAILURE_WORK 1e8

/* One struct serves the three questions. */
typedef struct {
    task task;
    shared_model *model;
    shared_design *design;
    int row, col, end_row;
    double cost;
    slq_matrix costs;
    dynamics_work dynamics;
} inquiry;

static void destroy(task *base)
{
    inquiry *self = (inquiry *)base;
    model_release(self->model);
    design_release(self->design);
    slq_matrix_destroy(&self->costs);
    dynamics_release(&self->dynamics.result);
    free(self);
}

static inquiry *inquiry_create(const session *owner, const task_kind *kind)
{
    inquiry *self = calloc(1, sizeof *self);
    if (self) {
        self->task.kind = kind;
        self->model = model_hold(owner->setup.model);
        self->design = design_hold(owner->design);
    }
    return self;
}

static void turn_to(session *owner, shared_design *design)
{
    findings *known = &owner->findings;
    worker_submit(owner->worker, LANE_WHAT_IF, NULL);
    worker_submit(owner->worker, LANE_DYNAMICS, NULL);
    worker_submit(owner->worker, LANE_FAILURES, NULL);
    slq_matrix_destroy(&known->failures);
    design_release(known->design);
    *known = (findings){.design = design_hold(design), .dynamics = known->dynamics};
}

void findings_cancel(session *owner)
{
    turn_to(owner, NULL);
}

void findings_clear(session *owner)
{
    turn_to(owner, NULL);
    dynamics_release(&owner->findings.dynamics);
}

/* Questions wait while the search that will replace the design needs the worker. */
static bool may_ask(session *owner)
{
    if (owner->findings.design != owner->design)
        turn_to(owner, owner->design);
    if (!owner->design || owner->standing == DESIGN_STALE)
        return false;
    return owner->standing == DESIGN_CURRENT || owner->replay.paused;
}

static bool step_dynamics(task *base, workbench *bench)
{
    inquiry *self = (inquiry *)base;
    return dynamics_step(&self->dynamics, self->model, self->design->data->K, bench);
}

static void deliver_dynamics(task *base, session *owner)
{
    dynamics *found = &((inquiry *)base)->dynamics.result;
    dynamics old = owner->findings.dynamics;
    owner->findings.dynamics = *found;
    owner->findings.dynamics_current = true;
    *found = old;
}

const dynamics *ask_dynamics(session *owner, int vertex, int disturbance)
{
    static const task_kind kind = {step_dynamics, deliver_dynamics, destroy};
    findings *known = &owner->findings;
    bool allowed = may_ask(owner);
    if (known->vertex != vertex || known->disturbance != disturbance)
        known->dynamics_asked = known->dynamics_current = false;
    inquiry *question = allowed && !known->dynamics_asked ? inquiry_create(owner, &kind) : NULL;
    if (question) {
        question->dynamics.vertex = known->vertex = vertex;
        question->dynamics.disturbance = known->disturbance = disturbance;
        known->dynamics_asked = true;
        worker_submit(owner->worker, LANE_DYNAMICS, &question->task);
    }

    return known->dynamics.horizon > 0 ? &known->dynamics : NULL;
}

static bool step_change(task *base, workbench *bench)
{
    (void)bench;
    inquiry *self = (inquiry *)base;
    if (slq_link_change_cost(self->model->model, self->design->design, self->row, self->col,
                             base->cancel, &self->cost, NULL) != SLQ_OK)
        self->cost = (double)NAN;
    return false;
}

static void deliver_change(task *base, session *owner)
{
    const inquiry *self = (inquiry *)base;
    findings *known = &owner->findings;
    known->change_cost = self->cost;
    known->change_known = self->row == known->change_row && self->col == known->change_col;
}

bool ask_change_cost(session *owner, int row, int col, double *cost)
{
    static const task_kind kind = {step_change, deliver_change, destroy};
    findings *known = &owner->findings;
    bool allowed = may_ask(owner);
    if (known->change_row != row || known->change_col != col)
        known->change_asked = known->change_known = false;
    known->change_row = row;
    known->change_col = col;
    inquiry *question = allowed && !known->change_asked ? inquiry_create(owner, &kind) : NULL;
    if (question) {
        question->row = row;
        question->col = col;
        known->change_asked = true;
        worker_submit(owner->worker, LANE_WHAT_IF, &question->task);
    }
    *cost = known->change_cost;
    return known->change_known;
}

static bool step_failures(task *base, workbench *bench)
{
    (void)bench;
    inquiry *self = (inquiry *)base;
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

static void deliver_failures(task *base, session *owner)
{
    slq_matrix *found = &((inquiry *)base)->costs;
    slq_matrix old = owner->findings.failures;
    owner->findings.failures = *found;
    *found = old;
}

void ask_failure_costs(session *owner, int row)
{
    static const task_kind kind = {step_failures, deliver_failures, destroy};
    findings *known = &owner->findings;
    if (!may_ask(owner))
        return;
    const slq_model_data *plant = owner->setup.model->data;
    const slq_design_data *design = owner->design->data;
    bool all = pow(plant->states, 3) * plant->vertices * design->blocks <= QUICK_FAILURE_WORK;
    row = all ? -1 : row;
    if ((!all && row < 0) || (known->failures_asked && known->failures_row == row))
        return;
    inquiry *question = inquiry_create(owner, &kind);
    if (!question)
        return;
    question->costs = slq_matrix_create(design->pattern.rows, design->pattern.cols);
    question->row = all ? 0 : row;
    question->end_row = !question->costs.data ? 0 : all ? design->pattern.rows : row + 1;
    known->failures_asked = true;
    known->failures_row = row;
    worker_submit(owner->worker, LANE_FAILURES, &question->task);
}

bool known_failure_cost(const session *owner, int row, int col, double *cost)
{
    const findings *known = &owner->findings;
    if (known->design != owner->design || !known->failures.data)
        return false;
    *cost = slq_entry(known->failures, row, col);
    return *cost != 0;
}
