/* Under a hold of period T the state steps by
 *
 *     x+ = (I + W) x,   W(T) = integral of exp(A t) F from 0 to T.
 *
 * No finite problem gives the first T at which an eigenvalue of I + W leaves the unit circle. So T
 * advances in steps that are short beside T itself and beside the period of each mode that still
 * rings, and the first loss is then refined. E = exp(A T) - I and W are carried without the
 * identity, against which the slow modes would be lost. */
#include "analysis/max_period.h"

#include <math.h>

static const struct {
    double first_step;  /* times the fastest pole's modulus */
    double widest_step; /* as a share of T */
    double finest_step; /* likewise; it bounds the work under very light damping */
    double turn;        /* the angle by which a mode that rings may turn in one step */
    double rung_out;    /* a mode no longer rings after so many of its time constants */
    double horizon;     /* the last T, times the slowest pole's modulus */
    double tolerance;   /* relative, of the result */
    int refinements;    /* at most */
    int squarings;      /* at most, before the eigenvalues are asked */
    double blown_up;    /* the norm of a power at which they are asked at once */
    int taylor_terms;   /* enough for double precision at |A T| = 1/8 */
} settings = {.first_step = 0.125,
              .widest_step = 0.25,
              .finest_step = 1.0 / 64.0,
              .turn = 0.25,
              .rung_out = 5.0,
              .horizon = 50.0,
              .tolerance = 1e-6,
              .refinements = 80,
              .squarings = 24,
              .blown_up = 1e6,
              .taylor_terms = 9};

typedef struct {
    double period;
    matrix E, W;
} hold_step;

typedef struct {
    matrix A, F;
    const schur_form *poles;
    hold_step step;
    matrix W, product, power;
    schur_form sampled;
    double real, imaginary; /* the eigenvalue of W that was furthest out, at the last loss */
} period_search;

/* exp(2 A T) - I = 2 E + E E, and W(2 T) = 2 W + E W. */
static void double_step(period_search *search)
{
    hold_step *step = &search->step;
    matrix_multiply(search->product, 1.0, step->E, PLAIN, step->W, PLAIN, 0.0);
    matrix_combine(step->W, 2.0, step->W, 1.0, search->product);
    matrix_multiply(search->product, 1.0, step->E, PLAIN, step->E, PLAIN, 0.0);
    matrix_combine(step->E, 2.0, step->E, 1.0, search->product);
    step->period *= 2.0;
}

/* By Taylor's series of the integral of exp(A t), on a period that is then doubled. */
static void set_step(period_search *search, double period)
{
    int halvings = 0;
    frexp(8.0 * period * matrix_norm(search->A), &halvings);
    halvings = halvings > 0 ? halvings : 0;
    const double h = search->step.period = ldexp(period, -halvings);
    const matrix series = search->power;
    matrix_set_identity(series, 1.0);
    for (int term = settings.taylor_terms; term > 1; term--) {
        matrix_multiply(search->product, h / term, search->A, PLAIN, series, PLAIN, 0.0);
        matrix_copy(series, search->product);
        matrix_add_identity(series, 1.0);
    }
    matrix_multiply(search->step.E, h, series, PLAIN, search->A, PLAIN, 0.0);
    matrix_multiply(search->step.W, h, series, PLAIN, search->F, PLAIN, 0.0);
    while (halvings-- > 0)
        double_step(search);
}

/* next = W(T + h) = W(h) + exp(A h) W(T), from search->W = W(T). */
static void add_step(const period_search *search, matrix next)
{
    matrix_combine(next, 1.0, search->step.W, 1.0, search->W);
    matrix_multiply(next, 1.0, search->step.E, PLAIN, search->W, PLAIN, 1.0);
}

/* A power of I + W with a norm below 1 proves stability, for far less than the eigenvalues cost. */
static bool has_small_power(const period_search *search, matrix W)
{
    matrix power = search->power, square = search->product;
    matrix_copy(power, W);
    matrix_add_identity(power, 1.0);
    for (int k = 0; k < settings.squarings; k++) {
        const double norm = matrix_norm(power);
        if (!(norm >= 0.5 && norm < settings.blown_up))
            return norm < 0.5;
        matrix_multiply(square, 1.0, power, PLAIN, power, PLAIN, 0.0);
        const matrix spare = power;
        power = square;
        square = spare;
    }
    return false;
}

/* |z|^2 - 1 for the eigenvalue z of I + W that is furthest out, where that is positive. Otherwise
 * it is for the one nearest to that of the last loss, so that a slow pole does not hide its
 * approach. */
static double excess_of(period_search *search, matrix W)
{
    const schur_form *form = &search->sampled;
    matrix_copy(form->T, W);
    if (!schur_eigenvalues(form))
        return INFINITY;
    double greatest = -INFINITY, tracked = -1.0, least_distance = INFINITY;
    int furthest = 0;
    for (int k = 0; k < W.rows; k++) {
        const double a = form->real[k], b = fabs(form->imaginary[k]),
                     excess = a * (2.0 + a) + b * b;
        const double distance = hypot(a - search->real, b - search->imaginary);
        tracked = distance < least_distance ? excess : tracked;
        least_distance = fmin(least_distance, distance);
        furthest = excess > greatest ? k : furthest;
        greatest = fmax(greatest, excess);
    }
    if (greatest < 0.0)
        return tracked;
    search->real = form->real[furthest];
    search->imaginary = fabs(form->imaginary[furthest]);
    return greatest;
}

/* Regula falsi in the manner of Anderson and Bjorck, between a stable T, whose W is search->W, and
 * a lost one. At T = 0 the excess is 0 and says nothing, so that end is left by halving. */
static double refine(period_search *search, double start, double lost, double lost_excess,
                     matrix next)
{
    double ends[2] = {start, lost};
    double excess[2] = {start > 0.0 ? excess_of(search, search->W) : (double)NAN, lost_excess};
    double period = lost;
    for (int k = 0, last = -1; k < settings.refinements; k++) {
        const double share = excess[0] / (excess[0] - excess[1]), before = period;
        const bool interpolates = share > 0.0 && share < 1.0;
        period = ends[0] + (interpolates ? share : 0.5) * (ends[1] - ends[0]);
        if (ends[1] - ends[0] <= settings.tolerance * period ||
            (last == 1 && k > 1 && before - period <= 0.1 * settings.tolerance * period))
            break;
        /* A step from the stable end is long enough to close the bracket, if it lands beyond. */
        period = fmax(period, ends[0] * (1.0 + 0.5 * settings.tolerance));
        set_step(search, period - start);
        add_step(search, next);
        const double found = excess_of(search, next);
        const int side = found >= 0.0;
        if (side == last) {
            const double shrink = 1.0 - found / excess[side];
            excess[!side] *= shrink > 0.0 ? shrink : 0.5;
        }
        ends[side] = period;
        excess[side] = found;
        last = side;
    }
    return period;
}

static double allowed_step(const schur_form *poles, double period)
{
    double step = settings.widest_step * period;
    for (int k = 0; k < poles->T.rows; k++)
        if (poles->imaginary[k] > 0.0 && -poles->real[k] * period < settings.rung_out)
            step = fmin(step, settings.turn / poles->imaginary[k]);
    return fmax(step, settings.finest_step * period);
}

static outcome scan(period_search *search, matrix next, const stop_token *stop, double *shortest)
{
    const schur_form *poles = search->poles;
    double slowest = INFINITY;
    for (int k = 0; k < poles->T.rows; k++)
        slowest = fmin(slowest, hypot(poles->real[k], poles->imaginary[k]));
    set_step(search, settings.first_step / schur_radius(poles));
    for (double period = 0.0; period < fmin(*shortest, settings.horizon / slowest);) {
        if (stop_requested(stop))
            return OUTCOME_STOPPED;
        if (2.0 * search->step.period <= allowed_step(poles, period))
            double_step(search);
        add_step(search, next);
        const double excess = has_small_power(search, next) ? -1.0 : excess_of(search, next);
        if (excess >= 0.0) {
            *shortest =
                fmin(*shortest, refine(search, period, period + search->step.period, excess, next));
            break;
        }
        matrix_copy(search->W, next);
        period += search->step.period;
    }
    return OUTCOME_SOLVED;
}

outcome max_period_find(matrix A, matrix F, const schur_form *poles, const stop_token *stop,
                        double *period)
{
    *period = fmin(*period, INFINITY);
    if (matrix_distance(A, F) == 0.0)
        return OUTCOME_SOLVED;
    const int n = A.rows;
    memory_pool pool = {0};
    period_search search = {
        .A = A,
        .F = F,
        .poles = poles,
        .step = {.E = matrix_new(&pool, n, n), .W = matrix_new(&pool, n, n)},
        .W = matrix_new(&pool, n, n),
        .product = matrix_new(&pool, n, n),
        .power = matrix_new(&pool, n, n),
        .sampled = schur_new(&pool, n),
    };
    const matrix next = matrix_new(&pool, n, n);
    const outcome result = pool.failed ? OUTCOME_NO_MEMORY : scan(&search, next, stop, period);
    pool_release(&pool);
    return result;
}
