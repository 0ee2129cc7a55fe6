#include "session/replay.h"

#include "common/clock.h"

#include <math.h>

enum { SLOWEST_PACE = -4, FASTEST_PACE = 3 };
#define USUAL_FRAMES_PER_SECOND 12.0

static int recorded(const session_state *session)
{
    return session->run ? session->run->history.count : 0;
}

int replay_index(const session_state *session)
{
    if (session->replay.number == 0 || recorded(session) == 0)
        return recorded(session) - 1;
    return history_find(&session->run->history, session->replay.number);
}

static void set_paused(session_state *session, bool paused)
{
    if (session->replay.paused != paused)
        worker_hold(session->worker, LANE_SOLVE, paused);
    session->replay.paused = paused;
    session->replay.due = seconds_now() + 1 / replay_frames_per_second(session);
}

static void show_frame(session_state *session, int index)
{
    session->replay.number = 0;
    if (index < recorded(session) && recorded(session) > 0)
        session->replay.number = session->run->history.frames[larger(index, 0)].number;
}

void replay_leave(session_state *session)
{
    session->replay.number = 0;
    set_paused(session, false);
}

void replay_start(session_state *session)
{
    show_frame(session, 0);
    set_paused(session, false);
}

void replay_toggle_pause(session_state *session)
{
    set_paused(session, !session->replay.paused);
}

void replay_step(session_state *session, int frames)
{
    bool running = run_is_running(session->run);
    int target = replay_index(session) + frames;
    if (frames > 0 && session->replay.number == 0 && !running)
        target = 0;
    set_paused(session, true);
    show_frame(session, target);
    if (target >= recorded(session) && running)
        worker_grant_step(session->worker, LANE_SOLVE);
}

void replay_seek(session_state *session, int number)
{
    if (recorded(session) == 0)
        return;
    set_paused(session, true);
    show_frame(session, history_find(&session->run->history, number));
}

void replay_change_pace(session_state *session, int doublings)
{
    session->replay.pace = clamp(session->replay.pace + doublings, SLOWEST_PACE, FASTEST_PACE);
    if (session->replay.number == 0)
        replay_start(session);
    set_paused(session, session->replay.paused);
}

double replay_frames_per_second(const session_state *session)
{
    return ldexp(USUAL_FRAMES_PER_SECOND, session->replay.pace);
}

bool replay_is_playing(const session_state *session)
{
    return session->replay.number > 0 && !session->replay.paused;
}

bool replay_tick(session_state *session)
{
    if (!replay_is_playing(session) || seconds_now() < session->replay.due)
        return false;
    show_frame(session, replay_index(session) + 1);
    set_paused(session, false);
    return true;
}
