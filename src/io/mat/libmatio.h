/* libmatio, loaded on first use. With HDF5 it pulls in some thirty libraries, which would
 * otherwise slow down every start of the program. */
#ifndef SLQ_LIBMATIO_H
#define SLQ_LIBMATIO_H

#include <matio.h>

#include "sparselq.h"

typedef struct {
    __typeof__(Mat_LogInitFunc) *set_log;
    __typeof__(Mat_Open) *open;
    __typeof__(Mat_GetVersion) *version;
    __typeof__(Mat_VarReadNextInfo) *read_next_info;
    __typeof__(Mat_VarReadDataAll) *read_data;
    __typeof__(Mat_VarGetNumberOfFields) *count_fields;
    __typeof__(Mat_VarGetStructFieldnames) *field_names;
} libmatio;

slq_code libmatio_load(libmatio *library, slq_error *error);

#endif
