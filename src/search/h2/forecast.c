/* A row that reads the states S has the weights w = H z_S, with H = L_SS^-1 and the targets z.
 * Dropping block a loses w_a' H_aa^-1 w_a. With C = H L_S: and the residual r = z - L_:S w, adding
 * block b gains r_b' D^-1 r_b, where D = L_bb - L_bS C_b. After dropping a, r_b grows by
 * C_ab' H_aa^-1 w_a and D by C_ab' H_aa^-1 C_ab. */
#include "search/h2/forecast.h"

#include <math.h>
#include <string.h>

#include "base/pattern.h"
#include "linalg/symmetric.h"

enum { KEPT_BITS = 17, FLOPS_OF_A_BLOCK = 30, FLOPS_OF_A_ROW = 6000 };
static const flip no_flip = {NO_BLOCK, NO_BLOCK, INFINITY};

forecast forecast_new(memory_pool *pool, const lq_plant *plant)
{
    const int n = plant->n, m = plant->m, rows = plant->inputs.count;
    const int blocks = rows * plant->states.count;
    return (forecast){
        .plant = plant,
        .pattern = pattern_new(pool, rows, plant->states.count),
        .rows = POOL_ARRAY(pool, row_forecast, rows),
        .flips = POOL_ARRAY(pool, flip, blocks),
        .swaps = POOL_ARRAY(pool, flip, blocks),
        .input_roots = input_roots_new(pool, plant),
        .covariance = matrix_new(pool, n, n),
        .targets = matrix_new(pool, n, m),
        .inverse_root = matrix_new(pool, n, n),
        .weights = matrix_new(pool, n, m),
        .spill = matrix_new(pool, n, n),
        .residual = matrix_new(pool, n, m),
        .spare = matrix_new(pool, n, n),
        .small = {matrix_new(pool, n, n), matrix_new(pool, n, m)},
        .support = POOL_ARRAY(pool, int, n),
        .factored = POOL_ARRAY(pool, int, n),
    };
}

static matrix input_columns(const lq_plant *plant, matrix tall, int row)
{
    return matrix_block(tall, 0, plant->inputs.start[row], tall.rows,
                        group_size(plant->inputs, row));
}

void forecast_load(forecast *model, slq_pattern pattern, const tuned_point *point)
{
    const lq_plant *plant = model->plant;
    matrix_copy(model->covariance, point->covariance);
    make_definite(model->covariance, model->spare);
    matrix_multiply(model->targets, 1.0, model->covariance, PLAIN, point->K, TRANSPOSED, 0.0);
    matrix_transpose(model->residual, point->gradient);
    for (int row = 0; row < pattern.rows; row++) {
        const matrix root = input_block(plant, model->input_roots, row);
        const matrix target = input_columns(plant, model->targets, row);
        const matrix pull = input_columns(plant, model->residual, row);
        triangle_multiply(target, root, PLAIN, FROM_RIGHT);
        triangle_solve(pull, root, TRANSPOSED, FROM_RIGHT);
        matrix_add(target, -0.5, pull);
        model->rows[row].rated = RATED_NOTHING;
    }
    pattern_copy(model->pattern, pattern);
    model->factored_count = -1;
}

static void toggle(forecast *model, int block)
{
    if (block == NO_BLOCK)
        return;
    model->pattern.on[block] = !model->pattern.on[block];
    model->rows[block % model->pattern.rows].rated = RATED_NOTHING;
}

void forecast_set_pattern(forecast *model, slq_pattern pattern)
{
    for (int block = 0; block < pattern_size(pattern); block++)
        if (model->pattern.on[block] != pattern.on[block])
            toggle(model, block);
}

void forecast_apply(forecast *model, flip change)
{
    toggle(model, change.drop);
    toggle(model, change.add);
}

/* Returns the row's weights. Leaves the inverse of L_SS's Cholesky factor, and in `residual` that
 * times the targets. */
static matrix fit_row(forecast *model, int row)
{
    const int count = row_support(model->plant, model->pattern, row, model->support);
    const size_t bytes = (size_t)count * sizeof(int);
    const matrix root = matrix_view(model->inverse_root.data, count, count);
    if (count > 0 &&
        (count != model->factored_count || memcmp(model->support, model->factored, bytes) != 0)) {
        matrix_gather(root, model->covariance, model->support, model->support);
        if (!cholesky_factor(root))
            matrix_set_identity(root, 1.0);
        triangle_invert(root);
        memcpy(model->factored, model->support, bytes);
        model->factored_count = count;
        model->effort += (double)count * count * count;
    }
    model->effort += FLOPS_OF_A_ROW;
    const matrix target = input_columns(model->plant, model->targets, row);
    const matrix weights = matrix_view(model->weights.data, count, target.cols);
    const matrix half = matrix_view(model->residual.data, count, target.cols);
    matrix_gather(weights, target, model->support, NULL);
    matrix_multiply(half, 1.0, root, PLAIN, weights, PLAIN, 0.0);
    matrix_multiply(weights, 1.0, root, TRANSPOSED, half, PLAIN, 0.0);
    return weights;
}

void forecast_gain(forecast *model, matrix K)
{
    matrix_fill(K, 0.0);
    for (int row = 0; row < model->pattern.rows; row++) {
        const matrix weights = fit_row(model, row), rows = input_rows(model->plant, K, row);
        triangle_solve(weights, input_block(model->plant, model->input_roots, row), PLAIN,
                       FROM_RIGHT);
        for (int k = 0; k < weights.rows; k++)
            for (int input = 0; input < weights.cols; input++)
                AT(rows, input, model->support[k]) = AT(weights, k, input);
    }
}

/* Blocks are mostly of one or two states, and there are millions of them to rate, so their algebra
 * is written out. This one is target = base + sign * left' right; the base may be absent. */
static inline void inner_product(matrix target, matrix base, double sign, matrix left, matrix right)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++) {
            double sum = 0.0;
            for (int k = 0; k < left.rows; k++)
                sum += AT(left, k, i) * AT(right, k, j);
            AT(target, i, j) = (base.data ? AT(base, i, j) : 0.0) + sign * sum;
        }
}

/* Replaces D by its Cholesky factor. A direction in which D is not positive is left out. */
static inline void factor_small(matrix D)
{
    for (int j = 0; j < D.rows; j++) {
        const double pivot = AT(D, j, j) > 0.0 ? sqrt(AT(D, j, j)) : (double)INFINITY;
        AT(D, j, j) = pivot;
        for (int i = j + 1; i < D.rows; i++)
            AT(D, i, j) /= pivot;
        for (int k = j + 1; k < D.rows; k++)
            for (int i = k; i < D.rows; i++)
                AT(D, i, k) -= AT(D, i, j) * AT(D, k, j);
    }
}

/* X = root^-1 X. Returns the squared norm of that. */
static inline double whiten(matrix X, matrix root)
{
    double square = 0.0;
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++) {
            double sum = AT(X, i, j);
            for (int k = 0; k < i; k++)
                sum -= AT(root, i, k) * AT(X, k, j);
            AT(X, i, j) = sum / AT(root, i, i);
            square += AT(X, i, j) * AT(X, i, j);
        }
    return square;
}

double forecast_coarsen(double change)
{
    const double split = change * (double)(1ULL << (53 - KEPT_BITS));
    return isfinite(split) ? split - (split - change) : (double)INFINITY;
}

static double link_price(const forecast *model, int block)
{
    return model->price.data ? model->gamma * model->price.data[block] : 0.0;
}

static void keep_better(flip *best, flip other)
{
    if (other.change < best->change)
        *best = other;
}

/* Fills in C, r and every D of a row that has just been fitted. */
static void prepare_additions(forecast *model, int row, matrix weights)
{
    const lq_plant *plant = model->plant;
    const int count = weights.rows;
    const matrix root = matrix_view(model->inverse_root.data, count, count);
    const matrix spill = matrix_view(model->spill.data, count, plant->n);
    const matrix residual = matrix_view(model->residual.data, plant->n, weights.cols);
    matrix_gather(spill, model->covariance, model->support, NULL);
    matrix_copy(residual, input_columns(plant, model->targets, row));
    matrix_multiply(residual, -1.0, spill, TRANSPOSED, weights, PLAIN, 1.0);
    triangle_multiply(spill, root, PLAIN, FROM_LEFT);
    for (int j = 0; j < model->pattern.cols; j++) {
        const int first = plant->states.start[j], size = group_size(plant->states, j);
        const matrix part = matrix_block(spill, 0, first, count, size);
        if (!slq_reads(model->pattern, row, j))
            inner_product(matrix_block(model->spare, first, 0, size, size),
                          matrix_block(model->covariance, first, first, size, size), -1.0, part,
                          part);
    }
    triangle_multiply(spill, root, TRANSPOSED, FROM_LEFT);
    model->effort += 2.0 * count * count * plant->n;
}

/* The gain from adding state group j, after dropping the block whose whitened weights and rows of
 * C are given; these are empty for a plain addition. */
static double addition_gain(const forecast *model, int j, matrix weights, matrix spill)
{
    const int n = model->plant->n, first = model->plant->states.start[j];
    const int size = group_size(model->plant->states, j);
    if (size == 1 && weights.rows == 1 && weights.cols == 1) {
        const double c = AT(spill, 0, first), r = model->residual.data[first] + c * weights.data[0];
        const double variance = model->spare.data[first] + c * c;
        return variance > 0.0 ? r * r / variance : 0.0;
    }
    const matrix D = matrix_view(model->small[0].data, size, size);
    const matrix r = matrix_view(model->small[1].data, size, weights.cols);
    const matrix residual = matrix_view(model->residual.data, n, weights.cols);
    const matrix C = matrix_block(spill, 0, first, spill.rows, size);
    inner_product(D, matrix_block(model->spare, first, 0, size, size), 1.0, C, C);
    inner_product(r, matrix_block(residual, first, 0, size, weights.cols), 1.0, C, weights);
    factor_small(D);
    return whiten(r, D);
}

/* Rates every addition to a row after `drop`, and returns the best. */
static flip rate_additions(forecast *model, int row, flip drop, matrix weights, matrix spill)
{
    flip best = no_flip;
    for (int j = 0; j < model->pattern.cols; j++) {
        const int block = row + j * model->pattern.rows;
        if (model->pattern.on[block])
            continue;
        flip next = {drop.drop, block, INFINITY};
        if (!model->allowed.on || model->allowed.on[block])
            next.change = forecast_coarsen(drop.change + link_price(model, block) -
                                           addition_gain(model, j, weights, spill));
        if (drop.drop == NO_BLOCK)
            model->flips[block] = next;
        keep_better(&best, next);
    }
    model->effort += FLOPS_OF_A_BLOCK * model->pattern.cols;
    return best;
}

/* The block's weights are those from `offset` on. */
static void rate_drop(forecast *model, int block, matrix weights, int offset, rating detail)
{
    const int row = block % model->pattern.rows, count = weights.rows, n = model->plant->n;
    const int size = group_size(model->plant->states, block / model->pattern.rows);
    const matrix root = matrix_view(model->inverse_root.data, count, count);
    const matrix part = matrix_block(root, offset, offset, count - offset, size);
    const matrix H = matrix_view(model->small[0].data, size, size);
    const matrix own = matrix_block(weights, offset, 0, size, weights.cols);
    model->flips[block] = model->swaps[block] = no_flip;
    if (model->kept.on && model->kept.on[block])
        return;
    inner_product(H, (matrix){0}, 1.0, part, part);
    factor_small(H);
    const flip drop = {block, NO_BLOCK, whiten(own, H) - link_price(model, block)};
    model->flips[block] = (flip){block, NO_BLOCK, forecast_coarsen(drop.change)};
    keep_better(&model->rows[row].drop, model->flips[block]);
    if (detail != RATED_ALL)
        return;
    const matrix spill = matrix_block(matrix_view(model->spill.data, count, n), offset, 0, size, n);
    whiten(spill, H);
    model->swaps[block] = rate_additions(model, row, drop, own, spill);
    keep_better(&model->rows[row].swap, model->swaps[block]);
}

const row_forecast *forecast_rate(forecast *model, int row, rating detail)
{
    row_forecast *best = &model->rows[row];
    if (best->rated >= detail)
        return best;
    *best = (row_forecast){detail, 0.0, no_flip, no_flip, no_flip};
    const matrix weights = fit_row(model, row);
    const matrix whitened = matrix_view(model->residual.data, weights.rows, weights.cols);
    best->value = -matrix_dot(whitened, whitened);
    if (detail == RATED_ALL) {
        prepare_additions(model, row, weights);
        best->add = rate_additions(model, row, (flip){NO_BLOCK, NO_BLOCK, 0.0},
                                   matrix_view(weights.data, 0, weights.cols),
                                   matrix_view(model->spill.data, 0, model->plant->n));
    }
    for (int j = 0, offset = 0; j < model->pattern.cols; j++)
        if (slq_reads(model->pattern, row, j)) {
            best->value += link_price(model, row + j * model->pattern.rows);
            rate_drop(model, row + j * model->pattern.rows, weights, offset, detail);
            offset += group_size(model->plant->states, j);
        }
    return best;
}
