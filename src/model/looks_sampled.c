/* Sampling puts the poles near 1: exp(A T) is about I + A T. A continuous plant with its poles
 * there would be unstable in nearly every mode, and all at much the same rate. */
#include "base/error.h"
#include "linalg/matrix.h"
#include "model/model.h"

/* Bounds on the means of the poles and of their squares, trace(A) / n and trace(A A) / n. */
static const struct {
    double least_mean, greatest_mean, least_mean_square, greatest_mean_square;
} NEAR_ONE = {0.6, 1.15, 0.35, 1.35};

bool model_looks_sampled(const slq_model_data *data, slq_error *warning)
{
    const matrix A = data->A[0];
    const int n = A.rows - data->integrators;
    double mean = 0.0, mean_square = 0.0;
    bool is_identity = true; /* which is a textbook's plant sooner than a sampled one */
    for (int j = 0; j < n && data->dt == 0.0; j++) {
        mean += AT(A, j, j) / n;
        for (int i = 0; i < n; i++) {
            mean_square += AT(A, i, j) * AT(A, j, i) / n;
            is_identity &= AT(A, i, j) == (i == j);
        }
    }
    if (n < 2 || is_identity ||
        !(mean >= NEAR_ONE.least_mean && mean <= NEAR_ONE.greatest_mean &&
          mean_square >= NEAR_ONE.least_mean_square &&
          mean_square <= NEAR_ONE.greatest_mean_square))
        return false;
    error_set(warning, SLQ_OK,
              "If it is sampled, give its step, as in 'dt: 0.01'. In a model, 'dt: 0' confirms "
              "continuous time.",
              "A has its poles near 1, like a plant in discrete time, but is taken as continuous");
    return true;
}
