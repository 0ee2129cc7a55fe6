/* Both searches halve intervals, and rest on a bound M of the second derivative: over a width h,
 * the series leaves its chord by at most M h^2 / 8, and its slope the chord's by at most M h / 2.
 */
#include "linalg/chebyshev.h"

#include <float.h>
#include <math.h>

typedef struct {
    double x, value;
} sample;

typedef struct {
    const double *c;
    double level, accuracy, curvature;
    chebyshev_visitor *visit;
    void *context;
} series_search;

double chebyshev_point(int index)
{
    return cos(M_PI * index / CHEBYSHEV_DEGREE);
}

static double end_weight(int index)
{
    return index == 0 || index == CHEBYSHEV_DEGREE ? 0.5 : 1.0;
}

void chebyshev_transform(matrix transform)
{
    for (int j = 0; j < CHEBYSHEV_TERMS; j++)
        for (int k = 0; k < CHEBYSHEV_TERMS; k++)
            AT(transform, k, j) = 2.0 / CHEBYSHEV_DEGREE * end_weight(j) * end_weight(k) *
                                  chebyshev_point(j * k % (2 * CHEBYSHEV_DEGREE));
}

/* Clenshaw's recurrence. */
double chebyshev_value(const double *c, double x)
{
    double next = 0.0, after = 0.0;
    for (int k = CHEBYSHEV_DEGREE; k > 0; k--) {
        const double own = c[k] - after + 2.0 * x * next;
        after = next;
        next = own;
    }
    return c[0] - after + x * next;
}

double chebyshev_spread(const double *c)
{
    double sum = 0.0;
    for (int k = 1; k < CHEBYSHEV_TERMS; k++)
        sum += fabs(c[k]);
    return sum;
}

/* |T_k''| is greatest at the ends, where it is k^2 (k^2 - 1) / 3. */
static double curvature_bound(const double *c)
{
    double sum = 0.0;
    for (int k = 2; k < CHEBYSHEV_TERMS; k++)
        sum += fabs(c[k]) * (k * k) * (k * k - 1) / 3.0;
    return sum;
}

static sample sample_at(const series_search *search, double x)
{
    return (sample){x, chebyshev_value(search->c, x) - search->level};
}

static double chord_error(const series_search *search, sample left, sample right)
{
    return search->curvature * (right.x - left.x) * (right.x - left.x) / 8.0;
}

static bool changes_sign(sample left, sample right)
{
    return (left.value < 0.0) != (right.value < 0.0);
}

static double bisect(const series_search *search, sample left, sample right)
{
    while (right.x - left.x > 4.0 * DBL_EPSILON) {
        const sample middle = sample_at(search, 0.5 * (left.x + right.x));
        if (changes_sign(left, middle))
            right = middle;
        else
            left = middle;
    }
    return 0.5 * (left.x + right.x);
}

static void find_crossings(const series_search *search, sample left, sample right)
{
    const double error = chord_error(search, left, right);
    const bool crosses = changes_sign(left, right);
    if (!crosses && fmin(fabs(left.value), fabs(right.value)) > error)
        return;
    const bool monotone = fabs(right.value - left.value) > 4.0 * error;
    if (monotone || !(error > search->accuracy)) {
        if (crosses)
            search->visit(search->context, bisect(search, left, right));
        return;
    }
    const sample middle = sample_at(search, 0.5 * (left.x + right.x));
    find_crossings(search, left, middle);
    find_crossings(search, middle, right);
}

/* The accuracy is never finer than round-off, which bounds the depth of the searches. */
static series_search search_for(const double *c, double level, double accuracy)
{
    const double round_off = CHEBYSHEV_TERMS * DBL_EPSILON * (fabs(c[0]) + chebyshev_spread(c));
    const double curvature = curvature_bound(c);
    return (series_search){.c = c,
                           .level = level,
                           .accuracy = fmax(accuracy, round_off),
                           .curvature = isfinite(curvature) ? curvature : 0.0};
}

void chebyshev_crossings(const double *c, double level, double accuracy, chebyshev_visitor *visit,
                         void *context)
{
    if (fabs(c[0] - level) > chebyshev_spread(c) + accuracy)
        return;
    series_search search = search_for(c, level, accuracy);
    search.visit = visit;
    search.context = context;
    const sample ends[] = {sample_at(&search, -1.0), sample_at(&search, 1.0)};
    /* A crossing at an end may show on neither side of it. */
    for (int k = 0; k < 2; k++)
        if (fabs(ends[k].value) <= search.accuracy)
            visit(context, ends[k].x);
    find_crossings(&search, ends[0], ends[1]);
}

static double find_maximum(const series_search *search, sample left, sample right, double known)
{
    const double at_ends = fmax(left.value, right.value);
    known = fmax(known, at_ends);
    if (!(at_ends + chord_error(search, left, right) > known + search->accuracy))
        return known;
    const sample middle = sample_at(search, 0.5 * (left.x + right.x));
    if (left.value > right.value)
        return find_maximum(search, middle, right, find_maximum(search, left, middle, known));
    return find_maximum(search, left, middle, find_maximum(search, middle, right, known));
}

double chebyshev_maximum(const double *c, double known, double accuracy)
{
    if (c[0] + chebyshev_spread(c) <= known + accuracy)
        return known;
    const series_search search = search_for(c, 0.0, accuracy);
    return find_maximum(&search, sample_at(&search, -1.0), sample_at(&search, 1.0), known);
}
