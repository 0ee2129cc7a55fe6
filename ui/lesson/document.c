#include "lesson/document.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "text/typed.h"

/* The lesson, its steps, a step, and that step's claims or group sizes. */
enum { DEEPEST = 4 };

static void place(const lesson_document *document, const yaml_mark_t *mark)
{
    snprintf(document->error->file, sizeof document->error->file, "%s", document->label);
    document->error->line = mark ? (int)mark->line + 1 : 0;
    document->error->column = mark ? (int)mark->column + 1 : 0;
}

bool document_refuse(lesson_document *document, const yaml_node_t *at, const char *advice,
                     const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(document->error->cause, sizeof document->error->cause, format, values);
    va_end(values);
    snprintf(document->error->advice, sizeof document->error->advice, "%s", advice);
    place(document, at ? &at->start_mark : NULL);
    document->code = SLQ_ERROR_FORMAT;
    return false;
}

bool document_blame(lesson_document *document, const yaml_node_t *at, slq_code code)
{
    slq_error *error = document->error;
    if (error->file[0]) {
        const slq_error inner = *error;
        char line[16] = "";
        if (inner.line > 0)
            snprintf(line, sizeof line, ":%d", inner.line);
        snprintf(error->cause, sizeof error->cause, "%.300s%s: %.700s", inner.file, line,
                 inner.cause);
    }
    place(document, &at->start_mark);
    document->code = code == SLQ_ERROR_ARGUMENT ? SLQ_ERROR_FORMAT : code;
    return false;
}

bool document_lacks_memory(lesson_document *document)
{
    document_refuse(document, NULL, "Close other programs.", "out of memory");
    document->code = SLQ_ERROR_MEMORY;
    return false;
}

static bool refuse_at(lesson_document *document, yaml_mark_t mark, const char *advice,
                      const char *cause)
{
    const yaml_node_t at = {.start_mark = mark};
    return document_refuse(document, &at, advice, "%s", cause);
}

static bool refuse_syntax(lesson_document *document, const yaml_parser_t *parser, const char *text)
{
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return document_lacks_memory(document);
    if (parser->error != YAML_READER_ERROR)
        return refuse_at(
            document, parser->problem_mark,
            "Indent with spaces, and put a text that holds ': ' after '>' or in quotes.",
            parser->problem);
    yaml_mark_t mark = {0};
    for (size_t k = 0; k < parser->problem_offset; k++) {
        mark.line += text[k] == '\n';
        mark.column = text[k] == '\n' ? 0 : mark.column + 1;
    }
    return refuse_at(document, mark, "Save the file as UTF-8 text.", parser->problem);
}

static bool event_allowed(lesson_document *document, const yaml_event_t *event, int *depth,
                          int *documents)
{
    const yaml_event_type_t type = event->type;
    *depth += (type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT) -
              (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
    *documents += type == YAML_DOCUMENT_START_EVENT;
    if (*depth > DEEPEST)
        return refuse_at(document, event->start_mark,
                         "Check the indentation, and quote a text that holds ': '.",
                         "this is nested more deeply than anything in a lesson");
    if (*documents > 1)
        return refuse_at(document, event->start_mark, "Keep each lesson in a file of its own.",
                         "a second document begins here");
    if (type == YAML_ALIAS_EVENT)
        return refuse_at(document, event->start_mark,
                         "Write the value out; a step inherits the settings before it.",
                         "a lesson cannot use aliases");
    if (type == YAML_SCALAR_EVENT && memchr(event->data.scalar.value, 0, event->data.scalar.length))
        return refuse_at(document, event->start_mark, "Take it out.",
                         "this holds a null character");
    return true;
}

/* libyaml builds a tree of any depth, so the events are inspected first. */
static bool inspect(lesson_document *document, yaml_parser_t *parser, const char *text)
{
    int depth = 0, documents = 0;
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return refuse_syntax(document, parser, text);
        const bool allowed = event_allowed(document, &event, &depth, &documents);
        ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
        if (!allowed)
            return false;
    }
    return documents == 1 || refuse_at(document, (yaml_mark_t){0}, "Give it a title and steps.",
                                       "the lesson is empty");
}

static bool build(lesson_document *document, yaml_parser_t *parser, const char *text)
{
    return yaml_parser_load(parser, &document->tree) || refuse_syntax(document, parser, text);
}

static bool read_through(lesson_document *document, const char *text, size_t length,
                         bool (*pass)(lesson_document *, yaml_parser_t *, const char *))
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return document_lacks_memory(document);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, length);
    const bool passed = pass(document, &parser, text);
    yaml_parser_delete(&parser);
    return passed;
}

bool document_from_text(lesson_document *document, const char *text, size_t length)
{
    if (length > LESSON_MAX_BYTES)
        return document_refuse(document, NULL, "Split it into several lessons.",
                               "a lesson holds at most %d bytes", LESSON_MAX_BYTES);
    return read_through(document, text, length, inspect) &&
           read_through(document, text, length, build);
}

void document_release(lesson_document *document)
{
    yaml_document_delete(&document->tree);
}

const char *document_text(lesson_document *document, const yaml_node_t *node, const char *what)
{
    if (node->type != YAML_SCALAR_NODE) {
        document_refuse(document, node, "Write it on its own, in quotes if it holds ': '.",
                        "%s must be one value, not a list or a mapping", what);
        return NULL;
    }
    char *text = (char *)node->data.scalar.value;
    for (size_t end = strlen(text); end > 0 && isspace((unsigned char)text[end - 1]); end--)
        text[end - 1] = '\0';
    if (!text[0])
        document_refuse(document, node, "Write its value after the colon.", "%s is empty", what);
    return text[0] ? text : NULL;
}

static void advise_among(const char *typed, const char *const *words, char *advice, size_t size)
{
    int fewest = TYPED_NEAR + 1;
    snprintf(advice, size, "Use one of");
    for (int k = 0; words[k]; k++) {
        const size_t used = strlen(advice);
        snprintf(advice + used, size - used, " %s%c", words[k], words[k + 1] ? ',' : '.');
    }
    for (int k = 0; words[k]; k++) {
        const int count = typed_edit_distance(typed, strlen(typed), words[k]);
        if (count < fewest) {
            fewest = count;
            snprintf(advice, size, "Did you mean '%s'?", words[k]);
        }
    }
}

int document_choice(lesson_document *document, const yaml_node_t *node, const char *what,
                    const char *const *words)
{
    const char *text = document_text(document, node, what);
    if (!text)
        return -1;
    for (int k = 0; words[k]; k++)
        if (strcmp(text, words[k]) == 0)
            return k;
    char advice[sizeof document->error->advice];
    advise_among(text, words, advice, sizeof advice);
    document_refuse(document, node, advice, "%s cannot be '%s'", what, text);
    return -1;
}

bool document_fields(lesson_document *document, const yaml_node_t *node, const char *what,
                     const char *const *keys, const yaml_node_t **values)
{
    if (node->type != YAML_MAPPING_NODE)
        return document_refuse(document, node, "Begin with a line such as 'title: Sparse control'.",
                               "%s must be keys with values", what);
    char key_of[64];
    snprintf(key_of, sizeof key_of, "a key of %s", what);
    for (int k = 0; keys[k]; k++)
        values[k] = NULL;
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
         pair < node->data.mapping.pairs.top; pair++) {
        const yaml_node_t *key = yaml_document_get_node(&document->tree, pair->key);
        const int index = document_choice(document, key, key_of, keys);
        if (index < 0)
            return false;
        if (values[index])
            return document_refuse(document, key, "Keep one, or begin a new step with '- '.",
                                   "'%s' is given twice", keys[index]);
        values[index] = yaml_document_get_node(&document->tree, pair->value);
    }
    return true;
}

int document_length(lesson_document *document, const yaml_node_t *node, const char *what)
{
    if (node->type == YAML_SEQUENCE_NODE)
        return (int)(node->data.sequence.items.top - node->data.sequence.items.start);
    document_refuse(document, node, "Begin each item with '- '.", "%s must be a list", what);
    return -1;
}

const yaml_node_t *document_item(lesson_document *document, const yaml_node_t *list, int index)
{
    return yaml_document_get_node(&document->tree, list->data.sequence.items.start[index]);
}
