#include "cost/bound/hessian.h"

#include <cblas.h>

#include "base/parallel.h"
#include "linalg/symmetric.h"

enum { PANEL = 128 }; /* columns that are factored at a time */

/* `with_g` and `with_b` hold the products of g and b with the columns of [F_s E_s]. */
static void add_term_pair(double *restrict target, const unknown *entry, int count, int m, int n,
                          const double *with_g, const double *with_b)
{
    const double *fWg = with_g, *aWg = with_g + m + n, *fWb = with_b, *aWb = with_b + m + n;
    for (int k = 0; k < count; k++) {
        const int f = entry[k].row, a = entry[k].state;
        double sum = fWg[f] * aWb[a] + fWb[f] * aWg[a];
        if (entry[k].mirrored)
            sum += fWg[m + a] * aWb[f - m] + fWb[m + a] * aWg[f - m];
        target[k] += 2.0 * sum;
    }
}

/* One column of H: the entries between a list of unknowns and entry (row, state) of [P; X]. */
static void add_operator_column(double *restrict target, const unknown *entry, int count,
                                const operator_gram *gram, int row, int state)
{
    const int m = gram->m, n = gram->n, width = m + 2 * n;
    const int terms = row < m ? 1 : gram->terms; /* P is in the first term only */
    for (int t = 0; t < terms; t++)
        for (int s = 0; s < gram->terms; s++)
            add_term_pair(target, entry, count, m, n,
                          &AT(gram->products, s * width, t * width + row),
                          &AT(gram->products, s * width, t * width + m + n + state));
}

void hessian_add_operator(matrix H, const sdp_unknowns *unknowns, int first,
                          const operator_gram *gram)
{
    const int m = unknowns->m;
    for (int c = 0; c < H.cols; c++) {
        const unknown *e = &unknowns->entry[first + c];
        add_operator_column(&AT(H, c, c), e, H.rows - c, gram, e->row, e->state);
        if (e->mirrored)
            add_operator_column(&AT(H, c, c), e, H.rows - c, gram, m + e->state, e->row - m);
    }
}

void hessian_add_operator_between(matrix H, const unknown *rows, const unknown *columns,
                                  const operator_gram *gram)
{
    for (int c = 0; c < H.cols; c++)
        add_operator_column(&AT(H, 0, c), rows, H.rows, gram, columns[c].row, columns[c].state);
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
