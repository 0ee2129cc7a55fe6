/* Setting the delays of a layout's blocks. */
#include "base/error.h"
#include "linalg/matrix.h"
#include "model/layout.h"
#include "model/size_limits.h"

int slq_layout_longest_delay(const slq_layout *layout)
{
    const layout_parts *parts = layout_get(layout);
    if (!parts->delays.data && parts->link_delay == 0)
        return 0;
    int longest = 0;
    for (int j = 0; j < slq_layout_groups(layout, SLQ_MEASUREMENTS); j++)
        for (int i = 0; i < slq_layout_groups(layout, SLQ_INPUTS); i++)
            if (slq_layout_delay(layout, i, j) > longest)
                longest = slq_layout_delay(layout, i, j);
    return longest;
}

static slq_code check_delay(int samples, slq_error *error)
{
    if (samples >= 0 && samples <= MAX_DELAY)
        return SLQ_OK;
    return error_set(error, SLQ_ERROR_ARGUMENT,
                     "Count it in samples; a longer period makes them fewer.",
                     "a delay of %d samples is outside the limits of 0 and %d", samples, MAX_DELAY);
}

slq_code slq_layout_set_link_delay(slq_layout *layout, int samples, slq_error *error)
{
    layout_parts parts = *layout_get(layout);
    parts.delays = (matrix){0};
    parts.link_delay = samples;
    const slq_code code = check_delay(samples, error);
    return code == SLQ_OK ? layout_assign(layout, &parts, error) : code;
}

slq_code slq_layout_set_delay(slq_layout *layout, int row, int col, int samples, slq_error *error)
{
    if (check_delay(samples, error) != SLQ_OK)
        return SLQ_ERROR_ARGUMENT;
    memory_pool scratch = {0};
    layout_parts parts = layout_by_blocks(layout);
    parts.delays = matrix_new(&scratch, slq_layout_groups(layout, SLQ_INPUTS),
                              slq_layout_groups(layout, SLQ_MEASUREMENTS));
    if (scratch.failed)
        return error_no_memory(error);
    for (int j = 0; j < parts.delays.cols; j++)
        for (int i = 0; i < parts.delays.rows; i++)
            AT(parts.delays, i, j) =
                i == row && j == col ? samples : slq_layout_delay(layout, i, j);
    const slq_code code = layout_assign(layout, &parts, error);
    pool_release(&scratch);
    return code;
}
