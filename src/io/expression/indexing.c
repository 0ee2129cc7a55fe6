/* M(i), M(i, j), and assignments to them. One index counts down the columns. */
#include "io/expression/operators.h"

#include <math.h>

typedef struct {
    const double *entries; /* from 1; NULL for a colon */
    int count, largest;
} index_list;

static int index_at(index_list list, int k)
{
    return list.entries ? (int)list.entries[k] - 1 : k;
}

static bool read_index(evaluator *self, const expression_value *given, int extent, int limit,
                       index_list *list)
{
    *list = (index_list){NULL, extent, extent};
    if (given->kind == VALUE_COLON)
        return true;
    if (!value_expect(self, given, VALUE_MATRIX) ||
        !evaluator_spend(self, entry_count(given->numbers)))
        return false;
    *list = (index_list){given->numbers.data, entry_count(given->numbers), 0};
    for (int k = 0; k < list->count; k++) {
        const double index = list->entries[k];
        if (index != floor(index) || index < 1.0 || index > limit)
            return EVALUATOR_FAIL(self, "the index %g is not a whole number from 1 to %d", index,
                                  limit);
        list->largest = index > list->largest ? (int)index : list->largest;
    }
    return true;
}

static bool check_count(evaluator *self, argument_list indices)
{
    return indices.count == 1 || indices.count == 2 ||
           EVALUATOR_FAIL(self, "a matrix takes one index or two, and not %d", indices.count);
}

/* A vector that is indexed by a vector keeps its direction. */
static bool index_linearly(evaluator *self, matrix source, const expression_value *index,
                           expression_value *result)
{
    index_list list;
    if (!read_index(self, index, entry_count(source), entry_count(source), &list))
        return false;
    int rows = list.entries ? index->numbers.rows : list.count;
    int cols = list.entries ? index->numbers.cols : 1;
    if (list.entries && (rows == 1 || cols == 1) && (source.rows == 1) != (source.cols == 1)) {
        rows = source.rows == 1 ? 1 : list.count;
        cols = source.rows == 1 ? list.count : 1;
    }
    if (!value_new(self, rows, cols, result))
        return false;
    for (int k = 0; k < list.count; k++)
        result->numbers.data[k] = source.data[index_at(list, k)];
    return true;
}

bool value_index(evaluator *self, expression_value source, argument_list indices,
                 expression_value *result)
{
    if (!value_expect(self, &source, VALUE_MATRIX) || !check_count(self, indices))
        return false;
    const matrix whole = source.numbers;
    if (indices.count == 1)
        return index_linearly(self, whole, indices.items, result);
    index_list rows, cols;
    if (!read_index(self, &indices.items[0], whole.rows, whole.rows, &rows) ||
        !read_index(self, &indices.items[1], whole.cols, whole.cols, &cols) ||
        !value_new(self, rows.count, cols.count, result))
        return false;
    for (int j = 0; j < cols.count; j++)
        for (int i = 0; i < rows.count; i++)
            AT(result->numbers, i, j) = AT(whole, index_at(rows, i), index_at(cols, j));
    result->step = source.step;
    return true;
}

static bool make_writable(evaluator *self, expression_value *target, bool is_sole_owner, int rows,
                          int cols)
{
    const expression_value old = *target;
    if (is_sole_owner && rows <= old.numbers.rows && cols <= old.numbers.cols)
        return true;
    if (!value_new(self, fmax(rows, old.numbers.rows), fmax(cols, old.numbers.cols), target))
        return false;
    if (entry_count(old.numbers) > 0)
        matrix_copy(matrix_block(target->numbers, 0, 0, old.numbers.rows, old.numbers.cols),
                    old.numbers);
    target->step = old.step;
    return true;
}

static bool refuse_fit(evaluator *self, matrix source)
{
    return EVALUATOR_FAIL(self,
                          "a matrix of %d by %d does not fit the entries that it is assigned to",
                          source.rows, source.cols);
}

static bool assign_linearly(evaluator *self, expression_value *target, bool is_sole_owner,
                            const expression_value *index, matrix source)
{
    const matrix old = target->numbers;
    const bool is_row = old.rows == 1 || (old.rows == 0 && old.cols == 0);
    const bool may_grow = is_row || old.cols == 1;
    index_list list;
    if (!read_index(self, index, entry_count(old), may_grow ? MAX_VALUE_ENTRIES : entry_count(old),
                    &list))
        return false;
    if (entry_count(source) != 1 && entry_count(source) != list.count)
        return refuse_fit(self, source);
    const int length = list.largest > entry_count(old) ? list.largest : 0;
    if (!evaluator_spend(self, list.count) ||
        !make_writable(self, target, is_sole_owner, is_row ? length > 0 : length,
                       is_row ? length : length > 0))
        return false;
    for (int k = 0; k < list.count; k++)
        target->numbers.data[index_at(list, k)] = source.data[k % entry_count(source)];
    return true;
}

/* M(rows, :) = [], M(:, cols) = [], or v(entries) = []. */
static bool delete_entries(evaluator *self, expression_value *target, argument_list indices)
{
    const matrix old = target->numbers;
    const bool is_known =
        indices.count == 1
            ? (old.rows == 1) != (old.cols == 1) && indices.items[0].kind != VALUE_COLON
            : (indices.items[0].kind == VALUE_COLON) != (indices.items[1].kind == VALUE_COLON);
    if (!is_known)
        return EVALUATOR_FAIL(self, "entries are deleted, but not whole rows or columns");
    const int axis = indices.count == 1 ? old.rows == 1 : indices.items[0].kind == VALUE_COLON;
    const int extent = axis == 0 ? old.rows : old.cols;
    expression_value kept[2] = {{.kind = VALUE_COLON}, {.kind = VALUE_COLON}};
    index_list deleted;
    if (!read_index(self, &indices.items[indices.count == 1 ? 0 : axis], extent, extent,
                    &deleted) ||
        !value_range(self, 1.0, 1.0, extent, &kept[axis]))
        return false;
    matrix *list = &kept[axis].numbers;
    for (int k = 0; k < deleted.count; k++)
        list->data[index_at(deleted, k)] = 0.0;
    list->cols = 0;
    for (int k = 0; k < extent; k++)
        if (list->data[k] > 0.0)
            list->data[list->cols++] = list->data[k];
    return value_index(self, *target, (argument_list){kept, 2}, target);
}

bool value_assign(evaluator *self, expression_value *target, bool is_sole_owner,
                  argument_list indices, expression_value source)
{
    if (!value_expect(self, target, VALUE_MATRIX) || !value_expect(self, &source, VALUE_MATRIX) ||
        !check_count(self, indices))
        return false;
    const matrix given = source.numbers, old = target->numbers;
    if (entry_count(given) == 0)
        return given.rows == given.cols ? delete_entries(self, target, indices)
                                        : refuse_fit(self, given);
    if (indices.count == 1)
        return assign_linearly(self, target, is_sole_owner, indices.items, given);
    const bool is_vector = given.rows == 1 || given.cols == 1;
    /* On a matrix without any size, a colon takes the size of what is assigned. */
    const bool is_new = old.rows == 0 && old.cols == 0;
    const bool two_colons =
        indices.items[0].kind == VALUE_COLON && indices.items[1].kind == VALUE_COLON;
    const bool spreads = is_vector && !two_colons;
    index_list rows, cols;
    if (!read_index(self, &indices.items[0],
                    !is_new   ? old.rows
                    : spreads ? entry_count(given)
                              : given.rows,
                    MAX_VALUE_ENTRIES, &rows) ||
        !read_index(self, &indices.items[1],
                    !is_new   ? old.cols
                    : spreads ? entry_count(given)
                              : given.cols,
                    MAX_VALUE_ENTRIES, &cols))
        return false;
    const double count = (double)rows.count * cols.count;
    const bool fits =
        entry_count(given) == 1 || (given.rows == rows.count && given.cols == cols.count) ||
        (is_vector && (rows.count == 1 || cols.count == 1) && count == entry_count(given));
    if (!fits)
        return refuse_fit(self, given);
    if (!evaluator_spend(self, count) ||
        !make_writable(self, target, is_sole_owner, rows.largest, cols.largest))
        return false;
    const double *next = given.data;
    const int stride = entry_count(given) > 1;
    for (int j = 0; j < cols.count; j++)
        for (int i = 0; i < rows.count; i++, next += stride)
            AT(target->numbers, index_at(rows, i), index_at(cols, j)) = *next;
    return true;
}
