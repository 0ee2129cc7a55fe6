/* With T = 1 - S as in schur_loop.h, the figures of an input are
 *
 *     the peak of |S|,
 *     where Re T = 1/2, so that |L| = 1: the phase margin arg(-L), and the delay margin,
 *     where Im T = 0: the factor 1 - 1/T on that input's gain, at which the loop is lost.
 *
 * The frequency axis is cut into bands. On each, Re T, Im T and |S|^2 are replaced by polynomials,
 * all of whose crossings and peaks are found. Nothing can hide between the points of
 * interpolation: whatever its residues, a rational function with the loop's poles p is at most its
 * peak on the axis times |product of (s + conj p) / (s - p)|, anywhere left of the axis. That
 * bounds it on a Bernstein ellipse around the band, and so bounds the error of interpolation. The
 * bands depend on the poles alone, so all inputs share them. */
#include "analysis/margins.h"

#include <complex.h>
#include <float.h>
#include <math.h>

#include "linalg/chebyshev.h"

_Static_assert((int)CHEBYSHEV_TERMS <= (int)RESPONSE_BATCH, "a band is one batch");

static const struct {
    double accuracy;      /* of interpolation, relative to the function's peak */
    double peak_accuracy; /* relative, of |S|^2 */
    double narrowing;     /* of a band that is too wide */
    double widening;      /* from one band to the first try for the next */
    double tail;          /* the last band ends where |T| is proved to stay below this */
    double least_factor;  /* a gain margin below this is 0: round-off at an integrator gives such */
    double most_factor;   /* and one above this is infinite */
} settings = {.accuracy = 1e-11,
              .peak_accuracy = 1e-9,
              .narrowing = 0.8,
              .widening = 8.0,
              .tail = 1e-3,
              .least_factor = 1e-7,
              .most_factor = 1e8};

/* The sums of the half axes of the ellipses that are tried, for a band of half width 1. */
static const double ellipses[] = {2.5, 4.0, 8.0};

typedef struct {
    double centre, half_width;
} frequency_band;

typedef struct {
    frequency_band band;
    const double *real, *imaginary; /* the series of one input's T */
    slq_robustness *worst;
} band_scan;

void margins_of_poles(const schur_form *form, double step, slq_robustness *worst)
{
    worst->decay_rate = fmin(worst->decay_rate, INFINITY);
    worst->damping = fmin(worst->damping, 1.0);
    for (int k = 0; k < form->T.rows; k++) {
        double complex pole = form->real[k] + form->imaginary[k] * (double complex)I;
        if (step > 0.0 && pole == 0.0)
            continue;
        if (step > 0.0)
            pole = clog(pole) / step;
        worst->decay_rate = fmin(worst->decay_rate, -creal(pole));
        worst->damping = fmin(worst->damping, -creal(pole) / cabs(pole));
    }
}

/* The logarithm of a bound on that product, over a disc around a frequency; infinite where the disc
 * holds a pole. A factor's square is 1 + depth(p) depth(s) / |s - p|^2, where the depth of a point
 * is -2 Re s, or 1 - |z|^2 in discrete time. */
static double log_growth(const schur_loop *loop, double frequency, double radius)
{
    const schur_form *form = loop->form;
    const bool discrete = loop->step > 0.0;
    const double real = discrete ? cos(frequency * loop->step) : 0.0;
    const double imaginary = discrete ? sin(frequency * loop->step) : frequency;
    const double reach = discrete ? expm1(radius * loop->step) : radius;
    const double depth = 2.0 * (discrete ? radius * loop->step : radius);
    double sum = 0.0;
    for (int k = 0; k < form->T.rows; k++) {
        const double a = form->real[k], b = form->imaginary[k];
        const double distance = hypot(real - a, imaginary - b) - reach;
        if (!(distance > 0.0))
            return INFINITY;
        sum +=
            0.5 * log1p((discrete ? 1.0 - a * a - b * b : -2.0 * a) / distance * depth / distance);
    }
    return sum;
}

/* Interpolation errs by at most 4 M r^-degree / (r - 1), where M bounds the function on the ellipse
 * r. */
static bool is_resolved(const schur_loop *loop, frequency_band band)
{
    for (size_t k = 0; k < sizeof ellipses / sizeof *ellipses; k++) {
        const double r = ellipses[k];
        const double allowed = log(settings.accuracy * (r - 1.0) / 4.0) + CHEBYSHEV_DEGREE * log(r);
        if (log_growth(loop, band.centre, 0.5 * (r + 1.0 / r) * band.half_width) <= allowed)
            return true;
    }
    return false;
}

/* The poles are off the axis by more than round-off, so some width will do. */
static frequency_band band_from(const schur_loop *loop, double start, double half_width)
{
    const double least = 8.0 * DBL_EPSILON * start + DBL_MIN;
    while (half_width > least &&
           !is_resolved(loop, (frequency_band){start + half_width, half_width}))
        half_width *= settings.narrowing;
    return (frequency_band){start + half_width, half_width};
}

/* In continuous time |T(j w)| <= (1 + peak) * 2 sum(-Re p) / w, by Bernstein's inequality for
 * rational functions, once w is far beyond the poles. */
static double last_frequency(const schur_loop *loop, double peak)
{
    if (loop->step > 0.0)
        return M_PI / loop->step;
    const double beyond =
        fmax(schur_radius(loop->form), -2.0 * (1.0 + peak) * matrix_trace(loop->form->T));
    return beyond / settings.tail;
}

static void note_gain_crossover(void *context, double x)
{
    const band_scan *scan = context;
    const double frequency = scan->band.centre + x * scan->band.half_width;
    /* With T = 1/2 + j t, -L = T / (T - 1) has the argument pi + 2 atan(2 t). */
    const double lag = 2.0 * atan2(0.5, -chebyshev_value(scan->imaginary, x));
    slq_robustness *worst = scan->worst;
    worst->phase_margin = fmin(worst->phase_margin, fmin(lag, 2.0 * M_PI - lag) * 180.0 / M_PI);
    if (frequency > 0.0)
        worst->delay_margin = fmin(worst->delay_margin, lag / frequency);
}

static void note_phase_crossover(void *context, double x)
{
    const band_scan *scan = context;
    const double factor = 1.0 - 1.0 / chebyshev_value(scan->real, x);
    slq_robustness *worst = scan->worst;
    if (factor > settings.least_factor && factor < 1.0)
        worst->gain_margin_low = fmax(worst->gain_margin_low, factor);
    if (factor > 1.0 && factor < settings.most_factor)
        worst->gain_margin_high = fmin(worst->gain_margin_high, factor);
}

static void scan_input(band_scan *scan, const double *squared_sensitivity)
{
    slq_robustness *worst = scan->worst;
    const double peak = worst->peak_sensitivity * worst->peak_sensitivity;
    worst->peak_sensitivity =
        fmax(worst->peak_sensitivity,
             sqrt(chebyshev_maximum(squared_sensitivity, peak, settings.peak_accuracy * peak)));
    const double centre = scan->real[0], spread = chebyshev_spread(scan->real);
    const double size =
        fabs(centre) + spread + fabs(scan->imaginary[0]) + chebyshev_spread(scan->imaginary);
    const double accuracy = settings.accuracy * size;
    chebyshev_crossings(scan->real, 0.5, accuracy, note_gain_crossover, scan);
    /* Only these values of a real T would narrow the gain margin. */
    if (centre + spread > 1.0 / (1.0 - fmax(worst->gain_margin_low, settings.least_factor)) ||
        centre - spread < 1.0 / (1.0 - fmin(worst->gain_margin_high, settings.most_factor)))
        chebyshev_crossings(scan->imaginary, 0.0, accuracy, note_phase_crossover, scan);
}

/* Both matrices have three columns for each input: all of Re T, all of Im T, all of |S|^2. */
static void scan_band(const schur_loop *loop, frequency_band band, matrix transform, matrix values,
                      matrix series, slq_robustness *figures, ptrdiff_t stride)
{
    const int m = loop->B.cols;
    double frequencies[CHEBYSHEV_TERMS];
    for (int k = 0; k < CHEBYSHEV_TERMS; k++)
        frequencies[k] = band.centre + band.half_width * chebyshev_point(k);
    schur_loop_response(loop, frequencies, matrix_block(values, 0, 0, CHEBYSHEV_TERMS, m),
                        matrix_block(values, 0, m, CHEBYSHEV_TERMS, m));
    for (int i = 0; i < m; i++)
        for (int k = 0; k < CHEBYSHEV_TERMS; k++) {
            const double real = 1.0 - AT(values, k, i), imaginary = AT(values, k, m + i);
            AT(values, k, 2 * m + i) = real * real + imaginary * imaginary;
        }
    matrix_multiply(series, 1.0, transform, PLAIN, values, PLAIN, 0.0);
    for (int i = 0; i < m; i++)
        scan_input(
            &(band_scan){band, &AT(series, 0, i), &AT(series, 0, m + i), &figures[i * stride]},
            &AT(series, 0, 2 * m + i));
}

static void set_absent_margins(const schur_loop *loop, slq_robustness *worst)
{
    /* In continuous time S tends to 1. */
    worst->peak_sensitivity = fmax(worst->peak_sensitivity, loop->step > 0.0 ? 0.0 : 1.0);
    worst->gain_margin_low = fmax(worst->gain_margin_low, 0.0);
    worst->gain_margin_high = fmin(worst->gain_margin_high, INFINITY);
    worst->phase_margin = fmin(worst->phase_margin, INFINITY);
    worst->delay_margin = fmin(worst->delay_margin, INFINITY);
}

/* Input i lowers the margins in figures[i * stride]. With a stride of 0 they share the worst. */
static outcome scan_bands(const schur_loop *loop, const stop_token *stop, slq_robustness *figures,
                          ptrdiff_t stride)
{
    memory_pool pool = {0};
    const matrix transform = matrix_new(&pool, CHEBYSHEV_TERMS, CHEBYSHEV_TERMS);
    const matrix values = matrix_new(&pool, CHEBYSHEV_TERMS, 3 * loop->B.cols);
    const matrix series = matrix_new(&pool, CHEBYSHEV_TERMS, 3 * loop->B.cols);
    outcome result = pool.failed ? OUTCOME_NO_MEMORY : OUTCOME_RUNNING;
    if (!pool.failed)
        chebyshev_transform(transform);
    for (int i = 0; i < loop->B.cols; i++)
        set_absent_margins(loop, &figures[i * stride]);
    double start = 0.0, half_width = loop->step > 0.0 ? 1.0 / loop->step : schur_radius(loop->form);
    while (result == OUTCOME_RUNNING) {
        double peak = 0.0;
        for (int i = 0; i < loop->B.cols; i++)
            peak = fmax(peak, figures[i * stride].peak_sensitivity);
        const double remaining = 0.5 * (last_frequency(loop, peak) - start);
        const frequency_band band =
            band_from(loop, start, fmin(settings.widening * half_width, remaining));
        scan_band(loop, band, transform, values, series, figures, stride);
        half_width = band.half_width;
        start = band.centre + half_width;
        if (half_width >= remaining || !isfinite(start))
            result = OUTCOME_SOLVED;
        else if (stop_requested(stop))
            result = OUTCOME_STOPPED;
    }
    pool_release(&pool);
    return result;
}

outcome margins_of_response(const schur_loop *loop, const stop_token *stop, slq_robustness *worst)
{
    return scan_bands(loop, stop, worst, 0);
}

outcome margins_of_inputs(const schur_loop *loop, const stop_token *stop, slq_robustness *each)
{
    return scan_bands(loop, stop, each, 1);
}
