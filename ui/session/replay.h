/* Pausing a run, and playing back its recorded iterations. */
#ifndef SLQ_SESSION_REPLAY_H
#define SLQ_SESSION_REPLAY_H

#include "session/state.h"

/* Follows the run again, at full speed. */
void replay_leave(session_state *session);
void replay_start(session_state *session);
void replay_toggle_pause(session_state *session);
/* Pauses, and moves by recorded frames; past the last, the run takes one iteration. */
void replay_step(session_state *session, int frames);
void replay_seek(session_state *session, int number);
void replay_change_pace(session_state *session, int doublings);
double replay_frames_per_second(const session_state *session);

bool replay_is_playing(const session_state *session);
/* Moves on if a frame is due, and returns whether it did. */
bool replay_tick(session_state *session);
/* The index of the frame on show, or -1 where none is recorded. */
int replay_index(const session_state *session);

#endif
