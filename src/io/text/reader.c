#include "io/text/reader.h"

#include "base/error.h"
#include "io/text/characters.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CAUSE_SIZE = 2048 };

slq_code reader_finish(reader *in)
{
    slq_notes_destroy(in->notes);
    in->notes = NULL;
    pool_release(&in->pool);
    return in->code;
}

__attribute__((format(printf, 5, 0))) static void describe(slq_error *message, const reader *in,
                                                           place at, const char *advice,
                                                           const char *format, va_list arguments)
{
    char cause[CAUSE_SIZE];
    vsnprintf(cause, sizeof cause, format, arguments);
    error_set(message, SLQ_ERROR_FORMAT, advice, "%s", cause);
    error_place(message, in->label, at.line, at.column);
}

void reader_refuse(reader *in, place at, const char *advice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(in->error, in, at, advice, format, arguments);
    va_end(arguments);
    in->code = SLQ_ERROR_FORMAT;
}

bool reader_note(reader *in, place at, const char *advice, const char *format, ...)
{
    const int count = slq_notes_count(in->notes);
    if (count > MAX_NOTES)
        return true;
    slq_error note;
    va_list arguments;
    va_start(arguments, format);
    describe(&note, in, at, advice, format, arguments);
    va_end(arguments);
    if (count == MAX_NOTES) {
        error_set(&note, SLQ_OK, "Mend those above to see the rest.",
                  "further warnings are left out");
        error_place(&note, in->label, 0, 0);
    }
    return notes_add(&in->notes, &note) || reader_no_memory(in);
}

bool reader_adopt(reader *in, place at, slq_code code)
{
    if (code == SLQ_OK)
        return true;
    error_place(in->error, in->label, at.line, at.column);
    in->code = code == SLQ_ERROR_ARGUMENT ? SLQ_ERROR_FORMAT : code;
    return false;
}

void *reader_grow(reader *in, void *items, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity)
        return items;
    const size_t larger = count + count / 2 + 64;
    void *moved = realloc(items, larger * size);
    if (moved)
        *capacity = larger;
    else
        reader_no_memory(in);
    return moved;
}

const char *plural(int count)
{
    return count == 1 ? "" : "s";
}
