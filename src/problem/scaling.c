/* Osborne's balancing depends on where it starts, and has no limit where the plant is reducible.
 * So it starts from a least-squares fit that brings the logarithm of each coupling to that of the
 * plant's rate, and takes a fixed number of sweeps. That fit moves exactly with the units.
 *
 * Entries such as 1e-30, from round-off or from a decaying kernel, mislead the fit. Where there are
 * any, the couplings that form loops are balanced to the end, and a second fit holds them there. */
#include "problem/scaling.h"

#include <math.h>
#include <stdlib.h>

#include "linalg/symmetric.h"
#include "problem/balancing.h"

static const struct {
    double negligible;         /* couplings below this share of the rate stay unbalanced */
    double misleading;         /* one that is left below this share has misled the first fit */
    double negligible_weight;  /* in the second fit, so as to settle only what nothing else does */
    double disturbance_weight; /* likewise, in both: B1 has no part in the Riccati equation */
    double largest_logarithm;  /* of a scale whose square still fits a double */
} settings = {.negligible = 1e-2,
              .misleading = 1e-6,
              .negligible_weight = 1e-4,
              .disturbance_weight = 1e-3,
              .largest_logarithm = 300.0};

/* In discrete time the rates are those of A - I, and so per step. */
static void measure(const plant_magnitudes *magnitudes, const slq_model_data *model,
                    const double *input_scale)
{
    for (int v = 0; v < model->vertices; v++)
        for (int i = 0; i < magnitudes->n; i++) {
            for (int j = 0; j < magnitudes->n; j++)
                AT(magnitudes->coupling, j, i) =
                    fmax(AT(magnitudes->coupling, j, i),
                         fabs(AT(model->A[v], j, i) - (i == j && model->dt > 0.0)));
            for (int k = 0; k < model->inputs; k++) {
                const double entry = AT(model->B2[v], i, k) * input_scale[k];
                magnitudes->reach[i] += entry * entry / model->vertices;
            }
            magnitudes->weight[i] = fmax(AT(model->Q, i, i), 0.0);
        }
}

static int by_value(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The median over the states of their fastest short loop, which no change of units alters. */
static double typical_rate(const plant_magnitudes *magnitudes, double *rates)
{
    int count = 0;
    for (int i = 0; i < magnitudes->n; i++) {
        double square = magnitudes->reach[i] * magnitudes->weight[i];
        for (int j = 0; j < magnitudes->n; j++)
            square = fmax(square, AT(magnitudes->coupling, i, j) * AT(magnitudes->coupling, j, i));
        if (square > 0.0 && isfinite(square))
            rates[count++] = sqrt(square);
    }
    qsort(rates, (size_t)count, sizeof *rates, by_value);
    return count > 0 ? rates[count / 2] : 1.0;
}

/* The normal equations for the logarithms of the factors by which the scales change. */
typedef struct {
    matrix normal, logs;
    bool *settled;  /* tied to something that has units of its own */
    bool is_second; /* it holds the couplings that are not negligible */
} log_fit;

/* One term of the fit: weight * (change of the coupling's logarithm + excess)^2. */
typedef struct {
    double weight, excess;
} fit_term;

/* `excess` is log(coupling / rate). */
static fit_term term_for(const log_fit *fit, double excess)
{
    if (!fit->is_second)
        return (fit_term){1.0, excess};
    if (excess >= log(settings.negligible))
        return (fit_term){1.0, 0.0};
    return (fit_term){settings.negligible_weight / (excess * excess), excess};
}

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

static void add_state(const log_fit *fit, const plant_magnitudes *magnitudes, matrix B1, int j)
{
    const double log_rate = log(magnitudes->rate);
    for (int i = 0; i < magnitudes->n; i++) {
        if (i == j || AT(magnitudes->coupling, i, j) == 0.0)
            continue;
        const fit_term term = term_for(fit, log(AT(magnitudes->coupling, i, j)) - log_rate);
        AT(fit->normal, i, i) += term.weight;
        AT(fit->normal, j, j) += term.weight;
        AT(fit->normal, i, j) -= term.weight;
        AT(fit->normal, j, i) -= term.weight;
        AT(fit->logs, i, 0) += term.weight * term.excess;
        AT(fit->logs, j, 0) -= term.weight * term.excess;
    }
    if (magnitudes->reach[j] > 0.0) {
        const fit_term term = term_for(fit, 0.5 * (log(magnitudes->reach[j]) - log_rate));
        tie(fit, j, term.weight, term.excess);
    }
    if (magnitudes->weight[j] > 0.0) {
        const fit_term term = term_for(fit, 0.5 * (log(magnitudes->weight[j]) - log_rate));
        tie(fit, j, term.weight, -term.excess);
    }
    const double noise = matrix_norm(matrix_block(B1, j, 0, 1, B1.cols)) / magnitudes->scale[j];
    const double weight =
        fit->is_second ? settings.disturbance_weight * settings.negligible_weight : 1.0;
    if (noise > 0.0)
        tie(fit, j, settings.disturbance_weight * weight, log(noise) - 0.5 * log_rate);
}

static void fit_logarithms(const log_fit *fit, const plant_magnitudes *magnitudes, matrix B1)
{
    matrix_fill(fit->normal, 0.0);
    matrix_fill(fit->logs, 0.0);
    for (int j = 0; j < magnitudes->n; j++) {
        fit->settled[j] = false;
        add_state(fit, magnitudes, B1, j);
    }
    for (int j = 0; j < magnitudes->n; j++)
        if (fit->settled[j])
            spread_settled(fit, j);
    /* A part that is tied to nothing looks the same at any common scale. */
    for (int j = 0; j < magnitudes->n; j++)
        if (!fit->settled[j]) {
            tie(fit, j, 1.0, 0.0);
            spread_settled(fit, j);
        }
    if (!cholesky_factor(fit->normal))
        return;
    cholesky_solve(fit->logs, fit->normal, FROM_LEFT);
    for (int j = 0; j < magnitudes->n; j++)
        if (fabs(AT(fit->logs, j, 0) + log(magnitudes->scale[j])) < settings.largest_logarithm)
            magnitudes_rescale(magnitudes, j, exp(AT(fit->logs, j, 0)));
}

static bool is_misleading(double share)
{
    return share > 0.0 && share < settings.misleading;
}

static bool fit_was_misled(const plant_magnitudes *magnitudes)
{
    for (int j = 0; j < magnitudes->n; j++) {
        if (is_misleading(sqrt(magnitudes->reach[j] / magnitudes->rate)) ||
            is_misleading(sqrt(magnitudes->weight[j] / magnitudes->rate)))
            return true;
        for (int i = 0; i < magnitudes->n; i++)
            if (i != j && is_misleading(AT(magnitudes->coupling, i, j) / magnitudes->rate))
                return true;
    }
    return false;
}

/* False where memory ran out. */
static bool scale_states(log_fit *fit, const plant_magnitudes *magnitudes, matrix B1)
{
    matrix_fill(matrix_view(magnitudes->scale, magnitudes->n, 1), 1.0);
    fit_logarithms(fit, magnitudes, B1);
    balance_locally(magnitudes, settings.negligible);
    if (!fit_was_misled(magnitudes))
        return true;
    if (!balance_globally(magnitudes, settings.negligible))
        return false;
    fit->is_second = true;
    fit_logarithms(fit, magnitudes, B1);
    balance_locally(magnitudes, settings.negligible);
    return true;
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
    plant_magnitudes magnitudes = {n,
                                   matrix_new(&scratch, n, n),
                                   POOL_ARRAY(&scratch, double, n),
                                   POOL_ARRAY(&scratch, double, n),
                                   scaling.state_scale,
                                   1.0};
    log_fit fit = {matrix_new(&scratch, n, n), matrix_new(&scratch, n, 1),
                   POOL_ARRAY(&scratch, bool, n), false};
    pool->failed |= scratch.failed;
    if (!pool->failed) {
        for (int k = 0; k < m; k++)
            scaling.input_scale[k] =
                AT(model->R, k, k) != 0.0 ? 1.0 / sqrt(fabs(AT(model->R, k, k))) : 1.0;
        measure(&magnitudes, model, scaling.input_scale);
        scaling.rate = magnitudes.rate = typical_rate(&magnitudes, scaling.state_scale);
        pool->failed |= !scale_states(&fit, &magnitudes, model->B1);
        if (kind == SCALE_BY_POWERS_OF_TWO) {
            round_to_powers_of_two(scaling.state_scale, n);
            round_to_powers_of_two(scaling.input_scale, m);
        }
    }
    pool_release(&scratch);
    return scaling;
}
