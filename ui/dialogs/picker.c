/* The bundled models and a folder's files, with a preview of the one under the cursor. */
#include "common/errors.h"
#include "dialogs/dialogs.h"
#include "dialogs/plant_picture.h"
#include "panels/words.h"
#include "session/files.h"
#include "session/loader.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct {
    dialog_base base;
    phrase folder;
    struct dirent **entries; /* the folders first */
    int entry_count;
    int cursor; /* among the bundled models, then the entries */
    shared_model *preview;
    phrase message; /* in place of a preview */
} model_picker;

static const struct dirent *entry_at(const model_picker *self, int index)
{
    return index < slq_bundled_count() ? NULL : self->entries[index - slq_bundled_count()];
}

static phrase name_at(const model_picker *self, int index)
{
    const struct dirent *entry = entry_at(self, index);
    return entry ? say("%s/%s", strcmp(self->folder.text, "/") ? self->folder.text : "",
                       entry->d_name)
                 : say("%s", slq_bundled_name(index));
}

static bool is_folder(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

static bool leads_to_folder(const model_picker *self, int index)
{
    return entry_at(self, index) && entry_at(self, index)->d_type == DT_DIR;
}

static void on_preview(void *receiver, const load_result *result)
{
    model_picker *self = receiver;
    model_assign(&self->preview, result->model);
    const slq_design *first = slq_sweep_design(result->designs, 0);
    if (first)
        self->message = say("%s for \"%s\", from %s at a cost of %s.\nEnter verifies and shows it "
                            "beside the model that is open.",
                            say_count(slq_sweep_count(result->designs), "design").text,
                            slq_design_get(first)->model_name,
                            say_count(slq_design_get(first)->blocks, "block").text,
                            say_cost(slq_design_true_cost(first)).text);
    else
        self->message =
            result->error.line > 0 ? say_note(&result->error) : say_error(&result->error);
}

static void select_item(model_picker *self, int index)
{
    session_state *session = self->base.stack->session;
    self->cursor = clamp(index, 0, slq_bundled_count() + self->entry_count - 1);
    model_assign(&self->preview, NULL);
    worker_cancel(session->worker, LANE_PREVIEW);
    self->message =
        say("%s", leads_to_folder(self, self->cursor) ? "Enter opens this folder." : "Reading …");
    if (!leads_to_folder(self, self->cursor))
        load_start(session, LANE_PREVIEW, name_at(self, self->cursor).text, NULL, on_preview, self);
}

static bool is_model_name(const char *name)
{
    static const char *const extensions[] = {".yaml", ".yml", ".json", ".mat", ".m", ".npz"};
    const char *dot = strrchr(name, '.');
    for (size_t i = 0; dot && i < sizeof extensions / sizeof *extensions; i++)
        if (strcasecmp(dot, extensions[i]) == 0)
            return true;
    return false;
}

static int folders_first(const void *first, const void *second)
{
    const struct dirent *a = *(struct dirent *const *)first, *b = *(struct dirent *const *)second;
    int order = (b->d_type == DT_DIR) - (a->d_type == DT_DIR);
    return order ? order : strcmp(a->d_name, b->d_name);
}

static void forget_entries(model_picker *self)
{
    while (self->entry_count > 0)
        free(self->entries[--self->entry_count]);
    free((void *)self->entries);
    self->entries = NULL;
}

static void enter_folder(model_picker *self, const char *path)
{
    char *real = realpath(path, NULL);
    struct dirent **entries = NULL;
    int count = real ? scandir(real, &entries, NULL, NULL) : -1;
    if (count < 0) {
        session_notify(self->base.stack->session, NOTICE_ERROR, "%s cannot be listed: %s.", path,
                       strerror(errno));
        free(real);
        return;
    }
    forget_entries(self);
    self->folder = say("%s", real);
    self->entries = entries;
    for (int i = 0; i < count; i++) {
        struct dirent *entry = entries[i];
        if ((entry->d_type == DT_LNK || entry->d_type == DT_UNKNOWN) &&
            is_folder(say("%s/%s", real, entry->d_name).text))
            entry->d_type = DT_DIR;
        bool hidden = entry->d_name[0] == '.' && strcmp(entry->d_name, "..") != 0;
        if (!hidden && (entry->d_type == DT_DIR || is_model_name(entry->d_name)))
            entries[self->entry_count++] = entry;
        else
            free(entry);
    }
    qsort((void *)entries, (size_t)self->entry_count, sizeof(struct dirent *), folders_first);
    free(real);
}

static void on_loaded(void *receiver, const load_result *result)
{
    dialog_stack *dialogs = receiver;
    if (files_open_loaded(dialogs->session, result))
        dialog_close_all(dialogs);
}

static void load(const confirmation *confirmed)
{
    dialog_stack *dialogs = confirmed->context;
    session_state *session = dialogs->session;
    session_notify(session, NOTICE_INFO, "Reading %s …", confirmed->argument);
    load_start(session, LANE_OPEN, confirmed->argument, session->setup.model, on_loaded, dialogs);
}

/* Opening a file may close the picker. */
static void open_path(model_picker *self, const char *path, bool folder)
{
    if (folder) {
        enter_folder(self, path);
        select_item(self, slq_bundled_count());
    } else {
        confirm_if_unsaved(self->base.stack, "Open it",
                           &(confirmation){load, self->base.stack, path, 0});
    }
}

static void open_selected(const ui_event *event)
{
    model_picker *self = event->target;
    if (event->key == PRESS_BACKSPACE || event->key == PRESS_LEFT)
        open_path(self, say("%s/..", self->folder.text).text, true);
    else
        open_path(self, name_at(self, self->cursor).text, leads_to_folder(self, self->cursor));
}

static bool accept_path(dialog_stack *dialogs, const char *typed, int tag, slq_error *error)
{
    (void)tag;
    if (!*typed)
        return refuse_with(error, "that names nothing", "Type a path, or press Esc.");
    model_picker *self = dialog_top(dialogs, &picker_dialog);
    phrase path = files_expand_home(typed);
    phrase within = say("%s/%s", self->folder.text, path.text);
    struct stat file;
    if (path.text[0] != '/' && stat(within.text, &file) == 0)
        path = within;
    open_path(self, path.text, is_folder(path.text));
    return true;
}

static void type_path(const ui_event *event)
{
    prompt_open(event_dialogs(event),
                &(prompt_request){
                    "Open", "The path of a model, a design or a folder, or a bundled model's name.",
                    "", accept_path, NULL, 0});
}

static void move_cursor(const ui_event *event)
{
    model_picker *self = event->target;
    select_item(self, key_move(event->key, self->cursor, slq_bundled_count() + self->entry_count));
}

static void click(const ui_event *event)
{
    model_picker *self = event->target;
    if (event->item == self->cursor)
        open_selected(event);
    else
        select_item(self, event->item);
}

static void draw_list(const model_picker *self, view border, view list)
{
    int bundled = slq_bundled_count(), count = bundled + self->entry_count;
    int first = scroll_to(self->cursor + 1 + 2 * (self->cursor >= bundled), list.height, count + 3);
    view_text(list, 1, -first, INK_FAINT, "bundled");
    const char *folder = self->folder.text;
    while (view_measure(list, folder) > list.width - 2 && *folder && strchr(folder + 1, '/'))
        folder = strchr(folder + 1, '/');
    view_text(list, 1, bundled + 2 - first, INK_FAINT,
              say("%s%s", folder == self->folder.text ? "" : "…", folder).text);
    for (int i = larger(0, first - 3); i < smaller(count, first + list.height); i++) {
        const struct dirent *entry = entry_at(self, i);
        bool is_dir = leads_to_folder(self, i);
        dialog_list_row(
            view_row(list, i + (entry ? 3 : 1) - first), i, i == self->cursor,
            is_dir ? INK_ACCENT : INK_PLAIN,
            say("%s%s", entry ? entry->d_name : slq_bundled_name(i), is_dir ? "/" : "").text);
    }
    view_scrollbar(border, first, list.height, count + 3);
}

static void draw_preview(const slq_model_data *plant, view area)
{
    int y = view_wrap(area, 0, INK_ACCENT | BOLD, plant->name);
    phrase facts =
        say("%s, %s, %d×%d blocks", say_count(plant->states, "state").text,
            say_count(plant->inputs, "input").text, slq_layout_groups(plant->layout, SLQ_INPUTS),
            slq_layout_groups(plant->layout, SLQ_MEASUREMENTS));
    if (plant->vertices > 1)
        say_more(&facts, ", %d vertices", plant->vertices);
    y = view_wrap(area, y, INK_PLAIN, facts.text) + 1;
    y = view_wrap(area, y, INK_PLAIN, plant->description);
    y = view_wrap(area, y, INK_FAINT, plant->source);
    view rest = view_below(area, y + 1);
    if (rest.height > 4)
        plant_picture_draw(rest, plant, -1);
    view_unmark(rest);
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    (void)session;
    const model_picker *self = (const model_picker *)base;
    int width = clamp(area.width / 3, smaller(24, area.width / 2), 44);
    view left = view_part(area, 0, 0, width, area.height);
    draw_list(self, left, view_frame(left, "Open a model", true));
    view inside =
        view_frame(view_part(area, width, 0, area.width - width, area.height), "Preview", false);
    inside = view_part(inside, 1, 0, inside.width - 2, inside.height);
    if (self->preview)
        draw_preview(self->preview->data, inside);
    else
        view_paragraphs(inside, 0, INK_PLAIN, self->message.text);
}

static void open_lessons(const ui_event *event)
{
    lessons_open(event_dialogs(event));
}

static void release(dialog_base *base, session_state *session)
{
    model_picker *self = (model_picker *)base;
    worker_cancel(session->worker, LANE_PREVIEW);
    worker_cancel(session->worker, LANE_OPEN);
    model_release(self->preview);
    forget_entries(self);
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "choose", "Choose a model, a file or a folder", move_cursor, NULL},
    {{PRESS_ENTER, PRESS_RIGHT}, "Enter", "open", "Open it", open_selected, NULL},
    {{PRESS_LEFT, PRESS_BACKSPACE}, "←", "up", "Go up a folder", open_selected, NULL},
    {{'/'}, "/", "type a path", "Type a path", type_path, NULL},
    {{'l'}, "l", "lessons", "Guided lessons", open_lessons, NULL},
    {{PRESS_ESCAPE, 'q'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_on_dialog, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind picker_dialog = {
    {"Open",
     "The bundled models, then the folders and the YAML, JSON and MAT-files of one folder. An "
     "exported design or sweep opens beside its model, once it has been verified against it.\n"
     "A model is read again whenever its file changes. If it no longer parses, the last good one "
     "stays, and the mistake is shown.",
     bindings},
    .fills_screen = true,
    .draw = draw,
    .click = click,
    .release = release,
};

void picker_open(dialog_stack *dialogs)
{
    model_picker *self = dialog_open(dialogs, &picker_dialog, sizeof *self);
    if (!self)
        return;
    enter_folder(self, ".");
    select_item(self, 0);
}
