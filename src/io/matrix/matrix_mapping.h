/* Matrices that are written as a mapping: {size, entries}, {file}, or OpenCV's {rows, cols, data}.
 */
#ifndef SLQ_MATRIX_MAPPING_H
#define SLQ_MATRIX_MAPPING_H

#include "io/matrix/grid.h"
#include "io/yaml/document.h"

bool matrix_mapping_read(reader *in, const node *mapping, const char *name, written_matrix *result);

#endif
