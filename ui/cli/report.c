#include "cli/report.h"

#include "text/unicode.h"

#include <stdarg.h>

static void print_escaped(FILE *stream, const char *text, bool quoted)
{
    while (*text) {
        uint32_t character = 0;
        const int length = unicode_decode((const unsigned char *)text, &character);
        if (length == 0 || unicode_is_control(character))
            fprintf(stream, "\\x%02x", (unsigned)character);
        else if (unicode_is_layout_mark(character))
            fprintf(stream, "\\u%04x", (unsigned)character);
        else if (quoted && (character == '"' || character == '\\'))
            fprintf(stream, "\\%c", *text);
        else
            fwrite(text, 1, (size_t)length, stream);
        text += length ? length : 1;
    }
}

void print_clean(FILE *stream, const char *text)
{
    print_escaped(stream, text, false);
}

void print_quoted(FILE *stream, const char *text)
{
    fputc('"', stream);
    print_escaped(stream, text, true);
    fputc('"', stream);
}

void report_at(const char *place, const char *kind, const slq_error *message)
{
    if (message->file[0])
        place = message->file;
    print_clean(stderr, place ? place : "sparselq");
    if (message->line > 0)
        fprintf(stderr, ":%d:%d", message->line, message->column > 0 ? message->column : 1);
    fputs(": ", stderr);
    if (kind)
        fprintf(stderr, "%s: ", kind);
    print_clean(stderr, message->cause);
    if (message->advice[0]) {
        fputs("\n  ", stderr);
        print_clean(stderr, message->advice);
    }
    fputc('\n', stderr);
}

void report_notes(const char *place, const char *kind, const slq_notes *notes)
{
    for (int k = 0; k < slq_notes_count(notes); k++)
        report_at(place, kind, slq_notes_get(notes, k));
}

exit_status report_failure(slq_code code, const slq_error *error)
{
    report_at(NULL, NULL, error);
    const bool callers_fault =
        code == SLQ_ERROR_ARGUMENT || code == SLQ_ERROR_FILE || code == SLQ_ERROR_FORMAT;
    return callers_fault ? STATUS_BAD_CALL : STATUS_NO_RESULT;
}

exit_status report_no_memory(void)
{
    report_text(NULL, "Close other programs, or use a smaller model.", "out of memory");
    return STATUS_NO_RESULT;
}

void report_ending(slq_status status)
{
    static const char *const endings[] = {
        [SLQ_STATUS_STALLED] = "The method stalled",
        [SLQ_STATUS_DIVERGED] = "The method diverged",
        [SLQ_STATUS_ITERATION_LIMIT] = "The search reached its limit of iterations",
        [SLQ_STATUS_TIME_LIMIT] = "The time ran out",
        [SLQ_STATUS_INTERRUPTED] = "The search was interrupted",
    };
    if (status < sizeof endings / sizeof *endings && endings[status])
        fprintf(stderr, "%s: this is the best that was found.\n", endings[status]);
}

void report_text(const char *kind, const char *advice, const char *format, ...)
{
    slq_error message = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.cause, sizeof message.cause, format, arguments);
    va_end(arguments);
    snprintf(message.advice, sizeof message.advice, "%s", advice);
    report_at(NULL, kind, &message);
}
