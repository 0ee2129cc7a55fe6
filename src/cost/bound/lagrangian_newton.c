/* Conjugate gradients on the generalised Hessian, preconditioned by its block columns.
 *
 * At a matrix U diag(l) U', the positive part has the derivative E -> U (O .* U'E U) U', with
 * O_ab = (max(l_a, 0) - max(l_b, 0)) / (l_a - l_b). O is zero between negative eigenvalues. */
#include <cblas.h>
#include <math.h>

#include "cost/bound/lagrangian_state.h"

/* With D = dP - K dX, the second derivative of tr(R P X^-1 P') is 2 tr(R D X^-1 D'). */
static void add_cost_curvature(const lagrangian *solver)
{
    const lq_plant *plant = solver->sdp->plant;
    const grouping states = plant->measurements;
    const matrix D = solver->like_K, scaled = solver->second_like_K;
    matrix_copy(D, solver->direction.P);
    for (int j = 0; j < states.count; j++) {
        matrix_multiply(column_group(states, D, j), -1.0, column_group(states, solver->K, j), PLAIN,
                        diagonal_block(states, solver->direction.X, j), PLAIN, 1.0);
        matrix_multiply(column_group(states, scaled, j), 2.0, column_group(states, D, j), PLAIN,
                        diagonal_block(states, solver->X_inverse, j), PLAIN, 0.0);
    }
    matrix_multiply(solver->product.P, 1.0, plant->R, PLAIN, scaled, PLAIN, 0.0);
    for (int j = 0; j < states.count; j++) {
        const matrix block = diagonal_block(states, solver->product.X, j);
        const matrix inverse = diagonal_block(states, solver->X_inverse, j);
        const matrix half = diagonal_block(states, solver->square, j);
        matrix_multiply(half, 1.0, diagonal_block(states, solver->direction.X, j), PLAIN, inverse,
                        PLAIN, 0.0);
        matrix_multiply(block, solver->mu, inverse, PLAIN, half, PLAIN, 0.0);
        matrix_multiply(block, -1.0, column_group(states, solver->K, j), TRANSPOSED,
                        column_group(states, solver->product.P, j), PLAIN, 1.0);
    }
}

static void add_penalty_curvature(const lagrangian *solver, int v)
{
    const lq_plant *plant = solver->sdp->plant;
    const vertex_penalty *penalty = &solver->vertices[v];
    const int n = penalty->basis.rows, rank = penalty->positive, rest = n - rank;
    if (rank == 0)
        return;
    const matrix active = matrix_block(penalty->basis, 0, rest, n, rank);
    const matrix thin = matrix_block(solver->second_square, 0, 0, n, rank);
    const matrix rotated = matrix_block(solver->square, 0, 0, n, rank);

    lyapunov_operator_apply(plant, v, solver->direction, solver->square);
    matrix_multiply(thin, 1.0, solver->square, PLAIN, active, PLAIN, 0.0);
    matrix_multiply(rotated, 1.0, penalty->basis, TRANSPOSED, thin, PLAIN, 0.0);
    for (int c = 0; c < rank; c++) {
        const double value = penalty->values[rest + c];
        for (int r = 0; r < rest; r++)
            AT(rotated, r, c) *= 2.0 * value / (value - penalty->values[r]);
    }
    matrix_multiply(thin, solver->sigma, penalty->basis, PLAIN, rotated, PLAIN, 0.0);
    matrix_multiply(solver->square, 1.0, thin, PLAIN, active, TRANSPOSED, 0.0);
    matrix_symmetrise(solver->square, 0.5);
    lyapunov_operator_add_adjoint(plant, v, solver->square, solver->product);
}

static void apply_hessian(const lagrangian *solver, const double *vector, double *result)
{
    unknowns_scatter(&solver->unknowns, vector, solver->direction);
    add_cost_curvature(solver);
    sdp_add_proximal_curvature(solver->sdp, solver->direction, solver->product);
    for (int v = 0; v < solver->sdp->plant->vertices; v++)
        add_penalty_curvature(solver, v);
    unknowns_gather(&solver->unknowns, solver->product, result);
}

/* The W for which W E W comes nearest to the derivative of the positive part. */
static void fit_gram(const lagrangian *solver, int v)
{
    const vertex_penalty *penalty = &solver->vertices[v];
    const int n = penalty->basis.rows;
    double mean = 0.0;
    for (int k = n - penalty->positive; k < n; k++)
        mean += penalty->values[k] / penalty->positive;
    for (int k = 0; k < n; k++) {
        const double share = penalty->values[k] > 0.0 ? 1.0 : mean / (mean - penalty->values[k]);
        const matrix column = matrix_block(penalty->basis, 0, k, n, 1);
        matrix_combine(matrix_block(solver->square, 0, k, n, 1), share, column, 0.0, column);
    }
    matrix_multiply(solver->gram.W, sqrt(solver->sigma), solver->square, PLAIN, penalty->basis,
                    TRANSPOSED, 0.0);
    operator_gram_update(&solver->gram, solver->sdp->plant, v);
}

/* 2 [I -K]' R [I -K], plus the barrier's mu X^-1. */
static matrix column_curvature(const lagrangian *solver, int j)
{
    const block_column *column = &solver->unknowns.column[j];
    const grouping groups = solver->sdp->plant->measurements;
    const int inputs = column->inputs, states = column->states;
    const matrix left = matrix_block(solver->left, 0, 0, inputs + states, inputs + states);
    const matrix cross = matrix_block(left, 0, inputs, inputs, states);
    const matrix corner = matrix_block(left, inputs, inputs, states, states);
    matrix_gather(matrix_block(left, 0, 0, inputs, inputs), solver->sdp->plant->R, column->input,
                  column->input);
    column_take_rows(column, solver->RK, cross);
    matrix_scale(cross, -1.0);
    matrix_transpose(matrix_block(left, inputs, 0, states, inputs), cross);
    matrix_multiply(corner, 1.0, column_group(groups, solver->K, j), TRANSPOSED,
                    column_group(groups, solver->RK, j), PLAIN, 0.0);
    matrix_add(corner, 0.5 * solver->mu, diagonal_block(groups, solver->X_inverse, j));
    matrix_scale(left, 2.0);
    return left;
}

static void build_preconditioner(const lagrangian *solver)
{
    const lq_plant *plant = solver->sdp->plant;
    matrix left = {0};
    for (int k = 0; k < solver->chunk_count; k++) {
        const hessian_chunk *chunk = &solver->chunks[k];
        if (k == 0 || chunk->column != chunk[-1].column)
            left = column_curvature(solver, chunk->column);
        matrix_fill(chunk->factor, 0.0);
        hessian_add_column(chunk->factor, &solver->unknowns, chunk->first, left,
                           diagonal_block(plant->measurements, solver->X_inverse, chunk->column));
        hessian_add_proximal_terms(chunk->factor, &solver->unknowns, chunk->first, solver->sdp);
    }
    for (int v = 0; v < plant->vertices; v++) {
        if (solver->vertices[v].positive == 0)
            continue;
        fit_gram(solver, v);
        for (int k = 0; k < solver->chunk_count; k++)
            hessian_add_operator(solver->chunks[k].factor, &solver->unknowns,
                                 solver->chunks[k].first, &solver->gram);
    }
    for (int k = 0; k < solver->chunk_count; k++) {
        const matrix factor = solver->chunks[k].factor;
        const double mean = matrix_trace(factor) / factor.rows;
        matrix_add_identity(factor, 1e-10 * mean);
        if (!cholesky_factor(factor))
            matrix_set_identity(factor, sqrt(mean));
    }
}

/* Returns the residual's squared norm in the preconditioner's metric. */
static double precondition(const lagrangian *solver)
{
    const int count = solver->unknowns.count;
    cblas_dcopy(count, solver->residual, 1, solver->preconditioned, 1);
    for (int k = 0; k < solver->chunk_count; k++)
        hessian_solve(solver->chunks[k].factor, solver->preconditioned + solver->chunks[k].first);
    return cblas_ddot(count, solver->residual, 1, solver->preconditioned, 1);
}

int lagrangian_newton_step(lagrangian *solver, double forcing, int most_products,
                           const stop_token *stop)
{
    const int count = solver->unknowns.count;
    build_preconditioner(solver);
    for (int k = 0; k < count; k++) {
        solver->step[k] = 0.0;
        solver->residual[k] = -solver->gradient_vector[k];
    }
    double size = precondition(solver);
    const double enough = forcing * forcing * size;
    cblas_dcopy(count, solver->preconditioned, 1, solver->conjugate, 1);

    int products = 0;
    while (products < most_products && size > enough && !stop_requested(stop)) {
        apply_hessian(solver, solver->conjugate, solver->conjugate_product);
        products++;
        const double curvature =
            cblas_ddot(count, solver->conjugate, 1, solver->conjugate_product, 1);
        if (!(curvature > 0.0))
            break;
        cblas_daxpy(count, size / curvature, solver->conjugate, 1, solver->step, 1);
        cblas_daxpy(count, -size / curvature, solver->conjugate_product, 1, solver->residual, 1);
        const double before = size;
        size = precondition(solver);
        cblas_dscal(count, size / before, solver->conjugate, 1);
        cblas_daxpy(count, 1.0, solver->preconditioned, 1, solver->conjugate, 1);
    }
    return products;
}
