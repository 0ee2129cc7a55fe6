/* Matrices have no least upper bound, so W is one with a small tr(S W), where S is the cost's
 * gradient in V. It is built in the coordinates where S is the identity. There each vertex adds the
 * positive part of its excess, and takes the share of S in those directions as its multiplier Z_i.
 */
#include "cost/h2/common_lyapunov.h"

#include <math.h>

#include "cost/h2/preconditioner.h"

static const struct {
    int most_rounds;
    double spare_noise; /* on every state, as a share of V: it covers the last round's change */
    double divergence;  /* the growth of tr X at which the polytope counts as too wide */
} constants = {60, 1e-6, 30.0};

common_lyapunov common_lyapunov_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n;
    common_lyapunov estimator = {.plant = plant,
                                 .loop = polytope_loop_new(pool, plant),
                                 .mean = loop_factors_new(pool, n, plant->step),
                                 .eigen = eigen_workspace_new(pool, n),
                                 .directions = POOL_ARRAY(pool, matrix, plant->vertices)};
    for (int v = 0; v < plant->vertices && !pool->failed; v++)
        estimator.directions[v] = matrix_new(pool, n, n);
    matrix *const squares[] = {&estimator.F,    &estimator.W,        &estimator.S,
                               &estimator.root, &estimator.previous, NULL};
    for (int k = 0; squares[k]; k++)
        *squares[k] = matrix_new(pool, n, n);
    for (size_t k = 0; k < sizeof estimator.square / sizeof *estimator.square; k++)
        estimator.square[k] = matrix_new(pool, n, n);
    return estimator;
}

static bool factor_mean_loop(const common_lyapunov *estimator)
{
    const int vertices = estimator->plant->vertices;
    matrix_fill(estimator->F, 0.0);
    for (int v = 0; v < vertices; v++)
        matrix_add(estimator->F, 1.0 / vertices, estimator->loop.F[v]);
    matrix_copy(estimator->mean.schur.T, estimator->F);
    return loop_factors_compute(&estimator->mean, estimator->plant->step, 0.0);
}

/* term + term' is by how much vertex v's Lyapunov operator exceeds the mean's at X. The term is E
 * X, or in discrete time E X (F_v + F)' / 2. TRANSPOSED gives the adjoint's. */
static void half_deviation(const common_lyapunov *estimator, int v, orientation as, matrix X,
                           matrix term)
{
    const matrix factor = estimator->square[3], product = estimator->square[4];
    const bool discrete = estimator->plant->step > 0.0;
    matrix_combine(factor, 1.0, estimator->loop.F[v], -1.0, estimator->F);
    matrix_multiply(discrete ? product : term, 1.0, factor, as, X, PLAIN, 0.0);
    if (!discrete)
        return;
    matrix_combine(factor, 0.5, estimator->loop.F[v], 0.5, estimator->F);
    matrix_multiply(term, 1.0, product, PLAIN, factor, as == PLAIN ? TRANSPOSED : PLAIN, 0.0);
}

/* W += the positive part of the excess, which is destroyed. */
static bool add_positive_part(const common_lyapunov *estimator, matrix excess, matrix *directions)
{
    const int n = excess.rows;
    if (!eigen_vectors(&estimator->eigen, excess))
        return false;
    int first = n;
    while (first > 0 && estimator->eigen.values[first - 1] > 0.0)
        first--;
    directions->cols = n - first;
    if (first == n)
        return true;
    const matrix vectors = matrix_block(excess, 0, first, n, n - first);
    matrix_copy(*directions, vectors);
    for (int k = first; k < n; k++)
        matrix_scale(matrix_block(excess, 0, k, n, 1), estimator->eigen.values[k]);
    matrix_multiply(estimator->W, 1.0, vectors, PLAIN, *directions, TRANSPOSED, 1.0);
    return true;
}

static bool bound_deviations(const common_lyapunov *estimator, matrix X, const stop_token *stop)
{
    const matrix term = estimator->square[0];
    make_definite(estimator->S, estimator->root);
    for (int v = 0; v < estimator->plant->vertices; v++) {
        half_deviation(estimator, v, PLAIN, X, term);
        if (estimator->plant->W.data) {
            matrix_add(term, 0.5, estimator->loop.V[v]);
            matrix_add(term, -0.5, estimator->loop.V[0]);
        }
        triangle_multiply(term, estimator->root, TRANSPOSED, FROM_LEFT);
        triangle_multiply(term, estimator->root, PLAIN, FROM_RIGHT);
        matrix_symmetrise(term, 1.0);
        if (v == 0) {
            matrix_copy(estimator->W, term);
            continue;
        }
        matrix_add(term, -1.0, estimator->W);
        if (stop_requested(stop) || !add_positive_part(estimator, term, &estimator->directions[v]))
            return false;
    }
    triangle_solve(estimator->W, estimator->root, TRANSPOSED, FROM_LEFT);
    triangle_solve(estimator->W, estimator->root, PLAIN, FROM_RIGHT);
    matrix_symmetrise(estimator->W, 0.5);
    return true;
}

/* Finds the next S from the multipliers, and gives those to the loop's gradient. */
static void update_multipliers(const common_lyapunov *estimator)
{
    const lq_plant *plant = estimator->plant;
    const matrix left = estimator->square[0], Z = estimator->square[1];
    polytope_loop_begin_gradient(&estimator->loop);
    matrix_copy(estimator->S, estimator->loop.M);
    matrix_copy(left, estimator->root);
    for (int v = plant->vertices - 1; v >= 0; v--) {
        matrix taken = left;
        if (v > 0) {
            taken = matrix_view(estimator->square[2].data, plant->n, estimator->directions[v].cols);
            matrix_multiply(taken, 1.0, left, PLAIN, estimator->directions[v], PLAIN, 0.0);
            matrix_multiply(left, -1.0, taken, PLAIN, estimator->directions[v], TRANSPOSED, 1.0);
        }
        matrix_multiply(Z, 1.0, taken, PLAIN, taken, TRANSPOSED, 0.0);
        half_deviation(estimator, v, TRANSPOSED, Z, estimator->square[2]);
        matrix_add(estimator->S, 2.0, estimator->square[2]);
        polytope_loop_add_multiplier(&estimator->loop, v, Z);
    }
    matrix_symmetrise(estimator->S, 0.5);
    loop_factors_solve(&estimator->mean, plant->step, TRANSPOSED, estimator->S);
}

/* W bounds E_i X + X E_i' for the previous X, so the spare noise must cover the change. */
static bool has_converged(const common_lyapunov *estimator, matrix X, double spare)
{
    const matrix change = estimator->square[0], term = estimator->square[1];
    matrix_combine(change, 1.0, X, -1.0, estimator->previous);
    for (int v = 0; v < estimator->plant->vertices; v++) {
        half_deviation(estimator, v, PLAIN, change, term);
        if (!(2.0 * matrix_norm(term) <= spare))
            return false;
    }
    return true;
}

static void solve_covariance(const common_lyapunov *estimator, matrix X, double spare)
{
    matrix_combine(X, 1.0, estimator->loop.V[0], 1.0, estimator->W);
    matrix_add_identity(X, spare);
    loop_factors_solve(&estimator->mean, estimator->plant->step, PLAIN, X);
}

double common_lyapunov_cost(common_lyapunov *estimator, matrix K, const stop_token *stop, matrix X,
                            matrix gradient)
{
    const lq_plant *plant = estimator->plant;
    polytope_loop_close(&estimator->loop, K);
    if (!factor_mean_loop(estimator))
        return INFINITY;
    const double noise = matrix_trace(plant->V) / plant->n;
    const double spare = constants.spare_noise * (noise > 0.0 ? noise : 1.0);
    matrix_copy(estimator->S, estimator->loop.M);
    loop_factors_solve(&estimator->mean, plant->step, TRANSPOSED, estimator->S);
    matrix_fill(estimator->W, 0.0);
    solve_covariance(estimator, X, spare);
    const double largest = constants.divergence * matrix_trace(X);
    for (int round = 0; round < constants.most_rounds && matrix_trace(X) <= largest; round++) {
        if (!bound_deviations(estimator, X, stop))
            break;
        update_multipliers(estimator);
        matrix_copy(estimator->previous, X);
        solve_covariance(estimator, X, spare);
        if (has_converged(estimator, X, spare)) {
            polytope_loop_gradient(&estimator->loop, X, gradient);
            return matrix_dot(estimator->loop.M, X) + estimator->loop.direct_cost;
        }
    }
    return INFINITY;
}
