/* Products with a factor that is mostly zeros, as are B, R and a sparse gain of a large plant. The
 * factor is stored densely: finding its entries costs little beside a dense product. */
#ifndef SLQ_SPARSE_PRODUCT_H
#define SLQ_SPARSE_PRODUCT_H

#include "linalg/matrix.h"

/* As matrix_multiply. False, with nothing done, where a dense product would be as fast. */
bool sparse_multiply(matrix target, double alpha, matrix left, orientation left_as, matrix right,
                     orientation right_as, double beta);

#endif
