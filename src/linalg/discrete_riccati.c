/* Structure-preserving doubling gives a first S, without an inverse of A. With G = B B', S = Q and
 * W = I + G S, each of its steps doubles the horizon:
 *
 *     S += A'S W^-1 A,   G += A W^-1 G A',   A = A W^-1 A.
 *
 * All that is asked of it is a stable loop: Newton's method, as Hewer used it, then supplies the
 * accuracy. */
#include <lapacke.h>
#include <math.h>

#include "linalg/riccati.h"
#include "linalg/stein.h"
#include "linalg/symmetric.h"

static const struct {
    int doublings, newton_steps; /* at most */
    double doubling_tolerance;   /* the relative change at which doubling gives a first S */
    double newton_tolerance;     /* the relative correction at which S is solved */
    double largest_correction;   /* where corrections stop shrinking; above it, S is inaccurate */
} settings = {.doublings = 50,
              .newton_steps = 120,
              .doubling_tolerance = 1e-10,
              .newton_tolerance = 1e-13,
              .largest_correction = 1e-6};

typedef struct {
    matrix A, B, Q, S, K;
    const stop_token *stop;
    matrix power, G, W, solved; /* of the doubling; `solved` is W^-1 [A  G] */
    int *pivots;
    schur_form loop;
    stein_solver stein;
    matrix F, root, wide, square, correction;
} riccati_equation;

/* Returns the relative change of S. */
static double doubling_step(const riccati_equation *equation)
{
    const int n = equation->A.rows;
    const matrix A = equation->power, W = equation->W, square = equation->square;
    const matrix WA = matrix_block(equation->solved, 0, 0, n, n);
    const matrix WG = matrix_block(equation->solved, 0, n, n, n);
    matrix_set_identity(W, 1.0);
    matrix_multiply(W, 1.0, equation->G, PLAIN, equation->S, PLAIN, 1.0);
    matrix_copy(WA, A);
    matrix_copy(WG, equation->G);
    if (!matrix_is_finite(W) || LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 2 * n, W.data, W.stride,
                                                   equation->pivots, WA.data, WA.stride) != 0)
        return NAN;
    matrix_multiply(square, 1.0, A, PLAIN, WG, PLAIN, 0.0);
    matrix_multiply(equation->G, 1.0, square, PLAIN, A, TRANSPOSED, 1.0);
    matrix_multiply(square, 1.0, equation->S, PLAIN, WA, PLAIN, 0.0);
    matrix_multiply(W, 1.0, A, TRANSPOSED, square, PLAIN, 0.0);
    matrix_add(equation->S, 1.0, W);
    matrix_symmetrise(equation->S, 0.5);
    matrix_multiply(square, 1.0, A, PLAIN, WA, PLAIN, 0.0);
    matrix_copy(A, square);
    const double change = matrix_norm(W);
    return change == 0.0 ? 0.0 : change / matrix_norm(equation->S);
}

static bool estimate_by_doubling(const riccati_equation *equation, double extra_weight)
{
    matrix_copy(equation->power, equation->A);
    matrix_multiply(equation->G, 1.0, equation->B, PLAIN, equation->B, TRANSPOSED, 0.0);
    matrix_copy(equation->S, equation->Q);
    const double G_norm = matrix_norm(equation->G);
    if (G_norm > 0.0)
        matrix_add_identity(equation->S, extra_weight * (1.0 / G_norm + matrix_norm(equation->Q)) /
                                             equation->A.rows);
    double change = INFINITY;
    for (int step = 0; step < settings.doublings && change > settings.doubling_tolerance; step++)
        change = stop_requested(equation->stop) ? (double)NAN : doubling_step(equation);
    return !isnan(change);
}

/* Finds K from S, and factors F = A - B K. False unless that is stable. */
static bool close_loop(const riccati_equation *equation)
{
    matrix_multiply(equation->wide, 1.0, equation->B, TRANSPOSED, equation->S, PLAIN, 0.0);
    matrix_set_identity(equation->root, 1.0);
    matrix_multiply(equation->root, 1.0, equation->wide, PLAIN, equation->B, PLAIN, 1.0);
    if (!cholesky_factor(equation->root))
        return false;
    matrix_multiply(equation->K, 1.0, equation->wide, PLAIN, equation->A, PLAIN, 0.0);
    cholesky_solve(equation->K, equation->root, FROM_LEFT);
    matrix_copy(equation->F, equation->A);
    matrix_multiply(equation->F, -1.0, equation->B, PLAIN, equation->K, PLAIN, 1.0);
    matrix_copy(equation->loop.T, equation->F);
    return schur_factor(&equation->loop) &&
           schur_radius(&equation->loop) < 1.0 - schur_axis_width(&equation->loop) &&
           stein_factor(&equation->stein, &equation->loop);
}

/* Starts from a closed and stable loop. The residual is F'S F - S + Q + K'K. */
static riccati_outcome refine(const riccati_equation *equation)
{
    const matrix correction = equation->correction;
    double previous = INFINITY;
    for (int step = 0; step < settings.newton_steps; step++) {
        if (stop_requested(equation->stop))
            return RICCATI_STOPPED;
        matrix_combine(correction, 1.0, equation->Q, -1.0, equation->S);
        matrix_multiply(correction, 1.0, equation->K, TRANSPOSED, equation->K, PLAIN, 1.0);
        matrix_multiply(equation->square, 1.0, equation->S, PLAIN, equation->F, PLAIN, 0.0);
        matrix_multiply(correction, 1.0, equation->F, TRANSPOSED, equation->square, PLAIN, 1.0);
        matrix_symmetrise(correction, 0.5);
        schur_enter(&equation->loop, correction);
        stein_solve_triangular(&equation->stein, TRANSPOSED, correction);
        schur_leave(&equation->loop, correction);
        const double size = matrix_norm(correction), whole = matrix_norm(equation->S);
        matrix_add(equation->S, 1.0, correction);
        matrix_symmetrise(equation->S, 0.5);
        if (!close_loop(equation))
            break;
        if (size <=
            (size >= previous ? settings.largest_correction : settings.newton_tolerance) * whole)
            return RICCATI_SOLVED;
        previous = size;
    }
    return RICCATI_INACCURATE;
}

static riccati_outcome solve(const riccati_equation *equation)
{
    /* Doubling leaves alone an unstable mode that has no weight. */
    static const double extra_weights[] = {0.0, 1e-6, 1.0};
    riccati_outcome result = RICCATI_NOT_STABILISED;
    for (size_t k = 0; k < sizeof extra_weights / sizeof *extra_weights; k++) {
        if (estimate_by_doubling(equation, extra_weights[k]) && close_loop(equation))
            result = refine(equation);
        if (result == RICCATI_SOLVED)
            break;
        if (stop_requested(equation->stop))
            return RICCATI_STOPPED;
    }
    return result;
}

riccati_outcome discrete_riccati_solve(matrix S, matrix K, matrix A, matrix B, matrix Q,
                                       const stop_token *stop)
{
    const int n = A.rows, m = B.cols;
    memory_pool pool = {0};
    const riccati_equation equation = {
        .A = A,
        .B = B,
        .Q = Q,
        .S = S,
        .K = K,
        .stop = stop,
        .power = matrix_new(&pool, n, n),
        .G = matrix_new(&pool, n, n),
        .W = matrix_new(&pool, n, n),
        .solved = matrix_new(&pool, n, 2 * n),
        .pivots = POOL_ARRAY(&pool, int, n),
        .loop = schur_new(&pool, n),
        .stein = stein_new(&pool, n),
        .F = matrix_new(&pool, n, n),
        .root = matrix_new(&pool, m, m),
        .wide = matrix_new(&pool, m, n),
        .square = matrix_new(&pool, n, n),
        .correction = matrix_new(&pool, n, n),
    };
    const riccati_outcome result = pool.failed ? RICCATI_NO_MEMORY : solve(&equation);
    pool_release(&pool);
    return result;
}
