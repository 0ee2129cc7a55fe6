/* What a MAT-file holds, flattened: the parts of structs and cells are variables too. */
#ifndef SLQ_MAT_VARIABLE_H
#define SLQ_MAT_VARIABLE_H

enum { MAT_NAME_SIZE = 256, MOST_MAT_VARIABLES = 100000 };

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

#endif
