/* The process in which libmatio runs. libmatio and HDF5 print, and on a damaged file they can
 * crash, hang or take all memory; none of that reaches the caller.
 *
 * The decoder sends one byte to say that it can work, and then a listing: each variable after a
 * reply of DECODED, then a last reply. From then on it answers an index with a reply and, if that
 * is DECODED, the value: rows * cols doubles by columns, or for a text MAT_TEXT_SIZE bytes of
 * UTF-8. */
#ifndef SLQ_MAT_DECODER_H
#define SLQ_MAT_DECODER_H

#include "io/mat/child.h"
#include "io/mat/libmatio.h"
#include "io/mat/variable.h"
#include "model/size_limits.h"

enum { MAT_TEXT_SIZE = MAX_NAME_BYTES + 1 };

typedef enum { DECODED, LISTING_ENDED, UNREADABLE, TOO_MANY, NO_MEMORY } decoder_reply;

/* For the child of a fork. `expected` is the number of top-level variables, or -1. */
_Noreturn void decoder_serve(const libmatio *library, const char *path, long expected, int channel);

#endif
