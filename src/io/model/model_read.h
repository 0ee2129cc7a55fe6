/* From the text of a model file to a model. */
#ifndef SLQ_MODEL_READ_H
#define SLQ_MODEL_READ_H

#include "io/text/source.h"

/* `path` may be NULL. The model takes a copy of the reader's notes. */
bool read_model(reader *in, const source *text, const char *path, slq_model **model);

#endif
