#include "session/dynamics.h"

#include <math.h>

enum { SAMPLES = 400 };
/* The first horizon, in time constants of the slowest pole. It is then cut back to where the
 * design's response has fallen to a share of its peak, as that pole may be barely excited. */
#define TIME_CONSTANTS 6.0
#define SETTLED_SHARE 0.02

void dynamics_release(loop_dynamics *self)
{
    for (int i = 0; i < LOOP_COUNT; i++) {
        slq_matrix_destroy(&self->poles[i]);
        slq_matrix_destroy(&self->response[i]);
    }
    *self = (loop_dynamics){.horizon = 0};
}

double response_norm(slq_matrix response, int time)
{
    double sum = 0;
    for (int state = 0; state < response.rows; state++)
        sum += slq_entry(response, state, time) * slq_entry(response, state, time);
    return sqrt(sum);
}

static void discard(slq_matrix *matrix)
{
    slq_matrix_destroy(matrix);
    *matrix = (slq_matrix){0};
}

static void find_lqr(worker_cache *cache, shared_model *model, int vertex)
{
    if (same_plant(cache->lqr_model, model) && cache->lqr_vertex == vertex)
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

static void find_poles(dynamics_work *self, const shared_model *model, loop_id which, slq_matrix K)
{
    slq_matrix *poles = &self->result.poles[which];
    *poles = slq_matrix_create(model->data->states, 2);
    if (poles->data && slq_poles(model->model, self->vertex, K, *poles, NULL) != SLQ_OK)
        discard(poles);
}

static void find_response(dynamics_work *self, const shared_model *model, loop_id which,
                          slq_matrix K)
{
    slq_matrix *response = &self->result.response[which];
    slq_matrix_destroy(response);
    *response = slq_matrix_create(model->data->states, SAMPLES);
    if (response->data && slq_impulse_response(model->model, self->vertex, K, self->disturbance,
                                               self->result.horizon, *response, NULL) != SLQ_OK)
        discard(response);
}

static double slowest_horizon(slq_matrix poles)
{
    double abscissa = -HUGE_VAL;
    for (int i = 0; poles.data && i < poles.rows; i++)
        abscissa = fmax(abscissa, slq_entry(poles, i, 0));
    return isfinite(abscissa) && abscissa < 0 ? TIME_CONSTANTS / -abscissa : 1;
}

static double unsettled_share(slq_matrix response)
{
    double peak = 0;
    int last = SAMPLES;
    for (int time = 0; response.data && time < response.cols; time++) {
        double norm = response_norm(response, time);
        peak = fmax(peak, norm);
        if (norm >= SETTLED_SHARE * peak)
            last = time;
    }
    return fmin(1, 1.2 * (last + 1) / SAMPLES);
}

bool dynamics_step(dynamics_work *self, shared_model *model, slq_matrix K, worker_cache *cache)
{
    enum { POLES, FIRST_RESPONSE, SECOND_RESPONSE, RESPONSE, LQR, LQR_LOOP };
    loop_dynamics *result = &self->result;
    switch (self->steps_taken++) {
    case POLES:
        find_poles(self, model, LOOP_DESIGN, K);
        result->horizon = slowest_horizon(result->poles[LOOP_DESIGN]);
        return true;
    case FIRST_RESPONSE:
    case SECOND_RESPONSE:
    case RESPONSE:
        result->horizon *= unsettled_share(result->response[LOOP_DESIGN]);
        find_response(self, model, LOOP_DESIGN, K);
        return true;
    case LQR:
        find_lqr(cache, model, self->vertex);
        return true;
    case LQR_LOOP:
        if (cache->lqr_gain.data) {
            find_poles(self, model, LOOP_LQR, cache->lqr_gain);
            find_response(self, model, LOOP_LQR, cache->lqr_gain);
        }
        return true;
    default:
        find_poles(self, model, LOOP_OPEN, (slq_matrix){0});
        find_response(self, model, LOOP_OPEN, (slq_matrix){0});
        return false;
    }
}
