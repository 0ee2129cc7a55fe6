/* Matrices have no least upper bound, so W is the one that is cheap for the cost: it is built in
 * the coordinates where S, the price of noise, is the identity. There each vertex adds the positive
 * part of its excess, and takes the share of S in those directions as its multiplier Z_i. */
#include "search/h2/envelope.h"

#include <math.h>

#include "linalg/lyapunov.h"
#include "search/h2/metric.h"

enum { MOST_ROUNDS = 60 };
/* Noise on every state, as a share of V's, that covers what the last round leaves unsettled. */
static const double spare_noise = 1e-6;
static const double runaway = 30.0;

envelope envelope_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n;
    envelope hull = {.plant = plant,
                     .mean = schur_new(pool, n),
                     .eigen = eigen_workspace_new(pool, n),
                     .deviations = POOL_ARRAY(pool, matrix, plant->vertices),
                     .rises = POOL_ARRAY(pool, matrix, plant->vertices),
                     .wide = matrix_new(pool, plant->m, n)};
    for (int v = 0; v < plant->vertices && !pool->failed; v++) {
        hull.deviations[v] = matrix_new(pool, n, n);
        hull.rises[v] = matrix_new(pool, n, n);
    }
    matrix *const squares[] = {&hull.M,         &hull.W,         &hull.S,
                               &hull.root,      &hull.previous,  &hull.square[0],
                               &hull.square[1], &hull.square[2], NULL};
    for (int k = 0; squares[k]; k++)
        *squares[k] = matrix_new(pool, n, n);
    return hull;
}

static bool split_loops(const envelope *hull, matrix K)
{
    const int vertices = hull->plant->vertices;
    matrix_fill(hull->mean.T, 0.0);
    for (int v = 0; v < vertices; v++) {
        plant_close_loop(hull->plant, v, K, hull->deviations[v]);
        matrix_add(hull->mean.T, 1.0 / vertices, hull->deviations[v]);
    }
    for (int v = 0; v < vertices; v++)
        matrix_add(hull->deviations[v], -1.0, hull->mean.T);
    return schur_factor(&hull->mean) && schur_is_stable(&hull->mean, 0.0);
}

/* W += the positive part of the excess, which is destroyed. */
static bool raise_by(const envelope *hull, matrix excess, matrix *rise)
{
    const int n = excess.rows;
    if (!eigen_vectors(&hull->eigen, excess))
        return false;
    int first = n;
    while (first > 0 && hull->eigen.values[first - 1] > 0.0)
        first--;
    rise->cols = n - first;
    if (first == n)
        return true;
    const matrix vectors = matrix_block(excess, 0, first, n, n - first);
    matrix_copy(*rise, vectors);
    for (int k = first; k < n; k++)
        matrix_scale(matrix_block(excess, 0, k, n, 1), hull->eigen.values[k]);
    matrix_multiply(hull->W, 1.0, vectors, PLAIN, *rise, TRANSPOSED, 1.0);
    return true;
}

static bool enclose(const envelope *hull, matrix X, const stop_token *stop)
{
    const matrix flow = hull->square[0];
    make_definite(hull->S, hull->root);
    for (int v = 0; v < hull->plant->vertices; v++) {
        matrix_multiply(flow, 1.0, hull->deviations[v], PLAIN, X, PLAIN, 0.0);
        triangle_multiply(flow, hull->root, TRANSPOSED, FROM_LEFT);
        triangle_multiply(flow, hull->root, PLAIN, FROM_RIGHT);
        matrix_symmetrise(flow, 1.0);
        if (v == 0) {
            matrix_copy(hull->W, flow);
            continue;
        }
        matrix_add(flow, -1.0, hull->W);
        if (stop_requested(stop) || !raise_by(hull, flow, &hull->rises[v]))
            return false;
    }
    triangle_solve(hull->W, hull->root, TRANSPOSED, FROM_LEFT);
    triangle_solve(hull->W, hull->root, PLAIN, FROM_RIGHT);
    matrix_symmetrise(hull->W, 0.5);
    return true;
}

/* Finds the next S from the multipliers, and leaves R K - N' - sum B_i'Z_i in `wide`. */
static void share_prices(const envelope *hull, matrix K)
{
    const lq_plant *plant = hull->plant;
    const matrix left = hull->square[0], Z = hull->square[1];
    matrix_transpose(hull->wide, plant->N);
    matrix_multiply(hull->wide, 1.0, plant->R, PLAIN, K, PLAIN, -1.0);
    matrix_copy(hull->S, hull->M);
    matrix_copy(left, hull->root);
    for (int v = plant->vertices - 1; v >= 0; v--) {
        matrix taken = left;
        if (v > 0) {
            taken = matrix_view(hull->square[2].data, plant->n, hull->rises[v].cols);
            matrix_multiply(taken, 1.0, left, PLAIN, hull->rises[v], PLAIN, 0.0);
            matrix_multiply(left, -1.0, taken, PLAIN, hull->rises[v], TRANSPOSED, 1.0);
        }
        matrix_multiply(Z, 1.0, taken, PLAIN, taken, TRANSPOSED, 0.0);
        lyapunov_residual(hull->S, hull->deviations[v], TRANSPOSED, Z);
        matrix_multiply(hull->wide, -1.0, plant->B[v], TRANSPOSED, Z, PLAIN, 1.0);
    }
    lyapunov_solve(&hull->mean, TRANSPOSED, hull->S);
}

/* W encloses the flows of the previous X, so the spare noise must cover those of the change. */
static bool is_settled(const envelope *hull, matrix X, double spare)
{
    const matrix change = hull->square[0], flow = hull->square[1];
    matrix_combine(change, 1.0, X, -1.0, hull->previous);
    for (int v = 0; v < hull->plant->vertices; v++) {
        matrix_multiply(flow, 1.0, hull->deviations[v], PLAIN, change, PLAIN, 0.0);
        if (!(2.0 * matrix_norm(flow) <= spare))
            return false;
    }
    return true;
}

static void solve_covariance(const envelope *hull, matrix X, double spare)
{
    matrix_combine(X, 1.0, hull->plant->V, 1.0, hull->W);
    matrix_add_identity(X, spare);
    lyapunov_solve(&hull->mean, PLAIN, X);
}

double envelope_cost(envelope *hull, matrix K, const stop_token *stop, matrix X, matrix gradient)
{
    const lq_plant *plant = hull->plant;
    if (!split_loops(hull, K))
        return INFINITY;
    const double noise = matrix_trace(plant->V) / plant->n;
    const double spare = spare_noise * (noise > 0.0 ? noise : 1.0);
    plant_loop_weight(plant, K, hull->M, hull->wide);
    matrix_copy(hull->S, hull->M);
    lyapunov_solve(&hull->mean, TRANSPOSED, hull->S);
    matrix_fill(hull->W, 0.0);
    solve_covariance(hull, X, spare);
    const double largest = runaway * matrix_trace(X);
    for (int round = 0; round < MOST_ROUNDS && matrix_trace(X) <= largest; round++) {
        if (!enclose(hull, X, stop))
            break;
        share_prices(hull, K);
        matrix_copy(hull->previous, X);
        solve_covariance(hull, X, spare);
        if (is_settled(hull, X, spare)) {
            matrix_multiply(gradient, 2.0, hull->wide, PLAIN, X, PLAIN, 0.0);
            return matrix_dot(hull->M, X);
        }
    }
    return INFINITY;
}
