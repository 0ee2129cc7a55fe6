#include "linalg/gramians.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

#include "base/parallel.h"

static const struct {
    int least_order;       /* below it a Schur form is quick enough, and exact */
    int planned_squarings; /* with more, a sum takes half as long as a Schur form */
    int most_squarings;    /* each doubles the round-off in a slow mode */
    double planned_power;  /* the slowest mode's power at which a typical sum ends */
    double shift_step;     /* between the shifts that are tried */
    /* Added to each entry of P, so that those of its powers do not fade with their distance from
     * the diagonal into subnormal numbers, which are slow. */
    double background;
    double largest_square; /* of a power's norm; the next would overflow */
} settings = {.least_order = 100,
              .planned_squarings = 10,
              .most_squarings = 13,
              .planned_power = 1e-2,
              .shift_step = 1.1,
              .background = 1e-12,
              .largest_square = 1e16};

static double cayley_radius(const schur_form *poles, double shift)
{
    double radius = 0.0;
    for (int k = 0; k < poles->T.rows; k++)
        radius = fmax(radius, hypot(shift + poles->real[k], poles->imaginary[k]) /
                                  hypot(shift - poles->real[k], poles->imaginary[k]));
    return radius;
}

/* Infinite unless the radius is below 1. */
static double squarings_for(double radius)
{
    return radius < 1.0 ? ceil(log2(fmax(log(settings.planned_power) / log(radius), 2.0)))
                        : HUGE_VAL;
}

bool doubling_plan_serves(doubling_plan plan, const schur_form *poles)
{
    return plan.squarings > 0 &&
           squarings_for(plan.shift > 0.0 ? cayley_radius(poles, plan.shift)
                                          : schur_radius(poles)) <= settings.planned_squarings;
}

doubling_plan doubling_plan_for(const schur_form *poles, bool discrete)
{
    const double slowest = schur_least_modulus(poles), fastest = schur_radius(poles);
    if (poles->T.rows < settings.least_order || (!discrete && !(slowest > 0.0)))
        return (doubling_plan){0};
    double radius = discrete ? fastest : 1.0, best = 0.0;
    for (int k = 0; !discrete && slowest * pow(settings.shift_step, k) <= fastest; k++) {
        const double shift = slowest * pow(settings.shift_step, k);
        const double other = cayley_radius(poles, shift);
        if (other < radius) {
            radius = other;
            best = shift;
        }
    }
    const double squarings = squarings_for(radius);
    return squarings <= settings.planned_squarings ? (doubling_plan){best, (int)squarings}
                                                   : (doubling_plan){0};
}

gramian_series gramian_series_new(memory_pool *pool, int order)
{
    gramian_series series = {.order = order, .pivots = POOL_ARRAY(pool, int, order)};
    float **const squares[] = {&series.power, &series.square,    &series.L,
                               &series.S,     &series.halves[0], &series.halves[1]};
    for (size_t k = 0; k < sizeof squares / sizeof *squares; k++)
        *squares[k] = POOL_ARRAY(pool, float, order *order);
    return series;
}

/* A symmetric X is kept as the lower triangle H with X = H + H', times a scale that is returned. */
static double store_symmetric(float *H, matrix X)
{
    const double mean = matrix_trace(X) / X.rows, scale = mean > 0.0 ? mean : 1.0;
    for (int j = 0; j < X.cols; j++) {
        float *column = H + (ptrdiff_t)j * X.rows;
        for (int i = j; i < X.rows; i++)
            column[i] = (float)(AT(X, i, j) / scale + settings.background);
        column[j] *= 0.5F;
    }
    return scale;
}

static void load_symmetric(matrix X, const float *H, double scale)
{
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++)
            AT(X, i, j) = i < j ? 0.0 : (double)H[i + (ptrdiff_t)j * X.rows];
    matrix_symmetrise(X, scale);
}

/* X = P X P' + kept X, or with P' for P. It takes (P H) P' + P (P H)', which is 3/4 of the work. */
static void add_congruence(const gramian_series *series, orientation as, float kept)
{
    float *H = as == PLAIN ? series->L : series->S, *half = series->halves[as];
    const int n = series->order;
    const float *P = series->power;
    cblas_scopy(n * n, P, 1, half, 1);
    cblas_strmm(CblasColMajor, as == PLAIN ? CblasRight : CblasLeft, CblasLower, CblasNoTrans,
                CblasNonUnit, n, n, 1.0F, H, n, half, n);
    cblas_sscal(n, 2.0F, H, n + 1);
    cblas_ssyr2k(CblasColMajor, CblasLower, as == PLAIN ? CblasNoTrans : CblasTrans, n, n, 1.0F,
                 half, n, P, n, kept, H, n);
    cblas_sscal(n, 0.5F, H, n + 1);
}

typedef struct {
    const gramian_series *series;
    float kept;
} doubling_step;

/* The tasks of one step: L, S, and the two halves of the next power. */
static void run_task(void *context, int task, int worker)
{
    (void)worker;
    const doubling_step *step = context;
    const gramian_series *series = step->series;
    if (task < 2) {
        add_congruence(series, task == 0 ? PLAIN : TRANSPOSED, step->kept);
        return;
    }
    const int n = series->order, first = task == 2 ? 0 : n / 2, end = task == 2 ? n / 2 : n;
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, end - first, n, 1.0F, series->power,
                n, series->power + (ptrdiff_t)first * n, n, 0.0F,
                series->square + (ptrdiff_t)first * n, n);
}

/* power = factor F + diagonal I */
static void store_power(const gramian_series *series, matrix F, double factor, double diagonal)
{
    for (int j = 0; j < F.cols; j++) {
        float *column = series->power + (ptrdiff_t)j * F.rows;
        for (int i = 0; i < F.rows; i++)
            column[i] = (float)(factor * AT(F, i, j) + settings.background);
        column[j] = (float)(factor * AT(F, j, j) + diagonal);
    }
}

/* With Z = inv(I - F / p), P is 2 Z - I, and 2 p W V W' is (2 / p) Z V Z'. The caller applies the
 * factor 2 / p. */
static bool take_cayley_transform(const gramian_series *series, matrix F, double shift)
{
    const int n = series->order;
    float *Z = series->power;
    store_power(series, F, -1.0 / shift, 1.0);
    if (LAPACKE_sgetrf_work(LAPACK_COL_MAJOR, n, n, Z, n, series->pivots) != 0 ||
        LAPACKE_sgetri_work(LAPACK_COL_MAJOR, n, Z, n, series->pivots, series->square, n * n) != 0)
        return false;
    parallel_for(parallel_product_threads(), 2, run_task, &(doubling_step){series, 0.0F});
    cblas_sscal(n * n, 2.0F, Z, 1);
    for (int k = 0; k < n; k++)
        Z[(ptrdiff_t)k * (n + 1)] -= 1.0F;
    return true;
}

/* The trace of a stable matrix is less than its order. Twice that allows for round-off. */
static bool power_is_unstable(const gramian_series *series)
{
    double trace = 0.0;
    for (int k = 0; k < series->order; k++)
        trace += (double)series->power[(ptrdiff_t)k * (series->order + 1)];
    return fabs(trace) > 2.0 * series->order;
}

static series_outcome double_until(gramian_series *series, double tolerance)
{
    const int n = series->order;
    double before = n;
    for (series->squarings = 0; series->squarings <= settings.most_squarings; series->squarings++) {
        float *P = series->power;
        const double square = (double)cblas_sdot(n * n, P, 1, P, 1);
        if (square <= tolerance) {
            series->radius = pow(square / before, ldexp(1.0, -series->squarings));
            return SERIES_SUMMED;
        }
        if (power_is_unstable(series))
            return SERIES_DIVERGES;
        if (!(square < settings.largest_square))
            break;
        parallel_for(parallel_product_threads(), 4, run_task, &(doubling_step){series, 1.0F});
        series->power = series->square;
        series->square = P;
        before = square;
    }
    return SERIES_UNDECIDED;
}

series_outcome gramians_sum(gramian_series *series, matrix F, double shift, double tolerance,
                            matrix L, matrix S)
{
    const double factor = shift > 0.0 ? 2.0 / shift : 1.0;
    const double L_scale = factor * store_symmetric(series->L, L);
    const double S_scale = factor * store_symmetric(series->S, S);
    series->squarings = 0;
    if (!matrix_is_finite(F) || (shift > 0.0 && !take_cayley_transform(series, F, shift)))
        return SERIES_UNDECIDED;
    if (shift == 0.0)
        store_power(series, F, 1.0, 0.0);
    const series_outcome ending = double_until(series, tolerance);
    if (ending == SERIES_SUMMED) {
        load_symmetric(L, series->L, L_scale);
        load_symmetric(S, series->S, S_scale);
    }
    return ending;
}
