#include "analysis/lqr_reference.h"

#include <math.h>

#include "analysis/model_loop.h"
#include "analysis/robustness.h"
#include "base/error.h"
#include "linalg/symmetric.h"
#include "problem/diagnosis.h"

/* A Newton step must save this share of the cost to show that a gain was not optimal. Less can be
 * round-off, where the Riccati equation is ill-conditioned. */
static const double least_saving = 1e-5;
/* A step that predicts less changes the Gramian too little to save much more. */
static const double negligible_saving = 1e-14;

static slq_code solve_vertices(lqr_reference *reference, const stop_token *stop, slq_error *error)
{
    plant_diagnosis diagnosis;
    const slq_code code =
        diagnosis_require(&diagnosis, reference->model, EVERY_VERTEX, stop, error);
    for (int v = 0; code == SLQ_OK && v < slq_model_get(reference->model)->vertices; v++) {
        matrix_rescale(diagnosis.gains[v], diagnosis.neutral.input_scale, 1,
                       diagnosis.neutral.state_scale, -1);
        reference->gains[v] = matrix_clone(&reference->pool, diagnosis.gains[v]);
    }
    diagnosis_release(&diagnosis);
    return code;
}

/* tr(H D L D') for the step D to the next gain, with H = root root' and the loop's Gramian L. */
static double predicted_saving(const model_loop *loop, const cost_certifier *certifier, matrix next,
                               matrix root)
{
    const matrix D = certifier->wide, DL = matrix_view(certifier->tall.data, D.rows, D.cols);
    matrix_combine(D, 1.0, next, -1.0, loop->parts.K);
    for (int j = 0; j < D.cols; j++)
        matrix_scale(matrix_block(D, 0, j, D.rows, 1), certifier->scale[j]);
    triangle_multiply(D, root, TRANSPOSED, FROM_LEFT);
    matrix_multiply(DL, 1.0, D, PLAIN, certifier->gramian, PLAIN, 0.0);
    return fabs(matrix_dot(D, DL));
}

/* Kleinman's step K = inv(R) (B'S + N'), with F'S + S F + M = 0, or in discrete time Hewer's, K =
 * inv(R + B'S B) (B'S A + N'). It lowers the cost of any gain but the optimum, by about the whole
 * of its excess. Returns the new cost, or the old where the step is far too short to matter. */
static double newton_step(const model_loop *loop, cost_certifier *certifier, double cost, matrix S,
                          matrix root)
{
    feedback_loop next = loop->parts;
    next.K = loop->wide;
    matrix_copy(S, loop->M);
    matrix_rescale(S, certifier->scale, 1, certifier->scale, 1);
    certifier_solve(certifier, TRANSPOSED, S);
    matrix_rescale(S, certifier->scale, -1, certifier->scale, -1);
    matrix_transpose(next.K, next.N);
    matrix_copy(root, next.R);
    const matrix SB = certifier->tall;
    matrix_multiply(SB, 1.0, S, PLAIN, next.B, PLAIN, 0.0);
    if (loop->step > 0.0) {
        matrix_multiply(next.K, 1.0, SB, TRANSPOSED, next.A, PLAIN, 1.0);
        matrix_multiply(root, 1.0, SB, TRANSPOSED, next.B, PLAIN, 1.0);
    } else {
        matrix_multiply(next.K, 1.0, next.B, TRANSPOSED, S, PLAIN, 1.0);
    }
    if (!cholesky_factor(root))
        return INFINITY;
    cholesky_solve(next.K, root, FROM_LEFT);
    return predicted_saving(loop, certifier, next.K, root) < negligible_saving * cost
               ? cost
               : certified_cost(certifier, &next) + loop->offset;
}

static void find_cost(lqr_reference *reference)
{
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, slq_model_get(reference->model), &(loop_controller){0},
                                     LOOP_NEUTRAL_UNITS);
    cost_certifier certifier = model_loop_certifier(&pool, &loop);
    const matrix S = matrix_new(&pool, loop.n, loop.n), root = matrix_new(&pool, loop.m, loop.m);
    reference->pool.failed |= pool.failed;
    for (int v = 0; v < loop.model->vertices && !reference->pool.failed; v++) {
        model_loop_close_apart_from_drift(&loop, v, &(loop_controller){.K = reference->gains[v]});
        const double cost = model_loop_cost(&loop, &certifier);
        const double lower = isfinite(cost) ? newton_step(&loop, &certifier, cost, S, root) : cost;
        reference->cost = fmax(reference->cost, lower < (1.0 - least_saving) * cost ? lower : cost);
    }
    pool_release(&pool);
}

slq_code lqr_reference_init(lqr_reference *reference, const slq_model *model, slq_matrix K,
                            const stop_token *stop, slq_error *error)
{
    const int vertices = slq_model_get(model)->vertices;
    *reference = (lqr_reference){.model = model, .cost = NAN, .robustness = robustness_blank()};
    reference->gains = POOL_ARRAY(&reference->pool, matrix, vertices);
    if (!reference->gains)
        return error_no_memory(error);
    slq_code code = SLQ_OK;
    if (K.data && vertices == 1)
        reference->gains[0] = matrix_clone(&reference->pool, K);
    else
        code = solve_vertices(reference, stop, error);
    if (code == SLQ_OK)
        find_cost(reference);
    return reference->pool.failed ? error_no_memory(error) : code;
}

void lqr_reference_release(lqr_reference *reference)
{
    pool_release(&reference->pool);
}

slq_code lqr_reference_measure(lqr_reference *reference, unsigned parts, const stop_token *stop,
                               slq_error *error)
{
    const unsigned known = reference->measured;
    const robustness_request request = {.parts = (parts & ~(unsigned)PART_OUTAGE) | known,
                                        .vertex_gains = reference->gains,
                                        .stop = stop};
    if (request.parts == known)
        return SLQ_OK;
    const slq_code code = robustness_compute(slq_model_get(reference->model), &request,
                                             &reference->pool, &reference->robustness, error);
    reference->measured = code == SLQ_OK ? request.parts : 0U;
    return code;
}

slq_code design_add_robustness(slq_design_data *design, lqr_reference *reference,
                               const stop_token *stop, memory_pool *pool, slq_error *error)
{
    const slq_model_data *model = slq_model_get(reference->model);
    const robustness_request request = {
        .parts = has_all_figures(model, design)
                     ? PART_ALL
                     : PART_POLES | robustness_parts_required(&design->require),
        .controller = controller_of(design),
        .pattern = design->pattern,
        .stop = stop};
    slq_code code = robustness_compute(model, &request, pool, &design->robustness, error);
    if (code == SLQ_OK && isfinite(reference->cost))
        code = lqr_reference_measure(reference, request.parts, stop, error);
    design->lqr_robustness = reference->robustness;
    return code;
}
