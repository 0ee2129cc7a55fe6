#include "session/state.h"

#include "common/errors.h"
#include "common/traits.h"

#include <stdarg.h>
#include <stdio.h>

/* A certificate needs the bound, and a gamma per unit of norm is no price for the search on the
 * true cost. There the library chooses, as it does where the model sets an objective. */
static bool takes_default_objective(const session_setup *setup)
{
    const method_traits method = method_traits_of(setup->options.method);
    return setup->options.objective == SLQ_OBJECTIVE_AUTOMATIC &&
           setup->model->data->objective == SLQ_OBJECTIVE_AUTOMATIC && !setup->options.certify &&
           !method.certifies && !method.prices_norms;
}

slq_options session_options(const session_state *session)
{
    slq_options options = session->setup.options;
    if (takes_default_objective(&session->setup))
        options.objective = session->default_objective;
    if (session->setup.model->pattern.on &&
        count_rules(session_layout(session), SLQ_LINK_FREE) == 0)
        options.goal = SLQ_GOAL_PATTERN;
    options.pattern = (slq_pattern){0};
    if (options.goal == SLQ_GOAL_PATTERN)
        options.pattern = session->setup.model->pattern;
    return options;
}

const shared_design *session_paper_design(const session_state *session)
{
    return session->run ? session->run->paper_design : NULL;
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
