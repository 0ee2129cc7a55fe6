/* The workspace and the first iterate of the interior-point method. */
#include <math.h>
#include <stdlib.h>

#include "cost/bound/interior_state.h"

/* H may take 200 MB, or on a large plant as much as 200 matrices of order n. */
long interior_most_unknowns(const lq_plant *plant)
{
    return (long)fmax(5000, 14 * plant->n);
}

bool interior_affordable(const lq_plant *plant, slq_pattern pattern)
{
    return unknowns_count(plant, pattern) <= interior_most_unknowns(plant);
}

/* Fitted to timings: small eigenvalue problems run far below the speed of a matrix product. */
static double cone_work(double order)
{
    return 1e5 + order * order * (1e4 + 100.0 * order);
}

double interior_iteration_work(const lq_plant *plant, slq_pattern pattern)
{
    const double size = (double)unknowns_count(plant, pattern);
    const double columns = plant->measurements.count;
    const double mean_order = size / plant->n + 0.5 * plant->n / columns;
    return size * size *
               (size / 3.0 + 100.0 + 40.0 * plant->vertices * lyapunov_operator_terms(plant)) +
           plant->vertices * cone_work(lyapunov_operator_order(plant)) +
           columns * cone_work(mean_order);
}

static column_workspace column_workspace_new(memory_pool *pool, const block_column *column)
{
    const int inputs = column->inputs, states = column->states, order = inputs + states;
    return (column_workspace){
        .R = matrix_new(pool, inputs, inputs),
        .W_root = matrix_new(pool, order, order),
        .F = matrix_new(pool, inputs, states),
        .W_x = matrix_new(pool, states, states),
        .left = matrix_new(pool, order, order),
        .Y_residual = matrix_new(pool, inputs, inputs),
        .Y_error = matrix_new(pool, inputs, inputs),
        .product = matrix_new(pool, inputs, states),
        .reflectors = POOL_ARRAY(pool, double, order),
    };
}

static void create_cones(interior *solver)
{
    memory_pool *pool = &solver->pool;
    const int order = lyapunov_operator_order(solver->sdp->plant);
    for (int v = 0; v < solver->vertices && !pool->failed; v++) {
        solver->cones[v] = cone_new(pool, order);
        solver->primal_residual[v] = matrix_new(pool, order, order);
        solver->degree += order;
    }
    for (int j = 0; j < solver->unknowns.column_count && !pool->failed; j++) {
        const block_column *column = &solver->unknowns.column[j];
        *column_cone(solver, j) = cone_new(pool, column->inputs + column->states);
        solver->columns[j] = column_workspace_new(pool, column);
        solver->degree += column->inputs + column->states;
    }
}

interior *interior_create(const lq_sdp *sdp)
{
    interior *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    const lq_plant *plant = sdp->plant;
    memory_pool *pool = &solver->pool;
    const int order = lyapunov_operator_order(plant);
    solver->sdp = sdp;
    solver->unknowns = unknowns_new(pool, sdp);
    solver->vertices = plant->vertices;
    solver->cone_count = plant->vertices + plant->measurements.count;
    solver->cones = POOL_ARRAY(pool, sdp_cone, solver->cone_count);
    solver->columns = POOL_ARRAY(pool, column_workspace, plant->measurements.count);
    solver->at = sdp_point_new(pool, plant);
    solver->step = sdp_point_new(pool, plant);
    solver->primal_residual = POOL_ARRAY(pool, matrix, plant->vertices);
    solver->dual_residual = sdp_point_new(pool, plant);
    solver->row_scales = POOL_ARRAY(pool, double, order);
    solver->gram = operator_gram_new(pool, plant);
    solver->H = matrix_new(pool, solver->unknowns.count, solver->unknowns.count);
    solver->vector = POOL_ARRAY(pool, double, solver->unknowns.count);
    solver->error = sdp_point_new(pool, plant);
    solver->correction = sdp_point_new(pool, plant);
    solver->inequality = matrix_new(pool, order, order);
    solver->factors = matrix_new(pool, plant->n, plant->n);
    solver->K = matrix_new(pool, plant->m, plant->n);
    create_cones(solver);
    if (pool->failed) {
        interior_destroy(solver);
        return NULL;
    }
    return solver;
}

void interior_destroy(interior *solver)
{
    if (!solver)
        return;
    pool_release(&solver->pool);
    free(solver);
}

/* Y = K P' + mu R^-1 and Z = [I; -K'] R [I, -K] + mu X^-1 make the product exactly mu I. */
static bool centre_column(const interior *solver, int j, double mu)
{
    const block_column *column = &solver->unknowns.column[j];
    const column_workspace *workspace = &solver->columns[j];
    const sdp_cone *cone = column_cone(solver, j);
    const matrix K = workspace->product, R_factor = workspace->Y_error, Y = Y_part(column, cone->S);
    const matrix RK = P_part(column, cone->Z), U = X_part(column, cone->Z);

    matrix_gather(workspace->R, solver->sdp->plant->R, column->input, column->input);
    column_take_rows(column, solver->K, K);
    matrix_copy(R_factor, workspace->R);
    if (!cholesky_factor(R_factor))
        return false;
    column_from_point(column, solver->at, cone->S);
    matrix_set_identity(Y, mu);
    cholesky_solve(Y, R_factor, FROM_LEFT);
    matrix_multiply(Y, 1.0, K, PLAIN, P_part(column, cone->S), TRANSPOSED, 1.0);
    matrix_symmetrise(Y, 0.5);

    matrix_copy(Y_part(column, cone->Z), workspace->R);
    matrix_multiply(RK, -1.0, workspace->R, PLAIN, K, PLAIN, 0.0);
    matrix_transpose(matrix_block(cone->Z, column->inputs, 0, column->states, column->inputs), RK);
    matrix_set_identity(U, mu);
    cholesky_solve(U, diagonal_block(solver->sdp->plant->measurements, solver->factors, j),
                   FROM_LEFT);
    matrix_multiply(U, -1.0, K, TRANSPOSED, RK, PLAIN, 1.0);
    return true;
}

/* S_v = D [-D^-1 inequality D^-1]_+ D, with D^2 = diag(row scales) and [.]_+ the positive part. */
static bool positive_slack(const interior *solver, int v)
{
    const sdp_cone *cone = &solver->cones[v];
    const double *scale = solver->row_scales;
    const matrix root = cone->scratch;
    sdp_inequality(solver->sdp, v, solver->at, solver->inequality);
    for (int j = 0; j < root.cols; j++)
        for (int i = 0; i < root.rows; i++)
            AT(root, i, j) = -AT(solver->inequality, i, j) / sqrt(scale[i] * scale[j]);
    if (!eigen_vectors(&cone->eigen, root))
        return false;
    for (int j = 0; j < root.cols; j++)
        for (int i = 0; i < root.rows; i++)
            AT(root, i, j) *= sqrt(fmax(cone->eigen.values[j], 0.0) * scale[i]);
    matrix_multiply(cone->S, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    return true;
}

bool interior_start(interior *solver, const sdp_solution *start, double size)
{
    const lq_sdp *sdp = solver->sdp;
    const lq_plant *plant = sdp->plant;
    const double unit_cost = sdp->typical_cost / plant->n;
    sdp_row_scales(sdp, solver->row_scales);

    sdp_point_clear(solver->at);
    if (start)
        sdp_point_copy(solver->at, start->at);
    if (sdp->fixed_P.data)
        matrix_copy(solver->at.P, sdp->fixed_P);
    plant_mask(plant, sdp->pattern, solver->at.P);
    matrix_add_identity(solver->at.X, size);
    if (!sdp_point_gain(plant, solver->at, solver->factors, solver->K))
        return false;

    double gap = 0.0;
    int degree = 0;
    for (int v = 0; v < solver->vertices; v++) {
        const sdp_cone *cone = &solver->cones[v];
        matrix_fill(cone->S, 0.0);
        matrix_fill(cone->Z, 0.0);
        if (start && !positive_slack(solver, v))
            return false;
        if (start)
            lyapunov_operator_extend_multiplier(plant, v, start->Z[v], solver->K, cone->Z);
        for (int i = 0; i < cone->S.rows; i++) {
            AT(cone->S, i, i) += size * solver->row_scales[i];
            AT(cone->Z, i, i) += size * unit_cost / solver->row_scales[i];
        }
        gap += matrix_dot(cone->S, cone->Z);
        degree += cone->S.rows;
    }

    for (int j = 0; j < solver->unknowns.column_count; j++)
        if (!centre_column(solver, j, gap / degree))
            return false;
    for (int k = 0; k < solver->cone_count; k++) {
        cone_start(&solver->cones[k]);
        if (solver->cones[k].failed)
            return false;
    }
    return true;
}
