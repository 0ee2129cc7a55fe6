/* Names of states, inputs and outputs, from a cell array of texts as an ss model has them. */
#include "base/error.h"
#include "io/mat/selection.h"

#include <stdio.h>
#include <string.h>

static slq_code read_name(mat_selection *selection, const mat_variable *cell, int index,
                          const char **name)
{
    char path[MAT_NAME_SIZE + 16];
    snprintf(path, sizeof path, "%s{%d}", cell->name, index + 1);
    const mat_variable *part = mat_file_find(&selection->file, path);
    *name = "";
    return part && part->kind == VARIABLE_TEXT
               ? mat_file_text(&selection->file, part, &selection->pool, name, selection->error)
               : SLQ_OK;
}

static const char *fault_of_names(const char *const *names, int count)
{
    for (int k = 0; k < count; k++) {
        if (!*names[k])
            return "one of its names is empty, too long or no text";
        for (int earlier = 0; earlier < k; earlier++)
            if (strcmp(names[earlier], names[k]) == 0)
                return "it holds a name twice";
    }
    return NULL;
}

slq_code select_names(mat_selection *selection, mat_role role, int count, const char *const **names)
{
    candidate_variable *entry = &selection->roles[role];
    const mat_variable *cell = entry->variable;
    if (!cell)
        return SLQ_OK;
    if (cell->kind != VARIABLE_CELL || (long long)cell->rows * cell->cols != count) {
        char reason[64];
        snprintf(reason, sizeof reason, "it is not a cell array of %d texts", count);
        return selection_pass_over(selection, role, reason);
    }
    const char **list = POOL_ARRAY(&selection->pool, const char *, count);
    if (!list)
        return error_no_memory(selection->error);
    for (int k = 0; k < count; k++) {
        const slq_code code = read_name(selection, cell, k, &list[k]);
        if (code != SLQ_OK)
            return code;
    }
    const char *fault = fault_of_names(list, count);
    if (fault)
        return selection_pass_over(selection, role, fault);
    entry->taken = true;
    *names = list;
    return SLQ_OK;
}
