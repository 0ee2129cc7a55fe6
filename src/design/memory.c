/* What a run will need, against what there is. */
#include "base/error.h"
#include "base/room.h"
#include "design/options.h"

/* Counted in matrices of the plant's size: those of the whole run, and those of each vertex. */
static const double shared_matrices = 120.0, vertex_matrices = 50.0;
/* Stacks, and the small things that any run has. */
static const double fixed_bytes = 8e6;

static double needed_bytes(const slq_model_data *model)
{
    const double size = model->states + 0.5 * model->inputs;
    return fixed_bytes + 8.0 * size * size * (shared_matrices + vertex_matrices * model->vertices);
}

slq_code memory_check(const slq_model *model, slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    const double needed = needed_bytes(data), available = room_left();
    if (needed <= available)
        return SLQ_OK;
    return error_set(error, SLQ_ERROR_MEMORY,
                     "Use a machine with more memory, raise the limit, or reduce the plant.",
                     "a plant with %d states, %d inputs and %d %s needs about %.0f MB of memory, "
                     "and there are %.0f MB",
                     data->states, data->inputs, data->vertices,
                     data->vertices == 1 ? "vertex" : "vertices", needed / 1e6, available / 1e6);
}

int memory_limit_threads(const slq_model *model, int wanted)
{
    return room_claim_threads(wanted, needed_bytes(slq_model_get(model)));
}
