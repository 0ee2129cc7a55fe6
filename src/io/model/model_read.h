/* From the text of a model file to a model. */
#ifndef SLQ_MODEL_READ_H
#define SLQ_MODEL_READ_H

#include "io/text/source.h"

/* `path` may be NULL. The model takes a copy of the reader's notes. */
bool read_model(reader *in, const source *text, const char *path, slq_model **model);
/* The same from a MATLAB script. */
bool read_script(reader *in, const source *text, const char *path, slq_model **model);
/* From an archive of NumPy's that has A and B. */
bool read_archive(reader *in, const source *bytes, const char *path, slq_model **model);
/* From a model, a script, or from lines "A = [[...]]", by the reader's label and the first line. */
bool read_any_text(reader *in, const source *text, const char *path, slq_model **model);

/* The file's name without its folder and extension; NULL where memory ran out. */
const char *name_after_file(reader *in, const char *path);
bool warn_if_sampled(reader *in, const slq_model_data *data, place at);

#endif
