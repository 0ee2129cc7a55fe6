#include "session/lesson_steps.h"

#include "common/errors.h"
#include "session/files.h"
#include "session/runs.h"
#include "session/same_options.h"
#include "session/session.h"

#include <assert.h>
#include <math.h>

static shared_model *model_of(const lesson_step *step, slq_error *error)
{
    slq_model *copy = NULL;
    if (slq_model_copy(step->model, &copy, error) != SLQ_OK)
        return NULL;
    shared_model *bare = model_share(copy);
    if (!bare) {
        out_of_memory(error);
        return NULL;
    }
    shared_model *model = model_variant(bare, bare->data->layout, step->options.pattern, error);
    model_release(bare);
    return model;
}

/* The panels would give an answer away, so until it is revealed they show the step before. */
static const lesson_step *step_in_panels(const lesson_data *lesson, int index, bool revealed)
{
    const bool asking = lesson->steps[index].answer && !revealed;
    return &lesson->steps[asking && index > 0 ? index - 1 : index];
}

/* Takes over the model. */
static void set_up_step(session_state *session, int index, bool revealed, shared_model *model)
{
    model_release(session->lesson.model);
    session->lesson.model = model;
    session->lesson.step = index;
    session->lesson.revealed = revealed;
    const lesson_step *step = step_in_panels(session->lesson.data, index, revealed);
    slq_options options = step->options;
    options.pattern = (slq_pattern){0};
    options.threads = session->setup.options.threads;
    files_begin(session, model, &options);
    session->sweep_wanted = step->sweep;
    if (step->sweep && !run_is_running(session->run))
        runs_sweep(session);
}

bool lesson_open(session_state *session, const char *name, slq_error *error)
{
    lesson_data *lesson = NULL;
    shared_model *model =
        lesson_load(name, &lesson, error) == SLQ_OK ? model_of(&lesson->steps[0], error) : NULL;
    if (!model) {
        lesson_destroy(lesson);
        return false;
    }
    session_close_lesson(session);
    session->lesson.data = lesson;
    set_up_step(session, 0, false, model);
    return true;
}

void lesson_enter_step(session_state *session, int index, bool revealed)
{
    const lesson_data *lesson = session->lesson.data;
    assert(lesson && index >= 0 && index < lesson->step_count);
    slq_error error;
    shared_model *model = model_of(step_in_panels(lesson, index, revealed), &error);
    if (model)
        set_up_step(session, index, revealed, model);
    else
        session_show_error(session, &error);
}

const lesson_step *lesson_current_step(const session_state *session)
{
    const lesson_data *lesson = session->lesson.data;
    return lesson ? &lesson->steps[session->lesson.step] : NULL;
}

bool lesson_is_asking(const session_state *session)
{
    return lesson_current_step(session)->answer && !session->lesson.revealed;
}

bool lesson_step_is_edited(const session_state *session)
{
    const open_lesson *lesson = &session->lesson;
    slq_options wanted = step_in_panels(lesson->data, lesson->step, lesson->revealed)->options;
    slq_options now = session->setup.options;
    now.pattern = session->setup.model->pattern;
    if (isnan(wanted.gamma))
        wanted.gamma = session->undo_count == 0 ? now.gamma : session->undo[0].options.gamma;
    return session->setup.chosen || !same_options(&wanted, &now) ||
           !same_problem(session->lesson.model, session->setup.model);
}
