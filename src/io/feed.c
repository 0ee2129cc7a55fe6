#include "io/feed.h"

#include "io/characters.h"

#include <stdio.h>
#include <stdlib.h>

/* A character that clean text cannot hold, followed by the paste's number. */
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
    } else if (!is_continuation(*from->at) && --from->owed <= 0) {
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
    const int width = c == '\t' ? from->tab_width - from->column % from->tab_width : 1;
    if (blank > 0)
        memset(target, ' ', (size_t)width);
    else
        *target = c == '%' && from->column == 0 ? '#' : c;
    from->at += blank > 0 ? blank : 1;
    from->used_tabs |= c == '\t';
    from->column = c == '\n' ? 0 : from->column % 64 + width;
    from->in_line = blank == 0 && c != '-' && c != '\n';
    return (size_t)width;
}

static size_t step(feed *from, char *target)
{
    const paste_list *pastes = from->pastes;
    if (from->next_paste < pastes->count && from->at >= pastes->items[from->next_paste].start)
        return hide_paste(from, &pastes->items[from->next_paste], target);
    if (!from->in_line)
        return indent(from, target);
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
