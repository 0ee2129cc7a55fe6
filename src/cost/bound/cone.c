#include "cost/bound/cone.h"

#include <math.h>

sdp_cone cone_new(memory_pool *pool, int order)
{
    sdp_cone cone = {.lambda = POOL_ARRAY(pool, double, order),
                     .eigen = eigen_workspace_new(pool, order)};
    matrix *const parts[] = {&cone.S,
                             &cone.Z,
                             &cone.G,
                             &cone.S_step,
                             &cone.scaled_S_step,
                             &cone.scaled_Z_step,
                             &cone.change,
                             &cone.scratch,
                             &cone.second_scratch};
    for (size_t k = 0; k < sizeof parts / sizeof parts[0]; k++)
        *parts[k] = matrix_new(pool, order, order);
    return cone;
}

static void scale_columns(matrix M, const double *squares)
{
    for (int j = 0; j < M.cols; j++)
        matrix_scale(matrix_block(M, 0, j, M.rows, 1), sqrt(squares[j]));
}

/* Extends G so that it takes the pair in the scaled steps to one diagonal. With S = L L' and
 * L'Z L = U diag(lambda)^2 U', the new factor is L^-T U diag(lambda)^(1/2). */
static void rescale(sdp_cone *cone)
{
    const matrix L = cone->scaled_S_step, root = cone->scaled_Z_step, U = cone->scratch;
    cone->failed = !cholesky_factor(L) || !cholesky_factor(root);
    if (cone->failed)
        return;
    triangle_multiply(root, L, TRANSPOSED, FROM_LEFT);
    matrix_multiply(U, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    cone->failed = !eigen_vectors(&cone->eigen, U) || !(cone->eigen.values[0] > 0.0);
    if (cone->failed)
        return;
    for (int i = 0; i < U.rows; i++)
        cone->lambda[i] = sqrt(cone->eigen.values[i]);
    scale_columns(U, cone->lambda);
    triangle_solve(U, L, TRANSPOSED, FROM_LEFT);
    matrix_multiply(cone->second_scratch, 1.0, cone->G, PLAIN, U, PLAIN, 0.0);
    matrix_copy(cone->G, cone->second_scratch);
    scale_columns(cone->second_scratch, cone->lambda);
    matrix_multiply(cone->Z, 1.0, cone->second_scratch, PLAIN, cone->second_scratch, TRANSPOSED,
                    0.0);
}

void cone_start(sdp_cone *cone)
{
    matrix_set_identity(cone->G, 1.0);
    matrix_copy(cone->scaled_S_step, cone->S);
    matrix_copy(cone->scaled_Z_step, cone->Z);
    rescale(cone);
}

/* Solves lambda o (dS + dZ) = target I - lambda^2 - dS_last o dZ_last for dZ, with dS = 0, where
 * A o B = (A B + B A) / 2. */
void cone_begin_step(sdp_cone *cone, double target, bool correcting)
{
    const matrix Z_step = cone->scaled_Z_step, product = cone->scratch;
    if (correcting)
        matrix_multiply(product, 1.0, cone->scaled_S_step, PLAIN, Z_step, PLAIN, 0.0);
    else
        matrix_fill(product, 0.0);
    for (int j = 0; j < Z_step.cols; j++) {
        for (int i = 0; i < Z_step.rows; i++)
            AT(Z_step, i, j) =
                -(AT(product, i, j) + AT(product, j, i)) / (cone->lambda[i] + cone->lambda[j]);
        AT(Z_step, j, j) += target / cone->lambda[j] - cone->lambda[j];
    }
    matrix_fill(cone->S_step, 0.0);
    matrix_fill(cone->scaled_S_step, 0.0);
}

void cone_add_slack_step(sdp_cone *cone)
{
    matrix_add(cone->S_step, 1.0, cone->change);
    matrix_multiply(cone->scratch, 1.0, cone->change, PLAIN, cone->G, PLAIN, 0.0);
    matrix_multiply(cone->second_scratch, 1.0, cone->G, TRANSPOSED, cone->scratch, PLAIN, 0.0);
    matrix_symmetrise(cone->second_scratch, 0.5);
    matrix_add(cone->scaled_S_step, 1.0, cone->second_scratch);
    matrix_add(cone->scaled_Z_step, -1.0, cone->second_scratch);
}

void cone_dual_step(sdp_cone *cone)
{
    matrix_multiply(cone->scratch, 1.0, cone->G, PLAIN, cone->scaled_Z_step, PLAIN, 0.0);
    matrix_multiply(cone->change, 1.0, cone->scratch, PLAIN, cone->G, TRANSPOSED, 0.0);
    matrix_symmetrise(cone->change, 0.5);
}

/* Whether a step of this length stays inside, which is much cheaper than to find the boundary. */
static bool stays_inside(const sdp_cone *cone, matrix step, double length)
{
    matrix_combine(cone->scratch, length, step, 0.0, step);
    for (int i = 0; i < step.rows; i++)
        AT(cone->scratch, i, i) += cone->lambda[i];
    return cholesky_factor(cone->scratch);
}

/* The least and the greatest eigenvalue of a scaled step, relative to the point that it leaves. */
static const double *relative_extremes(sdp_cone *cone, matrix step)
{
    double *inverse_root = cone->second_scratch.data;
    for (int i = 0; i < step.rows; i++)
        inverse_root[i] = 1.0 / sqrt(cone->lambda[i]);
    matrix_copy(cone->scratch, step);
    matrix_rescale(cone->scratch, inverse_root, 1, inverse_root, 1);
    if (!eigen_extremes(&cone->eigen, cone->scratch, 1e-10))
        cone->failed = true;
    return cone->eigen.values;
}

static double step_to_boundary(double least_eigenvalue)
{
    return least_eigenvalue < 0.0 ? -1.0 / least_eigenvalue : HUGE_VAL;
}

void cone_find_max_step(sdp_cone *cone, bool predicting, step_lengths enough)
{
    cone->max_step = enough;
    if (!stays_inside(cone, cone->scaled_S_step, enough.primal)) {
        const double *extremes = relative_extremes(cone, cone->scaled_S_step);
        cone->max_step.primal = step_to_boundary(extremes[0]);
        if (predicting) {
            cone->max_step.dual = step_to_boundary(-1.0 - extremes[1]);
            return;
        }
    }
    if (!stays_inside(cone, cone->scaled_Z_step, enough.dual))
        cone->max_step.dual = step_to_boundary(relative_extremes(cone, cone->scaled_Z_step)[0]);
}

double cone_gap(const sdp_cone *cone)
{
    const matrix lambda = matrix_view(cone->lambda, cone->S.rows, 1);
    return matrix_dot(lambda, lambda);
}

double cone_gap_after(const sdp_cone *cone, step_lengths step)
{
    double gap = step.primal * step.dual * matrix_dot(cone->scaled_S_step, cone->scaled_Z_step);
    for (int i = 0; i < cone->S.rows; i++)
        gap += cone->lambda[i] * (cone->lambda[i] + step.primal * AT(cone->scaled_S_step, i, i) +
                                  step.dual * AT(cone->scaled_Z_step, i, i));
    return gap;
}

void cone_advance(sdp_cone *cone, step_lengths step)
{
    matrix_add(cone->S, step.primal, cone->S_step);
    matrix_scale(cone->scaled_S_step, step.primal);
    matrix_scale(cone->scaled_Z_step, step.dual);
    for (int i = 0; i < cone->S.rows; i++) {
        AT(cone->scaled_S_step, i, i) += cone->lambda[i];
        AT(cone->scaled_Z_step, i, i) += cone->lambda[i];
    }
    rescale(cone);
}
