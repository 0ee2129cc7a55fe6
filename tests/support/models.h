/* Models from text, and files in a scratch folder, for the tests of the readers. */
#ifndef SLQ_TEST_MODELS_H
#define SLQ_TEST_MODELS_H

#include "check.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* These fail the test where the model cannot be read. */
slq_model *parsed(const char *text);
slq_model *parsed_bytes(const char *bytes, size_t length);
slq_model *loaded(const char *path);

/* A text that must be refused, words of the cause, and the line; 0 for any line. */
typedef struct {
    const char *text, *words;
    int line;
} refusal;

void assert_refused(const refusal *cases, size_t count);
void assert_holds(const char *text, const char *words);
/* The first note whose cause has these words; fails the test where there is none. */
const slq_error *note_with(const slq_model *model, const char *words);
/* `by_rows` has all the entries, which must be met exactly. */
void assert_matrix(slq_matrix actual, int rows, int cols, const double *by_rows);

/* A cmocka group's set-up and tear-down. */
int scratch_create(void **state);
int scratch_remove(void **state);
/* The path, until the next call. With `text`, the file is written. */
const char *scratch_file(const char *name, const char *text);

#endif
