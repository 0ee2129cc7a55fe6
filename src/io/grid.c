#include "io/grid.h"

#include "io/characters.h"
#include "io/number.h"

#include <stdio.h>
#include <stdlib.h>

grid grid_start(reader *in, const char *name, place at)
{
    const key_rule *rule = key_rule_for(name, strlen(name));
    return (grid){.in = in,
                  .rule = rule->is_matrix ? rule : key_rule_for("K", 1),
                  .result = {.name = name, .at = at},
                  .point = '.'};
}

/* A comma between two digits, as in 0,5, may be a decimal comma. Before 05 it must be one. */
static bool watch_commas(grid *numbers, const char *text, size_t length, place at,
                         separation before)
{
    const bool has_point = memchr(text, '.', length) != NULL;
    const bool suspect = before == AFTER_TIGHT_COMMA && numbers->after_whole &&
                         numbers->in_row > 0 && is_digit(text[0]) && !has_point;
    numbers->has_points |= has_point;
    numbers->after_whole = !has_point && !suspect;
    numbers->tight_in_row += suspect;
    if (suspect && numbers->result.tight_comma.line == 0)
        numbers->result.tight_comma = at;
    if (before == AFTER_TIGHT_COMMA && length > 1 && text[0] == '0' && is_digit(text[1]) &&
        !has_point)
        return READER_FAIL(numbers->in, at, DECIMAL_POINT_ADVICE,
                           "%s seems to have a decimal comma, before '%s'", numbers->result.name,
                           excerpt_of(text, length).text);
    if (before == AFTER_GAP && numbers->in_row > 0)
        numbers->result.mixed_commas = true;
    return true;
}

bool grid_add(grid *numbers, const char *text, size_t length, place at, separation before)
{
    if (numbers->in_row == numbers->rule->longest || numbers->rows == numbers->rule->longest) {
        key_rule_refuse(numbers->in, at, numbers->rule);
        return false;
    }
    double value = 0.0;
    if (number_parse(text, length, numbers->point, &value) != NUMBER_FINITE) {
        char what[96];
        snprintf(what, sizeof what, "entry (%d, %d) of %s", numbers->rows + 1, numbers->in_row + 1,
                 numbers->result.name);
        number_refuse(numbers->in, at, what, text, length);
        return false;
    }
    double *values =
        reader_grow(numbers->in, numbers->values, numbers->count, &numbers->capacity, sizeof value);
    if (!values)
        return false;
    numbers->values = values;
    values[numbers->count++] = value;
    const bool plausible = watch_commas(numbers, text, length, at, before);
    numbers->in_row++;
    return plausible;
}

bool grid_end_row(grid *numbers, place at)
{
    if (numbers->in_row == 0)
        return true;
    if (numbers->rows == 0) {
        numbers->cols = numbers->in_row;
        numbers->tight_in_first_row = numbers->tight_in_row;
    }
    numbers->rows_differ |=
        numbers->in_row - numbers->tight_in_row != numbers->cols - numbers->tight_in_first_row;
    if (numbers->in_row != numbers->cols) {
        const bool commas = numbers->result.tight_comma.line > 0 && !numbers->has_points &&
                            (numbers->result.mixed_commas || !numbers->rows_differ);
        return READER_FAIL(numbers->in, at,
                           commas ? DECIMAL_POINT_ADVICE
                                  : "Give every row the same length; look for a missing comma.",
                           "%s is ragged: row %d has %d number%s, but row 1 has %d%s",
                           numbers->result.name, numbers->rows + 1, numbers->in_row,
                           plural(numbers->in_row), numbers->cols,
                           commas ? "; it may have decimal commas" : "");
    }
    numbers->rows++;
    numbers->in_row = numbers->tight_in_row = 0;
    return true;
}

static bool hand_over(grid *numbers, written_matrix *result)
{
    *result = numbers->result;
    if (numbers->rows == 0)
        return READER_FAIL(numbers->in, result->at, "Give its rows, as in [[0, 1], [0, 0]].",
                           "%s is empty", result->name);
    if (numbers->has_points)
        result->tight_comma = (place){0};
    result->mixed_commas &= result->tight_comma.line > 0 && !numbers->rows_differ;
    result->values = matrix_new(&numbers->in->pool, numbers->rows, numbers->cols);
    if (!result->values.data)
        return reader_no_memory(numbers->in);
    matrix_transpose(result->values, matrix_view(numbers->values, numbers->cols, numbers->rows));
    return true;
}

bool grid_finish(grid *numbers, bool complete, written_matrix *result)
{
    complete = complete && hand_over(numbers, result);
    free(numbers->values);
    numbers->values = NULL;
    return complete;
}
