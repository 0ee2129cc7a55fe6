#include "cli/batch.h"
#include "cli/margins.h"
#include "common/loss.h"
#include "common/traits.h"

#include <math.h>

/* The gap that the solvers' own accuracy leaves. */
static const double CLOSED_GAP = 1e-5;

static void summarise(const slq_design *design, int vertices)
{
    const slq_design_data *data = slq_design_get(design);
    fprintf(stderr, "Verified stable: %d of %d blocks, %s %.6g, %.2f %% above LQR.\n", data->blocks,
            data->pattern.rows * data->pattern.cols,
            isnan(data->guarantee_cost) ? "H2 cost" : "guaranteed cost",
            slq_design_true_cost(design), loss_over_lqr(design));
    if (!isnan(data->guarantee_cost) && !slq_design_is_plain(design))
        fputs(data->guarantee_covers == SLQ_COVERS_VERTICES
                  ? "That is proved at each vertex, and not for the plants between them.\n"
                  : "That is proved for every plant inside the polytope.\n",
              stderr);
    if (data->allow_drift)
        fputs("Modes that cost nothing may drift; the cost and margins are those of the others.\n",
              stderr);
    margins_summarise(design, vertices);
    if (data->gap <= CLOSED_GAP)
        fprintf(stderr, "Proved: no topology has bound + gamma * links below this one's %.5g.\n",
                data->lower_bound);
    else if (!isnan(data->gap))
        fprintf(stderr, "No topology has bound + gamma * links below %.6g: a gap of %.2g %%.\n",
                data->lower_bound, 100 * data->gap);
    report_ending(data->status);
}

/* Where the bound was only the default, says what the true cost offers. */
static void suggest_h2(batch_job *batch, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    if (batch->options.objective != SLQ_OBJECTIVE_AUTOMATIC ||
        slq_model_get(batch->model)->objective != SLQ_OBJECTIVE_AUTOMATIC ||
        status_is_cut_short(data->status))
        return;
    slq_design *better = NULL;
    const slq_code code = slq_run_h2_alternative(batch->run, &better, NULL);
    monitor_clear(&batch->monitor);
    if (code != SLQ_OK)
        return;
    const int blocks = slq_design_get(better)->blocks;
    const bool certifies =
        batch->options.certify || method_traits_of(batch->options.method).certifies;
    fprintf(stderr,
            "A quick search on the true cost does better at this gamma: %d block%s, cost %.6g, "
            "%.2f %% above LQR.\n"
            "  To search on the true cost, add --objective h2%s.\n",
            blocks, blocks == 1 ? "" : "s", slq_design_true_cost(better), loss_over_lqr(better),
            certifies ? ", and do not certify" : "");
    slq_design_destroy(better);
}

static exit_status write_design(batch_job *batch, const command_call *call, slq_format format)
{
    const slq_model_data *model = slq_model_get(batch->model);
    slq_error error;
    slq_design *design = NULL;
    char *text = NULL;
    slq_code code = slq_run_design(batch->run, &design, &error);
    if (code == SLQ_OK)
        code = slq_design_text(design, format, &text, &error);
    const exit_status status = output_deliver(call, code, text, &error);
    if (status == STATUS_OK && batch->monitor.visible)
        summarise(design, model->vertices);
    if (status == STATUS_OK)
        margins_warn(model->path, design);
    if (status == STATUS_OK && batch->monitor.visible)
        suggest_h2(batch, design);
    slq_design_destroy(design);
    return status;
}

exit_status command_solve(const command_call *call)
{
    batch_job batch = {0};
    slq_format format = SLQ_FORMAT_YAML;
    exit_status status = output_format(call, &format);
    if (status == STATUS_OK)
        status = batch_prepare(&batch, call);
    if (status == STATUS_OK)
        status = batch_solve(&batch, call);
    if (status == STATUS_OK)
        status = write_design(&batch, call, format);
    return batch_close(&batch, status);
}
