#include "base/error.h"
#include "result/design.h"

#include <math.h>
#include <stdlib.h>

struct slq_sweep {
    slq_design **designs;
    int count, capacity;
};

slq_code slq_sweep_create(slq_sweep **sweep, slq_error *error)
{
    *sweep = calloc(1, sizeof **sweep);
    return *sweep ? SLQ_OK : error_no_memory(error);
}

void slq_sweep_destroy(slq_sweep *sweep)
{
    if (!sweep)
        return;
    for (int k = 0; k < sweep->count; k++)
        slq_design_destroy(sweep->designs[k]);
    free(sweep->designs);
    free(sweep);
}

slq_code sweep_append(slq_sweep *sweep, slq_design *design, slq_error *error)
{
    if (sweep->count == sweep->capacity) {
        const int capacity = 2 * sweep->capacity + 8;
        slq_design **designs = realloc(sweep->designs, (size_t)capacity * sizeof(slq_design *));
        if (!designs) {
            slq_design_destroy(design);
            return error_no_memory(error);
        }
        sweep->designs = designs;
        sweep->capacity = capacity;
    }
    sweep->designs[sweep->count++] = design;
    return SLQ_OK;
}

static bool dominates(const slq_design *first, const slq_design *second)
{
    return slq_design_get(first)->blocks <= slq_design_get(second)->blocks &&
           slq_design_true_cost(first) <= slq_design_true_cost(second);
}

/* Moves the last design to its place, and removes those that it dominates. */
static void settle_newest(slq_sweep *sweep)
{
    slq_design **designs = sweep->designs, *newest = designs[sweep->count - 1];
    int kept = 0;
    for (int k = 0; k < sweep->count - 1; k++) {
        if (dominates(newest, designs[k]))
            slq_design_destroy(designs[k]);
        else
            designs[kept++] = designs[k];
    }
    sweep->count = kept + 1;
    const int blocks = slq_design_get(newest)->blocks;
    for (; kept > 0 && slq_design_get(designs[kept - 1])->blocks > blocks; kept--)
        designs[kept] = designs[kept - 1];
    designs[kept] = newest;
}

slq_code slq_sweep_offer(slq_sweep *sweep, const slq_design *design, slq_error *error)
{
    if (!isfinite(slq_design_true_cost(design)))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Offer verified designs only.",
                         "a design without a finite cost has no place in a sweep");
    for (int k = 0; k < sweep->count; k++)
        if (dominates(sweep->designs[k], design))
            return SLQ_OK;
    slq_design *copy = NULL;
    slq_code code = slq_design_copy(design, &copy, error);
    if (code == SLQ_OK)
        code = sweep_append(sweep, copy, error);
    if (code == SLQ_OK)
        settle_newest(sweep);
    return code;
}

int slq_sweep_count(const slq_sweep *sweep)
{
    return sweep ? sweep->count : 0;
}

const slq_design *slq_sweep_design(const slq_sweep *sweep, int index)
{
    return index >= 0 && index < slq_sweep_count(sweep) ? sweep->designs[index] : NULL;
}

bool slq_sweep_gamma_range(const slq_sweep *sweep, int index, double *low, double *high)
{
    const slq_design *own = slq_sweep_design(sweep, index);
    *low = 0.0;
    *high = HUGE_VAL;
    if (!own)
        return false;
    for (int k = 0; k < sweep->count; k++) {
        const slq_design *other = sweep->designs[k];
        const double saving = slq_design_true_cost(other) - slq_design_true_cost(own);
        const double extra = slq_design_get(own)->link_cost - slq_design_get(other)->link_cost;
        if (extra > 0.0)
            *high = fmin(*high, saving / extra);
        else if (extra < 0.0)
            *low = fmax(*low, saving / extra);
        else if (saving < 0.0)
            return false;
    }
    return *low <= *high;
}
