#include "analysis/verify.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "analysis/loop.h"
#include "analysis/units.h"
#include "base/error.h"
#include "linalg/lyapunov.h"
#include "linalg/symmetric.h"

/* Relative tolerances: of a cost, of a bound against its own matrices, and of a sum of prices. */
static const double cost_tolerance = 5e-7, bound_tolerance = 2e-6, sum_tolerance = 1e-9;
/* How far F X + X F' + V may rise above zero, as shares of V and of F X. */
static const double slack_of_noise = 9e-7, slack_of_flow = 9e-11;

typedef struct {
    const slq_model_data *model;
    const slq_design_data *design;
    neutral_plant neutral;
    lq_plant natural;
    loop_judge judge;
    eigen_workspace eigen;
    matrix gain, X, F, square, wide;
    slq_notes *faults;
    memory_pool pool;
} audit;

/* A claim that K costs no more than `value`, because X satisfies the Lyapunov inequality. */
typedef struct {
    const char *name;
    matrix K, X;
    double value;
} lyapunov_claim;

/* Returns whether the claim holds, and notes a fault where it does not. */
__attribute__((format(printf, 3, 4))) static bool require(audit *check, bool holds,
                                                          const char *format, ...)
{
    if (holds)
        return true;
    char cause[2 * sizeof(slq_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, "Do not use this design; solve the model again.", "%s",
              cause);
    check->pool.failed |= !notes_add(&check->faults, &note);
    return false;
}

static bool agrees(double claimed, double actual, double tolerance)
{
    return isfinite(actual) && fabs(claimed - actual) <= tolerance * fabs(actual);
}

static bool is_usable(audit *check, const char *name, matrix given, int rows, int cols)
{
    return require(check, given.data != NULL, "%s is missing", name) &&
           require(check, given.rows == rows && given.cols == cols,
                   "%s is %d by %d, but the model needs %d by %d", name, given.rows, given.cols,
                   rows, cols) &&
           require(check, matrix_is_finite(given), "%s holds a number that is not finite", name);
}

static bool fits_model(audit *check)
{
    const slq_design_data *design = check->design;
    const int n = check->model->states, m = check->model->inputs;
    const char *fingerprint = design->model_fingerprint;
    require(check, !fingerprint || !*fingerprint || !strcmp(fingerprint, check->model->fingerprint),
            "model_fingerprint differs: the design was made for another plant, or for other "
            "weights");
    return is_usable(check, "K", design->K, m, n) &&
           require(check,
                   design->layout && slq_layout_size(design->layout, SLQ_INPUTS) == m &&
                       slq_layout_size(design->layout, SLQ_STATES) == n,
                   "the partition does not cover the model's %d inputs and %d states", m, n) &&
           require(check,
                   design->pattern.on &&
                       design->pattern.rows == slq_layout_groups(design->layout, SLQ_INPUTS) &&
                       design->pattern.cols == slq_layout_groups(design->layout, SLQ_STATES),
                   "pattern does not have one entry for each block of the partition");
}

static void check_zeros(audit *check, const char *name, matrix K)
{
    const slq_layout *layout = check->design->layout;
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++)
            if (AT(K, i, j) != 0.0 &&
                !require(check,
                         slq_reads(check->design->pattern,
                                   slq_layout_group_of(layout, SLQ_INPUTS, i),
                                   slq_layout_group_of(layout, SLQ_STATES, j)),
                         "%s is not zero off its pattern: entry (%d, %d) is %g", name, i + 1, j + 1,
                         AT(K, i, j)))
                return;
}

static void check_links(audit *check)
{
    const slq_design_data *design = check->design;
    double link_cost = 0.0;
    bool obeyed = true;
    for (int j = 0; j < design->pattern.cols; j++)
        for (int i = 0; i < design->pattern.rows; i++) {
            const bool used = slq_reads(design->pattern, i, j);
            const slq_link_rule broken = used ? SLQ_LINK_FORBIDDEN : SLQ_LINK_PINNED;
            link_cost += used ? slq_layout_price(design->layout, i, j) : 0.0;
            obeyed = obeyed && require(check, slq_layout_rule(design->layout, i, j) != broken,
                                       "block (%d, %d) is %s", i + 1, j + 1,
                                       used ? "forbidden, but the pattern uses it"
                                            : "pinned, but the pattern leaves it out");
        }
    const int blocks = slq_pattern_count(design->pattern);
    require(check, design->blocks == blocks, "blocks is %d, but the pattern has %d", design->blocks,
            blocks);
    require(check, isnan(design->link_cost) || agrees(design->link_cost, link_cost, sum_tolerance),
            "link_cost is %.9g, but the prices of the pattern add up to %.9g", design->link_cost,
            link_cost);
}

/* Leaves the gain in neutral units in check->gain. */
static double true_cost(const audit *check, matrix K)
{
    matrix_copy(check->gain, K);
    matrix_rescale(check->gain, check->neutral.input_scale, -1, check->neutral.state_scale, 1);
    return loop_worst_cost(&check->judge, check->gain);
}

/* Of check->square, which is destroyed. */
static double largest_eigenvalue(const audit *check)
{
    return eigen_values(&check->eigen, check->square) ? check->eigen.values[check->square.rows - 1]
                                                      : (double)NAN;
}

/* The largest eigenvalue of F X + X F' + V over the vertices, as a multiple of the slack. */
static double inequality_excess(const audit *check, const lq_plant *plant, matrix K, matrix X)
{
    double excess = -INFINITY, flow = 0.0;
    for (int v = 0; v < plant->vertices; v++) {
        plant_close_loop(plant, v, K, check->F);
        matrix_multiply(check->square, 1.0, check->F, PLAIN, X, PLAIN, 0.0);
        /* The longest column never exceeds the spectral norm. */
        for (int j = 0; j < plant->n; j++)
            flow = fmax(flow, matrix_norm(matrix_block(check->square, 0, j, plant->n, 1)));
        matrix_copy(check->square, plant->V);
        lyapunov_residual(check->square, check->F, PLAIN, X);
        const double largest = largest_eigenvalue(check);
        excess = isnan(largest) ? (double)INFINITY : fmax(excess, largest);
    }
    matrix_copy(check->square, plant->V);
    const double slack = slack_of_noise * largest_eigenvalue(check) + slack_of_flow * flow;
    return excess > 0.0 ? excess / slack : 0.0;
}

static bool is_covariance(const audit *check, matrix X)
{
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < j; i++)
            if (!(fabs(AT(X, i, j) - AT(X, j, i)) <= 1e-12 * sqrt(AT(X, i, i) * AT(X, j, j))))
                return false;
    matrix_copy(check->square, X);
    return cholesky_factor(check->square);
}

/* The inequality must hold in the model's units, as a reader would check it, and in neutral ones,
 * where no state is too small to matter. */
static void check_claim(audit *check, const lyapunov_claim *claim, double cost)
{
    const lq_plant *plant = &check->neutral.plant;
    matrix_copy(check->X, claim->X);
    matrix_rescale(check->X, check->neutral.state_scale, -1, check->neutral.state_scale, -1);
    require(check, is_covariance(check, claim->X),
            "%s: its matrix is not symmetric and positive definite", claim->name);
    const double excess = fmax(inequality_excess(check, plant, check->gain, check->X),
                               inequality_excess(check, &check->natural, claim->K, claim->X));
    require(check, excess <= 1.0,
            "%s: the Lyapunov inequality is broken, by %.3g times the tolerance", claim->name,
            excess);
    plant_loop_weight(plant, check->gain, check->square, check->wide);
    const double value = matrix_dot(check->square, check->X);
    require(check, agrees(claim->value, value, bound_tolerance),
            "%s: its value is given as %.9g, but its matrices give %.9g", claim->name, claim->value,
            value);
    require(check, cost <= claim->value * (1.0 + cost_tolerance),
            "%s: the true cost of its gain, %.9g, exceeds its value, %.9g", claim->name, cost,
            claim->value);
}

static void check_costs(audit *check, double lqr_cost)
{
    const slq_design_data *design = check->design;
    const int n = check->model->states;
    const double cost = true_cost(check, design->K);
    if (require(check, isfinite(cost),
                "K does not stabilise the plant, or by too little to be proved: the rightmost pole "
                "has the real part %.3g",
                schur_abscissa(&check->judge.form)))
        require(check, agrees(design->h2_cost, cost, cost_tolerance),
                "h2_cost is given as %.9g, but K costs %.9g", design->h2_cost, cost);
    if (!isnan(design->lqr_cost) &&
        require(check, !isnan(lqr_cost), "lqr_cost is given, but the model has no LQR solution"))
        require(check, agrees(design->lqr_cost, lqr_cost, cost_tolerance),
                "lqr_cost is given as %.9g, but LQR costs %.9g", design->lqr_cost, lqr_cost);
    const lyapunov_claim claim = {"guarantee", design->K, design->guarantee_X,
                                  design->guarantee_cost};
    if ((check->model->vertices > 1 || claim.X.data || !isnan(claim.value)) &&
        is_usable(check, "guarantee.X", claim.X, n, n))
        check_claim(check, &claim, cost);
}

static bool is_block_diagonal(const slq_layout *layout, matrix X)
{
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++)
            if (AT(X, i, j) != 0.0 && slq_layout_group_of(layout, SLQ_STATES, i) !=
                                          slq_layout_group_of(layout, SLQ_STATES, j))
                return false;
    return true;
}

static void check_relaxation(audit *check)
{
    const slq_design_data *design = check->design;
    const int n = check->model->states, m = check->model->inputs;
    const lyapunov_claim claim = {"relaxation", design->relaxation_K, design->relaxation_W1,
                                  design->bound};
    if ((!claim.K.data && !claim.X.data && isnan(claim.value)) ||
        !is_usable(check, "relaxation.K", claim.K, m, n) ||
        !is_usable(check, "relaxation.W1", claim.X, n, n))
        return;
    check_zeros(check, "relaxation.K", claim.K);
    require(check, is_block_diagonal(design->layout, claim.X),
            "relaxation.W1 is not block-diagonal");
    check_claim(check, &claim, true_cost(check, claim.K));
}

/* Only a new search could confirm the lower bound itself. */
static void check_certificate(audit *check)
{
    const slq_design_data *design = check->design;
    if (isnan(design->lower_bound) && isnan(design->gap))
        return;
    const double penalty = isnan(design->gamma) ? 0.0 : design->gamma * design->link_cost;
    const double value = design->bound + penalty;
    if (!require(check, isfinite(value),
                 "certificate: the design has no bound and link_cost for it to speak of") ||
        !require(check, design->lower_bound <= value * (1.0 + cost_tolerance),
                 "certificate: lower_bound is %.9g, above the %.9g that this design reaches",
                 design->lower_bound, value))
        return;
    const double gap = value > 0.0 ? fmax(0.0, (value - design->lower_bound) / value) : 0.0;
    require(check, fabs(design->gap - gap) <= bound_tolerance,
            "certificate: gap is given as %.6g, but its bounds give %.6g", design->gap, gap);
}

slq_code verify_design(const slq_model *model, const slq_design *design, double lqr_cost,
                       slq_notes **faults, slq_error *error)
{
    audit check = {.model = slq_model_get(model), .design = slq_design_get(design)};
    const int n = check.model->states, m = check.model->inputs;
    memory_pool *pool = &check.pool;
    check.neutral = neutral_plant_new(pool, model, SCALE_EXACTLY);
    check.natural = plant_from_model(pool, model);
    check.judge = loop_judge_new(pool, &check.neutral.plant);
    check.eigen = eigen_workspace_new(pool, n);
    check.gain = matrix_new(pool, m, n);
    check.wide = matrix_new(pool, m, n);
    check.X = matrix_new(pool, n, n);
    check.F = matrix_new(pool, n, n);
    check.square = matrix_new(pool, n, n);
    if (!pool->failed && fits_model(&check)) {
        check_zeros(&check, "K", check.design->K);
        check_links(&check);
        check_costs(&check, lqr_cost);
        check_relaxation(&check);
        check_certificate(&check);
    }
    const bool complete = !pool->failed;
    pool_release(pool);
    *faults = complete ? check.faults : NULL;
    if (complete)
        return SLQ_OK;
    slq_notes_destroy(check.faults);
    return error_no_memory(error);
}

slq_code slq_verify(const slq_model *model, const slq_design *design, slq_notes **faults,
                    slq_error *error)
{
    if (!model || !design || !faults)
        return error_set(error, SLQ_ERROR_ARGUMENT, "See sparselq/analysis.h.",
                         "a model, a design and a place for the faults are needed");
    *faults = NULL;
    slq_diagnosis *diagnosis = NULL;
    slq_code code = slq_diagnose(model, &diagnosis, error);
    if (code == SLQ_OK)
        code = verify_design(model, design, diagnosis->lqr_cost, faults, error);
    slq_diagnosis_destroy(diagnosis);
    return code;
}
