/* The outer structure of a MAT-file. libmatio takes a file that is cut short for one with fewer
 * variables, and ignores the checksums of compressed ones, so both are checked here. */
#ifndef SLQ_MAT_CONTAINER_H
#define SLQ_MAT_CONTAINER_H

#include "sparselq.h"

#define SAVE_AGAIN                                                                                 \
    "Copy the file again, or save the matrices anew: save('plant.mat', 'A', 'B', '-v7')."

/* Sets `variables` to the number at the top level, or to -1 for HDF5, which checks itself. */
slq_code mat_check_container(const char *path, long *variables, slq_error *error);

#endif
