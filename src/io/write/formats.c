#include "io/write/formats.h"

#include "base/error.h"

typedef struct {
    const char *name, *extension;
    void (*write_design)(writer *out, const slq_design *design);
    void (*write_sweep)(writer *out, const slq_sweep *sweep);
} format_entry;

static const format_entry formats[] = {
    [SLQ_FORMAT_YAML] = {"yaml", ".yaml", write_design_yaml, write_sweep_yaml},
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

slq_code slq_design_text(const slq_design *design, slq_format format, char **text, slq_error *error)
{
    *text = NULL;
    if (!find_format(format)->write_design)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Use one of the SLQ_FORMAT constants.",
                         "there is no format number %d", (int)format);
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
