#include "session/export.h"

#include "session/command_line.h"
#include "session/replay.h"
#include "session/runs.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *export_extension_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : path + strlen(path);
}

slq_format export_format_of(const char *path)
{
    for (slq_format format = 0; slq_format_name(format); format++)
        if (strcasecmp(export_extension_of(path), slq_format_extension(format)) == 0)
            return format;
    return SLQ_FORMAT_YAML;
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

/* The design on show may be older than a pin or a ban that it obeys. */
static slq_code design_text(const session_state *session, slq_format format, char **text,
                            slq_error *error)
{
    const shared_design *shown = session->design;
    if (slq_layout_equal(shown->data->layout, session_layout(session)))
        return slq_design_text(shown->design, format, text, error);
    slq_design *ruled = NULL;
    slq_code code =
        slq_design_with_rules(session->setup.model->model, shown->design, &ruled, error);
    if (code == SLQ_OK)
        code = slq_design_text(ruled, format, text, error);
    slq_design_destroy(ruled);
    return code;
}

static bool write_result(session_state *session, const char *path, bool curve)
{
    if (curve ? slq_sweep_count(session->curve) == 0 : session->freshness != DESIGN_CURRENT) {
        session_notify(session, NOTICE_ERROR,
                       "Nothing was written, as there is no verified design.");
        return false;
    }
    char *text = NULL;
    slq_error error;
    slq_code code = curve ? slq_sweep_text(session->curve, export_format_of(path), &text, &error)
                          : design_text(session, export_format_of(path), &text, &error);
    if (!write_text(session, path, code, text, &error))
        return false;
    session_notify(session, NOTICE_SUCCESS, "Wrote %s to %s.",
                   curve ? say_count(slq_sweep_count(session->curve), "design").text : "the design",
                   path);
    return true;
}

bool export_is_pending(const session_state *session)
{
    return session->export.state == EXPORT_PENDING;
}

void export_resume(session_state *session)
{
    export_request *request = &session->export;
    bool curve = request->subject == EXPORT_CURVE;
    bool design_is_final = !curve && session->freshness == DESIGN_CURRENT;
    if (!export_is_pending(session) || (run_is_running(session->run) && !design_is_final))
        return;
    request->state =
        write_result(session, request->path.text, curve) ? EXPORT_WRITTEN : EXPORT_NOT_WRITTEN;
}

void export_abandon(session_state *session)
{
    if (!export_is_pending(session))
        return;
    session_notify(session, NOTICE_WARNING,
                   "%s was not written, because the edit replaced its run.",
                   session->export.path.text);
    session->export.state = EXPORT_NOT_WRITTEN;
}

static void save_model(session_state *session, const char *path)
{
    slq_model *copy = NULL;
    char *text = NULL;
    slq_error error;
    slq_code code = slq_model_copy(session->setup.model->model, &copy, &error);
    if (code == SLQ_OK) {
        slq_objective objective = session_options(session).objective;
        slq_model_set_gamma(copy, session->setup.options.gamma);
        if (objective != SLQ_OBJECTIVE_AUTOMATIC)
            slq_model_set_objective(copy, objective);
        code = slq_model_text(copy, &text, &error);
    }
    shared_model *saved = model_share_edited(copy, code, &error);
    if (write_text(session, path, saved ? SLQ_OK : SLQ_ERROR_MEMORY, text, &error)) {
        model_assign(&session->files.saved, saved);
        session->files.saved_path = say("%s", path);
        session_notify(session, NOTICE_SUCCESS, "Saved the model to %s.", path);
    }
    model_release(saved);
}

static void save_command(session_state *session, const char *path)
{
    phrase command;
    slq_error error;
    if (!command_line_of(session, &command, &error) ||
        slq_write_file(path, say("#!/bin/sh\n%s\n", command.text).text, &error) != SLQ_OK)
        session_show_error(session, &error);
    else
        session_notify(session, NOTICE_SUCCESS, "Wrote the command to %s.", path);
}

void export_write(session_state *session, export_subject subject, const char *path)
{
    if (subject == EXPORT_MODEL || subject == EXPORT_COMMAND) {
        (subject == EXPORT_MODEL ? save_model : save_command)(session, path);
        return;
    }
    if (subject == EXPORT_CURVE && session->fill)
        runs_sweep(session);
    session->export = (export_request){EXPORT_PENDING, subject, say("%s", path)};
    session_notify(session, NOTICE_WARNING, "%s will be written when the run ends; x ends it now.",
                   path);
    export_resume(session);
    if (export_is_pending(session))
        replay_leave(session);
}
