/* The dialog that compares methods: its state, shared by its keys and its drawing. */
#ifndef SLQ_DIALOGS_COMPARISON_H
#define SLQ_DIALOGS_COMPARISON_H

#include "compare/compare.h"
#include "dialogs/dialog.h"

typedef enum { ENTRY_EXCLUDED, ENTRY_WAITING, ENTRY_RUNNING, ENTRY_DONE } entry_state;

typedef struct {
    slq_method method;
    double gamma; /* its own; NaN for the common one */
    entry_state state;
    compare_result result; /* its design has moved to the next field */
    shared_design *design;
} comparison_entry;

typedef struct {
    dialog_base base;
    shared_model *model;
    slq_options options;
    comparison_entry entries[COMPARE_MAX_METHODS];
    int count, cursor;
} method_comparison;

void comparison_draw(const dialog_base *base, const session_state *session, view area);

#endif
