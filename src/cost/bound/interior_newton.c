/* The Newton system of the interior-point method. */
#include <lapacke.h>
#include <math.h>

#include "base/parallel.h"
#include "cost/bound/interior_state.h"

enum { ASSEMBLY_STRIP = 64, MAX_REFINEMENTS = 4, MAX_SHIFTS = 4 };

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
    const block_column *column = &solver->free_entries.column[j];
    const column_work *work = &solver->columns[j];
    const cone *c = column_cone(solver, j);
    const matrix root = work->W_root, X_root = X_part(column, root);

    matrix_transpose(c->scratch, c->G);
    LAPACKE_dgeqr2_work(LAPACK_COL_MAJOR, root.rows, root.cols, c->scratch.data, c->scratch.stride,
                        work->reflectors, c->second_scratch.data);
    for (int col = 0; col < root.cols; col++)
        for (int row = col; row < root.rows; row++)
            AT(root, row, col) = AT(c->scratch, col, row);

    matrix_transpose(work->F,
                     matrix_block(root, column->inputs, 0, column->states, column->inputs));
    triangle_solve(work->F, Y_part(column, root), TRANSPOSED, FROM_LEFT);
    matrix_multiply(work->W_x, 1.0, X_root, PLAIN, X_root, TRANSPOSED, 0.0);
    const matrix leading = matrix_block(root, 0, 0, root.rows, column->inputs);
    matrix_multiply(work->left, 2.0, leading, PLAIN, leading, TRANSPOSED, 0.0);
    matrix_add(X_part(column, work->left), 1.0, work->W_x);
}

typedef struct {
    const interior *solver;
    bool first_vertex;
} assembly;

static void assemble_strip(void *context, int strip, int worker)
{
    (void)worker;
    const assembly *pass = context;
    const matrix H = pass->solver->H;
    const int begin = strip * ASSEMBLY_STRIP;
    const int end = begin + ASSEMBLY_STRIP < H.cols ? begin + ASSEMBLY_STRIP : H.cols;
    for (int c = begin; c < end; c++) {
        if (pass->first_vertex)
            matrix_fill(matrix_block(H, c, c, H.rows - c, 1), 0.0);
        hessian_add_flow(H, &pass->solver->free_entries, 0, &pass->solver->metric, c, c + 1);
    }
}

void vertex_metric(const interior *solver, int vertex, const flow_metric *metric)
{
    const matrix G = solver->cones[vertex].G;
    matrix_multiply(metric->W, 1.0, G, PLAIN, G, TRANSPOSED, 0.0);
    flow_metric_update(metric, solver->task->plant, vertex);
}

static void assemble(const interior *solver, int threads)
{
    const unknowns *free_entries = &solver->free_entries;
    for (int v = 0; v < solver->vertices && !stop_requested(solver->settings->stop); v++) {
        vertex_metric(solver, v, &solver->metric);
        assembly pass = {solver, v == 0};
        parallel_for(threads, (solver->H.cols + ASSEMBLY_STRIP - 1) / ASSEMBLY_STRIP,
                     assemble_strip, &pass);
    }
    for (int j = 0; j < free_entries->column_count; j++) {
        const int first = free_entries->column[j].first, count = free_entries->column[j].count;
        hessian_add_column(matrix_block(solver->H, first, first, count, count), free_entries, first,
                           solver->columns[j].left, solver->columns[j].W_x);
    }
    hessian_add_pulls(solver->H, free_entries, 0, solver->task);
}

bool newton_factor(interior *solver)
{
    const sdp_settings *settings = solver->settings;
    const int threads = solver->newton_threads;
    parallel_for(solver->cone_threads, solver->free_entries.column_count, split_column_scaling,
                 solver);
    /* Near the end round-off can make H indefinite. Refinement makes up for a small shift. */
    double shift = 0.0;
    for (int attempt = 0; attempt < MAX_SHIFTS && !stop_requested(settings->stop); attempt++) {
        assemble(solver, threads);
        for (int k = 0; k < solver->H.cols; k++)
            AT(solver->H, k, k) *= 1.0 + shift;
        if (hessian_factor(solver->H, threads, settings->stop))
            return true;
        shift = shift > 0.0 ? 100.0 * shift : 1e-14;
    }
    return false;
}

/* What the current step leaves of the dual equation, with Y eliminated, into `vector`. */
static double dual_error(const interior *solver)
{
    const sdp_point error = solver->error;
    sdp_point_copy(error, solver->dual_residual);
    sdp_add_proximal_curvature(solver->task, solver->step, error);
    for (int v = 0; v < solver->vertices; v++)
        lyapunov_operator_add_adjoint(solver->task->plant, v, solver->cones[v].change, error);
    for (int j = 0; j < solver->free_entries.column_count; j++) {
        const block_column *column = &solver->free_entries.column[j];
        const column_work *work = &solver->columns[j];
        const matrix Z_step = column_cone(solver, j)->change;
        matrix_combine(work->Y_error, 1.0, work->Y_residual, -1.0, Y_part(column, Z_step));
        matrix_multiply(work->product, 1.0, work->Y_error, PLAIN, work->F, PLAIN, 0.0);
        matrix_add(P_part(column, Z_step), 1.0, work->product);
        matrix_multiply(X_part(column, Z_step), 1.0, work->F, TRANSPOSED, work->product, PLAIN,
                        1.0);
        column_subtract_adjoint(column, Z_step, error);
    }
    unknowns_gather(&solver->free_entries, error, solver->vector);
    return matrix_norm(matrix_view(solver->vector, solver->free_entries.count, 1));
}

/* The change of Y that goes with the correction: -W_y^-1 error W_y^-1 - F P' - P F' - F X F'. */
static void complete_column_change(const interior *solver, int j)
{
    const block_column *column = &solver->free_entries.column[j];
    const column_work *work = &solver->columns[j];
    const matrix change = column_cone(solver, j)->change, Y = Y_part(column, change);
    column_from_point(column, solver->correction, change);
    matrix_copy(Y, work->Y_error);
    cholesky_solve(Y, Y_part(column, work->W_root), FROM_LEFT);
    cholesky_solve(Y, Y_part(column, work->W_root), FROM_RIGHT);
    matrix_copy(work->product, P_part(column, change));
    matrix_multiply(work->product, 1.0, work->F, PLAIN, X_part(column, change), PLAIN, 2.0);
    matrix_multiply(Y, -1.0, work->product, PLAIN, work->F, TRANSPOSED, -1.0);
    matrix_symmetrise(Y, 0.5);
}

typedef struct {
    const interior *solver;
    double target;
    bool correcting, checking;
} direction_pass;

static void aim_cone(void *context, int k, int worker)
{
    (void)worker;
    const direction_pass *pass = context;
    cone *c = &pass->solver->cones[k];
    cone_aim(c, pass->target, pass->correcting);
    if (k < pass->solver->vertices) {
        matrix_copy(c->change, pass->solver->primal_residual[k]);
        cone_shift(c);
    }
    cone_dual_step(c);
}

static void correct_cone(void *context, int k, int worker)
{
    (void)worker;
    const direction_pass *pass = context;
    cone *c = &pass->solver->cones[k];
    if (k >= pass->solver->vertices)
        complete_column_change(pass->solver, k - pass->solver->vertices);
    cone_shift(c);
    if (pass->checking)
        cone_dual_step(c);
}

static void apply_correction(const interior *solver, direction_pass *pass)
{
    hessian_solve(solver->H, solver->vector);
    matrix_scale(matrix_view(solver->vector, solver->free_entries.count, 1), -1.0);
    unknowns_scatter(&solver->free_entries, solver->vector, solver->correction);
    sdp_point_add(solver->step, 1.0, solver->correction);
    for (int v = 0; v < solver->vertices; v++) {
        lyapunov_operator_apply(solver->task->plant, v, solver->correction, solver->excess);
        matrix_combine(solver->cones[v].change, -1.0, solver->excess, 0.0, solver->excess);
    }
    parallel_for(solver->cone_threads, solver->cone_count, correct_cone, pass);
}

void newton_direction(interior *solver, double target, bool correcting, double accuracy)
{
    direction_pass pass = {solver, target, correcting, .checking = isfinite(accuracy)};
    sdp_point_clear(solver->step);
    parallel_for(solver->cone_threads, solver->cone_count, aim_cone, &pass);
    double error = dual_error(solver);
    for (int round = 0; round <= MAX_REFINEMENTS; round++) {
        apply_correction(solver, &pass);
        if (!pass.checking)
            return;
        const double before = error;
        error = dual_error(solver);
        if (error <= accuracy || (round > 0 && error > 0.5 * before))
            return;
    }
}
