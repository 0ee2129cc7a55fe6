#include "explorer/replay.h"

#include "explorer/session.h"

#include <math.h>

enum { SLOWEST_PACE = -4, FASTEST_PACE = 3 };
#define USUAL_FRAMES_PER_SECOND 12.0

static int recorded(const session *owner)
{
    return owner->attempt ? owner->attempt->history.count : 0;
}

int replay_index(const session *owner)
{
    if (owner->replay.number == 0 || recorded(owner) == 0)
        return recorded(owner) - 1;
    return history_find(&owner->attempt->history, owner->replay.number);
}

static void set_paused(session *owner, bool paused)
{
    if (owner->replay.paused != paused)
        worker_hold(owner->worker, LANE_SOLVE, paused);
    owner->replay.paused = paused;
    owner->replay.due = seconds_now() + 1 / replay_frames_per_second(owner);
}

static void show_frame(session *owner, int index)
{
    owner->replay.number = 0;
    if (index < recorded(owner) && recorded(owner) > 0)
        owner->replay.number = owner->attempt->history.frames[larger(index, 0)].number;
}

void replay_leave(session *owner)
{
    owner->replay.number = 0;
    set_paused(owner, false);
}

void replay_start(session *owner)
{
    show_frame(owner, 0);
    set_paused(owner, false);
}

void replay_toggle_pause(session *owner)
{
    set_paused(owner, !owner->replay.paused);
}

void replay_step(session *owner, int frames)
{
    bool running = attempt_is_running(owner->attempt);
    int target = replay_index(owner) + frames;
    if (frames > 0 && owner->replay.number == 0 && !running)
        target = 0;
    set_paused(owner, true);
    show_frame(owner, target);
    if (target >= recorded(owner) && running)
        worker_grant_step(owner->worker, LANE_SOLVE);
}

void replay_seek(session *owner, int number)
{
    if (recorded(owner) == 0)
        return;
    set_paused(owner, true);
    show_frame(owner, history_find(&owner->attempt->history, number));
}

void replay_change_pace(session *owner, int doublings)
{
    owner->replay.pace = clamp(owner->replay.pace + doublings, SLOWEST_PACE, FASTEST_PACE);
    if (owner->replay.number == 0)
        replay_start(owner);
    set_paused(owner, owner->replay.paused);
}

double replay_frames_per_second(const session *owner)
{
    return ldexp(USUAL_FRAMES_PER_SECOND, owner->replay.pace);
}

bool replay_is_playing(const session *owner)
{
    return owner->replay.number > 0 && !owner->replay.paused;
}

bool replay_tick(session *owner)
{
    if (!replay_is_playing(owner) || seconds_now() < owner->replay.due)
        return false;
    show_frame(owner, replay_index(owner) + 1);
    set_paused(owner, false);
    return true;
}
