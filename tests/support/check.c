#include "check.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void check_within(double actual, double low, double high, const char *file, int line)
{
    if (actual >= low && actual <= high)
        return;
    print_error("%.12g is outside [%.12g, %.12g]\n", actual, low, high);
    _fail(file, line);
}

void check_ok(slq_code code, const slq_error *error, const char *file, int line)
{
    if (code == SLQ_OK)
        return;
    print_error("code %d: %s\n", code, error ? error->cause : "");
    _fail(file, line);
}

double random_uniform(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) / (double)(1ULL << 52) - 1.0;
}

void random_fill(slq_matrix target, uint64_t *seed)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            target.data[i + (ptrdiff_t)j * target.stride] = random_uniform(seed);
}

const char *shared_file(const char *name)
{
    static char path[4096];
    const char *folder = getenv("SPARSELQ_SHARED");
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "../shared", name);
    if (access(path, R_OK) != 0)
        skip();
    return path;
}
