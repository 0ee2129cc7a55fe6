/* E dx/dt = A x + B2 u + B1 w, in continuous time, brought to E = I. */
#include "base/error.h"
#include "io/mat/selection.h"
#include "model/size_limits.h"

#include <lapacke.h>

/* Below this reciprocal condition number, after scaling, E^-1 A would keep under four digits. */
static const double least_condition = 1e-12;

static slq_code refuse_discrete_time(selection *pick)
{
    const candidate_variable *period = &pick->roles[ROLE_TS];
    const slq_code code = selection_load(pick, ROLE_TS, 1, 1, false);
    if (code != SLQ_OK || !period->taken || AT(period->value, 0, 0) == 0.0)
        return code;
    writer number = {0};
    writer_number(&number, AT(period->value, 0, 0));
    return error_set(pick->error, SLQ_ERROR_FORMAT,
                     "Convert it with d2c. If the matrices are continuous-time and the variable "
                     "means something else, leave it out: sparselq import FILE Ts=",
                     "'%s' is %s, which marks a discrete-time model; sparselq designs for "
                     "continuous time only",
                     period->variable->name, selection_keep(pick, &number));
}

static slq_code check_limit(const selection *pick, role which, int size, int limit,
                            const char *noun)
{
    const mat_variable *variable = pick->roles[which].variable;
    if (variable->kind != VARIABLE_MATRIX || size <= limit)
        return SLQ_OK;
    return error_set(pick->error, SLQ_ERROR_FORMAT, "Reduce the model first, as by balred.",
                     "'%s' is %d by %d, past the limit of %d %s", variable->name, variable->rows,
                     variable->cols, limit, noun);
}

typedef struct {
    matrix LU;
    double *row_scale, *col_scale;
    int *pivots;
} factored;

/* Factors diag(row_scale) E diag(col_scale), so that units do not pass for singularity. */
static bool factor(factored *E, double *work, int *integer_work)
{
    const int n = E->LU.rows, stride = E->LU.stride;
    double row_ratio = 0.0, col_ratio = 0.0, largest = 0.0, condition = 0.0;
    if (LAPACKE_dgeequb_work(LAPACK_COL_MAJOR, n, n, E->LU.data, stride, E->row_scale, E->col_scale,
                             &row_ratio, &col_ratio, &largest) != 0)
        return false;
    matrix_rescale(E->LU, E->row_scale, 1, E->col_scale, 1);
    const double norm = LAPACKE_dlange_work(LAPACK_COL_MAJOR, '1', n, n, E->LU.data, stride, work);
    return matrix_is_finite(E->LU) &&
           LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, E->LU.data, stride, E->pivots) == 0 &&
           matrix_is_finite(E->LU) &&
           LAPACKE_dgecon_work(LAPACK_COL_MAJOR, '1', n, E->LU.data, stride, norm, &condition, work,
                               integer_work) == 0 &&
           condition >= least_condition;
}

static void scale_rows(matrix target, const double *scale)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) *= scale[i];
}

static bool divide(const factored *E, matrix target)
{
    scale_rows(target, E->row_scale);
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', target.rows, target.cols, E->LU.data, E->LU.stride,
                        E->pivots, target.data, target.stride);
    scale_rows(target, E->col_scale);
    return matrix_is_finite(target);
}

/* A variable E of another size is something else, such as the poles that lqr returns. */
static slq_code apply_descriptor(selection *pick)
{
    const candidate_variable *entry = &pick->roles[ROLE_E];
    const int n = pick->states;
    const bool square = entry->variable && entry->variable->rows == n && entry->variable->cols == n;
    const slq_code code = selection_load(pick, ROLE_E, n, n, square);
    if (code != SLQ_OK || !entry->taken)
        return code;
    pool *memory = &pick->memory;
    factored E = {entry->value, POOL_ARRAY(memory, double, n), POOL_ARRAY(memory, double, n),
                  POOL_ARRAY(memory, int, n)};
    double *work = POOL_ARRAY(memory, double, 4 * n);
    int *integer_work = POOL_ARRAY(memory, int, n);
    if (memory->failed)
        return error_no_memory(pick->error);
    if (!factor(&E, work, integer_work) || !divide(&E, pick->A) || !divide(&E, pick->B2) ||
        (pick->B1.data && !divide(&E, pick->B1)))
        return error_set(
            pick->error, SLQ_ERROR_FORMAT,
            "Eliminate the algebraic states first, as by dss2ss. If the variable is no "
            "descriptor matrix, leave it out: sparselq import FILE E=",
            "the descriptor matrix '%s' is singular, or too nearly so to be inverted",
            entry->variable->name);
    selection_note(pick, "If it is no descriptor matrix, leave it out: sparselq import FILE E=",
                   "applied the descriptor matrix '%s': %s multiplied by its inverse",
                   entry->variable->name, pick->B1.data ? "A, B2 and B1 are" : "A and B2 are");
    return SLQ_OK;
}

static slq_code select_disturbance(selection *pick)
{
    const candidate_variable *entry = &pick->roles[ROLE_B1];
    slq_code code = selection_load(pick, ROLE_B1, pick->states, ANY_SIZE, false);
    if (code == SLQ_OK && entry->taken && matrix_norm(entry->value) == 0.0)
        code = selection_pass_over(pick, ROLE_B1, "it is zero, so every gain would cost nothing");
    pick->B1 = entry->value;
    return code;
}

slq_code select_plant(selection *pick)
{
    const int n = pick->states = pick->roles[ROLE_A].variable->rows;
    const int m = pick->inputs = pick->roles[ROLE_B2].variable->cols;
    slq_code code = refuse_discrete_time(pick);
    if (code == SLQ_OK)
        code = check_limit(pick, ROLE_A, n, MAX_STATES, "states");
    if (code == SLQ_OK)
        code = check_limit(pick, ROLE_B2, m, MAX_INPUTS, "inputs");
    if (code == SLQ_OK)
        code = selection_load(pick, ROLE_A, n, n, true);
    if (code == SLQ_OK)
        code = selection_load(pick, ROLE_B2, n, ANY_SIZE, true);
    pick->A = pick->roles[ROLE_A].value;
    pick->B2 = pick->roles[ROLE_B2].value;
    if (code == SLQ_OK)
        code = select_disturbance(pick);
    return code == SLQ_OK ? apply_descriptor(pick) : code;
}
