/* The list of the bundled lessons. */
#include "dialogs/dialogs.h"
#include "explorer/lesson_view.h"
#include "lesson/lesson.h"
#include "session/files.h"

#include <stdlib.h>
#include <sys/stat.h>

enum { WIDTH = 76, SUMMARY_ROWS = 4 };

typedef struct {
    phrase title, summary;
} listing;

typedef struct {
    dialog dialog;
    int cursor;
    listing listings[]; /* one for each bundled lesson */
} catalogue;

static void start(session_state *session, const char *name)
{
    slq_error error;
    if (course_open(session, name, &error))
        dialog_close_all(session);
    else
        session_show_error(session, &error);
}

static void click(session_state *session, int item)
{
    catalogue *self = (catalogue *)session->dialog;
    if (item == self->cursor && item < lesson_bundled_count())
        question_if_unsaved(session, "Start the lesson", start, lesson_bundled_name(item));
    else
        self->cursor = item;
}

static void open_selected(session_state *session, int key)
{
    (void)key;
    click(session, ((catalogue *)session->dialog)->cursor);
}

static void move_cursor(session_state *session, int key)
{
    catalogue *self = (catalogue *)session->dialog;
    self->cursor = key_move(key, self->cursor, lesson_bundled_count());
}

static bool accept_path(session_state *session, const char *typed, int tag, slq_error *error)
{
    (void)tag;
    phrase path = files_expand_home(typed);
    struct stat file;
    if (stat(path.text, &file) != 0 || !S_ISREG(file.st_mode))
        return refuse_with(error, "there is no such file", "Type the path of a lesson.");
    question_if_unsaved(session, "Start the lesson", start, path.text);
    return true;
}

static void type_path(session_state *session, int key)
{
    (void)key;
    prompt_open(session, &(prompt_request){"Open a lesson", "The path of a lesson's file.", "",
                                           accept_path, NULL, 0});
}

static void end_lesson(session_state *session, int key)
{
    course_close(session);
    dialog_close(session, key);
}

static void draw(dialog *base, session_state *session, view area)
{
    (void)session;
    const catalogue *self = (catalogue *)base;
    int count = lesson_bundled_count();
    view column = dialog_box(area, "Lessons", WIDTH, count + 1 + SUMMARY_ROWS);
    int first = scroll_to(self->cursor, column.height, count);
    for (int i = first; i < count; i++)
        dialog_list_row(view_row(column, i - first), i, i == self->cursor, INK_PLAIN,
                        say("%d  %s", i + 1, self->listings[i].title.text).text);
    if (count > 0)
        view_wrap(column, count + 1, INK_FAINT, self->listings[self->cursor].summary.text);
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "choose", "Choose a lesson", move_cursor, NULL},
    {{PRESS_ENTER}, "Enter", "start", "Start it", open_selected, NULL},
    {{'/'}, "/", "type a path", "Open a lesson from a file", type_path, NULL},
    {{'x'},
     "x",
     "end the lesson",
     "End the open lesson, and keep its model",
     end_lesson,
     course_is_open},
    {{PRESS_ESCAPE, 'q', 'l'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_open, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind lessons_dialog = {
    {"Lessons",
     "A step is a few sentences beside the live panels, with the model and settings that it sets "
     "up. ] goes on and [ goes back. Every other key works as usual, so try things: L comes back "
     "to the step.",
     bindings},
    false,
    draw,
    click,
    NULL,
    NULL};

void lessons_open(session_state *session, int key)
{
    (void)key;
    int count = lesson_bundled_count();
    catalogue *self = dialog_open(session, &lessons_dialog,
                                  sizeof *self + (size_t)count * sizeof *self->listings);
    for (int i = 0; self && i < count; i++) {
        lesson_data *loaded = NULL;
        slq_error error;
        if (lesson_load(lesson_bundled_name(i), &loaded, &error) == SLQ_OK)
            self->listings[i] = (listing){
                say("%s", loaded->title),
                say("%s (%s)", loaded->summary, say_count(loaded->step_count, "step").text)};
        else
            self->listings[i] = (listing){say("%s", lesson_bundled_name(i)), say_error(&error)};
        lesson_destroy(loaded);
    }
}
