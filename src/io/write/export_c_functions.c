/* The controller, or one agent's part of it, as C functions. One step is
 *
 *     u = -(K [y; v] + Cc z),   z+ = Ac z + Bc [y; v],   v+ = v + T (integrands y - r),
 *
 * where each block of K and Bc reads as late as its delay. An agent that reads an integral v keeps
 * its own, so that agents exchange measurements only. */
#include "base/pool.h"
#include "io/write/c_syntax.h"
#include "io/write/code.h"

#include <math.h>

enum { UNUSED = -1 };

/* How the functions use one column of K. */
typedef struct {
    int index;   /* in the argument y, or in v; or UNUSED */
    int column;  /* in the buffer of past values; or UNUSED */
    int arrival; /* the delay with which it is needed, where there is just one; or UNUSED */
} column_use;

typedef struct {
    const slq_design_data *data;
    const c_syntax *syntax;
    int agent, sensed; /* the columns of K from `sensed` on are integrals */
    column_use *uses;
    int inputs, signals, integrals, first_state, states, buffered, depth;
    bool has_mixed_delays; /* some signal is needed with two different delays */
} controller_part;

static bool has_group(const controller_part *part, int group)
{
    return part->agent == ALL_AGENTS || part->agent == group;
}

static int group_of_input(const controller_part *part, int input)
{
    return slq_layout_group_of(part->data->layout, SLQ_INPUTS, input);
}

/* The delay with which a group reads a column, or UNUSED. */
static int delay_of(const controller_part *part, int group, int col)
{
    const int block = slq_layout_group_of(part->data->layout, SLQ_MEASUREMENTS, col);
    return slq_reads(part->data->pattern, group, block)
               ? slq_layout_delay(part->data->layout, group, block)
               : UNUSED;
}

static void note_arrival(controller_part *part, int col, int delay)
{
    column_use *use = &part->uses[col];
    part->has_mixed_delays |= use->arrival != UNUSED && use->arrival != delay;
    use->arrival = delay;
}

static void note_read(controller_part *part, int col, int delay)
{
    note_arrival(part, col, delay);
    for (int j = 0; col >= part->sensed && j < part->sensed; j++)
        if (slq_entry(part->data->integrands, col - part->sensed, j) != 0.0)
            note_arrival(part, j, delay);
    if (delay > 0 && part->uses[col].column == UNUSED)
        part->uses[col].column = part->buffered++;
    part->depth = delay > part->depth ? delay : part->depth;
}

static void find_uses(controller_part *part)
{
    const slq_design_data *data = part->data;
    const bool whole = part->agent == ALL_AGENTS;
    for (int j = 0; j < data->K.cols; j++)
        part->uses[j] = (column_use){UNUSED, UNUSED, UNUSED};
    for (int j = 0; j < data->K.cols; j++)
        for (int group = 0; group < data->pattern.rows; group++)
            if (has_group(part, group) && delay_of(part, group, j) != UNUSED)
                note_read(part, j, delay_of(part, group, j));
    for (int j = 0; j < data->K.cols; j++)
        if (whole || part->uses[j].arrival != UNUSED)
            part->uses[j].index = j < part->sensed ? part->signals++ : part->integrals++;
    for (int i = 0; i < data->K.rows; i++)
        part->inputs += has_group(part, group_of_input(part, i));
    part->first_state = whole ? 0 : part->agent * data->order;
    part->states = whole ? data->Ac.rows : data->order;
}

static bool has_state(const controller_part *part)
{
    return part->states > 0 || part->integrals > 0 || part->depth > 0;
}

static bool may_skip_buffers(const controller_part *part)
{
    return part->depth > 0 && !part->has_mixed_delays;
}

static void put_present(writer *out, const controller_part *part, int col)
{
    if (col < part->sensed)
        writer_format(out, "%c[%d]", measurement_letter(part->data), part->uses[col].index);
    else
        writer_format(out, "state->v[%d]", part->uses[col].index);
}

/* Starts a line of a sum, up to the value that the factor multiplies. */
static void put_factor(writer *out, const controller_part *part, double factor)
{
    writer_put(out, factor < 0.0 ? "\n        - " : "\n        + ");
    put_c_number(out, part->syntax, fabs(factor));
    writer_put(out, " * ");
}

/* sign * (a row of `reads` on the measurements + that of `holds` on the group's own states). */
static void put_sum(writer *out, const controller_part *part, int group, slq_matrix reads,
                    slq_matrix holds, int row, double sign)
{
    put_c_number(out, part->syntax, 0.0);
    for (int j = 0; j < reads.cols; j++) {
        if (slq_entry(reads, row, j) == 0.0)
            continue;
        put_factor(out, part, sign * slq_entry(reads, row, j));
        const int delay = delay_of(part, group, j);
        if (delay > 0)
            writer_format(out, "state->past[%d][%d]", delay - 1, part->uses[j].column);
        else
            put_present(out, part, j);
    }
    for (int k = group * part->data->order; k < (group + 1) * part->data->order; k++) {
        put_factor(out, part, sign * slq_entry(holds, row, k));
        writer_format(out, "state->z[%d]", k - part->first_state);
    }
    writer_put(out, ";\n");
}

static void put_legend(writer *out, const controller_part *part)
{
    const slq_design_data *data = part->data;
    if (part->agent == ALL_AGENTS) {
        writer_put(out, "/* The whole controller.\n");
    } else {
        writer_format(out, "/* Agent %d: ", part->agent + 1);
        put_comment_text(out, slq_layout_group_name(data->layout, SLQ_INPUTS, part->agent));
        writer_put(out, "\n");
    }
    for (int j = 0; j < data->K.cols; j++) {
        const column_use use = part->uses[j];
        if (use.index == UNUSED)
            continue;
        if (j < part->sensed)
            writer_format(out, " *   %c[%d] is ", measurement_letter(data), use.index);
        else
            writer_format(out, " *   r[%d] is the set point for ", use.index);
        put_comment_text(out, slq_layout_name(data->layout, SLQ_MEASUREMENTS, j));
        if (j < part->sensed && may_skip_buffers(part) && use.arrival > 0)
            writer_format(out, ", with a delay of %d", use.arrival);
        writer_put(out, "\n");
    }
    for (int i = 0, index = 0; i < data->K.rows; i++)
        if (has_group(part, group_of_input(part, i))) {
            writer_format(out, " *   u[%d] is ", index++);
            put_comment_text(out, slq_layout_name(data->layout, SLQ_INPUTS, i));
            writer_put(out, "\n");
        }
    writer_put(out, " */\n");
}

/* Where the entries of an agent's argument lie in the whole controller's. */
static void put_places(writer *out, const controller_part *part, const char *macro,
                       const char *table, int first, int end)
{
    int count = 0;
    for (int j = first; j < end; j++)
        count += part->uses[j].index != UNUSED;
    writer_format(out, "#define %s_%s %d\n", part->syntax->upper, macro, count);
    if (count == 0)
        return;
    writer_format(out, "static const int %s_%s[] = {", part->syntax->lower, table);
    for (int j = first; j < end; j++)
        if (part->uses[j].index != UNUSED)
            writer_format(out, "%s%d", part->uses[j].index ? ", " : "", j - first);
    writer_put(out, "};\n");
}

static void put_agent_sizes(writer *out, const controller_part *part)
{
    put_places(out, part, "SIGNALS", "signals", 0, part->sensed);
    if (part->data->integrators > 0)
        put_places(out, part, "SET_POINTS", "set_points", part->sensed, part->data->K.cols);
    writer_format(out, "#define %s_INPUTS %d\nstatic const int %s_inputs[] = {",
                  part->syntax->upper, part->inputs, part->syntax->lower);
    for (int i = 0, index = 0; i < part->data->K.rows; i++)
        if (has_group(part, group_of_input(part, i)))
            writer_format(out, "%s%d", index++ ? ", " : "", i);
    writer_put(out, "};\n\n");
}

static void put_clearing(writer *out, const char *member, int count)
{
    if (count > 0)
        writer_format(out, "    for (int k = 0; k < %d; k++)\n        state->%s[k] = 0;\n", count,
                      member);
}

static void put_state(writer *out, const controller_part *part)
{
    const char *type = c_type(part->syntax), *name = part->syntax->lower;
    writer_put(out, "typedef struct {\n");
    if (part->states > 0)
        writer_format(out, "    %s z[%d]; /* the controller's states */\n", type, part->states);
    if (part->integrals > 0)
        writer_format(out, "    %s v[%d]; /* the integrals */\n", type, part->integrals);
    if (part->depth > 0)
        writer_format(out, "    %s past[%d][%d]; /* row d is from d + 1 samples ago */\n", type,
                      part->depth, part->buffered);
    writer_format(out,
                  "} %s_state;\n\n/* Call this before the first step. */\n"
                  "static inline void %s_reset(%s_state *state)\n{\n",
                  name, name, name);
    put_clearing(out, "z", part->states);
    put_clearing(out, "v", part->integrals);
    if (part->depth > 0)
        writer_format(out,
                      "    for (int d = 0; d < %d; d++)\n        for (int k = 0; k < %d; k++)\n"
                      "            state->past[d][k] = 0;\n",
                      part->depth, part->buffered);
    writer_put(out, "}\n\n");
}

static void put_signature(writer *out, const controller_part *part)
{
    const char *type = c_type(part->syntax), *name = part->syntax->lower;
    writer_put(out, has_state(part) ? "/* Call this once in each period." : "/* Sets u.");
    writer_put(out, " The arguments must not overlap.");
    if (part->depth > 0)
        writer_put(out, "\n * It takes the present samples, and delays them itself.");
    if (may_skip_buffers(part))
        writer_format(out,
                      "\n * Where the links already deliver them that late, define\n"
                      " * %s_LATE_SIGNALS before this header, and pass them as they arrive.",
                      part->syntax->upper);
    if (has_state(part))
        writer_format(out, " */\nstatic inline void %s_step(%s_state *state, ", name, name);
    else
        writer_format(out, " */\nstatic inline void %s_control(", name);
    if (part->signals > 0)
        writer_format(out, "const %s %c[%d], ", type, measurement_letter(part->data),
                      part->signals);
    if (part->integrals > 0)
        writer_format(out, "const %s r[%d], ", type, part->integrals);
    writer_format(out, "%s u[%d])\n{\n", type, part->inputs);
    if (part->signals > 0) /* all its gains may be zero */
        writer_format(out, "    (void)%c;\n", measurement_letter(part->data));
}

/* Stores the present values in the buffer: as the newest, or as those that are due. */
static void put_stores(writer *out, const controller_part *part, bool as_due)
{
    for (int j = 0; j < part->data->K.cols; j++) {
        const column_use use = part->uses[j];
        if (use.column == UNUSED)
            continue;
        writer_format(out, "    state->past[%d][%d] = ", as_due ? use.arrival - 1 : 0, use.column);
        put_present(out, part, j);
        writer_put(out, ";\n");
    }
}

static void put_integration(writer *out, const controller_part *part)
{
    const slq_design_data *data = part->data;
    for (int k = 0; k < data->integrators; k++) {
        const int index = part->uses[part->sensed + k].index;
        if (index == UNUSED)
            continue;
        writer_format(out, "    state->v[%d] += ", index);
        put_c_number(out, part->syntax, sample_time(data));
        writer_format(out, " * (-r[%d]", index);
        for (int j = 0; j < part->sensed; j++)
            if (slq_entry(data->integrands, k, j) != 0.0) {
                put_factor(out, part, slq_entry(data->integrands, k, j));
                put_present(out, part, j);
            }
        writer_put(out, ");\n");
    }
}

static void put_body(writer *out, const controller_part *part)
{
    const slq_design_data *data = part->data;
    if (may_skip_buffers(part)) {
        writer_format(out, "#ifdef %s_LATE_SIGNALS\n", part->syntax->upper);
        put_stores(out, part, true);
        writer_put(out, "#endif\n");
    }
    for (int i = 0, index = 0; i < data->K.rows; i++)
        if (has_group(part, group_of_input(part, i))) {
            writer_format(out, "    u[%d] = ", index++);
            put_sum(out, part, group_of_input(part, i), data->K, data->Cc, i, -1.0);
        }
    for (int k = 0; k < part->states; k++) {
        const int row = part->first_state + k;
        writer_format(out, "    const %s z%d = ", c_type(part->syntax), k);
        put_sum(out, part, row / data->order, data->Bc, data->Ac, row, 1.0);
    }
    for (int k = 0; k < part->states; k++)
        writer_format(out, "    state->z[%d] = z%d;\n", k, k);
    if (part->depth > 1)
        writer_format(out,
                      "    for (int d = %d; d > 0; d--)\n        for (int k = 0; k < %d; k++)\n"
                      "            state->past[d][k] = state->past[d - 1][k];\n",
                      part->depth - 1, part->buffered);
    put_stores(out, part, false);
    put_integration(out, part);
    writer_put(out, "}\n");
}

void put_c_functions(writer *out, const slq_design_data *data, const c_syntax *syntax, int agent)
{
    memory_pool pool = {0};
    controller_part part = {.data = data,
                            .syntax = syntax,
                            .agent = agent,
                            .sensed = data->K.cols - data->integrators,
                            .uses = POOL_ARRAY(&pool, column_use, data->K.cols)};
    if (!part.uses) {
        out->failed = true;
        return;
    }
    find_uses(&part);
    put_legend(out, &part);
    if (agent != ALL_AGENTS)
        put_agent_sizes(out, &part);
    if (has_state(&part))
        put_state(out, &part);
    put_signature(out, &part);
    put_body(out, &part);
    pool_release(&pool);
}
