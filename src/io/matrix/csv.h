/* A matrix in a table of text, as spreadsheets, MATLAB, NumPy and pandas save one. */
#ifndef SLQ_CSV_H
#define SLQ_CSV_H

#include "io/matrix/grid.h"

/* Whether the table starts with a row of column names, or with a column of row names. */
typedef enum { LABELS_DETECT, LABELS_ABSENT, LABELS_PRESENT } label_choice;

typedef struct {
    label_choice header, index;
} csv_options;

/* The text is clean, as io/text/source.h gives it. */
bool csv_read(reader *in, const char *text, const char *name, csv_options options,
              written_matrix *result);

#endif
