/* The keys that say what kind of controller a model asks for. */
#include "io/matrix/matrix_read.h"
#include "io/model/draft.h"
#include "io/text/characters.h"
#include "io/text/number.h"
#include "io/yaml/values.h"
#include "model/size_limits.h"

static const char STEP_ADVICE[] = "Give the time between two samples once, as in 'dt: 0.1'.";

/* What one key says of the time domain. */
typedef struct {
    bool discrete;
    double step; /* 0 where it does not say */
} time_mark;

/* A step, or a truth value. MATLAB's -1 is discrete time without a step. */
static bool read_time_mark(reader *in, const node *value, time_mark *mark)
{
    const char *key = node_key_of(value)->text;
    *mark = (time_mark){0};
    if (value->kind == NODE_SCALAR && !starts_number(value->text) &&
        read_truth(in, value, key, &mark->discrete))
        return true;
    in->code = SLQ_OK;
    double step = 0.0;
    if (!read_number(in, value, key, &step))
        return false;
    const bool is_flag = node_is(node_key_of(value), "discrete") && step == 1.0;
    *mark = (time_mark){step != 0.0, step > 0.0 && !is_flag ? step : 0.0};
    return step >= 0.0 || step == -1.0 ||
           READER_FAIL(in, value->at, STEP_ADVICE, "%s is negative", key);
}

/* A line such as "time: discrete", under a key that has no other meaning. */
static bool says_discrete(const model_draft *draft, const node *value)
{
    for (model_key key = KEY_A; key < KEY_COUNT; key++)
        if (draft->field[key] == value)
            return false;
    return value->kind == NODE_SCALAR && starts_with(value->text, "discrete") &&
           value->count <= (int)strlen("discrete-time");
}

static bool read_dt(model_draft *draft)
{
    time_mark known = {0};
    bool any = false;
    for (int k = 0; k < draft->root->count; k++)
        known.discrete = any = any || says_discrete(draft, node_value(draft->root, k));
    for (model_key key = KEY_DT; key < KEY_COUNT; key++) {
        const node *value = draft->field[key];
        time_mark mark;
        if (!value)
            continue;
        if (!read_time_mark(draft->in, value, &mark))
            return false;
        if ((any && mark.discrete != known.discrete) ||
            (mark.step > 0.0 && known.step > 0.0 && mark.step != known.step))
            return READER_FAIL(draft->in, value->at, STEP_ADVICE,
                               "%s contradicts another key on the model's discrete-time step",
                               MODEL_KEYS[key]);
        known = (time_mark){mark.discrete, mark.step > 0.0 ? mark.step : known.step};
        any = true;
    }
    draft->data.dt = known.discrete && known.step == 0.0 ? 1.0 : known.step;
    return true;
}

static bool read_period(model_draft *draft)
{
    const node *value = draft->field[KEY_PERIOD];
    slq_model_data *data = &draft->data;
    if (!value)
        return true;
    if (!read_number(draft->in, value, "period", &data->period))
        return false;
    if (data->period < 0.0)
        return READER_FAIL(draft->in, value->at, "Give the time between two samples.",
                           "the period is negative");
    return data->period == 0.0 || data->dt == 0.0 ||
           READER_FAIL(
               draft->in, node_key_of(value)->at,
               "Leave the period out, or give the continuous-time plant without dt.",
               "a period is for a continuous plant, but this model is already in discrete time");
}

/* A matrix that is all zeros is left absent. */
static bool read_unless_zero(model_draft *draft, model_key key, int cols, const char *reason,
                             matrix *result)
{
    matrix given = {0};
    if (!draft_read_or_zero(draft, key, draft->data.outputs, cols, reason, &given))
        return false;
    if (given.data)
        *result = matrix_norm(given) > 0.0 ? given : (matrix){0};
    return true;
}

static bool read_measurement(model_draft *draft, model_key key, model_key feedthrough_key)
{
    slq_model_data *data = &draft->data;
    if (!read_sized_matrix(draft->in, draft->field[key], MODEL_KEYS[key], ANY_SIZE, data->states,
                           draft_reason(draft, true, false).text, &data->C2))
        return false;
    data->outputs = data->C2.rows;
    if (data->outputs > MAX_STATES)
        return READER_FAIL(draft->in, draft->field[key]->at, "Use fewer sensors.",
                           "%s has more than the limit of %d outputs", MODEL_KEYS[key], MAX_STATES);
    return read_unless_zero(draft, feedthrough_key, data->inputs,
                            "it leads from the inputs to the outputs", &draft->feedthrough);
}

/* Nothing needs such a C, so a fault in it only leaves the model without outputs. */
static bool try_measurement(model_draft *draft, model_key feedthrough_key)
{
    reader *in = draft->in;
    if (read_measurement(draft, KEY_C, feedthrough_key))
        return true;
    if (in->code == SLQ_ERROR_MEMORY)
        return false;
    in->code = SLQ_OK;
    draft->data.C2 = (matrix){0};
    draft->data.outputs = 0;
    return true;
}

static bool read_outputs(model_draft *draft)
{
    const node *const *field = draft->field;
    slq_model_data *data = &draft->data;
    /* Without Q or R, C and D are the cost. */
    const bool weighed = field[KEY_Q] || field[KEY_R];
    const bool by_C = !field[KEY_C2] && field[KEY_C] && weighed;
    const bool by_D = !field[KEY_D22] && weighed && (by_C || !field[KEY_C]);
    const model_key feedthrough_key = by_D ? KEY_D : KEY_D22;
    const bool needed = data->feedback == SLQ_FEEDBACK_OUTPUT;
    if (by_C && !needed ? !try_measurement(draft, feedthrough_key)
                        : (by_C || field[KEY_C2]) &&
                              !read_measurement(draft, by_C ? KEY_C : KEY_C2, feedthrough_key))
        return false;
    const node *blamed = field[draft->feedthrough.data ? feedthrough_key : KEY_FEEDBACK];
    if (needed && !reader_adopt(draft->in, node_key_of(blamed)->at,
                                outputs_check(data, draft->feedthrough, draft->in->error)))
        return false;
    if (data->outputs == 0)
        return !field[KEY_D21] || reader_note(draft->in, node_key_of(field[KEY_D21])->at,
                                              "Give C2 of y = C2 x + D21 w as well.",
                                              "D21 is ignored, because there is no C2");
    return read_unless_zero(draft, KEY_D21, data->B1.data ? data->B1.cols : data->states,
                            "it has the rows of C2 and the columns of B1", &data->D21);
}

static bool read_feedback(model_draft *draft)
{
    const node *value = draft->field[KEY_FEEDBACK];
    if (!value || node_is(value, "state"))
        return true;
    draft->data.feedback = SLQ_FEEDBACK_OUTPUT;
    return node_is(value, "output") ||
           READER_FAIL(draft->in, value->at, "Write 'state', or 'output' for y = C2 x.",
                       "there is no feedback '%s'", node_excerpt(value).text);
}

bool read_controller_kind(model_draft *draft)
{
    const node *order = draft->field[KEY_ORDER], *drift = draft->field[KEY_ALLOW_DRIFT];
    return read_dt(draft) && read_period(draft) && read_feedback(draft) && read_outputs(draft) &&
           (!order || read_integer(draft->in, order, "the controller's order", 0, MAX_STATES,
                                   &draft->data.order)) &&
           (!drift || read_truth(draft->in, drift, "allow_drift", &draft->data.allow_drift));
}
