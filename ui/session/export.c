#include "session/export.h"

#include "session/replay.h"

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

static bool write_result(session_state *session, const char *path, bool curve)
{
    if (curve ? slq_sweep_count(session->curve) == 0 : session->freshness != DESIGN_CURRENT) {
        session_notify(session, NOTICE_ERROR,
                       "Nothing was written, as there is no verified design.");
        return false;
    }
    char *text = NULL;
    slq_error error;
    slq_code code =
        curve ? slq_sweep_text(session->curve, export_format_of(path), &text, &error)
              : slq_design_text(session->design->design, export_format_of(path), &text, &error);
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
        slq_model_set_gamma(copy, session->setup.options.gamma);
        code = slq_model_text(copy, &text, &error);
    }
    slq_model_destroy(copy);
    if (!write_text(session, path, code, text, &error))
        return;
    session_mark_saved(session);
    bool differs = session_options(session).objective == SLQ_OBJECTIVE_H2 &&
                   session->setup.model->data->objective != SLQ_OBJECTIVE_H2;
    session_notify(session, NOTICE_SUCCESS, "Saved the model to %s.%s", path,
                   differs ? " For this design, give solve --objective h2." : "");
}

void export_write(session_state *session, export_subject subject, const char *path)
{
    if (subject == EXPORT_MODEL) {
        save_model(session, path);
        return;
    }
    session->export = (export_request){EXPORT_PENDING, subject, say("%s", path)};
    session_notify(session, NOTICE_WARNING, "%s will be written when the run ends; x ends it now.",
                   path);
    export_resume(session);
    if (export_is_pending(session))
        replay_leave(session);
}
