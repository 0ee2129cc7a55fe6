/* Matrices have no least upper bound, so W is one with a small tr(S W), where S is the cost's
 * gradient in V. It is built in the coordinates where S is the identity. There each vertex adds the
 * positive part of its excess, and takes the share of S in those directions as its multiplier Z_i.
 */
#include "cost/h2/common_lyapunov.h"

#include <math.h>

#include "cost/h2/preconditioner.h"
#include "linalg/lyapunov.h"

static const struct {
    int most_rounds;
    double spare_noise; /* on every state, as a share of V: it covers the last round's change */
    double divergence;  /* the growth of tr X at which the polytope counts as too wide */
} constants = {60, 1e-6, 30.0};

common_lyapunov common_lyapunov_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n;
    common_lyapunov estimator = {.plant = plant,
                                 .mean = schur_new(pool, n),
                                 .eigen = eigen_workspace_new(pool, n),
                                 .deviations = POOL_ARRAY(pool, matrix, plant->vertices),
                                 .directions = POOL_ARRAY(pool, matrix, plant->vertices),
                                 .wide = matrix_new(pool, plant->m, n)};
    for (int v = 0; v < plant->vertices && !pool->failed; v++) {
        estimator.deviations[v] = matrix_new(pool, n, n);
        estimator.directions[v] = matrix_new(pool, n, n);
    }
    matrix *const squares[] = {&estimator.M,         &estimator.W,         &estimator.S,
                               &estimator.root,      &estimator.previous,  &estimator.square[0],
                               &estimator.square[1], &estimator.square[2], NULL};
    for (int k = 0; squares[k]; k++)
        *squares[k] = matrix_new(pool, n, n);
    return estimator;
}

static bool split_loops(const common_lyapunov *estimator, matrix K)
{
    const int vertices = estimator->plant->vertices;
    matrix_fill(estimator->mean.T, 0.0);
    for (int v = 0; v < vertices; v++) {
        plant_close_loop(estimator->plant, v, K, estimator->deviations[v]);
        matrix_add(estimator->mean.T, 1.0 / vertices, estimator->deviations[v]);
    }
    for (int v = 0; v < vertices; v++)
        matrix_add(estimator->deviations[v], -1.0, estimator->mean.T);
    return schur_factor(&estimator->mean) && schur_is_stable(&estimator->mean, 0.0);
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
        matrix_multiply(term, 1.0, estimator->deviations[v], PLAIN, X, PLAIN, 0.0);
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

/* Finds the next S from the multipliers, and leaves R K - N' - sum B_i'Z_i in `wide`. */
static void update_multipliers(const common_lyapunov *estimator, matrix K)
{
    const lq_plant *plant = estimator->plant;
    const matrix left = estimator->square[0], Z = estimator->square[1];
    matrix_transpose(estimator->wide, plant->N);
    matrix_multiply(estimator->wide, 1.0, plant->R, PLAIN, K, PLAIN, -1.0);
    matrix_copy(estimator->S, estimator->M);
    matrix_copy(left, estimator->root);
    for (int v = plant->vertices - 1; v >= 0; v--) {
        matrix taken = left;
        if (v > 0) {
            taken = matrix_view(estimator->square[2].data, plant->n, estimator->directions[v].cols);
            matrix_multiply(taken, 1.0, left, PLAIN, estimator->directions[v], PLAIN, 0.0);
            matrix_multiply(left, -1.0, taken, PLAIN, estimator->directions[v], TRANSPOSED, 1.0);
        }
        matrix_multiply(Z, 1.0, taken, PLAIN, taken, TRANSPOSED, 0.0);
        lyapunov_residual(estimator->S, estimator->deviations[v], TRANSPOSED, Z);
        matrix_multiply(estimator->wide, -1.0, plant->B[v], TRANSPOSED, Z, PLAIN, 1.0);
    }
    lyapunov_solve(&estimator->mean, TRANSPOSED, estimator->S);
}

/* W bounds E_i X + X E_i' for the previous X, so the spare noise must cover the change. */
static bool has_converged(const common_lyapunov *estimator, matrix X, double spare)
{
    const matrix change = estimator->square[0], term = estimator->square[1];
    matrix_combine(change, 1.0, X, -1.0, estimator->previous);
    for (int v = 0; v < estimator->plant->vertices; v++) {
        matrix_multiply(term, 1.0, estimator->deviations[v], PLAIN, change, PLAIN, 0.0);
        if (!(2.0 * matrix_norm(term) <= spare))
            return false;
    }
    return true;
}

static void solve_covariance(const common_lyapunov *estimator, matrix X, double spare)
{
    matrix_combine(X, 1.0, estimator->plant->V, 1.0, estimator->W);
    matrix_add_identity(X, spare);
    lyapunov_solve(&estimator->mean, PLAIN, X);
}

double common_lyapunov_cost(common_lyapunov *estimator, matrix K, const stop_token *stop, matrix X,
                            matrix gradient)
{
    const lq_plant *plant = estimator->plant;
    if (!split_loops(estimator, K))
        return INFINITY;
    const double noise = matrix_trace(plant->V) / plant->n;
    const double spare = constants.spare_noise * (noise > 0.0 ? noise : 1.0);
    plant_loop_weight(plant, K, estimator->M, estimator->wide);
    matrix_copy(estimator->S, estimator->M);
    lyapunov_solve(&estimator->mean, TRANSPOSED, estimator->S);
    matrix_fill(estimator->W, 0.0);
    solve_covariance(estimator, X, spare);
    const double largest = constants.divergence * matrix_trace(X);
    for (int round = 0; round < constants.most_rounds && matrix_trace(X) <= largest; round++) {
        if (!bound_deviations(estimator, X, stop))
            break;
        update_multipliers(estimator, K);
        matrix_copy(estimator->previous, X);
        solve_covariance(estimator, X, spare);
        if (has_converged(estimator, X, spare)) {
            matrix_multiply(gradient, 2.0, estimator->wide, PLAIN, X, PLAIN, 0.0);
            return matrix_dot(estimator->M, X);
        }
    }
    return INFINITY;
}
