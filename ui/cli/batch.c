#include "cli/batch.h"

#include "cli/settings.h"
#include "common/traits.h"

exit_status batch_prepare(batch_job *batch, const command_call *call)
{
    if (call_options(call, &batch->options) || output_check(call) ||
        call_load_model(call, call->operands[0], &batch->model))
        return STATUS_BAD_CALL;
    const char *pattern = call->values[OPTION_PATTERN];
    slq_error error;
    if (pattern && slq_pattern_parse(slq_model_get(batch->model)->layout, pattern,
                                     &batch->options.pattern, &error) != SLQ_OK) {
        report_at("sparselq: --pattern", NULL, &error);
        return STATUS_BAD_CALL;
    }
    return STATUS_OK;
}

slq_code batch_check_size(const batch_job *batch, slq_error *error)
{
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_code code = slq_solver_create(batch->model, &solver, error);
    if (code == SLQ_OK)
        code = slq_run_create(solver, NULL, &run, error);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return code;
}

exit_status batch_run(batch_job *batch, const command_call *call)
{
    const exit_status status = monitor_open(&batch->monitor, call, &batch->options);
    if (status != STATUS_OK)
        return status;
    slq_error error;
    slq_code code = slq_solver_create(batch->model, &batch->solver, &error);
    if (code == SLQ_OK)
        code = slq_run_create(batch->solver, &batch->options, &batch->run, &error);
    batch->outcome = SLQ_RUNNING;
    while (code == SLQ_OK && batch->outcome == SLQ_RUNNING) {
        code = slq_run_step(batch->run, &batch->outcome, &error);
        if (code == SLQ_OK)
            monitor_step(&batch->monitor, slq_run_snapshot(batch->run));
    }
    monitor_clear(&batch->monitor);
    return code == SLQ_OK ? STATUS_OK : report_failure(code, &error);
}

static void warn_of_idle_options(const command_call *call, const slq_options *options)
{
    const bool on_pattern = options->goal == SLQ_GOAL_PATTERN;
    static const option_id of_method[] = {OPTION_METHOD,    OPTION_ETA,      OPTION_XI,
                                          OPTION_START,     OPTION_MAX_ITER, OPTION_TOL,
                                          OPTION_WARM_GAMMA};
    for (size_t k = 0; k < sizeof of_method / sizeof *of_method; k++) {
        const option_id id = of_method[k];
        const char *reason = NULL;
        if (on_pattern)
            reason = "with --pattern, no method searches for a topology";
        else if (id == OPTION_WARM_GAMMA && !method_traits_of(options->method).takes_warm_gamma)
            reason = "it is for --method l1-dr";
        if (reason && call->values[id])
            report_text("warning", "Leave it out.", "--%s has no effect: %s", option_table[id].name,
                        reason);
    }
}

exit_status batch_solve(batch_job *batch, const command_call *call)
{
    warn_of_idle_options(call, &batch->options);
    const exit_status status = batch_run(batch, call);
    if (status != STATUS_OK)
        return status;
    const char *path = slq_model_get(batch->model)->path;
    const slq_notes *notes = slq_run_notes(batch->run);
    for (int k = 0; k < slq_notes_count(notes); k++)
        if (!slq_notes_is_remark(notes, k))
            report_at(path, "warning", slq_notes_get(notes, k));
        else if (!call->values[OPTION_QUIET])
            report_at(path, "note", slq_notes_get(notes, k));
    if (batch->outcome == SLQ_SOLVED)
        return STATUS_OK;
    report_at(path, NULL, slq_run_failure(batch->run));
    return STATUS_NO_RESULT;
}

exit_status batch_close(batch_job *batch, exit_status status)
{
    slq_run_destroy(batch->run);
    slq_solver_destroy(batch->solver);
    slq_pattern_destroy(&batch->options.pattern);
    slq_model_destroy(batch->model);
    return monitor_close(&batch->monitor, status);
}
