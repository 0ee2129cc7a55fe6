/* The seconds here are nominal ones, of a core that does some 30 GFlop/s in dgemm. */
#include "search/h2/effort.h"

#include <math.h>

/* A small plant is answered at once. The ration grows quickly until the wait is noticed. */
static const double small_states = 20.0, instant = 0.05, short_wait = 2.0, long_wait = 15.0;
static const double operation_seconds = 3e-10;

bool prefers_envelope(const plant *system)
{
    return system->vertices > 1 && system->n > small_states;
}

static double schur_seconds(double n)
{
    return 4e-6 + 4.5e-7 * n * n + 2e-9 * n * n * n;
}

static double least_guarantee_seconds(const plant *system)
{
    const double unknowns = 0.5 * system->n * (system->n + 1.0);
    const double vertex = 1e-4 + 8.0 * schur_seconds(system->n) + 5e-8 * unknowns * unknowns;
    return system->vertices * vertex + 3e-10 * unknowns * unknowns * unknowns;
}

static double evaluation_seconds(const plant *system)
{
    if (prefers_envelope(system))
        return 6.0 * system->vertices * schur_seconds(system->n);
    return system->vertices > 1 ? least_guarantee_seconds(system) : schur_seconds(system->n);
}

double effort_of_least_guarantee(const plant *system)
{
    return least_guarantee_seconds(system) / evaluation_seconds(system);
}

/* So many evaluations, or what fits into a time if that is less. */
static double at_most(const plant *system, double evaluations, double seconds)
{
    return fmin(evaluations, seconds / evaluation_seconds(system));
}

double effort_of_operations(const plant *system, double operations)
{
    return operations * operation_seconds / evaluation_seconds(system);
}

double effort_for_polish(const plant *system)
{
    if (system->vertices > 1)
        return fmax(4.0, at_most(system, 400.0, short_wait + 0.1 * system->n));
    return fmax(60.0, at_most(system, 2000.0, long_wait));
}

double effort_for_foothold(const plant *system)
{
    return fmax(100.0, at_most(system, 3000.0, short_wait));
}

double effort_for_edge(const plant *system)
{
    return at_most(system, 80000.0, short_wait);
}

double effort_for_search(const plant *system, int designs)
{
    const double wait = designs > 1 ? 2.0 * short_wait : short_wait;
    if (system->vertices > 1)
        return at_most(system, designs > 1 ? 1500.0 : 400.0, wait);
    const double growth = pow(fmax(1.0, system->n / small_states), 4.5);
    const double evaluations = fmax(instant * growth / evaluation_seconds(system), 50.0 * designs);
    return fmax(at_most(system, evaluations, wait), at_most(system, 100.0, 4.0 * long_wait));
}
