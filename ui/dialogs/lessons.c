/* The list of the bundled lessons. */
#include "common/errors.h"
#include "dialogs/dialogs.h"
#include "lesson/lesson.h"
#include "session/files.h"
#include "session/lesson_steps.h"
#include "session/session.h"

#include <stdlib.h>
#include <sys/stat.h>

enum { WIDTH = 76, SUMMARY_ROWS = 4 };

typedef struct {
    phrase title, summary;
} listing;

typedef struct {
    dialog_base base;
    int cursor;
    listing listings[]; /* one for each bundled lesson */
} lesson_list;

static void start(const confirmation *confirmed)
{
    dialog_stack *dialogs = confirmed->context;
    slq_error error;
    if (lesson_open(dialogs->session, confirmed->argument, &error))
        dialog_close_all(dialogs);
    else
        session_show_error(dialogs->session, &error);
}

static void start_unless_unsaved(dialog_stack *dialogs, const char *name)
{
    confirm_if_unsaved(dialogs, "Start the lesson", &(confirmation){start, dialogs, name, 0});
}

static void open_selected(const ui_event *event)
{
    const lesson_list *self = event->target;
    if (self->cursor < lesson_bundled_count())
        start_unless_unsaved(event_dialogs(event), lesson_bundled_name(self->cursor));
}

static void click(const ui_event *event)
{
    lesson_list *self = event->target;
    if (event->item == self->cursor)
        open_selected(event);
    else
        self->cursor = event->item;
}

static bool lesson_is_open(const ui_event *event)
{
    return lesson_current_step(event->session) != NULL;
}

static void move_cursor(const ui_event *event)
{
    lesson_list *self = event->target;
    self->cursor = key_move(event->key, self->cursor, lesson_bundled_count());
}

static bool accept_path(dialog_stack *dialogs, const char *typed, int tag, slq_error *error)
{
    (void)tag;
    phrase path = files_expand_home(typed);
    struct stat file;
    if (stat(path.text, &file) != 0 || !S_ISREG(file.st_mode))
        return refuse_with(error, "there is no such file", "Type the path of a lesson.");
    start_unless_unsaved(dialogs, path.text);
    return true;
}

static void type_path(const ui_event *event)
{
    prompt_open(event_dialogs(event),
                &(prompt_request){"Open a lesson", "The path of a lesson's file.", "", accept_path,
                                  NULL, 0});
}

static void end_lesson(const ui_event *event)
{
    session_close_lesson(event->session);
    dialog_close(event);
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    (void)session;
    const lesson_list *self = (const lesson_list *)base;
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
     lesson_is_open},
    {{PRESS_ESCAPE, 'q', 'l'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_on_dialog, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind lessons_dialog = {
    {"Lessons",
     "A step is a few sentences beside the live panels, with the model and settings that it sets "
     "up. ] goes on and [ goes back. Every other key works as usual, so try things: L resets "
     "the step.",
     bindings},
    .draw = draw,
    .click = click,
};

void lessons_open(dialog_stack *dialogs)
{
    int count = lesson_bundled_count();
    lesson_list *self = dialog_open(dialogs, &lessons_dialog,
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
