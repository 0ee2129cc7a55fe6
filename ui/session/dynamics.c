#include "session/dynamics.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLES = 400, LATE_SAMPLES = 3 };

static const struct {
    /* The first horizon, in time constants of the slowest pole. It is then cut back to where the
     * design's response is within a share of its end, as that pole may be barely excited. */
    double time_constants, settled_share;
    double step_share;    /* the same for a step, whose end may be far below its peak */
    double late;          /* time constants after which nothing is left of a transient */
    double least_steps;   /* that a sampled response shows */
    double drift_share;   /* of the fastest pole: a slower one stands still */
    double beyond_poles;  /* the factor by which the frequencies reach past the poles */
    double sharp_damping; /* below this, a peak may fall between two frequencies */
} constants = {6, 0.01, 0.001, 25, 10, 1e-7, 10, 0.1};

void dynamics_release(loop_dynamics *self)
{
    for (int i = 0; i < LOOP_COUNT; i++) {
        slq_matrix_destroy(&self->poles[i]);
        slq_matrix_destroy(&self->response[i]);
        slq_matrix_destroy(&self->sensitivity[i]);
    }
    slq_matrix_destroy(&self->late);
    slq_robustness_destroy(self->robustness);
    free(self->input_margins);
    free(self->modes);
    *self = (loop_dynamics){.horizon = 0};
}

double pole_growth(slq_matrix poles, int index, double step)
{
    double real = slq_entry(poles, index, 0);
    return step > 0 ? log(hypot(real, slq_entry(poles, index, 1))) / step : real;
}

static void discard(slq_matrix *matrix)
{
    slq_matrix_destroy(matrix);
    *matrix = (slq_matrix){0};
}

static void find_lqr(worker_cache *cache, shared_model *model, int vertex)
{
    if (same_plant(cache->lqr_model, model) && cache->lqr_vertex == vertex &&
        cache->lqr_model->data->period == model->data->period &&
        cache->lqr_model->data->allow_drift == model->data->allow_drift)
        return;
    model_assign(&cache->lqr_model, model);
    cache->lqr_vertex = vertex;
    slq_matrix_destroy(&cache->lqr_gain);
    cache->lqr_gain = slq_matrix_create(model->data->inputs, model->data->states);
    double cost;
    if (cache->lqr_gain.data &&
        slq_lqr(model->model, vertex, cache->lqr_gain, &cost, NULL) != SLQ_OK)
        discard(&cache->lqr_gain);
}

/* A design, or else a gain on all states, which without data is the open loop. */
typedef struct {
    const slq_design *design;
    slq_matrix K;
} loop_source;

static slq_matrix find_poles(const dynamics_work *self, loop_source loop)
{
    const slq_model *model = self->model->model;
    int vertex = self->result.request.vertex;
    slq_matrix poles = slq_matrix_create(
        loop.design ? slq_design_loop_states(model, loop.design) : self->model->data->states, 2);
    if (poles.data && (loop.design ? slq_design_poles(model, loop.design, vertex, poles, NULL)
                                   : slq_poles(model, vertex, loop.K, poles, NULL)) != SLQ_OK)
        discard(&poles);
    return poles;
}

static slq_matrix find_response(const dynamics_work *self, loop_source loop, double horizon,
                                int samples)
{
    const slq_model *model = self->model->model;
    const slq_model_data *plant = self->model->data;
    const dynamics_request *request = &self->result.request;
    const slq_experiment experiment = {request->vertex, request->excitation, request->channel,
                                       horizon};
    int first_output = plant->states + plant->inputs;
    slq_matrix all = slq_matrix_create(first_output + plant->outputs, samples);
    if (!all.data)
        return all;
    slq_matrix x = {plant->states, samples, all.stride, all.data};
    slq_matrix u = {plant->inputs, samples, all.stride, all.data + plant->states};
    if ((loop.design ? slq_design_response(model, loop.design, experiment, x, u, NULL)
                     : slq_response(model, loop.K, experiment, x, u, NULL)) != SLQ_OK)
        discard(&all);
    for (int time = 0; all.data && time < samples; time++)
        for (int output = 0; output < plant->outputs; output++) {
            double sum = 0;
            for (int state = 0; state < plant->states; state++)
                sum += slq_entry(plant->C2, output, state) * slq_entry(x, state, time);
            all.data[first_output + output + (ptrdiff_t)time * all.stride] = sum;
        }
    return all;
}

static slq_matrix find_sensitivity(const dynamics_work *self, loop_source loop)
{
    const slq_model *model = self->model->model;
    const double *frequencies = self->result.frequencies;
    int vertex = self->result.request.vertex;
    slq_matrix found = slq_matrix_create(self->model->data->inputs, FREQUENCY_COUNT);
    if (found.data &&
        (loop.design ? slq_design_sensitivity(model, loop.design, vertex, frequencies, found, NULL)
                     : slq_sensitivity(model, vertex, loop.K, frequencies, found, NULL)) != SLQ_OK)
        discard(&found);
    return found;
}

static loop_mode mode_of(slq_matrix poles, slq_matrix shares, int index, double step)
{
    double growth = pole_growth(poles, index, step), turning = slq_entry(poles, index, 1);
    if (step > 0)
        turning = atan2(turning, slq_entry(poles, index, 0)) / step;
    double frequency = hypot(growth, turning);
    loop_mode mode = {.frequency = frequency, .damping = isinf(growth) ? 1 : -growth / frequency};
    for (int state = 0; state < shares.rows; state++) {
        int place = MODE_STATES;
        for (; place > 0 && slq_entry(shares, state, index) > mode.shares[place - 1]; place--)
            if (place < MODE_STATES) {
                mode.shares[place] = mode.shares[place - 1];
                mode.states[place] = mode.states[place - 1];
            }
        if (place < MODE_STATES) {
            mode.shares[place] = slq_entry(shares, state, index);
            mode.states[place] = state;
        }
    }
    return mode;
}

static int least_damped_first(const void *first, const void *second)
{
    const loop_mode *a = first, *b = second;
    if (a->drifts != b->drifts)
        return a->drifts ? 1 : -1;
    if (!a->drifts && a->damping != b->damping)
        return a->damping < b->damping ? -1 : 1;
    return (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

static void list_modes(loop_dynamics *result, slq_matrix shares, bool may_drift)
{
    slq_matrix poles = result->poles[LOOP_DESIGN];
    double fastest = result->step > 0 ? 1 / result->step : 0;
    for (int i = 0; result->step == 0 && i < poles.rows; i++)
        fastest = fmax(fastest, hypot(slq_entry(poles, i, 0), slq_entry(poles, i, 1)));
    for (int i = 0; i < poles.rows; i++) {
        if (slq_entry(poles, i, 1) < 0)
            continue;
        loop_mode mode = mode_of(poles, shares, i, result->step);
        mode.drifts =
            may_drift && pole_growth(poles, i, result->step) > -constants.drift_share * fastest;
        result->modes[result->mode_count++] = mode;
    }
    qsort(result->modes, (size_t)result->mode_count, sizeof *result->modes, least_damped_first);
}

static void find_modes(dynamics_work *self)
{
    loop_dynamics *result = &self->result;
    int states = slq_design_loop_states(self->model->model, self->design->design);
    slq_matrix *poles = &result->poles[LOOP_DESIGN], shares = slq_matrix_create(states, states);
    *poles = slq_matrix_create(states, 2);
    result->modes = calloc((size_t)states, sizeof *result->modes);
    if (poles->data && shares.data && result->modes &&
        slq_design_modes(self->model->model, self->design->design, result->request.vertex, *poles,
                         shares, NULL) == SLQ_OK)
        list_modes(result, shares, self->design->data->allow_drift);
    else
        discard(poles);
    slq_matrix_destroy(&shares);
}

static double slowest_time_constant(const loop_dynamics *result)
{
    double longest = result->step;
    for (int i = 0; i < result->mode_count; i++)
        if (!result->modes[i].drifts && result->modes[i].damping > 0)
            longest = fmax(longest, 1 / (result->modes[i].damping * result->modes[i].frequency));
    return longest > 0 ? longest : 1;
}

/* On a log scale around the poles, up to the Nyquist frequency, and on each sharp resonance. */
static void choose_frequencies(loop_dynamics *result)
{
    double low = 1 / slowest_time_constant(result), high = low;
    for (int i = 0; i < result->mode_count; i++)
        high = fmax(high, result->modes[i].frequency);
    high = result->step > 0 ? M_PI / result->step : high * constants.beyond_poles;
    low /= constants.beyond_poles;
    double spacing = log(high / low) / (FREQUENCY_COUNT - 1);
    for (int k = 0; k < FREQUENCY_COUNT; k++)
        result->frequencies[k] = low * exp(k * spacing);
    for (int i = result->mode_count - 1; i >= 0; i--) {
        const loop_mode *mode = &result->modes[i];
        if (mode->damping < constants.sharp_damping && mode->frequency > low &&
            mode->frequency < high)
            result->frequencies[lround(log(mode->frequency / low) / spacing)] = mode->frequency;
    }
}

static double unsettled_share(const loop_dynamics *result, int states)
{
    slq_matrix response = result->response[LOOP_DESIGN];
    double share =
        result->request.excitation == SLQ_STEP ? constants.step_share : constants.settled_share;
    double peak = 0;
    int last = SAMPLES;
    for (int time = 0; response.data && result->late.data && time < response.cols; time++) {
        double distance = 0;
        for (int state = 0; state < states; state++)
            distance = hypot(distance,
                             slq_entry(response, state, time) - slq_entry(result->late, state, 1));
        peak = fmax(peak, distance);
        if (distance >= share * peak)
            last = time;
    }
    return fmin(1, 1.2 * (last + 1) / SAMPLES);
}

static void find_loop(dynamics_work *self, loop_id which, loop_source loop)
{
    loop_dynamics *result = &self->result;
    /* A kept design's poles belong in another plane where its period differs. */
    if (!loop.design || slq_design_get(loop.design)->period == self->model->data->period)
        result->poles[which] = find_poles(self, loop);
    result->response[which] = find_response(self, loop, result->horizon, SAMPLES);
    if (result->request.with_margins && which == LOOP_LQR)
        result->sensitivity[which] = find_sensitivity(self, loop);
}

static void find_margins(dynamics_work *self, const slq_cancel *cancel)
{
    const shared_design *design = self->design;
    self->result.sensitivity[LOOP_DESIGN] =
        find_sensitivity(self, (loop_source){.design = design->design});
    if (isnan(design->data->robustness.peak_sensitivity))
        slq_design_robustness(self->model->model, design->design, cancel, &self->result.robustness,
                              NULL);
}

static void find_input_margins(dynamics_work *self, const slq_cancel *cancel)
{
    slq_robustness *each = calloc((size_t)self->model->data->inputs, sizeof *each);
    if (each && slq_design_input_margins(self->model->model, self->design->design,
                                         self->result.request.vertex, cancel, each, NULL) == SLQ_OK)
        self->result.input_margins = each;
    else
        free(each);
}

bool dynamics_step(dynamics_work *self, worker_cache *cache, const slq_cancel *cancel)
{
    enum {
        MODES,
        LATE,
        FIRST_RESPONSE,
        SECOND_RESPONSE,
        RESPONSE,
        LQR,
        LQR_LOOP,
        KEPT,
        MARGINS,
        INPUTS
    };
    const slq_model_data *plant = self->model->data;
    const loop_source design = {.design = self->design->design};
    loop_dynamics *result = &self->result;
    switch (self->steps_taken++) {
    case MODES:
        result->step = plant->dt + plant->period;
        find_modes(self);
        choose_frequencies(result);
        result->horizon = constants.time_constants * slowest_time_constant(result);
        return true;
    case LATE:
        result->late = find_response(
            self, design, 2 * constants.late * slowest_time_constant(result), LATE_SAMPLES);
        return true;
    case FIRST_RESPONSE:
    case SECOND_RESPONSE:
    case RESPONSE:
        result->horizon = fmax(result->horizon * unsettled_share(result, plant->states),
                               constants.least_steps * result->step);
        discard(&result->response[LOOP_DESIGN]);
        result->response[LOOP_DESIGN] = find_response(self, design, result->horizon, SAMPLES);
        return true;
    case LQR:
        find_lqr(cache, self->model, result->request.vertex);
        return true;
    case LQR_LOOP:
        if (cache->lqr_gain.data)
            find_loop(self, LOOP_LQR, (loop_source){.K = cache->lqr_gain});
        return true;
    case KEPT:
        if (self->kept)
            find_loop(self, LOOP_KEPT, (loop_source){.design = self->kept->design});
        return true;
    case MARGINS:
        if (result->request.with_margins)
            find_margins(self, cancel);
        return true;
    case INPUTS:
        if (result->request.with_margins)
            find_input_margins(self, cancel);
        return true;
    default:
        find_loop(self, LOOP_OPEN, (loop_source){0});
        return false;
    }
}
