/* Plants that lie inside other variables, where libmatio does not look. Their parts are listed as
 * the fields of a struct would be. This runs in the decoder's process. */
#ifndef SLQ_MAT_PARTS_H
#define SLQ_MAT_PARTS_H

#include "io/mat/variable.h"
#include "io/text/bytes.h"
#include "io/text/reader.h"
#include "linalg/matrix.h"

/* Starts with the first two set. A lack of memory marks the pool. */
typedef struct {
    /* The value lives in the pool: numbers by columns, a text, or NULL for a cell array. */
    void (*list)(void *context, const mat_variable *entry, const void *value);
    void *context;
    memory_pool pool;
} part_list;

/* These list STEM.FIELD. An absent matrix is left out, and so are names that are all empty. */
void parts_add_matrix(part_list *parts, const char *stem, const char *field, matrix value);
void parts_add_names(part_list *parts, const char *stem, const char *field, text_list names);

/* ss_objects.c: from all the bytes of a file of version 5 to 7. */
void parts_of_systems(part_list *parts, byte_span whole);
/* Dymola's ABCD = [A B; C D], with nx states. Its names, if any, are those of x, u and y. */
void parts_of_abcd(part_list *parts, matrix packed, double states, text_list names);

#endif
