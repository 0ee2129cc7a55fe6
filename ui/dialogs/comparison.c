/* Runs the chosen methods one after the other, each from a cold start. */
#include "dialogs/comparison.h"

#include "common/clock.h"
#include "common/errors.h"
#include "common/traits.h"
#include "dialogs/dialogs.h"
#include "session/edits.h"
#include "text/typed.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define REPORT_SECONDS 0.05

/* A method's run, or a report on one. */
typedef struct {
    worker_task task;
    int index;
    shared_model *model;
    slq_options options;
    compare_result result;
    double report_due;
} comparison_task;

static void run_next(method_comparison *self);

static void deliver(worker_task *base)
{
    comparison_task *progress = (comparison_task *)base;
    method_comparison *self = base->receiver;
    comparison_entry *entry = &self->entries[progress->index];
    entry->result = progress->result;
    entry->result.design = NULL;
    if (!base->kind->step)
        return;
    entry->design = design_share(progress->result.design);
    progress->result.design = NULL;
    entry->state = ENTRY_DONE;
    run_next(self);
}

static void destroy(worker_task *base)
{
    comparison_task *self = (comparison_task *)base;
    compare_result_release(&self->result);
    model_release(self->model);
    free(self);
}

static void observe(const compare_result *result, const slq_snapshot *snapshot, void *context)
{
    static const task_kind kind = {NULL, deliver, destroy};
    (void)snapshot;
    comparison_task *self = context;
    comparison_task *report = seconds_now() < self->report_due ? NULL : malloc(sizeof *report);
    if (!report)
        return;
    self->report_due = seconds_now() + REPORT_SECONDS;
    *report = (comparison_task){.task.kind = &kind, .index = self->index, .result = *result};
    worker_report(&self->task, &report->task);
}

static bool step(worker_task *base, worker_cache *cache)
{
    (void)cache;
    comparison_task *self = (comparison_task *)base;
    slq_error error;
    self->options.cancel = base->cancel;
    if (compare_run(self->model->model, &self->options, observe, self, &self->result, &error) !=
        SLQ_OK)
        self->result.failure = error;
    return false;
}

static slq_options options_of(const method_comparison *self, const comparison_entry *entry)
{
    slq_options options = options_for_method(self->options, entry->method);
    if (!isnan(entry->gamma)) {
        options.goal = SLQ_GOAL_GAMMA;
        options.gamma = entry->gamma;
    }
    return options;
}

static void run_next(method_comparison *self)
{
    static const task_kind kind = {step, deliver, destroy};
    session_state *session = self->base.stack->session;
    int next = -1;
    for (int i = self->count - 1; i >= 0; i--) {
        if (self->entries[i].state == ENTRY_RUNNING)
            return;
        next = self->entries[i].state == ENTRY_WAITING ? i : next;
    }
    if (next < 0)
        return;
    comparison_task *task = malloc(sizeof *task);
    if (!task) {
        session_lacks_memory(session);
        return;
    }
    *task = (comparison_task){.task = {.kind = &kind, .receiver = self},
                              .index = next,
                              .model = model_hold(self->model),
                              .options = options_of(self, &self->entries[next])};
    self->entries[next].state = ENTRY_RUNNING;
    worker_submit(session->worker, LANE_COMPARE, &task->task);
}

/* Forgets the method's result, and stops it if it is running. */
static void reset(session_state *session, comparison_entry *entry, entry_state state)
{
    if (entry->state == ENTRY_RUNNING)
        worker_cancel(session->worker, LANE_COMPARE);
    design_release(entry->design);
    *entry = (comparison_entry){.method = entry->method, .gamma = entry->gamma, .state = state};
}

static void restart_all(method_comparison *self)
{
    for (int i = 0; i < self->count; i++)
        if (self->entries[i].state != ENTRY_EXCLUDED)
            reset(self->base.stack->session, &self->entries[i], ENTRY_WAITING);
    run_next(self);
}

static void restart(const ui_event *event)
{
    method_comparison *self = event->target;
    if (event->key == 'f') {
        /* From polished to refined as well, to neither, and round again. */
        const bool refined = self->options.refine;
        self->options.refine = self->options.polish && !refined;
        self->options.polish = !refined;
    }
    restart_all(self);
}

static void toggle(const ui_event *event)
{
    method_comparison *self = event->target;
    comparison_entry *entry = &self->entries[self->cursor];
    reset(event->session, entry, entry->state == ENTRY_EXCLUDED ? ENTRY_WAITING : ENTRY_EXCLUDED);
    run_next(self);
}

static bool accept_number(dialog_stack *dialogs, const char *typed, int key, slq_error *error)
{
    method_comparison *self = dialog_top(dialogs, &comparison_dialog);
    double value = *typed ? typed_number(typed, "") : (double)NAN;
    if (*typed && (!(value >= 0) || (key == 'b' && (value != floor(value) || value > 1e9))))
        return refuse_with(error, say("it cannot be '%s'", typed).text,
                           key == 'b' ? "Type a whole number." : "Type a number, zero or more.");
    if (key == 'g') {
        self->entries[self->cursor].gamma = value;
        reset(dialogs->session, &self->entries[self->cursor], ENTRY_WAITING);
        run_next(self);
        return true;
    }
    self->options.goal = *typed ? SLQ_GOAL_BLOCKS : SLQ_GOAL_GAMMA;
    self->options.blocks = *typed ? (int)value : 0;
    for (int i = 0; i < self->count; i++)
        self->entries[i].gamma = (double)NAN;
    restart_all(self);
    return true;
}

static void type_number(const ui_event *event)
{
    prompt_open(
        event_dialogs(event),
        &(prompt_request){
            event->key == 'g' ? "γ for this method" : "Blocks for all methods",
            event->key == 'g'
                ? "The ℓ1 methods price a unit of norm, not a block, and so need their own γ."
                : "Each method gives its cheapest design with at most this many blocks. An empty "
                  "line goes back to γ.",
            "", accept_number, NULL, event->key});
}

static void use_in_panels(const ui_event *event)
{
    const method_comparison *self = event->target;
    const comparison_entry *entry = &self->entries[self->cursor];
    slq_options options = options_of(self, entry);
    /* As in the table, whatever the panels' default. */
    options.objective =
        method_traits_of(entry->method).on_true_cost ? SLQ_OBJECTIVE_H2 : SLQ_OBJECTIVE_BOUND;
    dialog_close(event);
    session_notify(event->session, NOTICE_INFO, "The method is now %s%s. u takes that back.",
                   slq_method_name(options.method),
                   options.refine   ? ""
                   : options.polish ? ", without refine"
                                    : ", without refine and polish");
    edit_options(event->session, &options);
}

static void click(const ui_event *event)
{
    ((method_comparison *)event->target)->cursor = event->item;
}

static void move_cursor(const ui_event *event)
{
    method_comparison *self = event->target;
    self->cursor = key_move(event->key, self->cursor, self->count);
}

static void release(dialog_base *base, session_state *session)
{
    method_comparison *self = (method_comparison *)base;
    for (int i = 0; i < self->count; i++)
        reset(session, &self->entries[i], ENTRY_EXCLUDED);
    model_release(self->model);
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", NULL, "Choose a method", move_cursor, NULL},
    {{' '}, "Space", "in/out", "Include the method, or leave it out", toggle, NULL},
    {{'f'},
     "f",
     "finish",
     "Refine as well, then neither refine nor polish, and back",
     restart,
     NULL},
    {{'g'}, "g", "its γ", "Type a γ for this method alone", type_number, NULL},
    {{'b'}, "b", "blocks", "Give all methods the same number of blocks", type_number, NULL},
    {{PRESS_ENTER}, "Enter", "use", "Use this method in the panels", use_in_panels, NULL},
    {{PRESS_ESCAPE, 'q', 'c'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'r'}, "r", "again", "Run them all again", restart, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_on_dialog, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind comparison_dialog = {
    {"Compare",
     "The methods on this plant and partition, each from a cold start. At first each keeps the "
     "blocks that it chose, and their numbers are polished on the true cost, so that the table "
     "compares topologies. f adds the search that refines them, and then leaves each method by "
     "itself. Every cost is that of a "
     "verified gain.\n"
     "The plot has their residuals over their own iterations; each method has its own residual, so "
     "compare the shapes. The chosen method's pattern is beside it. misdp starts out of the "
     "comparison, as it can take hours.",
     bindings},
    .fills_screen = true,
    .draw = comparison_draw,
    .click = click,
    .release = release,
};

void comparison_open(dialog_stack *dialogs)
{
    method_comparison *self = dialog_open(dialogs, &comparison_dialog, sizeof *self);
    if (!self)
        return;
    self->model = model_hold(dialogs->session->setup.model);
    self->options = dialogs->session->setup.options;
    self->options.refine = self->options.certify = false;
    self->options.polish = true;
    self->options.objective = SLQ_OBJECTIVE_AUTOMATIC;
    self->options.no_relaxation = false;
    if (self->options.goal == SLQ_GOAL_PATTERN)
        self->options.goal = SLQ_GOAL_GAMMA;
    assert(method_count() <= COMPARE_MAX_METHODS);
    for (slq_method method = 0; slq_method_name(method); method++)
        if (method != SLQ_METHOD_AUTOMATIC)
            self->entries[self->count++] = (comparison_entry){
                .method = method,
                .gamma = (double)NAN,
                .state = method_traits_of(method).certifies ? ENTRY_EXCLUDED : ENTRY_WAITING};
    run_next(self);
}
