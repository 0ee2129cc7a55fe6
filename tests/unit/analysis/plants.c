#include "plants.h"

#include <string.h>

slq_model *model_from_text(const char *text)
{
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_parse(text, strlen(text), "test.yaml", &model, &error), &error);
    return model;
}

slq_model *model_from_shared(const char *name)
{
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_load(shared_file(name), &model, &error), &error);
    return model;
}

slq_model *model_at_random(int states, int inputs, int vertices, uint64_t *seed)
{
    memory_pool pool = {0};
    matrix *A = POOL_ARRAY(&pool, matrix, vertices), *B = POOL_ARRAY(&pool, matrix, vertices);
    for (int v = 0; v < vertices; v++) {
        A[v] = matrix_new(&pool, states, states);
        B[v] = matrix_new(&pool, states, inputs);
        random_fill(A[v], seed);
        random_fill(B[v], seed);
        if (v > 0) {
            matrix_combine(A[v], 0.05, A[v], 1.0, A[0]);
            matrix_combine(B[v], 0.05, B[v], 1.0, B[0]);
        }
    }
    const int order = states + inputs;
    const matrix root = matrix_new(&pool, order, order), W = matrix_new(&pool, order, order);
    random_fill(root, seed);
    matrix_set_identity(W, 0.5);
    matrix_multiply(W, 1.0 / order, root, TRANSPOSED, root, PLAIN, 1.0);
    slq_model *model = NULL;
    slq_error error;
    assert_ok(slq_model_create(vertices, A, B, (matrix){0}, matrix_block(W, 0, 0, states, states),
                               matrix_block(W, states, states, inputs, inputs),
                               matrix_block(W, 0, states, states, inputs), &model, &error),
              &error);
    pool_release(&pool);
    return model;
}

slq_model *model_of_agents(int agents, uint64_t *seed)
{
    memory_pool pool = {0};
    const matrix A = matrix_new(&pool, 2 * agents, 2 * agents), none = {0};
    const matrix B = matrix_new(&pool, 2 * agents, agents);
    for (int k = 0; k < agents; k++) {
        AT(A, 2 * k, 2 * k) = AT(A, 2 * k, 2 * k + 1) = AT(A, 2 * k + 1, 2 * k) = 1.0;
        AT(A, 2 * k + 1, 2 * k + 1) = 2.0 + 0.5 * random_uniform(seed);
        AT(B, 2 * k + 1, k) = 1.0;
        const int stranger = (int)(0.5 * (random_uniform(seed) + 1.0) * agents);
        const int neighbours[] = {(k + 1) % agents, (k + agents - 1) % agents, stranger};
        for (int link = 0; link < 3; link++)
            for (int part = 0; part < 2; part++)
                AT(A, 2 * k + part, 2 * neighbours[link] + part) += 0.4 * random_uniform(seed);
    }
    slq_model *model = NULL;
    slq_layout *layout = NULL;
    slq_error error;
    assert_ok(slq_model_create(1, &A, &B, none, none, none, none, &model, &error), &error);
    assert_ok(slq_layout_copy(slq_model_get(model)->layout, &layout, &error), &error);
    assert_ok(slq_layout_set_sizes(layout, SLQ_STATES, "2", &error), &error);
    assert_ok(slq_model_set_layout(model, layout, &error), &error);
    slq_layout_destroy(layout);
    pool_release(&pool);
    return model;
}

static double *random_scales(memory_pool *pool, int count, double decades, uint64_t *seed)
{
    double *scales = POOL_ARRAY(pool, double, count);
    for (int k = 0; k < count; k++)
        scales[k] = pow(10.0, decades * random_uniform(seed));
    return scales;
}

slq_model *model_in_other_units(const slq_model *model, uint64_t *seed)
{
    memory_pool pool = {0};
    const slq_model_data *data = slq_model_get(model);
    const lq_plant plant = plant_from_model(&pool, slq_model_get(model));
    const matrix B1 = matrix_clone(&pool, data->B1);
    const double *states = random_scales(&pool, plant.n, 3.0, seed);
    plant_rescale(&plant, states, random_scales(&pool, plant.m, 3.0, seed));
    matrix_rescale(B1, states, -1, random_scales(&pool, B1.cols, 0.0, seed), 1);
    slq_model *scaled = NULL;
    slq_error error;
    assert_ok(slq_model_create(plant.vertices, plant.A, plant.B, B1, plant.Q, plant.R, plant.N,
                               &scaled, &error),
              &error);
    assert_ok(slq_model_set_layout(scaled, data->layout, &error), &error);
    pool_release(&pool);
    return scaled;
}

lq_problem *problem_of(const slq_model *model)
{
    lq_problem *task = NULL;
    slq_error error;
    assert_ok(problem_create(model, NULL, &task, NULL, &error), &error);
    return task;
}
