/* Putting a table's rows and columns into the model's order, by the names beside them. */
#ifndef SLQ_LABELS_H
#define SLQ_LABELS_H

#include "io/matrix/grid.h"

/* The names of the model's entries, by slq_axis. A list is empty where the model gives none. */
struct signal_names {
    text_list axes[SLQ_OUTPUTS + 1];
};

/* Either list is empty where the table has no such names. */
bool order_by_labels(reader *in, text_list rows, text_list cols, written_matrix *table);

#endif
