/* Asks for the name of a file to write, and before unsaved edits or a file would be lost. */
#include "common/errors.h"
#include "dialogs/dialogs.h"
#include "session/command_line.h"
#include "session/export.h"
#include "session/files.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { LONGEST_STEM = 48 };

static bool can_hold(slq_format format, int subject)
{
    return format == SLQ_FORMAT_YAML || subject == EXPORT_DESIGN ||
           (subject == EXPORT_CURVE && format == SLQ_FORMAT_CSV);
}

static void next_format(phrase *path, int subject)
{
    slq_format format = export_format_of(path->text);
    do
        format = slq_format_name(format + 1) ? format + 1 : 0;
    while (!can_hold(format, subject));
    *path = say("%.*s%s", (int)(export_extension_of(path->text) - path->text), path->text,
                slq_format_extension(format));
}

/* Letters, digits and underscores, so that MATLAB and Python can load it by name. */
static phrase offered_name(const session_state *session, int subject)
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
    if (subject == EXPORT_COMMAND)
        return say("%s_design.sh", stem[0] ? stem : "plant");
    return say("%s_%s.yaml", stem[0] ? stem : "plant",
               subject == EXPORT_DESIGN  ? "design"
               : subject == EXPORT_CURVE ? "sweep"
                                         : "edited");
}

static bool is_model_file(const session_state *session, const struct stat *file)
{
    const char *path = session->setup.model->data->path;
    struct stat own;
    return path && stat(path, &own) == 0 && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

static void write_file(const confirmation *confirmed)
{
    export_write(confirmed->context, (export_subject)confirmed->tag, confirmed->argument);
}

static bool accept_name(dialog_stack *dialogs, const char *typed, int subject, slq_error *error)
{
    session_state *session = dialogs->session;
    phrase path = files_expand_home(typed);
    struct stat file;
    bool exists = stat(path.text, &file) == 0;
    if (!*typed || (exists && !S_ISREG(file.st_mode)))
        return refuse_with(error, "that is not the name of a file", "Type one, such as gain.yaml.");
    if (!can_hold(export_format_of(path.text), subject) ||
        strcasecmp(export_extension_of(path.text), ".mat") == 0)
        return refuse_with(error, "it cannot be written in that format",
                           "Tab offers those that can.");
    const confirmation write = {write_file, session, path.text, subject};
    if (!exists) {
        write_file(&write);
        return true;
    }
    const char *warning =
        !is_model_file(session, &file) ? ""
        : subject == EXPORT_MODEL
            ? " It is this model's file: its comments and its formatting may be lost."
            : " It is this model's file: the model would be lost.";
    question_open(dialogs, "Overwrite?",
                  say("%s already exists.%s Overwrite it?", path.text, warning).text, &write, NULL);
    return true;
}

void save_open(dialog_stack *dialogs, export_subject subject)
{
    session_state *session = dialogs->session;
    bool running = run_is_running(session->run);
    phrase name = offered_name(session, (int)subject);
    prompt_request request = {"Save the model", "As YAML, with all its edits, γ and the objective.",
                              name.text,        accept_name,
                              next_format,      (int)subject};
    if (subject == EXPORT_DESIGN) {
        request.title = "Export the design";
        request.text = "The extension chooses the format, and Tab goes through them: "
                       "YAML, C header, MATLAB, Python, CSV, Graphviz.";
    } else if (subject == EXPORT_CURVE) {
        request.title = "Export the sweep";
        request.text = "Every design of the trade-off curve. Tab chooses YAML or CSV.";
    }
    phrase command;
    slq_error error;
    if (subject == EXPORT_COMMAND && !command_line_of(session, &command, &error)) {
        session_notify(session, NOTICE_WARNING, "%s", say_error(&error).text);
        return;
    }
    if (subject == EXPORT_COMMAND) {
        say_more(&command, "\n\nThis gives the design on show. Enter writes it to:");
        request = (prompt_request){"The command line", command.text, name.text,
                                   accept_name,        NULL,         (int)subject};
    }
    if (subject == EXPORT_DESIGN && !running && session->freshness != DESIGN_CURRENT)
        session_notify(session, NOTICE_WARNING,
                       "There is no verified design to export. u undoes the last edit.");
    else if (subject == EXPORT_CURVE && !running && slq_sweep_count(session->curve) == 0)
        session_notify(session, NOTICE_WARNING, "There is no curve to export. s sweeps γ.");
    else
        prompt_open(dialogs, &request);
}

static void save_model(dialog_stack *dialogs)
{
    save_open(dialogs, EXPORT_MODEL);
}

void confirm_if_unsaved(dialog_stack *dialogs, const char *verb, const confirmation *on_yes)
{
    if (files_unsaved(dialogs->session))
        question_open(dialogs, "Unsaved edits",
                      say("The edits of the model are not saved.\n%s anyway?", verb).text, on_yes,
                      save_model);
    else
        on_yes->act(on_yes);
}
