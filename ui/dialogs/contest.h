/* The screen that compares methods: its state, shared by its keys and its drawing. */
#ifndef SLQ_CONTEST_H
#define SLQ_CONTEST_H

#include "compare/compare.h"
#include "dialogs/dialog.h"

typedef enum { ENTRANT_OUT, ENTRANT_WAITING, ENTRANT_RUNNING, ENTRANT_DONE } entrant_state;

typedef struct {
    slq_method method;
    double gamma; /* its own; NaN for the common one */
    entrant_state state;
    compare_result result; /* its design has moved to the next field */
    shared_design *design;
} entrant;

typedef struct {
    dialog dialog;
    shared_model *model;
    slq_options options;
    entrant entrants[COMPARE_MAX_METHODS];
    int count, cursor;
} contest;

void contest_draw(dialog *base, session *owner, view area);

#endif
