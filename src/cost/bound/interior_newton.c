/* The Newton system of the interior-point method. With W = G G' in each cone, a step has
 * dZ = (a term for the target) - W dS W, which leaves H d = -(dual residual) in the unknowns d:
 *
 *     d'H d = sum_v tr(W_v L_v(d) W_v L_v(d)) + sum_j tr(D_j' left_j D_j W_x,j) + proximal terms,
 *
 * where D_j stacks dP_j on dX_j, and left_j = 2 [I F]' W_y [I F] + diag(0, W_x) is what remains of
 * column j once Y_j is eliminated. */
#include <lapacke.h>
#include <math.h>

#include "base/parallel.h"
#include "cost/bound/interior_state.h"

static const struct {
    int strip, refinements, factorings;
    double first_shift, shift_growth;
} constants = {
    .strip = 64,           /* columns of H that a thread assembles at a time */
    .refinements = 4,      /* of a step, at most */
    .factorings = 4,       /* at most: near the end, round-off can make H indefinite */
    .first_shift = 1e-14,  /* the second scales H's diagonal by 1 + this */
    .shift_growth = 100.0, /* for each further one */
};

void column_from_point(const block_column *column, sdp_point at, matrix M)
{
    const int first = column->first_state, states = column->states;
    matrix_copy(X_part(column, M), matrix_block(at.X, first, first, states, states));
    column_take_rows(column, at.P, P_part(column, M));
    matrix_transpose(matrix_block(M, column->inputs, 0, states, column->inputs), P_part(column, M));
}

void column_subtract_adjoint(const block_column *column, matrix M, sdp_point gradient)
{
    const int first = column->first_state, states = column->states;
    matrix_add(matrix_block(gradient.X, first, first, states, states), -1.0, X_part(column, M));
    for (int c = 0; c < states; c++)
        for (int r = 0; r < column->inputs; r++)
            AT(gradient.P, column->input[r], first + c) -= 2.0 * AT(M, r, column->inputs + c);
}

/* Factors W = G G' from G itself, because W_x is tiny beside the rest and would cancel. */
static void split_column_scaling(void *context, int j, int worker)
{
    (void)worker;
    const interior *solver = context;
    const block_column *column = &solver->unknowns.column[j];
    const column_workspace *workspace = &solver->columns[j];
    const sdp_cone *cone = column_cone(solver, j);
    const matrix root = workspace->W_root, X_root = X_part(column, root);

    matrix_transpose(cone->scratch, cone->G);
    LAPACKE_dgeqr2_work(LAPACK_COL_MAJOR, root.rows, root.cols, cone->scratch.data,
                        cone->scratch.stride, workspace->reflectors, cone->second_scratch.data);
    for (int col = 0; col < root.cols; col++)
        for (int row = col; row < root.rows; row++)
            AT(root, row, col) = AT(cone->scratch, col, row);

    matrix_transpose(workspace->F,
                     matrix_block(root, column->inputs, 0, column->states, column->inputs));
    triangle_solve(workspace->F, Y_part(column, root), TRANSPOSED, FROM_LEFT);
    matrix_multiply(workspace->W_x, 1.0, X_root, PLAIN, X_root, TRANSPOSED, 0.0);
    const matrix leading = matrix_block(root, 0, 0, root.rows, column->inputs);
    matrix_multiply(workspace->left, 2.0, leading, PLAIN, leading, TRANSPOSED, 0.0);
    matrix_add(X_part(column, workspace->left), 1.0, workspace->W_x);
}

typedef struct {
    const interior *solver;
    bool first_vertex;
} assembly_pass;

static void assemble_strip(void *context, int strip, int worker)
{
    (void)worker;
    const assembly_pass *pass = context;
    const matrix H = pass->solver->H;
    const int begin = strip * constants.strip;
    const int end = begin + constants.strip < H.cols ? begin + constants.strip : H.cols;
    for (int c = begin; c < end; c++) {
        const matrix column = matrix_block(H, c, c, H.rows - c, 1);
        if (pass->first_vertex)
            matrix_fill(column, 0.0);
        hessian_add_operator(column, &pass->solver->unknowns, c, &pass->solver->gram);
    }
}

void vertex_gram(const interior *solver, int vertex, const operator_gram *gram)
{
    const matrix G = solver->cones[vertex].G;
    matrix_multiply(gram->W, 1.0, G, PLAIN, G, TRANSPOSED, 0.0);
    operator_gram_update(gram, solver->sdp->plant, vertex);
}

static void assemble(const interior *solver, int threads)
{
    const sdp_unknowns *unknowns = &solver->unknowns;
    for (int v = 0; v < solver->vertices && !stop_requested(solver->settings->stop); v++) {
        vertex_gram(solver, v, &solver->gram);
        assembly_pass pass = {solver, v == 0};
        parallel_for(threads, (solver->H.cols + constants.strip - 1) / constants.strip,
                     assemble_strip, &pass);
    }
    for (int j = 0; j < unknowns->column_count; j++) {
        const int first = unknowns->column[j].first, count = unknowns->column[j].count;
        hessian_add_column(matrix_block(solver->H, first, first, count, count), unknowns, first,
                           solver->columns[j].left, solver->columns[j].W_x);
    }
    hessian_add_proximal_terms(solver->H, unknowns, 0, solver->sdp);
}

bool newton_factor(interior *solver)
{
    const sdp_settings *settings = solver->settings;
    const int threads = solver->newton_threads;
    parallel_for(solver->cone_threads, solver->unknowns.column_count, split_column_scaling, solver);
    double shift = 0.0;
    for (int attempt = 0; attempt < constants.factorings && !stop_requested(settings->stop);
         attempt++) {
        assemble(solver, threads);
        for (int k = 0; k < solver->H.cols; k++)
            AT(solver->H, k, k) *= 1.0 + shift;
        if (hessian_factor(solver->H, threads, settings->stop))
            return true;
        shift = shift > 0.0 ? constants.shift_growth * shift : constants.first_shift;
    }
    return false;
}

/* What the current step leaves of the dual equation, with Y eliminated, into `vector`. */
static double dual_error(const interior *solver)
{
    const sdp_point error = solver->error;
    sdp_point_copy(error, solver->dual_residual);
    sdp_add_proximal_curvature(solver->sdp, solver->step, error);
    for (int v = 0; v < solver->vertices; v++)
        lyapunov_operator_add_adjoint(solver->sdp->plant, v, solver->cones[v].change, error);
    for (int j = 0; j < solver->unknowns.column_count; j++) {
        const block_column *column = &solver->unknowns.column[j];
        const column_workspace *workspace = &solver->columns[j];
        const matrix Z_step = column_cone(solver, j)->change;
        matrix_combine(workspace->Y_error, 1.0, workspace->Y_residual, -1.0,
                       Y_part(column, Z_step));
        matrix_multiply(workspace->product, 1.0, workspace->Y_error, PLAIN, workspace->F, PLAIN,
                        0.0);
        matrix_add(P_part(column, Z_step), 1.0, workspace->product);
        matrix_multiply(X_part(column, Z_step), 1.0, workspace->F, TRANSPOSED, workspace->product,
                        PLAIN, 1.0);
        column_subtract_adjoint(column, Z_step, error);
    }
    unknowns_gather(&solver->unknowns, error, solver->vector);
    return matrix_norm(matrix_view(solver->vector, solver->unknowns.count, 1));
}

/* The change of Y that goes with the correction: -W_y^-1 error W_y^-1 - F P' - P F' - F X F'. */
static void complete_column_change(const interior *solver, int j)
{
    const block_column *column = &solver->unknowns.column[j];
    const column_workspace *workspace = &solver->columns[j];
    const matrix change = column_cone(solver, j)->change, Y = Y_part(column, change);
    column_from_point(column, solver->correction, change);
    matrix_copy(Y, workspace->Y_error);
    cholesky_solve(Y, Y_part(column, workspace->W_root), FROM_LEFT);
    cholesky_solve(Y, Y_part(column, workspace->W_root), FROM_RIGHT);
    matrix_copy(workspace->product, P_part(column, change));
    matrix_multiply(workspace->product, 1.0, workspace->F, PLAIN, X_part(column, change), PLAIN,
                    2.0);
    matrix_multiply(Y, -1.0, workspace->product, PLAIN, workspace->F, TRANSPOSED, -1.0);
    matrix_symmetrise(Y, 0.5);
}

typedef struct {
    const interior *solver;
    double target;
    bool correcting, refining;
} direction_pass;

static void begin_cone_step(void *context, int k, int worker)
{
    (void)worker;
    const direction_pass *pass = context;
    sdp_cone *cone = &pass->solver->cones[k];
    cone_begin_step(cone, pass->target, pass->correcting);
    if (k < pass->solver->vertices) {
        matrix_copy(cone->change, pass->solver->primal_residual[k]);
        cone_add_slack_step(cone);
    }
    cone_dual_step(cone);
}

static void correct_cone(void *context, int k, int worker)
{
    (void)worker;
    const direction_pass *pass = context;
    sdp_cone *cone = &pass->solver->cones[k];
    if (k >= pass->solver->vertices)
        complete_column_change(pass->solver, k - pass->solver->vertices);
    cone_add_slack_step(cone);
    if (pass->refining)
        cone_dual_step(cone);
}

static void apply_correction(const interior *solver, direction_pass *pass)
{
    hessian_solve(solver->H, solver->vector);
    matrix_scale(matrix_view(solver->vector, solver->unknowns.count, 1), -1.0);
    unknowns_scatter(&solver->unknowns, solver->vector, solver->correction);
    sdp_point_add(solver->step, 1.0, solver->correction);
    for (int v = 0; v < solver->vertices; v++) {
        lyapunov_operator_apply(solver->sdp->plant, v, solver->correction, solver->inequality);
        matrix_combine(solver->cones[v].change, -1.0, solver->inequality, 0.0, solver->inequality);
    }
    parallel_for(solver->cone_threads, solver->cone_count, correct_cone, pass);
}

void newton_direction(interior *solver, double target, bool correcting, double accuracy)
{
    direction_pass pass = {solver, target, correcting, .refining = isfinite(accuracy)};
    sdp_point_clear(solver->step);
    parallel_for(solver->cone_threads, solver->cone_count, begin_cone_step, &pass);
    double error = dual_error(solver);
    for (int round = 0; round <= constants.refinements; round++) {
        apply_correction(solver, &pass);
        if (!pass.refining)
            return;
        const double before = error;
        error = dual_error(solver);
        if (error <= accuracy || (round > 0 && error > 0.5 * before))
            return;
    }
}
