/* The LQG controller is u = -(D y + H e), de/dt or e+ = Ae e + Be y, for an estimate e. Agent i
 * keeps z = T e, and takes e = Pi z for the rest. T and Pi truncate the balanced realisation of two
 * Gramians of LQR's loop: the covariance P of e, and the energy O that e puts into the agent's
 * inputs. */
#include "problem/observer.h"

#include <math.h>

#include "linalg/riccati.h"
#include "linalg/symmetric.h"
#include "problem/controller_states.h"
#include "problem/time_domain.h"

static const struct {
    double least_noise; /* on a sensor without any, as a share of its variance */
    double ridge;       /* on V, W and P, as a share of their size */
} settings = {.least_noise = 1e-2, .ridge = 1e-9};

typedef struct {
    const lq_plant *plant;
    matrix A, B, C, G; /* of the model's states and measurements */
    matrix L,
        innovations; /* the Kalman predictor's gain, and a root of the covariance of y - C e */
    matrix D, H, Ae, Be;
    loop_factors loop; /* LQR's */
    matrix P_root;
    memory_pool *pool;
} lqg_controller;

static void add_ridge(matrix X)
{
    const double size = matrix_trace(X) / X.rows;
    matrix_add_identity(X, size > 0.0 ? settings.ridge * size : 1.0);
}

static bool factor_sensor_noise(const lq_plant *plant, matrix root)
{
    const double unit = plant->step > 0.0 ? 1.0 : 1.0 / plant->controller_rate;
    if (plant->W.data)
        matrix_copy(root, matrix_block(plant->W, 0, 0, root.rows, root.rows));
    for (int k = 0; k < root.rows; k++)
        AT(root, k, k) +=
            AT(root, k, k) > 0.0 ? settings.ridge * AT(root, k, k) : settings.least_noise * unit;
    return cholesky_factor(root);
}

/* LQR's dual, with sensors of unit noise and the correlated part of the noise folded into A. */
static bool solve_filter(const lqg_controller *lqg)
{
    const lq_plant *plant = lqg->plant;
    const int n = lqg->A.rows, p = lqg->C.rows;
    memory_pool *pool = lqg->pool;
    const matrix root = matrix_new(pool, p, p), A = matrix_new(pool, n, n),
                 B = matrix_new(pool, n, p);
    const matrix V = matrix_clone(pool, matrix_block(plant->V, 0, 0, n, n));
    const matrix S = matrix_new(pool, n, n), gain = matrix_new(pool, p, n),
                 SC = matrix_new(pool, n, p);
    if (pool->failed || !factor_sensor_noise(plant, root))
        return false;
    if (plant->W.data)
        matrix_copy(lqg->L, matrix_block(plant->V_wv, 0, 0, n, p));
    triangle_solve(lqg->L, root, TRANSPOSED, FROM_RIGHT);
    matrix_transpose(B, lqg->C);
    triangle_solve(B, root, TRANSPOSED, FROM_RIGHT);
    matrix_transpose(A, lqg->A);
    matrix_multiply(A, -1.0, B, PLAIN, lqg->L, TRANSPOSED, 1.0);
    add_ridge(V);
    matrix_multiply(V, -1.0, lqg->L, PLAIN, lqg->L, TRANSPOSED, 1.0);
    const riccati_outcome result = plant->step > 0.0
                                       ? discrete_riccati_solve(S, gain, A, B, V, NULL)
                                       : riccati_solve(S, A, B, V, NULL);
    pool->failed |= result == RICCATI_NO_MEMORY;
    if (result != RICCATI_SOLVED)
        return false;
    if (plant->step == 0.0)
        matrix_multiply(gain, 1.0, B, TRANSPOSED, S, PLAIN, 0.0);
    matrix_transpose(SC, gain);
    matrix_add(lqg->L, 1.0, SC);
    triangle_solve(lqg->L, root, PLAIN, FROM_RIGHT);
    matrix_copy(lqg->innovations, root);
    if (plant->step == 0.0)
        return true;
    /* In discrete time, u also uses the present sample. */
    matrix_multiply(SC, 1.0, S, PLAIN, lqg->C, TRANSPOSED, 0.0);
    matrix_multiply(lqg->innovations, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    matrix_multiply(lqg->innovations, 1.0, lqg->C, PLAIN, SC, PLAIN, 1.0);
    if (!cholesky_factor(lqg->innovations))
        return false;
    cholesky_solve(SC, lqg->innovations, FROM_RIGHT);
    matrix_multiply(lqg->D, 1.0, lqg->G, PLAIN, SC, PLAIN, 0.0);
    return true;
}

static bool realise(const lqg_controller *lqg)
{
    matrix_multiply(lqg->H, -1.0, lqg->D, PLAIN, lqg->C, PLAIN, 1.0);
    matrix_multiply(lqg->Ae, -1.0, lqg->B, PLAIN, lqg->H, PLAIN, 1.0);
    matrix_multiply(lqg->Ae, -1.0, lqg->L, PLAIN, lqg->C, PLAIN, 1.0);
    matrix_copy(lqg->Be, lqg->L);
    matrix_multiply(lqg->Be, -1.0, lqg->B, PLAIN, lqg->D, PLAIN, 1.0);

    matrix_copy(lqg->loop.schur.T, lqg->A);
    matrix_multiply(lqg->loop.schur.T, -1.0, lqg->B, PLAIN, lqg->G, PLAIN, 1.0);
    if (!loop_factors_compute(&lqg->loop, lqg->plant->step, 0.0))
        return false;
    matrix_copy(lqg->L, lqg->Be);
    triangle_multiply(lqg->L, lqg->innovations, PLAIN, FROM_RIGHT);
    matrix_multiply(lqg->P_root, 1.0, lqg->L, PLAIN, lqg->L, TRANSPOSED, 0.0);
    loop_factors_solve(&lqg->loop, lqg->plant->step, PLAIN, lqg->P_root);
    add_ridge(lqg->P_root);
    return cholesky_factor(lqg->P_root);
}

/* Fills the agent's rows of K. Its states have unit variance; any beyond the plant's stay idle. */
static bool truncate_for_agent(const lqg_controller *lqg, int i, memory_pool *scratch, matrix K)
{
    const lq_plant *plant = lqg->plant;
    const int n = lqg->A.rows, q = plant->order < n ? plant->order : n;
    const int first = plant->inputs.start[i], real = group_size(plant->inputs, i) - plant->order;
    const int own = plant_first_own_column(plant, i);
    const matrix H = matrix_block(lqg->H, first, 0, real, n), O = matrix_new(scratch, n, n);
    const matrix Tt = matrix_new(scratch, n, q), Pi = matrix_new(scratch, n, q),
                 AePi = matrix_new(scratch, n, q);
    const eigen_workspace eigen = eigen_workspace_new(scratch, n);
    if (scratch->failed)
        return false;
    matrix_multiply(O, 1.0, H, TRANSPOSED, H, PLAIN, 0.0);
    loop_factors_solve(&lqg->loop, plant->step, TRANSPOSED, O);
    triangle_multiply(O, lqg->P_root, TRANSPOSED, FROM_LEFT);
    triangle_multiply(O, lqg->P_root, PLAIN, FROM_RIGHT);
    if (!eigen_vectors(&eigen, O))
        return false;
    matrix_copy(Pi, matrix_block(O, 0, n - q, n, q));
    matrix_copy(Tt, Pi);
    triangle_multiply(Pi, lqg->P_root, PLAIN, FROM_LEFT);
    triangle_solve(Tt, lqg->P_root, TRANSPOSED, FROM_LEFT);

    const matrix own_block = matrix_block(K, first + real, own, q, q);
    matrix_multiply(AePi, 1.0, lqg->Ae, PLAIN, Pi, PLAIN, 0.0);
    matrix_multiply(own_block, -1.0, Tt, TRANSPOSED, AePi, PLAIN, 0.0);
    matrix_add_identity(own_block, controller_idle_pole(plant));
    matrix_multiply(matrix_block(K, first, own, real, q), 1.0, H, PLAIN, Pi, PLAIN, 0.0);
    for (int j = 0; j < plant->measurements.count; j++) {
        const matrix block = plant_block(plant, K, i, j);
        const int column = plant->measurements.start[j];
        matrix_copy(matrix_block(block, 0, 0, real, block.cols),
                    matrix_block(lqg->D, first, column, real, block.cols));
        matrix_multiply(matrix_block(block, real, 0, q, block.cols), -1.0, Tt, TRANSPOSED,
                        matrix_block(lqg->Be, 0, column, n, block.cols), PLAIN, 0.0);
    }
    return true;
}

static lqg_controller lqg_controller_new(memory_pool *pool, const lq_plant *plant, matrix G)
{
    const int n = G.cols, m = plant->m, p = plant->measurements.start[plant->measurements.count];
    lqg_controller lqg = {.plant = plant,
                          .A = matrix_block(plant->A[0], 0, 0, n, n),
                          .B = matrix_block(plant->B[0], 0, 0, n, m),
                          .C = plant->C.data ? matrix_block(plant->C, 0, 0, p, n)
                                             : matrix_new(pool, p, n),
                          .G = G,
                          .L = matrix_new(pool, n, p),
                          .innovations = matrix_new(pool, p, p),
                          .D = matrix_new(pool, m, p),
                          .H = matrix_clone(pool, G),
                          .Be = matrix_new(pool, n, p),
                          .loop = loop_factors_new(pool, n, plant->step),
                          .P_root = matrix_new(pool, n, n),
                          .pool = pool};
    lqg.Ae = matrix_clone(pool, lqg.A);
    if (!plant->C.data && !pool->failed)
        matrix_set_identity(lqg.C, 1.0);
    return lqg;
}

matrix observer_based_gain(memory_pool *pool, const lq_plant *vertex, matrix G)
{
    memory_pool scratch = {0};
    const matrix K = plant_gain_new(pool, vertex);
    const lqg_controller lqg = lqg_controller_new(&scratch, vertex, G);
    bool found = !pool->failed && !scratch.failed && solve_filter(&lqg) && realise(&lqg);
    for (int i = 0; i < vertex->inputs.count && found; i++) {
        memory_pool own = {0};
        found = truncate_for_agent(&lqg, i, &own, K);
        scratch.failed |= own.failed;
        pool_release(&own);
    }
    pool->failed |= scratch.failed;
    pool_release(&scratch);
    return found ? K : (matrix){0};
}
