/* Integral action, as further states and outputs of the plant. */
#ifndef SLQ_INTEGRATORS_H
#define SLQ_INTEGRATORS_H

#include "linalg/matrix.h"
#include "model/layout.h"
#include "model/model.h"

/* Appends an integrator for each of the entries to the matrices and to the layout's parts. B1, Q
 * and N may be absent, as in slq_model_create. All that is new lives in the pool. */
slq_code integrators_append(memory_pool *pool, const integrated_entry *entries, int count,
                            slq_model_data *data, layout_parts *parts, slq_error *error);

/* Sets what depends on data->feedback, in new matrices: the integrands, and the sensor noise in the
 * last rows of B1. SLQ_ERROR_ARGUMENT where an integrated state is not measured. */
slq_code integrators_connect(memory_pool *pool, const integrated_entry *entries,
                             slq_model_data *data, slq_error *error);

#endif
