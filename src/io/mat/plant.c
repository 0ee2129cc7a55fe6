/* E dx/dt or E x+ = A x + B2 u + B1 w, brought to E = I. */
#include "base/error.h"
#include "io/mat/selection.h"
#include "linalg/descriptor.h"
#include "model/size_limits.h"

/* MATLAB's -1 is discrete time without a step. */
static slq_code select_step(mat_selection *selection)
{
    const candidate_variable *entry = &selection->roles[ROLE_TS];
    const slq_code code = selection_load(selection, ROLE_TS, 1, 1, false);
    if (code != SLQ_OK || !entry->taken || AT(entry->value, 0, 0) == 0.0)
        return code;
    const double step = AT(entry->value, 0, 0);
    const char *advice = "If the matrices are continuous-time and the variable means something "
                         "else, leave it out: sparselq import FILE Ts=";
    writer number = {0};
    writer_number(&number, step);
    const char *shown = selection_keep(selection, &number);
    if (step < 0.0 && step != -1.0)
        return error_set(selection->error, SLQ_ERROR_FORMAT, advice,
                         "'%s' is %s, which is no sample time", entry->variable->name, shown);
    selection->dt = step > 0.0 ? step : 1.0;
    selection_note(selection, advice, "'%s' is %s, so this is a discrete-time model",
                   entry->variable->name, shown);
    return SLQ_OK;
}

static slq_code check_limit(const mat_selection *selection, mat_role role, int size, int limit,
                            const char *noun)
{
    const mat_variable *variable = selection->roles[role].variable;
    if (variable->kind != VARIABLE_MATRIX || size <= limit)
        return SLQ_OK;
    return error_set(selection->error, SLQ_ERROR_FORMAT, "Reduce the model first, as by balred.",
                     "'%s' is %d by %d, past the limit of %d %s", variable->name, variable->rows,
                     variable->cols, limit, noun);
}

/* A variable E of another size is something else, such as the poles that lqr returns. */
static slq_code apply_descriptor(mat_selection *selection)
{
    const candidate_variable *entry = &selection->roles[ROLE_E];
    const int n = selection->states;
    const bool square = entry->variable && entry->variable->rows == n && entry->variable->cols == n;
    slq_code code = selection_load(selection, ROLE_E, n, n, square);
    if (code != SLQ_OK || !entry->taken)
        return code;
    const matrix targets[] = {selection->A, selection->B2, selection->B1};
    code = descriptor_apply(entry->value, targets, 3, selection->error);
    if (code == SLQ_ERROR_MEMORY)
        return code;
    if (code != SLQ_OK)
        return error_set(
            selection->error, SLQ_ERROR_FORMAT,
            "Eliminate the algebraic states first, as by dss2ss. If the variable is no "
            "descriptor matrix, leave it out: sparselq import FILE E=",
            "the descriptor matrix '%s' is singular, or too nearly so to be inverted",
            entry->variable->name);
    selection_note(selection,
                   "If it is no descriptor matrix, leave it out: sparselq import FILE E=",
                   "applied the descriptor matrix '%s': %s multiplied by its inverse",
                   entry->variable->name, selection->B1.data ? "A, B2 and B1 are" : "A and B2 are");
    return SLQ_OK;
}

static slq_code select_disturbance(mat_selection *selection)
{
    const candidate_variable *entry = &selection->roles[ROLE_B1];
    slq_code code = selection_load(selection, ROLE_B1, selection->states, ANY_SIZE, false);
    if (code == SLQ_OK && entry->taken && matrix_norm(entry->value) == 0.0)
        code =
            selection_pass_over(selection, ROLE_B1, "it is zero, so every gain would cost nothing");
    selection->B1 = entry->value;
    return code;
}

/* A C that does not fit, or has feedthrough from u, is left among the variables that are not used.
 */
static slq_code select_measurement(mat_selection *selection)
{
    candidate_variable *C = &selection->roles[ROLE_C2], *D = &selection->roles[ROLE_D22];
    const mat_variable *given = C->variable, *direct = D->variable;
    const bool fits = given && given->kind == VARIABLE_MATRIX && given->rows <= MAX_STATES &&
                      given->cols == selection->states;
    slq_code code = fits || C->chosen
                        ? selection_load(selection, ROLE_C2, ANY_SIZE, selection->states, false)
                        : SLQ_OK;
    bool has_feedthrough = direct && direct->kind != VARIABLE_EMPTY;
    if (code == SLQ_OK && C->taken && has_feedthrough && direct->kind == VARIABLE_MATRIX &&
        direct->rows <= C->value.rows && direct->cols <= MAX_SIGNALS) {
        code = mat_file_matrix(&selection->file, direct, &selection->pool, &D->value,
                               selection->error);
        has_feedthrough = code != SLQ_OK || matrix_norm(D->value) != 0.0;
    }
    if (code == SLQ_OK && C->taken && has_feedthrough && C->chosen)
        return selection_pass_over(selection, ROLE_C2,
                                   "it has feedthrough from u; to ignore that, add D22=");
    if (!C->taken || has_feedthrough)
        *C = *D = selection->roles[ROLE_OUTPUT_NAMES] = (candidate_variable){0};
    selection->C2 = C->value;
    return code;
}

slq_code select_plant(mat_selection *selection)
{
    const int n = selection->states = selection->roles[ROLE_A].variable->rows;
    const int m = selection->inputs = selection->roles[ROLE_B2].variable->cols;
    slq_code code = select_step(selection);
    if (code == SLQ_OK)
        code = check_limit(selection, ROLE_A, n, MAX_STATES, "states");
    if (code == SLQ_OK)
        code = check_limit(selection, ROLE_B2, m, MAX_INPUTS, "inputs");
    if (code == SLQ_OK)
        code = selection_load(selection, ROLE_A, n, n, true);
    if (code == SLQ_OK)
        code = selection_load(selection, ROLE_B2, n, ANY_SIZE, true);
    selection->A = selection->roles[ROLE_A].value;
    selection->B2 = selection->roles[ROLE_B2].value;
    if (code == SLQ_OK)
        code = select_disturbance(selection);
    if (code == SLQ_OK)
        code = select_measurement(selection);
    return code == SLQ_OK ? apply_descriptor(selection) : code;
}
