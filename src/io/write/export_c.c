/* A C99 header that needs no other, and is C++ as well. */
#include "base/pool.h"
#include "io/write/c_syntax.h"
#include "io/write/code.h"
#include "io/write/formats.h"

#include <stdio.h>
#include <string.h>

void put_c_number(writer *out, const c_syntax *syntax, double value)
{
    if (syntax->precision == SLQ_PRECISION_SINGLE) {
        writer_single(out, value);
        writer_put(out, "f");
    } else {
        writer_real(out, value);
    }
}

/* The model's name as an identifier, so that one program can hold the gains of several plants. */
static c_syntax syntax_of(const char *name, slq_precision precision)
{
    static const char lower[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    static const char upper[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    enum { LETTERS = 26 };
    c_syntax result = {"", "", precision};
    size_t length = 0;
    for (bool apart = false; *name && length + apart < LONGEST_PREFIX; name++) {
        const char *small = strchr(lower, *name), *capital = strchr(upper, *name);
        const ptrdiff_t letter = small ? small - lower : capital ? capital - upper : -1;
        if (letter < 0 || (length == 0 && letter >= LETTERS)) {
            apart = length > 0;
            continue;
        }
        if (apart) {
            result.lower[length] = result.upper[length] = '_';
            length++;
        }
        result.lower[length] = lower[letter];
        result.upper[length++] = upper[letter];
        apart = false;
    }
    return length > 0 ? result : (c_syntax){"sparselq", "SPARSELQ", precision};
}

static void put_signals(writer *out, const slq_design_data *data, slq_axis axis)
{
    const int size = slq_layout_size(data->layout, axis);
    const int sensed = axis == SLQ_INPUTS ? size : size - data->integrators;
    writer_put(out, " *\n");
    for (int k = 0; k < size; k++) {
        if (k < sensed)
            writer_format(out, " *   %c[%d] is ",
                          axis == SLQ_INPUTS ? 'u' : measurement_letter(data), k);
        else
            writer_format(out, " *   v[%d] is ", k - sensed);
        put_comment_text(out, slq_layout_name(data->layout, axis, k));
        writer_put(out, "\n");
    }
}

static const char *measurements_macro(const slq_design_data *data)
{
    return data->feedback == SLQ_FEEDBACK_OUTPUT ? "OUTPUTS" : "STATES";
}

/* Lists the states that each input group reads, and notes where each list starts. */
static void put_reads(writer *out, const slq_design_data *data, int *starts)
{
    const slq_layout *layout = data->layout;
    int count = 0;
    for (int i = 0; i < data->pattern.rows; i++) {
        for (int j = 0; j < data->pattern.cols; j++) {
            if (!slq_reads(data->pattern, i, j))
                continue;
            writer_put(out, "       ");
            for (int state = 0; state < data->K.cols; state++)
                if (slq_layout_group_of(layout, SLQ_MEASUREMENTS, state) == j) {
                    writer_format(out, " %d,", state);
                    count++;
                }
            writer_put(out, " /* ");
            put_comment_text(out, slq_layout_group_name(layout, SLQ_INPUTS, i));
            writer_put(out, " reads ");
            put_comment_text(out, slq_layout_group_name(layout, SLQ_MEASUREMENTS, j));
            writer_put(out, " */\n");
        }
        starts[i + 1] = count;
    }
    if (count == 0)
        writer_put(out, "        0, /* never read: no block is in use */\n");
}

static void put_control(writer *out, const slq_design_data *data, const c_syntax *name, int *starts)
{
    const char letter = measurement_letter(data), *type = c_type(name);
    writer_format(out,
                  "/* Sets u = -K %c from the blocks in use alone: u[i] does not depend on a\n"
                  " * %s that it does not read, even a NaN. %c and u must not overlap. */\n"
                  "static inline void %s_control(const %s %c[%s_%s], %s u[%s_INPUTS])\n"
                  "{\n"
                  "    static const int reads[] = {\n",
                  letter, letter == 'x' ? "state" : "signal", letter, name->lower, type, letter,
                  name->upper, measurements_macro(data), type, name->upper);
    put_reads(out, data, starts);
    writer_format(
        out,
        "    };\n"
        "    /* Input i reads from reads[span[i][0]] up to, but not with, span[i][1]. */\n"
        "    static const long span[%s_INPUTS][2] = {\n",
        name->upper);
    for (int input = 0; input < data->K.rows; input++) {
        const int group = slq_layout_group_of(data->layout, SLQ_INPUTS, input);
        writer_format(out, "        {%d, %d},\n", starts[group], starts[group + 1]);
    }
    writer_format(out,
                  "    };\n"
                  "    for (int i = 0; i < %s_INPUTS; i++) {\n"
                  "        %s sum = 0.0%s;\n"
                  "        for (long k = span[i][0]; k < span[i][1]; k++)\n"
                  "            sum -= %s_K[i][reads[k]] * %c[reads[k]];\n"
                  "        u[i] = sum;\n"
                  "    }\n"
                  "}\n",
                  name->upper, type, name->precision == SLQ_PRECISION_SINGLE ? "f" : "",
                  name->lower, letter);
}

/* FNV-1a. A guard that depends on the gain makes a second gain of the same name an error, where
 * a fixed one would silently drop it. */
static uint32_t checksum(const writer *body)
{
    uint32_t hash = 2166136261U;
    for (size_t k = 0; k < body->length; k++)
        hash = (hash ^ (unsigned char)body->text[k]) * 16777619U;
    return hash;
}

static void put_sizes(writer *out, const slq_design_data *data, const c_syntax *name)
{
    writer_format(out, "#define %s_%s %d\n#define %s_INPUTS %d\n", name->upper,
                  measurements_macro(data), data->K.cols - data->integrators, name->upper,
                  data->K.rows);
    if (data->integrators > 0)
        writer_format(out, "#define %s_SET_POINTS %d\n", name->upper, data->integrators);
    if (sample_time(data) > 0.0) {
        writer_format(out, "#define %s_PERIOD ", name->upper);
        put_c_number(out, name, sample_time(data));
        writer_put(out, "\n");
    }
    writer_put(out, "\n");
}

static void put_entries(writer *out, const c_syntax *name, slq_matrix values)
{
    writer_put(out, " = {\n");
    for (int i = 0; i < values.rows; i++) {
        for (int j = 0; j < values.cols; j++) {
            writer_put(out, j ? ", " : "    {");
            put_c_number(out, name, slq_entry(values, i, j));
        }
        writer_put(out, "},\n");
    }
    writer_put(out, "};\n");
}

static void put_matrices(writer *out, const slq_design_data *data, const c_syntax *name)
{
    static const char *const keys[] = {"K", "Ac", "Bc", "Cc", "integrands"};
    const slq_matrix matrices[] = {data->K, data->Ac, data->Bc, data->Cc, data->integrands};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        if (!matrices[k].data)
            continue;
        writer_format(out, "static const %s %s_%s[%d][%d]", c_type(name), name->lower, keys[k],
                      matrices[k].rows, matrices[k].cols);
        put_entries(out, name, matrices[k]);
    }
}

static void put_static_gain(writer *out, const slq_design_data *data, const c_syntax *name)
{
    writer_format(out, "static const %s %s_K[%s_INPUTS][%s_%s]", c_type(name), name->lower,
                  name->upper, name->upper, measurements_macro(data));
    put_entries(out, name, data->K);
    writer_put(out, "\n");
    memory_pool pool = {0};
    int *starts = POOL_ARRAY(&pool, int, data->pattern.rows + 1);
    if (starts)
        put_control(out, data, name, starts);
    out->failed = out->failed || !starts;
    pool_release(&pool);
}

static void put_agents(writer *out, const slq_design_data *data, const c_syntax *name)
{
    const size_t length = strlen(name->lower);
    writer_put(out,
               "/* An agent's tables give the place of each entry of its arguments in the whole\n"
               " * controller's. Its functions do not need them. */\n");
    for (int agent = 0; agent < data->pattern.rows; agent++) {
        c_syntax own = *name;
        snprintf(own.lower + length, sizeof own.lower - length, "_agent%d", agent + 1);
        snprintf(own.upper + length, sizeof own.upper - length, "_AGENT%d", agent + 1);
        writer_put(out, "\n");
        put_c_functions(out, data, &own, agent);
    }
}

void write_design_c(writer *out, const slq_design *design, const slq_export_options *options)
{
    const slq_design_data *data = slq_design_get(design);
    const c_syntax name = syntax_of(data->model_name, options->precision);
    const bool lists_own_signals =
        has_memory(data) && sample_time(data) > 0.0 && !options->per_agent;
    writer body = {0};
    put_sizes(&body, data, &name);
    if (!slq_design_has_step(design))
        put_matrices(&body, data, &name);
    else if (options->per_agent)
        put_agents(&body, data, &name);
    else if (has_memory(data))
        put_c_functions(&body, data, &name, ALL_AGENTS);
    else
        put_static_gain(&body, data, &name);
    writer_put(out, "/*\n");
    put_provenance(out, " *", data);
    if (!lists_own_signals) {
        put_signals(out, data, SLQ_MEASUREMENTS);
        put_signals(out, data, SLQ_INPUTS);
    }
    const uint32_t sum = checksum(&body);
    writer_format(out, " */\n#ifndef %s_GAIN_%08X\n#define %s_GAIN_%08X\n\n", name.upper, sum,
                  name.upper, sum);
    writer_absorb(out, &body);
    writer_put(out, "\n#endif\n");
}
