/* A lesson's YAML as a tree of bounded size and depth, and errors that point into it. */
#ifndef SLQ_LESSON_DOCUMENT_H
#define SLQ_LESSON_DOCUMENT_H

#include <yaml.h>

#include "sparselq.h"

enum { LESSON_MAX_BYTES = 1 << 20 };

typedef struct {
    yaml_document_t tree; /* starts as zeros */
    const char *label;    /* stands for the file in messages */
    slq_error *error;
    slq_code code; /* of the first failure */
} lesson_document;

/* Every function here that returns false or NULL has filled in the error and the code. */
bool document_from_text(lesson_document *document, const char *text, size_t length);
void document_release(lesson_document *document);

/* `at` may be NULL, for the file as a whole. These return false. */
bool document_refuse(lesson_document *document, const yaml_node_t *at, const char *advice,
                     const char *format, ...) __attribute__((format(printf, 4, 5)));
/* Places a failed call's error at the node; a place of its own becomes part of the cause. */
bool document_blame(lesson_document *document, const yaml_node_t *at, slq_code code);
bool document_lacks_memory(lesson_document *document);

/* A value that is not empty, without the blanks at its end. It lives as long as the document. */
const char *document_text(lesson_document *document, const yaml_node_t *node, const char *what);
/* The index of the node's text among `words`, which end with NULL; -1 where it is none of them. */
int document_choice(lesson_document *document, const yaml_node_t *node, const char *what,
                    const char *const *words);
/* Puts the value of keys[k] into values[k], or NULL. An unknown or repeated key is an error. */
bool document_fields(lesson_document *document, const yaml_node_t *node, const char *what,
                     const char *const *keys, const yaml_node_t **values);
/* The length of a list, or -1. */
int document_length(lesson_document *document, const yaml_node_t *node, const char *what);
const yaml_node_t *document_item(lesson_document *document, const yaml_node_t *list, int index);

#endif
