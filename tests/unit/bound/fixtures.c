#include "fixtures.h"

#include "base/pattern.h"
#include "linalg/symmetric.h"

enum { MOST_VERTICES = 8 };

slq_model *load_model(const char *name)
{
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_load(name, &model, &error), &error);
    return model;
}

static slq_model *in_pairs(slq_model *model)
{
    slq_layout *layout = NULL;
    slq_error error;
    assert_ok(slq_layout_copy(slq_model_get(model)->layout, &layout, &error), &error);
    assert_ok(slq_layout_set_sizes(layout, SLQ_STATES, "2", &error), &error);
    assert_ok(slq_model_set_layout(model, layout, &error), &error);
    slq_layout_destroy(layout);
    return model;
}

static matrix random_matrix(memory_pool *pool, int rows, int cols, double size, uint64_t *seed)
{
    const matrix result = matrix_new(pool, rows, cols);
    random_fill(result, seed);
    matrix_scale(result, size);
    return result;
}

slq_model *random_model(plant_shape shape, uint64_t seed)
{
    memory_pool pool = {0};
    const int n = 2 * shape.state_groups, m = shape.input_groups;
    const matrix centre_A = random_matrix(&pool, n, n, 0.6, &seed);
    const matrix centre_B = random_matrix(&pool, n, m, 1.0, &seed);
    matrix_add_identity(centre_A, -0.7);
    matrix A[MOST_VERTICES], B[MOST_VERTICES];
    for (int v = 0; v < shape.vertices; v++) {
        A[v] = random_matrix(&pool, n, n, 0.05, &seed);
        B[v] = random_matrix(&pool, n, m, 0.05, &seed);
        matrix_add(A[v], 1.0, centre_A);
        matrix_add(B[v], 1.0, centre_B);
    }
    const matrix root = random_matrix(&pool, m + n, m + n, 0.3, &seed);
    const matrix weight = matrix_new(&pool, m + n, m + n);
    matrix_set_identity(weight, 1.0);
    matrix_multiply(weight, 1.0, root, PLAIN, root, TRANSPOSED, 1.0);

    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_create(shape.vertices, A, B, (matrix){0}, matrix_block(weight, 0, 0, n, n),
                               matrix_block(weight, n, n, m, m),
                               shape.cross_term ? matrix_block(weight, 0, n, n, m) : (matrix){0},
                               &model, &error),
              &error);
    pool_release(&pool);
    return in_pairs(model);
}

slq_model *ring_model(int agents)
{
    memory_pool pool = {0};
    uint64_t seed = 7;
    const matrix A = matrix_new(&pool, 2 * agents, 2 * agents), none = {0};
    const matrix B = matrix_new(&pool, 2 * agents, agents);
    for (int k = 0; k < agents; k++) {
        const matrix own = matrix_block(A, 2 * k, 2 * k, 2, 2);
        matrix_fill(own, 1.0 + 0.2 * random_uniform(&seed));
        AT(own, 1, 1) = 2.0;
        AT(B, 2 * k + 1, k) = 1.0;
        matrix_set_identity(matrix_block(A, 2 * k, 2 * ((k + 1) % agents), 2, 2),
                            0.4 + 0.2 * random_uniform(&seed));
    }
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_create(1, &A, &B, none, none, none, none, &model, &error), &error);
    pool_release(&pool);
    return in_pairs(model);
}

static matrix scaled(memory_pool *pool, matrix M, matrix left, int left_power, matrix right,
                     int right_power)
{
    const matrix result = matrix_clone(pool, M);
    for (int j = 0; j < M.cols; j++)
        for (int i = 0; i < M.rows; i++)
            AT(result, i, j) *= pow(left.data[i], left_power) *
                                (right_power ? pow(right.data[j], right_power) : 1.0);
    return result;
}

slq_model *rescaled_model(const slq_model *model, double most, uint64_t seed)
{
    memory_pool pool = {0};
    const slq_model_data *data = slq_model_get(model);
    const matrix units = random_matrix(&pool, data->states + data->inputs, 1, 1.0, &seed);
    for (int k = 0; k < units.rows; k++)
        units.data[k] = pow(most, units.data[k]);
    const matrix x = matrix_block(units, 0, 0, data->states, 1);
    const matrix u = matrix_block(units, data->states, 0, data->inputs, 1);
    matrix A[MOST_VERTICES], B[MOST_VERTICES];
    for (int v = 0; v < data->vertices; v++) {
        A[v] = scaled(&pool, data->A[v], x, 1, x, -1);
        B[v] = scaled(&pool, data->B2[v], x, 1, u, -1);
    }
    slq_model *result = NULL;
    slq_error error;
    assert_ok(slq_model_create(data->vertices, A, B, scaled(&pool, data->B1, x, 1, x, 0),
                               scaled(&pool, data->Q, x, -1, x, -1),
                               scaled(&pool, data->R, u, -1, u, -1),
                               scaled(&pool, data->N, x, -1, u, -1), &result, &error),
              &error);
    assert_ok(slq_model_set_layout(result, data->layout, &error), &error);
    slq_model_set_gamma(result, data->gamma);
    pool_release(&pool);
    return result;
}

bench bench_open(slq_model *model)
{
    bench table = {.model = model};
    slq_notes *notes = NULL;
    slq_error error;
    assert_ok(problem_create(model, NULL, &table.task, &notes, &error), &error);
    slq_notes_destroy(notes);
    table.relaxation = relaxation_create(table.task);
    table.answer = dft_lq_result_new(&table.pool, table.task);
    table.request = dft_lq_request_for(table.answer.pattern);
    return table;
}

void bench_close(bench *table)
{
    pool_release(&table->pool);
    relaxation_destroy(table->relaxation);
    problem_destroy(table->task);
    slq_model_destroy(table->model);
}

outcome bench_solve(bench *table, const char *text)
{
    slq_pattern pattern;
    slq_error error;
    assert_ok(slq_pattern_parse(slq_model_get(table->model)->layout, text, &pattern, &error),
              &error);
    pattern_copy(table->answer.pattern, pattern);
    slq_pattern_destroy(&pattern);
    relaxation_solve(table->relaxation, &table->request, &table->answer, 1, 1, NULL);
    return table->answer.ending;
}

outcome bench_solve_bits(bench *table, unsigned bits)
{
    for (int block = 0; block < pattern_size(table->answer.pattern); block++)
        table->answer.pattern.on[block] = bits >> block & 1;
    relaxation_solve(table->relaxation, &table->request, &table->answer, 1, 1, NULL);
    return table->answer.ending;
}

double worst_excess(const lq_plant *plant, sdp_point at)
{
    memory_pool pool = {0};
    const matrix excess = matrix_new(&pool, plant->n, plant->n);
    const eigen_workspace eigen = eigen_workspace_new(&pool, plant->n);
    double worst = -INFINITY;
    for (int v = 0; v < plant->vertices; v++) {
        matrix_copy(excess, plant->V);
        matrix_multiply(excess, 2.0, plant->A[v], PLAIN, at.X, PLAIN, 1.0);
        matrix_multiply(excess, -2.0, plant->B[v], PLAIN, at.P, PLAIN, 1.0);
        matrix_symmetrise(excess, 0.5);
        assert_true(eigen_values(&eigen, excess));
        worst = fmax(worst, eigen.values[plant->n - 1]);
    }
    pool_release(&pool);
    return worst;
}
