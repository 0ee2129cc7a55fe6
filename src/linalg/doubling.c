#include "linalg/doubling.h"

static const struct {
    int squarings;       /* at most; they multiply the round-off of P by 2 each */
    double largest_norm; /* of a power; its square would swamp the rest with round-off */
} settings = {.squarings = 28, .largest_norm = 1e6};

bool doubling_sum(matrix X, matrix P, double tolerance, matrix scratch)
{
    for (int k = 0; k < settings.squarings; k++) {
        const double norm = matrix_norm(P);
        if (!(norm >= tolerance && norm < settings.largest_norm))
            return norm < tolerance;
        if (X.data) {
            matrix_multiply(scratch, 1.0, P, PLAIN, X, PLAIN, 0.0);
            matrix_multiply(X, 1.0, scratch, PLAIN, P, TRANSPOSED, 1.0);
        }
        matrix_multiply(scratch, 1.0, P, PLAIN, P, PLAIN, 0.0);
        const matrix square = scratch;
        scratch = P;
        P = square;
    }
    return false;
}
