#include <stdlib.h>

#include "linalg/matrix.h"

typedef struct {
    slq_snapshot snapshot;
    double magnitudes[];
} owned_snapshot;

slq_snapshot *slq_snapshot_copy(const slq_snapshot *snapshot)
{
    const matrix source = snapshot->magnitude;
    owned_snapshot *copy =
        malloc(sizeof *copy + (size_t)source.rows * (size_t)source.cols * sizeof(double));
    if (!copy)
        return NULL;
    copy->snapshot = *snapshot;
    copy->snapshot.magnitude = matrix_view(copy->magnitudes, source.rows, source.cols);
    matrix_copy(copy->snapshot.magnitude, source);
    return &copy->snapshot;
}

void slq_snapshot_destroy(slq_snapshot *snapshot)
{
    free(snapshot);
}
