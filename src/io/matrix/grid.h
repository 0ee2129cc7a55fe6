/* Collecting a matrix number by number and row by row, for every form in which it is written. */
#ifndef SLQ_GRID_H
#define SLQ_GRID_H

#include "io/yaml/key_rules.h"
#include "linalg/matrix.h"

typedef enum {
    FORM_ROWS,
    FORM_FLAT,   /* one row or column that does not say which it is */
    FORM_NUMBER, /* without brackets */
} matrix_form;

typedef struct {
    const char *name;
    place at;
    matrix values;
    matrix_form form;
    place tight_comma;    /* the first that may be a decimal comma, as in 0,5; else line 0 */
    bool mixed_commas;    /* every row has as many of those, and other separators as well */
    bool may_have_header; /* its first row, 0, 1, 2 ..., may be the names of the columns */
} written_matrix;

/* What came before a number in its row. */
typedef enum { AFTER_GAP, AFTER_TIGHT_COMMA } separation;

typedef struct {
    reader *in;
    const key_rule *rule;
    written_matrix result;
    char point;
    double *values; /* by rows */
    size_t count, capacity;
    int rows, cols, in_row;
    bool after_whole; /* the last number ended without a fraction */
    bool has_points, rows_differ;
    int tight_in_row, tight_in_first_row;
} number_grid;

number_grid grid_start(reader *in, const char *name, place at);
bool grid_add(number_grid *grid, const char *text, size_t length, place at, separation before);
bool grid_add_value(number_grid *grid, double value, place at);
/* Does nothing where the row is empty. `at` is where it starts. */
bool grid_end_row(number_grid *grid, place at);
/* Frees the grid. With `complete`, it hands over the matrix first; without, it returns false. */
bool grid_finish(number_grid *grid, bool complete, written_matrix *result);

#endif
