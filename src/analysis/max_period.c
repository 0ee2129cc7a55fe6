/* Under a hold of period T the state steps by
 *
 *     x+ = (I + W) x,   W(T) = integral of exp(A t) F from 0 to T.
 *
 * No finite problem gives the first T at which an eigenvalue of I + W leaves the unit circle. So T
 * advances in steps that are short beside T itself and beside the period of each mode that still
 * rings, and the first loss is then refined.
 *
 * Where lightly damped modes alias, two eigenvalues can meet and leave the circle for a range of T
 * that is far shorter than a step. One Lyapunov matrix for both ends of a step rules that out,
 * because X - (I + W) X (I + W)' varies smoothly with T. So there a step is halved until it has
 * one.
 *
 * E = exp(A T) - I and W are carried without the identity, against which slow modes would be lost.
 */
#include "analysis/max_period.h"

#include <math.h>

#include "linalg/doubling.h"
#include "linalg/symmetric.h"

static const struct {
    double first_step;   /* times the fastest pole's modulus */
    double widest_step;  /* as a share of T */
    double finest_step;  /* likewise; it bounds the work under very light damping */
    double turn;         /* the angle by which a mode that rings may turn in one step */
    double rung_out;     /* a mode no longer rings after so many of its time constants */
    double horizon;      /* the last T, times the slowest pole's modulus */
    double tolerance;    /* relative, of the result */
    int refinements;     /* at most */
    double aliasing;     /* a mode may alias once it turns by this angle in T */
    double light;        /* and it is lightly damped if it decays by less than this in T */
    double least_halved; /* the share of T below which a step is not halved */
    double halving_work; /* bounds the number of halvings times n^3 */
    int taylor_terms;    /* enough for double precision at |A T| = 1/8 */
} settings = {.first_step = 0.125,
              .widest_step = 0.25,
              .finest_step = 1.0 / 64.0,
              .turn = 0.25,
              .rung_out = 5.0,
              .horizon = 50.0,
              .tolerance = 1e-6,
              .refinements = 80,
              .aliasing = 2.5,
              .light = 1.0,
              .least_halved = 1e-3,
              .halving_work = 4e7,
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
    matrix X, next_X; /* Lyapunov matrices for W, or zero, and for the next W */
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

static matrix transition(const period_search *search, matrix W)
{
    matrix_copy(search->power, W);
    matrix_add_identity(search->power, 1.0);
    return search->power;
}

/* Proves stability for far less than the eigenvalues cost. X, unless absent, becomes the proof. */
static bool powers_vanish(const period_search *search, matrix W, matrix X)
{
    if (X.data)
        matrix_set_identity(X, 1.0);
    return doubling_sum(X, transition(search, W), 0.5, search->product);
}

static bool is_lyapunov_matrix(const period_search *search, matrix X, matrix W)
{
    const matrix P = transition(search, W), decrease = search->sampled.T;
    matrix_multiply(search->product, 1.0, P, PLAIN, X, PLAIN, 0.0);
    matrix_copy(decrease, X);
    matrix_multiply(decrease, -1.0, search->product, PLAIN, P, TRANSPOSED, 1.0);
    return cholesky_factor(decrease);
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
        const int moved = found >= 0.0 ? 1 : 0;
        if (moved == last) {
            const double shrink = 1.0 - found / excess[moved];
            excess[1 - moved] *= shrink > 0.0 ? shrink : 0.5;
        }
        ends[moved] = period;
        excess[moved] = found;
        last = moved;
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

static bool may_alias(const schur_form *poles, double period)
{
    for (int k = 0; k < poles->T.rows; k++)
        if (poles->imaginary[k] * period > settings.aliasing &&
            -poles->real[k] * period < settings.light)
            return true;
    return false;
}

typedef struct {
    double excess; /* at the end of a step; negative where that is stable */
    bool doubtful; /* the loop may be lost inside it, or before the loss that its end shows */
} step_verdict;

/* Leaves in next_X a Lyapunov matrix for the end of the step, or zero. */
static step_verdict judge_step(period_search *search, matrix next, bool aliasing)
{
    if (aliasing && is_lyapunov_matrix(search, search->X, next)) {
        matrix_copy(search->next_X, search->X);
        return (step_verdict){-1.0, false};
    }
    if (aliasing && powers_vanish(search, next, search->next_X))
        return (step_verdict){-1.0, !is_lyapunov_matrix(search, search->next_X, search->W)};
    matrix_fill(search->next_X, 0.0);
    if (!aliasing && powers_vanish(search, next, (matrix){0}))
        return (step_verdict){-1.0, false};
    const double excess = excess_of(search, next);
    return (step_verdict){excess, aliasing && excess >= 0.0};
}

static outcome scan(period_search *search, matrix next, const stop_token *stop, double *shortest)
{
    const schur_form *poles = search->poles;
    const hold_step *step = &search->step;
    double halvings_left = settings.halving_work / pow(next.rows, 3.0);
    double period = 0.0;
    bool loss_seen = false;
    set_step(search, settings.first_step / schur_radius(poles));
    while (period < fmin(*shortest, settings.horizon / schur_least_modulus(poles))) {
        if (stop_requested(stop))
            return OUTCOME_STOPPED;
        add_step(search, next);
        const double end = period + step->period;
        const step_verdict verdict =
            judge_step(search, next, halvings_left > 0.0 && may_alias(poles, end));
        loss_seen |= verdict.excess >= 0.0;
        if (verdict.doubtful && step->period > settings.least_halved * end) {
            halvings_left -= 1.0;
            set_step(search, 0.5 * step->period);
            continue;
        }
        if (verdict.excess >= 0.0) {
            *shortest = fmin(*shortest, refine(search, period, end, verdict.excess, next));
            break;
        }
        matrix_copy(search->W, next);
        matrix_copy(search->X, search->next_X);
        period = end;
        const double allowed =
            verdict.doubtful ? settings.least_halved * period : allowed_step(poles, period);
        /* Steps that only shrink are sure to come back to a loss that has been seen. */
        if (!loss_seen && 2.0 * step->period <= allowed)
            double_step(search);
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
        .X = matrix_new(&pool, n, n),
        .next_X = matrix_new(&pool, n, n),
        .sampled = schur_new(&pool, n),
    };
    const matrix next = matrix_new(&pool, n, n);
    const outcome result = pool.failed ? OUTCOME_NO_MEMORY : scan(&search, next, stop, period);
    pool_release(&pool);
    return result;
}
