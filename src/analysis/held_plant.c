/* Taylor's series on a short step h, which is then doubled up to the period. With E = exp(H h), its
 * corner P = exp(A h), and U(h) the integral of V(t),
 *
 *     W(2h) = W + E'W E,    V(2h) = V + P V P',    U(2h) = U + h V + P U P'. */
#include "analysis/held_plant.h"

#include <math.h>

/* With |H| h at most 1/4, the first term that is left out is below 1e-16. */
enum { TERMS = 14, EXTRA_HALVINGS = 2 };

held_plant held_plant_new(memory_pool *pool, int n, int m)
{
    return (held_plant){.flow = matrix_new(pool, n + m, n + m),
                        .weight = matrix_new(pool, n + m, n + m),
                        .noise = matrix_new(pool, n, n),
                        .Q = matrix_new(pool, n, n),
                        .mean_noise = matrix_new(pool, n, n),
                        .step = matrix_new(pool, n + m, n + m),
                        .term = matrix_new(pool, n + m, n + m),
                        .product = matrix_new(pool, n + m, n + m)};
}

static matrix corner(matrix whole, int size)
{
    return matrix_block(whole, 0, 0, size, size);
}

/* Replaces X by the mean of exp(F t) X exp(F't) over the short step, where F is the flow's corner
 * or its transpose. `mean`, unless absent, gets the mean of that mean's integral, divided by h. */
static void average_on_step(const held_plant *plant, orientation as, matrix X, matrix mean)
{
    const matrix F = corner(plant->flow, X.rows), term = corner(plant->term, X.rows);
    const matrix product = corner(plant->product, X.rows);
    matrix_copy(term, X);
    if (mean.data)
        matrix_combine(mean, 0.5, X, 0.0, X);
    for (int k = 1; k < TERMS; k++) {
        matrix_multiply(product, 1.0, F, as, term, PLAIN, 0.0);
        matrix_symmetrise(product, 1.0 / (k + 1));
        matrix_copy(term, product);
        matrix_add(X, 1.0, term);
        if (mean.data)
            matrix_add(mean, 1.0 / (k + 2), term);
    }
}

/* X += op(E) X op(E)', with the corner of E that fits. */
static void add_carried(const held_plant *plant, orientation as, matrix X)
{
    const matrix E = corner(plant->flow, X.rows), product = corner(plant->product, X.rows);
    matrix_multiply(product, 1.0, E, as, X, PLAIN, 0.0);
    matrix_multiply(X, 1.0, product, PLAIN, E, as == PLAIN ? TRANSPOSED : PLAIN, 1.0);
}

/* plant->step = exp(flow) - I, in which slow modes are not lost against the identity. */
static void start_step(const held_plant *plant)
{
    matrix_fill(plant->step, 0.0);
    for (int k = TERMS - 1; k >= 1; k--) {
        matrix_add_identity(plant->step, 1.0);
        matrix_multiply(plant->product, 1.0 / k, plant->flow, PLAIN, plant->step, PLAIN, 0.0);
        matrix_copy(plant->step, plant->product);
    }
}

static void set_flow_to_step(const held_plant *plant)
{
    matrix_copy(plant->flow, plant->step);
    matrix_add_identity(plant->flow, 1.0);
}

void held_plant_sample(held_plant *plant, double period)
{
    const double norm = matrix_norm(plant->flow) * period;
    int exponent = 0;
    if (isfinite(norm))
        frexp(norm, &exponent);
    const int doublings = exponent + EXTRA_HALVINGS > 0 ? exponent + EXTRA_HALVINGS : 0;
    matrix_copy(plant->Q, corner(plant->weight, plant->Q.rows));
    matrix_scale(plant->flow, ldexp(period, -doublings));
    /* These hold W / h, V / h and U / h^2. */
    average_on_step(plant, TRANSPOSED, plant->weight, (matrix){0});
    average_on_step(plant, PLAIN, plant->noise, plant->mean_noise);
    start_step(plant);
    set_flow_to_step(plant);
    for (int k = 0; k < doublings; k++) {
        add_carried(plant, PLAIN, plant->mean_noise);
        matrix_combine(plant->mean_noise, 0.25, plant->mean_noise, 0.25, plant->noise);
        add_carried(plant, PLAIN, plant->noise);
        matrix_symmetrise(plant->noise, 0.25);
        add_carried(plant, TRANSPOSED, plant->weight);
        matrix_symmetrise(plant->weight, 0.25);
        matrix_multiply(plant->product, 1.0, plant->step, PLAIN, plant->step, PLAIN, 0.0);
        matrix_combine(plant->step, 2.0, plant->step, 1.0, plant->product);
        set_flow_to_step(plant);
    }
    matrix_scale(plant->noise, period);
    plant->between = period * matrix_dot(plant->Q, plant->mean_noise);
}
