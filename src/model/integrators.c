#include "model/integrators.h"

#include "base/error.h"
#include "model/size_limits.h"

#include <math.h>
#include <stdio.h>

/* The coefficient of a state in the entry. */
static double coefficient(const slq_model_data *data, integrated_entry source, int state)
{
    return source.axis == SLQ_OUTPUTS ? AT(data->C2, source.entry, state) : state == source.entry;
}

/* The state that counts most in the entry. */
static int state_of(const slq_model_data *data, integrated_entry source)
{
    int best = 0;
    for (int j = 1; j < data->states - data->integrators; j++)
        if (fabs(coefficient(data, source, j)) > fabs(coefficient(data, source, best)))
            best = j;
    return best;
}

/* The output that is the entry, or a multiple of it; -1 where there is none. */
static int output_of(const slq_model_data *data, integrated_entry source)
{
    if (source.axis == SLQ_OUTPUTS)
        return source.entry;
    for (int i = 0; i < data->outputs - data->integrators; i++) {
        bool alone = true;
        for (int j = 0; alone && j < data->states; j++)
            alone = (AT(data->C2, i, j) != 0.0) == (j == source.entry);
        if (alone)
            return i;
    }
    return -1;
}

/* The source in the corner of a larger matrix of zeros. */
static matrix enlarged(memory_pool *pool, matrix source, int rows, int cols)
{
    const matrix result = matrix_new(pool, rows, cols);
    if (result.data && source.data)
        matrix_copy(matrix_block(result, 0, 0, source.rows, source.cols), source);
    return result;
}

static void append_dynamics(memory_pool *pool, const integrated_entry *entries, int count,
                            slq_model_data *data)
{
    const int n = data->states, size = n + count;
    matrix *A = POOL_ARRAY(pool, matrix, data->vertices);
    matrix *B2 = POOL_ARRAY(pool, matrix, data->vertices);
    for (int v = 0; v < data->vertices && !pool->failed; v++) {
        A[v] = enlarged(pool, data->A[v], size, size);
        B2[v] = enlarged(pool, data->B2[v], size, data->inputs);
        for (int k = 0; k < count && A[v].data; k++) {
            for (int j = 0; j < n; j++)
                AT(A[v], n + k, j) =
                    coefficient(data, entries[k], j) * (data->dt > 0.0 ? data->dt : 1.0);
            AT(A[v], n + k, n + k) = data->dt > 0.0;
        }
    }
    data->A = A;
    data->B2 = B2;
}

static void append_matrices(memory_pool *pool, const integrated_entry *entries, int count,
                            slq_model_data *data)
{
    const int n = data->states, size = n + count, p = data->outputs;
    append_dynamics(pool, entries, count, data);
    const matrix B1 = enlarged(pool, data->B1, size, data->B1.data ? data->B1.cols : n);
    const matrix Q = enlarged(pool, data->Q, size, size);
    data->N = enlarged(pool, data->N, size, data->inputs);
    if (p > 0)
        data->C2 = enlarged(pool, data->C2, p + count, size);
    if (data->D21.data)
        data->D21 = enlarged(pool, data->D21, p + count, B1.cols);
    if (pool->failed)
        return;
    if (!data->B1.data)
        matrix_set_identity(matrix_block(B1, 0, 0, n, n), 1.0);
    if (!data->Q.data)
        matrix_set_identity(matrix_block(Q, 0, 0, n, n), 1.0);
    for (int k = 0; k < count; k++) {
        AT(Q, n + k, n + k) = entries[k].weight;
        if (p > 0)
            AT(data->C2, p + k, n + k) = 1.0;
    }
    data->B1 = B1;
    data->Q = Q;
    data->states = size;
    data->outputs = p > 0 ? p + count : 0;
    data->integrators = count;
}

static const char *entry_name(memory_pool *pool, const layout_parts *parts, slq_axis axis,
                              int entry, const char *prefix)
{
    char name[MAX_NAME_BYTES + 1];
    const char *const *names = parts->axes[axis].names;
    if (!names || snprintf(name, sizeof name, "%s%s", prefix, names[entry]) > MAX_NAME_BYTES)
        snprintf(name, sizeof name, "%s%c%d", prefix, axis_letter(axis), entry + 1);
    return pool_text(pool, name);
}

static void append_entries(memory_pool *pool, const integrated_entry *entries,
                           const slq_model_data *data, layout_parts *parts, slq_axis which)
{
    layout_axis *axis = &parts->axes[which];
    const int own = axis->size, count = data->integrators;
    int *group_of = POOL_ARRAY(pool, int, own + count), *follows = POOL_ARRAY(pool, int, count);
    const char **names = POOL_ARRAY(pool, const char *, own + count);
    if (pool->failed)
        return;
    for (int k = 0; k < own; k++) {
        group_of[k] = axis->group_of[k];
        names[k] = entry_name(pool, parts, which, k, "");
    }
    for (int k = 0; k < count; k++) {
        const int entry =
            which == SLQ_STATES ? state_of(data, entries[k]) : output_of(data, entries[k]);
        follows[k] = entry < 0 ? 0 : entry; /* without an output, the outputs are never fed back */
        group_of[own + k] = group_of[follows[k]];
        names[own + k] = entry_name(pool, parts, entries[k].axis, entries[k].entry, "int_");
    }
    axis->size += count;
    axis->group_of = group_of;
    axis->names = names;
    axis->integrators = count;
    axis->follows = follows;
}

slq_code integrators_append(memory_pool *pool, const integrated_entry *entries, int count,
                            slq_model_data *data, layout_parts *parts, slq_error *error)
{
    const int size = (data->states > data->outputs ? data->states : data->outputs) + count;
    if (size > MAX_STATES || (long long)data->vertices * size * (size + data->inputs) > MAX_NUMBERS)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Integrate fewer entries.",
                         "with its integrators the plant is past the size limit");
    append_matrices(pool, entries, count, data);
    if (!pool->failed)
        append_entries(pool, entries, data, parts, SLQ_STATES);
    if (!pool->failed && data->outputs > 0)
        append_entries(pool, entries, data, parts, SLQ_OUTPUTS);
    return pool->failed ? error_no_memory(error) : integrators_connect(pool, entries, data, error);
}

slq_code integrators_connect(memory_pool *pool, const integrated_entry *entries,
                             slq_model_data *data, slq_error *error)
{
    const bool by_outputs = data->feedback == SLQ_FEEDBACK_OUTPUT;
    const int count = data->integrators, n = data->states - count;
    if (count == 0)
        return SLQ_OK;
    const matrix integrands = matrix_new(pool, count, by_outputs ? data->outputs - count : n);
    const matrix B1 =
        enlarged(pool, matrix_block(data->B1, 0, 0, n, data->B1.cols), data->states, data->B1.cols);
    if (pool->failed)
        return error_no_memory(error);
    for (int k = 0; k < count && !by_outputs; k++)
        for (int j = 0; j < n; j++)
            AT(integrands, k, j) = coefficient(data, entries[k], j);
    for (int k = 0; k < count && by_outputs; k++) {
        const int output = output_of(data, entries[k]);
        if (output < 0)
            return error_set(error, SLQ_ERROR_ARGUMENT,
                             "Integrate an output, or add a row for that state to C2.",
                             "state %d is integrated, but no output measures it",
                             entries[k].entry + 1);
        AT(integrands, k, output) =
            entries[k].axis == SLQ_OUTPUTS ? 1.0 : 1.0 / AT(data->C2, output, entries[k].entry);
        for (int j = 0; data->D21.data && j < B1.cols; j++)
            AT(B1, n + k, j) = (data->dt > 0.0 ? data->dt : 1.0) * AT(integrands, k, output) *
                               AT(data->D21, output, j);
    }
    data->integrands = integrands;
    data->B1 = B1;
    return SLQ_OK;
}
