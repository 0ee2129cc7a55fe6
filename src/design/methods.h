/* The methods that a user can choose, as the stages that they run. */
#ifndef SLQ_DESIGN_METHODS_H
#define SLQ_DESIGN_METHODS_H

#include "method/stage.h"

typedef enum {
    /* Gamma prices a block, and DFT-LQ gives the gain. */
    FAMILY_SPLITTING,
    /* On the relaxation. Leaves a topology in work->proposed and its own gain in work->current. */
    FAMILY_SHRINKING,
    /* On the true cost. Leaves its own gain in work->current. */
    FAMILY_DIRECT,
} method_family;

typedef struct {
    const char *name, *summary;
    method_family family;
    bool prices_norms; /* gamma is a cost per unit of norm */
    const stage_kind *warm_start, *main;
} method_entry;

/* Automatic is psgd-dr. NULL past the last. */
const method_entry *method_entry_of(slq_method method);

#endif
