/* Only the greatest cost is wanted, so each link gets a cheap upper bound, and the links are tried
 * in the order of their bounds until the next cannot be the worst. They are tried by doubling, and
 * the worst alone is computed again with a proof.
 *
 * Losing the block D of K adds v = D z to the inputs of its group. With F'S + S F + M = 0 and that
 * group's rows E of R K - N' - B'S, the cost rises by the mean of v'R v - 2 v'E z. Let a and e be
 * the RMS of D z and E z in the whole loop, and g and h the peak gains from v to those two. Where
 * g < 1 the loop stays stable, by the small gain theorem, and the rise is at most
 *
 *     (|R| + 2 h) (a / (1 - g))^2 + 2 e a g / (1 - g) - 2 tr(D L E').
 *
 * In discrete time E has B'S F for B'S, and R + B'S B stands for R. A link that also carries sensor
 * noise, feeds the controller's states or hides a drifting mode has no such bound. */
#include "analysis/outage.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/peak_bound.h"
#include "linalg/doubling.h"

static const struct {
    double last_power; /* the norm at which doubling ends; the relative error is its square */
    double agreement;  /* relative; an estimate that is further out discredits the others too */
} settings = {.last_power = 1e-4, .agreement = 1e-5};

typedef struct {
    int row, col;
    double bound;    /* on the cost; infinite where the small gain theorem does not apply */
    double strength; /* g, which orders those */
} link_outage;

/* All in the certifier's balanced coordinates. */
typedef struct {
    model_loop *loop;
    int vertex;
    const loop_controller *controller;
    const cost_certifier *certifier;
    const slq_layout *layout;
    matrix R, B, K, E, EL;                /* EL = E L */
    matrix group_B, group_E, group_EL, D; /* the parts of one input group, and of one link */
    int *inputs;                          /* the members of that group */
    peak_bound peaks;
    link_outage *links;
    int count;
} outage_bounds;

bool link_can_fail(const slq_layout *layout, slq_pattern pattern, int row, int col)
{
    return slq_reads(pattern, row, col) && slq_layout_is_link(layout, row, col) &&
           slq_layout_rule(layout, row, col) != SLQ_LINK_PINNED;
}

void link_cut(const loop_controller *whole, int row, int col, const loop_controller *cut)
{
    for (int j = 0; j < whole->K.cols; j++) {
        const bool in_block = slq_layout_group_of(whole->layout, SLQ_MEASUREMENTS, j) == col;
        for (int i = 0; i < whole->K.rows; i++)
            AT(cut->K, i, j) = in_block && slq_layout_group_of(whole->layout, SLQ_INPUTS, i) == row
                                   ? 0.0
                                   : AT(whole->K, i, j);
        for (int i = 0; i < whole->Bc.rows; i++)
            AT(cut->Bc, i, j) =
                in_block && controller_state_owner(whole, i) == row ? 0.0 : AT(whole->Bc, i, j);
    }
}

static void balance_loop(const outage_bounds *bounds)
{
    const feedback_loop *parts = &bounds->loop->parts;
    const double *scale = bounds->certifier->scale;
    const matrix S = bounds->peaks.gramian;
    for (int j = 0; j < bounds->loop->n; j++)
        for (int i = 0; i < bounds->loop->m; i++) {
            AT(bounds->B, j, i) = AT(parts->B, j, i) / scale[j];
            AT(bounds->K, i, j) = AT(parts->K, i, j) * scale[j];
            AT(bounds->E, i, j) = AT(parts->N, j, i) * scale[j];
        }
    matrix_copy(S, bounds->loop->M);
    matrix_rescale(S, scale, 1, scale, 1);
    certifier_solve(bounds->certifier, TRANSPOSED, S);
    matrix_multiply(bounds->E, 1.0, parts->R, PLAIN, bounds->K, PLAIN, -1.0);
    const matrix BS = bounds->EL;
    matrix_multiply(BS, 1.0, bounds->B, TRANSPOSED, S, PLAIN, 0.0);
    matrix_copy(bounds->R, parts->R);
    if (bounds->loop->step > 0.0) {
        matrix_multiply(bounds->E, -1.0, BS, PLAIN, bounds->certifier->F, PLAIN, 1.0);
        matrix_multiply(bounds->R, 1.0, BS, PLAIN, bounds->B, PLAIN, 1.0);
    } else {
        matrix_add(bounds->E, -1.0, BS);
    }
    matrix_multiply(bounds->EL, 1.0, bounds->E, PLAIN, bounds->certifier->gramian, PLAIN, 0.0);
}

/* Returns a bound on the norm of the group's block of R: its largest row sum. */
static double select_group(outage_bounds *bounds, int group)
{
    int size = 0;
    for (int i = 0; i < bounds->loop->m; i++)
        if (slq_layout_group_of(bounds->layout, SLQ_INPUTS, i) == group)
            bounds->inputs[size++] = i;
    bounds->group_B.cols = bounds->group_E.rows = bounds->group_EL.rows = bounds->D.rows = size;
    matrix_gather(bounds->group_B, bounds->B, NULL, bounds->inputs);
    matrix_gather(bounds->group_E, bounds->E, bounds->inputs, NULL);
    matrix_gather(bounds->group_EL, bounds->EL, bounds->inputs, NULL);
    peak_bound_prepare(&bounds->peaks, bounds->certifier, bounds->group_B);
    double largest = 0.0;
    for (int i = 0; i < size; i++) {
        double sum = 0.0;
        for (int j = 0; j < size; j++)
            sum += fabs(AT(bounds->R, bounds->inputs[i], bounds->inputs[j]));
        largest = fmax(largest, sum);
    }
    return largest;
}

/* D = what one link adds to the inputs of the selected group. */
static void select_link(const outage_bounds *bounds, int row, int col)
{
    const matrix D = bounds->D, K = bounds->controller->K;
    const int delay = slq_layout_delay(bounds->layout, row, col);
    matrix_fill(D, 0.0);
    for (int j = 0; j < K.cols; j++)
        for (int i = 0;
             i < D.rows && slq_layout_group_of(bounds->layout, SLQ_MEASUREMENTS, j) == col; i++)
            model_loop_add_reading(bounds->loop, bounds->inputs[i], j, delay,
                                   AT(K, bounds->inputs[i], j), matrix_block(D, i, 0, 1, D.cols));
    for (int j = 0; j < D.cols; j++)
        for (int i = 0; i < D.rows; i++)
            AT(D, i, j) *= bounds->certifier->scale[j];
}

static void list_row(outage_bounds *bounds, slq_pattern pattern, int row)
{
    for (int col = 0; col < pattern.cols; col++)
        if (link_can_fail(bounds->layout, pattern, row, col))
            bounds->links[bounds->count++] = (link_outage){row, col, INFINITY, 0.0};
}

static void bound_row(outage_bounds *bounds, slq_pattern pattern, int row, double cost)
{
    const matrix L = bounds->certifier->gramian;
    const double R = select_group(bounds, row), h = peak_bound_of(&bounds->peaks, bounds->group_E);
    const double e = sqrt(quadratic_form_bound(L, bounds->group_E));
    const matrix D = bounds->D;
    for (int col = 0; col < pattern.cols; col++) {
        if (!link_can_fail(bounds->layout, pattern, row, col))
            continue;
        select_link(bounds, row, col);
        const double g = peak_bound_of(&bounds->peaks, D);
        const double v = sqrt(quadratic_form_bound(L, D)) / (1.0 - g);
        const double rise =
            (R + 2.0 * h) * v * v + 2.0 * e * v * g - 2.0 * matrix_dot(D, bounds->group_EL);
        bounds->links[bounds->count++] =
            (link_outage){row, col, g < 1.0 && !isnan(rise) ? cost + rise : (double)INFINITY, g};
    }
}

static int by_falling_bound(const void *first, const void *second)
{
    const link_outage *a = first, *b = second;
    if (a->bound != b->bound)
        return a->bound < b->bound ? 1 : -1;
    return (a->strength < b->strength) - (a->strength > b->strength);
}

static int count_links(const slq_layout *layout, slq_pattern pattern, int row)
{
    int count = 0;
    for (int col = 0; col < pattern.cols; col++)
        count += link_can_fail(layout, pattern, row, col);
    return count;
}

typedef struct {
    const outage_bounds *bounds;
    cost_certifier *certifier;
    loop_controller cut;
    double shift; /* q, between the slowest and the fastest pole */
    matrix P, L, scratch;
    int *pivots;
} outage_trial;

static void cut_link(const outage_trial *trial, int index)
{
    const link_outage *link = &trial->bounds->links[index];
    link_cut(trial->bounds->controller, link->row, link->col, &trial->cut);
    model_loop_close_apart_from_drift(trial->bounds->loop, trial->bounds->vertex, &trial->cut);
}

/* With W = inv(q I - F) and P = 2 q W - I, a continuous Gramian solves L = P L P' + 2 q W V W'. */
static bool transform_to_discrete(const outage_trial *trial)
{
    const matrix P = trial->P, L = trial->L, scratch = trial->scratch;
    const int n = P.rows;
    matrix_scale(P, -1.0);
    matrix_add_identity(P, trial->shift);
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, P.data, P.stride, trial->pivots) != 0 ||
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, n, P.data, P.stride, trial->pivots, scratch.data,
                            n * n) != 0)
        return false;
    matrix_multiply(scratch, 1.0, P, PLAIN, L, PLAIN, 0.0);
    matrix_multiply(L, 2.0 * trial->shift, scratch, PLAIN, P, TRANSPOSED, 0.0);
    matrix_scale(P, 2.0 * trial->shift);
    matrix_add_identity(P, -1.0);
    return true;
}

/* NaN where doubling fails. */
static double estimate_cost(const outage_trial *trial)
{
    const model_loop *loop = trial->bounds->loop;
    matrix_copy(trial->P, loop->F);
    matrix_copy(trial->L, loop->parts.V);
    if (isinf(loop->offset) || (loop->step == 0.0 && !transform_to_discrete(trial)) ||
        !doubling_sum(trial->L, trial->P, settings.last_power, trial->scratch))
        return NAN;
    return matrix_dot(loop->M, trial->L) + loop->offset;
}

/* Stalled: the estimates were not to be trusted. */
static outcome try_links(const outage_trial *trial, bool estimating, const stop_token *stop,
                         double *worst)
{
    const outage_bounds *bounds = trial->bounds;
    double greatest = NAN;
    int greatest_at = -1;
    for (int k = 0; k < bounds->count && !(bounds->links[k].bound <= fmax(*worst, greatest)); k++) {
        if (stop_requested(stop))
            return OUTCOME_STOPPED;
        cut_link(trial, k);
        const double estimate = estimating ? estimate_cost(trial) : (double)NAN;
        if (isnan(estimate)) {
            *worst = fmax(*worst, model_loop_cost(bounds->loop, trial->certifier));
        } else if (!(estimate <= greatest)) {
            greatest = estimate;
            greatest_at = k;
        }
    }
    if (greatest_at < 0 || isinf(*worst))
        return OUTCOME_SOLVED;
    cut_link(trial, greatest_at);
    const double cost = model_loop_cost(bounds->loop, trial->certifier);
    *worst = fmax(*worst, cost);
    return fabs(cost - greatest) <= settings.agreement * cost ? OUTCOME_SOLVED : OUTCOME_STALLED;
}

/* The bounds have been found, and their matrices are free. */
static outcome try_in_order(const outage_bounds *bounds, cost_certifier *certifier,
                            memory_pool *pool, const stop_token *stop, double *worst)
{
    const int n = bounds->loop->n;
    outage_trial trial = {
        .bounds = bounds,
        .certifier = certifier,
        .cut = controller_clone(pool, bounds->controller),
        .shift = sqrt(schur_least_modulus(&certifier->form) * schur_radius(&certifier->form)),
        .P = bounds->peaks.gramian,
        .L = bounds->peaks.moment,
        .scratch = matrix_new(pool, n, n),
        .pivots = POOL_ARRAY(pool, int, n)};
    if (pool->failed)
        return OUTCOME_NO_MEMORY;
    const outcome result = try_links(&trial, true, stop, worst);
    return result == OUTCOME_STALLED ? try_links(&trial, false, stop, worst) : result;
}

outcome outage_find_worst(model_loop *loop, cost_certifier *certifier, double cost, int vertex,
                          const loop_controller *controller, slq_pattern pattern,
                          const stop_token *stop, double *worst)
{
    const slq_layout *layout = controller->layout;
    const int n = loop->n, m = loop->m;
    int links = 0;
    for (int row = 0; row < pattern.rows; row++)
        links += count_links(layout, pattern, row);
    if (links == 0 || isinf(*worst))
        return OUTCOME_SOLVED;
    memory_pool pool = {0};
    outage_bounds bounds = {
        .loop = loop,
        .certifier = certifier,
        .vertex = vertex,
        .controller = controller,
        .layout = layout,
        .R = matrix_new(&pool, m, m),
        .B = matrix_new(&pool, n, m),
        .K = matrix_new(&pool, m, n),
        .E = matrix_new(&pool, m, n),
        .EL = matrix_new(&pool, m, n),
        .group_B = matrix_new(&pool, n, m),
        .group_E = matrix_new(&pool, m, n),
        .group_EL = matrix_new(&pool, m, n),
        .D = matrix_new(&pool, m, n),
        .inputs = POOL_ARRAY(&pool, int, m),
        .peaks = peak_bound_new(&pool, n),
        .links = POOL_ARRAY(&pool, link_outage, links),
    };
    outcome result = OUTCOME_NO_MEMORY;
    if (!pool.failed) {
        const bool bounded = loop->own == 0 && !loop->H.data && loop->drift.count == 0;
        if (bounded)
            balance_loop(&bounds);
        for (int row = 0; row < pattern.rows && !stop_requested(stop); row++)
            if (!bounded)
                list_row(&bounds, pattern, row);
            else if (count_links(layout, pattern, row) > 0)
                bound_row(&bounds, pattern, row, cost);
        qsort(bounds.links, (size_t)bounds.count, sizeof *bounds.links, by_falling_bound);
        result = bounds.count < links ? OUTCOME_STOPPED
                                      : try_in_order(&bounds, certifier, &pool, stop, worst);
    }
    pool_release(&pool);
    return result;
}
