#include "io/matrix/labels.h"

#include "io/text/characters.h"
#include "model/name_index.h"

#include <stdio.h>

typedef enum { UNRELATED, IN_ORDER, REORDERED, MISPLACED } label_order;

/* `places[k]` becomes the place of name k among the labels. MISPLACED is for labels of which only
 * some are names, and not all of those in their place. */
static label_order compare_exactly(reader *in, text_list labels, text_list names, int *places)
{
    if (labels.count != names.count || (names.count > 0 && !names.items))
        return UNRELATED;
    int same = 0;
    while (same < names.count && strcmp(labels.items[same], names.items[same]) == 0)
        same++;
    if (same == names.count)
        return IN_ORDER;
    name_index index = {0};
    int found = 0, moved = 0;
    for (int k = 0; k < labels.count; k++)
        in->pool.failed |= !name_index_set(&index, labels.items[k], k);
    for (int k = 0; k < names.count; k++) {
        places[k] = name_index_find(&index, names.items[k]);
        found += places[k] >= 0;
        moved += places[k] >= 0 && places[k] != k;
        if (places[k] >= 0) /* a name that is given twice is found once */
            in->pool.failed |= !name_index_set(&index, names.items[k], -1);
    }
    name_index_release(&index);
    if (found == names.count)
        return moved > 0 ? REORDERED : IN_ORDER;
    return moved > 0 ? MISPLACED : UNRELATED;
}

/* In lower case, and without a unit as in "speed [m/s]". With `as_rate`, also without the mark of
 * a derivative: x_dot, xdot, x', dx/dt, d_x or dx. */
static const char *bare_name(reader *in, const char *label, bool as_rate)
{
    static const char *const endings[] = {"_dot", "dot", "'"};
    char *name = pool_text(&in->pool, label);
    if (!name)
        return "";
    size_t length = 0;
    for (; name[length] && name[length] != '[' && !starts_with(name + length, " ("); length++)
        name[length] = lower_case(name[length]);
    while (length > 0 && name[length - 1] == ' ')
        length--;
    name[length] = '\0';
    for (size_t k = 0; as_rate && k < sizeof endings / sizeof *endings; k++)
        if (length > strlen(endings[k]) &&
            starts_with(name + length - strlen(endings[k]), endings[k])) {
            name[length - strlen(endings[k])] = '\0';
            return name;
        }
    if (!as_rate || *name != 'd')
        return name;
    name[strcspn(name, "/")] = '\0';
    return name + 1 + (name[1] == '_');
}

static text_list bare_names(reader *in, text_list given, bool as_rates)
{
    const char **items = POOL_ARRAY(&in->pool, const char *, given.count + 1);
    for (int k = 0; items && k < given.count; k++)
        items[k] = bare_name(in, given.items[k], as_rates);
    return (text_list){items, items ? given.count : 0};
}

/* Another spelling counts only where it makes every label a name. */
static label_order compare(reader *in, text_list labels, text_list names, int *places)
{
    const label_order exact = compare_exactly(in, labels, names, places);
    if (exact == IN_ORDER || exact == REORDERED || labels.count != names.count || !names.items)
        return exact;
    const text_list bare = bare_names(in, names, false);
    for (int as_rates = 0; as_rates <= 1 && !in->pool.failed; as_rates++) {
        const label_order order =
            compare_exactly(in, bare_names(in, labels, as_rates), bare, places);
        if (order == IN_ORDER || order == REORDERED)
            return order;
    }
    return exact;
}

/* The model's names, or else x1, x2 ... */
static text_list names_of(reader *in, slq_axis axis, int count)
{
    enum { NAME_SIZE = 16 };
    if (in->names->axes[axis].count > 0)
        return in->names->axes[axis];
    const char **items = POOL_ARRAY(&in->pool, const char *, count);
    char *text = pool_take(&in->pool, (size_t)count, NAME_SIZE);
    for (int k = 0; items && text && k < count; k++, text += NAME_SIZE) {
        snprintf(text, NAME_SIZE, "%c%d", "uxy"[axis], k + 1);
        items[k] = text;
    }
    return (text_list){items, in->pool.failed ? 0 : count};
}

/* The rows of a measurement are outputs, even where those are named after states. */
static label_order find_order(reader *in, text_list labels, bool outputs_only, int *places)
{
    static const slq_axis axes[] = {SLQ_OUTPUTS, SLQ_STATES, SLQ_INPUTS};
    label_order result = UNRELATED;
    for (int k = !outputs_only; labels.count > 0 && k < (outputs_only ? 1 : 3); k++) {
        const label_order order = compare(in, labels, names_of(in, axes[k], labels.count), places);
        if (order == IN_ORDER || order == REORDERED)
            return order;
        /* A header x0, x1 ... only overlaps with the made-up names. */
        result = order == MISPLACED && in->names->axes[axes[k]].count > 0 ? order : result;
    }
    return result;
}

static bool is_symmetric(matrix values)
{
    for (int j = 0; j < values.cols && values.rows == values.cols; j++)
        for (int i = 0; i < j; i++)
            if (AT(values, i, j) != AT(values, j, i))
                return false;
    return values.rows == values.cols;
}

static bool gather(reader *in, const int *rows, const int *cols, written_matrix *table)
{
    const matrix ordered = matrix_new(&in->pool, table->values.rows, table->values.cols);
    if (!ordered.data)
        return reader_no_memory(in);
    matrix_gather(ordered, table->values, rows, cols);
    table->values = ordered;
    return true;
}

/* Where the model names no states, A's own names serve the matrices after it. */
static void adopt_state_names(reader *in, text_list rows, text_list cols, int *row_places,
                              int *col_places)
{
    const text_list own = rows.count > 0 ? rows : cols;
    if (find_order(in, own, false, rows.count > 0 ? row_places : col_places) != REORDERED)
        in->names->axes[SLQ_STATES] =
            rows.count > 0 && compare(in, cols, rows, col_places) == UNRELATED && cols.count > 0
                ? cols
                : own;
}

bool order_by_labels(reader *in, text_list rows, text_list cols, written_matrix *table)
{
    const char *name = table->name;
    if (!in->names || strcmp(name, "cost") == 0 ||
        strcmp(name, "delay") == 0) /* these are over groups */
        return true;
    int *row_places = POOL_ARRAY(&in->pool, int, rows.count + 1);
    int *col_places = POOL_ARRAY(&in->pool, int, cols.count + 1);
    if (in->pool.failed)
        return reader_no_memory(in);
    if (strcmp(name, "A") == 0 && in->names->axes[SLQ_STATES].count == 0)
        adopt_state_names(in, rows, cols, row_places, col_places);
    const bool is_measurement = is_one_of(name[0], "CD") && table->values.cols > 1;
    const label_order down = find_order(in, rows, is_measurement, row_places);
    const label_order across = find_order(in, cols, false, col_places);
    if (in->pool.failed)
        return reader_no_memory(in);
    if (down == MISPLACED || across == MISPLACED)
        return READER_FAIL(in, table->at,
                           "Spell every name as the model does, or remove the names from the file.",
                           "the %s of %s have some of the model's names, but in other places",
                           down == MISPLACED ? "rows" : "columns", name);
    if (down != REORDERED && across != REORDERED)
        return true;
    /* A weight stays symmetric only if both sides move alike. */
    const bool both = is_one_of(name[0], "QR") && !name[1] && is_symmetric(table->values) &&
                      (down == UNRELATED || across == UNRELATED);
    const int *by_rows = down == REORDERED ? row_places : both ? col_places : NULL;
    const int *by_cols = across == REORDERED ? col_places : both ? row_places : NULL;
    return gather(in, by_rows, by_cols, table) &&
           reader_note(in, table->at,
                       both || (down != UNRELATED && across != UNRELATED)
                           ? ""
                           : "The other side has no such names, and is taken to be in the model's "
                             "order already.",
                       "the %s of %s were put into the model's order, by their names",
                       by_rows && by_cols ? "rows and columns"
                       : by_rows          ? "rows"
                                          : "columns",
                       name);
}
