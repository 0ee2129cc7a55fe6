/* A C99 header that needs no other, and is C++ as well. */
#include "base/pool.h"
#include "io/write/code.h"
#include "io/write/formats.h"

#include <string.h>

enum { LONGEST_PREFIX = 40 }; /* C99 tells identifiers apart by 63 characters */

typedef struct {
    char lower[LONGEST_PREFIX + 1], upper[LONGEST_PREFIX + 1];
} prefix;

/* The model's name as an identifier, so that one program can hold the gains of several plants. */
static prefix prefix_of(const char *name)
{
    static const char lower[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    static const char upper[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    enum { LETTERS = 26 };
    prefix result = {"", ""};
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
    return length > 0 ? result : (prefix){"sparselq", "SPARSELQ"};
}

static void put_signals(writer *out, const slq_layout *layout, slq_axis axis)
{
    writer_put(out, " *\n");
    for (int k = 0; k < slq_layout_size(layout, axis); k++) {
        writer_format(out, " *   %c[%d] is ", axis == SLQ_INPUTS ? 'u' : 'x', k);
        put_comment_text(out, slq_layout_name(layout, axis, k));
        writer_put(out, "\n");
    }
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

static void put_control(writer *out, const slq_design_data *data, const prefix *name, int *starts)
{
    writer_format(out,
                  "/* Sets " CONTROL_LAW
                  " from the blocks in use alone: u[i] does not depend on a\n"
                  " * state that it does not read, even a NaN. x and u must not overlap. */\n"
                  "static inline void %s_control(const double x[%s_STATES], double u[%s_INPUTS])\n"
                  "{\n"
                  "    static const int reads[] = {\n",
                  name->lower, name->upper, name->upper);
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
                  "        double sum = 0.0;\n"
                  "        for (long k = span[i][0]; k < span[i][1]; k++)\n"
                  "            sum -= %s_K[i][reads[k]] * x[reads[k]];\n"
                  "        u[i] = sum;\n"
                  "    }\n"
                  "}\n",
                  name->upper, name->lower);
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

static void put_definitions(writer *out, const slq_design_data *data, const prefix *name)
{
    writer_format(out,
                  "#define %s_STATES %d\n#define %s_INPUTS %d\n\n"
                  "static const double %s_K[%s_INPUTS][%s_STATES] = {\n",
                  name->upper, data->K.cols, name->upper, data->K.rows, name->lower, name->upper,
                  name->upper);
    for (int i = 0; i < data->K.rows; i++)
        put_gain_row(out, data->K, i, (row_syntax){"    {", "},\n"});
    writer_put(out, "};\n\n");
    memory_pool pool = {0};
    int *starts = POOL_ARRAY(&pool, int, data->pattern.rows + 1);
    if (starts)
        put_control(out, data, name, starts);
    out->failed = out->failed || !starts;
    pool_release(&pool);
}

void write_design_c(writer *out, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    const prefix name = prefix_of(data->model_name);
    writer body = {0};
    put_definitions(&body, data, &name);
    writer_put(out, "/*\n");
    put_provenance(out, " *", data);
    put_signals(out, data->layout, SLQ_MEASUREMENTS);
    put_signals(out, data->layout, SLQ_INPUTS);
    const uint32_t sum = checksum(&body);
    writer_format(out, " */\n#ifndef %s_GAIN_%08X\n#define %s_GAIN_%08X\n\n", name.upper, sum,
                  name.upper, sum);
    writer_absorb(out, &body);
    writer_put(out, "\n#endif\n");
}
