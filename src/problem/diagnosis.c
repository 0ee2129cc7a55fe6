#include "problem/diagnosis.h"

#include <math.h>

#include "base/error.h"
#include "model/model.h"
#include "problem/sampling.h"
#include "problem/scaling.h"
#include "problem/vertex_diagnosis.h"
#include "problem/weights.h"

/* Over one period. Costs go with its square, and then lose all digits. */
static const double largest_growth = 1e8;

void diagnosis_note(plant_diagnosis *diagnosis, slq_notes **notes, const char *key, int vertex,
                    slq_error *note)
{
    model_place_error(diagnosis->model, key, vertex, note);
    diagnosis->pool.failed |= !notes_add(notes, note);
}

static void conclude(plant_diagnosis *diagnosis)
{
    slq_diagnosis *verdict = &diagnosis->verdict;
    verdict->solvable = slq_notes_count(diagnosis->faults) == 0;
    if (!verdict->solvable)
        verdict->lqr_cost = NAN;
    if (verdict->lqr_cost != 0.0)
        return;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, "Check B1 and the weights.", "LQR costs nothing: %s",
              matrix_norm(diagnosis->cross) > 0.0 && matrix_norm(diagnosis->neutral.plant.V) > 0.0
                  ? "the inputs can cancel all that the cost weighs"
                  : "no disturbance reaches what the cost weighs");
    diagnosis_note(diagnosis, &diagnosis->warnings,
                   matrix_norm(diagnosis->neutral.plant.V) > 0.0 ? "Q" : "B1", 0, &note);
}

static neutral_plant neutral_plant_new(memory_pool *pool, const slq_model_data *data)
{
    const unit_scaling scaling = unit_scaling_new(pool, data, SCALE_FULLY);
    const neutral_plant neutral = {plant_from_model(pool, data), scaling.state_scale,
                                   scaling.input_scale,
                                   scaling.rate / (data->dt > 0.0 ? data->dt : 1.0)};
    if (!pool->failed)
        plant_rescale(&neutral.plant, scaling.state_scale, scaling.input_scale);
    return neutral;
}

static bool sampling_overflowed(const lq_plant *plant)
{
    for (int v = 0; v < plant->vertices; v++) {
        const lq_plant vertex = plant_at_vertex(plant, v);
        if (!(matrix_norm(vertex.A[0]) < largest_growth) || !isfinite(vertex.offset))
            return true;
    }
    return false;
}

/* False, with a fault, where the sampled plant is beyond double precision. */
static bool transform_plant(plant_diagnosis *diagnosis)
{
    const slq_model_data *data = &diagnosis->data;
    lq_plant *plant = &diagnosis->neutral.plant;
    if (data->period > 0.0)
        *plant = plant_sampled(&diagnosis->pool, plant, data, NULL);
    if (data->period > 0.0 && !diagnosis->pool.failed && sampling_overflowed(plant)) {
        slq_error note;
        error_set(
            &note, SLQ_ERROR_NO_RESULT, "Use a shorter period.",
            "the period %g is too long: the plant grows more than %g times between two samples",
            data->period, largest_growth);
        diagnosis->verdict.open_loop_stable = false;
        diagnosis->verdict.spectral_abscissa = NAN;
        diagnosis_note(diagnosis, &diagnosis->faults, "period", 0, &note);
        return false;
    }
    if (data->allow_drift && !diagnosis->pool.failed)
        diagnosis->drift =
            drift_find_and_stabilise(&diagnosis->pool, plant, diagnosis->neutral.rate);
    return !diagnosis->pool.failed;
}

/* False where it was stopped. */
static bool diagnose(plant_diagnosis *diagnosis, int vertex, const stop_token *stop)
{
    diagnosis->verdict = (slq_diagnosis){.stabilisable = true,
                                         .detectable = true,
                                         .open_loop_stable = true,
                                         .lqr_cost = NAN,
                                         .spectral_abscissa = -INFINITY};
    diagnosis->slowest_decay = INFINITY;
    diagnosis->neutral = neutral_plant_new(&diagnosis->pool, &diagnosis->data);
    if (!diagnosis->pool.failed)
        diagnosis->verdict.weights_valid = diagnose_weights(diagnosis);
    if (!diagnosis->pool.failed && transform_plant(diagnosis) &&
        !diagnose_vertices(diagnosis, vertex, stop))
        return false;
    if (!diagnosis->pool.failed)
        conclude(diagnosis);
    return true;
}

bool diagnosis_is_solvable_with(plant_diagnosis *given, double period, bool allow_drift,
                                const stop_token *stop)
{
    if (given->is_variant ||
        (period == given->data.period && allow_drift == given->data.allow_drift))
        return false;
    plant_diagnosis variant = {.model = given->model, .data = given->data, .is_variant = true};
    variant.data.period = period;
    variant.data.allow_drift = allow_drift;
    const bool solvable = diagnose(&variant, EVERY_VERTEX, stop) && variant.verdict.solvable;
    given->pool.failed |= variant.pool.failed;
    diagnosis_release(&variant);
    return solvable;
}

slq_code diagnosis_run(plant_diagnosis *diagnosis, const slq_model *model, int vertex,
                       const stop_token *stop, slq_error *error)
{
    *diagnosis = (plant_diagnosis){.model = model, .data = *slq_model_get(model)};
    if (!diagnose(diagnosis, vertex, stop))
        return error_set(error, SLQ_ERROR_CANCELLED, "Allow more time.",
                         "stopped before the plant was diagnosed");
    return diagnosis->pool.failed ? error_no_memory(error) : SLQ_OK;
}

slq_code diagnosis_require(plant_diagnosis *diagnosis, const slq_model *model, int vertex,
                           const stop_token *stop, slq_error *error)
{
    const slq_code code = diagnosis_run(diagnosis, model, vertex, stop, error);
    if (code != SLQ_OK || diagnosis->verdict.solvable)
        return code;
    if (error)
        *error = *slq_notes_get(diagnosis->faults, 0);
    return SLQ_ERROR_NO_RESULT;
}

void diagnosis_release(plant_diagnosis *diagnosis)
{
    slq_notes_destroy(diagnosis->faults);
    slq_notes_destroy(diagnosis->warnings);
    pool_release(&diagnosis->pool);
}
