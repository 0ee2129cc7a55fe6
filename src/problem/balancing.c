/* With x the logarithms of the scales, and all in units of the rate, the sum of squares is
 *
 *     f = sum coupling_ij^2 exp(2 x_j - 2 x_i) + sum (reach_i exp(-2 x_i) + weight_i exp(2 x_i)).
 *
 * It is convex, and its Hessian is the Laplacian of a graph whose edges weigh these terms. */
#include "problem/balancing.h"

#include <math.h>

#include "linalg/symmetric.h"

static const struct {
    int sweeps;
    int newton_steps; /* at most; a coupling in no loop falls by exp(1/2) in each */
    int halvings;     /* at most, of one step */
    double damping;   /* added to the Hessian, which is singular where a part is tied to nothing */
} settings = {.sweeps = 20, .newton_steps = 60, .halvings = 20, .damping = 1e-10};

void magnitudes_rescale(const plant_magnitudes *magnitudes, int state, double factor)
{
    const double inverse = 1.0 / factor;
    for (int k = 0; k < magnitudes->n; k++) {
        AT(magnitudes->coupling, state, k) *= inverse;
        AT(magnitudes->coupling, k, state) *= factor;
    }
    magnitudes->reach[state] *= inverse * inverse;
    magnitudes->weight[state] *= factor * factor;
    magnitudes->scale[state] *= factor;
}

/* Evens out what flows into a state and what flows out of it. */
static double balancing_factor(const plant_magnitudes *magnitudes, int state, double negligible)
{
    const double reach = magnitudes->reach[state], weight = magnitudes->weight[state];
    const double least = negligible * magnitudes->rate;
    double inward = least * least + reach * (reach + magnitudes->rate);
    double outward = least * least + weight * (weight + magnitudes->rate);
    for (int k = 0; k < magnitudes->n; k++) {
        inward += AT(magnitudes->coupling, state, k) * AT(magnitudes->coupling, state, k);
        outward += AT(magnitudes->coupling, k, state) * AT(magnitudes->coupling, k, state);
    }
    /* The reach and the weight enter to the fourth power, so a full step could overshoot. */
    const double factor = pow(inward / outward, 1.0 / 6.0);
    return isnormal(factor) ? factor : 1.0;
}

void balance_locally(const plant_magnitudes *magnitudes, double negligible)
{
    for (int sweep = 0; sweep < settings.sweeps; sweep++)
        for (int state = 0; state < magnitudes->n; state++)
            magnitudes_rescale(magnitudes, state, balancing_factor(magnitudes, state, negligible));
}

/* f, once each scale is multiplied by its factor. */
static double sum_of_squares(const plant_magnitudes *magnitudes, const double *factors)
{
    double sum = 0.0;
    for (int j = 0; j < magnitudes->n; j++) {
        const double square = factors[j] * factors[j], own = factors[j] / magnitudes->rate;
        sum += (magnitudes->reach[j] / square + magnitudes->weight[j] * square) / magnitudes->rate;
        for (int i = 0; i < magnitudes->n; i++) {
            const double entry = i == j ? 0.0 : AT(magnitudes->coupling, i, j) * own / factors[i];
            sum += entry * entry;
        }
    }
    return sum;
}

/* Fills the Hessian of f / 2, and minus its gradient. */
static void linearise(const plant_magnitudes *magnitudes, matrix hessian, matrix descent)
{
    const double rate = magnitudes->rate;
    for (int j = 0; j < magnitudes->n; j++) {
        double inward = magnitudes->reach[j] / rate, outward = magnitudes->weight[j] / rate;
        for (int i = 0; i < magnitudes->n; i++) {
            const double in = i == j ? 0.0 : AT(magnitudes->coupling, j, i) / rate;
            const double out = i == j ? 0.0 : AT(magnitudes->coupling, i, j) / rate;
            AT(hessian, i, j) = -2.0 * (in * in + out * out);
            inward += in * in;
            outward += out * out;
        }
        AT(hessian, j, j) = 2.0 * (inward + outward) * (1.0 + settings.damping) + settings.damping;
        AT(descent, j, 0) = inward - outward;
    }
}

/* False where no length of the step lowers f. */
static bool take_step(const plant_magnitudes *magnitudes, matrix step, double *factors)
{
    matrix_fill(matrix_view(factors, magnitudes->n, 1), 1.0);
    const double before = sum_of_squares(magnitudes, factors);
    for (int halvings = 0; halvings <= settings.halvings; halvings++) {
        for (int k = 0; k < magnitudes->n; k++)
            factors[k] = exp(ldexp(AT(step, k, 0), -halvings));
        if (!(sum_of_squares(magnitudes, factors) < before))
            continue;
        for (int k = 0; k < magnitudes->n; k++)
            magnitudes_rescale(magnitudes, k, factors[k]);
        return true;
    }
    return false;
}

bool balance_globally(const plant_magnitudes *magnitudes, double negligible)
{
    const int n = magnitudes->n;
    memory_pool pool = {0};
    const matrix hessian = matrix_new(&pool, n, n), descent = matrix_new(&pool, n, 1);
    const matrix step = matrix_new(&pool, n, 1);
    double *factors = POOL_ARRAY(&pool, double, n);
    const bool fits = !pool.failed;
    for (int k = 0; fits && k < settings.newton_steps; k++) {
        linearise(magnitudes, hessian, descent);
        if (!cholesky_factor(hessian))
            break;
        matrix_copy(step, descent);
        cholesky_solve(step, hessian, FROM_LEFT);
        /* A coupling c in no loop adds c^2 / 2 to this product. */
        if (4.0 * matrix_dot(step, descent) < negligible * negligible ||
            !take_step(magnitudes, step, factors))
            break;
    }
    pool_release(&pool);
    return fits;
}
