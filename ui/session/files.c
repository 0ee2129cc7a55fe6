#include "session/files.h"

#include "common/clock.h"
#include "common/errors.h"
#include "session/curve.h"
#include "session/edits.h"
#include "session/loader.h"
#include "session/model_edits.h"
#include "session/parameters.h"
#include "session/session.h"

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

bool files_unsaved(const session_state *session)
{
    const model_file *files = &session->files;
    return files->original && !same_edits(session->setup.model, files->original) &&
           !same_edits(session->setup.model, files->saved);
}

void files_close(session_state *session)
{
    model_file *files = &session->files;
    worker_cancel(session->worker, LANE_OPEN);
    worker_cancel(session->worker, LANE_RELOAD);
    model_assign(&files->original, NULL);
    model_assign(&files->as_read, NULL);
    model_assign(&files->saved, NULL);
    files->given = (model_overrides){0};
    files->setting_count = 0;
    files->name.text[0] = files->saved_path.text[0] = '\0';
    if (files->watcher >= 0)
        close(files->watcher);
    files->watcher = -1;
    files->reload_due = 0;
    files->reload_error.text[0] = '\0';
}

/* The folder is watched, because editors replace a file rather than write into it. */
static void watch(model_file *files, const char *name, shared_model *as_read)
{
    const char *path = as_read->data->path;
    files->name = say("%s", strcmp(name, "-") == 0 ? "" : name);
    model_assign(&files->as_read, as_read);
    char *real = path ? realpath(path, NULL) : NULL;
    if (!real)
        return;
    files->watched = say("%s", strrchr(real, '/') + 1);
    files->watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (files->watcher >= 0)
        inotify_add_watch(files->watcher, dirname(real),
                          IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVED_FROM | IN_DELETE);
    free(real);
}

void files_begin(session_state *session, shared_model *model, const slq_options *options)
{
    files_close(session);
    session->files.original = model_hold(model);
    if (!same_plant(session->setup.model, model))
        design_assign(&session->reference, NULL);
    session_begin(session, model, options);
}

/* Of a sweep, the design in the middle is shown. */
static void show_designs(session_state *session, const load_result *result)
{
    shared_design *chosen =
        design_share_copy(slq_sweep_design(result->designs, slq_sweep_count(result->designs) / 2));
    if (!chosen) {
        session_lacks_memory(session);
        return;
    }
    slq_options options = options_with_objective(session, chosen->data->objective);
    options.goal = SLQ_GOAL_GAMMA;
    if (!isnan(chosen->data->gamma))
        options.gamma = session->gamma_anchor = chosen->data->gamma;
    session_edit(session, result->model, &options, chosen);
    design_release(chosen);
    curve_add_all(session, result->designs);
    model_assign(&session->files.saved, result->model);
    session->files.saved_path.text[0] = '\0';
    session_notify(session, NOTICE_SUCCESS, "Reopened and verified %s.",
                   say_count(slq_sweep_count(result->designs), "design").text);
}

bool files_open_loaded(session_state *session, const load_result *result)
{
    if (!result->model && result->designs) {
        session_notify(session, NOTICE_WARNING, "That is a design. Open its model first.");
        return false;
    }
    if (!result->model) {
        session_show_error(session, &result->error);
        return false;
    }
    session_clear_notice(session);
    if (result->designs) {
        show_designs(session, result);
        return true;
    }
    /* Numbers that suit one plant mean nothing for the next. */
    slq_options options = session->setup.options;
    if (session->setup.model) {
        slq_options_init(&options);
        options.threads = session->setup.options.threads;
    }
    session_close_lesson(session);
    files_begin(session, result->model, &options);
    watch(&session->files, result->name, result->model);
    return true;
}

static shared_model *apply_request(const shared_model *model, const open_request *request,
                                   slq_error *error)
{
    const slq_layout *layout = model->data->layout;
    slq_pattern pattern = {0};
    if ((!request->design && slq_model_check(model->model, error) != SLQ_OK) ||
        (request->pattern &&
         slq_pattern_parse(layout, request->pattern, &pattern, error) != SLQ_OK))
        return NULL;
    shared_model *result = pattern.on ? model_variant(model, layout, pattern, error)
                                      : model_with_rules(model, layout, pattern, error);
    slq_pattern_destroy(&pattern);
    return result;
}

bool files_open_request(session_state *session, const open_request *request, slq_error *error)
{
    slq_model *loaded = NULL;
    slq_code code = load_with_settings(request->model, request->settings, request->setting_count,
                                       &loaded, error);
    shared_model *as_read = model_share_edited(loaded, code, error);
    shared_model *original = as_read ? model_with_overrides(as_read, &request->given, error) : NULL;
    shared_model *model = original ? apply_request(original, request, error) : NULL;
    load_result designs = {0};
    if (model && request->design) {
        load_designs(request->design, model, &designs);
        *error = designs.error;
    }
    bool opened = model && (!request->design || designs.model);
    if (opened) {
        slq_options options = session->setup.options;
        if (request->pattern)
            options.goal = SLQ_GOAL_PATTERN;
        *error = (slq_error){.line = 0};
        files_begin(session, model, &options);
        model_assign(&session->files.original, original);
        session->files.given = request->given;
        session->files.settings = request->settings;
        session->files.setting_count = request->setting_count;
        watch(&session->files, request->model, as_read);
    }
    if (designs.model)
        show_designs(session, &designs);
    load_result_release(&designs);
    model_release(model);
    model_release(original);
    model_release(as_read);
    return opened;
}

/* A model's matrices may lie in CSV files beside it. */
static bool concerns_model(const model_file *files, const char *name)
{
    const char *dot = strrchr(name, '.');
    return strcmp(name, files->watched.text) == 0 || (dot && strcasecmp(dot, ".csv") == 0);
}

void files_notice_changes(session_state *session)
{
    model_file *files = &session->files;
    alignas(struct inotify_event) char events[4096];
    ssize_t length = read(files->watcher, events, sizeof events);
    for (const char *at = events; length > 0 && at < events + length;) {
        const struct inotify_event *event = (const void *)at;
        if (event->len == 0 || concerns_model(files, event->name))
            files->reload_due = seconds_now() + SETTLE_SECONDS;
        at += sizeof *event + event->len;
    }
}

static bool same_gamma(const shared_model *first, const shared_model *second)
{
    return same_number(first->data->gamma, second->data->gamma);
}

/* NULL where the edits do not fit the fresh model. The parameters go first, so that a weight or a
 * size that follows from them does not pass for an edit of its own. */
static shared_model *with_edits(const session_state *session, shared_model *fresh, bool mine_wins)
{
    const shared_model *mine = session->setup.model;
    slq_error ignored;
    shared_model *before = model_unedited(session, &ignored);
    shared_model *now =
        model_merge_parameters(session->files.original, mine, fresh, mine_wins, &ignored);
    shared_model *merged = same_sizes(now, mine) && same_sizes(before, mine)
                               ? model_merge(before, mine, now, mine_wins, &ignored)
                               : NULL;
    model_release(now);
    model_release(before);
    return merged;
}

/* The user's edits and gamma stay, unless they are saved and the file has changed its own. */
static void take_reloaded(session_state *session, shared_model *fresh)
{
    const shared_model *old = session->files.original, *mine = session->setup.model;
    bool unsaved = files_unsaved(session);
    slq_options options = session->setup.options;
    if (!same_gamma(old, fresh) && !isnan(fresh->data->gamma))
        options.gamma = session->gamma_anchor = fresh->data->gamma;
    slq_error error;
    shared_model *merged = with_edits(session, fresh, unsaved);
    const shared_model *base = merged ? merged : fresh;
    shared_model *model = model_for_setup(session, base, base->data->layout, &options, &error);
    if (!model) {
        session_show_error(session, &error);
    } else if (!same_problem(model, mine) || options.gamma != session->setup.options.gamma) {
        session_notify(session, NOTICE_WARNING, "Reloaded the model, which changed on disk.%s",
                       !unsaved ? ""
                       : merged ? " Your partition, pins and bans are kept, like your other edits."
                                : " What you edited no longer fits it; u brings both back.");
        session_edit(session, model, &options, NULL);
    }
    model_release(merged);
    model_release(model);
}

static bool same_file(const shared_model *first, const shared_model *second)
{
    return same_problem(first, second) && same_gamma(first, second);
}

static shared_model *with_settings(const model_file *files, shared_model *loaded, slq_error *error)
{
    if (files->setting_count == 0)
        return model_hold(loaded);
    slq_model *model = NULL;
    const slq_code code = slq_model_with_parameters(loaded->model, files->settings,
                                                    files->setting_count, &model, error);
    return model_share_edited(model, code, error);
}

static void on_reloaded(void *receiver, const load_result *result)
{
    session_state *session = receiver;
    model_file *files = &session->files;
    slq_error error = result->error;
    shared_model *as_read = result->model ? with_settings(files, result->model, &error) : NULL;
    shared_model *fresh = as_read ? model_with_overrides(as_read, &files->given, &error) : NULL;
    files->reload_error.text[0] = '\0';
    if (!fresh) {
        session_clear_notice(session);
        files->reload_error =
            say("The last good model is kept. %s",
                result->designs ? "Its file now holds a design." : say_note(&error).text);
        model_release(as_read);
        return;
    }
    bool own_save = same_file(result->model, files->saved) &&
                    same_edits(files->saved, session->setup.model) && files->saved_path.text[0];
    if (!own_save && !same_file(fresh, files->original))
        take_reloaded(session, fresh);
    model_assign(&files->as_read, as_read);
    model_release(as_read);
    model_assign(&files->original, fresh);
    model_release(fresh);
}

bool files_tick(session_state *session)
{
    model_file *files = &session->files;
    if (files->reload_due == 0 || seconds_now() < files->reload_due)
        return false;
    files->reload_due = 0;
    if (files->original->data->path)
        load_start(session, LANE_RELOAD, files->original->data->path, NULL, on_reloaded, session);
    return true;
}
