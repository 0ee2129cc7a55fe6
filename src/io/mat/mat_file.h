/* An open MAT-file: its variables, and their values on demand. */
#ifndef SLQ_MAT_FILE_H
#define SLQ_MAT_FILE_H

#include <sys/types.h>

#include "io/mat/variable.h"
#include "linalg/matrix.h"
#include "model/name_index.h"

typedef struct {
    mat_variable *variables;
    int count, capacity;
    name_index by_name;
    pid_t decoder;
    int channel;
} mat_file;

/* To be closed after a failure too. */
slq_code mat_file_open(mat_file *file, const char *path, slq_error *error);
void mat_file_close(mat_file *file);
/* NULL where there is no such variable. */
const mat_variable *mat_file_find(const mat_file *file, const char *name);

slq_code mat_file_matrix(const mat_file *file, const mat_variable *variable, memory_pool *pool,
                         matrix *value, slq_error *error);
/* Empty where the text has several rows or is too long for a name. */
slq_code mat_file_text(const mat_file *file, const mat_variable *variable, memory_pool *pool,
                       const char **text, slq_error *error);

#endif
