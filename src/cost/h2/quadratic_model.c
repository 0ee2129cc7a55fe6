/* A row that reads the measurements S has the weights w = H z_S, with H = Y_SS^-1 and the targets
 * z = Y K' - gradient' / 2. Dropping block a loses w_a' H_aa^-1 w_a. With C = H Y_S: and the
 * residual r = z - Y_:S w, adding block b gains r_b' D^-1 r_b, where D = Y_bb - Y_bS C_b. After
 * dropping a, r_b grows by C_ab' H_aa^-1 w_a and D by C_ab' H_aa^-1 C_ab. */
#include "cost/h2/quadratic_model.h"

#include <math.h>
#include <string.h>

#include "linalg/symmetric.h"

static const struct {
    int long_row; /* a fit of more measurements is too dear to repeat for each move */
    double block_work, row_work; /* the overheads of a rating */
    double flop_work;            /* small products run this far below a large one's speed */
} constants = {120, 300.0, 6e4, 3.0};

static void rate_row(forecast *self, int row, rating detail);

static void toggled(forecast *self, int block)
{
    self->rows[block % self->pattern.rows].rated = RATED_NOTHING;
}

static bool is_dear(const forecast *self, int row)
{
    const quadratic_model *model = (const quadratic_model *)self;
    return model->Y.rows > constants.long_row &&
           plant_support(model->plant, self->pattern, row, model->support) > constants.long_row;
}

quadratic_model quadratic_model_new(memory_pool *pool, const lq_problem *problem,
                                    const stop_token *stop)
{
    const lq_plant *plant = &problem->balanced;
    const int p = plant_measurements(plant), m = plant->m;
    quadratic_model model = {
        .forecast = forecast_new(pool, problem, stop),
        .plant = plant,
        .input_roots = matrix_new(pool, m, m),
        .Y = matrix_new(pool, p, p),
        .targets = matrix_new(pool, p, m),
        .inverse_root = matrix_new(pool, p, p),
        .weights = matrix_new(pool, p, m),
        .C = matrix_new(pool, p, p),
        .residual = matrix_new(pool, p, m),
        .D = matrix_new(pool, p, p),
        .small = {matrix_new(pool, p, p), matrix_new(pool, p, m)},
        .support = POOL_ARRAY(pool, int, p),
        .factored = POOL_ARRAY(pool, int, p),
    };
    model.forecast.rate_row = rate_row;
    model.forecast.toggled = toggled;
    model.forecast.is_dear = is_dear;
    return model;
}

static matrix input_columns(const lq_plant *plant, matrix tall, int row)
{
    return matrix_block(tall, 0, plant->inputs.start[row], tall.rows,
                        group_size(plant->inputs, row));
}

void quadratic_model_load(quadratic_model *model, const lq_objective *objective,
                          slq_pattern pattern, const h2_point *point, double ridge)
{
    const lq_plant *plant = model->plant;
    forecast_reset(&model->forecast, objective, pattern);
    factor_input_blocks(plant, point->H, model->input_roots);
    matrix_copy(model->Y, point->Y);
    matrix_add_identity(model->Y, 0.5 * ridge * plant->m / matrix_trace(point->H));
    make_definite(model->Y, model->D);
    matrix_multiply(model->targets, 1.0, model->Y, PLAIN, point->K, TRANSPOSED, 0.0);
    matrix_transpose(model->residual, point->gradient);
    for (int row = 0; row < pattern.rows; row++) {
        const matrix root = plant_input_block(plant, model->input_roots, row);
        const matrix target = input_columns(plant, model->targets, row);
        const matrix gradient = input_columns(plant, model->residual, row);
        triangle_multiply(target, root, PLAIN, FROM_RIGHT);
        triangle_solve(gradient, root, TRANSPOSED, FROM_RIGHT);
        matrix_add(target, -0.5, gradient);
    }
    model->factored_count = -1;
}

/* Returns the row's weights, and leaves the inverse of the Cholesky factor of Y_SS. */
static matrix fit_row(quadratic_model *model, slq_pattern pattern, int row)
{
    const int count = plant_support(model->plant, pattern, row, model->support);
    const size_t bytes = (size_t)count * sizeof(int);
    const matrix root = matrix_view(model->inverse_root.data, count, count);
    if (count > 0 &&
        (count != model->factored_count || memcmp(model->support, model->factored, bytes) != 0)) {
        matrix_gather(root, model->Y, model->support, model->support);
        if (!cholesky_factor(root))
            matrix_set_identity(root, 1.0);
        triangle_invert(root);
        memcpy(model->factored, model->support, bytes);
        model->factored_count = count;
        model->forecast.work += constants.flop_work * pow(count, 3);
    }
    model->forecast.work += constants.row_work;
    const matrix target = input_columns(model->plant, model->targets, row);
    const matrix weights = matrix_view(model->weights.data, count, target.cols);
    const matrix half = matrix_view(model->residual.data, count, target.cols);
    matrix_gather(weights, target, model->support, NULL);
    matrix_multiply(half, 1.0, root, PLAIN, weights, PLAIN, 0.0);
    matrix_multiply(weights, 1.0, root, TRANSPOSED, half, PLAIN, 0.0);
    return weights;
}

void quadratic_model_gain(quadratic_model *model, slq_pattern pattern, matrix K)
{
    matrix_fill(K, 0.0);
    for (int row = 0; row < pattern.rows && !stop_requested(model->forecast.stop); row++) {
        const matrix weights = fit_row(model, pattern, row);
        const matrix rows = plant_input_rows(model->plant, K, row);
        triangle_solve(weights, plant_input_block(model->plant, model->input_roots, row), PLAIN,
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

/* Fills in C, r and every D of a row that has just been fitted. */
static void prepare_additions(quadratic_model *model, int row, matrix weights)
{
    const lq_plant *plant = model->plant;
    const slq_pattern pattern = model->forecast.pattern;
    const int count = weights.rows, p = model->Y.rows;
    const matrix root = matrix_view(model->inverse_root.data, count, count);
    const matrix C = matrix_view(model->C.data, count, p);
    const matrix residual = matrix_view(model->residual.data, p, weights.cols);
    matrix_gather(C, model->Y, model->support, NULL);
    matrix_copy(residual, input_columns(plant, model->targets, row));
    matrix_multiply(residual, -1.0, C, TRANSPOSED, weights, PLAIN, 1.0);
    triangle_multiply(C, root, PLAIN, FROM_LEFT);
    for (int j = 0; j < pattern.cols; j++) {
        const int first = plant_first_column(plant, row, j),
                  size = group_size(plant->measurements, j);
        const matrix part = matrix_block(C, 0, first, count, size);
        if (!slq_reads(pattern, row, j))
            inner_product(matrix_block(model->D, first, 0, size, size),
                          matrix_block(model->Y, first, first, size, size), -1.0, part, part);
    }
    triangle_multiply(C, root, TRANSPOSED, FROM_LEFT);
    model->forecast.work += constants.flop_work * 2.0 * count * count * p;
}

/* The gain from adding `size` columns from `first` on, after dropping the block whose whitened
 * weights and rows of C are given; these are empty for a plain addition. */
static double addition_gain(const quadratic_model *model, int first, int size, matrix weights,
                            matrix C_rows)
{
    if (size == 1 && weights.rows == 1 && weights.cols == 1) {
        const double c = AT(C_rows, 0, first);
        const double r = model->residual.data[first] + c * weights.data[0];
        const double variance = model->D.data[first] + c * c;
        return variance > 0.0 ? r * r / variance : 0.0;
    }
    const matrix D = matrix_view(model->small[0].data, size, size);
    const matrix r = matrix_view(model->small[1].data, size, weights.cols);
    const matrix residual = matrix_view(model->residual.data, model->Y.rows, weights.cols);
    const matrix C = matrix_block(C_rows, 0, first, C_rows.rows, size);
    inner_product(D, matrix_block(model->D, first, 0, size, size), 1.0, C, C);
    inner_product(r, matrix_block(residual, first, 0, size, weights.cols), 1.0, C, weights);
    factor_small(D);
    return whiten(r, D);
}

/* Rates every addition to a row, after a drop that loses `loss`. */
static void rate_additions(quadratic_model *model, int row, int drop, double loss, matrix weights,
                           matrix C_rows)
{
    forecast *self = &model->forecast;
    for (int j = 0; j < self->pattern.cols; j++) {
        const int block = row + j * self->pattern.rows;
        if (!self->pattern.on[block] && forecast_may_toggle(self, block))
            forecast_note(self, drop, block,
                          loss - addition_gain(model, plant_first_column(model->plant, row, j),
                                               group_size(model->plant->measurements, j), weights,
                                               C_rows));
    }
    self->work += constants.block_work * self->pattern.cols;
}

/* The block's weights are those from `offset` on. */
static void rate_drop(quadratic_model *model, int block, matrix weights, int offset, rating detail)
{
    const int rows = model->forecast.pattern.rows, count = weights.rows, p = model->Y.rows;
    const int size = group_size(model->plant->measurements, block / rows);
    const matrix root = matrix_view(model->inverse_root.data, count, count);
    const matrix part = matrix_block(root, offset, offset, count - offset, size);
    const matrix H = matrix_view(model->small[0].data, size, size);
    const matrix own = matrix_block(weights, offset, 0, size, weights.cols);
    inner_product(H, (matrix){0}, 1.0, part, part);
    factor_small(H);
    const double loss = whiten(own, H);
    forecast_note(&model->forecast, block, NO_BLOCK, loss);
    if (detail != RATED_ALL)
        return;
    const matrix C_rows = matrix_block(matrix_view(model->C.data, count, p), offset, 0, size, p);
    whiten(C_rows, H);
    rate_additions(model, block % rows, block, loss, own, C_rows);
}

static void rate_row(forecast *self, int row, rating detail)
{
    quadratic_model *model = (quadratic_model *)self;
    const matrix weights = fit_row(model, self->pattern, row);
    if (detail == RATED_ALL) {
        prepare_additions(model, row, weights);
        rate_additions(model, row, NO_BLOCK, 0.0, matrix_view(weights.data, 0, weights.cols),
                       matrix_view(model->C.data, 0, model->Y.rows));
    }
    for (int j = 0, offset = 0; j < self->pattern.cols; j++) {
        const int block = row + j * self->pattern.rows;
        if (!self->pattern.on[block])
            continue;
        if (forecast_may_toggle(self, block))
            rate_drop(model, block, weights, offset, detail);
        offset += group_size(model->plant->measurements, j);
    }
}
