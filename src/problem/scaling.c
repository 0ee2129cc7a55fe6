/* Osborne's balancing depends on where it starts, and has no limit where the plant is reducible.
 * So it starts from the least-squares fit of the couplings' logarithms, which moves exactly with
 * the units, and takes a fixed number of sweeps. */
#include "problem/scaling.h"

#include <math.h>
#include <stdlib.h>

#include "linalg/symmetric.h"

static const struct {
    int sweeps;                /* of Osborne's balancing */
    double disturbance_weight; /* in the fit: B1 only settles states that nothing else does */
    double negligible_rate;    /* couplings below this share of the typical rate stay unbalanced */
    double largest_logarithm;  /* of a scale whose square still fits a double */
} settings = {
    .sweeps = 20, .disturbance_weight = 1e-3, .negligible_rate = 1e-2, .largest_logarithm = 300.0};

/* The sizes that the units act on. */
typedef struct {
    int n;
    matrix coupling;        /* the largest |A| over the vertices */
    double *reach, *weight; /* the diagonals of B diag(R)^-1 B' and Q */
    double rate;
} magnitudes;

static void measure(const magnitudes *sizes, const slq_model_data *model, const double *input_scale)
{
    for (int v = 0; v < model->vertices; v++)
        for (int i = 0; i < sizes->n; i++) {
            for (int j = 0; j < sizes->n; j++)
                AT(sizes->coupling, j, i) =
                    fmax(AT(sizes->coupling, j, i), fabs(AT(model->A[v], j, i)));
            for (int k = 0; k < model->inputs; k++) {
                const double entry = AT(model->B2[v], i, k) * input_scale[k];
                sizes->reach[i] += entry * entry / model->vertices;
            }
            sizes->weight[i] = fmax(AT(model->Q, i, i), 0.0);
        }
}

static int by_value(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The median over the states of their fastest short loop, which no change of units alters. */
static double typical_rate(const magnitudes *sizes, double *rates)
{
    int count = 0;
    for (int i = 0; i < sizes->n; i++) {
        double square = sizes->reach[i] * sizes->weight[i];
        for (int j = 0; j < sizes->n; j++)
            square = fmax(square, AT(sizes->coupling, i, j) * AT(sizes->coupling, j, i));
        if (square > 0.0 && isfinite(square))
            rates[count++] = sqrt(square);
    }
    qsort(rates, (size_t)count, sizeof *rates, by_value);
    return count > 0 ? rates[count / 2] : 1.0;
}

/* The normal equations for the logarithms of the scales. */
typedef struct {
    matrix normal, logs;
    bool *settled; /* tied to something that has units of its own */
} log_fit;

static void tie(const log_fit *fit, int state, double weight, double wanted)
{
    AT(fit->normal, state, state) += weight;
    AT(fit->logs, state, 0) += weight * wanted;
    fit->settled[state] = true;
}

static void spread_settled(const log_fit *fit, int state)
{
    for (int other = 0; other < fit->normal.rows; other++)
        if (!fit->settled[other] && AT(fit->normal, other, state) != 0.0) {
            fit->settled[other] = true;
            spread_settled(fit, other);
        }
}

static void fit_logarithms(const log_fit *fit, const magnitudes *sizes, matrix B1, double *scale)
{
    const double log_rate = log(sizes->rate);
    for (int j = 0; j < sizes->n; j++) {
        for (int i = 0; i < sizes->n; i++) {
            if (i == j || AT(sizes->coupling, i, j) == 0.0)
                continue;
            const double excess = log(AT(sizes->coupling, i, j)) - log_rate;
            AT(fit->normal, i, i) += 1.0;
            AT(fit->normal, j, j) += 1.0;
            AT(fit->normal, i, j) -= 1.0;
            AT(fit->normal, j, i) -= 1.0;
            AT(fit->logs, i, 0) += excess;
            AT(fit->logs, j, 0) -= excess;
        }
        if (sizes->reach[j] > 0.0)
            tie(fit, j, 1.0, 0.5 * (log(sizes->reach[j]) - log_rate));
        if (sizes->weight[j] > 0.0)
            tie(fit, j, 1.0, 0.5 * (log_rate - log(sizes->weight[j])));
        const double noise = matrix_norm(matrix_block(B1, j, 0, 1, B1.cols));
        if (noise > 0.0)
            tie(fit, j, settings.disturbance_weight, log(noise) - 0.5 * log_rate);
    }
    for (int j = 0; j < sizes->n; j++)
        if (fit->settled[j])
            spread_settled(fit, j);
    /* A part that is tied to nothing looks the same at any common scale. */
    for (int j = 0; j < sizes->n; j++)
        if (!fit->settled[j]) {
            tie(fit, j, 1.0, 0.0);
            spread_settled(fit, j);
        }
    if (cholesky_factor(fit->normal))
        cholesky_solve(fit->logs, fit->normal, FROM_LEFT);
    for (int j = 0; j < sizes->n; j++)
        scale[j] =
            fabs(AT(fit->logs, j, 0)) < settings.largest_logarithm ? exp(AT(fit->logs, j, 0)) : 1.0;
}

static void rescale_state(const magnitudes *sizes, int state, double factor)
{
    const double inverse = 1.0 / factor;
    for (int k = 0; k < sizes->n; k++) {
        AT(sizes->coupling, state, k) *= inverse;
        AT(sizes->coupling, k, state) *= factor;
    }
    sizes->reach[state] *= inverse * inverse;
    sizes->weight[state] *= factor * factor;
}

/* Evens out what flows into a state and what flows out of it. */
static double balancing_factor(const magnitudes *sizes, int state)
{
    const double reach = sizes->reach[state], weight = sizes->weight[state];
    const double least = settings.negligible_rate * sizes->rate;
    double inward = least * least + reach * (reach + sizes->rate);
    double outward = least * least + weight * (weight + sizes->rate);
    for (int k = 0; k < sizes->n; k++) {
        inward += AT(sizes->coupling, state, k) * AT(sizes->coupling, state, k);
        outward += AT(sizes->coupling, k, state) * AT(sizes->coupling, k, state);
    }
    /* The reach and the weight enter to the fourth power, so a full step could overshoot. */
    const double factor = pow(inward / outward, 1.0 / 6.0);
    return isnormal(factor) ? factor : 1.0;
}

static void balance(const magnitudes *sizes, double *scale)
{
    for (int state = 0; state < sizes->n; state++)
        rescale_state(sizes, state, scale[state]);
    for (int sweep = 0; sweep < settings.sweeps; sweep++)
        for (int state = 0; state < sizes->n; state++) {
            const double factor = balancing_factor(sizes, state);
            rescale_state(sizes, state, factor);
            scale[state] *= factor;
        }
}

static void round_to_powers_of_two(double *scales, int count)
{
    for (int k = 0; k < count; k++)
        scales[k] = exp2(round(log2(scales[k])));
}

unit_scaling unit_scaling_new(memory_pool *pool, const slq_model_data *model, scaling_kind kind)
{
    const int n = model->states, m = model->inputs;
    unit_scaling scaling = {POOL_ARRAY(pool, double, n), POOL_ARRAY(pool, double, m), 1.0};
    memory_pool scratch = {0};
    magnitudes sizes = {n, matrix_new(&scratch, n, n), POOL_ARRAY(&scratch, double, n),
                        POOL_ARRAY(&scratch, double, n), 1.0};
    const log_fit fit = {matrix_new(&scratch, n, n), matrix_new(&scratch, n, 1),
                         POOL_ARRAY(&scratch, bool, n)};
    pool->failed |= scratch.failed;
    if (!pool->failed) {
        for (int k = 0; k < m; k++)
            scaling.input_scale[k] =
                AT(model->R, k, k) != 0.0 ? 1.0 / sqrt(fabs(AT(model->R, k, k))) : 1.0;
        measure(&sizes, model, scaling.input_scale);
        scaling.rate = sizes.rate = typical_rate(&sizes, scaling.state_scale);
        fit_logarithms(&fit, &sizes, model->B1, scaling.state_scale);
        balance(&sizes, scaling.state_scale);
        if (kind == SCALE_BY_POWERS_OF_TWO) {
            round_to_powers_of_two(scaling.state_scale, n);
            round_to_powers_of_two(scaling.input_scale, m);
        }
    }
    pool_release(&scratch);
    return scaling;
}
