/* A point is U' K T, where U and T are block-diagonal and lower triangular. In normalised
 * coordinates they are the Cholesky factors of the diagonal blocks of H and Y at the full solution.
 *
 * The prox takes Gauss-Newton steps D from the last gain that was evaluated:
 *
 *     2 c H D Y + D / eta = -gradient - (point - s) / eta,
 *
 * solved in the eigenvectors of H and Y, or where K has fixed zeros, by conjugate gradients. The
 * factor c >= 1 grows where a step fails. A step that is short enough for the model to be trusted
 * is taken without an evaluation. */
#include "cost/h2/h2_phi1.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/work.h"
#include "cost/h2/completion.h"

static const struct {
    double first_eta;         /* from 1/2, as on the bound, DR keeps too many blocks */
    double full_evaluations;  /* stand for the solve with every block, which is LQR's */
    int prox_steps;           /* more change nothing that DR can see */
    int most_failures;        /* of steps, in one call */
    double trusted_step;      /* sqrt(tr(D'H D Y) / J), as a multiple of the tolerance */
    double stiffen, relax;    /* the factors on c after a failed and a good step */
    double projection_growth; /* the projection's set is J <= this times the last J */
    int most_products;        /* of conjugate gradients, for one step */
    double forcing;           /* the share of the residual's square that they leave */
    int least_group;          /* of rows, that repays a call of BLAS */
    /* On a large plant a step is also trusted where its size, cubed, is below this many times the
     * resolution: that is the order of the model's error. */
    double trusted_error;
    /* On a large plant the full solve counts as at most this work, or else so many evaluations. */
    double full_work, least_full_evaluations;
    double completion_work; /* for all completions of patterns together, plus a full solve's */
    double eigen_work;      /* of Y's eigenvectors, over the cube of its order */
    double step_work;       /* of a step's four products, over m p (m + p) */
} constants = {
    .first_eta = 8.0,
    .full_evaluations = 20.0,
    .prox_steps = 3,
    .most_failures = 8,
    .trusted_step = 30.0,
    .stiffen = 3.0,
    .relax = 0.6,
    .projection_growth = 2.0,
    .most_products = 40,
    .forcing = 1e-4,
    .least_group = 32,
    .trusted_error = 10.0,
    .full_work = WORK_SECOND,
    .least_full_evaluations = 6.0,
    .completion_work = 0.5 * WORK_SECOND,
    .eigen_work = 7.0,
    .step_work = 3.0,
};

typedef struct {
    phi1_function base;
    const lq_problem *problem;
    const candidate *full;
    h2_solver *solver;
    bool evaluated, decomposed; /* at the solver's gain */
    candidate *nearby;
    matrix U, T;
    matrix point, gradient; /* of the solver's gain */
    matrix H, Y;            /* in these coordinates; their eigenvectors, where those are used */
    eigen_workspace H_eigen, Y_eigen;
    double curvature_factor, resolution;
    work_budget completions; /* apart from the work of the iterations */
    slq_pattern every_block;
    matrix D, scratch;
    memory_pool pool;
} h2_phi1;

/* Multiplies or divides by U or T. A large one goes by groups of its diagonal blocks. */
static void apply_root(matrix X, matrix root, orientation as, side from, int power)
{
    for (int first = 0, end = 1; first < root.rows; end++) {
        if (end < root.rows &&
            (end - first < constants.least_group ||
             matrix_norm(matrix_block(root, end, first, root.rows - end, end - first)) > 0.0))
            continue;
        const int size = end - first;
        (power > 0 ? triangle_multiply
                   : triangle_solve)(from == FROM_LEFT ? matrix_block(X, first, 0, size, X.cols)
                                                       : matrix_block(X, 0, first, X.rows, size),
                                     matrix_block(root, first, first, size, size), as, from);
        first = end;
    }
}

/* From a gain to a point with power 1, and back with -1. A gradient goes the other way. */
static void map_gain(const h2_phi1 *phi1, matrix K, int power)
{
    apply_root(K, phi1->U, TRANSPOSED, FROM_LEFT, power);
    apply_root(K, phi1->T, PLAIN, FROM_RIGHT, power);
}

static void read_solver(h2_phi1 *phi1)
{
    const h2_point *at = &phi1->solver->at;
    matrix_copy(phi1->point, at->K);
    map_gain(phi1, phi1->point, 1);
    matrix_copy(phi1->gradient, at->gradient);
    apply_root(phi1->gradient, phi1->U, PLAIN, FROM_LEFT, -1);
    apply_root(phi1->gradient, phi1->T, TRANSPOSED, FROM_RIGHT, -1);
    plant_mask(phi1->solver->plant, phi1->every_block, phi1->gradient);
    phi1->base.value = at->cost;
    phi1->evaluated = true;
    phi1->decomposed = false;
}

static outcome account(h2_phi1 *phi1, outcome ending)
{
    phi1->base.work = phi1->solver->work;
    return h2_solver_unless_interrupted(phi1->solver, ending);
}

static bool evaluate_at(h2_phi1 *phi1, matrix K)
{
    if (phi1->evaluated && matrix_equal(K, phi1->solver->at.K))
        return true;
    const bool is_finite = h2_solver_start(phi1->solver, phi1->every_block, K);
    if (is_finite)
        read_solver(phi1);
    account(phi1, OUTCOME_SOLVED);
    return is_finite;
}

static void restart(phi1_function *base, const candidate *optimum)
{
    evaluate_at((h2_phi1 *)base, optimum->K);
}

static bool ensure_evaluated(h2_phi1 *phi1)
{
    if (!phi1->evaluated)
        restart(&phi1->base, phi1->full);
    return phi1->evaluated;
}

/* The cost at point + D, which is left as the solver's trial. */
static double try_step(h2_phi1 *phi1)
{
    matrix_copy(phi1->solver->step, phi1->D);
    map_gain(phi1, phi1->solver->step, -1);
    return h2_solver_try(phi1->solver, 1.0);
}

static void accept_step(h2_phi1 *phi1)
{
    h2_solver_accept(phi1->solver);
    read_solver(phi1);
}

static bool decompose_one(const h2_phi1 *phi1, matrix vectors, matrix curvature, matrix root,
                          const eigen_workspace *eigen)
{
    matrix_copy(vectors, curvature);
    apply_root(vectors, root, PLAIN, FROM_LEFT, -1);
    apply_root(vectors, root, TRANSPOSED, FROM_RIGHT, -1);
    return plant_has_fixed_zeros(phi1->solver->plant) || eigen_vectors(eigen, vectors);
}

/* product = c H D Y, on the entries that K has */
static void apply_curvature(const h2_phi1 *phi1, matrix D, matrix product)
{
    matrix_multiply(phi1->scratch, phi1->curvature_factor, phi1->H, PLAIN, D, PLAIN, 0.0);
    matrix_multiply(product, 1.0, phi1->scratch, PLAIN, phi1->Y, PLAIN, 0.0);
    plant_mask(phi1->solver->plant, phi1->every_block, product);
}

/* D holds the right-hand side on entry. */
static double solve_by_conjugate_gradients(const h2_phi1 *phi1, double eta)
{
    const h2_solver *solver = phi1->solver;
    const matrix D = phi1->D, residual = solver->residual, direction = solver->direction,
                 product = solver->product;
    plant_mask(solver->plant, phi1->every_block, D);
    matrix_copy(residual, D);
    matrix_copy(direction, D);
    matrix_fill(D, 0.0);
    double square = matrix_dot(residual, residual);
    const double enough = constants.forcing * square;
    for (int k = 0; k < constants.most_products && square > enough; k++) {
        apply_curvature(phi1, direction, product);
        matrix_combine(product, 2.0, product, 1.0 / eta, direction);
        const double length = square / matrix_dot(direction, product), before = square;
        matrix_add(D, length, direction);
        matrix_add(residual, -length, product);
        square = matrix_dot(residual, residual);
        matrix_combine(direction, square / before, direction, 1.0, residual);
    }
    apply_curvature(phi1, D, product);
    return matrix_dot(D, product);
}

/* Fills D. Returns tr(D'H D Y), or NaN where the curvature is not finite. */
static double plan_step(h2_phi1 *phi1, matrix s, double eta)
{
    const h2_point *at = &phi1->solver->at;
    if (!phi1->decomposed && (!decompose_one(phi1, phi1->H, at->H, phi1->U, &phi1->H_eigen) ||
                              !decompose_one(phi1, phi1->Y, at->Y, phi1->T, &phi1->Y_eigen)))
        return NAN;
    const double m = phi1->D.rows, p = phi1->D.cols;
    /* On a small plant this work is negligible beside an evaluation. */
    if (phi1->resolution > 0.0)
        phi1->solver->work += (phi1->decomposed ? 0.0 : constants.eigen_work * p * p * p) +
                              constants.step_work * m * p * (m + p);
    phi1->decomposed = true;
    const matrix D = phi1->D;
    matrix_combine(D, 1.0 / eta, s, -1.0 / eta, phi1->point);
    matrix_add(D, -1.0, phi1->gradient);
    if (plant_has_fixed_zeros(phi1->solver->plant))
        return solve_by_conjugate_gradients(phi1, eta);
    matrix_multiply(phi1->scratch, 1.0, phi1->H, TRANSPOSED, D, PLAIN, 0.0);
    matrix_multiply(D, 1.0, phi1->scratch, PLAIN, phi1->Y, PLAIN, 0.0);
    double quadratic = 0.0;
    for (int j = 0; j < D.cols; j++)
        for (int i = 0; i < D.rows; i++) {
            const double curvature = phi1->curvature_factor *
                                     fmax(phi1->H_eigen.values[i] * phi1->Y_eigen.values[j], 0.0);
            AT(D, i, j) /= 2.0 * curvature + 1.0 / eta;
            quadratic += curvature * AT(D, i, j) * AT(D, i, j);
        }
    matrix_multiply(phi1->scratch, 1.0, phi1->H, PLAIN, D, PLAIN, 0.0);
    matrix_multiply(D, 1.0, phi1->scratch, PLAIN, phi1->Y, TRANSPOSED, 0.0);
    return quadratic;
}

static outcome prox(phi1_function *base, matrix s, double eta, double tolerance, matrix u)
{
    h2_phi1 *phi1 = (h2_phi1 *)base;
    if (!ensure_evaluated(phi1))
        return account(phi1, OUTCOME_NOT_FOUND);
    const double trusted = fmax(pow(constants.trusted_step * tolerance, 2),
                                pow(constants.trusted_error * phi1->resolution, 2.0 / 3.0));
    for (int steps = 0, failures = 0;
         steps < constants.prox_steps && failures < constants.most_failures;) {
        const double cost = phi1->solver->at.cost, quadratic = plan_step(phi1, s, eta);
        if (!isfinite(quadratic))
            return account(phi1, OUTCOME_DIVERGED);
        matrix_combine(u, 1.0, phi1->point, 1.0, phi1->D);
        if (quadratic <= trusted * cost + phi1->problem->negligible_cost) {
            base->value = cost + matrix_dot(phi1->gradient, phi1->D) + quadratic;
            return account(phi1, OUTCOME_SOLVED);
        }
        const double distance_change =
            pow(matrix_distance(u, s), 2) - pow(matrix_distance(phi1->point, s), 2);
        if (try_step(phi1) + distance_change / (2.0 * eta) < cost) {
            accept_step(phi1);
            phi1->curvature_factor = fmax(1.0, constants.relax * phi1->curvature_factor);
            steps++;
        } else {
            phi1->curvature_factor *= constants.stiffen;
            failures++;
        }
    }
    matrix_copy(u, phi1->point);
    base->value = phi1->solver->at.cost;
    return account(phi1, OUTCOME_SOLVED);
}

/* The stabilising gains are not convex, so this goes back towards the last point instead. */
static outcome project(phi1_function *base, matrix point, double tolerance)
{
    (void)tolerance;
    h2_phi1 *phi1 = (h2_phi1 *)base;
    if (!ensure_evaluated(phi1))
        return account(phi1, OUTCOME_NOT_FOUND);
    const double ceiling =
        constants.projection_growth * fmax(phi1->solver->at.cost, phi1->problem->typical_cost);
    matrix_combine(phi1->D, 1.0, point, -1.0, phi1->point);
    for (int k = 0; k < constants.most_failures; k++) {
        if (try_step(phi1) <= ceiling) {
            accept_step(phi1);
            break;
        }
        matrix_scale(phi1->D, 1.0 / constants.stiffen);
    }
    matrix_copy(point, phi1->point);
    return account(phi1, OUTCOME_SOLVED);
}

static outcome subgradient(phi1_function *base, matrix point, double tolerance, matrix result)
{
    (void)tolerance;
    h2_phi1 *phi1 = (h2_phi1 *)base;
    if (!phi1->evaluated || matrix_distance(point, phi1->point) > 0.0) {
        matrix_copy(phi1->D, point);
        map_gain(phi1, phi1->D, -1);
        if (!evaluate_at(phi1, phi1->D))
            return account(phi1, OUTCOME_NOT_FOUND);
    }
    matrix_copy(result, phi1->gradient);
    base->value = phi1->solver->at.cost;
    return account(phi1, OUTCOME_SOLVED);
}

static void locate(phi1_function *base, const candidate *optimum, matrix point, matrix gradient)
{
    h2_phi1 *phi1 = (h2_phi1 *)base;
    matrix_copy(point, optimum->K);
    map_gain(phi1, point, 1);
    if (gradient.data && evaluate_at(phi1, optimum->K))
        matrix_copy(gradient, phi1->gradient);
    else
        matrix_fill(gradient, 0.0);
}

static void rescale(const phi1_function *base, matrix point, int power)
{
    const h2_phi1 *phi1 = (const h2_phi1 *)base;
    if (power > 0) {
        map_gain(phi1, point, -1);
        problem_gain_to_natural(phi1->problem, point);
    } else {
        problem_gain_to_balanced(phi1->problem, point);
        map_gain(phi1, point, 1);
    }
}

static const candidate *nearby_design(phi1_function *base)
{
    h2_phi1 *phi1 = (h2_phi1 *)base;
    if (!phi1->evaluated)
        return phi1->full;
    matrix_copy(phi1->nearby->K, phi1->solver->at.K);
    phi1->nearby->cost = phi1->solver->at.cost;
    return phi1->nearby;
}

static const candidate *complete(phi1_function *base, const lq_objective *objective,
                                 slq_pattern pattern)
{
    h2_phi1 *phi1 = (h2_phi1 *)base;
    const double before = phi1->solver->work;
    const bool completed = phi1->evaluated && work_left(phi1->completions) > 0.0 &&
                           complete_pattern(phi1->solver, objective, work_left(phi1->completions),
                                            pattern, phi1->nearby->K);
    phi1->completions.spent += phi1->solver->work - before;
    phi1->solver->work = before;
    return completed ? phi1->nearby : NULL;
}

static void destroy(phi1_function *base)
{
    h2_phi1 *phi1 = (h2_phi1 *)base;
    h2_solver_destroy(phi1->solver);
    candidate_release(phi1->nearby);
    pool_release(&phi1->pool);
    free(phi1);
}

static void factor_measurements(const h2_phi1 *phi1, int first, int size)
{
    const matrix root = matrix_block(phi1->T, first, first, size, size);
    matrix_copy(root, matrix_block(phi1->Y, first, first, size, size));
    cholesky_factor(root);
}

/* T may mix only such columns as every row uses all or none of. */
static void normalise_measurements(const h2_phi1 *phi1)
{
    const lq_plant *plant = phi1->solver->plant;
    const grouping groups = plant->measurements;
    matrix_copy(phi1->Y, phi1->solver->at.Y);
    drift_weigh_covariance(plant, phi1->Y, -1);
    make_definite(phi1->Y, phi1->solver->preconditioner.Y_root);
    for (int column = 0; column < phi1->Y.rows; column++)
        factor_measurements(phi1, column, 1);
    for (int delay = 0; delay <= plant->longest_delay && !plant->is_noisy; delay++)
        for (int j = 0; j < groups.count; j++)
            factor_measurements(phi1, groups.start[j] + delay * groups.start[groups.count],
                                group_size(groups, j));
}

static void choose_coordinates(h2_phi1 *phi1, coordinates system)
{
    const lq_plant *plant = &phi1->problem->balanced;
    matrix_set_identity(phi1->U, 1.0);
    matrix_set_identity(phi1->T, 1.0);
    if (system == COORDINATES_MODEL) {
        for (int i = 0; i < phi1->U.rows; i++)
            AT(phi1->U, i, i) = phi1->problem->input_scale[i];
        for (int j = 0; j < phi1->T.rows; j++)
            AT(phi1->T, j, j) = 1.0 / phi1->problem->measurement_scale[j];
    } else if (ensure_evaluated(phi1)) {
        factor_input_blocks(plant, phi1->solver->at.H, phi1->U);
        normalise_measurements(phi1);
        read_solver(phi1);
    }
}

static double full_work_of(const cost_function *cost)
{
    const double each = h2_evaluation_work(&cost->problem->balanced);
    const double most = cost->resolution > 0.0
                            ? fmax(constants.full_work, constants.least_full_evaluations * each)
                            : HUGE_VAL;
    return fmin(constants.full_evaluations * each, most);
}

phi1_function *h2_phi1_open(cost_function *cost, coordinates system)
{
    static const phi1_operations operations = {
        prox, project, subgradient, locate, restart, rescale, nearby_design, destroy, complete};
    h2_phi1 *phi1 = calloc(1, sizeof *phi1);
    if (!phi1)
        return NULL;
    const lq_problem *problem = cost->problem;
    const lq_plant *plant = &problem->balanced;
    const int m = plant->m, p = plant_measurements(plant);
    memory_pool *pool = &phi1->pool;
    phi1->base = (phi1_function){
        .operations = &operations,
        .lqr_point = matrix_clone(pool, problem->lqr_gain),
        .first_eta = constants.first_eta,
        .full_work = full_work_of(cost),
        .value = cost->full->h2_cost,
    };
    phi1->problem = problem;
    phi1->full = cost->full;
    phi1->solver = h2_solver_create(plant, problem->stability_margin, cost->stop);
    phi1->U = matrix_new(pool, m, m);
    phi1->H = matrix_new(pool, m, m);
    phi1->T = matrix_new(pool, p, p);
    phi1->Y = matrix_new(pool, p, p);
    phi1->H_eigen = eigen_workspace_new(pool, m);
    phi1->Y_eigen = eigen_workspace_new(pool, p);
    phi1->curvature_factor = 1.0;
    phi1->resolution = cost->resolution;
    phi1->completions.limit = phi1->base.full_work + constants.completion_work;
    phi1->every_block = pattern_clone(pool, problem->allowed);
    matrix *const gains[] = {&phi1->point, &phi1->gradient, &phi1->D, &phi1->scratch};
    for (size_t k = 0; k < sizeof gains / sizeof gains[0]; k++)
        *gains[k] = plant_gain_new(pool, plant);
    if (!pool->failed) {
        pattern_fill(phi1->every_block, true);
        phi1->nearby =
            candidate_create(problem, phi1->every_block, SLQ_STAGE_LQR, SLQ_OBJECTIVE_H2);
    }
    if (!phi1->solver || !phi1->nearby) {
        destroy(&phi1->base);
        return NULL;
    }
    problem_gain_to_natural(problem, phi1->base.lqr_point);
    choose_coordinates(phi1, system);
    pool_trim(pool);
    return &phi1->base;
}
