#include "io/write/formats.h"

#include "base/error.h"

#include <float.h>
#include <math.h>

typedef struct {
    const char *name, *extension;
    void (*write_design)(writer *out, const slq_design *design); /* C's has options */
    void (*write_sweep)(writer *out, const slq_sweep *sweep);
} format_entry;

static const format_entry formats[] = {
    [SLQ_FORMAT_YAML] = {"yaml", ".yaml", write_design_yaml, write_sweep_yaml},
    [SLQ_FORMAT_C] = {"c", ".h", NULL, NULL},
    [SLQ_FORMAT_MATLAB] = {"matlab", ".m", write_design_matlab, NULL},
    [SLQ_FORMAT_PYTHON] = {"python", ".py", write_design_python, NULL},
    [SLQ_FORMAT_CSV] = {"csv", ".csv", write_design_csv, write_sweep_csv},
    [SLQ_FORMAT_DOT] = {"dot", ".dot", write_design_dot, NULL},
};

static const format_entry *find_format(slq_format format)
{
    static const format_entry none = {0};
    return (size_t)format < sizeof formats / sizeof *formats ? &formats[format] : &none;
}

const char *slq_format_name(slq_format format)
{
    return find_format(format)->name;
}

const char *slq_format_extension(slq_format format)
{
    return find_format(format)->extension;
}

/* A matrix of the controller. Its rows belong to inputs or to controller states, and its columns to
 * measurements or to controller states. */
typedef struct {
    const char *name;
    slq_matrix values;
    bool sets_inputs, reads_measurements;
} controller_matrix;

static bool is_in_pattern(const slq_design_data *data, controller_matrix part, int row, int col)
{
    const int group =
        part.sets_inputs ? slq_layout_group_of(data->layout, SLQ_INPUTS, row) : row / data->order;
    if (!part.reads_measurements)
        return group == col / data->order;
    return slq_reads(data->pattern, group,
                     slq_layout_group_of(data->layout, SLQ_MEASUREMENTS, col));
}

/* An export shows the pattern and the gain as one thing, so they must agree. */
static slq_code check_exportable(const slq_design_data *data, slq_error *error)
{
    const char *advice = "The design has been changed or damaged. Solve again.";
    const controller_matrix parts[] = {{"K", data->K, true, true},
                                       {"Ac", data->Ac, false, false},
                                       {"Bc", data->Bc, false, true},
                                       {"Cc", data->Cc, true, false}};
    for (size_t k = 0; k < (data->order > 0 ? sizeof parts / sizeof *parts : 1); k++)
        for (int j = 0; j < parts[k].values.cols; j++)
            for (int i = 0; i < parts[k].values.rows; i++) {
                const double gain = slq_entry(parts[k].values, i, j);
                const bool read = is_in_pattern(data, parts[k], i, j);
                if (!isfinite(gain) || (!read && gain != 0.0))
                    return error_set(error, SLQ_ERROR_NO_RESULT, advice,
                                     "entry (%d, %d) of %s is %s", i + 1, j + 1, parts[k].name,
                                     read ? "not finite"
                                          : "not zero, but lies outside its pattern");
            }
    if (data->blocks != slq_pattern_count(data->pattern))
        return error_set(error, SLQ_ERROR_NO_RESULT, advice, "blocks does not count the pattern");
    if (!isfinite(data->h2_cost))
        return error_set(error, SLQ_ERROR_NO_RESULT, advice, "the design has no finite H2 cost");
    return SLQ_OK;
}

static slq_code check_single_precision(const slq_design_data *data, slq_error *error)
{
    const char *advice = "Export it in double precision, or rescale the model's units.";
    const slq_matrix matrices[] = {data->K, data->Ac, data->Bc, data->Cc, data->integrands};
    double largest = fmax(data->dt, data->period);
    for (size_t k = 0; k < sizeof matrices / sizeof *matrices; k++)
        for (int j = 0; j < matrices[k].cols; j++)
            for (int i = 0; i < matrices[k].rows; i++)
                largest = fmax(largest, fabs(slq_entry(matrices[k], i, j)));
    if (largest > (double)FLT_MAX)
        return error_set(error, SLQ_ERROR_NO_RESULT, advice,
                         "the controller holds %g, which is too large for single precision",
                         largest);
    if (data->robustness.rounded_decay_rate <= 0.0)
        return error_set(error, SLQ_ERROR_NO_RESULT, advice,
                         "the loop is unstable with the gain rounded to single precision");
    return SLQ_OK;
}

static slq_code check_options(const slq_design *design, slq_format format,
                              const slq_export_options *options, slq_error *error)
{
    if ((unsigned)options->precision > SLQ_PRECISION_SINGLE)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Use one of the SLQ_PRECISION constants.",
                         "there is no precision number %d", (int)options->precision);
    const bool single = options->precision == SLQ_PRECISION_SINGLE;
    if (format != SLQ_FORMAT_C && (single || options->per_agent))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Export it as C, or leave that out.",
                         "only C can have %s",
                         single ? "single precision" : "a function for each agent");
    if (options->per_agent && !slq_design_has_step(design))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Design it again with --period.",
                         "a continuous controller with states has no function for each agent");
    return single ? check_single_precision(slq_design_get(design), error) : SLQ_OK;
}

slq_code slq_design_export(const slq_design *design, slq_format format,
                           const slq_export_options *options, char **text, slq_error *error)
{
    static const slq_export_options defaults = {0};
    options = options ? options : &defaults;
    *text = NULL;
    if (!find_format(format)->name)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Use one of the SLQ_FORMAT constants.",
                         "there is no format number %d", (int)format);
    slq_code code = check_options(design, format, options, error);
    if (code == SLQ_OK && format != SLQ_FORMAT_YAML)
        code = check_exportable(slq_design_get(design), error);
    if (code != SLQ_OK)
        return code;
    writer out = {0};
    if (format == SLQ_FORMAT_C)
        write_design_c(&out, design, options);
    else
        find_format(format)->write_design(&out, design);
    return writer_finish(&out, text, error);
}

slq_code slq_design_text(const slq_design *design, slq_format format, char **text, slq_error *error)
{
    return slq_design_export(design, format, NULL, text, error);
}

slq_code slq_sweep_text(const slq_sweep *sweep, slq_format format, char **text, slq_error *error)
{
    *text = NULL;
    if (!find_format(format)->write_sweep)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Export one of its designs instead.",
                         "a sweep can be written as YAML or CSV only");
    writer out = {0};
    find_format(format)->write_sweep(&out, sweep);
    return writer_finish(&out, text, error);
}
