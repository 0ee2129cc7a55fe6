#include "models.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char folder[2048];

slq_model *parsed_bytes(const char *bytes, size_t length)
{
    slq_model *model = NULL;
    slq_error error;
    if (slq_model_parse(bytes, length, "text", &model, &error) != SLQ_OK)
        fail_msg("%d:%d: %s, in\n%.*s", error.line, error.column, error.cause,
                 length < 400 ? (int)length : 400, bytes);
    return model;
}

slq_model *parsed(const char *text)
{
    return parsed_bytes(text, strlen(text));
}

slq_model *loaded(const char *path)
{
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_load(path, &model, &error), &error);
    return model;
}

void assert_refused(const refusal *cases, size_t count)
{
    for (const refusal *next = cases; next < cases + count; next++) {
        slq_model *model = NULL;
        slq_error error = {0};
        const slq_code code =
            slq_model_parse(next->text, strlen(next->text), "text", &model, &error);
        if (code != SLQ_ERROR_FORMAT || model || !strstr(error.cause, next->words) ||
            (next->line > 0 && error.line != next->line) || !*error.advice ||
            strcmp(error.file, "text") != 0)
            fail_msg("wanted '%s' on line %d, but got '%s' on line %d, for\n%.400s", next->words,
                     next->line, error.cause, error.line, next->text);
    }
}

void assert_holds(const char *text, const char *words)
{
    if (!strstr(text, words))
        fail_msg("'%s' is not in '%s'", words, text);
}

const slq_error *note_with(const slq_model *model, const char *words)
{
    const slq_notes *notes = slq_model_get(model)->notes;
    for (int k = 0; k < slq_notes_count(notes); k++)
        if (strstr(slq_notes_get(notes, k)->cause, words))
            return slq_notes_get(notes, k);
    fail_msg("no note says '%s'", words);
    abort();
}

void assert_matrix(slq_matrix actual, int rows, int cols, const double *by_rows)
{
    assert_int_equal(actual.rows, rows);
    assert_int_equal(actual.cols, cols);
    for (int k = 0; k < rows * cols; k++)
        assert_near(slq_entry(actual, k / cols, k % cols), by_rows[k], 0.0);
}

int scratch_create(void **state)
{
    (void)state;
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/sparselq-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(folder) ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int scratch_remove(void **state)
{
    (void)state;
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_file(const char *name, const char *text)
{
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (text) {
        FILE *file = fopen(path, "w");
        assert_non_null(file);
        fputs(text, file);
        assert_int_equal(fclose(file), 0);
    }
    return path;
}
