#include "cli/designs.h"
#include "cli/output.h"
#include "cli/settings.h"
#include "text/phrase.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

/* What can be told without the plant; NULL where the design agrees with itself. */
static const char *contradiction(const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    for (int j = 0; j < data->K.cols; j++)
        for (int i = 0; i < data->K.rows; i++) {
            const bool read =
                slq_reads(data->pattern, slq_layout_group_of(data->layout, SLQ_INPUTS, i),
                          slq_layout_group_of(data->layout, SLQ_MEASUREMENTS, j));
            if (!isfinite(slq_entry(data->K, i, j)))
                return "K is not finite";
            if (!read && slq_entry(data->K, i, j) != 0)
                return "K is not zero outside its pattern";
        }
    if (data->blocks != slq_pattern_count(data->pattern))
        return "blocks does not count the pattern";
    return isfinite(data->h2_cost) ? NULL : "its H2 cost is not finite, so it is not stable";
}

static exit_status check_exportable(const slq_model *model, const char *path,
                                    const slq_sweep *designs, int index)
{
    if (model)
        return designs_verify(model, path, designs, index);
    const char *fault = contradiction(slq_sweep_design(designs, index));
    if (!fault)
        return STATUS_OK;
    report_text(NULL, "The file has been changed or damaged. Solve again.",
                "'%s' is not exported: %s", path, fault);
    return STATUS_NO_RESULT;
}

/* A sweep may hold a single design. Only a file can be read again to tell the two apart. */
static bool is_sweep(const char *path, const slq_sweep *designs)
{
    struct stat status;
    if (slq_sweep_count(designs) > 1)
        return true;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    slq_design *design = NULL;
    const slq_code code = slq_design_load(path, &design, NULL);
    slq_design_destroy(design);
    return code == SLQ_ERROR_FORMAT;
}

static exit_status export_sweep(const command_call *call, const slq_model *model,
                                const slq_sweep *designs, slq_format format)
{
    if (format != SLQ_FORMAT_CSV && format != SLQ_FORMAT_YAML)
        return REFUSE("Choose one of its designs with --blocks N, or use --format csv.",
                      "'%s' is a sweep, which cannot be written as %s", call->operands[0],
                      slq_format_name(format));
    for (int k = 0; k < slq_sweep_count(designs); k++)
        if (check_exportable(model, call->operands[0], designs, k) != STATUS_OK)
            return STATUS_NO_RESULT;
    slq_error error;
    char *text = NULL;
    const slq_code code = slq_sweep_text(designs, format, &text, &error);
    return output_deliver(call, code, text, &error);
}

static exit_status read_options(const command_call *call, slq_format format,
                                slq_export_options *options)
{
    const char *precision = call->values[OPTION_PRECISION];
    options->per_agent = call->values[OPTION_PER_AGENT] != NULL;
    if (precision && strcmp(precision, "single") == 0)
        options->precision = SLQ_PRECISION_SINGLE;
    else if (precision && strcmp(precision, "double") != 0)
        return REFUSE("Use --precision single or double.", "there is no precision '%s'",
                      say_excerpt(precision).text);
    if (format != SLQ_FORMAT_C &&
        (options->per_agent || options->precision != SLQ_PRECISION_DOUBLE))
        return REFUSE("Add --format c, or leave it out.", "--%s is for C only",
                      options->per_agent ? "per-agent" : "precision single");
    return STATUS_OK;
}

/* Exports the design with the least true cost among those within the budget. */
static exit_status export_design(const command_call *call, const slq_model *model,
                                 const slq_sweep *designs, int budget, slq_format format,
                                 const slq_export_options *options)
{
    int best = -1, fewest = INT_MAX;
    for (int k = 0; k < slq_sweep_count(designs); k++) {
        const slq_design *design = slq_sweep_design(designs, k);
        const int blocks = slq_design_get(design)->blocks;
        fewest = blocks < fewest ? blocks : fewest;
        if (blocks <= budget &&
            (best < 0 ||
             slq_design_true_cost(design) < slq_design_true_cost(slq_sweep_design(designs, best))))
            best = k;
    }
    if (best < 0) {
        char advice[64];
        snprintf(advice, sizeof advice, "The nearest is --blocks %d.", fewest);
        report_text(NULL, advice, "'%s' has no design with at most %d blocks", call->operands[0],
                    budget);
        return STATUS_NO_RESULT;
    }
    if (check_exportable(model, call->operands[0], designs, best) != STATUS_OK)
        return STATUS_NO_RESULT;
    slq_error error;
    char *text = NULL;
    const slq_design *design = slq_sweep_design(designs, best);
    const slq_code code = slq_design_export(design, format, options, &text, &error);
    const bool is_code =
        format == SLQ_FORMAT_C || format == SLQ_FORMAT_MATLAB || format == SLQ_FORMAT_PYTHON;
    if (code == SLQ_OK && is_code && !slq_design_has_step(design))
        report_text("warning", "For a step function, design it again with --period.",
                    "a continuous controller with states is exported as its matrices");
    return output_deliver(call, code, text, &error);
}

exit_status command_export(const command_call *call)
{
    const char *path = call->operands[0], *model_name = call->values[OPTION_MODEL];
    slq_format format = SLQ_FORMAT_YAML;
    int budget = INT_MAX;
    if (output_format(call, &format) || output_check(call) ||
        option_count(OPTION_BLOCKS, call->values[OPTION_BLOCKS], ZERO_OR_MORE, &budget))
        return STATUS_BAD_CALL;
    if (format == SLQ_FORMAT_YAML && !call->values[OPTION_FORMAT])
        return REFUSE("Add --format c, matlab, python, csv, dot or yaml.", "export needs a format");
    if (call->setting_count > 0 && !model_name)
        return REFUSE("Add --model MODEL, or leave it out.", "--set needs a model");
    slq_export_options options = {0};
    if (read_options(call, format, &options) != STATUS_OK)
        return STATUS_BAD_CALL;
    slq_sweep *designs = NULL;
    slq_model *model = NULL;
    exit_status status = designs_load(path, model_name, &designs);
    if (status == STATUS_OK && model_name)
        status = call_load_model(call, model_name, &model);
    if (status == STATUS_OK)
        status = !call->values[OPTION_BLOCKS] && is_sweep(path, designs)
                     ? export_sweep(call, model, designs, format)
                     : export_design(call, model, designs, budget, format, &options);
    slq_model_destroy(model);
    slq_sweep_destroy(designs);
    return status;
}
