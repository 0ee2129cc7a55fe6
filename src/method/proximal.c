#include "method/proximal.h"

#include <math.h>

#include "base/pattern.h"
#include "cost/bound/interior.h"

/* The share of LQR's covariance that keeps the units defined where the widest X is singular. */
static const double covariance_floor = 1e-3;
/* Below this work, accuracy costs nothing, and the iterates are those of exact steps. */
static const double cheap_work = 1e6;
static const double exact_accuracy = 1e-8, loosest_accuracy = 1e-2, final_accuracy = 1e-9;

static const double residual_share = 0.03;
static const double usual_eta = 0.5, least_eta = 1e-5;

/* From balanced units with power -1, and back with 1. */
static void rescale_point(const proximal *prox, sdp_point W, int power)
{
    matrix_rescale(W.X, prox->state_scale, power, prox->state_scale, power);
    for (int j = 0; j < W.P.cols; j++)
        matrix_scale(matrix_block(W.P, 0, j, W.P.rows, 1), pow(prox->state_scale[j], power));
}

static void take_balanced(proximal *prox, const dft_lq_result *answer)
{
    sdp_solution_copy(&prox->last, &answer->optimum, prox->plant.vertices);
    block_scaling_solution_to_base(relaxation_scaling(prox->work->convex), &prox->last);
}

static void leave_balanced(const proximal *prox)
{
    rescale_point(prox, prox->last.at, -1);
    for (int v = 0; v < prox->plant.vertices; v++)
        matrix_rescale(prox->last.Z[v], prox->state_scale, 1, prox->state_scale, 1);
}

static void choose_units(proximal *prox, double *ones)
{
    const lq_problem *task = prox->work->task;
    take_balanced(prox, relaxation_full_solution(prox->work->convex));
    for (int k = 0; k < prox->plant.n; k++)
        prox->state_scale[k] = sqrt(AT(prox->last.at.X, k, k) + covariance_floor);
    for (int k = 0; k < prox->plant.m; k++)
        ones[k] = 1.0;
    plant_rescale(&prox->plant, prox->state_scale, ones);
    leave_balanced(prox);

    matrix_fill(prox->unit.X, 1.0);
    matrix_fill(prox->unit.P, 1.0);
    rescale_point(prox, prox->unit, 1);
    matrix_rescale(prox->unit.X, task->state_scale, 1, task->state_scale, 1);
    matrix_rescale(prox->unit.P, task->input_scale, 1, task->state_scale, 1);
}

static void choose_metric(proximal *prox, bool model_metric)
{
    const sdp_point metric = prox->metric;
    const double bound = prox->task.typical_cost;
    matrix_fill(metric.X, model_metric ? 0.5 : bound / prox->plant.n);
    matrix_fill(metric.P, 1.0);
    for (int factor = 0; model_metric && factor < 2; factor++) {
        matrix_multiply_entries(metric.X, prox->unit.X, 1);
        matrix_multiply_entries(metric.P, prox->unit.P, 1);
    }
    prox->size = proximal_norm(prox, prox->last.at);
    prox->slope = bound / prox->size;
}

/* With one state group, X is whole and P has no pattern. */
static void join_state_groups(proximal *prox)
{
    const lq_plant *plant = &prox->plant;
    prox->whole = *plant;
    prox->whole_group[1] = plant->n;
    prox->whole.states = (grouping){1, prox->whole_group};
    prox->task.plant = &prox->whole;
    prox->task.pattern = pattern_new(&prox->pool, plant->inputs.count, 1);
    prox->task.X_proximal = (proximal_term){matrix_new(&prox->pool, plant->n, plant->n),
                                            matrix_new(&prox->pool, plant->n, plant->n)};
    if (!prox->pool.failed)
        pattern_fill(prox->task.pattern, true);
}

bool proximal_open(proximal *prox, job *work, pull_reach reach, bool model_metric)
{
    const lq_plant *base = &work->task->balanced;
    const dft_lq_result *widest = relaxation_full_solution(work->convex);
    *prox = (proximal){.work = work, .gamma = work->options.gamma, .reach = reach};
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
    prox->task = (lq_sdp){
        .plant = &prox->plant,
        .pattern = widest->pattern,
        .P_proximal = {matrix_new(pool, base->m, base->n), matrix_new(pool, base->m, base->n)},
        .typical_cost = widest->bound};
    if (reach != PULL_P_ALONE)
        join_state_groups(prox);
    if (pool->failed)
        return false;
    choose_units(prox, ones);
    choose_metric(prox, model_metric);
    prox->follower = warm_started_create(&prox->task);
    return prox->follower != NULL;
}

void proximal_close(proximal *prox)
{
    warm_started_destroy(prox->follower);
    pool_release(&prox->pool);
}

void proximal_start(const proximal *prox, sdp_point W)
{
    const lq_problem *task = prox->work->task;
    const slq_options *options = &prox->work->options;
    if (options->start == SLQ_START_AUTOMATIC) {
        sdp_point_copy(W, prox->last.at);
    } else if (options->start == SLQ_START_LQR) {
        matrix_copy(W.X, task->lqr_gramian);
        matrix_multiply(W.P, 1.0, task->lqr_gain, PLAIN, task->lqr_gramian, PLAIN, 0.0);
        rescale_point(prox, W, -1);
    } else {
        const double value = options->start == SLQ_START_ZERO ? 0.0 : options->start_value;
        matrix_fill(W.X, value);
        matrix_fill(W.P, value);
        matrix_multiply_entries(W.X, prox->unit.X, -1);
        matrix_multiply_entries(W.P, prox->unit.P, -1);
    }
}

static void keep_off_diagonal(const proximal *prox, matrix X)
{
    for (int j = 0; j < prox->plant.states.count; j++)
        matrix_fill(diagonal_block(prox->plant.states, X, j), 0.0);
}

void proximal_restart(proximal *prox, const dft_lq_result *answer, sdp_point slope)
{
    const lq_plant *plant = prox->task.plant;
    const lq_sdp unpulled = {.plant = plant};
    take_balanced(prox, answer);
    leave_balanced(prox);
    sdp_point_gain(&prox->plant, prox->last.at, prox->factors, prox->K);
    matrix_multiply(prox->RK, 1.0, plant->R, PLAIN, prox->K, PLAIN, 0.0);
    sdp_smooth_part(&unpulled, prox->last.at, slope);
    matrix_add(slope.P, 2.0, prox->RK);
    matrix_multiply(slope.X, -1.0, prox->K, TRANSPOSED, prox->RK, PLAIN, 1.0);
    for (int v = 0; v < plant->vertices; v++)
        lyapunov_operator_add_adjoint(plant, v, prox->last.Z[v], slope);
    keep_off_diagonal(prox, slope.X);
    matrix_multiply_entries(slope.X, prox->metric.X, -1);
    matrix_multiply_entries(slope.P, prox->metric.P, -1);
}

static void set_pull(proximal_term term, matrix centre, matrix metric, double eta)
{
    matrix_copy(term.centre, centre);
    matrix_copy(term.weight, metric);
    matrix_scale(term.weight, 1.0 / eta);
}

static sdp_settings settings_of(const job *work, double tolerance)
{
    return (sdp_settings){.tolerance = tolerance,
                          .cutoff = HUGE_VAL,
                          .threads = work->options.threads,
                          .stop = work->stop};
}

outcome proximal_solve(proximal *prox, sdp_point centre, double eta, double residual)
{
    const lq_sdp *task = &prox->task;
    set_pull(task->P_proximal, centre.P, prox->metric.P, eta);
    plant_mask(task->plant, task->pattern, task->P_proximal.centre);
    if (prox->reach != PULL_P_ALONE)
        set_pull(task->X_proximal, centre.X, prox->metric.X, eta);
    if (prox->reach == PULL_OFF_DIAGONAL)
        keep_off_diagonal(prox, task->X_proximal.weight);

    const bool cheap = interior_iteration_work(task->plant, task->pattern) < cheap_work;
    /* Errors that have a finite sum cannot keep a convex iteration from converging. */
    const double summable = loosest_accuracy * pow(++prox->solves, -1.1);
    const double accuracy = cheap ? exact_accuracy : fmin(residual_share * residual, summable);
    const sdp_settings settings = settings_of(prox->work, fmax(accuracy, exact_accuracy));
    return warm_started_solve(prox->follower, &settings, &prox->last);
}

double metric_distance(matrix metric, matrix first, matrix second)
{
    double squares = 0.0;
    for (int j = 0; j < metric.cols; j++)
        for (int i = 0; i < metric.rows; i++) {
            const double difference = AT(first, i, j) - (second.data ? AT(second, i, j) : 0.0);
            squares += AT(metric, i, j) * difference * difference;
        }
    return sqrt(squares);
}

double proximal_norm(const proximal *prox, sdp_point W)
{
    return hypot(metric_distance(prox->metric.X, W.X, (matrix){0}),
                 metric_distance(prox->metric.P, W.P, (matrix){0}));
}

void proximal_violation(const proximal *prox, sdp_point W, matrix P, sdp_point violation)
{
    sdp_point_copy(violation, W);
    keep_off_diagonal(prox, violation.X);
    matrix_add(violation.P, -1.0, P);
}

double proximal_block_energy(const proximal *prox, matrix P, int block)
{
    const int i = block % prox->plant.inputs.count, j = block / prox->plant.inputs.count;
    const matrix metric = plant_block(&prox->plant, prox->metric.P, i, j);
    return pow(metric_distance(metric, plant_block(&prox->plant, P, i, j), (matrix){0}), 2);
}

/* A block of 2 u - s is kept up to an eta of about its energy over its price. The mean of the
 * logarithms, weighed by energy, speaks for the blocks that do the work. */
double proximal_opening_eta(const proximal *prox)
{
    const int rows = prox->plant.inputs.count;
    double sum = 0.0, total = 0.0;
    for (int index = 0; index < rows * prox->plant.states.count; index++) {
        const double energy = proximal_block_energy(prox, prox->last.at.P, index);
        const double price = proximal_price(prox, index);
        if (energy > 0.0 && price > 0.0 && isfinite(price)) {
            sum += energy * log(energy / price);
            total += energy;
        }
    }
    return total > 0.0 ? fmin(fmax(exp(sum / total), least_eta), usual_eta) : usual_eta;
}

double proximal_price(const proximal *prox, int block)
{
    const lq_problem *task = prox->work->task;
    if (!relaxation_full_solution(prox->work->convex)->pattern.on[block])
        return HUGE_VAL;
    return task->pinned.on[block] ? 0.0 : prox->gamma * task->price.data[block];
}

void proximal_drop_blocks(const proximal *prox, matrix P, double eta, slq_pattern kept)
{
    for (int index = 0; index < pattern_size(kept); index++) {
        const int i = index % kept.rows, j = index / kept.rows;
        const double price = proximal_price(prox, index);
        kept.on[index] = price == 0.0 || proximal_block_energy(prox, P, index) > 2.0 * eta * price;
        if (!kept.on[index])
            matrix_fill(plant_block(&prox->plant, P, i, j), 0.0);
    }
}

void proximal_show(const proximal *prox, sdp_point W, matrix P)
{
    const grouping states = prox->plant.states;
    slq_snapshot *shown = prox->work->snapshot;
    job_show_gain(prox->work, P);
    shown->off_diagonal = shown->coupling = 0.0;
    for (int group = 0; group < states.count; group++)
        for (int j = states.start[group]; j < states.start[group + 1]; j++) {
            for (int i = 0; i < states.start[group]; i++)
                shown->off_diagonal += 2.0 * fabs(AT(W.X, i, j) * AT(prox->unit.X, i, j));
            for (int i = 0; i < P.rows; i++)
                shown->coupling += pow((AT(P, i, j) - AT(W.P, i, j)) * AT(prox->unit.P, i, j), 2);
        }
    shown->coupling = sqrt(shown->coupling);
}

void proximal_hand_over(const proximal *prox, matrix P)
{
    matrix_copy(prox->work->warm_P, P);
    matrix_multiply_entries(prox->work->warm_P, prox->unit.P, 1);
    prox->work->warm_started = true;
}

static outcome solve_exactly(const job *work, const lq_sdp *task, dft_lq_result *answer)
{
    if (!interior_affordable(task->plant, task->pattern))
        return OUTCOME_NOT_FOUND;
    interior *solver = interior_create(task);
    if (!solver)
        return OUTCOME_NO_MEMORY;
    const sdp_settings settings = settings_of(work, final_accuracy);
    const outcome ending = interior_solve(solver, &settings, NULL, 1.0, &answer->optimum);
    interior_destroy(solver);
    return ending == OUTCOME_SOLVED || ending == OUTCOME_STALLED ? dft_lq_verify(task, answer)
                                                                 : ending;
}

static void take_gain(const proximal *prox, const dft_lq_result *answer)
{
    job *work = prox->work;
    candidate *current = &work->current;
    const sdp_point W = answer->optimum.at;
    rescale_point(prox, W, 1);
    sdp_point_gain(&prox->plant, W, prox->factors, current->K);
    plant_mask(&prox->plant, work->proposed, current->K);
    pattern_copy(current->pattern, work->proposed);
    if (current->X.data)
        matrix_copy(current->X, W.X);
    current->cost = current->X.data ? answer->optimum.cost : answer->h2_cost;
    current->origin = SLQ_OBJECTIVE_BOUND;
    work->snapshot->improvements++;
    work->record->bound = answer->optimum.cost;
    work->record->h2_cost = answer->h2_cost;
}

outcome proximal_adopt(proximal *prox, proximal_term term, outcome ending)
{
    job *work = prox->work;
    const lq_sdp task = {.plant = &prox->plant,
                         .pattern = work->proposed,
                         .P_proximal = term,
                         .typical_cost = prox->task.typical_cost};
    plant_mask(&prox->plant, work->proposed, term.centre);
    memory_pool pool = {0};
    dft_lq_result answer = dft_lq_result_new(&pool, work->task);
    const outcome solving = pool.failed ? OUTCOME_NO_MEMORY : solve_exactly(work, &task, &answer);
    if (solving == OUTCOME_SOLVED)
        take_gain(prox, &answer);
    pool_release(&pool);
    work->record->blocks = slq_pattern_count(work->proposed);
    if (is_interruption(solving))
        return solving;
    return ending == OUTCOME_SOLVED && solving != OUTCOME_SOLVED ? OUTCOME_STALLED : ending;
}
