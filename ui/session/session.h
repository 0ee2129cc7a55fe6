/* All that the explorer knows. It belongs to the screen's thread. */
#ifndef SLQ_SESSION_SESSION_H
#define SLQ_SESSION_SESSION_H

#include "draw/canvas.h"
#include "session/analysis.h"
#include "session/replay.h"
#include "session/run_record.h"

enum { UNDO_CAPACITY = 64 };

/* What the user has asked for. An edit makes a new one, and undo brings back the one before. */
typedef struct {
    shared_model *model; /* with the edited groups and links */
    slq_options options;
    shared_design *chosen; /* from the curve or a file: shown in place of a run's */
} session_setup;

typedef enum {
    DESIGN_STALE,       /* of an earlier setup */
    DESIGN_PROVISIONAL, /* verified for this setup, but the run may better it */
    DESIGN_CURRENT,
} design_freshness;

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
    phrase reload_error;    /* why the model on show is not what the file now holds */
    phrase export_path;     /* of an export that waits for the run to end */
    bool export_sweep;
} model_file;

typedef struct dialog dialog;
typedef struct lesson_view lesson_view;

struct session_state {
    worker_thread *worker;
    model_file files;
    session_setup setup; /* without a model until one is opened */
    session_setup undo[UNDO_CAPACITY];
    int undo_count;
    double gamma_anchor; /* a typed value, at which stepping also stops */
    int gamma_steps;     /* asked for before the automatic gamma was known */
    bool sweep_wanted;   /* once the run has ended */

    run_record *run; /* the run on show: for this setup, or a sweep */
    run_cache cache;
    replay_state replay;
    shared_design *design;
    design_freshness freshness;
    shared_design *previous, *reference;
    slq_sweep *curve; /* the best designs known for the setup's model */
    analysis_cache analysis;

    viewpoint look;
    dialog *dialog;      /* the topmost */
    lesson_view *course; /* the open lesson */
    phrase notice;       /* until the next key */
    ink notice_ink;
    bool mouse;
    enum { STAYING, LEAVING_AFTER_EXPORT, LEAVING } leaving;
};

session_state *session_create(void); /* NULL: no memory */
void session_destroy(session_state *self);

void session_notify(session_state *self, ink colour, const char *format, ...) PHRASE_FORMAT(3);
void session_show_error(session_state *self, const slq_error *error);
void session_lacks_memory(session_state *self);

/* Starts afresh on a model, and forgets all that was found for another plant. */
void session_begin(session_state *self, shared_model *model, const slq_options *options);
/* An edit that can be undone. Each argument may be the setup's own. */
void session_edit(session_state *self, shared_model *model, const slq_options *options,
                  shared_design *chosen);
void session_undo(session_state *self);

/* The setup's options as a run takes them. */
slq_options session_options(const session_state *self);
void session_run_again(session_state *self);
void session_sweep(session_state *self);
/* Ends the run with the best that it has. */
void session_stop(session_state *self);
void session_add_to_curve(session_state *self, const slq_sweep *designs);

static inline const slq_layout *session_layout(const session_state *self)
{
    return self->setup.model->data->layout;
}

#endif
