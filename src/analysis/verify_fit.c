/* Whether a loop can be built from this model and this design at all. */
#include "analysis/verifier.h"
#include "model/size_limits.h"

static bool has_kind_of_model(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    const slq_model_data *model = verifier->model;
    const bool same_integrators = design->integrators == model->integrators &&
                                  (model->integrators == 0 ||
                                   (design->integrands.rows == model->integrands.rows &&
                                    design->integrands.cols == model->integrands.cols &&
                                    matrix_distance(design->integrands, model->integrands) == 0.0));
    return verifier_require(
               verifier, design->dt == model->dt,
               "the design has the step dt = %g, but the model has %g, where 0 is continuous time",
               design->dt, model->dt) &&
           verifier_require(verifier,
                            design->period == model->period &&
                                design->feedback == model->feedback &&
                                design->allow_drift == model->allow_drift,
                            "the design is of another kind than the model asks for") &&
           verifier_require(verifier, same_integrators,
                            "the design's integrators are not those of the model");
}

static bool has_partition_of_model(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    const bool by_outputs = design->feedback == SLQ_FEEDBACK_OUTPUT;
    const int m = verifier->model->inputs,
              p = slq_layout_size(verifier->model->layout, SLQ_MEASUREMENTS);
    return verifier_require_matrix(verifier, "K", design->K, m, p) &&
           verifier_require(verifier,
                            design->layout && slq_layout_size(design->layout, SLQ_INPUTS) == m &&
                                slq_layout_measured(design->layout) ==
                                    (by_outputs ? SLQ_OUTPUTS : SLQ_STATES) &&
                                slq_layout_size(design->layout, SLQ_MEASUREMENTS) == p,
                            "the partition does not cover the model's %d inputs and %d %s", m, p,
                            by_outputs ? "outputs" : "states") &&
           verifier_require(
               verifier,
               design->pattern.on &&
                   design->pattern.rows == slq_layout_groups(design->layout, SLQ_INPUTS) &&
                   design->pattern.cols == slq_layout_groups(design->layout, SLQ_MEASUREMENTS),
               "pattern does not have one entry for each block of the partition");
}

static bool has_states_of_order(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    const int own = design->order * design->pattern.rows;
    if (own == 0)
        return verifier_require(verifier, !design->Ac.data && !design->Bc.data && !design->Cc.data,
                                "the controller has states, but its order is 0");
    return verifier_require_matrix(verifier, "Ac", design->Ac, own, own) &&
           verifier_require_matrix(verifier, "Bc", design->Bc, own, design->K.cols) &&
           verifier_require_matrix(verifier, "Cc", design->Cc, design->K.rows, own);
}

bool verify_fit(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    const loop_controller controller = controller_of(design);
    return has_kind_of_model(verifier) && has_partition_of_model(verifier) &&
           has_states_of_order(verifier) &&
           verifier_require(verifier,
                            design->dt + design->period > 0.0 ||
                                slq_layout_longest_delay(design->layout) == 0,
                            "the design has delays, but no period to count them in") &&
           verifier_require(verifier, loop_states(verifier->model, &controller) <= MAX_STATES,
                            "the loop has more than the limit of %d states", MAX_STATES);
}
