/* Errors, notes, matrices, patterns and cancelling. Include <sparselq.h>, not this file. */
#ifndef SPARSELQ_BASE_H
#define SPARSELQ_BASE_H

#include <stdbool.h>
#include <stddef.h>

#define SLQ_API __attribute__((visibility("default")))

SLQ_API const char *slq_version(void);

/* How a call ended. How a search ended is an slq_outcome. */
typedef enum {
    SLQ_OK,
    SLQ_ERROR_ARGUMENT, /* a wrong call, or options that contradict each other */
    SLQ_ERROR_FILE,     /* a file cannot be read or written */
    SLQ_ERROR_FORMAT,   /* its content is not what it should be, or is past a limit */
    SLQ_ERROR_MEMORY,
    SLQ_ERROR_NO_RESULT, /* what was asked for does not exist, or did not pass verification */
    SLQ_ERROR_CANCELLED,
} slq_code;

/* An error or a note: "file:line:column: cause", then the advice. Texts may quote the user's. */
typedef struct {
    char file[1024];  /* empty, and line 0, where there is no place */
    int line, column; /* from 1 */
    char cause[1024];
    char advice[512];
} slq_error;

/* Warnings, and what was assumed. The accessors take NULL as an empty list. */
typedef struct slq_notes slq_notes;
SLQ_API int slq_notes_count(const slq_notes *notes);
SLQ_API const slq_error *slq_notes_get(const slq_notes *notes, int index);
/* A remark is information, and not a warning. */
SLQ_API bool slq_notes_is_remark(const slq_notes *notes, int index);
SLQ_API void slq_notes_destroy(slq_notes *notes);

/* A view of numbers: entry (i, j) is data[i + j * stride]. An absent matrix has no data. */
typedef struct {
    int rows, cols, stride;
    double *data;
} slq_matrix;

static inline double slq_entry(slq_matrix matrix, int row, int col)
{
    return matrix.data[row + (ptrdiff_t)col * matrix.stride];
}

/* A matrix of zeros that the caller owns; without data where memory ran out. */
SLQ_API slq_matrix slq_matrix_create(int rows, int cols);
SLQ_API void slq_matrix_destroy(slq_matrix *matrix);

/* The blocks of K in use: input group i reads measurement group j where on[i + j * rows]. */
typedef struct {
    int rows, cols;
    bool *on;
} slq_pattern;

static inline bool slq_reads(slq_pattern pattern, int row, int col)
{
    return pattern.on[row + (ptrdiff_t)col * pattern.rows];
}

/* An empty pattern that the caller owns; `on` is NULL where memory ran out. */
SLQ_API slq_pattern slq_pattern_create(int rows, int cols);
SLQ_API void slq_pattern_destroy(slq_pattern *pattern);
SLQ_API int slq_pattern_count(slq_pattern pattern);

/* A flag that stops long work. It may be set from any thread or from a signal handler. */
typedef struct slq_cancel slq_cancel;
SLQ_API slq_cancel *slq_cancel_create(void);
SLQ_API void slq_cancel_destroy(slq_cancel *cancel);
SLQ_API void slq_cancel_set(slq_cancel *cancel, bool requested);
SLQ_API bool slq_cancel_requested(const slq_cancel *cancel); /* false for NULL */

#endif
