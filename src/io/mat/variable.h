/* What a MAT-file holds, flattened: the parts of structs and cells are variables too. */
#ifndef SLQ_MAT_VARIABLE_H
#define SLQ_MAT_VARIABLE_H

#include <stdbool.h>
#include <stdio.h>

enum { MAT_NAME_SIZE = 256, MOST_MAT_VARIABLES = 100000, DEEPEST_MAT_PART = 8 };

typedef enum {
    VARIABLE_MATRIX, /* real and two-dimensional, however it is stored */
    VARIABLE_EMPTY,
    VARIABLE_COMPLEX,
    VARIABLE_ARRAY, /* more than two dimensions */
    VARIABLE_TEXT,
    VARIABLE_STRUCT,
    VARIABLE_CELL,
    VARIABLE_OBJECT,
    VARIABLE_FUNCTION,
    VARIABLE_KINDS,
} variable_kind;

typedef struct {
    char name[MAT_NAME_SIZE]; /* as MATLAB would write it: A, sys.A, runs(2).A or names{1} */
    variable_kind kind;
    int rows, cols;
} mat_variable;

/* Names a cell, or with `field` that of a struct, which counts from 0. False where it is too long.
 */
static inline bool mat_part_name(char name[MAT_NAME_SIZE], const char *whole, size_t elements,
                                 size_t element, const char *field)
{
    const int length = !field ? snprintf(name, MAT_NAME_SIZE, "%s{%zu}", whole, element + 1)
                       : elements == 1
                           ? snprintf(name, MAT_NAME_SIZE, "%s.%s", whole, field)
                           : snprintf(name, MAT_NAME_SIZE, "%s(%zu).%s", whole, element + 1, field);
    return length < MAT_NAME_SIZE;
}

#endif
