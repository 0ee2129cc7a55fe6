#include "explorer/lesson_view.h"

#include "session/lesson_steps.h"

#include <string.h>

static bool reset_for_new_step(lesson_view *self, const session_state *session)
{
    if (self->begin_count == session->begin_count)
        return false;
    *self = (lesson_view){.begin_count = session->begin_count, .pages = 1};
    return true;
}

static bool shows_answer(const session_state *session)
{
    return lesson_current_step(session)->answer && session->lesson.revealed;
}

void lesson_view_turn(lesson_view *self, session_state *session, int direction)
{
    reset_for_new_step(self, session);
    int page = self->page + direction, step = session->lesson.step + direction;
    if (page >= 0 && page < self->pages)
        self->page = page;
    else if (direction > 0 ? lesson_is_asking(session) : shows_answer(session))
        lesson_enter_step(session, session->lesson.step, direction > 0);
    else if (step == session->lesson.data->step_count)
        session_notify(session, NOTICE_INFO,
                       "That was the last step. l lists the lessons; o opens a model.");
    else if (step >= 0)
        lesson_enter_step(session, step, direction < 0);
}

/* These two return the row after their last. */
static int draw_question(view column, int y, const lesson_step *step)
{
    y = view_wrap(column, y, INK_ACCENT | BOLD, step->title);
    return view_paragraphs(column, y + 1, INK_PLAIN, step->text);
}

static int draw_text(view column, int y, const session_state *session)
{
    const lesson_step *step = lesson_current_step(session);
    y = draw_question(column, y, step);
    return shows_answer(session) ? view_paragraphs(column, y + 1, INK_GOOD, step->answer) : y;
}

static view column_of(view area)
{
    view inside = view_inside(area);
    return view_part(inside, 1, 0, inside.width - 2, inside.height);
}

void lesson_view_update(lesson_view *self, const session_state *session, view area)
{
    bool entered = reset_for_new_step(self, session);
    view column = column_of(area), unseen = view_part(column, 0, 0, column.width, 0);
    int shown = larger(1, column.height);
    self->height = draw_text(unseen, 0, session);
    if (entered && shows_answer(session))
        self->page = (draw_question(unseen, 0, lesson_current_step(session)) + 1) / shown;
    self->pages = larger(1, (self->height + shown - 1) / shown);
    self->page = smaller(self->page, self->pages - 1);
}

void lesson_view_draw(const lesson_view *self, const session_state *session, view area)
{
    const lesson_data *lesson = session->lesson.data;
    /* A long title is cut at its colon rather than in a word. */
    size_t length = view_measure(area, lesson->title) + 4 > area.width ? strcspn(lesson->title, ":")
                                                                       : strlen(lesson->title);
    view_frame(area, say("%.*s", (int)length, lesson->title).text, false);
    view column = column_of(area);
    int shown = larger(1, column.height);
    int first = clamp(self->page * shown, 0, self->height - shown);
    draw_text(column, -first, session);
    view_scrollbar(area, first, shown, self->height);
    bool edited = lesson_step_is_edited(session);
    const char *hint = edited                         ? " · L resets it"
                       : self->page + 1 < self->pages ? " · ] for more"
                       : lesson_is_asking(session)    ? " · ] answers"
                                                      : "";
    view_caption(area, false, edited ? INK_WARN : INK_ACCENT,
                 say("step %d of %d%s", session->lesson.step + 1, lesson->step_count, hint).text);
    view_mark(view_row(area, area.height - 1), (hotspot){.key = edited ? 'L' : ']'});
}
