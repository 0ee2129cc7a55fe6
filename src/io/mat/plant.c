/* E dx/dt = A x + B2 u + B1 w, in continuous time, brought to E = I. */
#include "base/error.h"
#include "io/descriptor.h"
#include "io/mat/selection.h"
#include "model/size_limits.h"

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

/* A variable E of another size is something else, such as the poles that lqr returns. */
static slq_code apply_descriptor(selection *pick)
{
    const candidate_variable *entry = &pick->roles[ROLE_E];
    const int n = pick->states;
    const bool square = entry->variable && entry->variable->rows == n && entry->variable->cols == n;
    slq_code code = selection_load(pick, ROLE_E, n, n, square);
    if (code != SLQ_OK || !entry->taken)
        return code;
    const matrix targets[] = {pick->A, pick->B2, pick->B1};
    code = descriptor_apply(entry->value, targets, 3, pick->error);
    if (code == SLQ_ERROR_MEMORY)
        return code;
    if (code != SLQ_OK)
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
