#include "io/yaml/paste.h"

#include "io/text/characters.h"
#include "io/text/matrix_syntax.h"
#include "io/text/number.h"
#include "io/yaml/key_rules.h"

/* Each function below looks at the value that starts at `at`, and sets `end` to where the search
 * goes on, so that nothing is looked at more than a few times. A paste also has a `text`. */

static paste pasted(const char *start, const char *end)
{
    return (paste){.start = start, .end = end, .text = start, .length = (size_t)(end - start)};
}

static paste no_paste(const char *end)
{
    return (paste){.end = end};
}

static const char *skip_space(const char *at)
{
    for (at = skip_blanks(at); *at == '\n' || *at == '#'; at = skip_blanks(at))
        at = *at == '\n' ? at + 1 : line_end(at);
    return at;
}

static const char *first_entry(const char *at)
{
    while (*at == '[' || *at == '%')
        at = skip_space(*at == '[' ? at + 1 : line_end(at));
    return at;
}

static bool is_entry(const char *at)
{
    return starts_number(at) || starts_with(at, "nan") || starts_with(at, "inf") ||
           starts_with(at, "...");
}

/* MATLAB's transpose, final semicolon and comment, or the rest of an expression. */
static const char *skip_statement_end(const char *at)
{
    at += starts_with(at, ".'") ? 2 : *at == '\'';
    if (*skip_blanks(at) == ';')
        at = skip_blanks(at) + 1;
    return is_one_of(*skip_blanks(at), "%*/+-.^\\") ? line_end(at) : at;
}

/* A flow list is left to YAML unless it holds what only a paste would. */
static paste in_brackets(const char *start, const char *at, bool foreign)
{
    int depth = 0, parentheses = 0;
    bool after_value = false, after_gap = false;
    do {
        const char *next = skip_space(at);
        after_gap |= next > at;
        at = next;
        const bool transposes =
            *at == '\'' && (is_word_character(at[-1]) || is_one_of(at[-1], ")]."));
        const bool is_range =
            *at == ':' && (parentheses > 0 || blank_length(at + 1) == 0) && at[1] != '\n';
        if (*at == '\0' || (is_one_of(*at, ":{}\"'&") && !transposes && !is_range))
            return no_paste(at);
        parentheses += (*at == '(') - (*at == ')');
        const bool opens = *at == '[' || *at == '(', closes = *at == ']' || *at == ')';
        if (*at == ';' || *at == '%' || transposes || is_range) {
            foreign = true;
        } else if (*at != ',' && !closes) {
            foreign |= after_value && (after_gap || opens);
        }
        depth += opens - closes;
        after_value = !opens && *at != ',';
        after_gap = closes;
        at = *at == '%' ? line_end(at) : at + 1;
    } while (depth > 0);
    const char *end = skip_statement_end(at);
    return foreign || end > at ? pasted(start, end) : no_paste(at);
}

/* YAML folds the lines of a quoted string, and those after '>'. That is right only where
 * semicolons end the rows, and nothing reaches to the end of a line. */
static bool survives_folding(const char *at, const char *end)
{
    bool semicolons = false;
    for (; at < end; at++) {
        if (*at == '%' || starts_with(at, "..."))
            return false;
        semicolons |= *at == ';';
    }
    return semicolons;
}

static paste in_quotes(const char *at)
{
    const char *text = at + 1, *end = text + strcspn(text, *at == '"' ? "\"\\:" : "'\\:");
    const size_t length = (size_t)(end - text);
    if (*end != *at)
        return no_paste(end);
    if (end[1] == *at || !memchr(text, '\n', length) || survives_folding(text, end))
        return no_paste(end + 1);
    return (paste){.start = at, .end = end + 1, .text = text, .length = length};
}

/* Rows on lines of their own, however they are aligned: up to the next key or item. */
static paste on_lines(const char *start, const char *text)
{
    const char *at = text, *end = text;
    bool lines = start < text;
    while (*at) {
        const char *stop = at + strcspn(at, "\n:{}\"#%");
        if (is_one_of(*stop, ":{}\"") || starts_with(at, "- ") || starts_with(at, "-\n") ||
            starts_with(at, "---") || is_foreign_comment(at))
            break;
        lines |= end > text;
        end = line_end(stop);
        at = skip_space(end);
        if (starts_with(at, "...") && at[-1] == '\n')
            break;
    }
    if (!lines || end == text || (*start == '>' && survives_folding(text, end)))
        return no_paste(end);
    return (paste){.start = start, .end = end, .text = text, .length = (size_t)(end - text)};
}

/* Names may start a matrix only `with_names`: elsewhere the brackets may list a group's members. */
static paste look_at_value(const char *at, bool with_names)
{
    at = skip_space(at);
    while (*at == '&' || *at == '!')
        at = skip_space(at + strcspn(at, " \t\n"));
    if (*at == '"' || *at == '\'')
        return in_quotes(at);
    const char *text = *at == '|' || *at == '>' ? skip_space(at + strcspn(at, " \t\n")) : at;
    const char *body = matrix_text_skip_opening(text, NULL);
    const char *rows = matrix_text_skip_julia_heading(body, NULL);
    if (rows > body) {
        const paste below = on_lines(body, rows);
        return (paste){
            .start = at, .end = below.end, .text = body, .length = (size_t)(below.end - body)};
    }
    const char *first = first_entry(body);
    if (!(with_names && text == at && *body == '[') && !is_entry(first) &&
        !matrix_text_is_display_heading(first))
        return no_paste(first);
    if (text > at || *body != '[')
        return on_lines(at, text);
    const char *call = memchr(at, '(', (size_t)(body - at));
    return in_brackets(at, call ? call : body, body > at);
}

/* Prose may hold what looks like a paste, and hiding that could take the closing quote along. */
static const char *skip_quoted(const char *at)
{
    at = skip_blanks(at);
    const char quote = *at;
    if (quote != '"' && quote != '\'')
        return at;
    for (at++; *at && (*at != quote || (quote == '\'' && at[1] == quote)); at++)
        at += at[1] && *at == (quote == '"' ? '\\' : quote);
    return at;
}

/* What the last key at the top level opened. */
typedef enum { IN_OTHER, IN_PARAMETERS, IN_VERTICES } section;

/* Looks at what follows a colon, by the key before it. */
static paste look_after_key(const char *text, const char *colon, section *inside)
{
    const char *end = colon;
    while (end > text && is_one_of(end[-1], " \"'"))
        end--;
    const char *start = end;
    while (start > text && is_word_character(start[-1]))
        start--;
    const size_t length = (size_t)(end - start);
    if (start > text && !is_one_of(start[-1], " \t\n{,\"'") && !is_continuation(start[-1]))
        return no_paste(colon + 1);
    const bool is_top = start == text || start[-1] == '\n';
    if (is_top)
        *inside = is_word(start, length, "parameters") ? IN_PARAMETERS
                  : is_word(start, length, "vertices") ? IN_VERTICES
                                                       : IN_OTHER;
    if (is_word(start, length, "name") || is_word(start, length, "description") ||
        is_word(start, length, "source") || is_word(start, length, "model"))
        return no_paste(skip_quoted(colon + 1));
    if (!blank_length(colon + 1) && colon[1] != '\n')
        return no_paste(colon + 1);
    const key_rule *rule = key_rule_for(start, length);
    if (rule->is_matrix)
        return look_at_value(colon + 1, is_top || *inside != IN_OTHER);
    /* A parameter may be a matrix too. At the top level, only a semicolon tells it from a list. */
    const char *value = skip_space(colon + 1);
    if (*value != '[' || (is_top ? rule != key_rule_for("", 0) : *inside != IN_PARAMETERS))
        return no_paste(colon + 1);
    const paste found = look_at_value(value, true);
    return !is_top || (found.text && memchr(found.text, ';', found.length)) ? found
                                                                            : no_paste(colon + 1);
}

bool pastes_find(reader *in, const char *text, paste_list *found)
{
    locator places = {text, {1, 1}};
    section inside = IN_OTHER;
    for (const char *at = strpbrk(text, ":#"); at; at = strpbrk(at, ":#")) {
        if (*at == '#' && (at == text || is_one_of(at[-1], " \t\n"))) {
            at = line_end(at);
            continue;
        }
        paste next = *at == ':' ? look_after_key(text, at, &inside) : no_paste(at + 1);
        at = next.end;
        if (!next.text)
            continue;
        paste *items = reader_grow(in, found->items, found->count, &found->capacity, sizeof next);
        if (!items)
            return false;
        next.at = locate(&places, next.text);
        found->items = items;
        items[found->count++] = next;
    }
    return true;
}
