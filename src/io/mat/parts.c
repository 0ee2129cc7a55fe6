#include "io/mat/parts.h"

#include <math.h>
#include <stdio.h>

static void add(part_list *parts, const char *stem, const char *field, mat_variable entry,
                const void *value)
{
    if (snprintf(entry.name, sizeof entry.name, "%s.%s", stem, field) < MAT_NAME_SIZE &&
        !parts->pool.failed)
        parts->list(parts->context, &entry, value);
}

void parts_add_matrix(part_list *parts, const char *stem, const char *field, matrix value)
{
    if (value.data && value.rows > 0 && value.cols > 0)
        add(parts, stem, field,
            (mat_variable){.kind = VARIABLE_MATRIX, .rows = value.rows, .cols = value.cols},
            matrix_clone(&parts->pool, value).data);
}

void parts_add_names(part_list *parts, const char *stem, const char *field, text_list names)
{
    bool has_name = false;
    for (int k = 0; k < names.count && !parts->pool.failed; k++)
        has_name = has_name || *names.items[k];
    if (!has_name)
        return;
    add(parts, stem, field, (mat_variable){.kind = VARIABLE_CELL, .rows = names.count, .cols = 1},
        NULL);
    for (int k = 0; k < names.count; k++) {
        char cell[MAT_NAME_SIZE];
        snprintf(cell, sizeof cell, "%s{%d}", field, k + 1);
        add(parts, stem, cell, (mat_variable){.kind = VARIABLE_TEXT, .rows = 1}, names.items[k]);
    }
}

void parts_of_abcd(part_list *parts, matrix packed, double states, text_list names)
{
    if (!(states >= 1.0 && states <= packed.rows && states < packed.cols) ||
        states != floor(states))
        return;
    const int n = (int)states, m = packed.cols - n, p = packed.rows - n;
    parts_add_matrix(parts, "ABCD", "A", matrix_block(packed, 0, 0, n, n));
    parts_add_matrix(parts, "ABCD", "B", matrix_block(packed, 0, n, n, m));
    parts_add_matrix(parts, "ABCD", "C", matrix_block(packed, n, 0, p, n));
    parts_add_matrix(parts, "ABCD", "D", matrix_block(packed, n, n, p, m));
    if (names.count != n + m + p)
        return;
    parts_add_names(parts, "ABCD", "StateName", (text_list){names.items, n});
    parts_add_names(parts, "ABCD", "InputName", (text_list){names.items + n, m});
    parts_add_names(parts, "ABCD", "OutputName", (text_list){names.items + n + m, p});
}
