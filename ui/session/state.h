/* The session's data: the model under edit, its runs and the design on show. It belongs to the
 * screen's thread. Only session/ writes it; panels and dialogs read it. */
#ifndef SLQ_SESSION_STATE_H
#define SLQ_SESSION_STATE_H

#include "common/controller_request.h"
#include "common/integers.h"
#include "lesson/lesson.h"
#include "session/dynamics.h"
#include "session/run_cache.h"
#include "text/phrase.h"

enum { UNDO_CAPACITY = 64 };

/* What the user has asked for. An edit makes a new one, and undo brings back the one before. */
typedef struct {
    shared_model *model; /* with the edited groups and links */
    slq_options options;
    shared_design *chosen; /* from the curve or a file: shown in place of a run's */
} session_setup;

typedef enum {
    DESIGN_STALE,       /* of an earlier setup */
    DESIGN_PROVISIONAL, /* verified for this setup, but the run may improve on it */
    DESIGN_CURRENT,
} design_freshness;

/* What the command line puts in place of the model's own. Each text may be NULL. */
typedef struct {
    const char *input_sizes, *state_sizes;
    controller_request controller;
} model_overrides;

/* Where the model came from. */
typedef struct {
    phrase name;                 /* that opens it from a command line; empty where none does */
    shared_model *as_read;       /* what that name gives */
    model_overrides given;       /* outlasts a reload */
    const char *const *settings; /* of parameters; `as_read` has them, and so does a reload */
    int setting_count;
    shared_model *original; /* as read, with what was given */
    shared_model *saved;    /* as last saved, or as a reopened design has it; may be NULL */
    phrase saved_path;      /* empty for the latter */
    int watcher;            /* inotify's descriptor, or -1 */
    phrase watched;         /* the file's name within its folder */
    double reload_due;      /* 0 while the file is unchanged */
    phrase reload_error;    /* why the model on show is not what the file now holds */
} model_file;

typedef enum { EXPORT_DESIGN, EXPORT_CURVE, EXPORT_MODEL, EXPORT_COMMAND } export_subject;

/* The last export of a design or a curve that was asked for. */
typedef struct {
    enum { EXPORT_NOT_WRITTEN, EXPORT_PENDING, EXPORT_WRITTEN } state;
    export_subject subject;
    phrase path;
} export_request;

typedef struct {
    bool paused;
    int number; /* of the frame on show; 0 follows the run */
    int pace;   /* doublings of the usual speed */
    double due; /* when to show the next frame */
} replay_state;

/* What the worker has computed about one design, and what it has been asked for. */
typedef struct {
    shared_design *design;

    bool dynamics_requested, dynamics_known;
    dynamics_request request;
    shared_design *kept;    /* the reference at that request */
    loop_dynamics dynamics; /* an earlier design's until `dynamics_known` */

    bool change_requested, change_known;
    int change_row, change_col;
    double change_cost;

    bool failures_requested;
    int failures_row;    /* the one that was requested, or -1 for all */
    slq_matrix failures; /* the cost without each link; 0 until it is known */
} analysis_cache;

typedef struct {
    lesson_data *data; /* NULL where no lesson is open */
    int step;
    shared_model *model; /* as the step set it up */
    bool revealed;       /* the step's answer, if it has one */
} open_lesson;

typedef enum { NOTICE_INFO, NOTICE_SUCCESS, NOTICE_WARNING, NOTICE_ERROR } notice_kind;

typedef struct {
    worker_thread *worker;
    model_file files;
    open_lesson lesson;
    int begin_count; /* rises with each model or lesson step opened, so that views can reset */

    session_setup setup; /* without a model until one is opened */
    session_setup undo[UNDO_CAPACITY];
    int undo_count;
    slq_objective default_objective; /* where neither the options nor the model set one */
    double gamma_anchor;             /* a typed value, at which stepping also stops */

    /* Requests that wait for the run; see session/poll.h. */
    int gamma_steps;
    bool sweep_wanted;
    export_request export;

    run_record *run;  /* for this setup, or a sweep; may be NULL */
    run_record *fill; /* a sweep that fills the curve while `run` is not running; or NULL */
    double fill_due;  /* when the user counts as idle; 0 where no such sweep is wanted */
    run_cache cache;
    replay_state replay;
    shared_design *design; /* on show; may be NULL only while it is stale */
    design_freshness freshness;
    shared_design *previous, *reference;
    slq_sweep *curve; /* the best designs known for the setup's model */
    analysis_cache analysis;

    phrase notice; /* a message that stays until the next key */
    notice_kind notice_kind;
} session_state;

static inline const slq_layout *session_layout(const session_state *session)
{
    return session->setup.model->data->layout;
}

/* The setup's options as a run takes them, with the objective and the pattern filled in. */
slq_options session_options(const session_state *session);

/* The design of the paper's chain by itself, from the run on show; NULL where it has none. */
const shared_design *session_paper_design(const session_state *session);

void session_notify(session_state *session, notice_kind kind, const char *format, ...)
    PHRASE_FORMAT(3);
void session_show_error(session_state *session, const slq_error *error);
void session_lacks_memory(session_state *session);
void session_clear_notice(session_state *session);

#endif
