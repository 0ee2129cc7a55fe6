/* What a run will need, against what there is. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/error.h"
#include "design/options.h"

/* Counted in matrices of the plant's size: those of the whole run, and those of each vertex. */
static const double shared_matrices = 120.0, vertex_matrices = 50.0;

static double needed_bytes(const slq_model_data *model)
{
    const double size = model->states + 0.5 * model->inputs;
    return 8.0 * size * size * (shared_matrices + vertex_matrices * model->vertices);
}

static double container_limit(void)
{
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
    if (!file)
        return HUGE_VAL;
    char line[32];
    const unsigned long long bytes = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    (void)fclose(file);
    return bytes > 0 ? (double)bytes : HUGE_VAL;
}

static double available_bytes(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double bytes = fmin(physical > 0.0 ? physical : HUGE_VAL, container_limit());
    const int resources[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t k = 0; k < sizeof resources / sizeof resources[0]; k++) {
        struct rlimit limit;
        if (getrlimit(resources[k], &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            bytes = fmin(bytes, (double)limit.rlim_cur);
    }
    return bytes;
}

slq_code memory_check(const slq_model *model, slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    const double needed = needed_bytes(data), available = available_bytes();
    if (needed <= available)
        return SLQ_OK;
    return error_set(error, SLQ_ERROR_MEMORY,
                     "Use a machine with more memory, raise the limit, or reduce the plant.",
                     "a plant with %d states, %d inputs and %d %s needs about %.0f MB of memory, "
                     "and there are %.0f MB",
                     data->states, data->inputs, data->vertices,
                     data->vertices == 1 ? "vertex" : "vertices", needed / 1e6, available / 1e6);
}
