/* Lessons: steps of text, each with the model and settings that it sets up. */
#ifndef SLQ_LESSON_LESSON_H
#define SLQ_LESSON_LESSON_H

#include "sparselq.h"

typedef enum {
    LESSON_PANEL_ANY,
    LESSON_PANEL_RESIDUALS,
    LESSON_PANEL_GAIN,
    LESSON_PANEL_TOPOLOGY,
    LESSON_PANEL_TRADE_OFF,
    LESSON_PANEL_RESPONSE,
    LESSON_PANEL_POLES,
    LESSON_PANEL_STAGES,
    LESSON_PANEL_MARGINS,
} lesson_panel;

/* What the text says will happen, such as "cost = 52.31". */
typedef struct {
    const char *text;
    int line, column;
} lesson_claim;

/* A step is complete: what it inherits has been filled in, and a run accepts its options. */
typedef struct {
    const char *title, *text; /* valid UTF-8, but not printable; a newline ends a paragraph */
    const char *answer;       /* or NULL; like the text, but hidden until it is asked for */
    const slq_model *model;   /* with the step's edits; steps may share one */
    slq_options options;      /* with the pattern, where that is the goal */
    lesson_panel panel;       /* to focus */
    bool sweep;               /* fill the trade-off curve too */
    const lesson_claim *claims;
    int claim_count;
    int line, column; /* of the text */
} lesson_step;

typedef struct {
    const char *name; /* as given to lesson_load, or a bundled lesson's own */
    const char *title, *summary;
    const lesson_step *steps;
    int step_count; /* at least 1 */
} lesson_data;

/* `name` is a file, or a listed lesson's name or its number from 1. */
slq_code lesson_load(const char *name, lesson_data **loaded, slq_error *error);
void lesson_destroy(lesson_data *lesson);

/* The built-in lessons in the order in which they are taught, then the files in the lesson folders.
 * The first call reads those folders, so it belongs to one thread. */
int lesson_bundled_count(void);
const char *lesson_bundled_name(int index);

#endif
