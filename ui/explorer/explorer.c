/* Starts the explorer, and waits on the keys, the signals, the worker and the model's file. */
#include "explorer/explorer.h"

#include "common/clock.h"
#include "common/errors.h"
#include "dialogs/dialogs.h"
#include "draw/terminal.h"
#include "explorer/keys.h"
#include "explorer/screen.h"
#include "explorer/signals.h"
#include "session/export.h"
#include "session/files.h"
#include "session/lesson_steps.h"
#include "session/poll.h"
#include "session/replay.h"
#include "session/runs.h"
#include "session/session.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

enum { EXIT_CANNOT_START = 2, EXIT_SIGNALLED = 128, KEYS_PER_FRAME = 64 };
/* A key is answered at once. The worker's results are drawn at most this often, and the spinner
 * turns at least this often. */
#define FRAME_SECONDS 0.04
#define SPINNER_SECONDS 0.25
#define HALT_SECONDS 1.0

typedef struct {
    explorer_state *explorer;
    terminal *terminal;
    int signals;
    int ending_signal;
    bool keys_left;
    double drawn, draw_due;
} event_loop;

static void draw_within(event_loop *self, double seconds)
{
    self->draw_due = fmin(self->draw_due, self->drawn + seconds);
}

static void draw(event_loop *self)
{
    const session_state *session = self->explorer->session;
    screen_show(self->explorer, terminal_begin_frame(self->terminal));
    terminal_show_frame(self->terminal, self->explorer->mouse);
    self->drawn = seconds_now();
    self->draw_due = HUGE_VAL;
    if (run_is_running(session->run) && !session->replay.paused)
        draw_within(self, SPINNER_SECONDS);
}

static void take_signals(event_loop *self)
{
    for (int number; (number = signals_next()) != 0;) {
        if (number == SIGTSTP) {
            terminal_leave(self->terminal);
            signals_suspend();
        }
        if (number == SIGTSTP || number == SIGCONT || number == SIGWINCH)
            terminal_refit();
        else if (number != SIGPIPE)
            self->ending_signal = number;
        draw_within(self, 0);
    }
}

static void take_keys(event_loop *self)
{
    int count = 0;
    for (input_event event;
         count < KEYS_PER_FRAME && self->explorer->leaving != LEAVING && input_read(&event);
         count++) {
        if (event.pasted)
            dialog_paste(&self->explorer->dialogs, event.key);
        else if (event.key == PRESS_REDRAW)
            terminal_refit();
        else
            keys_dispatch(self->explorer, event.key,
                          terminal_hotspot(self->terminal, event.x, event.y));
        draw_within(self, 0);
    }
    /* Curses may hold keys that the descriptor no longer shows. */
    self->keys_left = count == KEYS_PER_FRAME;
}

static void take_results(event_loop *self)
{
    session_state *session = self->explorer->session;
    bool was_running = run_is_running(session->run);
    design_freshness before = session->freshness;
    if (!session_poll(session))
        return;
    bool ended = was_running && !run_is_running(session->run);
    draw_within(self, ended || session->freshness != before ? 0 : FRAME_SECONDS);
}

/* A quit that waits for an export goes ahead once that is written, and is called off otherwise. */
static void resume_quit(explorer_state *explorer)
{
    if (explorer->leaving == LEAVING_AFTER_EXPORT && !export_is_pending(explorer->session))
        explorer->leaving = explorer->session->export.state == EXPORT_WRITTEN ? LEAVING : STAYING;
}

static int milliseconds_to_wait(const event_loop *self)
{
    const session_state *session = self->explorer->session;
    double due = self->keys_left ? 0 : self->draw_due;
    if (replay_is_playing(session))
        due = fmin(due, session->replay.due);
    if (session->files.reload_due > 0)
        due = fmin(due, session->files.reload_due);
    due = fmin(due, runs_fill_due(session));
    return isinf(due) ? -1 : (int)ceil(1e3 * fmax(0, due - seconds_now()));
}

static void handle_events(event_loop *self)
{
    session_state *session = self->explorer->session;
    enum { KEYS, SIGNALS, WORKER, FILES, SOURCES };
    struct pollfd sources[SOURCES] = {{terminal_descriptor(self->terminal), POLLIN, 0},
                                      {self->signals, POLLIN, 0},
                                      {worker_descriptor(session->worker), POLLIN, 0},
                                      {session->files.watcher, POLLIN, 0}};
    if (seconds_now() >= self->draw_due)
        draw(self);
    poll(sources, SOURCES, milliseconds_to_wait(self));
    take_signals(self);
    if (sources[KEYS].revents & (POLLHUP | POLLERR | POLLNVAL))
        self->ending_signal = SIGHUP;
    else if (sources[KEYS].revents || self->keys_left)
        take_keys(self);
    if (sources[WORKER].revents)
        take_results(self);
    if (sources[FILES].revents)
        files_notice_changes(session);
    bool reloaded = files_tick(session);
    bool filling = runs_tick(session);
    if (replay_tick(session) || reloaded || filling)
        draw_within(self, 0);
    resume_quit(self->explorer);
}

static bool open_first(explorer_state *explorer, const explorer_request *request, slq_error *error)
{
    if (request->lesson)
        return lesson_open(explorer->session, request->lesson, error);
    if (request->open.model)
        return files_open_request(explorer->session, &request->open, error);
    if (request->lessons)
        lessons_open(&explorer->dialogs);
    else
        picker_open(&explorer->dialogs);
    return explorer->dialogs.top || out_of_memory(error);
}

static int run_on_terminal(event_loop *self, slq_error *error)
{
    self->signals = signals_catch();
    if (self->signals < 0) {
        refuse_with(error, "too many files are open", "Raise the limit with ulimit -n.");
        return EXIT_CANNOT_START;
    }
    self->terminal = terminal_open(error);
    int status = self->terminal ? 0 : EXIT_CANNOT_START;
    if (self->terminal)
        signals_set_rescue(terminal_get_rescue(self->terminal));
    while (self->terminal && self->explorer->leaving != LEAVING && !self->ending_signal)
        handle_events(self);
    terminal_close(self->terminal);
    signals_release();
    if (self->ending_signal && self->ending_signal != SIGINT) {
        signal(self->ending_signal, SIG_DFL);
        raise(self->ending_signal);
    }
    return self->ending_signal ? EXIT_SIGNALLED + self->ending_signal : status;
}

int explorer_run(const explorer_request *request, slq_error *error)
{
    session_state *session = session_create(&request->options);
    if (!session) {
        out_of_memory(error);
        return EXIT_CANNOT_START;
    }
    explorer_state explorer = {.session = session,
                               .dialogs = {.session = session, .topics = help_topics},
                               .mouse = request->mouse};
    bool ready = (panel_set_init(&explorer.panels) || out_of_memory(error)) &&
                 open_first(&explorer, request, error);
    int status =
        ready ? run_on_terminal(&(event_loop){.explorer = &explorer}, error) : EXIT_CANNOT_START;
    /* One LAPACK call on a large plant cannot be cancelled, and is not worth waiting for. */
    if (!worker_halt(session->worker, HALT_SECONDS) && status != EXIT_CANNOT_START)
        _exit(status);
    dialog_close_all(&explorer.dialogs);
    panel_set_release(&explorer.panels);
    files_close(session);
    session_destroy(session);
    return status;
}
