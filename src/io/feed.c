#include "io/feed.h"

#include "io/characters.h"

#include <stdio.h>
#include <stdlib.h>

/* A marker is '=', this character, which clean text cannot hold, and the paste's number. */
#define MARKER "\uFEFF"
enum { LONGEST_STEP = 32 };

static size_t hide_paste(feed *from, const paste *hidden, char *target)
{
    size_t length = 0;
    if (from->at == hidden->start) {
        length = (size_t)snprintf(target, LONGEST_STEP, "=" MARKER "%zu", from->next_paste);
        from->owed = (int)(length - strlen(MARKER));
    } else if (*from->at == '\n') {
        target[length++] = '\n';
        from->owed = 0;
    } else if (!is_continuation(*from->at) && --from->owed < 0) {
        target[length++] = ' ';
    }
    from->in_line = true;
    from->next_paste += ++from->at == hidden->end;
    return length;
}

static size_t indent(feed *from, char *target)
{
    const char c = *from->at;
    const size_t blank = blank_length(from->at);
    const bool is_comment = (from->column == 0 && c == '%') ||
                            ((from->column == 0 || from->is_json) && is_foreign_comment(from->at));
    const int width = c == '\t' ? from->tab_width - from->column % from->tab_width : 1;
    if (blank > 0)
        memset(target, ' ', (size_t)width);
    else
        *target = is_comment ? '#' : c;
    from->at += blank > 0 ? blank : 1;
    from->used_tabs |= c == '\t';
    from->column = c == '\n' ? 0 : from->column % 64 + width;
    from->in_line = blank == 0 && c != '-' && c != '\n';
    return (size_t)width;
}

static unsigned long escaped_unit(const char *at)
{
    char digits[5] = "";
    if (at[0] == '\\' && at[1] == 'u' && strspn(at + 2, "0123456789abcdefABCDEF") >= 4)
        memcpy(digits, at + 2, 4);
    return strtoul(digits, NULL, 16);
}

/* JSON writes a character beyond U+FFFF as two escapes, and YAML as one. */
static size_t translate_escape(feed *from, char *target)
{
    const unsigned long high = escaped_unit(from->at);
    const unsigned long low = high >> 10 == 0xD800 >> 10 ? escaped_unit(from->at + 6) : 0;
    if (low >> 10 == 0xDC00 >> 10) {
        from->at += 12;
        return (size_t)snprintf(target, LONGEST_STEP, "\\U%08lX",
                                0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)));
    }
    const size_t length = from->at[1] == '\\' ? 2 : 1;
    memcpy(target, from->at, length);
    from->at += length;
    return length;
}

static size_t step(feed *from, char *target)
{
    const paste_list *pastes = from->pastes;
    if (from->next_paste < pastes->count && from->at >= pastes->items[from->next_paste].start)
        return hide_paste(from, &pastes->items[from->next_paste], target);
    if (!from->in_line)
        return indent(from, target);
    if (from->is_json && *from->at == '\\')
        return translate_escape(from, target);
    /* Text from a web page has no-break spaces where YAML needs plain ones. */
    if ((unsigned char)*from->at >= 0x80 && is_one_of(from->before, ":,[{ ") &&
        blank_length(from->at) > 0) {
        from->at += blank_length(from->at);
        *target = ' ';
        return 1;
    }
    *target = *from->at++;
    from->in_line = *target != '\n';
    from->column = 0;
    return 1;
}

feed feed_start(const char *text, const paste_list *pastes, int tab_width)
{
    const char *first = text + strspn(text, " \t\n");
    while (is_foreign_comment(first))
        first = line_end(first) + strspn(line_end(first), " \t\n");
    const bool is_json = *first == '{' && first[1 + strspn(first + 1, " \t\n")] == '"';
    return (feed){.at = text, .pastes = pastes, .tab_width = tab_width, .is_json = is_json};
}

int feed_read(void *state, unsigned char *buffer, size_t size, size_t *length)
{
    feed *from = state;
    char *target = (char *)buffer;
    *length = 0;
    while (*from->at && *length + LONGEST_STEP <= size) {
        *length += step(from, target + *length);
        from->before = *length > 0 ? target[*length - 1] : from->before;
    }
    return 1;
}

paste *feed_paste_for(const paste_list *pastes, const char *scalar)
{
    if (!starts_with(scalar, "=" MARKER))
        return NULL;
    char *end = NULL;
    const unsigned long number = strtoul(scalar + strlen("=" MARKER), &end, 10);
    return *end == '\0' && number < pastes->count ? &pastes->items[number] : NULL;
}
