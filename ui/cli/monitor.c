#include "cli/monitor.h"

#include "cli/interrupt.h"

#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double DRAW_INTERVAL = 0.1;

static int line_width(void)
{
    struct winsize size;
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return known && size.ws_col < 80 ? size.ws_col - 1 : 79;
}

/* Spaces, not an escape sequence, overwrite the line before, so that any terminal will do. */
static void show_line(const char *text)
{
    const int width = line_width();
    fprintf(stderr, "\r%-*.*s\r", width, width, text);
    fflush(stderr);
}

static void draw(const slq_snapshot *snapshot, void *context)
{
    run_monitor *monitor = context;
    if (!monitor->visible || snapshot->seconds < monitor->next_draw)
        return;
    char blocks[32] = "", residual[32] = "", line[160];
    if (snapshot->blocks >= 0)
        snprintf(blocks, sizeof blocks, "  %d blocks", snapshot->blocks);
    if (isfinite(snapshot->residual))
        snprintf(residual, sizeof residual, "  residual %.1e", snapshot->residual);
    snprintf(line, sizeof line, "%6.1f s  %s%s%s, step %d%s%s", snapshot->seconds,
             monitor->method ? monitor->method : "", monitor->method ? ": " : "",
             slq_stage_name(snapshot->stage), snapshot->iteration, blocks, residual);
    show_line(line);
    monitor->line_shown = true;
    monitor->next_draw = snapshot->seconds + DRAW_INTERVAL;
}

exit_status monitor_open(run_monitor *monitor, const command_call *call, slq_options *options)
{
    *monitor = (run_monitor){.visible = isatty(STDERR_FILENO) && !call->values[OPTION_QUIET],
                             .trace_path = call->values[OPTION_TRACE]};
    options->heartbeat = monitor->visible ? draw : NULL;
    options->heartbeat_context = monitor;
    options->cancel = interrupt_defer();
    if (!options->cancel)
        return report_no_memory();
    return monitor->trace_path ? draft_open(&monitor->trace) : STATUS_OK;
}

void monitor_start_method(run_monitor *monitor, const char *method)
{
    monitor->method = method;
    monitor->next_draw = 0;
    monitor->traced_iteration = 0;
}

static void trace_row(FILE *stream, const char *method, const slq_snapshot *snapshot)
{
    const struct {
        const char *name;
        double value;
    } columns[] = {
        {"iteration", snapshot->iteration},
        {"seconds", snapshot->seconds},
        {"residual", snapshot->residual},
        {"step", snapshot->step},
        {"objective", snapshot->objective},
        {"blocks", snapshot->blocks < 0 ? (double)NAN : snapshot->blocks},
        {"gamma", snapshot->gamma},
        {"eta", snapshot->eta},
        {"lower_bound", snapshot->lower_bound},
        {"off_diagonal", snapshot->off_diagonal},
        {"coupling", snapshot->coupling},
    };
    const size_t count = sizeof columns / sizeof *columns;
    if (ftell(stream) == 0) {
        fputs(method ? "method,stage" : "stage", stream);
        for (size_t k = 0; k < count; k++)
            fprintf(stream, ",%s", columns[k].name);
        fputs(",cost,jump\n", stream);
    }
    if (method)
        fprintf(stream, "%s,", method);
    fputs(slq_stage_name(snapshot->stage), stream);
    for (size_t k = 0; k < count; k++)
        print_csv_number(stream, columns[k].value);
    fprintf(stream, ",%s,%d\n",
            snapshot->cost == SLQ_OBJECTIVE_AUTOMATIC ? "" : slq_objective_name(snapshot->cost),
            snapshot->jumped);
}

void monitor_step(run_monitor *monitor, const slq_snapshot *snapshot)
{
    draw(snapshot, monitor);
    const bool moved = snapshot->stage != monitor->traced_stage ||
                       snapshot->iteration != monitor->traced_iteration;
    if (monitor->trace.stream && moved && snapshot->iteration > 0)
        trace_row(monitor->trace.stream, monitor->method, snapshot);
    monitor->traced_stage = snapshot->stage;
    monitor->traced_iteration = snapshot->iteration;
}

void monitor_clear(run_monitor *monitor)
{
    if (monitor->line_shown)
        show_line("");
    monitor->line_shown = false;
}

exit_status monitor_close(run_monitor *monitor, exit_status status)
{
    monitor_clear(monitor);
    exit_status written = STATUS_OK;
    if (monitor->trace.stream && ftell(monitor->trace.stream) > 0)
        written = draft_publish(&monitor->trace, monitor->trace_path);
    draft_discard(&monitor->trace);
    return status == STATUS_OK ? written : status;
}
