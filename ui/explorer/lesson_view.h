/* The text of the open lesson's step, beside the panels. */
#ifndef SLQ_EXPLORER_LESSON_VIEW_H
#define SLQ_EXPLORER_LESSON_VIEW_H

#include "draw/canvas.h"
#include "session/state.h"

typedef struct {
    int begin_count;         /* the session's, when this step was entered */
    int page, pages, height; /* of a text that may be longer than its column */
} lesson_view;

/* These need an open lesson. */
void lesson_view_update(lesson_view *self, const session_state *session, view area);
void lesson_view_draw(const lesson_view *self, const session_state *session, view area);
/* Turns the page by 1 or -1, and at the end of the text goes on to its answer or another step. */
void lesson_view_turn(lesson_view *self, session_state *session, int direction);

#endif
