#include "io/yaml/document.h"

#include "io/text/characters.h"
#include "io/yaml/feed.h"
#include "io/yaml/tree.h"

#include <stdlib.h>

typedef enum { PARSED, BAD_SYNTAX, REFUSED } verdict;

static const char *syntax_advice(const char *problem)
{
    static const char *const advice[][2] = {
        {"',' or", "Close each bracket, and put commas between the items."},
        {"end of stream", "Close the quotation."},
        {"escape", "Put text with backslashes in single quotes."},
        {"expected ':'", "Write each entry as 'key: value', with a space after the colon."},
        {"mapping values", "Check the indentation, and that the line above has a space after its "
                           "colon. Put text that holds ': ' in quotes."},
        {"cannot start any token", "Put text that starts with this character in quotes; a comment "
                                   "starts with '#'."},
    };
    for (size_t k = 0; k < sizeof advice / sizeof *advice; k++)
        if (strstr(problem, advice[k][0]))
            return advice[k][1];
    return "Check the indentation, the brackets and the quotes here and on the line above.";
}

static verdict refuse_syntax(reader *in, const yaml_parser_t *parser)
{
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem) {
        reader_no_memory(in);
        return REFUSED;
    }
    const place at = {(int)parser->problem_mark.line + 1, (int)parser->problem_mark.column + 1};
    const char *advice = syntax_advice(parser->problem);
    if (parser->context && parser->context_mark.line != parser->problem_mark.line)
        reader_refuse(in, at, advice, "broken YAML: %s, %s that starts on line %zu",
                      parser->problem, parser->context, parser->context_mark.line + 1);
    else
        reader_refuse(in, at, advice, "broken YAML: %s", parser->problem);
    return BAD_SYNTAX;
}

static verdict build(tree_builder *builder, parser_feed *from)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        reader_no_memory(builder->in);
        return REFUSED;
    }
    yaml_parser_set_encoding(&parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&parser, feed_read, from);
    verdict result = PARSED;
    for (bool more = true; more && result == PARSED;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event))
            result = refuse_syntax(builder->in, &parser);
        else if (!tree_add(builder, &event))
            result = REFUSED;
        more = event.type != YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    tree_finish(builder);
    return result;
}

/* What looked like a paste but lay inside a string is shown to YAML after all. */
static bool drop_unclaimed(paste_list *pastes)
{
    const size_t count = pastes->count;
    pastes->count = 0;
    for (size_t k = 0; k < count; k++)
        if (pastes->items[k].claimed)
            pastes->items[pastes->count++] = pastes->items[k];
    return pastes->count < count;
}

static verdict parse(reader *in, parser_feed *from, paste_list *pastes, document *parsed)
{
    const parser_feed start = *from;
    tree_builder builder = {.in = in, .pastes = pastes};
    verdict result = build(&builder, from);
    if (result == PARSED && drop_unclaimed(pastes)) {
        pool_release(&builder.pool);
        builder = (tree_builder){.in = in, .pastes = pastes};
        *from = start;
        result = build(&builder, from);
    }
    if (result == PARSED && !builder.has_root) {
        reader_refuse(in, (place){0}, "Check that it is the right file, and that it was saved.",
                      "the file is empty");
        result = REFUSED;
    }
    if (result == PARSED) {
        *parsed = builder.result;
        pool_absorb(&in->pool, &builder.pool);
    }
    pool_release(&builder.pool);
    return result;
}

/* A file does not say how wide its tabs are; the first width that makes it YAML is taken. */
static bool parse_with_any_tabs(reader *in, const char *text, paste_list *pastes, document *parsed)
{
    static const int widths[] = {2, 4, 8};
    parser_feed from = feed_start(text, pastes, widths[0]);
    verdict result = parse(in, &from, pastes, parsed);
    if (result != BAD_SYNTAX || !from.used_tabs)
        return result == PARSED;
    /* The fault that lies furthest on is the one that the tabs did not cause. */
    slq_error furthest = in->error ? *in->error : (slq_error){0};
    for (size_t k = 1; k < sizeof widths / sizeof *widths && result == BAD_SYNTAX; k++) {
        in->code = SLQ_OK;
        from = feed_start(text, pastes, widths[k]);
        result = parse(in, &from, pastes, parsed);
        if (result == BAD_SYNTAX && in->error && in->error->line > furthest.line)
            furthest = *in->error;
    }
    if (result == BAD_SYNTAX && in->error)
        *in->error = furthest;
    return result == PARSED;
}

bool document_parse(reader *in, const source *text, document *parsed)
{
    paste_list pastes = {0};
    const bool done = pastes_find(in, text->text, &pastes) &&
                      parse_with_any_tabs(in, text->text, &pastes, parsed);
    free(pastes.items);
    return done;
}

bool document_load(reader *in, const char *path, document *parsed)
{
    source text;
    const bool done = source_load(in, path, &text) && document_parse(in, &text, parsed);
    free(text.text);
    return done;
}
