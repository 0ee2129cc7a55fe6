/* The help, a page for each topic, and the page of notes on the model and the run. */
#include "dialogs/dialogs.h"
#include "explorer/keys.h"
#include "panels/panel.h"

enum { INDEX_WIDTH = 14, LABEL_WIDTH = 8, KEY_COLUMN_WIDTH = 58, TEXT_WIDTH = 96, FAR = 1 << 20 };

typedef struct {
    dialog dialog;
    int topic, scroll;
} reader;

static const help_topic *const topics[] = {
    &main_topic,
    &residuals_panel.about,
    &gain_panel.about,
    &topology_panel.about,
    &trade_off_panel.about,
    &response_panel.about,
    &poles_panel.about,
    &stages_panel.about,
    &reference_panel.about,
    &partition_dialog.about,
    &settings_dialog.about,
    &picker_dialog.about,
    &comparison_dialog.about,
    &lessons_dialog.about,
};
enum { TOPIC_COUNT = sizeof topics / sizeof(const help_topic *) };

/* The keys that always apply come first. */
static const key_binding *key_at(const key_binding *table, int index)
{
    for (int pass = 0; pass < 2; pass++)
        for (const key_binding *key = table; key->label; key++)
            if ((key->applies != NULL) == pass && index-- == 0)
                return key;
    return table;
}

static int write_topic(view area, int y, const help_topic *page)
{
    y = view_paragraphs(view_part(area, 0, 0, smaller(area.width, TEXT_WIDTH), area.height), y,
                        INK_PLAIN, page->text) +
        1;
    int count = 0;
    while (page->keys[count].label)
        count++;
    int columns = count > 16 && area.width >= 2 * KEY_COLUMN_WIDTH ? 2 : 1;
    int rows = (count + columns - 1) / columns, end = y;
    for (int column = 0; column < columns; column++) {
        view part =
            view_part(area, column * area.width / columns, 0, area.width / columns, area.height);
        view words = view_part(part, LABEL_WIDTH, 0, part.width - LABEL_WIDTH, part.height);
        int at = y;
        for (int i = column * rows; i < smaller(count, (column + 1) * rows); i++) {
            view_text(part, 0, at, INK_ACCENT | BOLD, key_at(page->keys, i)->label);
            at = view_wrap(words, at, INK_PLAIN, key_at(page->keys, i)->help);
        }
        end = larger(end, at);
    }
    return end;
}

static void keep_in_range(reader *self, view border, view page, int height)
{
    self->scroll = clamp(self->scroll, 0, height - page.height);
    view_scrollbar(border, self->scroll, page.height, height);
    if (self->scroll + page.height < height)
        view_caption(border, false, INK_ACCENT, "↓ more");
}

static void draw_help(dialog *base, session_state *session, view area)
{
    (void)session;
    reader *self = (reader *)base;
    view inside = view_frame(area, say("Help: %s", topics[self->topic]->title).text, true);
    int left = inside.width >= 4 * INDEX_WIDTH ? INDEX_WIDTH : 0;
    int first = scroll_to(self->topic, inside.height, TOPIC_COUNT);
    for (int i = first; left > 0 && i < TOPIC_COUNT; i++)
        dialog_list_row(view_part(inside, 0, i - first, left - 2, 1), i, i == self->topic,
                        INK_FAINT, topics[i]->title);
    view page =
        view_part(inside, larger(left, 1), 0, inside.width - larger(left, 1) - 1, inside.height);
    keep_in_range(self, area, page,
                  write_topic(view_part(page, 0, 0, page.width, 0), 0, topics[self->topic]));
    write_topic(page, -self->scroll, topics[self->topic]);
}

static void show_topic(session_state *session, int index)
{
    reader *self = (reader *)session->dialog;
    self->topic = index;
    self->scroll = 0;
}

static void turn_page(session_state *session, int key)
{
    show_topic(session, cycle(((reader *)session->dialog)->topic, key_direction(key), TOPIC_COUNT));
}

static void scroll(session_state *session, int key)
{
    reader *self = (reader *)session->dialog;
    self->scroll = key_move(key, self->scroll, FAR);
}

static const key_binding bindings[] = {
    {{PRESS_RIGHT, PRESS_LEFT, PRESS_TAB, PRESS_BACK_TAB},
     "←→",
     "topic",
     "Next topic",
     turn_page,
     NULL},
    {LIST_KEYS, "↑↓", "scroll", "Scroll", scroll, NULL},
    {{PRESS_ESCAPE, PRESS_ENTER, PRESS_F1, 'q', '?', 'i'},
     "Esc",
     "close",
     "Close",
     dialog_close,
     NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

void help_open(session_state *session, int key)
{
    (void)key;
    static const dialog_kind kind = {{"", "", bindings}, true, draw_help, show_topic, NULL, NULL};
    const panel_kind *focused = panel_get(session->look.focus);
    const help_topic *wanted = session->dialog ? &session->dialog->kind->about
                               : focused       ? &focused->about
                                               : NULL;
    reader *self = dialog_open(session, &kind, sizeof *self);
    for (int i = 0; self && i < TOPIC_COUNT; i++)
        if (topics[i] == wanted)
            self->topic = i;
}

static int write_section(view area, int y, const char *title, const char *text)
{
    if (!text || !*text)
        return y;
    view_text(area, 0, y, INK_ACCENT | BOLD, title);
    return view_paragraphs(area, y + 1, INK_PLAIN, text) + 1;
}

static int write_notes(const session_state *session, view area, int y)
{
    const slq_model_data *plant = session->setup.model->data;
    const run_record *run = session->run;
    y = write_section(area, y, "Model", plant->name);
    y = write_section(area, y, "Description", plant->description);
    y = write_section(area, y, "Source", plant->source);
    y = write_section(area, y, "File", plant->path);
    y = write_section(area, y, "The file now", session->files.reload_error.text);
    for (int i = 0; i < slq_notes_count(plant->notes); i++)
        y = write_section(area, y, "From reading it",
                          say_error(slq_notes_get(plant->notes, i)).text);
    y = write_section(area, y, "From the run", run ? run->notes : NULL);
    return write_section(area, y, "Why there is no design", run ? run->failure : NULL) - 1;
}

static void draw_notes(dialog *base, session_state *session, view area)
{
    reader *self = (reader *)base;
    view inside = view_frame(area, "Notes", true);
    view page = view_part(inside, 1, 0, smaller(inside.width - 2, TEXT_WIDTH), inside.height);
    keep_in_range(self, area, page, write_notes(session, view_part(page, 0, 0, page.width, 0), 0));
    write_notes(session, page, -self->scroll);
}

void notes_open(session_state *session, int key)
{
    (void)key;
    static const dialog_kind kind = {{"", "", bindings + 1}, true, draw_notes, NULL, NULL, NULL};
    dialog_open(session, &kind, sizeof(reader));
}
