#include "result/design.h"

#include "base/error.h"
#include "base/pattern.h"
#include "linalg/matrix.h"
#include "model/requirements.h"
#include "result/figures.h"

#include <math.h>
#include <stdlib.h>

struct slq_design {
    memory_pool pool;
    slq_design_data data;
    slq_layout *layout;
    slq_stage_record *stages;
};

#define NAME_IN(names, value)                                                                      \
    ((size_t)(value) < sizeof(names) / sizeof *(names) ? (names)[value] : NULL)

const char *slq_objective_name(slq_objective objective)
{
    static const char *const names[] = {
        [SLQ_OBJECTIVE_AUTOMATIC] = "automatic",
        [SLQ_OBJECTIVE_BOUND] = "bound",
        [SLQ_OBJECTIVE_H2] = "h2",
    };
    return NAME_IN(names, objective);
}

const char *slq_status_name(slq_status status)
{
    static const char *const names[] = {
        [SLQ_STATUS_CONVERGED] = "converged",   [SLQ_STATUS_STALLED] = "stalled",
        [SLQ_STATUS_DIVERGED] = "diverged",     [SLQ_STATUS_ITERATION_LIMIT] = "iteration_limit",
        [SLQ_STATUS_TIME_LIMIT] = "time_limit", [SLQ_STATUS_INTERRUPTED] = "interrupted",
    };
    return NAME_IN(names, status);
}

const char *slq_stage_name(slq_stage stage)
{
    static const char *const names[] = {
        [SLQ_STAGE_LQR] = "lqr",
        [SLQ_STAGE_FULL] = "full",
        [SLQ_STAGE_PSGD] = "psgd",
        [SLQ_STAGE_DR] = "dr",
        [SLQ_STAGE_ADMM] = "admm",
        [SLQ_STAGE_L1] = "l1",
        [SLQ_STAGE_PALM] = "palm",
        [SLQ_STAGE_LQRSP] = "lqrsp",
        [SLQ_STAGE_SPI] = "spi",
        [SLQ_STAGE_DFT_LQ] = "dft-lq",
        [SLQ_STAGE_REFINE] = "refine",
        [SLQ_STAGE_CERTIFY] = "certify",
        [SLQ_STAGE_STABILISE] = "stabilise",
        [SLQ_STAGE_H2_SEARCH] = "h2-search",
        [SLQ_STAGE_SWEEP] = "sweep",
        [SLQ_STAGE_POLISH] = "polish",
    };
    return NAME_IN(names, stage);
}

slq_design_data design_data_blank(void)
{
    const double none = (double)NAN;
    slq_design_data blank = {
        .model_name = "",
        .model_fingerprint = "",
        .method = "",
        .found_by = "",
        .gamma = none,
        .blocks = -1,
        .link_cost = none,
        .h2_cost = none,
        .lqr_cost = none,
        .guarantee_cost = none,
        .bound = none,
        .lower_bound = none,
        .gap = none,
        .robustness = robustness_blank(),
        .lqr_robustness = robustness_blank(),
    };
    slq_requirements_init(&blank.require);
    return blank;
}

void design_data_set_kind(slq_design_data *data, const slq_model_data *model)
{
    data->dt = model->dt;
    data->period = model->period;
    data->feedback = model->feedback;
    data->order = model->order;
    data->allow_drift = model->allow_drift;
    data->integrators = model->integrators;
    data->integrands = model->integrands;
    data->guarantee_covers = model->period > 0.0 ? SLQ_COVERS_VERTICES : SLQ_COVERS_POLYTOPE;
}

bool design_data_is_plain(const slq_design_data *data)
{
    return data->dt == 0.0 && data->period == 0.0 && data->feedback == SLQ_FEEDBACK_STATE &&
           data->order == 0 && !data->allow_drift && data->integrators == 0;
}

const char *design_data_law(const slq_design_data *data)
{
    if (data->feedback == SLQ_FEEDBACK_OUTPUT)
        return data->order > 0 ? "u = -(K y + Cc z)" : "u = -K y";
    return data->order > 0 ? "u = -(K x + Cc z)" : "u = -K x";
}

bool slq_design_is_plain(const slq_design *design)
{
    return design_data_is_plain(&design->data);
}

static slq_code fill_design(slq_design *design, const slq_design_data *source,
                            const slq_stage_record *stages, slq_error *error)
{
    memory_pool *pool = &design->pool;
    slq_design_data *data = &design->data;
    *data = *source;
    data->model_name = pool_text(pool, source->model_name);
    data->model_fingerprint = pool_text(pool, source->model_fingerprint);
    data->method = pool_text(pool, source->method);
    data->found_by = pool_text(pool, source->found_by);
    if (source->pattern.on)
        data->pattern = pattern_clone(pool, source->pattern);
    data->K = matrix_clone(pool, source->K);
    data->guarantee_X = matrix_clone(pool, source->guarantee_X);
    data->relaxation_K = matrix_clone(pool, source->relaxation_K);
    data->relaxation_W1 = matrix_clone(pool, source->relaxation_W1);
    data->robustness.input_rms = matrix_clone(pool, source->robustness.input_rms);
    data->lqr_robustness.input_rms = matrix_clone(pool, source->lqr_robustness.input_rms);
    data->require = requirements_clone(pool, &source->require);
    data->outage_X = matrix_clone(pool, source->outage_X);
    data->Ac = matrix_clone(pool, source->Ac);
    data->Bc = matrix_clone(pool, source->Bc);
    data->Cc = matrix_clone(pool, source->Cc);
    data->integrands = matrix_clone(pool, source->integrands);
    design->stages = POOL_ARRAY(pool, slq_stage_record, source->stage_count);
    if (pool->failed)
        return error_no_memory(error);
    for (int k = 0; k < source->stage_count; k++)
        design->stages[k] = stages[k];
    const slq_code code = slq_layout_copy(source->layout, &design->layout, error);
    data->layout = design->layout;
    return code;
}

slq_code design_create(const slq_design_data *data, const slq_stage_record *stages,
                       slq_design **design, slq_error *error)
{
    *design = calloc(1, sizeof **design);
    if (!*design)
        return error_no_memory(error);
    const slq_code code = fill_design(*design, data, stages, error);
    if (code != SLQ_OK) {
        slq_design_destroy(*design);
        *design = NULL;
    }
    return code;
}

slq_code slq_design_copy(const slq_design *design, slq_design **copy, slq_error *error)
{
    return design_create(&design->data, design->stages, copy, error);
}

void slq_design_destroy(slq_design *design)
{
    if (!design)
        return;
    slq_layout_destroy(design->layout);
    pool_release(&design->pool);
    free(design);
}

const slq_design_data *slq_design_get(const slq_design *design)
{
    return &design->data;
}

const slq_stage_record *slq_design_stage(const slq_design *design, int index)
{
    return index >= 0 && index < design->data.stage_count ? &design->stages[index] : NULL;
}

double slq_design_true_cost(const slq_design *design)
{
    return isnan(design->data.guarantee_cost) ? design->data.h2_cost : design->data.guarantee_cost;
}
