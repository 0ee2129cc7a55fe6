#include "lesson/step_result.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "common/loss.h"
#include "text/typed.h"

static void follow(step_result *result, const slq_snapshot *now)
{
    assert((int)now->stage < STAGE_CAPACITY);
    stage_trace *trace = &result->traces[now->stage];
    const int switches = trace->switches + (now->iteration > 1 && now->blocks != trace->blocks);
    *trace = (stage_trace){now->objective,    now->residual, now->coupling,
                           now->off_diagonal, now->blocks,   switches};
}

static slq_code run_to_end(slq_solver *solver, const slq_options *options, step_result *result,
                           slq_error *error)
{
    const bool sweeping = options->goal == SLQ_GOAL_SWEEP;
    slq_run *run = NULL;
    slq_code code = slq_run_create(solver, options, &run, error);
    for (slq_outcome outcome = SLQ_RUNNING; code == SLQ_OK && outcome == SLQ_RUNNING;) {
        code = slq_run_step(run, &outcome, error);
        if (!sweeping)
            follow(result, slq_run_snapshot(run));
    }
    if (code == SLQ_OK)
        code = sweeping ? slq_run_sweep(run, &result->curve, error)
                        : slq_run_design(run, &result->design, error);
    slq_run_destroy(run);
    if (code == SLQ_ERROR_NO_RESULT && !sweeping)
        result->failure = *error;
    return code == SLQ_ERROR_NO_RESULT ? SLQ_OK : code;
}

slq_code step_result_compute(const lesson_step *step, step_result *result, slq_error *error)
{
    *result = (step_result){.model = step->model};
    slq_solver *solver = NULL;
    slq_code code = slq_solver_create(step->model, &solver, error);
    if (code == SLQ_OK)
        code = run_to_end(solver, &step->options, result, error);
    if (code == SLQ_OK && step->sweep) {
        slq_options options = step->options;
        options.goal = SLQ_GOAL_SWEEP;
        options.certify = false;
        code = run_to_end(solver, &options, result, error);
    }
    slq_solver_destroy(solver);
    return code;
}

void step_result_release(step_result *result)
{
    slq_design_destroy(result->design);
    slq_sweep_destroy(result->curve);
}

static double word_value(const char *text, char word[CLAIM_TEXT_SIZE])
{
    snprintf(word, CLAIM_TEXT_SIZE, "%s", text);
    return NAN;
}

static double stage_value(const slq_stage_record *record, const stage_trace *trace, measure what,
                          char word[CLAIM_TEXT_SIZE])
{
    switch (what) {
    case MEASURE_STATUS:
        return word_value(slq_status_name(record->status), word);
    case MEASURE_BLOCKS:
        return record->blocks;
    case MEASURE_H2:
        return record->h2_cost;
    case MEASURE_BOUND:
        return record->bound;
    case MEASURE_ITERATIONS:
        return record->iterations;
    case MEASURE_VALUE:
        return trace->value;
    case MEASURE_RESIDUAL:
        return trace->residual;
    case MEASURE_COUPLING:
        return trace->coupling;
    case MEASURE_OFF_DIAGONAL:
        return trace->off_diagonal;
    default:
        return trace->switches;
    }
}

static double gain_norm(slq_matrix K)
{
    double norm = 0.0;
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++)
            norm = hypot(norm, slq_entry(K, i, j));
    return norm;
}

/* As --pattern takes it, such as "10/01"; cut short where it does not fit. */
static void pattern_text(slq_pattern pattern, char *text, size_t size)
{
    size_t used = 0;
    for (int i = 0; i < pattern.rows; i++)
        for (int j = i > 0 ? -1 : 0; j < pattern.cols && used + 1 < size; j++)
            text[used++] = (char)(j < 0 ? '/' : '0' + slq_reads(pattern, i, j));
    text[used] = '\0';
}

static double design_value(const slq_design *design, measure what, char word[CLAIM_TEXT_SIZE])
{
    const slq_design_data *data = slq_design_get(design);
    switch (what) {
    case MEASURE_STATUS:
        return word_value(slq_status_name(data->status), word);
    case MEASURE_OBJECTIVE:
        return word_value(slq_objective_name(data->objective), word);
    case MEASURE_PATTERN:
        pattern_text(data->pattern, word, CLAIM_TEXT_SIZE);
        return NAN;
    case MEASURE_BLOCKS:
        return data->blocks;
    case MEASURE_COST:
        return slq_design_true_cost(design);
    case MEASURE_H2:
        return data->h2_cost;
    case MEASURE_LQR:
        return data->lqr_cost;
    case MEASURE_LOSS:
        return loss_over_lqr(design);
    case MEASURE_BOUND:
        return data->bound;
    case MEASURE_TOTAL:
        return data->bound + data->gamma * data->link_cost;
    case MEASURE_NORM:
        return gain_norm(data->K);
    case MEASURE_DECAY:
        return data->robustness.decay_rate;
    case MEASURE_DAMPING:
        return data->robustness.damping;
    case MEASURE_SENSITIVITY:
        return data->robustness.peak_sensitivity;
    case MEASURE_PHASE_MARGIN:
        return data->robustness.phase_margin;
    case MEASURE_DELAY_MARGIN:
        return data->robustness.delay_margin;
    case MEASURE_MAX_PERIOD:
        return data->robustness.max_period;
    default:
        return NAN;
    }
}

static const slq_design *design_within(const slq_sweep *curve, int blocks)
{
    const slq_design *best = NULL;
    for (int k = 0; curve && k < slq_sweep_count(curve); k++)
        if (slq_design_get(slq_sweep_design(curve, k))->blocks <= blocks)
            best = slq_sweep_design(curve, k);
    return best;
}

double step_result_value(const step_result *result, const claim_term *term,
                         char word[CLAIM_TEXT_SIZE])
{
    const slq_model_data *model = slq_model_get(result->model);
    const measure what = term->what;
    word[0] = '\0';
    if (what == MEASURE_LITERAL)
        return typed_number(term->text, "");
    if (what == MEASURE_STATES || what == MEASURE_INPUTS)
        return what == MEASURE_STATES ? model->states : model->inputs;
    if (what == MEASURE_VERTICES)
        return model->vertices;
    const slq_design *design =
        term->curve_blocks < 0 ? result->design : design_within(result->curve, term->curve_blocks);
    if (!design)
        return word_value(CLAIM_NONE, word);
    if (term->stage < 0)
        return design_value(design, what, word);
    for (int k = 0; k < slq_design_get(design)->stage_count; k++) {
        const slq_stage_record *record = slq_design_stage(design, k);
        if ((int)record->stage == term->stage)
            return stage_value(record, &result->traces[record->stage], what, word);
    }
    return word_value(CLAIM_NONE, word);
}
