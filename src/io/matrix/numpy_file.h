/* Arrays of numbers in NumPy's .npy files, and in .npz archives of them. Never a pickle. */
#ifndef SLQ_NUMPY_FILE_H
#define SLQ_NUMPY_FILE_H

#include "io/matrix/grid.h"
#include "io/text/encoding.h"

bool is_numpy_file(const source *bytes);
bool npz_has_array(const source *bytes, const char *key);
/* `key` picks the array of an archive. The result has its name and place already. */
bool numpy_read(reader *in, const source *bytes, const char *key, written_matrix *result);

#endif
