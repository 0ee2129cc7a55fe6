#include "explorer/lesson_view.h"

#include "lesson/lesson.h"
#include "session/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct lesson_view {
    lesson_data *lesson;
    int step;
    int page, pages;     /* of a text that is longer than its column */
    shared_model *model; /* as the step set it up */
};

static const lesson_step *current(const lesson_view *self)
{
    return &self->lesson->steps[self->step];
}

panel_id course_panel(const session_state *session)
{
    static const panel_id panels[] = {
        [LESSON_PANEL_ANY] = PANEL_NONE,
        [LESSON_PANEL_RESIDUALS] = PANEL_RESIDUALS,
        [LESSON_PANEL_GAIN] = PANEL_GAIN,
        [LESSON_PANEL_TOPOLOGY] = PANEL_TOPOLOGY,
        [LESSON_PANEL_TRADE_OFF] = PANEL_TRADE_OFF,
        [LESSON_PANEL_RESPONSE] = PANEL_RESPONSE,
        [LESSON_PANEL_POLES] = PANEL_POLES,
        [LESSON_PANEL_STAGES] = PANEL_STAGES,
    };
    return session->course ? panels[current(session->course)->panel] : PANEL_NONE;
}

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

static bool enter(session_state *session, lesson_view *self, int index, slq_error *error)
{
    const lesson_step *step = &self->lesson->steps[index];
    shared_model *model = model_of(step, error);
    if (!model)
        return false;
    model_release(self->model);
    *self = (lesson_view){self->lesson, index, 0, 1, model};
    session->course = self;
    slq_options options = step->options;
    options.pattern = (slq_pattern){0};
    options.threads = session->setup.options.threads;
    files_begin(session, model, &options);
    session->look.featured = course_panel(session);
    session->sweep_wanted = step->sweep;
    if (step->sweep && !run_is_running(session->run))
        session_sweep(session);
    return true;
}

static void destroy(lesson_view *self)
{
    if (!self)
        return;
    lesson_destroy(self->lesson);
    model_release(self->model);
    free(self);
}

bool course_is_open(const session_state *session)
{
    return session->course != NULL;
}

void course_close(session_state *session)
{
    destroy(session->course);
    session->course = NULL;
}

bool course_open(session_state *session, const char *name, slq_error *error)
{
    lesson_view *old = session->course;
    lesson_view *self = calloc(1, sizeof *self);
    if (!self)
        return out_of_memory(error);
    bool opened =
        lesson_load(name, &self->lesson, error) == SLQ_OK && enter(session, self, 0, error);
    destroy(opened ? old : self);
    return opened;
}

void course_key(session_state *session, int key)
{
    lesson_view *self = session->course;
    int direction = key == ']' ? 1 : key == '[' ? -1 : 0;
    int step = self->step + direction;
    slq_error error;
    if (direction != 0 && self->page + direction >= 0 && self->page + direction < self->pages)
        self->page += direction;
    else if (step == self->lesson->step_count)
        session_notify(session, INK_PLAIN,
                       "That was the last step. l lists the lessons; o opens a model.");
    else if (step >= 0 && !enter(session, self, step, &error))
        session_show_error(session, &error);
}

static bool has_strayed(const session_state *session)
{
    const lesson_view *self = session->course;
    slq_options wanted = current(self)->options;
    slq_options now = session->setup.options;
    now.pattern = session->setup.model->pattern;
    if (isnan(wanted.gamma))
        wanted.gamma = session->undo_count == 0 ? now.gamma : session->undo[0].options.gamma;
    return session->setup.chosen || !same_options(&wanted, &now) ||
           !same_problem(self->model, session->setup.model);
}

static int draw_text(view column, int y, const lesson_step *step)
{
    y = view_wrap(column, y, INK_ACCENT | BOLD, step->title);
    return view_paragraphs(column, y + 1, INK_PLAIN, step->text);
}

void course_draw(session_state *session, view area)
{
    lesson_view *self = session->course;
    /* A long title is cut at its colon rather than in a word. */
    const char *title = self->lesson->title;
    size_t length =
        view_measure(area, title) + 4 > area.width ? strcspn(title, ":") : strlen(title);
    view inside = view_frame(area, say("%.*s", (int)length, title).text, false);
    view column = view_part(inside, 1, 0, inside.width - 2, inside.height);
    int height = draw_text(view_part(column, 0, 0, column.width, 0), 0, current(self));
    int shown = larger(1, column.height);
    self->pages = larger(1, (height + shown - 1) / shown);
    self->page = smaller(self->page, self->pages - 1);
    int first = clamp(self->page * shown, 0, height - shown);
    draw_text(column, -first, current(self));
    view_scrollbar(area, first, shown, height);
    bool strayed = has_strayed(session);
    bool more = self->page + 1 < self->pages;
    view_caption(area, false, strayed ? INK_WARN : INK_ACCENT,
                 say("step %d of %d%s", self->step + 1, self->lesson->step_count,
                     strayed ? " · L comes back"
                     : more  ? " · ] reads on"
                             : "")
                     .text);
    view_mark(view_row(area, area.height - 1), (hotspot){.key = strayed ? 'L' : ']'});
}
