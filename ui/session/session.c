#include "session/session.h"

#include "session/analysis.h"
#include "session/export.h"
#include "session/replay.h"
#include "session/runs.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

session_state *session_create(const slq_options *options)
{
    session_state *session = calloc(1, sizeof *session);
    if (session)
        session->worker = worker_create();
    if (!session || !session->worker) {
        free(session);
        return NULL;
    }
    session->files.watcher = -1;
    session->setup.options = *options;
    return session;
}

static void setup_release(session_setup *old)
{
    model_release(old->model);
    design_release(old->chosen);
}

static void forget_edits(session_state *session)
{
    while (session->undo_count > 0)
        setup_release(&session->undo[--session->undo_count]);
}

void session_destroy(session_state *session)
{
    if (!session)
        return;
    runs_forget_all(session);
    forget_edits(session);
    session_close_lesson(session);
    worker_destroy(session->worker);
    setup_release(&session->setup);
    design_release(session->reference);
    free(session);
}

/* Takes over `next`. The setup before it is the caller's to keep or release afterwards. */
static void apply(session_state *session, session_setup next)
{
    assert(next.model);
    bool new_problem = !same_problem(session->setup.model, next.model);
    if (!same_sizes(session->setup.model, next.model))
        runs_forget_all(session);
    session->setup = next;
    session->sweep_wanted = false;
    session->gamma_steps = 0;
    export_abandon(session);
    replay_leave(session);
    worker_cancel(session->worker, LANE_SUGGEST);
    analysis_cancel(session);
    runs_follow_setup(session, new_problem);
}

void session_begin(session_state *session, shared_model *model, const slq_options *options)
{
    session_setup old = session->setup;
    session_setup next = {model_hold(model), *options, NULL};
    if (!same_plant(old.model, model))
        runs_forget_all(session);
    forget_edits(session);
    session->begin_count++;
    /* A lesson's text speaks of what `solve` gives, whose default is the bound. */
    session->default_objective = session->lesson.data ? SLQ_OBJECTIVE_AUTOMATIC : SLQ_OBJECTIVE_H2;
    if (isnan(next.options.gamma))
        next.options.gamma = model->data->gamma;
    session->gamma_anchor = next.options.gamma;
    apply(session, next);
    setup_release(&old);
}

void session_edit(session_state *session, shared_model *model, const slq_options *options,
                  shared_design *chosen)
{
    assert(session->setup.model);
    session_setup next = {model_hold(model), *options, design_hold(chosen)};
    if (session->undo_count == UNDO_CAPACITY) {
        setup_release(&session->undo[0]);
        for (int i = 1; i < UNDO_CAPACITY; i++)
            session->undo[i - 1] = session->undo[i];
        session->undo_count--;
    }
    session->undo[session->undo_count++] = session->setup;
    apply(session, next);
}

void session_undo(session_state *session)
{
    if (session->undo_count == 0) {
        session_notify(session, NOTICE_INFO, "There is nothing to undo.");
        return;
    }
    session_setup undone = session->setup;
    session_notify(session, NOTICE_INFO, "Undone.");
    apply(session, session->undo[--session->undo_count]);
    setup_release(&undone);
}

void session_keep_reference(session_state *session)
{
    if (!session->design) {
        session_notify(session, NOTICE_WARNING, "There is no design to keep yet.");
        return;
    }
    design_assign(&session->reference, session->design);
    session_notify(session, NOTICE_INFO,
                   "Kept as the reference. Change something, and 8 shows what differs.");
}

void session_drop_reference(session_state *session)
{
    design_assign(&session->reference, NULL);
    session_notify(session, NOTICE_INFO, "The reference is dropped.");
}

void session_close_lesson(session_state *session)
{
    lesson_destroy(session->lesson.data);
    model_release(session->lesson.model);
    session->lesson = (open_lesson){0};
}
