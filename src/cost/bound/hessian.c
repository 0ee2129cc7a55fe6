#include "cost/bound/hessian.h"

#include <cblas.h>

#include "base/parallel.h"
#include "linalg/symmetric.h"

enum { PANEL = 128 }; /* columns that are factored at a time */

operator_gram operator_gram_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, rows = plant->m + n;
    return (operator_gram){matrix_new(pool, n, n), matrix_new(pool, n, rows),
                           matrix_new(pool, rows, n), matrix_new(pool, rows, rows)};
}

void operator_gram_update(const operator_gram *gram, const lq_plant *plant, int vertex)
{
    const int n = plant->n, m = plant->m;
    const matrix A = plant->A[vertex], B = plant->B[vertex];
    matrix_multiply(matrix_block(gram->WF, 0, 0, n, m), -1.0, gram->W, PLAIN, B, PLAIN, 0.0);
    matrix_multiply(matrix_block(gram->WF, 0, m, n, n), 1.0, gram->W, PLAIN, A, PLAIN, 0.0);
    matrix_transpose(gram->FtW, gram->WF);
    matrix_multiply(matrix_block(gram->FtWF, 0, 0, m + n, m), -1.0, gram->FtW, PLAIN, B, PLAIN,
                    0.0);
    matrix_multiply(matrix_block(gram->FtWF, 0, m, m + n, n), 1.0, gram->FtW, PLAIN, A, PLAIN, 0.0);
}

static void add_operator_term(double *restrict target, const unknown *entry, int count, int m,
                              const operator_gram *gram, int row, int state)
{
    const double *fWg = &AT(gram->FtWF, 0, row), *W_b = &AT(gram->W, 0, state);
    const double *fW_b = &AT(gram->FtW, 0, state), *gW = &AT(gram->WF, 0, row);
    for (int k = 0; k < count; k++) {
        const int f = entry[k].row, a = entry[k].state;
        double sum = fWg[f] * W_b[a] + fW_b[f] * gW[a];
        if (entry[k].mirrored)
            sum += fWg[m + a] * W_b[f - m] + fW_b[m + a] * gW[f - m];
        target[k] += 2.0 * sum;
    }
}

void hessian_add_operator(matrix H, const sdp_unknowns *unknowns, int first,
                          const operator_gram *gram)
{
    const int m = unknowns->m;
    for (int c = 0; c < H.cols; c++) {
        const unknown *e = &unknowns->entry[first + c];
        add_operator_term(&AT(H, c, c), e, H.rows - c, m, gram, e->row, e->state);
        if (e->mirrored)
            add_operator_term(&AT(H, c, c), e, H.rows - c, m, gram, m + e->state, e->row - m);
    }
}

void hessian_add_operator_between(matrix H, const unknown *rows, const unknown *columns, int m,
                                  const operator_gram *gram)
{
    for (int c = 0; c < H.cols; c++)
        add_operator_term(&AT(H, 0, c), rows, H.rows, m, gram, columns[c].row, columns[c].state);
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

void hessian_add_column(matrix H, const sdp_unknowns *unknowns, int first, matrix left,
                        matrix right)
{
    const int inputs = left.rows - right.rows;
    for (int c = 0; c < H.cols; c++) {
        const unknown *e = &unknowns->entry[first + c];
        add_column_term(&AT(H, c, c), e, H.rows - c, inputs, &AT(left, 0, e->local_row),
                        &AT(right, 0, e->local_state));
        if (e->mirrored)
            add_column_term(&AT(H, c, c), e, H.rows - c, inputs,
                            &AT(left, 0, inputs + e->local_state),
                            &AT(right, 0, e->local_row - inputs));
    }
}

void hessian_add_proximal_terms(matrix H, const sdp_unknowns *unknowns, int first,
                                const lq_sdp *sdp)
{
    const int m = unknowns->m;
    for (int c = 0; c < H.cols; c++) {
        const unknown e = unknowns->entry[first + c];
        if (e.row < m && sdp->P_proximal.weight.data)
            AT(H, c, c) += AT(sdp->P_proximal.weight, e.row, e.state);
        else if (e.row >= m && sdp->X_proximal.weight.data)
            AT(H, c, c) +=
                (e.mirrored ? 2.0 : 1.0) * AT(sdp->X_proximal.weight, e.row - m, e.state);
    }
}

typedef struct {
    matrix H;
    int done; /* the first column of the panel that is being applied */
    bool definite;
} factorisation;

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
    factorisation *factoring = context;
    const matrix H = factoring->H;
    const int first = factoring->done + (index + 1) * PANEL, width = panel_width(H, first);
    matrix_multiply(matrix_block(H, first, first, H.rows - first, width), -1.0,
                    matrix_block(H, first, factoring->done, H.rows - first, PANEL), PLAIN,
                    matrix_block(H, first, factoring->done, width, PANEL), TRANSPOSED, 1.0);
    if (index == 0)
        factoring->definite = factor_panel(H, first);
}

bool hessian_factor(matrix H, int threads, const stop_token *stop)
{
    factorisation factoring = {.H = H, .definite = factor_panel(H, 0)};
    for (; factoring.definite && factoring.done + PANEL < H.cols; factoring.done += PANEL) {
        if (stop_requested(stop))
            return false;
        parallel_for(threads, (H.cols - factoring.done - 1) / PANEL, update_panel, &factoring);
    }
    return factoring.definite;
}

void hessian_solve(matrix factor, double *vector)
{
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, factor.rows, factor.data,
                factor.stride, vector, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, factor.rows, factor.data,
                factor.stride, vector, 1);
}
