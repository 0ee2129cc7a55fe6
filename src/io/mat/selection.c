#include "io/mat/selection.h"

#include "base/error.h"
#include "model/size_limits.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_INVENTORY = 600 };

void selection_note(mat_selection *selection, const char *advice, const char *format, ...)
{
    char cause[2 * sizeof(slq_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    slq_error note;
    error_set(&note, SLQ_OK, advice, "%s", cause);
    selection->pool.failed |= !notes_add(&selection->notes, &note);
}

const char *selection_keep(mat_selection *selection, writer *out)
{
    char *text = NULL;
    const char *kept = writer_finish(out, &text, NULL) ? NULL : pool_text(&selection->pool, text);
    free(text);
    selection->pool.failed |= !kept;
    return kept ? kept : "";
}

void put_shape(writer *out, const mat_variable *variable)
{
    static const char *const nouns[VARIABLE_KINDS] = {
        [VARIABLE_EMPTY] = "empty",
        [VARIABLE_COMPLEX] = "complex",
        [VARIABLE_ARRAY] = "an array of more than two dimensions",
        [VARIABLE_TEXT] = "text",
        [VARIABLE_STRUCT] = "a struct",
        [VARIABLE_CELL] = "a cell array",
        [VARIABLE_OBJECT] = "an object",
        [VARIABLE_FUNCTION] = "a function",
    };
    if (variable->kind == VARIABLE_MATRIX)
        writer_format(out, "%d by %d", variable->rows, variable->cols);
    else
        writer_put(out, nouns[variable->kind]);
}

static bool is_candidate(const mat_selection *selection, const mat_variable *variable)
{
    for (mat_role role = 0; role < ROLE_COUNT; role++)
        if (selection->roles[role].variable == variable)
            return true;
    return false;
}

/* The variables that a plant's parts were unpacked from. libmatio gives an object no name. */
static bool is_container(const mat_selection *selection, const mat_variable *variable)
{
    static const char *const of_dymola[] = {"ABCD", "nx", "xuyName", "Aclass"};
    const char *A = selection->roles[ROLE_A].variable->name, *dot = strrchr(A, '.');
    for (size_t k = 0; k < sizeof of_dymola / sizeof *of_dymola; k++)
        if (strcmp(A, "ABCD.A") == 0 && strcmp(variable->name, of_dymola[k]) == 0)
            return true;
    return variable->kind == VARIABLE_OBJECT && dot && strcmp(dot, ".a") == 0 &&
           strncmp(variable->name, A, strlen(variable->name)) == 0;
}

void put_inventory(writer *out, const mat_selection *selection, bool spare)
{
    int shown = 0, more = 0;
    for (int k = 0; k < selection->file.count; k++) {
        const mat_variable *variable = &selection->file.variables[k];
        const char *next = k + 1 < selection->file.count ? variable[1].name : "";
        const size_t length = strlen(variable->name);
        const bool listed_by_fields = variable->kind == VARIABLE_STRUCT &&
                                      strncmp(next, variable->name, length) == 0 &&
                                      (next[length] == '.' || next[length] == '(');
        const bool is_cell_text = variable->kind == VARIABLE_TEXT && strchr(variable->name, '{');
        if (listed_by_fields || is_cell_text ||
            (spare && (is_candidate(selection, variable) || is_container(selection, variable))))
            continue;
        if (out->length > LONGEST_INVENTORY) {
            more++;
            continue;
        }
        writer_format(out, "%s%s%s", shown++ ? ", " : "", variable->name, length ? " (" : "");
        put_shape(out, variable);
        writer_put(out, length ? ")" : "");
    }
    if (more > 0)
        writer_format(out, " and %d more", more);
}

/* Older versions of libmatio do not know a class name that is padded as h5py pads it. */
#define SEEMING_OBJECT " A matrix that h5py wrote can look like an object: use scipy.io.savemat."

static slq_code refuse(const mat_selection *selection, mat_role role, const char *reason)
{
    error_set(selection->error, SLQ_ERROR_FORMAT, NULL, "'%s' cannot be %s: %s",
              selection->roles[role].variable->name, role_key(role), reason);
    const bool is_object = selection->roles[role].variable->kind == VARIABLE_OBJECT;
    error_advise(selection->error,
                 "Correct the variable, or choose another: sparselq import FILE %s=VARIABLE.%s",
                 role_key(role), is_object ? SEEMING_OBJECT : "");
    return SLQ_ERROR_FORMAT;
}

slq_code selection_pass_over(mat_selection *selection, mat_role role, const char *reason)
{
    candidate_variable *entry = &selection->roles[role];
    if (entry->chosen)
        return refuse(selection, role, reason);
    selection_note(selection, NULL, "'%s' is not taken as %s: %s", entry->variable->name,
                   role_key(role), reason);
    entry->taken = false;
    entry->value = (matrix){0};
    return SLQ_OK;
}

static bool fits(int size, int wanted)
{
    return wanted == ANY_SIZE ? size <= MAX_SIGNALS : size == wanted;
}

static const char *explain_misfit(mat_selection *selection, const mat_variable *variable, int rows,
                                  int cols)
{
    writer out = {0};
    writer_put(&out, "it is ");
    put_shape(&out, variable);
    if (variable->kind != VARIABLE_MATRIX)
        writer_put(&out, ", not a real matrix");
    else if (rows != ANY_SIZE && cols != ANY_SIZE)
        writer_format(&out, ", not %d by %d", rows, cols);
    else if (variable->rows == rows || variable->cols == cols)
        writer_format(&out, ", past the limit of %d", MAX_SIGNALS);
    else
        writer_format(&out, ", but needs a %s for each of the %d states",
                      rows == ANY_SIZE ? "column" : "row", selection->states);
    if (variable->kind == VARIABLE_MATRIX && fits(variable->cols, rows) &&
        fits(variable->rows, cols))
        writer_put(&out, "; it may be transposed");
    return selection_keep(selection, &out);
}

slq_code selection_load(mat_selection *selection, mat_role role, int rows, int cols, bool needed)
{
    candidate_variable *entry = &selection->roles[role];
    const mat_variable *variable = entry->variable;
    if (!variable || (variable->kind == VARIABLE_EMPTY && !needed && !entry->chosen))
        return SLQ_OK;
    const char *fault = NULL;
    if (variable->kind != VARIABLE_MATRIX || !fits(variable->rows, rows) ||
        !fits(variable->cols, cols)) {
        fault = explain_misfit(selection, variable, rows, cols);
    } else {
        const slq_code code = mat_file_matrix(&selection->file, variable, &selection->pool,
                                              &entry->value, selection->error);
        if (code != SLQ_OK)
            return code;
        fault = matrix_is_finite(entry->value) ? NULL : "it holds a NaN or an infinity";
    }
    entry->taken = !fault;
    if (!fault)
        return SLQ_OK;
    return needed ? refuse(selection, role, fault) : selection_pass_over(selection, role, fault);
}
