#include "analysis/loop.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

#include "linalg/lyapunov.h"
#include "linalg/symmetric.h"

/* How many round-offs each entry of A and B K may be wrong by, with the loop still stable. */
static const double tolerated_round_offs = 8.0;

loop_judge loop_judge_new(pool *memory, const plant *system)
{
    const int n = system->n;
    return (loop_judge){
        .system = system,
        .form = schur_new(memory, n),
        .gramian = matrix_new(memory, n, n),
        .F = matrix_new(memory, n, n),
        .envelope = matrix_new(memory, n, n),
        .residual = matrix_new(memory, n, n),
        .source = matrix_new(memory, n, n),
        .wide = matrix_new(memory, system->m, n),
        .tall = matrix_new(memory, n, system->m),
        .scale = POOL_ARRAY(memory, double, n),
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
    plant_close_loop(judge->system, vertex, K, F);
    if (!isfinite(matrix_norm(F)) ||
        LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', F.rows, F.data, F.stride, &first, &last,
                            judge->scale) != 0)
        return false;
    take_magnitudes(judge->envelope, judge->system->A[vertex]);
    if (K.data) {
        take_magnitudes(judge->tall, judge->system->B[vertex]);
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

/* F X + X F' + source = 0, with one step of refinement. */
static void solve_gramian(const loop_judge *judge)
{
    matrix_copy(judge->gramian, judge->source);
    lyapunov_solve(&judge->form, PLAIN, judge->gramian);
    find_residual(judge);
    lyapunov_solve(&judge->form, PLAIN, judge->residual);
    matrix_add(judge->gramian, 1.0, judge->residual);
    find_residual(judge);
}

/* Lyapunov's theorem: X is definite and F X + X F' = -I + E, where E, the residual plus all that
 * round-off could hide, is less than I. Computed poles alone may be far from the true ones. */
static bool proved_stable(const loop_judge *judge)
{
    matrix_set_identity(judge->source, 1.0);
    solve_gramian(judge);
    const double residual = matrix_norm(judge->residual);
    take_magnitudes(judge->source, judge->gramian);
    matrix_fill(judge->residual, 0.0);
    lyapunov_residual(judge->residual, judge->envelope, PLAIN, judge->source);
    const double hidden = tolerated_round_offs * DBL_EPSILON * matrix_norm(judge->residual);
    return residual + hidden < 1.0 && cholesky_factor(judge->gramian);
}

double loop_cost(const loop_judge *judge, int vertex, matrix K)
{
    if (!factor_loop(judge, vertex, K) || !schur_is_stable(&judge->form, 0.0) ||
        !proved_stable(judge))
        return INFINITY;
    matrix_copy(judge->source, judge->system->V);
    matrix_rescale(judge->source, judge->scale, -1, judge->scale, -1);
    solve_gramian(judge);
    matrix_rescale(judge->gramian, judge->scale, 1, judge->scale, 1);
    plant_loop_weight(judge->system, K, judge->source, judge->wide);
    const double cost = matrix_dot(judge->source, judge->gramian);
    return isfinite(cost) ? fmax(cost, 0.0) : (double)INFINITY;
}

double loop_worst_cost(const loop_judge *judge, matrix K)
{
    double worst = 0.0;
    for (int v = 0; v < judge->system->vertices && isfinite(worst); v++)
        worst = fmax(worst, loop_cost(judge, v, K));
    return worst;
}
