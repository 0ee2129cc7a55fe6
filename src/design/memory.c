/* What a run will need, against what there is. */
#include <math.h>

#include "base/available_memory.h"
#include "base/error.h"
#include "cost/bound/interior.h"
#include "design/options.h"
#include "problem/problem.h"

/* Counted in matrices of the transformed plant's size: those of the whole run, and those of each
 * vertex. */
static const double shared_matrices = 120.0, vertex_matrices = 50.0;
/* Stacks, and the small things that any run has. */
static const double fixed_bytes = 8e6;

/* The order of the largest Newton system that the interior-point method will form. */
static double newton_order(const slq_model_data *model)
{
    /* A state adds its column of P, and its row of its own block of X up to the diagonal. */
    double unknowns = (double)model->states * (model->inputs + 1);
    for (int state = 0; state < model->states; state++)
        for (int other = 0; other < state; other++)
            unknowns += slq_layout_group_of(model->layout, SLQ_STATES, state) ==
                        slq_layout_group_of(model->layout, SLQ_STATES, other);
    return fmin(unknowns, (double)interior_most_unknowns(&(lq_plant){.n = model->states}));
}

static double needed_bytes(const slq_model_data *model, const slq_options *options)
{
    const double own = (double)model->order * slq_layout_groups(model->layout, SLQ_INPUTS);
    const double measured = slq_layout_size(model->layout, SLQ_MEASUREMENTS);
    const double size = fmax(model->states, measured) +
                        measured * slq_layout_longest_delay(model->layout) + 1.5 * own +
                        0.5 * model->inputs;
    const bool relaxes =
        !options->no_relaxation && !relaxation_obstacle(model) &&
        (options->objective != SLQ_OBJECTIVE_H2 || options->method != SLQ_METHOD_AUTOMATIC ||
         model->vertices > 1 || model->states < LARGE_STATES);
    const double order = relaxes ? newton_order(model) : 0.0;
    /* A discrete Lyapunov inequality has twice the order. */
    const double vertices =
        model->vertices *
        ((model->period > 0.0 && relaxes) || (model->dt > 0.0 && (relaxes || model->vertices > 1))
             ? 4.0
             : 1.0);
    return fixed_bytes + 8.0 * order * order +
           8.0 * size * size * (shared_matrices + vertex_matrices * vertices);
}

slq_code memory_check(const slq_model *model, const slq_options *options, slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    const double needed = needed_bytes(data, options), available = available_memory();
    if (needed <= available)
        return SLQ_OK;
    return error_set(error, SLQ_ERROR_MEMORY,
                     "Use a machine with more memory, raise the limit, or reduce the plant.",
                     "a plant with %d states, %d inputs and %d %s needs about %.0f MB of memory, "
                     "and there are %.0f MB",
                     data->states, data->inputs, data->vertices,
                     data->vertices == 1 ? "vertex" : "vertices", needed / 1e6, available / 1e6);
}

int memory_limit_threads(const slq_model *model, const slq_options *options)
{
    return blas_claim_threads(options->threads, needed_bytes(slq_model_get(model), options));
}
