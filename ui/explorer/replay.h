/* Pausing a run, and playing back its recorded iterations. */
#ifndef SLQ_REPLAY_H
#define SLQ_REPLAY_H

#include "explorer/history.h"
#include "explorer/worker.h"

typedef struct {
    bool paused;
    int number; /* of the frame on show; 0 follows the run */
    int pace;   /* doublings of the usual speed */
    double due; /* when the next frame is */
} replay;

/* Follows the run again, at full speed. */
void replay_leave(session *owner);
void replay_start(session *owner);
void replay_toggle_pause(session *owner);
/* Pauses, and moves by recorded frames; past the last, the run takes one iteration. */
void replay_step(session *owner, int frames);
void replay_seek(session *owner, int number);
void replay_change_pace(session *owner, int doublings);
double replay_frames_per_second(const session *owner);

bool replay_is_playing(const session *owner);
/* Moves on if a frame is due, and returns whether it did. */
bool replay_tick(session *owner);
/* The index of the frame on show, or -1 where none is recorded. */
int replay_index(const session *owner);

#endif
