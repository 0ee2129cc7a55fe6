/* What a run shows while it works: a progress line on a terminal, and the rows of --trace. */
#ifndef SLQ_CLI_MONITOR_H
#define SLQ_CLI_MONITOR_H

#include "cli/output.h"

typedef struct {
    bool visible; /* standard error is a terminal, and --quiet was not given */
    bool line_shown;
    double next_draw;   /* in the run's seconds */
    const char *method; /* names the rows and the line where several methods run, else NULL */
    const char *trace_path;
    text_draft trace;
    slq_stage traced_stage;
    int traced_iteration;
} run_monitor;

/* Also makes the options answer Ctrl-C, and report from inside long steps. Close the monitor
 * whatever the status. */
exit_status monitor_open(run_monitor *monitor, const command_call *call, slq_options *options);
void monitor_start_method(run_monitor *monitor, const char *method);
void monitor_step(run_monitor *monitor, const slq_snapshot *snapshot);
/* Removes the progress line, to make way for a message. */
void monitor_clear(run_monitor *monitor);
/* Writes the trace. Returns `status`, unless that is STATUS_OK and the writing failed. */
exit_status monitor_close(run_monitor *monitor, exit_status status);

#endif
