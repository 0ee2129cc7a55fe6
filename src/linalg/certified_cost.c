#include "linalg/certified_cost.h"

#include <assert.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>

#include "linalg/lyapunov.h"
#include "linalg/symmetric.h"

static const struct {
    double round_offs; /* each entry of A and B K may be wrong by this many, and F stay stable */
    double cost_round_offs; /* and each weight by this many, from forming and scaling it */
    double trusted_error;   /* a cost that may be further out is recomputed in extended precision */
    double well_damped;     /* decay rate / fastest pole above which the proof may use that too */
    int refinements;        /* steps of iterative refinement in extended precision */
} settings = {.round_offs = 8.0,
              .cost_round_offs = 64.0,
              .trusted_error = 1e-9,
              .well_damped = 1e-4,
              .refinements = 4};

void feedback_dynamics(const feedback_loop *loop, matrix F)
{
    matrix_copy(F, loop->A);
    if (loop->K.data)
        matrix_multiply(F, -1.0, loop->B, PLAIN, loop->K, PLAIN, 1.0);
}

void feedback_weight(const feedback_loop *loop, matrix M, matrix scratch)
{
    matrix_copy(M, loop->Q);
    if (loop->K.data) {
        matrix_multiply(scratch, 1.0, loop->R, PLAIN, loop->K, PLAIN, 0.0);
        matrix_multiply(M, 1.0, loop->K, TRANSPOSED, scratch, PLAIN, 1.0);
        matrix_multiply(M, -2.0, loop->N, PLAIN, loop->K, PLAIN, 1.0);
    }
    matrix_symmetrise(M, 0.5);
}

cost_certifier cost_certifier_new(memory_pool *pool, int n, int m)
{
    return (cost_certifier){
        .form = schur_new(pool, n),
        .gramian = matrix_new(pool, n, n),
        .F = matrix_new(pool, n, n),
        .magnitudes = matrix_new(pool, n, n),
        .residual = matrix_new(pool, n, n),
        .source = matrix_new(pool, n, n),
        .wide = matrix_new(pool, m, n),
        .tall = matrix_new(pool, n, m),
        .scale = POOL_ARRAY(pool, double, n),
        .extended_L = POOL_ARRAY(pool, long double, n *n),
        .extended_KL = POOL_ARRAY(pool, long double, m *n),
    };
}

cost_certifier cost_certifier_for_step(memory_pool *pool, int n, int m, double step)
{
    cost_certifier certifier = cost_certifier_new(pool, n, m);
    certifier.discrete = step > 0.0;
    if (certifier.discrete) {
        certifier.stein = stein_new(pool, n);
        certifier.extended_F = POOL_ARRAY(pool, long double, n *n);
        certifier.extended_FL = POOL_ARRAY(pool, long double, n *n);
    }
    return certifier;
}

void certifier_solve_triangular(const cost_certifier *certifier, orientation as, matrix X)
{
    if (certifier->discrete)
        stein_solve_triangular(&certifier->stein, as, X);
    else
        lyapunov_solve_triangular(&certifier->form, as, X);
}

void certifier_solve(const cost_certifier *certifier, orientation as, matrix X)
{
    schur_enter(&certifier->form, X);
    certifier_solve_triangular(certifier, as, X);
    schur_leave(&certifier->form, X);
    matrix_symmetrise(X, 0.5);
}

/* sum += F X + X F', or in discrete time F X F' + sign X. */
static void add_flow(const cost_certifier *certifier, matrix sum, matrix F, matrix X, double sign)
{
    if (!certifier->discrete) {
        lyapunov_residual(sum, F, PLAIN, X);
        return;
    }
    stein_add_flow(sum, F, X, sign, certifier->form.scratch);
    matrix_symmetrise(sum, 0.5);
}

/* Whether every pole is inside the stable region by this share of the fastest, or of the circle. */
static bool has_margin(const cost_certifier *certifier, double share)
{
    const schur_form *form = &certifier->form;
    if (certifier->discrete)
        return schur_radius(form) < 1.0 - fmax(share, schur_axis_width(form));
    return schur_is_stable(form, share * schur_radius(form));
}

static void take_magnitudes(matrix target, matrix source)
{
    for (int j = 0; j < source.cols; j++)
        for (int i = 0; i < source.rows; i++)
            AT(target, i, j) = fabs(AT(source, i, j));
}

/* Balancing shrinks the couplings until they are like the diagonal. In discrete time the identity
 * sets that size: a deadbeat loop has no diagonal, and its scales would spread without limit. */
static bool balance_loop(const cost_certifier *certifier)
{
    const matrix F = certifier->F, copy = certifier->magnitudes;
    int first = 0, last = 0;
    matrix_copy(copy, F);
    for (int k = 0; k < F.rows && certifier->discrete; k++)
        AT(copy, k, k) = fmax(fabs(AT(F, k, k)), 1.0);
    if (LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', F.rows, copy.data, copy.stride, &first, &last,
                            certifier->scale) != 0)
        return false;
    matrix_rescale(F, certifier->scale, -1, certifier->scale, 1);
    return true;
}

/* Balances and factors F, and bounds its entries by |A| + |B| |K|. */
static bool factor_loop(const cost_certifier *certifier)
{
    const matrix F = certifier->F, K = certifier->loop.K;
    feedback_dynamics(&certifier->loop, F);
    if (!isfinite(matrix_norm(F)) || !balance_loop(certifier))
        return false;
    take_magnitudes(certifier->magnitudes, certifier->loop.A);
    if (K.data) {
        take_magnitudes(certifier->tall, certifier->loop.B);
        take_magnitudes(certifier->wide, K);
        matrix_multiply(certifier->magnitudes, 1.0, certifier->tall, PLAIN, certifier->wide, PLAIN,
                        1.0);
    }
    matrix_rescale(certifier->magnitudes, certifier->scale, -1, certifier->scale, 1);
    matrix_copy(certifier->form.T, F);
    return schur_factor(&certifier->form);
}

static void find_residual(const cost_certifier *certifier)
{
    matrix_copy(certifier->residual, certifier->source);
    add_flow(certifier, certifier->residual, certifier->F, certifier->gramian, -1.0);
}

/* F X + X F' + source = 0, with one step of refinement, which is left in `residual`. */
static void solve_gramian(const cost_certifier *certifier)
{
    matrix_copy(certifier->gramian, certifier->source);
    certifier_solve(certifier, PLAIN, certifier->gramian);
    find_residual(certifier);
    certifier_solve(certifier, PLAIN, certifier->residual);
    matrix_add(certifier->gramian, 1.0, certifier->residual);
}

/* F X F' - X + source, with F formed in extended precision and kept by rows. */
static void find_discrete_residual(const cost_certifier *certifier)
{
    const matrix A = certifier->loop.A, B = certifier->loop.B, K = certifier->loop.K;
    const int n = A.rows, m = K.data ? B.cols : 0;
    const long double *X = certifier->extended_L;
    long double *F = certifier->extended_F, *FX = certifier->extended_FL;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            long double entry = AT(A, i, j);
            for (int k = 0; k < m; k++)
                entry -= (long double)AT(B, i, k) * AT(K, k, j);
            F[i * n + j] = entry;
        }
        for (int j = 0; j < n; j++) {
            long double sum = 0.0;
            for (int k = 0; k < n; k++)
                sum += F[i * n + k] * X[j * n + k];
            FX[i * n + j] = sum;
        }
        for (int j = 0; j <= i; j++) {
            const double scale = certifier->scale[i] * certifier->scale[j];
            long double sum = scale * AT(certifier->source, i, j) - X[j * n + i];
            for (int k = 0; k < n; k++)
                sum += FX[i * n + k] * F[j * n + k];
            AT(certifier->residual, i, j) = AT(certifier->residual, j, i) = (double)sum / scale;
        }
    }
}

/* The residual of the extended Gramian, balanced. It goes by K X and not by F, whose round-off
 * would act outside the range of B, where the cost is most sensitive. */
static void find_extended_residual(const cost_certifier *certifier)
{
    const matrix A = certifier->loop.A, B = certifier->loop.B, K = certifier->loop.K;
    const int n = A.rows, m = K.data ? B.cols : 0;
    const long double *X = certifier->extended_L;
    long double *KX = certifier->extended_KL;
    for (int j = 0; j < n; j++)
        for (int input = 0; input < m; input++) {
            long double sum = 0.0;
            for (int k = 0; k < n; k++)
                sum += X[j * n + k] * AT(K, input, k);
            KX[j * m + input] = sum;
        }
    if (certifier->discrete) {
        find_discrete_residual(certifier);
        return;
    }
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++) {
            const double scale = certifier->scale[i] * certifier->scale[j];
            long double sum = scale * AT(certifier->source, i, j);
            for (int k = 0; k < n; k++)
                sum += X[j * n + k] * AT(A, i, k) + X[i * n + k] * AT(A, j, k);
            for (int k = 0; k < m; k++)
                sum -= KX[j * m + k] * AT(B, i, k) + KX[i * m + k] * AT(B, j, k);
            AT(certifier->residual, i, j) = AT(certifier->residual, j, i) = (double)sum / scale;
        }
}

/* Refines the Gramian of `source` in extended precision, and leaves its residual. The balancing is
 * by powers of two, and so exact. */
static void refine_gramian(const cost_certifier *certifier)
{
    const int n = certifier->F.rows;
    matrix_copy(certifier->residual, certifier->gramian);
    for (int round = 0; round <= settings.refinements; round++) {
        if (round > 0)
            certifier_solve(certifier, PLAIN, certifier->residual);
        for (int k = 0; k < n * n; k++) {
            const double scale = certifier->scale[k % n] * certifier->scale[k / n];
            const long double before = round > 0 ? certifier->extended_L[k] : 0.0L;
            certifier->extended_L[k] = before + scale * certifier->residual.data[k];
            certifier->gramian.data[k] = (double)certifier->extended_L[k] / scale;
        }
        find_extended_residual(certifier);
    }
}

/* Lyapunov's theorem: X is definite and F X + X F' = -I + E, where E, the residual plus all that
 * round-off of the given size could hide, is less than I. */
static bool proves_stability(const cost_certifier *certifier, double round_off)
{
    const double residual = matrix_norm(certifier->residual);
    take_magnitudes(certifier->source, certifier->gramian);
    matrix_fill(certifier->residual, 0.0);
    add_flow(certifier, certifier->residual, certifier->magnitudes, certifier->source, 1.0);
    matrix_copy(certifier->source, certifier->gramian);
    return residual + settings.round_offs * round_off * matrix_norm(certifier->residual) < 1.0 &&
           cholesky_factor(certifier->source);
}

/* Computed poles may be far from the true ones, hence the proof. Under a large gain it can need
 * extended precision. That is tried only where the poles are clearly left of the axis. */
static bool proved_stable(const cost_certifier *certifier)
{
    matrix_set_identity(certifier->source, 1.0);
    matrix_copy(certifier->gramian, certifier->source);
    certifier_solve(certifier, PLAIN, certifier->gramian);
    find_residual(certifier);
    if (proves_stability(certifier, DBL_EPSILON))
        return true;
    matrix_set_identity(certifier->source, 1.0);
    solve_gramian(certifier);
    find_residual(certifier);
    if (proves_stability(certifier, DBL_EPSILON))
        return true;
    if (!has_margin(certifier, settings.well_damped))
        return false;
    matrix_set_identity(certifier->source, 1.0);
    refine_gramian(certifier);
    return proves_stability(certifier, (double)LDBL_EPSILON);
}

/* tr(M L) from the refined Gramian, without forming M. */
static double extended_cost(const cost_certifier *certifier)
{
    const feedback_loop *loop = &certifier->loop;
    const matrix K = loop->K;
    const int n = loop->A.rows, m = loop->B.cols;
    long double cost = 0.0;
    for (int k = 0; k < n * n; k++)
        cost += certifier->extended_L[k] * AT(loop->Q, k % n, k / n);
    for (int input = 0; K.data && input < m; input++)
        for (int j = 0; j < n; j++) {
            long double weight = -2.0 * AT(loop->N, j, input);
            for (int other = 0; other < m; other++)
                weight += (long double)AT(loop->R, input, other) * AT(K, other, j);
            cost += certifier->extended_KL[j * m + input] * weight;
        }
    return (double)cost;
}

bool certified_stable(cost_certifier *certifier, const feedback_loop *loop)
{
    assert(loop->A.rows == certifier->F.rows && loop->B.cols == certifier->wide.rows);
    certifier->loop = *loop;
    return factor_loop(certifier) && has_margin(certifier, 0.0) &&
           (!certifier->discrete || stein_factor(&certifier->stein, &certifier->form)) &&
           proved_stable(certifier);
}

/* Where the input can undo all that is weighed, tr(Q L) cancels against the other terms, and what
 * is left is of the size eps tr(|Q| |L|). The second term allows for the error of L itself. */
static double cost_round_off(const cost_certifier *certifier)
{
    const matrix Q = certifier->magnitudes, L = certifier->residual;
    take_magnitudes(Q, certifier->loop.Q);
    matrix_rescale(Q, certifier->scale, 1, certifier->scale, 1);
    take_magnitudes(L, certifier->gramian);
    return settings.cost_round_offs * DBL_EPSILON *
           (matrix_dot(Q, L) + DBL_EPSILON * matrix_norm(Q) * matrix_norm(L));
}

double certified_cost(cost_certifier *certifier, const feedback_loop *loop)
{
    certifier->round_off = 0.0;
    if (!certified_stable(certifier, loop))
        return INFINITY;
    matrix_copy(certifier->source, loop->V);
    matrix_rescale(certifier->source, certifier->scale, -1, certifier->scale, -1);
    solve_gramian(certifier);
    const matrix M = certifier->magnitudes;
    feedback_weight(loop, M, certifier->wide);
    matrix_rescale(M, certifier->scale, 1, certifier->scale, 1);
    double cost = matrix_dot(M, certifier->gramian);

    /* The terms cancel under a large gain, such as one input needs for many unstable modes. */
    double error = fabs(matrix_dot(M, certifier->residual));
    take_magnitudes(M, M);
    take_magnitudes(certifier->residual, certifier->gramian);
    error += DBL_EPSILON * matrix_dot(M, certifier->residual);
    certifier->round_off = cost_round_off(certifier);
    if (error + certifier->round_off > settings.trusted_error * cost) {
        refine_gramian(certifier);
        cost = extended_cost(certifier);
    }
    if (!isfinite(cost))
        return INFINITY;
    return cost > certifier->round_off ? cost : 0.0;
}
