/* The methods that a user can choose, as the stages that they run. */
#ifndef SLQ_DESIGN_METHODS_H
#define SLQ_DESIGN_METHODS_H

#include "method/method.h"

typedef enum {
    FAMILY_SPLITTING, /* proposes a topology, and the optimum on that is the gain */
    FAMILY_SHRINKING, /* on the bound, with a gain of its own as well */
    FAMILY_DIRECT,    /* on the true cost, with a gain of its own */
} method_family;

typedef struct {
    const char *name, *summary;
    method_family family;
    bool prices_norms; /* gamma is a cost per unit of norm */
    bool needs_bound;
    const method_kind *warm_start, *main;
} method_entry;

/* Automatic is psgd-dr. NULL past the last. */
const method_entry *method_entry_of(slq_method method);

#endif
