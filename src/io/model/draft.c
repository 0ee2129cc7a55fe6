#include "io/model/draft.h"

#include "io/matrix/matrix_read.h"

#include <stdio.h>

const char *const MODEL_KEYS[KEY_COUNT] = {
    [KEY_A] = "A",
    [KEY_B2] = "B2",
    [KEY_B] = "B",
    [KEY_NAME] = "name",
    [KEY_B1] = "B1",
    [KEY_C] = "C",
    [KEY_D] = "D",
    [KEY_E] = "E",
    [KEY_Q] = "Q",
    [KEY_R] = "R",
    [KEY_N] = "N",
    [KEY_VERTICES] = "vertices",
    [KEY_PARAMETERS] = "parameters",
    [KEY_PARTITION] = "partition",
    [KEY_LINKS] = "links",
    [KEY_GAMMA] = "gamma",
    [KEY_REQUIRE] = "require",
    [KEY_PERIOD] = "period",
    [KEY_FEEDBACK] = "feedback",
    [KEY_C2] = "C2",
    [KEY_D21] = "D21",
    [KEY_D22] = "D22",
    [KEY_ORDER] = "order",
    [KEY_ALLOW_DRIFT] = "allow_drift",
    [KEY_INTEGRATE] = "integrate",
    [KEY_OBJECTIVE] = "objective",
    [KEY_STATE_NAMES] = "state_names",
    [KEY_INPUT_NAMES] = "input_names",
    [KEY_OUTPUT_NAMES] = "output_names",
    [KEY_DESCRIPTION] = "description",
    [KEY_SOURCE] = "source",
    [KEY_FORMAT] = "format",
    [KEY_SCHEMA] = "$schema",
    [KEY_DT] = "dt",
    [KEY_TS] = "Ts",
    [KEY_SAMPLE_TIME] = "sample_time",
    [KEY_SAMPLING_TIME] = "sampling_time",
    [KEY_DISCRETE] = "discrete",
};

void draft_place(model_draft *draft, const char *key, int vertex, const node *value)
{
    if (!value)
        return;
    const place at = node_key_of(value)->at;
    draft->places[draft->place_count++] = (key_place){key, vertex, at.line, at.column};
}

excerpt draft_reason(const model_draft *draft, bool states, bool inputs)
{
    const int n = draft->data.states, m = draft->data.inputs;
    excerpt reason;
    if (states && inputs)
        snprintf(reason.text, sizeof reason.text, "the plant has %d state%s and %d input%s", n,
                 plural(n), m, plural(m));
    else if (states)
        snprintf(reason.text, sizeof reason.text, "A has %d row%s", n, plural(n));
    else
        snprintf(reason.text, sizeof reason.text, "B2 has %d column%s", m, plural(m));
    return reason;
}

bool draft_read_or_zero(model_draft *draft, model_key key, int rows, int cols, const char *reason,
                        matrix *result)
{
    written_matrix given;
    if (!draft->field[key])
        return true;
    if (!read_matrix(draft->in, draft->field[key], MODEL_KEYS[key], &given))
        return false;
    if (given.form == FORM_NUMBER && given.values.data[0] == 0.0)
        return true;
    const bool fits = fit_matrix(draft->in, &given, rows, cols, reason);
    *result = given.values;
    return fits;
}
