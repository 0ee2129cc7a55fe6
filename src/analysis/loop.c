#include "analysis/loop.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

#include "linalg/lyapunov.h"
#include "linalg/symmetric.h"

/* How many round-offs each entry of A and B K may be wrong by, with the loop still stable. */
static const double tolerated_round_offs = 8.0;
/* A cost that may be further out than this share is computed again in extended precision. */
static const double trusted_error = 1e-9;
/* The slowest decay, beside the fastest pole. */
static const double well_damped = 1e-4;
enum { FINE_ROUNDS = 4 };

loop_judge loop_judge_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n;
    return (loop_judge){
        .plant = plant,
        .form = schur_new(pool, n),
        .gramian = matrix_new(pool, n, n),
        .F = matrix_new(pool, n, n),
        .envelope = matrix_new(pool, n, n),
        .residual = matrix_new(pool, n, n),
        .source = matrix_new(pool, n, n),
        .wide = matrix_new(pool, plant->m, n),
        .tall = matrix_new(pool, n, plant->m),
        .scale = POOL_ARRAY(pool, double, n),
        .fine_gramian = POOL_ARRAY(pool, long double, n *n),
        .fine_inputs = POOL_ARRAY(pool, long double, plant->m *n),
    };
}

static void take_magnitudes(matrix target, matrix source)
{
    for (int j = 0; j < source.cols; j++)
        for (int i = 0; i < source.rows; i++)
            AT(target, i, j) = fabs(AT(source, i, j));
}

/* Balances and factors F, and bounds its entries by the envelope |A| + |B| |K|. */
static bool factor_loop(const loop_judge *judge, int vertex, matrix K)
{
    const matrix F = judge->F;
    int first = 0, last = 0;
    plant_close_loop(judge->plant, vertex, K, F);
    if (!isfinite(matrix_norm(F)) ||
        LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', F.rows, F.data, F.stride, &first, &last,
                            judge->scale) != 0)
        return false;
    take_magnitudes(judge->envelope, judge->plant->A[vertex]);
    if (K.data) {
        take_magnitudes(judge->tall, judge->plant->B[vertex]);
        take_magnitudes(judge->wide, K);
        matrix_multiply(judge->envelope, 1.0, judge->tall, PLAIN, judge->wide, PLAIN, 1.0);
    }
    matrix_rescale(judge->envelope, judge->scale, -1, judge->scale, 1);
    matrix_copy(judge->form.T, F);
    return schur_factor(&judge->form);
}

static void find_residual(const loop_judge *judge)
{
    matrix_copy(judge->residual, judge->source);
    lyapunov_residual(judge->residual, judge->F, PLAIN, judge->gramian);
}

/* F X + X F' + source = 0, with one step of refinement, which is left in `residual`. */
static void solve_gramian(const loop_judge *judge)
{
    matrix_copy(judge->gramian, judge->source);
    lyapunov_solve(&judge->form, PLAIN, judge->gramian);
    find_residual(judge);
    lyapunov_solve(&judge->form, PLAIN, judge->residual);
    matrix_add(judge->gramian, 1.0, judge->residual);
}

/* The residual of the fine Gramian, balanced. It goes by K X and not by F, whose round-off would
 * act outside the range of B, where the cost is most sensitive. */
static void find_fine_residual(const loop_judge *judge, int vertex, matrix K)
{
    const matrix A = judge->plant->A[vertex], B = judge->plant->B[vertex];
    const int n = A.rows, m = K.data ? B.cols : 0;
    const long double *X = judge->fine_gramian;
    long double *KX = judge->fine_inputs;
    for (int j = 0; j < n; j++)
        for (int input = 0; input < m; input++) {
            long double sum = 0.0;
            for (int k = 0; k < n; k++)
                sum += X[j * n + k] * AT(K, input, k);
            KX[j * m + input] = sum;
        }
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++) {
            const double scale = judge->scale[i] * judge->scale[j];
            long double sum = scale * AT(judge->source, i, j);
            for (int k = 0; k < n; k++)
                sum += X[j * n + k] * AT(A, i, k) + X[i * n + k] * AT(A, j, k);
            for (int k = 0; k < m; k++)
                sum -= KX[j * m + k] * AT(B, i, k) + KX[i * m + k] * AT(B, j, k);
            AT(judge->residual, i, j) = AT(judge->residual, j, i) = (double)sum / scale;
        }
}

/* Refines the Gramian of `source` in extended precision, and leaves its residual. The balancing is
 * by powers of two, and so exact. */
static void refine_gramian(const loop_judge *judge, int vertex, matrix K)
{
    const int n = judge->plant->n;
    matrix_copy(judge->residual, judge->gramian);
    for (int round = 0; round <= FINE_ROUNDS; round++) {
        if (round > 0)
            lyapunov_solve(&judge->form, PLAIN, judge->residual);
        for (int k = 0; k < n * n; k++) {
            const double scale = judge->scale[k % n] * judge->scale[k / n];
            const long double before = round > 0 ? judge->fine_gramian[k] : 0.0L;
            judge->fine_gramian[k] = before + scale * judge->residual.data[k];
            judge->gramian.data[k] = (double)judge->fine_gramian[k] / scale;
        }
        find_fine_residual(judge, vertex, K);
    }
}

/* Lyapunov's theorem: X is definite and F X + X F' = -I + E, where E, the residual plus all that
 * round-off of the given size could hide, is less than I. */
static bool proves_stability(const loop_judge *judge, double round_off)
{
    const double residual = matrix_norm(judge->residual);
    take_magnitudes(judge->source, judge->gramian);
    matrix_fill(judge->residual, 0.0);
    lyapunov_residual(judge->residual, judge->envelope, PLAIN, judge->source);
    matrix_copy(judge->source, judge->gramian);
    return residual + tolerated_round_offs * round_off * matrix_norm(judge->residual) < 1.0 &&
           cholesky_factor(judge->source);
}

/* Computed poles alone may be far from the true ones. Under a large gain the proof can need
 * extended precision, which only a loop that looks well damped is granted. */
static bool proved_stable(const loop_judge *judge, int vertex, matrix K)
{
    matrix_set_identity(judge->source, 1.0);
    solve_gramian(judge);
    find_residual(judge);
    if (proves_stability(judge, DBL_EPSILON))
        return true;
    if (!schur_is_stable(&judge->form, well_damped * schur_radius(&judge->form)))
        return false;
    matrix_set_identity(judge->source, 1.0);
    refine_gramian(judge, vertex, K);
    return proves_stability(judge, (double)LDBL_EPSILON);
}

/* tr(M L) from the refined Gramian, without forming M. */
static double fine_cost(const loop_judge *judge, matrix K)
{
    const lq_plant *plant = judge->plant;
    const int n = plant->n;
    long double cost = 0.0;
    for (int k = 0; k < n * n; k++)
        cost += judge->fine_gramian[k] * AT(plant->Q, k % n, k / n);
    for (int input = 0; K.data && input < plant->m; input++)
        for (int j = 0; j < n; j++) {
            long double weight = -2.0 * AT(plant->N, j, input);
            for (int other = 0; other < plant->m; other++)
                weight += (long double)AT(plant->R, input, other) * AT(K, other, j);
            cost += judge->fine_inputs[j * plant->m + input] * weight;
        }
    return (double)cost;
}

double loop_cost(const loop_judge *judge, int vertex, matrix K)
{
    if (!factor_loop(judge, vertex, K) || !schur_is_stable(&judge->form, 0.0) ||
        !proved_stable(judge, vertex, K))
        return INFINITY;
    matrix_copy(judge->source, judge->plant->V);
    matrix_rescale(judge->source, judge->scale, -1, judge->scale, -1);
    solve_gramian(judge);
    const matrix M = judge->envelope;
    plant_loop_weight(judge->plant, K, M, judge->wide);
    matrix_rescale(M, judge->scale, 1, judge->scale, 1);
    double cost = matrix_dot(M, judge->gramian);

    /* The terms cancel under a large gain, such as one input needs for many unstable modes. */
    const double correction = fabs(matrix_dot(M, judge->residual));
    take_magnitudes(M, M);
    take_magnitudes(judge->residual, judge->gramian);
    if (correction + DBL_EPSILON * matrix_dot(M, judge->residual) > trusted_error * cost) {
        refine_gramian(judge, vertex, K);
        cost = fine_cost(judge, K);
    }
    return isfinite(cost) ? fmax(cost, 0.0) : (double)INFINITY;
}

double loop_worst_cost(const loop_judge *judge, matrix K)
{
    double worst = 0.0;
    for (int v = 0; v < judge->plant->vertices && isfinite(worst); v++)
        worst = fmax(worst, loop_cost(judge, v, K));
    return worst;
}
