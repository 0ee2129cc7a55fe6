#include "session/export.h"

#include "dialogs/dialogs.h"
#include "session/files.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { DESIGN = 'e', CURVE = 'E', MODEL = 'w', LONGEST_STEM = 48 };

static const char *extension_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : path + strlen(path);
}

/* YAML where the extension names no other. */
static slq_format format_of(const char *path)
{
    for (slq_format format = SLQ_FORMAT_YAML; slq_format_name(format); format++)
        if (strcasecmp(extension_of(path), slq_format_extension(format)) == 0)
            return format;
    return SLQ_FORMAT_YAML;
}

static bool can_hold(slq_format format, int what)
{
    return format == SLQ_FORMAT_YAML || what == DESIGN ||
           (what == CURVE && format == SLQ_FORMAT_CSV);
}

static void next_format(phrase *path, int what)
{
    slq_format format = format_of(path->text);
    do
        format = slq_format_name(format + 1) ? format + 1 : SLQ_FORMAT_YAML;
    while (!can_hold(format, what));
    *path = say("%.*s%s", (int)(extension_of(path->text) - path->text), path->text,
                slq_format_extension(format));
}

/* Letters, digits and underscores, so that MATLAB and Python can load it by name. */
static phrase offered_name(const session_state *session, int what)
{
    const slq_model_data *plant = session->setup.model->data;
    char stem[LONGEST_STEM + 1];
    size_t length = 0;
    for (const char *at = plant->name; *at && length < LONGEST_STEM; at++)
        if ((unsigned char)*at < 0x80 && isalnum((unsigned char)*at))
            stem[length++] = *at;
        else if (length > 0 && stem[length - 1] != '_')
            stem[length++] = '_';
    stem[length - (length > 0 && stem[length - 1] == '_')] = '\0';
    return say("%s_%s.yaml", stem[0] ? stem : "plant",
               what == DESIGN  ? "design"
               : what == CURVE ? "sweep"
                               : "edited");
}

/* Takes over the text. */
static bool write_text(session_state *session, const char *path, slq_code code, char *text,
                       slq_error *error)
{
    if (code == SLQ_OK)
        code = slq_write_file(path, text, error);
    free(text);
    if (code != SLQ_OK)
        session_show_error(session, error);
    return code == SLQ_OK;
}

static bool write_result(session_state *session, const char *path, bool curve)
{
    if (curve ? slq_sweep_count(session->curve) == 0 : session->freshness != DESIGN_CURRENT) {
        session_notify(session, INK_BAD, "Nothing was written, as there is no verified design.");
        return false;
    }
    char *text = NULL;
    slq_error error;
    slq_code code = curve
                        ? slq_sweep_text(session->curve, format_of(path), &text, &error)
                        : slq_design_text(session->design->design, format_of(path), &text, &error);
    if (!write_text(session, path, code, text, &error))
        return false;
    session_notify(session, INK_GOOD, "Wrote %s to %s.",
                   curve ? say_count(slq_sweep_count(session->curve), "design").text : "the design",
                   path);
    return true;
}

bool export_is_pending(const session_state *session)
{
    return session->files.export_path.text[0] != '\0';
}

void export_resume(session_state *session)
{
    model_file *files = &session->files;
    bool settled = !files->export_sweep && session->freshness == DESIGN_CURRENT;
    if (!export_is_pending(session) || (run_is_running(session->run) && !settled))
        return;
    bool written = write_result(session, files->export_path.text, files->export_sweep);
    files->export_path.text[0] = '\0';
    if (session->leaving == LEAVING_AFTER_EXPORT)
        session->leaving = written ? LEAVING : STAYING;
}

void export_abandon(session_state *session)
{
    if (!export_is_pending(session))
        return;
    session_notify(session, INK_WARN, "%s was not written, because the edit replaced its run.",
                   session->files.export_path.text);
    session->files.export_path.text[0] = '\0';
    session->leaving = STAYING;
}

static void export_when_ready(session_state *session, const char *path, bool curve)
{
    session->files.export_path = say("%s", path);
    session->files.export_sweep = curve;
    session_notify(session, INK_WARN, "%s will be written when the run ends; x ends it now.", path);
    export_resume(session);
    if (export_is_pending(session))
        replay_leave(session);
}

static void export_design(session_state *session, const char *path)
{
    export_when_ready(session, path, false);
}

static void export_curve(session_state *session, const char *path)
{
    export_when_ready(session, path, true);
}

static void save_model(session_state *session, const char *path)
{
    slq_model *copy = NULL;
    char *text = NULL;
    slq_error error;
    slq_code code = slq_model_copy(session->setup.model->model, &copy, &error);
    if (code == SLQ_OK) {
        slq_model_set_gamma(copy, session->setup.options.gamma);
        code = slq_model_text(copy, &text, &error);
    }
    slq_model_destroy(copy);
    if (!write_text(session, path, code, text, &error))
        return;
    files_mark_saved(session);
    session_notify(session, INK_GOOD, "Saved the model to %s.", path);
}

static bool is_model_file(const session_state *session, const struct stat *file)
{
    const char *path = session->setup.model->data->path;
    struct stat own;
    return path && stat(path, &own) == 0 && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

static bool accept_name(session_state *session, const char *typed, int what, slq_error *error)
{
    phrase path = files_expand_home(typed);
    struct stat file;
    bool exists = stat(path.text, &file) == 0;
    if (!*typed || (exists && !S_ISREG(file.st_mode)))
        return refuse_with(error, "that is not the name of a file", "Type one, such as gain.yaml.");
    if (!can_hold(format_of(path.text), what) || strcasecmp(extension_of(path.text), ".mat") == 0)
        return refuse_with(error, "it cannot be written in that format",
                           "Tab offers those that can.");
    confirm_action *write = what == DESIGN  ? export_design
                            : what == CURVE ? export_curve
                                            : save_model;
    if (!exists) {
        write(session, path.text);
        return true;
    }
    const char *warning = !is_model_file(session, &file) ? ""
                          : what == MODEL
                              ? " It is this model's file: its comments, its formatting "
                                "and any unknown keys would be lost."
                              : " It is this model's file: the model would be lost.";
    question_open(session, "Overwrite?",
                  say("%s already exists.%s Overwrite it?", path.text, warning).text, write,
                  path.text);
    return true;
}

void export_key(session_state *session, int key)
{
    bool running = run_is_running(session->run);
    phrase name = offered_name(session, key);
    prompt_request request = {"Save the model", "With its partition, pins, bans and γ, as YAML.",
                              name.text,        accept_name,
                              next_format,      key};
    if (key == DESIGN) {
        request.title = "Export the design";
        request.text = "The extension chooses the format, and Tab goes through them: "
                       "YAML, C header, MATLAB, Python, CSV, Graphviz.";
    } else if (key == CURVE) {
        request.title = "Export the sweep";
        request.text = "Every design of the trade-off curve. Tab chooses YAML or CSV.";
    }
    if (key == DESIGN && !running && session->freshness != DESIGN_CURRENT)
        session_notify(session, INK_WARN,
                       "There is no verified design to export. u undoes the last edit.");
    else if (key == CURVE && !running && slq_sweep_count(session->curve) == 0)
        session_notify(session, INK_WARN, "There is no curve to export. s sweeps γ.");
    else
        prompt_open(session, &request);
}
