/* The settings, in pages. A change takes effect at once. */
#include "common/errors.h"
#include "dialogs/dialogs.h"
#include "dialogs/settings_page.h"
#include "session/session.h"

#include <string.h>

enum { WIDTH = 66, NAME_WIDTH = 20, HELP_ROWS = 2, TAB_ROWS = 1, MOST_ROWS = 17 };

enum { PAGE_SEARCH, PAGE_CONTROLLER, PAGE_REQUIREMENTS, PAGE_WEIGHTS, PAGE_PARAMETERS, PAGE_COUNT };
static const settings_page *const pages[PAGE_COUNT] = {
    &search_page, &controller_page, &requirements_page, &weights_page, &parameters_page};

typedef struct {
    dialog_base base;
    int page, cursor;
} settings_editor;

/* A prompt's tag names the page and the row. A reload may take that row away meanwhile. */
static bool row_exists(const dialog_stack *dialogs, int tag, slq_error *error)
{
    return tag / PAGE_COUNT < pages[tag % PAGE_COUNT]->count(dialogs->session) ||
           refuse_with(error, "the model has changed meanwhile", "Esc goes back.");
}

static bool accept_value(dialog_stack *dialogs, const char *typed, int tag, slq_error *error)
{
    return row_exists(dialogs, tag, error) &&
           pages[tag % PAGE_COUNT]->accept(dialogs->session, tag / PAGE_COUNT, typed, error);
}

static void ask_value(dialog_stack *dialogs, int page, int index)
{
    setting_row row = pages[page]->row(dialogs->session, index);
    prompt_open(dialogs, &(prompt_request){row.name.text + strspn(row.name.text, " "),
                                           say("%s %s", row.help.text, pages[page]->on_empty).text,
                                           row.retypes ? row.value.text : "", accept_value, NULL,
                                           index * PAGE_COUNT + page});
}

void settings_type_gamma(dialog_stack *dialogs)
{
    ask_value(dialogs, PAGE_SEARCH, 0);
}

/* Keys may come before the next frame has brought the cursor into range. */
static settings_editor *editor_of(const ui_event *event)
{
    settings_editor *self = event->target;
    self->cursor = clamp(self->cursor, 0, pages[self->page]->count(event->session) - 1);
    return self;
}

static void change(const ui_event *event)
{
    const settings_editor *self = editor_of(event);
    bool arrow = event->key == PRESS_LEFT || event->key == PRESS_RIGHT;
    if (!pages[self->page]->step(event->session, self->cursor,
                                 arrow ? key_direction(event->key) : 0))
        ask_value(event_dialogs(event), self->page, self->cursor);
}

static bool accept_largest(dialog_stack *dialogs, const char *typed, int tag, slq_error *error)
{
    return row_exists(dialogs, tag, error) &&
           weights_accept_largest(dialogs->session, tag / PAGE_COUNT, typed, error);
}

static void ask_largest(const ui_event *event)
{
    const settings_editor *self = editor_of(event);
    prompt_open(event_dialogs(event),
                &(prompt_request){"Bryson's rule",
                                  "The largest value that you would accept, in the model's units. "
                                  "The weight becomes 1 over its square.",
                                  "", accept_largest, NULL,
                                  self->cursor * PAGE_COUNT + self->page});
}

/* The next row with this name, else the next whose name holds it. */
static bool accept_name(dialog_stack *dialogs, const char *typed, int tag, slq_error *error)
{
    (void)tag;
    settings_editor *self = dialog_top(dialogs, &settings_dialog);
    int count = pages[self->page]->count(dialogs->session), partial = -1;
    for (int k = 1; k <= count; k++) {
        int index = (self->cursor + k) % count;
        const setting_row row = pages[self->page]->row(dialogs->session, index);
        const char *found = strstr(row.name.text, typed);
        bool whole = found && !found[strlen(typed)] && (found == row.name.text || found[-1] == ' ');
        if (whole || (found && partial < 0))
            partial = index;
        if (whole)
            break;
    }
    if (partial < 0)
        return refuse_with(error, say("no row is named '%s'", typed).text,
                           "Type a part of a name.");
    self->cursor = partial;
    return true;
}

static void ask_name(const ui_event *event)
{
    prompt_open(event_dialogs(event),
                &(prompt_request){"Find", "A name, or a part of one.", "", accept_name, NULL, 0});
}

static bool shows_weights(const ui_event *event)
{
    return ((const settings_editor *)event->target)->page == PAGE_WEIGHTS;
}

static void reset(const ui_event *event)
{
    pages[editor_of(event)->page]->reset(event->session);
}

static void undo(const ui_event *event)
{
    session_undo(event->session);
}

static void move_cursor(const ui_event *event)
{
    settings_editor *self = event->target;
    self->cursor = key_move(event->key, self->cursor, pages[self->page]->count(event->session));
}

static void turn_page(const ui_event *event)
{
    settings_editor *self = event->target;
    self->page = cycle(self->page, key_direction(event->key), PAGE_COUNT);
    self->cursor = 0;
}

/* The pages are the first items, and the rows follow. */
static void click(const ui_event *event)
{
    settings_editor *self = event->target;
    int row = event->item - PAGE_COUNT;
    if (row < 0)
        self->page = event->item;
    else if (row == self->cursor)
        change(event);
    self->cursor = larger(row, 0);
}

static void update(dialog_base *base, const session_state *session, view area)
{
    (void)area;
    settings_editor *self = (settings_editor *)base;
    self->cursor = clamp(self->cursor, 0, pages[self->page]->count(session) - 1);
}

static void draw_tabs(const settings_editor *self, view row)
{
    for (int page = 0, x = 0; page < PAGE_COUNT; page++) {
        int end =
            view_text(row, x + 1, 0, page == self->page ? INK_ACCENT | BOLD | UNDERLINE : INK_FAINT,
                      pages[page]->title);
        view_mark(view_part(row, x, 0, end - x, 1), (hotspot){.item = page + 1});
        x = end + 1;
    }
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    const settings_editor *self = (const settings_editor *)base;
    const settings_page *page = pages[self->page];
    int count = page->count(session);
    view column =
        dialog_box(area, "Settings", WIDTH, TAB_ROWS + smaller(count, MOST_ROWS) + 1 + HELP_ROWS);
    int shown = larger(1, column.height - TAB_ROWS - 1 - HELP_ROWS);
    int first = scroll_to(self->cursor, shown, count);
    draw_tabs(self, view_row(column, 0));
    for (int i = first; i < smaller(first + shown, count); i++) {
        view line = view_row(column, TAB_ROWS + i - first);
        const setting_row row = page->row(session, i);
        dialog_list_row(view_part(line, 0, 0, NAME_WIDTH, 1), PAGE_COUNT + i, i == self->cursor,
                        INK_PLAIN, row.name.text);
        view_text(line, NAME_WIDTH + 2, 0, row.value.text[0] ? BOLD : INK_FAINT,
                  row.value.text[0] ? row.value.text : row.unset);
        view_mark(line, (hotspot){.item = PAGE_COUNT + i + 1});
    }
    view_scrollbar(
        (view){column.canvas, column.x - 2, column.y - 1, column.width + 4, column.height + 2},
        first, shown, count);
    view_wrap(column, TAB_ROWS + shown + 1, INK_FAINT, page->row(session, self->cursor).help.text);
}

static const key_binding bindings[] = {
    {{PRESS_TAB, PRESS_BACK_TAB}, "Tab", "page", "Next page of the settings", turn_page, NULL},
    {LIST_KEYS, "↑↓", NULL, "Choose a setting", move_cursor, NULL},
    {{PRESS_RIGHT, PRESS_LEFT}, "←→", "change", "Change the setting", change, NULL},
    {{PRESS_ENTER, ' '}, "Enter", "type", "Type its value, or switch it", change, NULL},
    {{'b'}, "b", "Bryson", "Set a weight by Bryson's rule", ask_largest, shows_weights},
    {{'u'}, "u", "undo", "Undo the last edit", undo, NULL},
    {{PRESS_ESCAPE, 'q', 't', 'W'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'/'}, "/", "find", "Find a row by its name", ask_name, NULL},
    {{'d'}, "d", "defaults", "Reset the page to the defaults, or to the model's own", reset, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_on_dialog, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind settings_dialog = {
    {"Settings",
     "A change starts a new run at once, and u takes it back. What reads auto is chosen from the "
     "plant's scale. The controller, requirements, weights and parameters belong to the model, and "
     "w "
     "on the main screen saves them.\n"
     "For the paper's plain result, choose the bound and switch refine and polish off. The method "
     "dr leaves out PSGD's warm start. For the ℓ1 methods, γ is the price of a unit of norm, not "
     "of a block.",
     bindings},
    .update = update,
    .draw = draw,
    .click = click,
};

void settings_open(dialog_stack *dialogs)
{
    dialog_open(dialogs, &settings_dialog, sizeof(settings_editor));
}

void settings_open_weights(dialog_stack *dialogs)
{
    settings_editor *self = dialog_open(dialogs, &settings_dialog, sizeof *self);
    if (self)
        self->page = PAGE_WEIGHTS;
}
