/* Expressions in MATLAB's syntax, on real and finite matrices. Nothing is ever run: there are no
 * loops, branches or user functions, and size, depth and work have limits.
 *
 * A function that returns false has set the evaluator's fault, which the caller may report or pass
 * over; or, where the reader's code is no longer SLQ_OK, the reader's error, which is final. */
#ifndef SLQ_EVALUATOR_H
#define SLQ_EVALUATOR_H

#include "io/text/reader.h"
#include "linalg/matrix.h"

/* share/doc/expressions.md states these. */
enum {
    MAX_EXPRESSION_DEPTH = 64,
    MAX_VALUE_ENTRIES = 1 << 24,
    MAX_COMPUTED_ENTRIES = 1 << 26, /* over all the values of one file */
    MAX_ARGUMENTS = 256,
    MAX_VARIABLE_NAME = 255,
    MAX_OUTPUTS = 16,
};
#define MAX_OPERATIONS 4e9

typedef struct {
    place at;
    char cause[200]; /* a clause, such as "'k' is not defined" */
    bool is_of_syntax;
} evaluation_fault;

/* What ss() returns. */
typedef struct {
    matrix A, B, C, D;
    double step;         /* 0 in continuous time */
    bool had_descriptor; /* which is applied, so that A and B are not MATLAB's fields */
    text_list state_names, input_names, output_names;
} state_space;

typedef enum {
    VALUE_UNKNOWN,
    VALUE_MATRIX,
    VALUE_COLON, /* as an index */
    VALUE_TEXTS, /* a string, or a cell array of strings */
    VALUE_SYSTEM,
} value_kind;

/* Values are never changed, so they may share their numbers. */
typedef struct {
    value_kind kind;
    bool is_transposed; /* by the last operation on it */
    matrix numbers;
    double step; /* for a matrix that came from a system in discrete time; else 0 */
    union {
        const evaluation_fault *why; /* it is unknown */
        text_list texts;
        const state_space *system;
    };
} expression_value;

typedef enum { NAME_ABSENT, NAME_FOUND, NAME_FAILED } name_lookup;

/* Starts with the first three set. */
struct evaluator {
    reader *in;
    name_lookup (*find)(evaluator *self, const char *name, expression_value *value);
    void *scope;      /* for `find` */
    bool nested_rows; /* [[a, b], [c, d]] has two rows, as in YAML and NumPy */
    evaluation_fault fault;
    int depth;
    double entries, operations;
    expression_value outputs[MAX_OUTPUTS]; /* of the last call, where it has several */
    int output_count;
};

/* A text that ends in a zero, and where it starts in its file. */
typedef struct {
    const char *text;
    place at;
} placed_text;

/* All of the text is one expression, but for a semicolon and comments. */
bool evaluate(evaluator *self, placed_text source, expression_value *result);
/* The same for a matrix that is not empty. */
bool evaluate_matrix(evaluator *self, placed_text source, matrix *result);
/* The text is what stands between the brackets of a matrix. */
bool evaluate_row(evaluator *self, placed_text source, matrix *result);

typedef struct {
    expression_value *items;
    int count;
} argument_list;

/* The text starts with "(". One that cannot be evaluated is VALUE_UNKNOWN. With `indexed`, they
 * are its indices, and may use `end`. */
bool evaluate_arguments(evaluator *self, placed_text source, const matrix *indexed,
                        argument_list *arguments);

typedef enum {
    TEXT_OF_NUMBERS,    /* or a display of them: not for the evaluator */
    TEXT_OF_ARITHMETIC, /* operators, but no names */
    TEXT_WITH_NAMES,
} text_content;

text_content expression_content(const char *text);
/* The next name from here on, outside comments and numbers; NULL where there is none. */
const char *expression_next_name(const char *text, size_t *length);
/* Turns the fault into the reader's error, unless that is set already. It is false. */
bool evaluator_refuse(evaluator *self, const char *what);

/* For the files of this folder, and for scopes. */

void evaluator_set_fault(evaluator *self, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
#define EVALUATOR_FAIL(...) (evaluator_set_fault(__VA_ARGS__), false)
/* A value that stands for the present fault. */
bool evaluator_unknown(evaluator *self, expression_value *result);
/* Zeroed memory from the reader's pool, within the limits; else NULL. */
void *evaluator_take(evaluator *self, size_t count, size_t size);
bool evaluator_spend(evaluator *self, double operations);
/* Zeros. The sizes are doubles, so that a product of sizes cannot overflow. */
bool value_new(evaluator *self, double rows, double cols, expression_value *result);
bool value_scalar(evaluator *self, double number, expression_value *result);
/* These fail unless the value is of that kind, with the fault of an unknown one. */
bool value_expect(evaluator *self, const expression_value *value, value_kind kind);
bool value_number(evaluator *self, const expression_value *value, double *number);
bool value_integer(evaluator *self, const expression_value *value, int *number);

static inline expression_value value_of(matrix numbers, double step)
{
    return (expression_value){.kind = VALUE_MATRIX, .numbers = numbers, .step = step};
}

static inline int entry_count(matrix numbers)
{
    return numbers.rows * numbers.cols;
}

#endif
