/* Facts about a plant, a gain or a design. Include <sparselq.h>, not this file. */
#ifndef SPARSELQ_ANALYSIS_H
#define SPARSELQ_ANALYSIS_H

#include "design.h"

typedef struct {
    bool weights_valid, stabilisable, detectable, open_loop_stable;
    bool solvable;            /* LQR exists at every vertex, so a search can start */
    double lqr_cost;          /* the largest over the vertices */
    double spectral_abscissa; /* of the open loop */
    const slq_notes *faults;  /* why it is not solvable, each with its place */
    const slq_notes *warnings;
} slq_diagnosis;

SLQ_API slq_code slq_diagnose(const slq_model *model, slq_diagnosis **summary, slq_error *error);
SLQ_API void slq_diagnosis_destroy(slq_diagnosis *summary);
/* Whether this kind of controller has the paper's bound. Its relaxation may still be infeasible. */
SLQ_API bool slq_relaxation_applies(const slq_model *model);

/* Wherever this file takes a K, that is a gain on all states, without delay, at the model's dt or
 * period. The functions that take a design serve every kind of controller. They go by the design's
 * period, feedback, delays, order and drift, whatever the model asks for. */

/* The unstructured optimum at one vertex. K is the caller's, inputs by states. */
SLQ_API slq_code slq_lqr(const slq_model *model, int vertex, slq_matrix K, double *cost,
                         slq_error *error);
/* The squared H2 norm at the worst vertex; infinite where a loop is not clearly stable. */
SLQ_API slq_code slq_h2_cost(const slq_model *model, slq_matrix K, double *cost, slq_error *error);
/* Fills `poles`, states by 2, with real and imaginary parts. With a dt or a period they are points
 * z of the unit disc, not rates. K without data is the open loop. */
SLQ_API slq_code slq_poles(const slq_model *model, int vertex, slq_matrix K, slq_matrix poles,
                           slq_error *error);
/* Fills the columns of `states` with x at equal steps from 0 to `horizon`, after an impulse on
 * one column of B1. A sampled plant moves between the samples; a discrete one keeps its last value.
 * K without data is the open loop. */
SLQ_API slq_code slq_impulse_response(const slq_model *model, int vertex, slq_matrix K,
                                      int disturbance, double horizon, slq_matrix states,
                                      slq_error *error);

/* The same for a design's controller. The cost is computed afresh, and is the worst vertex's. */
SLQ_API slq_code slq_design_cost(const slq_model *model, const slq_design *design, double *cost,
                                 slq_error *error);
/* The rows that `poles` needs: the plant's states, the delayed measurements and the controller's
 * states. Drifting poles are among them. */
SLQ_API int slq_design_loop_states(const slq_model *model, const slq_design *design);
SLQ_API slq_code slq_design_poles(const slq_model *model, const slq_design *design, int vertex,
                                  slq_matrix poles, slq_error *error);
/* `states` has a row for each state of the model. */
SLQ_API slq_code slq_design_impulse_response(const slq_model *model, const slq_design *design,
                                             int vertex, int disturbance, double horizon,
                                             slq_matrix states, slq_error *error);

typedef enum {
    SLQ_IMPULSE,       /* on one disturbance */
    SLQ_STEP,          /* one disturbance is 1 from the time 0 on */
    SLQ_INITIAL_STATE, /* one state starts at 1; a controller's memory starts empty */
} slq_excitation;

/* With a period, a disturbance acts on the plant alone, and not on its sensors. */
typedef struct {
    int vertex;
    slq_excitation excitation;
    int channel; /* the column of B1, or the state */
    double horizon;
} slq_experiment;

/* As slq_impulse_response, for any excitation. `inputs` gets u at the same times, a row for each
 * input; it may be without data. */
SLQ_API slq_code slq_response(const slq_model *model, slq_matrix K, slq_experiment experiment,
                              slq_matrix states, slq_matrix inputs, slq_error *error);
SLQ_API slq_code slq_design_response(const slq_model *model, const slq_design *design,
                                     slq_experiment experiment, slq_matrix states,
                                     slq_matrix inputs, slq_error *error);
/* As slq_design_poles, and for each pole a column of `shares`, which is square: how much each state
 * of the loop takes part in that mode. It is |left eigenvector| * |right eigenvector|, entry by
 * entry, scaled to a sum of 1, and does not depend on units. For a defective pole it may be zero.
 */
SLQ_API slq_code slq_design_modes(const slq_model *model, const slq_design *design, int vertex,
                                  slq_matrix poles, slq_matrix shares, slq_error *error);

/* The H2 cost when one block of the design's K and Bc fails to zero and nothing is retuned. */
SLQ_API slq_code slq_link_failure_cost(const slq_model *model, const slq_design *design, int row,
                                       int col, double *cost, slq_error *error);
/* The H2 cost after adding or dropping one block and retuning the gain; infinite where no
 * stabilising gain was found. For a polytope it is the worst vertex's, not a guarantee. */
SLQ_API slq_code slq_link_change_cost(const slq_model *model, const slq_design *design, int row,
                                      int col, const slq_cancel *cancel, double *cost,
                                      slq_error *error);

/* Computes the figures afresh, whatever the design holds. Above 130 states that can take long, and
 * outage_cost is left out unless the design has it or requires it. SLQ_ERROR_NO_RESULT where the
 * loop is not stable. */
SLQ_API slq_code slq_design_robustness(const slq_model *model, const slq_design *design,
                                       const slq_cancel *cancel, slq_robustness **robustness,
                                       slq_error *error);
SLQ_API void slq_robustness_destroy(slq_robustness *robustness);
/* Fills margins[i] with the peak sensitivity and the gain, phase and delay margins of input i by
 * itself, at one vertex. Its other figures are absent. */
SLQ_API slq_code slq_design_input_margins(const slq_model *model, const slq_design *design,
                                          int vertex, const slq_cancel *cancel,
                                          slq_robustness *margins, slq_error *error);
/* Fills `magnitudes` with |1 / (1 + L)|: a row for each input, whose loop L is broken with the
 * others closed, and a column for each of the frequencies, in radians per unit of time. */
SLQ_API slq_code slq_sensitivity(const slq_model *model, int vertex, slq_matrix K,
                                 const double *frequencies, slq_matrix magnitudes,
                                 slq_error *error);
SLQ_API slq_code slq_design_sensitivity(const slq_model *model, const slq_design *design,
                                        int vertex, const double *frequencies,
                                        slq_matrix magnitudes, slq_error *error);

/* A verified copy of a design under the model's pins and bans, with the cost of an outage worked
 * out anew, as pinned links do not fail. SLQ_ERROR_NO_RESULT where it does not hold for this model.
 */
SLQ_API slq_code slq_design_with_rules(const slq_model *model, const slq_design *design,
                                       slq_design **copy, slq_error *error);

/* Recomputes a design's claims from the model's matrices, apart from any solver. `faults` gets a
 * note for each claim that does not hold: none, or NULL, where all do. The design must
 * also obey the model's bans and pins, and cost what the model's prices say. It must meet its
 * own requirements, and those of the model that it has not replaced. */
SLQ_API slq_code slq_verify(const slq_model *model, const slq_design *design, slq_notes **faults,
                            slq_error *error);

#endif
