#include "model/model.h"

#include "base/available_memory.h"
#include "base/error.h"
#include "linalg/matrix.h"
#include "model/layout.h"
#include "model/model_state.h"
#include "model/requirements.h"
#include "model/size_limits.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One round of the SplitMix64 finaliser, so that every bit of a word reaches every bit. */
static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) + 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9U;
    hash = (hash ^ hash >> 27) * 0x94d049bb133111ebU;
    return hash ^ hash >> 31;
}

static uint64_t mix_matrix(uint64_t hash, matrix source)
{
    hash = mix(mix(hash, (uint64_t)source.rows), (uint64_t)source.cols);
    for (int j = 0; j < source.cols; j++)
        for (int i = 0; i < source.rows; i++) {
            uint64_t bits = 0; /* also for a negative zero */
            if (AT(source, i, j) != 0.0)
                memcpy(&bits, &AT(source, i, j), sizeof bits);
            hash = mix(hash, bits);
        }
    return hash;
}

/* Saved designs hold this value, so it must never change. It leaves out all that depends on the
 * kind of controller, such as the sensor noise in an integrator. */
void model_take_fingerprint(slq_model *model)
{
    const slq_model_data *data = &model->data;
    uint64_t hash = 0;
    for (int v = 0; v < data->vertices; v++)
        hash = mix_matrix(mix_matrix(hash, data->A[v]), data->B2[v]);
    const matrix B1 = matrix_block(data->B1, 0, 0, data->states - data->integrators, data->B1.cols);
    hash = mix_matrix(mix_matrix(hash, B1), data->Q);
    hash = mix_matrix(mix_matrix(hash, data->R), data->N);
    if (data->dt > 0.0)
        hash = mix_matrix(hash, matrix_view(&(double){data->dt}, 1, 1));
    snprintf(model->fingerprint, sizeof model->fingerprint, "%016" PRIx64, hash);
}

/* Vertices that share a matrix go on sharing it. */
static const matrix *clone_vertices(memory_pool *pool, const matrix *source, int count)
{
    matrix *clone = POOL_ARRAY(pool, matrix, count);
    for (int v = 0; clone && v < count; v++) {
        int first = 0;
        while (source[first].data != source[v].data || source[first].stride != source[v].stride)
            first++;
        clone[v] = first < v ? clone[first] : matrix_clone(pool, source[v]);
    }
    return clone;
}

static matrix clone_or_identity(memory_pool *pool, matrix source, int order)
{
    if (source.data)
        return matrix_clone(pool, source);
    const matrix identity = matrix_new(pool, order, order);
    if (identity.data)
        matrix_add_identity(identity, 1.0);
    return identity;
}

static const char *clone_text(memory_pool *pool, const char *text, const char *fallback)
{
    return text ? pool_text(pool, text) : fallback;
}

static slq_model_data clone_data(memory_pool *pool, const slq_model_data *source)
{
    const int states = source->B2[0].rows, inputs = source->B2[0].cols;
    return (slq_model_data){
        .name = clone_text(pool, source->name, ""),
        .description = clone_text(pool, source->description, ""),
        .source = clone_text(pool, source->source, ""),
        .path = clone_text(pool, source->path, NULL),
        .states = states,
        .inputs = inputs,
        .vertices = source->vertices,
        .A = clone_vertices(pool, source->A, source->vertices),
        .B2 = clone_vertices(pool, source->B2, source->vertices),
        .B1 = clone_or_identity(pool, source->B1, states),
        .Q = clone_or_identity(pool, source->Q, states),
        .R = clone_or_identity(pool, source->R, inputs),
        .N = source->N.data ? matrix_clone(pool, source->N) : matrix_new(pool, states, inputs),
        .gamma = source->gamma,
        .objective = source->objective,
        .require = requirements_clone(pool, &source->require),
        .dt = source->dt,
        .period = source->period,
        .feedback = source->feedback,
        .outputs = source->C2.data ? source->C2.rows : 0,
        .C2 = matrix_clone(pool, source->C2),
        .D21 = matrix_clone(pool, source->D21),
        .order = source->order,
        .allow_drift = source->allow_drift,
        .integrators = source->integrators,
        .integrands = matrix_clone(pool, source->integrands),
    };
}

static parameter_source clone_parameters(memory_pool *pool, const parameter_source *source)
{
    if (source->count == 0)
        return (parameter_source){0};
    slq_parameter *items = POOL_ARRAY(pool, slq_parameter, source->count);
    parameter_span *spans = POOL_ARRAY(pool, parameter_span, source->count);
    for (int k = 0; items && spans && k < source->count; k++) {
        items[k] = source->items[k];
        items[k].name = pool_text(pool, items[k].name);
        items[k].formula = pool_text(pool, items[k].formula);
        spans[k] = source->spans[k];
    }
    return (parameter_source){pool_text(pool, source->text),
                              clone_text(pool, source->folder, NULL),
                              source->is_script,
                              items,
                              spans,
                              source->count};
}

static model_origin clone_origin(memory_pool *pool, const model_origin *source, int integrators)
{
    integrated_entry *integrated = POOL_ARRAY(pool, integrated_entry, integrators);
    for (int k = 0; integrated && k < integrators; k++)
        integrated[k] = source->integrated[k];
    key_place *places = POOL_ARRAY(pool, key_place, source->place_count);
    for (int k = 0; places && k < source->place_count; k++)
        places[k] = source->places[k];
    return (model_origin){clone_text(pool, source->label, NULL),
                          clone_text(pool, source->fixed_text, NULL),
                          places,
                          source->place_count,
                          integrated,
                          matrix_clone(pool, source->feedthrough),
                          clone_text(pool, source->unweighted_text, NULL),
                          source->weights_are_set,
                          clone_parameters(pool, &source->parameters)};
}

static slq_code fill_model(slq_model *model, const slq_model_data *data, const model_origin *origin,
                           slq_error *error)
{
    if (blas_claim_buffer(error) != SLQ_OK)
        return SLQ_ERROR_MEMORY;
    model->data = clone_data(&model->pool, data);
    model->origin = clone_origin(&model->pool, origin, data->integrators);
    if (model->pool.failed || !notes_add_all(&model->notes, data->notes))
        return error_no_memory(error);
    model_take_fingerprint(model);
    const layout_parts entrywise = {.axes = {{.size = model->data.inputs},
                                             {.size = model->data.states},
                                             {.size = model->data.outputs}},
                                    .feedback = data->feedback};
    const slq_code code =
        layout_create(data->layout ? layout_get(data->layout) : &entrywise, &model->layout, error);
    model->data.fingerprint = model->fingerprint;
    model->data.layout = model->layout;
    model->data.notes = model->notes;
    return code;
}

slq_code model_create(const slq_model_data *data, const model_origin *origin, slq_model **model,
                      slq_error *error)
{
    *model = calloc(1, sizeof **model);
    const slq_code code = *model ? fill_model(*model, data, origin, error) : error_no_memory(error);
    if (code != SLQ_OK) {
        slq_model_destroy(*model);
        *model = NULL;
    } else {
        pool_trim(&(*model)->pool);
    }
    return code;
}

static slq_code check_matrix(const char *name, matrix given, int rows, int cols, slq_error *error)
{
    if (!given.data || given.rows != rows || given.cols != cols || given.stride < rows)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "B2 has a row for each state and a column for each input; match it.",
                         "%s must be %d by %d, with data and a stride of at least %d", name, rows,
                         cols, rows);
    if (!matrix_is_finite(given))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give finite numbers only.",
                         "%s holds a NaN or an infinity", name);
    return SLQ_OK;
}

static bool within(int count, int limit)
{
    return count >= 1 && count <= limit;
}

static slq_code check_matrices(const slq_model_data *data, slq_error *error)
{
    if (!within(data->vertices, MAX_VERTICES) || !data->A || !data->B2 ||
        !within(data->B2[0].rows, MAX_STATES) || !within(data->B2[0].cols, MAX_INPUTS) ||
        (data->B1.data && !within(data->B1.cols, MAX_SIGNALS)))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Check the sizes of the matrices.",
                         "a model has 1 to %d vertices, states to %d, inputs to %d and "
                         "disturbances to %d",
                         MAX_VERTICES, MAX_STATES, MAX_INPUTS, MAX_SIGNALS);
    const int n = data->B2[0].rows, m = data->B2[0].cols;
    slq_code code = SLQ_OK;
    for (int v = 0; v < data->vertices && code == SLQ_OK; v++) {
        code = check_matrix("A", data->A[v], n, n, error);
        if (code == SLQ_OK)
            code = check_matrix("B2", data->B2[v], n, m, error);
    }
    if (code == SLQ_OK && data->B1.data)
        code = check_matrix("B1", data->B1, n, data->B1.cols, error);
    if (code == SLQ_OK && data->Q.data)
        code = check_matrix("Q", data->Q, n, n, error);
    if (code == SLQ_OK && data->R.data)
        code = check_matrix("R", data->R, m, m, error);
    if (code == SLQ_OK && data->N.data)
        code = check_matrix("N", data->N, n, m, error);
    return code;
}

slq_code slq_model_create(int vertices, const slq_matrix *A, const slq_matrix *B2, slq_matrix B1,
                          slq_matrix Q, slq_matrix R, slq_matrix N, slq_model **model,
                          slq_error *error)
{
    slq_model_data data = {.vertices = vertices,
                           .A = A,
                           .B2 = B2,
                           .B1 = B1,
                           .Q = Q,
                           .R = R,
                           .N = N,
                           .gamma = (double)NAN};
    slq_requirements_init(&data.require);
    *model = NULL;
    const slq_code code = check_matrices(&data, error);
    return code == SLQ_OK ? model_create(&data, &(model_origin){0}, model, error) : code;
}

slq_code slq_model_copy(const slq_model *model, slq_model **copy, slq_error *error)
{
    return model_create(&model->data, &model->origin, copy, error);
}

void slq_model_destroy(slq_model *model)
{
    if (!model)
        return;
    slq_layout_destroy(model->layout);
    slq_notes_destroy(model->notes);
    pool_release(&model->pool);
    free(model);
}

const slq_model_data *slq_model_get(const slq_model *model)
{
    return &model->data;
}

const model_origin *model_get_origin(const slq_model *model)
{
    return &model->origin;
}

void slq_model_set_gamma(slq_model *model, double gamma)
{
    model->data.gamma = gamma;
}

void slq_model_set_objective(slq_model *model, slq_objective objective)
{
    model->data.objective = objective;
}

/* A file can say no more of an integrator than its own weight. */
static slq_code check_integrator_weights(const slq_model_data *data, slq_error *error)
{
    for (int k = data->states - data->integrators; k < data->states; k++) {
        bool alone = AT(data->Q, k, k) > 0.0 &&
                     matrix_norm(matrix_block(data->N, k, 0, 1, data->inputs)) == 0.0;
        for (int other = 0; other < data->states; other++)
            alone &= other == k || (AT(data->Q, k, other) == 0.0 && AT(data->Q, other, k) == 0.0);
        if (!alone)
            return error_set(error, SLQ_ERROR_ARGUMENT, "Give it a weight above zero.",
                             "an integrator needs a positive weight, without cross terms");
    }
    return SLQ_OK;
}

slq_code slq_model_set_weights(slq_model *model, slq_matrix Q, slq_matrix R, slq_matrix N,
                               slq_error *error)
{
    slq_model_data data = model->data;
    data.Q = Q.data ? Q : data.Q;
    data.R = R.data ? R : data.R;
    data.N = N.data ? N : data.N;
    if (check_matrices(&data, error) != SLQ_OK || check_integrator_weights(&data, error) != SLQ_OK)
        return SLQ_ERROR_ARGUMENT;
    memory_pool pool = {0};
    data.Q = matrix_clone(&pool, data.Q);
    data.R = matrix_clone(&pool, data.R);
    data.N = matrix_clone(&pool, data.N);
    integrated_entry *integrated = POOL_ARRAY(&pool, integrated_entry, data.integrators);
    if (pool.failed) {
        pool_release(&pool);
        return error_no_memory(error);
    }
    model_origin *origin = &model->origin;
    for (int k = 0, state = data.states - data.integrators; k < data.integrators; k++, state++) {
        integrated[k] = origin->integrated[k];
        integrated[k].weight = AT(data.Q, state, state);
    }
    pool_absorb(&model->pool, &pool);
    model->data = data;
    origin->integrated = integrated;
    origin->fixed_text = origin->fixed_text ? origin->unweighted_text : NULL;
    origin->weights_are_set = true;
    model_take_fingerprint(model);
    return SLQ_OK;
}

slq_code slq_model_set_requirements(slq_model *model, const slq_requirements *require,
                                    slq_error *error)
{
    const slq_code code = slq_requirements_check(require, model->data.inputs, error);
    if (code != SLQ_OK)
        return code;
    memory_pool pool = {0};
    const slq_requirements clone = requirements_clone(&pool, require);
    if (pool.failed)
        return error_no_memory(error);
    pool_absorb(&model->pool, &pool);
    model->data.require = clone;
    return SLQ_OK;
}

void model_place_error(const slq_model *model, const char *key, int vertex, slq_error *error)
{
    const model_origin *origin = &model->origin;
    error_place(error, origin->label, 0, 0);
    for (int k = 0; k < origin->place_count; k++) {
        const key_place *place = &origin->places[k];
        if (strcmp(place->key, key) == 0 &&
            (place->vertex < 0 || vertex < 0 || place->vertex == vertex)) {
            error_place(error, origin->label, place->line, place->column);
            return;
        }
    }
}
