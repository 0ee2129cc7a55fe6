/* The state of reading one file. Functions that take a reader return false after they have set its
 * code and error; what they hand back lives in its pool. */
#ifndef SLQ_READER_H
#define SLQ_READER_H

#include "base/error.h"
#include "base/pool.h"
#include "io/text/place.h"
#include "sparselq.h"

typedef struct evaluator evaluator;
typedef struct signal_names signal_names;

typedef struct {
    const char *const *items;
    int count;
} text_list;

/* Starts as {.label = ..., .error = ...}. */
typedef struct {
    const char *label;  /* stands for the file in messages */
    const char *folder; /* of side files: empty or ending in '/'; NULL where there can be none */
    slq_error *error;   /* may be NULL */
    slq_code code;
    slq_notes *notes;
    memory_pool pool;
    size_t bytes_read; /* from the file and its side files */
    int side_files;
    evaluator *evaluator; /* of expressions; NULL where only numbers are allowed */
    signal_names *names;  /* that a table's header may hold; or NULL */
} reader;

/* Frees the pool and the notes, and returns the code. */
slq_code reader_finish(reader *in);

void reader_refuse(reader *in, place at, const char *advice, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Sets SLQ_ERROR_FORMAT, and is false. */
#define READER_FAIL(...) (reader_refuse(__VA_ARGS__), false)
enum { MAX_NOTES = 40 };
/* Adds a warning; after MAX_NOTES, one more says that the rest are left out. */
bool reader_note(reader *in, place at, const char *advice, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Takes over the code of a call that was given the reader's error, and places that error. */
bool reader_adopt(reader *in, place at, slq_code code);

static inline bool reader_no_memory(reader *in)
{
    reader_adopt(in, (place){0}, error_no_memory(in->error));
    return false;
}

/* Makes room for item `count` in an array from malloc. Returns the array, which may have moved, or
 * NULL, with the old one still to be freed. */
void *reader_grow(reader *in, void *items, size_t count, size_t *capacity, size_t size);

/* "s" unless the count is 1. */
const char *plural(int count);

#endif
