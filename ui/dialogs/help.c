/* The help, a page for each topic, and the page of notes on the model and the run. */
#include "dialogs/dialogs.h"
#include "panels/words.h"

enum { INDEX_WIDTH = 14, LABEL_WIDTH = 8, KEY_COLUMN_WIDTH = 58, TEXT_WIDTH = 96 };

typedef struct {
    dialog_base base;
    int topic, topic_count;
    int scroll, height; /* in rows: the first that is shown, and the whole text */
} text_dialog;

/* The keys that always apply come first. */
static const key_binding *key_at(const key_binding *table, int index)
{
    for (int pass = 0; pass < 2; pass++)
        for (const key_binding *key = table; key->label; key++)
            if ((key->applies != NULL) == pass && index-- == 0)
                return key;
    return table;
}

static int write_topic(view area, int y, const help_topic *topic)
{
    y = view_paragraphs(view_part(area, 0, 0, smaller(area.width, TEXT_WIDTH), area.height), y,
                        INK_PLAIN, topic->text) +
        1;
    int count = 0;
    while (topic->keys[count].label)
        count++;
    int columns = count > 16 && area.width >= 2 * KEY_COLUMN_WIDTH ? 2 : 1;
    int rows = (count + columns - 1) / columns, end = y;
    for (int column = 0; column < columns; column++) {
        view part =
            view_part(area, column * area.width / columns, 0, area.width / columns, area.height);
        view words = view_part(part, LABEL_WIDTH, 0, part.width - LABEL_WIDTH, part.height);
        int at = y;
        for (int i = column * rows; i < smaller(count, (column + 1) * rows); i++) {
            view_text(part, 0, at, INK_ACCENT | BOLD, key_at(topic->keys, i)->label);
            at = view_wrap(words, at, INK_PLAIN, key_at(topic->keys, i)->help);
        }
        end = larger(end, at);
    }
    return end;
}

static void set_height(text_dialog *self, view page, int height)
{
    self->height = height;
    self->scroll = clamp(self->scroll, 0, height - page.height);
}

static void draw_scrollbar(const text_dialog *self, view border, view page)
{
    view_scrollbar(border, self->scroll, page.height, self->height);
    if (self->scroll + page.height < self->height)
        view_caption(border, false, INK_ACCENT, "↓ more");
}

/* The width of the list of topics, which a narrow screen leaves out. */
static int index_width(view area)
{
    return view_inside(area).width >= 4 * INDEX_WIDTH ? INDEX_WIDTH : 0;
}

static view help_page(view area)
{
    view inside = view_inside(area);
    int left = larger(index_width(area), 1);
    return view_part(inside, left, 0, inside.width - left - 1, inside.height);
}

static void update_help(dialog_base *base, const session_state *session, view area)
{
    (void)session;
    text_dialog *self = (text_dialog *)base;
    view page = help_page(area);
    set_height(
        self, page,
        write_topic(view_part(page, 0, 0, page.width, 0), 0, base->stack->topics[self->topic]));
}

static void draw_help(const dialog_base *base, const session_state *session, view area)
{
    (void)session;
    const text_dialog *self = (const text_dialog *)base;
    const help_topic *const *topics = base->stack->topics;
    view inside = view_frame(area, say("Help: %s", topics[self->topic]->title).text, true);
    int left = index_width(area);
    int first = scroll_to(self->topic, inside.height, self->topic_count);
    for (int i = first; left > 0 && i < self->topic_count; i++)
        dialog_list_row(view_part(inside, 0, i - first, left - 2, 1), i, i == self->topic,
                        INK_FAINT, topics[i]->title);
    draw_scrollbar(self, area, help_page(area));
    write_topic(help_page(area), -self->scroll, topics[self->topic]);
}

static void choose_topic(const ui_event *event)
{
    text_dialog *self = event->target;
    self->topic = event->key == MOUSE_CLICK
                      ? event->item
                      : cycle(self->topic, key_direction(event->key), self->topic_count);
    self->scroll = 0;
}

static void scroll(const ui_event *event)
{
    text_dialog *self = event->target;
    self->scroll = key_move(event->key, self->scroll, SCROLL_LIMIT);
}

static const key_binding bindings[] = {
    {{PRESS_RIGHT, PRESS_LEFT, PRESS_TAB, PRESS_BACK_TAB},
     "←→",
     "topic",
     "Next topic",
     choose_topic,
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

void help_open(dialog_stack *dialogs, const help_topic *topic)
{
    static const dialog_kind kind = {{"", "", bindings},
                                     .fills_screen = true,
                                     .update = update_help,
                                     .draw = draw_help,
                                     .click = choose_topic};
    text_dialog *self = dialog_open(dialogs, &kind, sizeof *self);
    for (; self && dialogs->topics[self->topic_count]; self->topic_count++)
        if (dialogs->topics[self->topic_count] == topic)
            self->topic = self->topic_count;
}

void help_on_dialog(const ui_event *event)
{
    const dialog_base *dialog = event->target;
    help_open(dialog->stack, &dialog->kind->about);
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
    if (session->freshness == DESIGN_CURRENT)
        y = write_section(area, y, "Weaknesses of the design",
                          say_design_warnings(session->design).text);
    y = write_section(area, y, "Model", plant->name);
    y = write_section(area, y, "Description", plant->description);
    y = write_section(area, y, "Source", plant->source);
    y = write_section(area, y, "File", plant->path);
    y = write_section(area, y, "The file now", session->files.reload_error.text);
    for (int i = 0; i < slq_notes_count(plant->notes); i++)
        y = write_section(area, y, "From reading it",
                          say_error(slq_notes_get(plant->notes, i)).text);
    y = write_section(area, y, "Warnings from the run", run ? run->warnings : NULL);
    y = write_section(area, y, "Notes on the run", run ? run->remarks : NULL);
    return write_section(area, y, "Why there is no design", run ? run->failure : NULL) - 1;
}

static view notes_page(view area)
{
    view inside = view_inside(area);
    return view_part(inside, 1, 0, smaller(inside.width - 2, TEXT_WIDTH), inside.height);
}

static void update_notes(dialog_base *base, const session_state *session, view area)
{
    view page = notes_page(area);
    set_height((text_dialog *)base, page,
               write_notes(session, view_part(page, 0, 0, page.width, 0), 0));
}

static void draw_notes(const dialog_base *base, const session_state *session, view area)
{
    const text_dialog *self = (const text_dialog *)base;
    view_frame(area, "Notes", true);
    draw_scrollbar(self, area, notes_page(area));
    write_notes(session, notes_page(area), -self->scroll);
}

void notes_open(dialog_stack *dialogs)
{
    static const dialog_kind kind = {
        {"", "", bindings + 1},
        .fills_screen = true,
        .update = update_notes,
        .draw = draw_notes,
    };
    dialog_open(dialogs, &kind, sizeof(text_dialog));
}
