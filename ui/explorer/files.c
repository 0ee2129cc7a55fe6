#include "explorer/files.h"

#include "dialogs/dialog.h"
#include "explorer/course.h"
#include "explorer/edits.h"
#include "explorer/reading.h"

#include <libgen.h>
#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/inotify.h>
#include <unistd.h>

#define SETTLE_SECONDS 0.1

phrase files_expand_home(const char *path)
{
    const char *home = getenv("HOME");
    return home && strncmp(path, "~/", 2) == 0 ? say("%s%s", home, path + 1) : say("%s", path);
}

void files_mark_saved(session *owner)
{
    slq_layout_destroy(owner->files.saved);
    owner->files.saved = edit_draft(owner);
}

bool files_unsaved(const session *owner)
{
    const files *store = &owner->files;
    return store->original &&
           !slq_layout_equal(session_layout(owner), store->original->data->layout) &&
           !(store->saved && slq_layout_equal(session_layout(owner), store->saved));
}

void files_close(session *owner)
{
    files *store = &owner->files;
    worker_submit(owner->worker, LANE_OPEN, NULL);
    worker_submit(owner->worker, LANE_RELOAD, NULL);
    model_assign(&store->original, NULL);
    slq_layout_destroy(store->saved);
    store->saved = NULL;
    if (store->watcher >= 0)
        close(store->watcher);
    store->watcher = -1;
    store->reload_due = 0;
    store->trouble.text[0] = '\0';
}

/* The folder is watched, because editors replace a file rather than write into it. */
static void watch(files *store, const char *path)
{
    char *real = path ? realpath(path, NULL) : NULL;
    if (!real)
        return;
    store->watched = say("%s", strrchr(real, '/') + 1);
    store->watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (store->watcher >= 0)
        inotify_add_watch(store->watcher, dirname(real),
                          IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVED_FROM | IN_DELETE);
    free(real);
}

void files_begin(session *owner, shared_model *model, const slq_options *options)
{
    files_close(owner);
    owner->files.original = model_hold(model);
    if (!same_plant(owner->setup.model, model))
        design_assign(&owner->reference, NULL);
    owner->look = (viewpoint){.focus = PANEL_NONE};
    session_begin(owner, model, options);
}

/* Of a sweep, the design in the middle is shown. */
static void show_designs(session *owner, const reading *result)
{
    shared_design *chosen =
        design_share_copy(slq_sweep_design(result->designs, slq_sweep_count(result->designs) / 2));
    if (!chosen) {
        session_lacks_memory(owner);
        return;
    }
    slq_options options = owner->setup.options;
    options.goal = SLQ_GOAL_GAMMA;
    if (!isnan(chosen->data->gamma))
        options.gamma = owner->gamma_anchor = chosen->data->gamma;
    session_edit(owner, result->model, &options, chosen);
    design_release(chosen);
    session_add_to_curve(owner, result->designs);
    files_mark_saved(owner);
    session_notify(owner, INK_GOOD, "Reopened and verified %s.",
                   say_count(slq_sweep_count(result->designs), "design").text);
}

static void hear_opened(session *owner, const reading *result)
{
    if (!result->model && result->designs) {
        session_notify(owner, INK_WARN, "That is a design. Open its model first.");
        return;
    }
    if (!result->model) {
        session_complain(owner, &result->error);
        return;
    }
    dialog_close_all(owner);
    owner->notice.text[0] = '\0';
    if (result->designs) {
        show_designs(owner, result);
        return;
    }
    /* Numbers that suit one plant mean nothing for the next. */
    slq_options options = owner->setup.options;
    if (owner->setup.model) {
        slq_options_init(&options);
        options.threads = owner->setup.options.threads;
    }
    course_close(owner);
    files_begin(owner, result->model, &options);
    watch(&owner->files, result->model->data->path);
}

void files_open(session *owner, const char *name)
{
    session_notify(owner, INK_PLAIN, "Reading %s …", name);
    reading_start(owner, LANE_OPEN, name, owner->setup.model, hear_opened);
}

static shared_model *apply_request(const shared_model *model, const explorer_request *request,
                                   slq_error *error)
{
    slq_layout *layout = NULL;
    slq_pattern pattern = {0};
    slq_code code = slq_layout_copy(model->data->layout, &layout, error);
    if (code == SLQ_OK && request->input_sizes)
        code = slq_layout_set_sizes(layout, SLQ_INPUTS, request->input_sizes, error);
    if (code == SLQ_OK && request->state_sizes)
        code = slq_layout_set_sizes(layout, SLQ_STATES, request->state_sizes, error);
    if (code == SLQ_OK && request->pattern)
        code = slq_pattern_parse(layout, request->pattern, &pattern, error);
    shared_model *result = NULL;
    if (code == SLQ_OK)
        result = pattern.on ? model_variant(model, layout, pattern, error)
                            : model_with_rules(model, layout, pattern, error);
    slq_pattern_destroy(&pattern);
    slq_layout_destroy(layout);
    return result;
}

bool files_open_request(session *owner, const explorer_request *request, slq_error *error)
{
    slq_model *loaded = NULL;
    if (slq_model_load(request->model, &loaded, error) != SLQ_OK)
        return false;
    shared_model *original = model_share(loaded);
    if (!original)
        return out_of_memory(error);
    shared_model *model = apply_request(original, request, error);
    reading designs = {0};
    if (model && request->design) {
        read_designs(request->design, model, &designs);
        *error = designs.error;
    }
    bool opened = model && (!request->design || designs.model);
    if (opened) {
        slq_options options = request->options;
        if (request->pattern)
            options.goal = SLQ_GOAL_PATTERN;
        *error = (slq_error){.line = 0};
        files_begin(owner, model, &options);
        model_assign(&owner->files.original, original);
        files_mark_saved(owner);
        watch(&owner->files, original->data->path);
    }
    if (designs.model)
        show_designs(owner, &designs);
    reading_release(&designs);
    model_release(model);
    model_release(original);
    return opened;
}

/* A model's matrices may lie in CSV files beside it. */
static bool concerns_model(const files *store, const char *name)
{
    const char *dot = strrchr(name, '.');
    return strcmp(name, store->watched.text) == 0 || (dot && strcasecmp(dot, ".csv") == 0);
}

void files_notice_changes(session *owner)
{
    files *store = &owner->files;
    alignas(struct inotify_event) char events[4096];
    ssize_t length = read(store->watcher, events, sizeof events);
    for (const char *at = events; length > 0 && at < events + length;) {
        const struct inotify_event *event = (const void *)at;
        if (event->len == 0 || concerns_model(store, event->name))
            store->reload_due = seconds_now() + SETTLE_SECONDS;
        at += sizeof *event + event->len;
    }
}

static bool same_gamma(const shared_model *first, const shared_model *second)
{
    return first->data->gamma == second->data->gamma ||
           (isnan(first->data->gamma) && isnan(second->data->gamma));
}

/* The user's partition and gamma stay, unless the file has changed its own. */
static void take_reloaded(session *owner, shared_model *fresh)
{
    const shared_model *old = owner->files.original;
    bool unsaved = files_unsaved(owner);
    bool fits = same_sizes(fresh, owner->setup.model);
    bool keep = fits && (unsaved || slq_layout_equal(old->data->layout, fresh->data->layout));
    slq_options options = owner->setup.options;
    if (!same_gamma(old, fresh) && !isnan(fresh->data->gamma))
        options.gamma = owner->gamma_anchor = fresh->data->gamma;
    if (!keep && options.goal == SLQ_GOAL_PATTERN)
        options.goal = SLQ_GOAL_GAMMA;
    slq_error error;
    shared_model *model =
        keep ? model_variant(fresh, session_layout(owner), owner->setup.model->pattern, &error)
             : model_hold(fresh);
    if (!model) {
        session_complain(owner, &error);
        return;
    }
    if (!same_problem(model, owner->setup.model) || options.gamma != owner->setup.options.gamma) {
        session_notify(owner, INK_WARN, "Reloaded the model, which changed on disk.%s",
                       !unsaved ? ""
                       : keep   ? " Your partition, pins and bans are kept."
                                : " Your partition no longer fits it; u brings both back.");
        session_edit(owner, model, &options, NULL);
    }
    model_assign(&owner->files.original, fresh);
    model_release(model);
}

static void hear_reloaded(session *owner, const reading *result)
{
    files *store = &owner->files;
    store->trouble.text[0] = '\0';
    if (!result->model) {
        owner->notice.text[0] = '\0';
        store->trouble =
            say("The last good model is kept. %s",
                result->designs ? "Its file now holds a design." : say_note(&result->error).text);
    } else if (!same_problem(result->model, store->original) ||
               !same_gamma(result->model, store->original)) {
        take_reloaded(owner, result->model);
    }
}

bool files_tick(session *owner)
{
    files *store = &owner->files;
    if (store->reload_due == 0 || seconds_now() < store->reload_due)
        return false;
    store->reload_due = 0;
    if (store->original->data->path)
        reading_start(owner, LANE_RELOAD, store->original->data->path, NULL, hear_reloaded);
    return true;
}
