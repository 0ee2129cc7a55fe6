#include "io/write/formats.h"

#include "base/error.h"

#include <math.h>

typedef struct {
    const char *name, *extension;
    void (*write_design)(writer *out, const slq_design *design);
    void (*write_sweep)(writer *out, const slq_sweep *sweep);
} format_entry;

static const format_entry formats[] = {
    [SLQ_FORMAT_YAML] = {"yaml", ".yaml", write_design_yaml, write_sweep_yaml},
    [SLQ_FORMAT_C] = {"c", ".h", write_design_c, NULL},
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

/* An export shows the pattern and the gain as one thing, so they must agree. */
static slq_code check_exportable(const slq_design_data *data, slq_error *error)
{
    const char *advice = "The design has been changed or damaged. Solve again.";
    for (int j = 0; j < data->K.cols; j++)
        for (int i = 0; i < data->K.rows; i++) {
            const double gain = slq_entry(data->K, i, j);
            const bool read =
                slq_reads(data->pattern, slq_layout_group_of(data->layout, SLQ_INPUTS, i),
                          slq_layout_group_of(data->layout, SLQ_MEASUREMENTS, j));
            if (!isfinite(gain) || (!read && gain != 0.0))
                return error_set(error, SLQ_ERROR_NO_RESULT, advice, "entry (%d, %d) of K is %s",
                                 i + 1, j + 1,
                                 read ? "not finite" : "not zero, but lies outside its pattern");
        }
    if (data->blocks != slq_pattern_count(data->pattern))
        return error_set(error, SLQ_ERROR_NO_RESULT, advice, "blocks does not count the pattern");
    if (!isfinite(data->h2_cost))
        return error_set(error, SLQ_ERROR_NO_RESULT, advice, "the design has no finite H2 cost");
    return SLQ_OK;
}

slq_code slq_design_text(const slq_design *design, slq_format format, char **text, slq_error *error)
{
    *text = NULL;
    if (!find_format(format)->write_design)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Use one of the SLQ_FORMAT constants.",
                         "there is no format number %d", (int)format);
    if (format != SLQ_FORMAT_YAML && check_exportable(slq_design_get(design), error) != SLQ_OK)
        return SLQ_ERROR_NO_RESULT;
    writer out = {0};
    find_format(format)->write_design(&out, design);
    return writer_finish(&out, text, error);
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
