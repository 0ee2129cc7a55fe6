#include "cost/bound/cone.h"

#include <math.h>

cone cone_new(memory_pool *pool, int order)
{
    cone c = {.lambda = POOL_ARRAY(pool, double, order), .eigen = eigen_workspace_new(pool, order)};
    matrix *const parts[] = {&c.S,
                             &c.Z,
                             &c.G,
                             &c.S_step,
                             &c.scaled_S_step,
                             &c.scaled_Z_step,
                             &c.change,
                             &c.scratch,
                             &c.second_scratch};
    for (size_t k = 0; k < sizeof parts / sizeof parts[0]; k++)
        *parts[k] = matrix_new(pool, order, order);
    return c;
}

static void scale_columns(matrix M, const double *squares)
{
    for (int j = 0; j < M.cols; j++)
        matrix_scale(matrix_block(M, 0, j, M.rows, 1), sqrt(squares[j]));
}

/* Extends G so that it takes the pair in the scaled steps to one diagonal. With S = L L' and
 * L'Z L = U diag(lambda)^2 U', the new factor is L^-T U diag(lambda)^(1/2). */
static void rescale(cone *c)
{
    const matrix L = c->scaled_S_step, root = c->scaled_Z_step, U = c->scratch;
    c->broken = !cholesky_factor(L) || !cholesky_factor(root);
    if (c->broken)
        return;
    triangle_multiply(root, L, TRANSPOSED, FROM_LEFT);
    matrix_multiply(U, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    c->broken = !eigen_vectors(&c->eigen, U) || !(c->eigen.values[0] > 0.0);
    if (c->broken)
        return;
    for (int i = 0; i < U.rows; i++)
        c->lambda[i] = sqrt(c->eigen.values[i]);
    scale_columns(U, c->lambda);
    triangle_solve(U, L, TRANSPOSED, FROM_LEFT);
    matrix_multiply(c->second_scratch, 1.0, c->G, PLAIN, U, PLAIN, 0.0);
    matrix_copy(c->G, c->second_scratch);
    scale_columns(c->second_scratch, c->lambda);
    matrix_multiply(c->Z, 1.0, c->second_scratch, PLAIN, c->second_scratch, TRANSPOSED, 0.0);
}

void cone_start(cone *c)
{
    matrix_set_identity(c->G, 1.0);
    matrix_copy(c->scaled_S_step, c->S);
    matrix_copy(c->scaled_Z_step, c->Z);
    rescale(c);
}

void cone_aim(cone *c, double target, bool correcting)
{
    const matrix aim = c->scaled_Z_step, product = c->scratch;
    if (correcting)
        matrix_multiply(product, 1.0, c->scaled_S_step, PLAIN, aim, PLAIN, 0.0);
    else
        matrix_fill(product, 0.0);
    for (int j = 0; j < aim.cols; j++) {
        for (int i = 0; i < aim.rows; i++)
            AT(aim, i, j) =
                -(AT(product, i, j) + AT(product, j, i)) / (c->lambda[i] + c->lambda[j]);
        AT(aim, j, j) += target / c->lambda[j] - c->lambda[j];
    }
    matrix_fill(c->S_step, 0.0);
    matrix_fill(c->scaled_S_step, 0.0);
}

void cone_shift(cone *c)
{
    matrix_add(c->S_step, 1.0, c->change);
    matrix_multiply(c->scratch, 1.0, c->change, PLAIN, c->G, PLAIN, 0.0);
    matrix_multiply(c->second_scratch, 1.0, c->G, TRANSPOSED, c->scratch, PLAIN, 0.0);
    matrix_symmetrise(c->second_scratch, 0.5);
    matrix_add(c->scaled_S_step, 1.0, c->second_scratch);
    matrix_add(c->scaled_Z_step, -1.0, c->second_scratch);
}

void cone_dual_step(cone *c)
{
    matrix_multiply(c->scratch, 1.0, c->G, PLAIN, c->scaled_Z_step, PLAIN, 0.0);
    matrix_multiply(c->change, 1.0, c->scratch, PLAIN, c->G, TRANSPOSED, 0.0);
    matrix_symmetrise(c->change, 0.5);
}

/* Whether a step of this length stays inside, which is much cheaper than to find the boundary. */
static bool stays_inside(const cone *c, matrix step, double length)
{
    matrix_combine(c->scratch, length, step, 0.0, step);
    for (int i = 0; i < step.rows; i++)
        AT(c->scratch, i, i) += c->lambda[i];
    return cholesky_factor(c->scratch);
}

/* The least and the greatest eigenvalue of a scaled step, relative to the point that it leaves. */
static const double *relative_extremes(cone *c, matrix step)
{
    double *inverse_root = c->second_scratch.data;
    for (int i = 0; i < step.rows; i++)
        inverse_root[i] = 1.0 / sqrt(c->lambda[i]);
    matrix_copy(c->scratch, step);
    matrix_rescale(c->scratch, inverse_root, 1, inverse_root, 1);
    if (!eigen_extremes(&c->eigen, c->scratch, 1e-10))
        c->broken = true;
    return c->eigen.values;
}

static double room_for(double least_eigenvalue)
{
    return least_eigenvalue < 0.0 ? -1.0 / least_eigenvalue : HUGE_VAL;
}

void cone_measure_room(cone *c, bool predicting, step_lengths enough)
{
    c->room = enough;
    if (!stays_inside(c, c->scaled_S_step, enough.primal)) {
        const double *extremes = relative_extremes(c, c->scaled_S_step);
        c->room.primal = room_for(extremes[0]);
        if (predicting) {
            c->room.dual = room_for(-1.0 - extremes[1]);
            return;
        }
    }
    if (!stays_inside(c, c->scaled_Z_step, enough.dual))
        c->room.dual = room_for(relative_extremes(c, c->scaled_Z_step)[0]);
}

double cone_gap(const cone *c)
{
    const matrix lambda = matrix_view(c->lambda, c->S.rows, 1);
    return matrix_dot(lambda, lambda);
}

double cone_gap_after(const cone *c, step_lengths step)
{
    double gap = step.primal * step.dual * matrix_dot(c->scaled_S_step, c->scaled_Z_step);
    for (int i = 0; i < c->S.rows; i++)
        gap += c->lambda[i] * (c->lambda[i] + step.primal * AT(c->scaled_S_step, i, i) +
                               step.dual * AT(c->scaled_Z_step, i, i));
    return gap;
}

void cone_advance(cone *c, step_lengths step)
{
    matrix_add(c->S, step.primal, c->S_step);
    matrix_scale(c->scaled_S_step, step.primal);
    matrix_scale(c->scaled_Z_step, step.dual);
    for (int i = 0; i < c->S.rows; i++) {
        AT(c->scaled_S_step, i, i) += c->lambda[i];
        AT(c->scaled_Z_step, i, i) += c->lambda[i];
    }
    rescale(c);
}
