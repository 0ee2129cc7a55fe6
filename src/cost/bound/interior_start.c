/* The workspace and the first iterate of the interior-point method. */
#include <math.h>
#include <stdlib.h>

#include "cost/bound/interior_state.h"

/* In unknowns. A limit that grows with n keeps the memory at n^2. */
enum { LEAST_LIMIT = 5000, LIMIT_PER_STATE = 14 };

long interior_most_unknowns(const lq_plant *plant)
{
    return (long)fmax(LEAST_LIMIT, LIMIT_PER_STATE * plant->n);
}

bool interior_affordable(const lq_plant *plant, slq_pattern pattern)
{
    return unknowns_count(plant, pattern) <= interior_most_unknowns(plant);
}

/* Small eigenvalue problems run far below the speed of a matrix product. */
static double cone_work(double order)
{
    return 1e5 + order * order * (1e4 + 100.0 * order);
}

double interior_iteration_work(const lq_plant *plant, slq_pattern pattern)
{
    const double size = (double)unknowns_count(plant, pattern);
    const double columns = plant->states.count;
    const double mean_order = size / plant->n + 0.5 * plant->n / columns;
    return size * size * (size / 3.0 + 100.0 + 40.0 * plant->vertices) +
           plant->vertices * cone_work(plant->n) + columns * cone_work(mean_order);
}

static column_work column_work_new(memory_pool *pool, const block_column *column)
{
    const int inputs = column->inputs, states = column->states, order = inputs + states;
    return (column_work){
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
    const int order = solver->task->plant->n;
    for (int v = 0; v < solver->vertices && !pool->failed; v++) {
        solver->cones[v] = cone_new(pool, order);
        solver->primal_residual[v] = matrix_new(pool, order, order);
        solver->degree += order;
    }
    for (int j = 0; j < solver->free_entries.column_count && !pool->failed; j++) {
        const block_column *column = &solver->free_entries.column[j];
        *column_cone(solver, j) = cone_new(pool, column->inputs + column->states);
        solver->columns[j] = column_work_new(pool, column);
        solver->degree += column->inputs + column->states;
    }
}

interior *interior_create(const lq_sdp *task)
{
    interior *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    const lq_plant *plant = task->plant;
    memory_pool *pool = &solver->pool;
    solver->task = task;
    solver->free_entries = unknowns_new(pool, task);
    solver->vertices = plant->vertices;
    solver->cone_count = plant->vertices + plant->states.count;
    solver->cones = POOL_ARRAY(pool, cone, solver->cone_count);
    solver->columns = POOL_ARRAY(pool, column_work, plant->states.count);
    solver->at = sdp_point_new(pool, plant);
    solver->step = sdp_point_new(pool, plant);
    solver->primal_residual = POOL_ARRAY(pool, matrix, plant->vertices);
    solver->dual_residual = sdp_point_new(pool, plant);
    solver->row_scales = POOL_ARRAY(pool, double, plant->n);
    solver->metric = flow_metric_new(pool, plant);
    solver->H = matrix_new(pool, solver->free_entries.count, solver->free_entries.count);
    solver->vector = POOL_ARRAY(pool, double, solver->free_entries.count);
    solver->error = sdp_point_new(pool, plant);
    solver->correction = sdp_point_new(pool, plant);
    solver->excess = matrix_new(pool, plant->n, plant->n);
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
    const block_column *column = &solver->free_entries.column[j];
    const column_work *work = &solver->columns[j];
    const cone *c = column_cone(solver, j);
    const matrix K = work->product, R_factor = work->Y_error, Y = Y_part(column, c->S);
    const matrix RK = P_part(column, c->Z), U = X_part(column, c->Z);

    column_take_weight(column, solver->task->plant->R, work->R);
    column_take_rows(column, solver->K, K);
    matrix_copy(R_factor, work->R);
    if (!cholesky_factor(R_factor))
        return false;
    column_from_point(column, solver->at, c->S);
    matrix_set_identity(Y, mu);
    cholesky_solve(Y, R_factor, FROM_LEFT);
    matrix_multiply(Y, 1.0, K, PLAIN, P_part(column, c->S), TRANSPOSED, 1.0);
    matrix_symmetrise(Y, 0.5);

    matrix_copy(Y_part(column, c->Z), work->R);
    matrix_multiply(RK, -1.0, work->R, PLAIN, K, PLAIN, 0.0);
    matrix_transpose(matrix_block(c->Z, column->inputs, 0, column->states, column->inputs), RK);
    matrix_set_identity(U, mu);
    cholesky_solve(U, diagonal_block(solver->task->plant->states, solver->factors, j), FROM_LEFT);
    matrix_multiply(U, -1.0, K, TRANSPOSED, RK, PLAIN, 1.0);
    return true;
}

/* The slack of the current point, cut to its positive part in the rows' own units. */
static bool positive_slack(const interior *solver, int v)
{
    const cone *c = &solver->cones[v];
    const double *scale = solver->row_scales;
    const matrix root = c->scratch;
    sdp_inequality(solver->task, v, solver->at, solver->excess);
    for (int j = 0; j < root.cols; j++)
        for (int i = 0; i < root.rows; i++)
            AT(root, i, j) = -AT(solver->excess, i, j) / sqrt(scale[i] * scale[j]);
    if (!eigen_vectors(&c->eigen, root))
        return false;
    for (int j = 0; j < root.cols; j++)
        for (int i = 0; i < root.rows; i++)
            AT(root, i, j) *= sqrt(fmax(c->eigen.values[j], 0.0) * scale[i]);
    matrix_multiply(c->S, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    return true;
}

bool interior_start(interior *solver, const sdp_solution *start, double size)
{
    const lq_sdp *task = solver->task;
    const lq_plant *plant = task->plant;
    const double unit_cost = task->typical_cost / plant->n;
    sdp_row_scales(task, solver->row_scales);

    sdp_point_clear(solver->at);
    if (start)
        sdp_point_copy(solver->at, start->at);
    if (task->fixed_P.data)
        matrix_copy(solver->at.P, task->fixed_P);
    plant_mask(plant, task->pattern, solver->at.P);
    matrix_add_identity(solver->at.X, size);

    double gap = 0.0;
    int degree = 0;
    for (int v = 0; v < solver->vertices; v++) {
        const cone *c = &solver->cones[v];
        matrix_fill(c->S, 0.0);
        matrix_fill(c->Z, 0.0);
        if (start && !positive_slack(solver, v))
            return false;
        if (start)
            matrix_copy(c->Z, start->Z[v]);
        for (int i = 0; i < c->S.rows; i++) {
            AT(c->S, i, i) += size * solver->row_scales[i];
            AT(c->Z, i, i) += size * unit_cost / solver->row_scales[i];
        }
        gap += matrix_dot(c->S, c->Z);
        degree += c->S.rows;
    }

    if (!sdp_point_gain(plant, solver->at, solver->factors, solver->K))
        return false;
    for (int j = 0; j < solver->free_entries.column_count; j++)
        if (!centre_column(solver, j, gap / degree))
            return false;
    for (int k = 0; k < solver->cone_count; k++) {
        cone_start(&solver->cones[k]);
        if (solver->cones[k].broken)
            return false;
    }
    return true;
}
