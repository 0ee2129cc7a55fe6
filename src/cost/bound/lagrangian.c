/* The method of multipliers on the function of lagrangian_state.h. Newton steps reduce its gradient
 * until that is below the violation of the inequality; then Z~ = [Z~ + sigma T inequality T]_+. */
#include <cblas.h>
#include <math.h>

#include "cost/bound/lagrangian_state.h"

static const struct {
    int chunk, halvings, products_per_step, step_overhead;
    double sigma_growth, forcing, barrier_share, armijo;
} constants = {
    .chunk = 160,             /* the largest block of the preconditioner, which bounds its memory */
    .halvings = 20,           /* of a step, at most */
    .products_per_step = 150, /* of conjugate gradients, at most */
    .step_overhead = 10,      /* the rest of a step's work, counted in Hessian products */
    .sigma_growth = 3.0,      /* where an update of Z~ did not halve the violation */
    .forcing = 0.1,           /* the relative accuracy of a Newton step */
    .barrier_share = 0.1,     /* mu = this * tolerance * typical cost / n keeps X definite */
    .armijo = 1e-4,           /* the share of the predicted decrease that a step must achieve */
};

double lagrangian_product_work(const lq_plant *plant)
{
    const double n = lyapunov_operator_order(plant), m = plant->m;
    return 1e5 * plant->measurements.count + plant->vertices * n * n * (8.0 * n + 6.0 * m + 500.0);
}

static void create_chunks(memory_pool *pool, lagrangian *solver)
{
    const sdp_unknowns *unknowns = &solver->unknowns;
    solver->chunks =
        POOL_ARRAY(pool, hessian_chunk, unknowns->column_count + unknowns->count / constants.chunk);
    for (int j = 0; j < unknowns->column_count && !pool->failed; j++) {
        const block_column *column = &unknowns->column[j];
        const long parts = (column->count + constants.chunk - 1) / constants.chunk;
        for (long part = 0; part < parts; part++) {
            const int begin = (int)(column->count * part / parts);
            const int size = (int)(column->count * (part + 1) / parts) - begin;
            solver->chunks[solver->chunk_count++] =
                (hessian_chunk){j, column->first + begin, matrix_new(pool, size, size)};
        }
    }
}

/* T = (F F')^(-1/4) on each side, for F = [drift B V] in typical units: then T L_v T is about as
 * sensitive to the unknowns in every direction. Rows beyond n hold X itself, and keep their size.
 */
static void choose_row_scaling(const lagrangian *solver)
{
    const lq_plant *plant = solver->sdp->plant;
    const int n = lyapunov_operator_order(plant);
    const matrix basis = solver->square, scaled = solver->second_square;
    const matrix FFt = leading_block(plant, basis), drift = leading_block(plant, scaled);
    const double share = 1.0 / plant->vertices;
    matrix_set_identity(basis, 1.0);
    matrix_multiply(FFt, 1.0, plant->V, PLAIN, plant->V, PLAIN, 0.0);
    for (int v = 0; v < plant->vertices; v++) {
        matrix_copy(drift, plant->A[v]);
        matrix_add_identity(drift, -lyapunov_operator_shift(plant));
        matrix_multiply(FFt, share, drift, PLAIN, drift, TRANSPOSED, 1.0);
        matrix_multiply(FFt, share * solver->sdp->typical_cost / plant->n, plant->B[v], PLAIN,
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

lagrangian *lagrangian_new(memory_pool *pool, const lq_sdp *sdp)
{
    lagrangian *solver = POOL_ARRAY(pool, lagrangian, 1);
    if (!solver)
        return NULL;
    const lq_plant *plant = sdp->plant;
    const int n = plant->n, m = plant->m, order = lyapunov_operator_order(plant);
    solver->sdp = sdp;
    solver->unknowns = unknowns_new(pool, sdp);
    solver->vertices = POOL_ARRAY(pool, vertex_penalty, plant->vertices);
    for (int v = 0; v < plant->vertices && !pool->failed; v++)
        solver->vertices[v] =
            (vertex_penalty){matrix_new(pool, order, order), matrix_new(pool, order, order),
                             matrix_new(pool, order, order), POOL_ARRAY(pool, double, order), 0};
    matrix *const squares[] = {&solver->T, &solver->T_inverse, &solver->square,
                               &solver->second_square};
    for (size_t k = 0; k < sizeof squares / sizeof squares[0]; k++)
        *squares[k] = matrix_new(pool, order, order);
    solver->factors = matrix_new(pool, n, n);
    solver->X_inverse = matrix_new(pool, n, n);
    matrix *const gains[] = {&solver->K, &solver->RK, &solver->like_K, &solver->second_like_K};
    for (size_t k = 0; k < sizeof gains / sizeof gains[0]; k++)
        *gains[k] = matrix_new(pool, m, n);
    sdp_point *const points[] = {&solver->at, &solver->gradient, &solver->origin,
                                 &solver->direction, &solver->product};
    for (size_t k = 0; k < sizeof points / sizeof points[0]; k++)
        *points[k] = sdp_point_new(pool, plant);
    double **const vectors[] = {&solver->gradient_vector, &solver->step,
                                &solver->residual,        &solver->preconditioned,
                                &solver->conjugate,       &solver->conjugate_product};
    for (size_t k = 0; k < sizeof vectors / sizeof vectors[0]; k++)
        *vectors[k] = POOL_ARRAY(pool, double, solver->unknowns.count);
    solver->gram = operator_gram_new(pool, plant);
    solver->left = matrix_new(pool, m + n, m + n);
    solver->eigen = eigen_workspace_new(pool, order);
    create_chunks(pool, solver);
    if (pool->failed)
        return NULL;
    choose_row_scaling(solver);
    return solver;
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
    vertex_penalty *penalty = &solver->vertices[v];
    const int n = penalty->basis.rows;
    const matrix vectors = solver->square;
    sdp_inequality(solver->sdp, v, solver->at, vectors);
    congruence(solver, vectors, solver->sigma, solver->T, vectors);
    matrix_add(vectors, 1.0, penalty->multiplier);
    if (!eigen_vectors(&solver->eigen, vectors))
        return HUGE_VAL;
    cblas_dcopy(n, solver->eigen.values, 1, penalty->values, 1);
    matrix_multiply(penalty->basis, 1.0, solver->T, PLAIN, vectors, PLAIN, 0.0);

    double squares = 0.0;
    for (penalty->positive = 0;
         penalty->positive < n && penalty->values[n - 1 - penalty->positive] > 0.0;) {
        const int k = n - ++penalty->positive;
        squares += penalty->values[k] * penalty->values[k];
        matrix_scale(matrix_block(vectors, 0, k, n, 1), sqrt(penalty->values[k]));
    }
    const matrix root = matrix_block(vectors, 0, n - penalty->positive, n, penalty->positive);
    matrix_multiply(penalty->next_multiplier, 1.0, root, PLAIN, root, TRANSPOSED, 0.0);
    congruence(solver, solver->square, 1.0, solver->T, penalty->next_multiplier);
    lyapunov_operator_add_adjoint(solver->sdp->plant, v, solver->square, solver->gradient);
    return squares / (2.0 * solver->sigma);
}

/* The function and its gradient at solver->at; infinite outside X > 0. */
static double evaluate(const lagrangian *solver)
{
    const lq_plant *plant = solver->sdp->plant;
    const grouping states = plant->measurements;
    if (!sdp_point_gain(plant, solver->at, solver->factors, solver->K))
        return HUGE_VAL;
    matrix_multiply(solver->RK, 1.0, plant->R, PLAIN, solver->K, PLAIN, 0.0);
    double value = sdp_smooth_part(solver->sdp, solver->at, solver->gradient) +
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
    unknowns_gather(&solver->unknowns, solver->gradient, solver->gradient_vector);
    return isnan(value) ? HUGE_VAL : value;
}

/* The root mean square of the gradient, relative to its typical size: c in X and sqrt(c) in P, for
 * c = typical cost / n. */
static double stationarity_error(const lagrangian *solver)
{
    const int n = solver->sdp->plant->n;
    const double unit_cost = solver->sdp->typical_cost / n;
    double squares = 0.0;
    for (int k = 0; k < solver->unknowns.count; k++) {
        const bool in_P = solver->unknowns.entry[k].row < solver->unknowns.m;
        const double slope = solver->gradient_vector[k];
        squares += slope * slope / (in_P ? unit_cost : unit_cost * unit_cost);
    }
    return sqrt(squares / n);
}

/* The violation of the inequality and of complementarity, in the rows' units. */
static double feasibility_error(const lagrangian *solver)
{
    double error = 0.0;
    for (int v = 0; v < solver->sdp->plant->vertices; v++)
        error = hypot(error, matrix_distance(solver->vertices[v].next_multiplier,
                                             solver->vertices[v].multiplier));
    return error / solver->sigma / sqrt(solver->sdp->plant->n);
}

/* Backtracks along `step`; returns the new value, or infinity where no step descends. */
static double line_search(const lagrangian *solver, double value)
{
    const int count = solver->unknowns.count;
    const double slope = cblas_ddot(count, solver->gradient_vector, 1, solver->step, 1);
    unknowns_scatter(&solver->unknowns, solver->step, solver->direction);
    sdp_point_copy(solver->origin, solver->at);
    for (int halving = 0; halving < constants.halvings && slope < 0.0; halving++) {
        const double length = ldexp(1.0, -halving);
        sdp_point_add(solver->at, length, solver->direction);
        const double tried = evaluate(solver);
        if (tried <= value + constants.armijo * length * slope + 1e-14 * fabs(value))
            return tried;
        sdp_point_copy(solver->at, solver->origin);
    }
    return HUGE_VAL;
}

static outcome minimise(lagrangian *solver, const sdp_settings *settings, int most_products,
                        int *products)
{
    double value = evaluate(solver), last_violation = HUGE_VAL;
    while (isfinite(value)) {
        const double stationarity = stationarity_error(solver),
                     violation = feasibility_error(solver);
        if (fmax(stationarity, violation) <= settings->tolerance)
            return OUTCOME_SOLVED;
        if (stop_requested(settings->stop))
            return OUTCOME_STOPPED;
        if (*products >= most_products)
            return OUTCOME_ITERATION_LIMIT;
        *products += constants.step_overhead;
        if (stationarity <= fmax(violation, settings->tolerance)) {
            if (violation > 0.5 * last_violation)
                solver->sigma *= constants.sigma_growth;
            last_violation = violation;
            for (int v = 0; v < solver->sdp->plant->vertices; v++)
                matrix_copy(solver->vertices[v].multiplier, solver->vertices[v].next_multiplier);
            value = evaluate(solver);
        } else {
            *products += lagrangian_newton_step(solver, constants.forcing,
                                                constants.products_per_step, settings->stop);
            value = line_search(solver, value);
        }
    }
    return stop_requested(settings->stop) ? OUTCOME_STOPPED : OUTCOME_NOT_FOUND;
}

outcome lagrangian_solve(lagrangian *solver, const sdp_settings *settings, int most_products,
                         sdp_solution *solution)
{
    const lq_sdp *sdp = solver->sdp;
    const lq_plant *plant = sdp->plant;
    const double unit_cost = sdp->typical_cost / plant->n;
    solver->sigma =
        fmax(constants.sigma_growth * unit_cost, solver->sigma / constants.sigma_growth);
    solver->mu = constants.barrier_share * unit_cost * settings->tolerance;
    sdp_point_copy(solver->at, solution->at);
    if (sdp->fixed_P.data)
        matrix_copy(solver->at.P, sdp->fixed_P);
    plant_mask(plant, sdp->pattern, solver->at.P);
    /* Where this fails, so does the first evaluation. */
    if (solver->T.rows > plant->n)
        sdp_point_gain(plant, solution->at, solver->factors, solver->K);
    for (int v = 0; v < plant->vertices; v++) {
        const matrix multiplier = solver->vertices[v].multiplier;
        lyapunov_operator_extend_multiplier(plant, v, solution->Z[v], solver->K, multiplier);
        congruence(solver, multiplier, 1.0, solver->T_inverse, multiplier);
    }

    solution->iterations = 0;
    const outcome ending = minimise(solver, settings, most_products, &solution->iterations);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_ITERATION_LIMIT)
        return ending;
    sdp_point_copy(solution->at, solver->at);
    for (int v = 0; v < plant->vertices; v++) {
        congruence(solver, solver->square, 1.0, solver->T, solver->vertices[v].next_multiplier);
        matrix_copy(solution->Z[v], leading_block(plant, solver->square));
    }
    solution->cost = sdp_point_cost(plant, solution->at, solver->K, solver->like_K);
    solution->lower_bound = -HUGE_VAL;
    return ending;
}
