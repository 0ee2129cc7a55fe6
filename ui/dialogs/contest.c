/* Runs the chosen methods one after the other, each from a cold start. */
#include "dialogs/contest.h"

#include "dialogs/dialogs.h"
#include "explorer/edits.h"
#include "text/typed.h"

#include <math.h>
#include <stdlib.h>

#define REPORT_SECONDS 0.05

/* A method's run, or a report on one. */
typedef struct {
    task task;
    int index;
    shared_model *model;
    slq_options options;
    compare_result result;
    double report_due;
} heat;

static void run_next(session *owner, contest *self);

static void deliver(task *base, session *owner)
{
    heat *news = (heat *)base;
    contest *self = dialog_find(owner, &contest_dialog);
    entrant *runner = &self->entrants[news->index];
    runner->result = news->result;
    runner->result.design = NULL;
    if (!base->kind->step)
        return;
    runner->design = design_share(news->result.design);
    news->result.design = NULL;
    runner->state = ENTRANT_DONE;
    run_next(owner, self);
}

static void destroy(task *base)
{
    heat *self = (heat *)base;
    compare_result_release(&self->result);
    model_release(self->model);
    free(self);
}

static void observe(const compare_result *result, const slq_snapshot *snapshot, void *context)
{
    static const task_kind kind = {NULL, deliver, destroy};
    (void)snapshot;
    heat *self = context;
    heat *report = seconds_now() < self->report_due ? NULL : malloc(sizeof *report);
    if (!report)
        return;
    self->report_due = seconds_now() + REPORT_SECONDS;
    *report = (heat){.task.kind = &kind, .index = self->index, .result = *result};
    worker_report(&self->task, &report->task);
}

static bool step(task *base, workbench *bench)
{
    (void)bench;
    heat *self = (heat *)base;
    slq_error error;
    self->options.cancel = base->cancel;
    if (compare_run(self->model->model, &self->options, observe, self, &self->result, &error) !=
        SLQ_OK)
        self->result.failure = error;
    return false;
}

static slq_options options_of(const contest *self, const entrant *runner)
{
    slq_options options = self->options;
    options.method = runner->method;
    if (!isnan(runner->gamma)) {
        options.goal = SLQ_GOAL_GAMMA;
        options.gamma = runner->gamma;
    }
    if (options.method != SLQ_METHOD_L1_DR)
        options.warm_gamma = (double)NAN;
    return options;
}

static void run_next(session *owner, contest *self)
{
    static const task_kind kind = {step, deliver, destroy};
    int next = -1;
    for (int i = self->count - 1; i >= 0; i--) {
        if (self->entrants[i].state == ENTRANT_RUNNING)
            return;
        next = self->entrants[i].state == ENTRANT_WAITING ? i : next;
    }
    if (next < 0)
        return;
    heat *work = malloc(sizeof *work);
    if (!work) {
        session_lacks_memory(owner);
        return;
    }
    *work = (heat){.task.kind = &kind,
                   .index = next,
                   .model = model_hold(self->model),
                   .options = options_of(self, &self->entrants[next])};
    self->entrants[next].state = ENTRANT_RUNNING;
    worker_submit(owner->worker, LANE_COMPARE, &work->task);
}

/* Forgets the method's result, and stops it if it is running. */
static void reset(session *owner, entrant *runner, entrant_state state)
{
    if (runner->state == ENTRANT_RUNNING)
        worker_submit(owner->worker, LANE_COMPARE, NULL);
    design_release(runner->design);
    *runner = (entrant){.method = runner->method, .gamma = runner->gamma, .state = state};
}

static void restart(session *owner, int key)
{
    contest *self = dialog_find(owner, &contest_dialog);
    if (key == 'f')
        self->options.refine = self->options.polish = !self->options.refine;
    for (int i = 0; i < self->count; i++)
        if (self->entrants[i].state != ENTRANT_OUT)
            reset(owner, &self->entrants[i], ENTRANT_WAITING);
    run_next(owner, self);
}

static void toggle(session *owner, int key)
{
    (void)key;
    contest *self = (contest *)owner->dialog;
    entrant *runner = &self->entrants[self->cursor];
    reset(owner, runner, runner->state == ENTRANT_OUT ? ENTRANT_WAITING : ENTRANT_OUT);
    run_next(owner, self);
}

static bool accept_number(session *owner, const char *typed, int key, slq_error *error)
{
    contest *self = (contest *)owner->dialog;
    double value = *typed ? typed_number(typed, "") : (double)NAN;
    if (*typed && (!(value >= 0) || (key == 'b' && (value != floor(value) || value > 1e9))))
        return refuse_with(error, say("it cannot be '%s'", typed).text,
                           key == 'b' ? "Type a whole number." : "Type a number, zero or more.");
    if (key == 'g') {
        self->entrants[self->cursor].gamma = value;
        reset(owner, &self->entrants[self->cursor], ENTRANT_WAITING);
        run_next(owner, self);
        return true;
    }
    self->options.goal = *typed ? SLQ_GOAL_BLOCKS : SLQ_GOAL_GAMMA;
    self->options.blocks = *typed ? (int)value : 0;
    for (int i = 0; i < self->count; i++)
        self->entrants[i].gamma = (double)NAN;
    restart(owner, key);
    return true;
}

static void type_number(session *owner, int key)
{
    prompt_open(
        owner,
        &(prompt_request){
            key == 'g' ? "γ for this method" : "Blocks for all methods",
            key == 'g'
                ? "The ℓ1 methods price a unit of norm, not a block, and so need their own γ."
                : "Each method gives its cheapest design with at most this many blocks. An empty "
                  "line goes back to γ.",
            "", accept_number, NULL, key});
}

static void adopt(session *owner, int key)
{
    const contest *self = (contest *)owner->dialog;
    slq_options options = options_of(self, &self->entrants[self->cursor]);
    dialog_close(owner, key);
    session_notify(owner, INK_PLAIN, "The method is now %s%s. u takes that back.",
                   slq_method_name(options.method),
                   options.refine ? "" : ", without refine and polish");
    edit_options(owner, &options);
}

static void click(session *owner, int item)
{
    ((contest *)owner->dialog)->cursor = item;
}

static void move_cursor(session *owner, int key)
{
    const contest *self = (contest *)owner->dialog;
    click(owner, key_move(key, self->cursor, self->count));
}

static void release(dialog *base, session *owner)
{
    contest *self = (contest *)base;
    for (int i = 0; i < self->count; i++)
        reset(owner, &self->entrants[i], ENTRANT_OUT);
    model_release(self->model);
}

static const binding bindings[] = {
    {LIST_KEYS, "↑↓", "method", "Choose a method", move_cursor, NULL},
    {{' '}, "Space", "in/out", "Put it in the comparison, or take it out", toggle, NULL},
    {{'g'}, "g", "its γ", "Type a γ for this method alone", type_number, NULL},
    {{'b'}, "b", "blocks", "Give all methods the same number of blocks", type_number, NULL},
    {{PRESS_ENTER}, "Enter", "use", "Use this method in the panels", adopt, NULL},
    {{PRESS_ESCAPE, 'q', 'c'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'f'}, "f", "refine", "Refine and polish each result, or not", restart, NULL},
    {{'r'}, "r", "again", "Run them all again", restart, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_open, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind contest_dialog = {
    {"Compare",
     "The methods on this plant and partition, each from a cold start and at first without refine "
     "and polish, so that the table shows what each reaches by itself. Every cost is that of a "
     "verified gain.\n"
     "The plot has their residuals over their own iterations; each method has its own residual, so "
     "compare the shapes. The chosen method's pattern is beside it. misdp starts out of the "
     "comparison, as it can take hours.",
     bindings},
    true,
    contest_draw,
    click,
    NULL,
    release};

void contest_open(session *owner, int key)
{
    (void)key;
    contest *self = dialog_open(owner, &contest_dialog, sizeof *self);
    if (!self)
        return;
    self->model = model_hold(owner->setup.model);
    self->options = owner->setup.options;
    self->options.refine = self->options.polish = self->options.certify = false;
    self->options.objective = SLQ_OBJECTIVE_AUTOMATIC;
    if (self->options.goal == SLQ_GOAL_PATTERN)
        self->options.goal = SLQ_GOAL_GAMMA;
    slq_method usual[COMPARE_MAX_METHODS];
    int usual_count = compare_default_methods(usual);
    for (slq_method method = SLQ_METHOD_PSGD_DR;
         slq_method_name(method) && self->count < COMPARE_MAX_METHODS; method++) {
        entrant *runner = &self->entrants[self->count++];
        runner->method = method;
        runner->gamma = (double)NAN;
        for (int i = 0; i < usual_count; i++)
            runner->state = usual[i] == method ? ENTRANT_WAITING : runner->state;
    }
    run_next(owner, self);
}
