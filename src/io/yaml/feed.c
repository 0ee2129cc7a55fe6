#include "io/yaml/feed.h"

#include "io/text/characters.h"

#include <stdio.h>
#include <stdlib.h>

/* A marker is '=', this character, which clean text cannot hold, and the paste's number. */
#define MARKER "\uFEFF"
enum { LONGEST_STEP = 32 };

static size_t hide_paste(parser_feed *feed, const paste *hidden, char *target)
{
    size_t length = 0;
    if (feed->at == hidden->start) {
        length = (size_t)snprintf(target, LONGEST_STEP, "=" MARKER "%zu", feed->next_paste);
        feed->owed = (int)(length - strlen(MARKER));
    } else if (*feed->at == '\n') {
        target[length++] = '\n';
        feed->owed = 0;
    } else if (!is_continuation(*feed->at) && --feed->owed < 0) {
        target[length++] = ' ';
    }
    feed->in_line = true;
    feed->next_paste += ++feed->at == hidden->end;
    return length;
}

static size_t indent(parser_feed *feed, char *target)
{
    const char c = *feed->at;
    const size_t blank = blank_length(feed->at);
    const bool is_comment = (feed->column == 0 && c == '%') ||
                            ((feed->column == 0 || feed->is_json) && is_foreign_comment(feed->at));
    const int width = c == '\t' ? feed->tab_width - feed->column % feed->tab_width : 1;
    if (blank > 0)
        memset(target, ' ', (size_t)width);
    else
        *target = is_comment ? '#' : c;
    feed->at += blank > 0 ? blank : 1;
    feed->used_tabs |= c == '\t';
    feed->column = c == '\n' ? 0 : feed->column % 64 + width;
    feed->in_line = blank == 0 && c != '-' && c != '\n';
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
static size_t translate_escape(parser_feed *feed, char *target)
{
    const unsigned long high = escaped_unit(feed->at);
    const unsigned long low = high >> 10 == 0xD800 >> 10 ? escaped_unit(feed->at + 6) : 0;
    if (low >> 10 == 0xDC00 >> 10) {
        feed->at += 12;
        return (size_t)snprintf(target, LONGEST_STEP, "\\U%08lX",
                                0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)));
    }
    const size_t length = feed->at[1] == '\\' ? 2 : 1;
    memcpy(target, feed->at, length);
    feed->at += length;
    return length;
}

static size_t step(parser_feed *feed, char *target)
{
    const paste_list *pastes = feed->pastes;
    if (feed->next_paste < pastes->count && feed->at >= pastes->items[feed->next_paste].start)
        return hide_paste(feed, &pastes->items[feed->next_paste], target);
    if (!feed->in_line)
        return indent(feed, target);
    if (feed->is_json && *feed->at == '\\')
        return translate_escape(feed, target);
    /* Text from a web page has no-break spaces where YAML needs plain ones. */
    if ((unsigned char)*feed->at >= 0x80 && is_one_of(feed->before, ":,[{ ") &&
        blank_length(feed->at) > 0) {
        feed->at += blank_length(feed->at);
        *target = ' ';
        return 1;
    }
    *target = *feed->at++;
    feed->in_line = *target != '\n';
    feed->column = 0;
    return 1;
}

parser_feed feed_start(const char *text, const paste_list *pastes, int tab_width)
{
    const char *first = text + strspn(text, " \t\n");
    while (is_foreign_comment(first))
        first = line_end(first) + strspn(line_end(first), " \t\n");
    const bool is_json = *first == '{' && first[1 + strspn(first + 1, " \t\n")] == '"';
    return (parser_feed){.at = text, .pastes = pastes, .tab_width = tab_width, .is_json = is_json};
}

int feed_read(void *state, unsigned char *buffer, size_t size, size_t *length)
{
    parser_feed *feed = state;
    char *target = (char *)buffer;
    *length = 0;
    while (*feed->at && *length + LONGEST_STEP <= size) {
        *length += step(feed, target + *length);
        feed->before = *length > 0 ? target[*length - 1] : feed->before;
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
