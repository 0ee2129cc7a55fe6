#include "cli/batch.h"
#include "cli/margins.h"
#include "common/loss.h"
#include "common/traits.h"

static void summarise(const slq_sweep *sweep)
{
    const int count = slq_sweep_count(sweep);
    const slq_design *sparsest = slq_sweep_design(sweep, 0);
    const slq_design *densest = slq_sweep_design(sweep, count - 1);
    const int fewest = slq_design_get(sparsest)->blocks;
    fprintf(stderr, "%d verified design%s, from %d block%s (%.2f %% above LQR) to %d (%.2f %%).\n",
            count, count == 1 ? "" : "s", fewest, fewest == 1 ? "" : "s", loss_over_lqr(sparsest),
            slq_design_get(densest)->blocks, loss_over_lqr(densest));
    const slq_status status = slq_design_get(sparsest)->status;
    if (status_is_cut_short(status))
        report_ending(status);
}

static exit_status write_sweep(const batch_job *batch, const command_call *call, slq_format format)
{
    slq_error error;
    slq_sweep *sweep = NULL;
    char *text = NULL;
    slq_code code = slq_run_sweep(batch->run, &sweep, &error);
    if (code == SLQ_OK)
        code = slq_sweep_text(sweep, format, &text, &error);
    const exit_status status = output_deliver(call, code, text, &error);
    if (status == STATUS_OK && batch->monitor.visible && slq_sweep_count(sweep) > 0)
        summarise(sweep);
    if (status == STATUS_OK)
        margins_warn_of_sweep(slq_model_get(batch->model)->path, sweep);
    slq_sweep_destroy(sweep);
    return status;
}

exit_status command_sweep(const command_call *call)
{
    slq_format format = SLQ_FORMAT_YAML;
    if (output_format(call, &format) != STATUS_OK)
        return STATUS_BAD_CALL;
    if (format != SLQ_FORMAT_YAML && format != SLQ_FORMAT_CSV)
        return REFUSE("Write it as yaml or csv; 'sparselq export SWEEP --blocks N' then converts "
                      "one of its designs.",
                      "a sweep cannot be written as %s", slq_format_name(format));
    batch_job batch = {0};
    exit_status status = batch_prepare(&batch, call);
    batch.options.goal = SLQ_GOAL_SWEEP;
    if (status == STATUS_OK)
        status = batch_solve(&batch, call);
    if (status == STATUS_OK)
        status = write_sweep(&batch, call, format);
    return batch_close(&batch, status);
}
