#include "cost/bound/hessian.h"

#include <cblas.h>

#include "base/parallel.h"
#include "linalg/symmetric.h"

enum { PANEL = 128 };

flow_metric flow_metric_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, rows = plant->m + n;
    return (flow_metric){matrix_new(pool, n, n), matrix_new(pool, n, rows),
                         matrix_new(pool, rows, n), matrix_new(pool, rows, rows)};
}

void flow_metric_update(const flow_metric *metric, const lq_plant *plant, int vertex)
{
    const int n = plant->n, m = plant->m;
    const matrix A = plant->A[vertex], B = plant->B[vertex];
    matrix_multiply(matrix_block(metric->WF, 0, 0, n, m), -1.0, metric->W, PLAIN, B, PLAIN, 0.0);
    matrix_multiply(matrix_block(metric->WF, 0, m, n, n), 1.0, metric->W, PLAIN, A, PLAIN, 0.0);
    matrix_transpose(metric->FtW, metric->WF);
    matrix_multiply(matrix_block(metric->FtWF, 0, 0, m + n, m), -1.0, metric->FtW, PLAIN, B, PLAIN,
                    0.0);
    matrix_multiply(matrix_block(metric->FtWF, 0, m, m + n, n), 1.0, metric->FtW, PLAIN, A, PLAIN,
                    0.0);
}

static void add_flow_term(double *restrict target, const unknown *entry, int count, int m,
                          const flow_metric *metric, int row, int state)
{
    const double *fWg = &AT(metric->FtWF, 0, row), *W_b = &AT(metric->W, 0, state);
    const double *fW_b = &AT(metric->FtW, 0, state), *gW = &AT(metric->WF, 0, row);
    for (int k = 0; k < count; k++) {
        const int f = entry[k].row, a = entry[k].state;
        double sum = fWg[f] * W_b[a] + fW_b[f] * gW[a];
        if (entry[k].mirrored)
            sum += fWg[m + a] * W_b[f - m] + fW_b[m + a] * gW[f - m];
        target[k] += 2.0 * sum;
    }
}

void hessian_add_flow(matrix H, const unknowns *free_entries, int first, const flow_metric *metric,
                      int begin, int end)
{
    const int m = free_entries->m;
    for (int c = begin; c < end; c++) {
        const unknown *e = &free_entries->entry[first + c];
        add_flow_term(&AT(H, c, c), e, H.rows - c, m, metric, e->row, e->state);
        if (e->mirrored)
            add_flow_term(&AT(H, c, c), e, H.rows - c, m, metric, m + e->state, e->row - m);
    }
}

void hessian_add_flow_between(matrix H, const unknown *rows, const unknown *columns, int m,
                              const flow_metric *metric)
{
    for (int c = 0; c < H.cols; c++)
        add_flow_term(&AT(H, 0, c), rows, H.rows, m, metric, columns[c].row, columns[c].state);
}

static void add_column_term(double *restrict target, const unknown *entry, int count, int inputs,
                            const double *left, const double *right)
{
    for (int k = 0; k < count; k++) {
        const int f = entry[k].local_row, a = entry[k].local_state;
        target[k] += left[f] * right[a];
        if (entry[k].mirrored)
            target[k] += left[inputs + a] * right[f - inputs];
    }
}

void hessian_add_column(matrix H, const unknowns *free_entries, int first, matrix left,
                        matrix right)
{
    const int inputs = left.rows - right.rows;
    for (int c = 0; c < H.cols; c++) {
        const unknown *e = &free_entries->entry[first + c];
        add_column_term(&AT(H, c, c), e, H.rows - c, inputs, &AT(left, 0, e->local_row),
                        &AT(right, 0, e->local_state));
        if (e->mirrored)
            add_column_term(&AT(H, c, c), e, H.rows - c, inputs,
                            &AT(left, 0, inputs + e->local_state),
                            &AT(right, 0, e->local_row - inputs));
    }
}

void hessian_add_pulls(matrix H, const unknowns *free_entries, int first, const lq_sdp *task)
{
    const int m = free_entries->m;
    for (int c = 0; c < H.cols; c++) {
        const unknown e = free_entries->entry[first + c];
        if (e.row < m && task->P_proximal.weight.data)
            AT(H, c, c) += AT(task->P_proximal.weight, e.row, e.state);
        else if (e.row >= m && task->X_proximal.weight.data)
            AT(H, c, c) +=
                (e.mirrored ? 2.0 : 1.0) * AT(task->X_proximal.weight, e.row - m, e.state);
    }
}

typedef struct {
    matrix H;
    int done; /* the first column of the panel that is being applied */
    bool definite;
} factoring;

static int panel_width(matrix H, int first)
{
    return H.cols - first < PANEL ? H.cols - first : PANEL;
}

static bool factor_panel(matrix H, int first)
{
    const int width = panel_width(H, first), below = first + width;
    const matrix corner = matrix_block(H, first, first, width, width);
    if (!cholesky_factor(corner))
        return false;
    triangle_solve(matrix_block(H, below, first, H.rows - below, width), corner, TRANSPOSED,
                   FROM_RIGHT);
    return true;
}

/* The first task goes on to factor the next panel, while the others still update theirs. */
static void update_panel(void *context, int index, int worker)
{
    (void)worker;
    factoring *state = context;
    const matrix H = state->H;
    const int first = state->done + (index + 1) * PANEL, width = panel_width(H, first);
    matrix_multiply(matrix_block(H, first, first, H.rows - first, width), -1.0,
                    matrix_block(H, first, state->done, H.rows - first, PANEL), PLAIN,
                    matrix_block(H, first, state->done, width, PANEL), TRANSPOSED, 1.0);
    if (index == 0)
        state->definite = factor_panel(H, first);
}

bool hessian_factor(matrix H, int threads, const stop_token *stop)
{
    factoring state = {.H = H, .definite = factor_panel(H, 0)};
    for (; state.definite && state.done + PANEL < H.cols; state.done += PANEL) {
        if (stop_requested(stop))
            return false;
        parallel_for(threads, (H.cols - state.done - 1) / PANEL, update_panel, &state);
    }
    return state.definite;
}

void hessian_solve(matrix factor, double *vector)
{
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, factor.rows, factor.data,
                factor.stride, vector, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, factor.rows, factor.data,
                factor.stride, vector, 1);
}
