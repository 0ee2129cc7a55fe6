/* Parsing a YAML or JSON file. */
#ifndef SLQ_DOCUMENT_H
#define SLQ_DOCUMENT_H

#include "io/text/source.h"
#include "io/yaml/node.h"

/* The tree lives in the reader's pool, and does not point into the text. */
bool document_parse(reader *in, const source *text, document *parsed);
/* The same from a path, or from standard input for "-". */
bool document_load(reader *in, const char *path, document *parsed);

#endif
