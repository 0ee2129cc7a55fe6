/* Scaling and squaring of Taylor's series. It carries E = exp(A) - I, so that slow modes are not
 * lost against the identity while A is scaled down for the fast ones. */
#include "linalg/exponential.h"

#include <math.h>

/* Enough for double precision at a norm of 1/8. */
enum { TERMS = 10, EXTRA_HALVINGS = 3 };

bool matrix_exponential(matrix A)
{
    const double norm = matrix_norm(A);
    if (!isfinite(norm)) {
        matrix_fill(A, NAN);
        return true;
    }
    memory_pool pool = {0};
    const matrix E = matrix_new(&pool, A.rows, A.rows), next = matrix_clone(&pool, A);
    const bool fits = !pool.failed;
    if (fits) {
        int exponent = 0;
        frexp(norm, &exponent);
        const int halvings = exponent + EXTRA_HALVINGS > 0 ? exponent + EXTRA_HALVINGS : 0;
        matrix_scale(A, ldexp(1.0, -halvings));
        for (int term = TERMS; term >= 1; term--) {
            matrix_add_identity(E, 1.0);
            matrix_multiply(next, 1.0 / term, A, PLAIN, E, PLAIN, 0.0);
            matrix_copy(E, next);
        }
        for (int k = 0; k < halvings; k++) {
            matrix_multiply(next, 1.0, E, PLAIN, E, PLAIN, 0.0);
            matrix_combine(E, 2.0, E, 1.0, next);
        }
        matrix_copy(A, E);
        matrix_add_identity(A, 1.0);
    }
    pool_release(&pool);
    return fits;
}
