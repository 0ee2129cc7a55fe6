/* All that the explorer knows. It belongs to the screen's thread. */
#ifndef SLQ_SESSION_H
#define SLQ_SESSION_H

#include "draw/canvas.h"
#include "explorer/attempt.h"
#include "explorer/findings.h"
#include "explorer/replay.h"

enum { UNDO_CAPACITY = 64 };

/* What the user has asked for. An edit makes a new one, and undo brings back the one before. */
typedef struct {
    shared_model *model; /* with the edited groups and links */
    slq_options options;
    shared_design *chosen; /* from the curve or a file: shown in place of a run's */
} setup;

typedef enum {
    DESIGN_STALE,       /* of an earlier setup */
    DESIGN_PROVISIONAL, /* verified for this setup, but the run may better it */
    DESIGN_CURRENT,
} standing;

typedef enum {
    PANEL_NONE,
    PANEL_RESIDUALS,
    PANEL_GAIN,
    PANEL_TOPOLOGY,
    PANEL_TRADE_OFF,
    PANEL_RESPONSE,
    PANEL_POLES,
    PANEL_STAGES,
    PANEL_REFERENCE,
    PANEL_END,
} panel_id;

/* Where the user is looking. Each panel brings its own indices into range as it draws. */
typedef struct {
    panel_id focus;    /* gets the keys */
    panel_id featured; /* stays on screen where not all panels fit */
    bool log_loss;
    bool zoomed;
    int curves;   /* which of Residuals' plots is shown where only one fits */
    int row, col; /* the block, or the controller and its link */
    int vertex, disturbance;
    int signal; /* 0 for the state's norm, else a state from 1 */
    int pole_zoom;
    int scroll; /* of a panel of text */
} viewpoint;

/* Where the model came from, and what is to be written. */
typedef struct {
    shared_model *original; /* as it was read */
    slq_layout *saved;      /* as last saved, or given from outside; may be NULL */
    int watcher;            /* inotify's descriptor, or -1 */
    phrase watched;         /* the file's name within its folder */
    double reload_due;      /* 0 while the file is unchanged */
    phrase trouble;         /* why the model on show is not what the file now holds */
    phrase export_path;     /* of an export that waits for the run to end */
    bool export_sweep;
} files;

typedef struct dialog dialog;
typedef struct course course;

struct session {
    worker *worker;
    files files;
    setup setup; /* without a model until one is opened */
    setup undo[UNDO_CAPACITY];
    int undo_count;
    double gamma_anchor; /* a typed value, at which stepping also stops */
    int gamma_steps;     /* asked for before the automatic gamma was known */
    bool sweep_wanted;   /* once the run has ended */

    attempt *attempt; /* the run on show: for this setup, or a sweep */
    memory memory;
    replay replay;
    shared_design *design;
    standing standing;
    shared_design *previous, *reference;
    slq_sweep *curve; /* the best designs known for the setup's model */
    findings findings;

    viewpoint look;
    dialog *dialog; /* the topmost */
    course *course; /* the open lesson */
    phrase notice;  /* until the next key */
    ink notice_ink;
    bool mouse;
    enum { STAYING, LEAVING_AFTER_EXPORT, LEAVING } leaving;
};

session *session_create(void); /* NULL: no memory */
void session_destroy(session *self);

void session_notify(session *self, ink colour, const char *format, ...) PHRASE_FORMAT(3);
void session_complain(session *self, const slq_error *error);
void session_lacks_memory(session *self);

/* Starts afresh on a model, and forgets all that was found for another plant. */
void session_begin(session *self, shared_model *model, const slq_options *options);
/* An edit that can be undone. Each argument may be the setup's own. */
void session_edit(session *self, shared_model *model, const slq_options *options,
                  shared_design *chosen);
void session_undo(session *self);

/* The setup's options as a run takes them. */
slq_options session_options(const session *self);
void session_run_again(session *self);
void session_sweep(session *self);
/* Ends the run with the best that it has. */
void session_stop(session *self);
void session_add_to_curve(session *self, const slq_sweep *designs);

static inline const slq_layout *session_layout(const session *self)
{
    return self->setup.model->data->layout;
}

#endif
