#include "method/w_prox.h"

#include <math.h>

#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "method/phi2.h"

static const struct {
    double covariance_floor; /* a share of LQR's: the units stay defined where the full X is
                                singular */
    double cheap_work; /* below this an iteration's accuracy costs nothing, so steps are exact */
    double exact_accuracy, loosest_accuracy, final_accuracy;
    double residual_share; /* the accuracy otherwise follows the method's residual */
    double usual_eta, least_eta;
} constants = {1e-3, 1e6, 1e-8, 1e-2, 1e-9, 0.03, 0.5, 1e-5};

/* From balanced units with power -1, and back with 1. */
static void rescale_point(const w_prox *prox, sdp_point W, int power)
{
    matrix_rescale(W.X, prox->state_scale, power, prox->state_scale, power);
    for (int j = 0; j < W.P.cols; j++)
        matrix_scale(matrix_block(W.P, 0, j, W.P.rows, 1), pow(prox->state_scale[j], power));
}

static void take_balanced(w_prox *prox, const dft_lq_result *result)
{
    sdp_solution_copy(&prox->last, &result->optimum, prox->plant.vertices);
    block_scaling_solution_to_base(relaxation_scaling(prox->context->relaxation), &prox->last);
}

static void leave_balanced(const w_prox *prox)
{
    rescale_point(prox, prox->last.at, -1);
    for (int v = 0; v < prox->plant.vertices; v++)
        matrix_rescale(prox->last.Z[v], prox->state_scale, 1, prox->state_scale, 1);
}

static void choose_units(w_prox *prox, double *ones)
{
    const lq_problem *problem = prox->context->problem;
    take_balanced(prox, relaxation_full_solution(prox->context->relaxation));
    for (int k = 0; k < prox->plant.n; k++)
        prox->state_scale[k] = sqrt(AT(prox->last.at.X, k, k) + constants.covariance_floor);
    for (int k = 0; k < prox->plant.m; k++)
        ones[k] = 1.0;
    plant_rescale(&prox->plant, prox->state_scale, ones);
    leave_balanced(prox);

    matrix_fill(prox->unit.X, 1.0);
    matrix_fill(prox->unit.P, 1.0);
    rescale_point(prox, prox->unit, 1);
    matrix_rescale(prox->unit.X, problem->state_scale, 1, problem->state_scale, 1);
    matrix_rescale(prox->unit.P, problem->input_scale, 1, problem->state_scale, 1);
}

static void choose_metric(w_prox *prox, bool model_metric)
{
    const sdp_point metric = prox->metric;
    const double bound = prox->sdp.typical_cost;
    matrix_fill(metric.X, model_metric ? 0.5 : bound / prox->plant.n);
    matrix_fill(metric.P, 1.0);
    for (int factor = 0; model_metric && factor < 2; factor++) {
        matrix_multiply_entries(metric.X, prox->unit.X, 1);
        matrix_multiply_entries(metric.P, prox->unit.P, 1);
    }
    prox->size = w_prox_norm(prox, prox->last.at);
    prox->subgradient_size = bound / prox->size;
}

/* With one state group, X is whole and P has no pattern. */
static void join_state_groups(w_prox *prox)
{
    const lq_plant *plant = &prox->plant;
    prox->whole = *plant;
    prox->whole_group[1] = plant->n;
    prox->whole.measurements = (grouping){1, prox->whole_group};
    prox->sdp.plant = &prox->whole;
    prox->sdp.pattern = pattern_new(&prox->pool, plant->inputs.count, 1);
    prox->sdp.X_proximal = (proximal_term){matrix_new(&prox->pool, plant->n, plant->n),
                                           matrix_new(&prox->pool, plant->n, plant->n)};
    if (!prox->pool.failed)
        pattern_fill(prox->sdp.pattern, true);
}

bool w_prox_open(w_prox *prox, run_context *context, w_prox_scope scope, bool model_metric)
{
    const lq_plant *base = &context->problem->balanced;
    const dft_lq_result *full = relaxation_full_solution(context->relaxation);
    *prox = (w_prox){.context = context, .objective = context->objective, .scope = scope};
    memory_pool *pool = &prox->pool;
    prox->metric = sdp_point_new(pool, base);
    prox->unit = sdp_point_new(pool, base);
    prox->last = sdp_solution_new(pool, base);
    prox->plant = plant_clone(pool, base);
    prox->state_scale = POOL_ARRAY(pool, double, base->n);
    prox->factors = matrix_new(pool, base->n, base->n);
    prox->K = matrix_new(pool, base->m, base->n);
    prox->RK = matrix_new(pool, base->m, base->n);
    double *ones = POOL_ARRAY(pool, double, base->m);
    prox->sdp = (lq_sdp){
        .plant = &prox->plant,
        .pattern = full->pattern,
        .P_proximal = {matrix_new(pool, base->m, base->n), matrix_new(pool, base->m, base->n)},
        .typical_cost = full->bound};
    if (scope != W_PROX_P_ALONE)
        join_state_groups(prox);
    if (pool->failed)
        return false;
    choose_units(prox, ones);
    choose_metric(prox, model_metric);
    prox->solver = warm_started_create(&prox->sdp);
    return prox->solver != NULL;
}

void w_prox_close(w_prox *prox)
{
    warm_started_destroy(prox->solver);
    pool_release(&prox->pool);
}

void w_prox_first_point(const w_prox *prox, sdp_point W)
{
    const lq_problem *problem = prox->context->problem;
    const slq_options *options = prox->context->options;
    if (options->start == SLQ_START_AUTOMATIC) {
        sdp_point_copy(W, prox->last.at);
    } else if (options->start == SLQ_START_LQR) {
        matrix_copy(W.X, problem->lqr_gramian);
        matrix_multiply(W.P, 1.0, problem->lqr_gain, PLAIN, problem->lqr_gramian, PLAIN, 0.0);
        rescale_point(prox, W, -1);
    } else {
        const double value = options->start == SLQ_START_ZERO ? 0.0 : options->start_value;
        matrix_fill(W.X, value);
        matrix_fill(W.P, value);
        matrix_multiply_entries(W.X, prox->unit.X, -1);
        matrix_multiply_entries(W.P, prox->unit.P, -1);
    }
}

static void keep_off_diagonal(const w_prox *prox, matrix X)
{
    for (int j = 0; j < prox->plant.measurements.count; j++)
        matrix_fill(diagonal_block(prox->plant.measurements, X, j), 0.0);
}

void w_prox_restart(w_prox *prox, const dft_lq_result *result, sdp_point subgradient)
{
    const lq_plant *plant = prox->sdp.plant;
    const lq_sdp plain = {.plant = plant};
    take_balanced(prox, result);
    leave_balanced(prox);
    sdp_point_gain(&prox->plant, prox->last.at, prox->factors, prox->K);
    matrix_multiply(prox->RK, 1.0, plant->R, PLAIN, prox->K, PLAIN, 0.0);
    sdp_smooth_part(&plain, prox->last.at, subgradient);
    matrix_add(subgradient.P, 2.0, prox->RK);
    matrix_multiply(subgradient.X, -1.0, prox->K, TRANSPOSED, prox->RK, PLAIN, 1.0);
    for (int v = 0; v < plant->vertices; v++)
        lyapunov_operator_add_adjoint(plant, v, prox->last.Z[v], subgradient);
    keep_off_diagonal(prox, subgradient.X);
    matrix_multiply_entries(subgradient.X, prox->metric.X, -1);
    matrix_multiply_entries(subgradient.P, prox->metric.P, -1);
}

static void set_proximal_term(proximal_term term, matrix centre, matrix metric, double eta)
{
    matrix_copy(term.centre, centre);
    matrix_copy(term.weight, metric);
    matrix_scale(term.weight, 1.0 / eta);
}

static sdp_settings settings_of(const run_context *context, double tolerance)
{
    return (sdp_settings){.tolerance = tolerance,
                          .cutoff = HUGE_VAL,
                          .threads = context->cost->threads,
                          .stop = context->stop};
}

outcome w_prox_solve(w_prox *prox, sdp_point centre, double eta, double residual)
{
    const lq_sdp *sdp = &prox->sdp;
    set_proximal_term(sdp->P_proximal, centre.P, prox->metric.P, eta);
    plant_mask(sdp->plant, sdp->pattern, sdp->P_proximal.centre);
    if (prox->scope != W_PROX_P_ALONE)
        set_proximal_term(sdp->X_proximal, centre.X, prox->metric.X, eta);
    if (prox->scope == W_PROX_OFF_DIAGONAL)
        keep_off_diagonal(prox, sdp->X_proximal.weight);

    const bool cheap = interior_iteration_work(sdp->plant, sdp->pattern) < constants.cheap_work;
    /* Errors that have a finite sum cannot keep a convex iteration from converging. */
    const double summable = constants.loosest_accuracy * pow(++prox->solves, -1.1);
    const double tolerance =
        cheap ? constants.exact_accuracy : fmin(constants.residual_share * residual, summable);
    const sdp_settings settings =
        settings_of(prox->context, fmax(tolerance, constants.exact_accuracy));
    return warm_started_solve(prox->solver, &settings, &prox->last);
}

double w_prox_norm(const w_prox *prox, sdp_point W)
{
    return hypot(weighted_distance(prox->metric.X, W.X, (matrix){0}),
                 weighted_distance(prox->metric.P, W.P, (matrix){0}));
}

void w_prox_violation(const w_prox *prox, sdp_point W, matrix P, sdp_point violation)
{
    sdp_point_copy(violation, W);
    keep_off_diagonal(prox, violation.X);
    matrix_add(violation.P, -1.0, P);
}

/* A block of 2 u - s is kept up to an eta of about its energy over its price. The mean of the
 * logarithms, weighed by energy, speaks for the blocks that do the work. */
double w_prox_first_eta(const w_prox *prox)
{
    const int rows = prox->plant.inputs.count;
    double sum = 0.0, total = 0.0;
    for (int index = 0; index < rows * prox->plant.measurements.count; index++) {
        const double energy =
            block_squared_norm(&prox->plant, prox->metric.P, prox->last.at.P, index);
        const double price = objective_block_price(&prox->objective, index);
        if (energy > 0.0 && price > 0.0 && isfinite(price)) {
            sum += energy * log(energy / price);
            total += energy;
        }
    }
    return total > 0.0 ? fmin(fmax(exp(sum / total), constants.least_eta), constants.usual_eta)
                       : constants.usual_eta;
}

void w_prox_show(const w_prox *prox, sdp_point W, matrix P)
{
    const grouping states = prox->plant.measurements;
    slq_snapshot *snapshot = prox->context->snapshot;
    context_show(prox->context, P);
    snapshot->off_diagonal = snapshot->coupling = 0.0;
    for (int group = 0; group < states.count; group++)
        for (int j = states.start[group]; j < states.start[group + 1]; j++) {
            for (int i = 0; i < states.start[group]; i++)
                snapshot->off_diagonal += 2.0 * fabs(AT(W.X, i, j) * AT(prox->unit.X, i, j));
            for (int i = 0; i < P.rows; i++)
                snapshot->coupling +=
                    pow((AT(P, i, j) - AT(W.P, i, j)) * AT(prox->unit.P, i, j), 2);
        }
    snapshot->coupling = sqrt(snapshot->coupling);
}

void w_prox_hand_over(const w_prox *prox, matrix P)
{
    matrix_copy(prox->context->warm_start, P);
    matrix_multiply_entries(prox->context->warm_start, prox->unit.P, 1);
    prox->context->warm_started = true;
}

static outcome solve_exactly(const run_context *context, const lq_sdp *sdp, dft_lq_result *result)
{
    if (!interior_affordable(sdp->plant, sdp->pattern))
        return OUTCOME_NOT_FOUND;
    interior *solver = interior_create(sdp);
    if (!solver)
        return OUTCOME_NO_MEMORY;
    const sdp_settings settings = settings_of(context, constants.final_accuracy);
    const outcome ending = interior_solve(solver, &settings, NULL, 1.0, &result->optimum);
    interior_destroy(solver);
    return ending == OUTCOME_SOLVED || ending == OUTCOME_STALLED ? dft_lq_verify(sdp, result)
                                                                 : ending;
}

static bool take_gain(const w_prox *prox, const dft_lq_result *result)
{
    run_context *context = prox->context;
    candidate *design = candidate_create(context->problem, context->proposed,
                                         context->record->stage, SLQ_OBJECTIVE_BOUND);
    if (!design)
        return false;
    const sdp_point W = result->optimum.at;
    rescale_point(prox, W, 1);
    sdp_point_gain(&prox->plant, W, prox->factors, design->K);
    plant_mask(&prox->plant, design->pattern, design->K);
    if (design->X.data)
        matrix_copy(design->X, W.X);
    design->bound = result->optimum.cost;
    design->h2_cost = result->h2_cost;
    design->cost = design->X.data ? design->bound : design->h2_cost;
    context_adopt(context, design);
    candidate_release(design);
    return true;
}

outcome w_prox_adopt(w_prox *prox, proximal_term term, outcome ending)
{
    run_context *context = prox->context;
    const lq_sdp sdp = {.plant = &prox->plant,
                        .pattern = context->proposed,
                        .P_proximal = term,
                        .typical_cost = prox->sdp.typical_cost};
    plant_mask(&prox->plant, context->proposed, term.centre);
    memory_pool pool = {0};
    dft_lq_result result = dft_lq_result_new(&pool, context->problem);
    outcome solving = pool.failed ? OUTCOME_NO_MEMORY : solve_exactly(context, &sdp, &result);
    if (solving == OUTCOME_SOLVED && !take_gain(prox, &result))
        solving = OUTCOME_NO_MEMORY;
    pool_release(&pool);
    context->record->blocks = slq_pattern_count(context->proposed);
    if (is_interruption(solving))
        return solving;
    return ending == OUTCOME_SOLVED && solving != OUTCOME_SOLVED ? OUTCOME_STALLED : ending;
}
