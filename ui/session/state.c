#include "session/state.h"

#include "common/errors.h"

#include <stdarg.h>
#include <stdio.h>

slq_options session_options(const session_state *session)
{
    slq_options options = session->setup.options;
    if (session->setup.model->pattern.on &&
        count_rules(session_layout(session), SLQ_LINK_FREE) == 0)
        options.goal = SLQ_GOAL_PATTERN;
    options.pattern = (slq_pattern){0};
    if (options.goal == SLQ_GOAL_PATTERN)
        options.pattern = session->setup.model->pattern;
    return options;
}

void session_notify(session_state *session, notice_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(session->notice.text, sizeof session->notice.text, format, arguments);
    va_end(arguments);
    session->notice_kind = kind;
}

void session_show_error(session_state *session, const slq_error *error)
{
    session_notify(session, NOTICE_ERROR, "%s", say_error(error).text);
}

void session_lacks_memory(session_state *session)
{
    slq_error error;
    out_of_memory(&error);
    session_show_error(session, &error);
}

void session_clear_notice(session_state *session)
{
    session->notice.text[0] = '\0';
}

void session_mark_saved(session_state *session)
{
    slq_layout_destroy(session->files.saved);
    session->files.saved = NULL;
    if (slq_layout_copy(session_layout(session), &session->files.saved, NULL) != SLQ_OK)
        session_lacks_memory(session);
}
