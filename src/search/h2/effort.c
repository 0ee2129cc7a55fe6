/* The seconds here are nominal ones, of a core that does some 30 GFlop/s in dgemm. */
#include "search/h2/effort.h"

#include <math.h>

/* A small plant is answered at once. The ration grows quickly until the wait is noticed. */
static const double small_states = 20.0, instant = 0.05, short_wait = 2.0, long_wait = 15.0;
static const double operation_seconds = 3e-10;

bool prefers_envelope(const lq_plant *plant)
{
    return plant->vertices > 1 && plant->n > small_states;
}

static double schur_seconds(double n)
{
    return 4e-6 + 4.5e-7 * n * n + 2e-9 * n * n * n;
}

static double least_guarantee_seconds(const lq_plant *plant)
{
    const double unknowns = 0.5 * plant->n * (plant->n + 1.0);
    const double vertex = 1e-4 + 8.0 * schur_seconds(plant->n) + 5e-8 * unknowns * unknowns;
    return plant->vertices * vertex + 3e-10 * unknowns * unknowns * unknowns;
}

static double evaluation_seconds(const lq_plant *plant)
{
    if (prefers_envelope(plant))
        return 6.0 * plant->vertices * schur_seconds(plant->n);
    return plant->vertices > 1 ? least_guarantee_seconds(plant) : schur_seconds(plant->n);
}

double effort_of_least_guarantee(const lq_plant *plant)
{
    return least_guarantee_seconds(plant) / evaluation_seconds(plant);
}

/* So many evaluations, or what fits into a time if that is less. */
static double at_most(const lq_plant *plant, double evaluations, double seconds)
{
    return fmin(evaluations, seconds / evaluation_seconds(plant));
}

double effort_of_operations(const lq_plant *plant, double operations)
{
    return operations * operation_seconds / evaluation_seconds(plant);
}

double effort_for_polish(const lq_plant *plant)
{
    if (plant->vertices > 1)
        return fmax(4.0, at_most(plant, 400.0, short_wait + 0.1 * plant->n));
    return fmax(60.0, at_most(plant, 2000.0, long_wait));
}

double effort_for_foothold(const lq_plant *plant)
{
    return fmax(100.0, at_most(plant, 3000.0, short_wait));
}

double effort_for_edge(const lq_plant *plant)
{
    return at_most(plant, 80000.0, short_wait);
}

double effort_for_search(const lq_plant *plant, int designs)
{
    const double wait = designs > 1 ? 2.0 * short_wait : short_wait;
    if (plant->vertices > 1)
        return at_most(plant, designs > 1 ? 1500.0 : 400.0, wait);
    const double growth = pow(fmax(1.0, plant->n / small_states), 4.5);
    const double evaluations = fmax(instant * growth / evaluation_seconds(plant), 50.0 * designs);
    return fmax(at_most(plant, evaluations, wait), at_most(plant, 100.0, 4.0 * long_wait));
}
