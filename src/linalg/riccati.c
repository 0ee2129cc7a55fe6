/* The sign of the Hamiltonian [A -G; -Q -A'], with G = B B', gives a first S. All that is asked of
 * it is a stable A - G S: Newton's method, as Kleinman used it, then supplies the accuracy. */
#include "linalg/riccati.h"

#include <lapacke.h>
#include <math.h>

#include "linalg/lyapunov.h"

enum { LAPACK_BLOCK = 64 };

static const struct {
    int sign_steps, newton_steps; /* at most */
    double sign_tolerance;        /* the relative change at which the sign gives a first S */
    double newton_tolerance;      /* the relative correction at which S is solved */
    double largest_correction;    /* where corrections stop shrinking; above it, S is inaccurate */
    double least_diagonal;        /* a smaller share of |S| need not converge by itself */
} settings = {.sign_steps = 70,
              .newton_steps = 120,
              .sign_tolerance = 1e-7,
              .newton_tolerance = 1e-13,
              .largest_correction = 1e-6,
              .least_diagonal = 1e-6};

typedef struct {
    matrix A, B, Q, S;
    const stop_token *stop;
    matrix sign, inverse; /* of order 2n */
    int *pivots;
    double *work;
    int work_size;
    schur_form loop;
    matrix gain, correction;
} riccati_equation;

/* Solves for S / scale, with the scale that makes G and Q equally large. */
static double build_hamiltonian(const riccati_equation *equation, double extra_weight)
{
    const int n = equation->A.rows;
    const matrix G = matrix_block(equation->sign, 0, n, n, n),
                 Q = matrix_block(equation->sign, n, 0, n, n);
    const matrix adjoint = matrix_block(equation->sign, n, n, n, n);
    matrix_copy(matrix_block(equation->sign, 0, 0, n, n), equation->A);
    matrix_transpose(adjoint, equation->A);
    matrix_scale(adjoint, -1.0);
    matrix_multiply(G, 1.0, equation->B, PLAIN, equation->B, TRANSPOSED, 0.0);
    const double G_norm = matrix_norm(G), A_norm = matrix_norm(equation->A);
    matrix_copy(Q, equation->Q);
    if (G_norm > 0.0)
        matrix_add_identity(Q, extra_weight * (A_norm * A_norm / G_norm + matrix_norm(Q)) / n);
    const double Q_norm = matrix_norm(Q);
    const double scale = G_norm > 0.0 && Q_norm > 0.0 ? sqrt(Q_norm / G_norm) : 1.0;
    matrix_scale(G, -scale);
    matrix_scale(Q, -1.0 / scale);
    return scale;
}

/* Newton's iteration for the sign, scaled by the determinant. Returns the relative change. */
static double sign_step(const riccati_equation *equation)
{
    const matrix Z = equation->sign, W = equation->inverse;
    matrix_copy(W, Z);
    if (!matrix_is_finite(W) || LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, W.rows, W.rows, W.data,
                                                    W.stride, equation->pivots) != 0)
        return NAN;
    double log_determinant = 0.0;
    for (int k = 0; k < W.rows; k++)
        log_determinant += log(fabs(AT(W, k, k)));
    if (LAPACKE_dgetri_work(LAPACK_COL_MAJOR, W.rows, W.data, W.stride, equation->pivots,
                            equation->work, equation->work_size) != 0)
        return NAN;
    const double size = exp(log_determinant / W.rows);
    matrix_combine(W, 0.5 / size, Z, 0.5 * size, W);
    const double change = matrix_distance(W, Z) / matrix_norm(W);
    matrix_copy(Z, W);
    return change;
}

/* The stable subspace [I; S] is the null space of sign + I. */
static bool estimate_by_sign(const riccati_equation *equation, double extra_weight)
{
    const int n = equation->A.rows;
    const double scale = build_hamiltonian(equation, extra_weight);
    double change = INFINITY;
    for (int step = 0; step < settings.sign_steps && change > settings.sign_tolerance; step++)
        change = stop_requested(equation->stop) ? (double)NAN : sign_step(equation);
    if (isnan(change))
        return false;
    matrix_add_identity(equation->sign, 1.0);
    if (LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', 2 * n, n, n, &AT(equation->sign, 0, n),
                           equation->sign.stride, equation->sign.data, equation->sign.stride,
                           equation->work, equation->work_size) != 0)
        return false;
    matrix_copy(equation->S, matrix_block(equation->sign, 0, 0, n, n));
    matrix_symmetrise(equation->S, -0.5 * scale);
    return true;
}

static bool close_loop(const riccati_equation *equation)
{
    matrix_multiply(equation->gain, 1.0, equation->B, TRANSPOSED, equation->S, PLAIN, 0.0);
    matrix_copy(equation->loop.T, equation->A);
    matrix_multiply(equation->loop.T, -1.0, equation->B, PLAIN, equation->gain, PLAIN, 1.0);
    return schur_factor(&equation->loop) && schur_is_stable(&equation->loop, 0.0);
}

/* Each diagonal entry against its own size, so that a small part of S converges too. */
static double relative_size(matrix correction, matrix S)
{
    const double least = settings.least_diagonal * matrix_norm(S) + 1e-300;
    double size = settings.least_diagonal * matrix_norm(correction) / least;
    for (int k = 0; k < S.rows; k++)
        size = fmax(size, fabs(AT(correction, k, k)) / (fabs(AT(S, k, k)) + least));
    return size;
}

/* Starts from a closed and stable loop. */
static riccati_outcome refine(const riccati_equation *equation)
{
    double previous = INFINITY;
    for (int step = 0; step < settings.newton_steps; step++) {
        if (stop_requested(equation->stop))
            return RICCATI_STOPPED;
        matrix_copy(equation->correction, equation->Q);
        matrix_multiply(equation->correction, -1.0, equation->gain, TRANSPOSED, equation->gain,
                        PLAIN, 1.0);
        lyapunov_residual(equation->correction, equation->A, TRANSPOSED, equation->S);
        lyapunov_solve(&equation->loop, TRANSPOSED, equation->correction);
        const double size = relative_size(equation->correction, equation->S);
        const bool at_round_off =
            size >= previous && matrix_norm(equation->correction) <=
                                    settings.largest_correction * matrix_norm(equation->S);
        matrix_add(equation->S, 1.0, equation->correction);
        if (size <= settings.newton_tolerance && matrix_is_finite(equation->S))
            return RICCATI_SOLVED;
        if (!close_loop(equation))
            break;
        if (at_round_off)
            return RICCATI_SOLVED;
        previous = size;
    }
    return RICCATI_INACCURATE;
}

static riccati_outcome solve(const riccati_equation *equation)
{
    /* More weight on the state moves the Hamiltonian's eigenvalues away from the axis. */
    static const double extra_weights[] = {0.0, 1e-6, 1.0, 1e6};
    riccati_outcome result = RICCATI_NOT_STABILISED;
    matrix_fill(equation->S, 0.0);
    if (matrix_norm(equation->Q) == 0.0 && close_loop(equation))
        return RICCATI_SOLVED;
    for (size_t k = 0; k < sizeof extra_weights / sizeof *extra_weights; k++) {
        if (estimate_by_sign(equation, extra_weights[k]) && close_loop(equation))
            result = refine(equation);
        if (result == RICCATI_SOLVED)
            return result;
        if (stop_requested(equation->stop))
            return RICCATI_STOPPED;
    }
    matrix_fill(equation->S, 0.0);
    return close_loop(equation) ? refine(equation) : result;
}

riccati_outcome riccati_solve(matrix S, matrix A, matrix B, matrix Q, const stop_token *stop)
{
    const int n = A.rows;
    memory_pool pool = {0};
    riccati_equation equation = {.A = A, .B = B, .Q = Q, .S = S, .stop = stop};
    equation.sign = matrix_new(&pool, 2 * n, 2 * n);
    equation.inverse = matrix_new(&pool, 2 * n, 2 * n);
    equation.pivots = POOL_ARRAY(&pool, int, 2 * n);
    equation.work_size = 2 * n * LAPACK_BLOCK;
    equation.work = POOL_ARRAY(&pool, double, equation.work_size);
    equation.loop = schur_new(&pool, n);
    equation.gain = matrix_new(&pool, B.cols, n);
    equation.correction = matrix_new(&pool, n, n);
    const riccati_outcome result = pool.failed ? RICCATI_NO_MEMORY : solve(&equation);
    pool_release(&pool);
    return result;
}
