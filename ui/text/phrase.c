#include "text/phrase.h"

#include "text/unicode.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

phrase say(const char *format, ...)
{
    phrase result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

void say_more(phrase *start, const char *format, ...)
{
    size_t used = strlen(start->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(start->text + used, sizeof start->text - used, format, arguments);
    va_end(arguments);
}

phrase say_excerpt(const char *typed)
{
    enum { MOST_BYTES = 60 };
    int kept = 0;
    while (typed[kept] && kept < MOST_BYTES) {
        uint32_t character = 0;
        const int length = unicode_decode((const unsigned char *)typed + kept, &character);
        kept += length > 0 ? length : 1;
    }
    return say("%.*s%s", kept, typed, typed[kept] ? "..." : "");
}

phrase say_number(double value, int digits)
{
    if (isnan(value))
        return say("–");
    if (isinf(value))
        return say("%s∞", value < 0 ? "-" : "");
    phrase result = say("%.*g", digits, value == 0 ? 0 : value);
    char *exponent = strchr(result.text, 'e');
    if (!exponent)
        return result;
    if (fabs(value) >= 1 && fabs(value) < 1e5)
        return say("%.0f", strtod(result.text, NULL));
    long power = strtol(exponent + 1, NULL, 10);
    *exponent = '\0';
    say_more(&result, "e%ld", power);
    return result;
}

phrase say_percent(double percent)
{
    double size = fabs(percent);
    if (isnan(percent))
        return say("–");
    if (size < 5e-4)
        return say("0 %%");
    if (size >= 1e4)
        return say("%s %%", say_number(percent, 2).text);
    return say("%.*f %%", size < 0.01 ? 3 : size < 1 ? 2 : size < 100 ? 1 : 0, percent);
}

phrase say_change(double percent)
{
    return say("%s%s", percent >= 5e-4 ? "+" : "", say_percent(percent).text);
}

phrase say_seconds(double seconds)
{
    if (isnan(seconds))
        return say("–");
    if (seconds < 0.9995)
        return say("%.*f ms", seconds < 0.00995 ? 1 : 0, 1e3 * seconds);
    return say("%.*f s", seconds < 100 ? 1 : 0, seconds);
}

phrase say_count(int count, const char *noun)
{
    return say("%d %s%s", count, noun, count == 1 ? "" : "s");
}

static void add_sentence(phrase *start, const char *sentence, bool capital)
{
    size_t at = strlen(start->text);
    size_t length = strlen(sentence);
    say_more(start, "%s%s", sentence, length && !strchr(".?!", sentence[length - 1]) ? "." : "");
    if (capital && start->text[at] >= 'a' && start->text[at] <= 'z')
        start->text[at] = (char)(start->text[at] - 'a' + 'A');
}

phrase say_error(const slq_error *error)
{
    phrase result = say("%s", error->file);
    if (error->file[0] && error->line > 0)
        say_more(&result, ":%d:%d", error->line, error->column);
    if (error->file[0])
        say_more(&result, ": ");
    add_sentence(&result, error->cause, !error->file[0]);
    if (error->advice[0]) {
        say_more(&result, " ");
        add_sentence(&result, error->advice, true);
    }
    return result;
}

phrase say_note(const slq_error *note)
{
    slq_error brief = *note;
    const char *slash = strrchr(note->file, '/');
    const char *name = note->line == 0 ? "" : slash ? slash + 1 : note->file;
    memcpy(brief.file, name, strlen(name) + 1);
    return say_error(&brief);
}

static phrase say_notes(const slq_notes *notes, bool remarks)
{
    phrase result = {""};
    for (int i = 0; i < slq_notes_count(notes); i++)
        if (slq_notes_is_remark(notes, i) == remarks)
            say_more(&result, "%s%s", result.text[0] ? "\n" : "",
                     say_note(slq_notes_get(notes, i)).text);
    return result;
}

phrase say_warnings(const slq_notes *notes)
{
    return say_notes(notes, false);
}

phrase say_remarks(const slq_notes *notes)
{
    return say_notes(notes, true);
}
