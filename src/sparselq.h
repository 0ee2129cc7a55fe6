/* libsparselq: group-sparse state feedback u = -K x for dx/dt = A x + B2 u + B1 w.
 *
 * This is the one header to include. The library never prints, exits or handles signals.
 *
 * - Indices count from 0, and matrices are stored by columns.
 * - A function that can fail returns slq_code and fills its slq_error, which may be NULL.
 * - What comes back through a pointer to a pointer is the caller's, to pass to its destroy
 *   function. Those accept NULL. A returned const pointer lives as long as its owner.
 * - Structs and enums grow at the end only. A number that does not apply is NaN, a count -1.
 * - Const objects may be shared between threads.
 */
#ifndef SPARSELQ_H
#define SPARSELQ_H

#ifdef __cplusplus
extern "C" {
#endif

#include "sparselq/analysis.h"
#include "sparselq/base.h"
#include "sparselq/design.h"
#include "sparselq/io.h"
#include "sparselq/model.h"
#include "sparselq/solve.h"

#ifdef __cplusplus
}
#endif

#endif
