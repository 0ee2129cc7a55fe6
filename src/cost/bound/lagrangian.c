#include <cblas.h>
#include <math.h>
#include <stdlib.h>

#include "cost/bound/lagrangian_state.h"

/* The cap on a chunk keeps the preconditioner's memory proportional to the unknowns. */
enum { CHUNK = 160, MOST_HALVINGS = 20, PRODUCTS_PER_STEP = 150, STEP_OVERHEAD = 10 };
static const double sigma_growth = 3.0, forcing = 0.1;
/* The barrier that keeps X definite, as a share of the tolerance. */
static const double barrier_share = 0.1;

double lagrangian_product_work(const lq_plant *plant)
{
    const double n = plant->n, m = plant->m;
    return 1e5 * plant->states.count + plant->vertices * n * n * (8.0 * n + 6.0 * m + 500.0);
}

static void create_chunks(lagrangian *solver)
{
    const unknowns *free_entries = &solver->free_entries;
    solver->chunks = POOL_ARRAY(&solver->pool, hessian_chunk,
                                free_entries->column_count + free_entries->count / CHUNK);
    for (int j = 0; j < free_entries->column_count && !solver->pool.failed; j++) {
        const block_column *column = &free_entries->column[j];
        const long parts = (column->count + CHUNK - 1) / CHUNK;
        for (long part = 0; part < parts; part++) {
            const int begin = (int)(column->count * part / parts);
            const int size = (int)(column->count * (part + 1) / parts) - begin;
            solver->chunks[solver->chunk_count++] =
                (hessian_chunk){j, column->first + begin, matrix_new(&solver->pool, size, size)};
        }
    }
}

/* T = (F F')^(-1/4) on each side, for F = [A B V] in typical units: then T flow T is about as
 * sensitive to the unknowns in every direction. */
static void choose_row_scaling(const lagrangian *solver)
{
    const lq_plant *plant = solver->task->plant;
    const int n = plant->n;
    const matrix basis = solver->square, scaled = solver->second_square;
    const double share = 1.0 / plant->vertices;
    matrix_multiply(basis, 1.0, plant->V, PLAIN, plant->V, PLAIN, 0.0);
    for (int v = 0; v < plant->vertices; v++) {
        matrix_multiply(basis, share, plant->A[v], PLAIN, plant->A[v], TRANSPOSED, 1.0);
        matrix_multiply(basis, share * solver->task->typical_cost / n, plant->B[v], PLAIN,
                        plant->B[v], TRANSPOSED, 1.0);
    }
    matrix_set_identity(solver->T, 1.0);
    matrix_set_identity(solver->T_inverse, 1.0);
    if (!eigen_vectors(&solver->eigen, basis) || !(solver->eigen.values[n - 1] > 0.0))
        return;
    for (int sign = -1; sign <= 1; sign += 2) {
        matrix_copy(scaled, basis);
        for (int k = 0; k < n; k++) {
            const double size = fmax(solver->eigen.values[k], 1e-12 * solver->eigen.values[n - 1]);
            matrix_scale(matrix_block(scaled, 0, k, n, 1), pow(size, 0.25 * sign));
        }
        matrix_multiply(sign < 0 ? solver->T : solver->T_inverse, 1.0, scaled, PLAIN, basis,
                        TRANSPOSED, 0.0);
    }
}

lagrangian *lagrangian_create(const lq_sdp *task)
{
    lagrangian *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    const lq_plant *plant = task->plant;
    const int n = plant->n, m = plant->m;
    memory_pool *pool = &solver->pool;
    solver->task = task;
    solver->free_entries = unknowns_new(pool, task);
    solver->vertices = POOL_ARRAY(pool, vertex_work, plant->vertices);
    for (int v = 0; v < plant->vertices && !pool->failed; v++)
        solver->vertices[v] = (vertex_work){matrix_new(pool, n, n), matrix_new(pool, n, n),
                                            matrix_new(pool, n, n), POOL_ARRAY(pool, double, n), 0};
    matrix *const squares[] = {&solver->T,         &solver->T_inverse, &solver->factors,
                               &solver->X_inverse, &solver->square,    &solver->second_square};
    for (size_t k = 0; k < sizeof squares / sizeof squares[0]; k++)
        *squares[k] = matrix_new(pool, n, n);
    matrix *const gains[] = {&solver->K, &solver->RK, &solver->like_K, &solver->second_like_K};
    for (size_t k = 0; k < sizeof gains / sizeof gains[0]; k++)
        *gains[k] = matrix_new(pool, m, n);
    sdp_point *const points[] = {&solver->at, &solver->gradient, &solver->origin,
                                 &solver->direction, &solver->product};
    for (size_t k = 0; k < sizeof points / sizeof points[0]; k++)
        *points[k] = sdp_point_new(pool, plant);
    double **const vectors[] = {&solver->gradient_vector, &solver->step,   &solver->residual,
                                &solver->preconditioned,  &solver->search, &solver->curved};
    for (size_t k = 0; k < sizeof vectors / sizeof vectors[0]; k++)
        *vectors[k] = POOL_ARRAY(pool, double, solver->free_entries.count);
    solver->metric = flow_metric_new(pool, plant);
    solver->left = matrix_new(pool, m + n, m + n);
    solver->eigen = eigen_workspace_new(pool, n);
    create_chunks(solver);
    if (pool->failed) {
        lagrangian_destroy(solver);
        return NULL;
    }
    choose_row_scaling(solver);
    return solver;
}

void lagrangian_destroy(lagrangian *solver)
{
    if (!solver)
        return;
    pool_release(&solver->pool);
    free(solver);
}

/* result = factor * T M T; the result may be M. */
static void congruence(const lagrangian *solver, matrix result, double factor, matrix T, matrix M)
{
    matrix_multiply(solver->second_square, 1.0, M, PLAIN, T, PLAIN, 0.0);
    matrix_multiply(result, factor, T, PLAIN, solver->second_square, PLAIN, 0.0);
}

/* Adds one vertex's penalty to the gradient and returns its value. */
static double evaluate_penalty(const lagrangian *solver, int v)
{
    vertex_work *work = &solver->vertices[v];
    const int n = work->basis.rows;
    const matrix vectors = solver->square;
    sdp_inequality(solver->task, v, solver->at, vectors);
    congruence(solver, vectors, solver->sigma, solver->T, vectors);
    matrix_add(vectors, 1.0, work->multiplier);
    if (!eigen_vectors(&solver->eigen, vectors))
        return HUGE_VAL;
    cblas_dcopy(n, solver->eigen.values, 1, work->values, 1);
    matrix_multiply(work->basis, 1.0, solver->T, PLAIN, vectors, PLAIN, 0.0);

    double squares = 0.0;
    for (work->positive = 0; work->positive < n && work->values[n - 1 - work->positive] > 0.0;) {
        const int k = n - ++work->positive;
        squares += work->values[k] * work->values[k];
        matrix_scale(matrix_block(vectors, 0, k, n, 1), sqrt(work->values[k]));
    }
    const matrix root = matrix_block(vectors, 0, n - work->positive, n, work->positive);
    matrix_multiply(work->next_multiplier, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    congruence(solver, solver->square, 1.0, solver->T, work->next_multiplier);
    lyapunov_operator_add_adjoint(solver->task->plant, v, solver->square, solver->gradient);
    return squares / (2.0 * solver->sigma);
}

/* The function and its gradient at solver->at; infinite outside X > 0. */
static double evaluate(const lagrangian *solver)
{
    const lq_plant *plant = solver->task->plant;
    const grouping states = plant->states;
    if (!sdp_point_gain(plant, solver->at, solver->factors, solver->K))
        return HUGE_VAL;
    matrix_multiply(solver->RK, 1.0, plant->R, PLAIN, solver->K, PLAIN, 0.0);
    double value = sdp_smooth_part(solver->task, solver->at, solver->gradient) +
                   matrix_dot(solver->RK, solver->at.P);
    matrix_add(solver->gradient.P, 2.0, solver->RK);
    for (int j = 0; j < states.count; j++) {
        const matrix inverse = diagonal_block(states, solver->X_inverse, j);
        const matrix block = diagonal_block(states, solver->gradient.X, j);
        matrix_set_identity(inverse, 1.0);
        cholesky_solve(inverse, diagonal_block(states, solver->factors, j), FROM_LEFT);
        matrix_add(block, -solver->mu, inverse);
        matrix_multiply(block, -1.0, column_group(states, solver->K, j), TRANSPOSED,
                        column_group(states, solver->RK, j), PLAIN, 1.0);
    }
    for (int i = 0; i < plant->n; i++)
        value -= 2.0 * solver->mu * log(AT(solver->factors, i, i));
    for (int v = 0; v < plant->vertices; v++)
        value += evaluate_penalty(solver, v);
    unknowns_gather(&solver->free_entries, solver->gradient, solver->gradient_vector);
    return isnan(value) ? HUGE_VAL : value;
}

/* The gradient beside that of the cost, with P near sqrt(unit cost) and X near 1. */
static double stationarity_error(const lagrangian *solver)
{
    const int n = solver->task->plant->n;
    const double unit_cost = solver->task->typical_cost / n;
    double squares = 0.0;
    for (int k = 0; k < solver->free_entries.count; k++) {
        const bool in_P = solver->free_entries.entry[k].row < solver->free_entries.m;
        const double slope = solver->gradient_vector[k];
        squares += slope * slope / (in_P ? unit_cost : unit_cost * unit_cost);
    }
    return sqrt(squares / n);
}

/* The violation of the inequality and of complementarity, in the rows' units. */
static double feasibility_error(const lagrangian *solver)
{
    double error = 0.0;
    for (int v = 0; v < solver->task->plant->vertices; v++)
        error = hypot(error, matrix_distance(solver->vertices[v].next_multiplier,
                                             solver->vertices[v].multiplier));
    return error / solver->sigma / sqrt(solver->task->plant->n);
}

/* Backtracks along `step`; returns the new value, or infinity where no step descends. */
static double line_search(const lagrangian *solver, double value)
{
    const int count = solver->free_entries.count;
    const double slope = cblas_ddot(count, solver->gradient_vector, 1, solver->step, 1);
    unknowns_scatter(&solver->free_entries, solver->step, solver->direction);
    sdp_point_copy(solver->origin, solver->at);
    for (int halving = 0; halving < MOST_HALVINGS && slope < 0.0; halving++) {
        const double length = ldexp(1.0, -halving);
        sdp_point_add(solver->at, length, solver->direction);
        const double tried = evaluate(solver);
        if (tried <= value + 1e-4 * length * slope + 1e-14 * fabs(value))
            return tried;
        sdp_point_copy(solver->at, solver->origin);
    }
    return HUGE_VAL;
}

static void update_multipliers(const lagrangian *solver)
{
    for (int v = 0; v < solver->task->plant->vertices; v++)
        matrix_copy(solver->vertices[v].multiplier, solver->vertices[v].next_multiplier);
}

static outcome minimise(lagrangian *solver, const sdp_settings *settings, int most_products,
                        int *products)
{
    double value = evaluate(solver), last_violation = HUGE_VAL;
    while (isfinite(value)) {
        const double slope = stationarity_error(solver), violation = feasibility_error(solver);
        if (fmax(slope, violation) <= settings->tolerance)
            return OUTCOME_SOLVED;
        if (stop_requested(settings->stop))
            return OUTCOME_STOPPED;
        if (*products >= most_products)
            return OUTCOME_ITERATION_LIMIT;
        *products += STEP_OVERHEAD;
        if (slope <= fmax(violation, settings->tolerance)) {
            if (violation > 0.5 * last_violation)
                solver->sigma *= sigma_growth;
            last_violation = violation;
            update_multipliers(solver);
            value = evaluate(solver);
        } else {
            *products += lagrangian_newton_step(solver, forcing, PRODUCTS_PER_STEP, settings->stop);
            value = line_search(solver, value);
        }
    }
    return stop_requested(settings->stop) ? OUTCOME_STOPPED : OUTCOME_NOT_FOUND;
}

outcome lagrangian_solve(lagrangian *solver, const sdp_settings *settings, int most_products,
                         sdp_solution *current)
{
    const lq_sdp *task = solver->task;
    const lq_plant *plant = task->plant;
    const double unit_cost = task->typical_cost / plant->n;
    solver->sigma = fmax(sigma_growth * unit_cost, solver->sigma / sigma_growth);
    solver->mu = barrier_share * unit_cost * settings->tolerance;
    sdp_point_copy(solver->at, current->at);
    if (task->fixed_P.data)
        matrix_copy(solver->at.P, task->fixed_P);
    plant_mask(plant, task->pattern, solver->at.P);
    for (int v = 0; v < plant->vertices; v++)
        congruence(solver, solver->vertices[v].multiplier, 1.0, solver->T_inverse, current->Z[v]);

    current->iterations = 0;
    const outcome ending = minimise(solver, settings, most_products, &current->iterations);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_ITERATION_LIMIT)
        return ending;
    sdp_point_copy(current->at, solver->at);
    for (int v = 0; v < plant->vertices; v++)
        congruence(solver, current->Z[v], 1.0, solver->T, solver->vertices[v].next_multiplier);
    current->cost = sdp_point_cost(plant, current->at, solver->K, solver->like_K);
    current->lower_bound = -HUGE_VAL;
    return ending;
}
