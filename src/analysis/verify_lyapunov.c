/* Claims of the form: K costs no more than tr(M X), because X is positive definite and
 * F X + X F' + V <= 0 at every vertex, or F X F' - X + V <= 0 in discrete time. The loop's offset
 * adds to that cost. Both inequalities are convex in the plant, so they hold inside a polytope too,
 * unless a period makes F depend on it in another way than affinely. And the outage certificate,
 * which claims stability alone. */
#include <assert.h>
#include <float.h>
#include <math.h>

#include "analysis/outage.h"
#include "analysis/verifier.h"
#include "linalg/symmetric.h"

typedef struct {
    const char *name;
    loop_controller controller;
    matrix X;
    double value;
} lyapunov_claim;

typedef struct {
    design_verifier *verifier;
    model_loop unscaled;
    eigen_workspace eigen;
    matrix X, square, FX;
    double bound; /* the greatest tr(M X) + offset over the vertices */
} claim_check;

/* Of check->square, which is destroyed. */
static double largest_eigenvalue(const claim_check *check)
{
    return eigen_values(&check->eigen, check->square) ? check->eigen.values[check->square.rows - 1]
                                                      : (double)NAN;
}

/* check->square = F X + X F', or F X F' - X. Returns the size of its first term. */
static double find_flow(const claim_check *check, const model_loop *loop)
{
    const matrix flow = check->square;
    matrix_multiply(loop->step > 0.0 ? check->FX : flow, 1.0, loop->F, PLAIN, check->X, PLAIN, 0.0);
    if (loop->step > 0.0) {
        matrix_copy(flow, check->X);
        matrix_multiply(flow, 0.5, check->FX, PLAIN, loop->F, TRANSPOSED, -0.5);
    }
    /* The longest column never exceeds the spectral norm. */
    double size = 0.0;
    for (int j = 0; j < loop->n; j++)
        size = fmax(size, matrix_norm(matrix_block(flow, 0, j, loop->n, 1)));
    matrix_symmetrise(flow, 1.0);
    return size;
}

/* The largest eigenvalue of the flow plus V over the vertices, as a multiple of its tolerance.
 * Leaves X in the loop's units in check->X, and sets check->bound. */
static double excess_in_units(claim_check *check, model_loop *loop,
                              const loop_controller *controller, matrix X)
{
    matrix_copy(check->X, X);
    matrix_rescale(check->X, loop->state_scale, -1, loop->state_scale, -1);
    double excess = -INFINITY, flow = 0.0;
    check->bound = -INFINITY;
    for (int vertex = 0; vertex < loop->model->vertices; vertex++) {
        model_loop_close(loop, vertex, controller);
        check->bound = fmax(check->bound, matrix_dot(loop->M, check->X) + loop->offset);
        flow = fmax(flow, find_flow(check, loop));
        matrix_add(check->square, 1.0, loop->parts.V);
        const double largest = largest_eigenvalue(check);
        excess = isnan(largest) ? (double)INFINITY : fmax(excess, largest);
    }
    matrix_copy(check->square, loop->parts.V);
    const double slack =
        TOLERANCES.of_noise * largest_eigenvalue(check) + TOLERANCES.of_flow * flow;
    return excess > 0.0 ? excess / slack : 0.0;
}

/* The inequality must hold in the model's units, as a reader would check it, and in neutral ones,
 * where no state is too small to matter. The loop and check->X are left in the latter. */
static double inequality_excess(claim_check *check, const loop_controller *controller, matrix X)
{
    const double unscaled = excess_in_units(check, &check->unscaled, controller, X);
    return fmax(unscaled, excess_in_units(check, &check->verifier->loop, controller, X));
}

static bool is_covariance(const claim_check *check, matrix X)
{
    assert(X.data);
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < j; i++)
            if (!(fabs(AT(X, i, j) - AT(X, j, i)) <=
                  TOLERANCES.symmetry * sqrt(AT(X, i, i) * AT(X, j, j))))
                return false;
    matrix_copy(check->square, X);
    return cholesky_factor(check->square);
}

static void verify_claim(claim_check *check, const lyapunov_claim *claim, loop_cost cost)
{
    design_verifier *verifier = check->verifier;
    verifier_require(verifier, is_covariance(check, claim->X),
                     "%s: its matrix is not symmetric and positive definite", claim->name);
    const double excess = inequality_excess(check, &claim->controller, claim->X);
    verifier_require(verifier, excess <= 1.0,
                     "%s: the Lyapunov inequality is broken, by %.3g times the tolerance",
                     claim->name, excess);
    const loop_cost bound = {check->bound, cost.round_off};
    verifier_require(verifier, cost_agrees(claim->value, bound, TOLERANCES.bound),
                     "%s: its value is given as %.9g, but its matrices give %.9g", claim->name,
                     claim->value, bound.value);
    verifier_require(verifier,
                     cost.value <= claim->value || cost_agrees(claim->value, cost, TOLERANCES.cost),
                     "%s: the true cost of its gain, %.9g, exceeds its value, %.9g", claim->name,
                     cost.value, claim->value);
}

static bool is_block_diagonal(const slq_layout *layout, matrix X)
{
    assert(X.data);
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++)
            if (AT(X, i, j) != 0.0 && slq_layout_group_of(layout, SLQ_STATES, i) !=
                                          slq_layout_group_of(layout, SLQ_STATES, j))
                return false;
    return true;
}

static void verify_relaxation(claim_check *check, const lyapunov_claim *claim)
{
    design_verifier *verifier = check->verifier;
    const int n = verifier->model->states, m = verifier->model->inputs;
    if (!verifier_require(verifier, verifier->loop.n == n && !verifier->loop.C.data,
                          "relaxation: outputs, delays and controller states have no bound") ||
        !verifier_require_matrix(verifier, "relaxation.K", claim->controller.K, m, n) ||
        !verifier_require_matrix(verifier, "relaxation.W1", claim->X, n, n))
        return;
    verify_zeros(verifier, "relaxation.K", claim->controller.K);
    verifier_require(verifier, is_block_diagonal(verifier->design->layout, claim->X),
                     "relaxation.W1 is not block-diagonal");
    verify_claim(check, claim,
                 model_loop_worst_cost(&verifier->loop, &verifier->certifier, &claim->controller));
}

/* Whether the flow is negative definite at every vertex, by more than the round-off in forming
 * it. check->X is in the loop's units. */
static bool decreases(const claim_check *check, const loop_controller *controller)
{
    model_loop *loop = &check->verifier->loop;
    for (int vertex = 0; vertex < loop->model->vertices; vertex++) {
        model_loop_close(loop, vertex, controller);
        find_flow(check, loop);
        matrix_scale(check->square, -1.0);
        const matrix other = loop->step > 0.0 ? check->FX : check->X;
        assert(other.data);
        for (int i = 0; i < loop->n; i++)
            for (int k = 0; k < loop->n; k++)
                AT(check->square, i, i) -=
                    2.0 * loop->n * DBL_EPSILON * fabs(AT(loop->F, i, k) * AT(other, i, k));
        if (!cholesky_factor(check->square))
            return false;
    }
    return true;
}

static void verify_outage_certificate(const claim_check *check)
{
    design_verifier *verifier = check->verifier;
    const slq_design_data *design = verifier->design;
    const int n = verifier->loop.n;
    const loop_controller cut = controller_clone(&verifier->pool, &verifier->controller);
    if (verifier->pool.failed ||
        !verifier_require_matrix(verifier, "outage_certificate.X", design->outage_X, n, n) ||
        !verifier_require(verifier, is_covariance(check, design->outage_X),
                          "outage_certificate: its matrix is not symmetric and positive definite"))
        return;
    matrix_copy(check->X, design->outage_X);
    matrix_rescale(check->X, verifier->loop.state_scale, -1, verifier->loop.state_scale, -1);
    bool holds = verifier_require(
        verifier, decreases(check, &cut),
        "outage_certificate: the Lyapunov inequality is broken for the whole loop");
    for (int j = 0; j < design->pattern.cols && holds; j++)
        for (int i = 0; i < design->pattern.rows && holds; i++) {
            if (!link_can_fail(design->layout, design->pattern, i, j))
                continue;
            link_cut(&verifier->controller, i, j, &cut);
            holds = verifier_require(
                verifier, decreases(check, &cut),
                "outage_certificate: the Lyapunov inequality is broken with link (%d, %d) lost",
                i + 1, j + 1);
        }
}

/* Returns whether there is a matrix to check. For the vertices alone none is needed: each has been
 * proved stable by itself. */
static bool verify_coverage(design_verifier *verifier, loop_cost cost)
{
    const slq_design_data *design = verifier->design;
    if (design->guarantee_covers == SLQ_COVERS_POLYTOPE)
        return verifier_require(
            verifier, design->period == 0.0 || verifier->model->vertices == 1,
            "guarantee: with a period it covers the vertices, and not the polytope");
    if (!design->guarantee_X.data)
        verifier_require(verifier,
                         cost.value <= design->guarantee_cost ||
                             cost_agrees(design->guarantee_cost, cost, TOLERANCES.cost),
                         "guarantee: the true cost at a vertex, %.9g, exceeds its value, %.9g",
                         cost.value, design->guarantee_cost);
    return design->guarantee_X.data != NULL;
}

void verify_lyapunov_claims(design_verifier *verifier, loop_cost cost)
{
    const slq_design_data *design = verifier->design;
    const lyapunov_claim guarantee = {"guarantee", verifier->controller, design->guarantee_X,
                                      design->guarantee_cost};
    const lyapunov_claim relaxation = {
        "relaxation", {.K = design->relaxation_K}, design->relaxation_W1, design->bound};
    const bool has_guarantee =
        verifier->model->vertices > 1 || guarantee.X.data || !isnan(guarantee.value);
    const bool has_relaxation =
        design->relaxation_K.data || relaxation.X.data || !isnan(relaxation.value);
    if (!has_guarantee && !has_relaxation && !design->outage_X.data)
        return;
    memory_pool *pool = &verifier->pool;
    const int n = verifier->loop.n;
    claim_check check = {
        .verifier = verifier,
        .unscaled = model_loop_new(pool, verifier->model, &verifier->controller, LOOP_MODEL_UNITS),
        .eigen = eigen_workspace_new(pool, n),
        .X = matrix_new(pool, n, n),
        .square = matrix_new(pool, n, n),
        .FX = verifier->loop.step > 0.0 ? matrix_new(pool, n, n) : (matrix){0},
    };
    if (pool->failed)
        return;
    if (has_guarantee && verify_coverage(verifier, cost) &&
        verifier_require_matrix(verifier, "guarantee.X", guarantee.X, n, n))
        verify_claim(&check, &guarantee, cost);
    if (has_relaxation)
        verify_relaxation(&check, &relaxation);
    if (design->outage_X.data)
        verify_outage_certificate(&check);
}
