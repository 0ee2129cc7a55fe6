/* The figures of slq_robustness, on the loop of analysis/model_loop.h. */
#ifndef SLQ_ROBUSTNESS_H
#define SLQ_ROBUSTNESS_H

#include "analysis/model_loop.h"
#include "base/stop_token.h"
#include "result/figures.h"

/* Up to this many states of the plant, and of the loop with its delays, a design has every figure.
 */
enum { ALL_FIGURES_STATES = 130, ALL_FIGURES_LOOP_STATES = 400 };

static inline bool has_all_figures(const slq_model_data *model, const slq_design_data *design)
{
    const loop_controller controller = controller_of(design);
    return model->states <= ALL_FIGURES_STATES &&
           loop_states(model, &controller) <= ALL_FIGURES_LOOP_STATES;
}

typedef struct {
    unsigned parts; /* of robustness_part; result/figures.h says what each costs */
    loop_controller controller;
    const slq_matrix *vertex_gains; /* or NULL; they take the place of the controller's K */
    slq_pattern pattern;            /* for PART_OUTAGE only */
    const stop_token *stop;
} robustness_request;

loop_controller request_controller(const robustness_request *request, int vertex);
/* The parts that tell whether these requirements are met. */
unsigned robustness_parts_required(const slq_requirements *require);
/* input_rms lives in the pool. SLQ_ERROR_NO_RESULT where a loop is not proved stable. */
slq_code robustness_compute(const slq_model_data *model, const robustness_request *request,
                            memory_pool *pool, slq_robustness *robustness, slq_error *error);
/* The margins of each input by itself, at one vertex. */
slq_code robustness_of_inputs(const slq_model_data *model, const loop_controller *controller,
                              int vertex, const stop_token *stop, slq_robustness *each,
                              slq_error *error);

/* The floor under "verified": whether the loop is stable at every vertex with the controller, with
 * that rounded to single precision, and with the gain of any one input off by GAIN_ERROR. It costs
 * less than a verification, unless the loop is close to that floor. */
slq_code robustness_floor_holds(const slq_model *model, const loop_controller *controller,
                                bool *holds, slq_error *error);

#endif
