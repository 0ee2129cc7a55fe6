#include "io/matrix/grid.h"

#include "io/text/characters.h"
#include "io/text/number.h"

#include <stdio.h>
#include <stdlib.h>

number_grid grid_start(reader *in, const char *name, place at)
{
    const key_rule *rule = key_rule_for(name, strlen(name));
    return (number_grid){.in = in,
                         .rule = rule->is_matrix ? rule : key_rule_for("K", 1),
                         .result = {.name = name, .at = at},
                         .point = '.'};
}

/* A comma between two digits, as in 0,5, may be a decimal comma. Before 05 it must be one. */
static bool watch_commas(number_grid *grid, const char *text, size_t length, place at,
                         separation before)
{
    const bool has_point = memchr(text, '.', length) != NULL;
    const bool suspect = before == AFTER_TIGHT_COMMA && grid->after_whole && grid->in_row > 0 &&
                         is_digit(text[0]) && !has_point;
    grid->has_points |= has_point;
    grid->after_whole = !has_point && !suspect;
    grid->tight_in_row += suspect;
    if (suspect && grid->result.tight_comma.line == 0)
        grid->result.tight_comma = at;
    if (before == AFTER_TIGHT_COMMA && length > 1 && text[0] == '0' && is_digit(text[1]) &&
        !has_point)
        return READER_FAIL(grid->in, at, DECIMAL_POINT_ADVICE,
                           "%s seems to have a decimal comma, before '%s'", grid->result.name,
                           excerpt_of(text, length).text);
    if (before == AFTER_GAP && grid->in_row > 0)
        grid->result.mixed_commas = true;
    return true;
}

bool grid_add_value(number_grid *grid, double value, place at)
{
    if (grid->in_row == grid->rule->longest || grid->rows == grid->rule->longest) {
        key_rule_refuse(grid->in, at, grid->rule);
        return false;
    }
    double *values =
        reader_grow(grid->in, grid->values, grid->count, &grid->capacity, sizeof value);
    if (!values)
        return false;
    grid->values = values;
    values[grid->count++] = value;
    grid->in_row++;
    grid->after_whole = false;
    return true;
}

bool grid_add(number_grid *grid, const char *text, size_t length, place at, separation before)
{
    double value = 0.0;
    if (number_parse(text, length, grid->point, &value) != NUMBER_FINITE) {
        char what[96];
        snprintf(what, sizeof what, "entry (%d, %d) of %s", grid->rows + 1, grid->in_row + 1,
                 grid->result.name);
        number_refuse(grid->in, at, what, text, length);
        return false;
    }
    if (!watch_commas(grid, text, length, at, before))
        return false;
    const bool after_whole = grid->after_whole;
    const bool added = grid_add_value(grid, value, at);
    grid->after_whole = after_whole;
    return added;
}

bool grid_end_row(number_grid *grid, place at)
{
    if (grid->in_row == 0)
        return true;
    if (grid->rows == 0) {
        grid->cols = grid->in_row;
        grid->tight_in_first_row = grid->tight_in_row;
    }
    grid->rows_differ |= grid->in_row - grid->tight_in_row != grid->cols - grid->tight_in_first_row;
    if (grid->in_row != grid->cols) {
        const bool commas = grid->result.tight_comma.line > 0 && !grid->has_points &&
                            (grid->result.mixed_commas || !grid->rows_differ);
        return READER_FAIL(grid->in, at,
                           commas ? DECIMAL_POINT_ADVICE
                                  : "Give every row the same length; look for a missing comma.",
                           "%s is ragged: row %d has %d number%s, but row 1 has %d%s",
                           grid->result.name, grid->rows + 1, grid->in_row, plural(grid->in_row),
                           grid->cols, commas ? "; it may have decimal commas" : "");
    }
    grid->rows++;
    grid->in_row = grid->tight_in_row = 0;
    return true;
}

static bool hand_over(number_grid *grid, written_matrix *result)
{
    *result = grid->result;
    if (grid->rows == 0)
        return READER_FAIL(grid->in, result->at, "Give its rows, as in [[0, 1], [0, 0]].",
                           "%s is empty", result->name);
    if (grid->has_points)
        result->tight_comma = (place){0};
    result->mixed_commas &= result->tight_comma.line > 0 && !grid->rows_differ;
    result->values = matrix_new(&grid->in->pool, grid->rows, grid->cols);
    if (!result->values.data)
        return reader_no_memory(grid->in);
    matrix_transpose(result->values, matrix_view(grid->values, grid->cols, grid->rows));
    return true;
}

bool grid_finish(number_grid *grid, bool complete, written_matrix *result)
{
    complete = complete && hand_over(grid, result);
    free(grid->values);
    grid->values = NULL;
    return complete;
}
