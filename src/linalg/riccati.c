/* The sign of the Hamiltonian [A -G; -Q -A'], with G = B B', gives a first S. All that is asked of
 * it is a stable A - G S: Newton's method, as Kleinman used it, then supplies the accuracy. */
#include "linalg/riccati.h"

#include <lapacke.h>
#include <math.h>

#include "linalg/lyapunov.h"

enum { SIGN_STEPS = 70, NEWTON_STEPS = 120, LAPACK_BLOCK = 64 };
static const double sign_tolerance = 1e-7, newton_tolerance = 1e-13;
/* Newton's corrections stop shrinking at round-off; larger than this, S is not to be trusted. */
static const double largest_final_correction = 1e-6;

typedef struct {
    matrix A, B, Q, S;
    const stop_token *stop;
    matrix sign, inverse; /* of order 2n */
    int *pivots;
    double *work;
    int work_size;
    schur_form loop;
    matrix gain, correction;
} riccati;

/* Solves for S / scale, with the scale that makes G and Q equally large. */
static double build_hamiltonian(const riccati *eq, double extra_weight)
{
    const int n = eq->A.rows;
    const matrix G = matrix_block(eq->sign, 0, n, n, n), Q = matrix_block(eq->sign, n, 0, n, n);
    const matrix adjoint = matrix_block(eq->sign, n, n, n, n);
    matrix_copy(matrix_block(eq->sign, 0, 0, n, n), eq->A);
    matrix_transpose(adjoint, eq->A);
    matrix_scale(adjoint, -1.0);
    matrix_multiply(G, 1.0, eq->B, PLAIN, eq->B, TRANSPOSED, 0.0);
    const double reach = matrix_norm(G), rate = matrix_norm(eq->A);
    matrix_copy(Q, eq->Q);
    if (reach > 0.0)
        matrix_add_identity(Q, extra_weight * (rate * rate / reach + matrix_norm(Q)) / n);
    const double weight = matrix_norm(Q);
    const double scale = reach > 0.0 && weight > 0.0 ? sqrt(weight / reach) : 1.0;
    matrix_scale(G, -scale);
    matrix_scale(Q, -1.0 / scale);
    return scale;
}

/* Newton's iteration for the sign, scaled by the determinant. Returns the relative change. */
static double sign_step(const riccati *eq)
{
    const matrix Z = eq->sign, W = eq->inverse;
    matrix_copy(W, Z);
    if (!matrix_is_finite(W) ||
        LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, W.rows, W.rows, W.data, W.stride, eq->pivots) != 0)
        return NAN;
    double log_determinant = 0.0;
    for (int k = 0; k < W.rows; k++)
        log_determinant += log(fabs(AT(W, k, k)));
    if (LAPACKE_dgetri_work(LAPACK_COL_MAJOR, W.rows, W.data, W.stride, eq->pivots, eq->work,
                            eq->work_size) != 0)
        return NAN;
    const double size = exp(log_determinant / W.rows);
    matrix_combine(W, 0.5 / size, Z, 0.5 * size, W);
    const double change = matrix_distance(W, Z) / matrix_norm(W);
    matrix_copy(Z, W);
    return change;
}

/* The stable subspace [I; S] is the null space of sign + I. */
static bool estimate_by_sign(const riccati *eq, double extra_weight)
{
    const int n = eq->A.rows;
    const double scale = build_hamiltonian(eq, extra_weight);
    double change = INFINITY;
    for (int step = 0; step < SIGN_STEPS && change > sign_tolerance; step++)
        change = stop_requested(eq->stop) ? (double)NAN : sign_step(eq);
    if (isnan(change))
        return false;
    matrix_add_identity(eq->sign, 1.0);
    if (LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', 2 * n, n, n, &AT(eq->sign, 0, n), eq->sign.stride,
                           eq->sign.data, eq->sign.stride, eq->work, eq->work_size) != 0)
        return false;
    matrix_copy(eq->S, matrix_block(eq->sign, 0, 0, n, n));
    matrix_symmetrise(eq->S, -0.5 * scale);
    return true;
}

static bool close_loop(const riccati *eq)
{
    matrix_multiply(eq->gain, 1.0, eq->B, TRANSPOSED, eq->S, PLAIN, 0.0);
    matrix_copy(eq->loop.T, eq->A);
    matrix_multiply(eq->loop.T, -1.0, eq->B, PLAIN, eq->gain, PLAIN, 1.0);
    return schur_factor(&eq->loop) && schur_is_stable(&eq->loop, 0.0);
}

/* Each diagonal entry against its own size, so that a small part of S converges too. */
static double relative_size(matrix correction, matrix S)
{
    const double least = 1e-6 * matrix_norm(S) + 1e-300;
    double size = 1e-6 * matrix_norm(correction) / least;
    for (int k = 0; k < S.rows; k++)
        size = fmax(size, fabs(AT(correction, k, k)) / (fabs(AT(S, k, k)) + least));
    return size;
}

/* Starts from a closed and stable loop. */
static riccati_outcome refine(const riccati *eq)
{
    double previous = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        if (stop_requested(eq->stop))
            return RICCATI_STOPPED;
        matrix_copy(eq->correction, eq->Q);
        matrix_multiply(eq->correction, -1.0, eq->gain, TRANSPOSED, eq->gain, PLAIN, 1.0);
        lyapunov_residual(eq->correction, eq->A, TRANSPOSED, eq->S);
        lyapunov_solve(&eq->loop, TRANSPOSED, eq->correction);
        const double size = relative_size(eq->correction, eq->S);
        const bool at_round_off =
            size >= previous &&
            matrix_norm(eq->correction) <= largest_final_correction * matrix_norm(eq->S);
        matrix_add(eq->S, 1.0, eq->correction);
        if (size <= newton_tolerance && matrix_is_finite(eq->S))
            return RICCATI_SOLVED;
        if (!close_loop(eq))
            break;
        if (at_round_off)
            return RICCATI_SOLVED;
        previous = size;
    }
    return RICCATI_INACCURATE;
}

static riccati_outcome solve(const riccati *eq)
{
    /* More weight on the state moves the Hamiltonian's eigenvalues away from the axis. */
    static const double extra_weights[] = {0.0, 1e-6, 1.0, 1e6};
    riccati_outcome result = RICCATI_NOT_STABILISED;
    matrix_fill(eq->S, 0.0);
    if (matrix_norm(eq->Q) == 0.0 && close_loop(eq))
        return RICCATI_SOLVED;
    for (size_t k = 0; k < sizeof extra_weights / sizeof *extra_weights; k++) {
        if (estimate_by_sign(eq, extra_weights[k]) && close_loop(eq))
            result = refine(eq);
        if (result == RICCATI_SOLVED)
            return result;
        if (stop_requested(eq->stop))
            return RICCATI_STOPPED;
    }
    matrix_fill(eq->S, 0.0);
    return close_loop(eq) ? refine(eq) : result;
}

riccati_outcome riccati_solve(matrix S, matrix A, matrix B, matrix Q, const stop_token *stop)
{
    const int n = A.rows;
    memory_pool pool = {0};
    riccati eq = {.A = A, .B = B, .Q = Q, .S = S, .stop = stop};
    eq.sign = matrix_new(&pool, 2 * n, 2 * n);
    eq.inverse = matrix_new(&pool, 2 * n, 2 * n);
    eq.pivots = POOL_ARRAY(&pool, int, 2 * n);
    eq.work_size = 2 * n * LAPACK_BLOCK;
    eq.work = POOL_ARRAY(&pool, double, eq.work_size);
    eq.loop = schur_new(&pool, n);
    eq.gain = matrix_new(&pool, B.cols, n);
    eq.correction = matrix_new(&pool, n, n);
    const riccati_outcome result = pool.failed ? RICCATI_NO_MEMORY : solve(&eq);
    pool_release(&pool);
    return result;
}
