#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    slq_error text;
    bool is_remark;
} note_item;

struct slq_notes {
    int count, capacity;
    note_item items[];
};

/* A text that was cut to fit must not end inside a UTF-8 sequence. */
static size_t start_of_character(const char *text, size_t at)
{
    while (at > 0 && ((unsigned char)text[at] & 0xC0) == 0x80)
        at--;
    return at;
}

static void end_at_character(char *text, size_t size, int wanted_length)
{
    if (wanted_length < 0 || (size_t)wanted_length < size)
        return;
    memcpy(text + start_of_character(text, size - sizeof "..."), "...", sizeof "...");
}

excerpt excerpt_of(const char *text, size_t length)
{
    excerpt result = {{0}};
    const size_t room = sizeof result.text - sizeof "...";
    size_t kept = 0;
    while (kept < length && kept < room && text[kept] != '\n')
        kept++;
    if (kept < length)
        kept = start_of_character(text, kept);
    memcpy(result.text, text, kept);
    if (kept < length)
        memcpy(result.text + kept, "...", sizeof "...");
    return result;
}

static void copy_text(char *target, size_t size, const char *text)
{
    end_at_character(target, size, snprintf(target, size, "%s", text ? text : ""));
}

slq_code error_set(slq_error *error, slq_code code, const char *advice, const char *format, ...)
{
    if (!error)
        return code;
    /* Built aside, because the arguments may point into the error. */
    slq_error fresh = {0};
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(fresh.cause, sizeof fresh.cause, format, arguments);
    va_end(arguments);
    end_at_character(fresh.cause, sizeof fresh.cause, length);
    copy_text(fresh.advice, sizeof fresh.advice, advice);
    *error = fresh;
    return code;
}

void error_advise(slq_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(error->advice, sizeof error->advice, format, arguments);
    va_end(arguments);
    end_at_character(error->advice, sizeof error->advice, length);
}

void error_place(slq_error *error, const char *file, int line, int column)
{
    if (!error)
        return;
    copy_text(error->file, sizeof error->file, file);
    error->line = line;
    error->column = column;
}

static bool append(slq_notes **notes, const note_item *item)
{
    slq_notes *list = *notes;
    if (!list || list->count == list->capacity) {
        const int count = slq_notes_count(list);
        const int capacity = 2 * count + 2;
        list = realloc(list, sizeof *list + (size_t)capacity * sizeof *item);
        if (!list)
            return false;
        list->count = count;
        list->capacity = capacity;
        *notes = list;
    }
    list->items[list->count++] = *item;
    return true;
}

bool notes_add(slq_notes **notes, const slq_error *note)
{
    return append(notes, &(note_item){*note, false});
}

bool notes_add_remark(slq_notes **notes, const slq_error *note)
{
    return append(notes, &(note_item){*note, true});
}

bool notes_add_all(slq_notes **notes, const slq_notes *more)
{
    for (int k = 0; k < slq_notes_count(more); k++)
        if (!append(notes, &more->items[k]))
            return false;
    return true;
}

int slq_notes_count(const slq_notes *notes)
{
    return notes ? notes->count : 0;
}

const slq_error *slq_notes_get(const slq_notes *notes, int index)
{
    return index >= 0 && index < slq_notes_count(notes) ? &notes->items[index].text : NULL;
}

bool slq_notes_is_remark(const slq_notes *notes, int index)
{
    return slq_notes_get(notes, index) && notes->items[index].is_remark;
}

void slq_notes_destroy(slq_notes *notes)
{
    free(notes);
}
