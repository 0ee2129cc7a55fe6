/* Setting the price of a layout's block. */
#include "base/error.h"
#include "linalg/matrix.h"
#include "model/layout.h"

#include <math.h>

slq_code slq_layout_set_price(slq_layout *layout, int row, int col, double price, slq_error *error)
{
    if (!isfinite(price) || price < 0)
        return error_set(error, SLQ_ERROR_ARGUMENT, "To rule a block out, forbid it.",
                         "a price must be finite and not negative, but is %g", price);
    memory_pool scratch = {0};
    layout_parts parts = layout_by_blocks(layout);
    parts.prices = matrix_new(&scratch, slq_layout_groups(layout, SLQ_INPUTS),
                              slq_layout_groups(layout, SLQ_MEASUREMENTS));
    if (scratch.failed)
        return error_no_memory(error);
    bool all_one = true;
    for (int j = 0; j < parts.prices.cols; j++)
        for (int i = 0; i < parts.prices.rows; i++) {
            AT(parts.prices, i, j) = i == row && j == col ? price : slq_layout_price(layout, i, j);
            all_one = all_one && AT(parts.prices, i, j) == 1;
        }
    /* Without prices, a block that is merged later costs gamma, and not the sum of its parts. */
    if (all_one)
        parts.prices = (matrix){0};
    const slq_code code = layout_assign(layout, &parts, error);
    pool_release(&scratch);
    return code;
}
