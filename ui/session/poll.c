#include "session/poll.h"

#include "session/edits.h"
#include "session/export.h"
#include "session/runs.h"

bool session_poll(session_state *session)
{
    if (!worker_deliver(session->worker))
        return false;
    int steps = session->gamma_steps;
    session->gamma_steps = 0;
    if (steps != 0)
        edit_step_gamma(session, steps);
    export_resume(session);
    if (session->sweep_wanted && !run_is_running(session->run))
        runs_sweep(session);
    return true;
}
