#include "io/matrix/matrix_read.h"
#include "io/model/draft.h"

/* A number is a multiple of the identity, and a flat list the diagonal. */
static bool read_weight(model_draft *draft, model_key key, matrix *weight)
{
    reader *in = draft->in;
    const int order = key == KEY_Q ? draft->data.states : draft->data.inputs;
    written_matrix given;
    if (!draft->field[key])
        return true;
    if (!read_matrix(in, draft->field[key], MODEL_KEYS[key], &given) ||
        !settle_header(in, &given, order))
        return false;
    const bool is_diagonal =
        given.form == FORM_FLAT && given.values.rows * given.values.cols == order;
    if (given.form != FORM_NUMBER && !is_diagonal) {
        const bool fits = fit_matrix(in, &given, order, order,
                                     draft_reason(draft, key == KEY_Q, key == KEY_R).text);
        *weight = given.values;
        return fits;
    }
    *weight = matrix_new(&in->pool, order, order);
    if (!weight->data)
        return reader_no_memory(in);
    for (int k = 0; k < order; k++)
        AT(*weight, k, k) = given.values.data[is_diagonal ? k : 0];
    return true;
}

static bool read_given_weights(model_draft *draft)
{
    slq_model_data *data = &draft->data;
    const node *const *field = draft->field;
    for (model_key key = KEY_Q; key <= KEY_N; key++)
        draft_place(draft, MODEL_KEYS[key], -1, field[key]);
    const node *output = field[KEY_C] ? field[KEY_C] : field[KEY_D];
    if (output && data->feedback == SLQ_FEEDBACK_STATE &&
        !reader_note(draft->in, node_key_of(output)->at,
                     "To weigh z = C x + D u instead, remove Q, R and N. Under output feedback, C "
                     "is the measurement.",
                     "C and D are ignored in the cost, because the weights are given%s",
                     !field[KEY_Q]   ? "; Q is the identity"
                     : !field[KEY_R] ? "; R is the identity"
                                     : " as Q and R"))
        return false;
    return read_weight(draft, KEY_Q, &data->Q) && read_weight(draft, KEY_R, &data->R) &&
           draft_read_or_zero(draft, KEY_N, data->states, data->inputs,
                              draft_reason(draft, true, true).text, &data->N);
}

/* Summed in a fixed order, unlike BLAS, so that the fingerprint is the same on every machine. */
static matrix product_of_columns(memory_pool *pool, matrix left, matrix right)
{
    const matrix result = matrix_new(pool, left.cols, right.cols);
    int *nonzero = POOL_ARRAY(pool, int, right.rows);
    for (int j = 0; result.data && nonzero && j < right.cols; j++) {
        int count = 0;
        for (int k = 0; k < right.rows; k++)
            if (AT(right, k, j) != 0.0)
                nonzero[count++] = k;
        const bool symmetric = left.data == right.data;
        for (int i = 0; i < (symmetric ? j + 1 : left.cols); i++) {
            double sum = 0.0;
            for (int k = 0; k < count; k++) {
                const double term = AT(left, nonzero[k], i) * AT(right, nonzero[k], j);
                sum += term;
            }
            AT(result, i, j) = sum;
            if (symmetric)
                AT(result, j, i) = sum;
        }
    }
    return result;
}

static bool read_output(model_draft *draft)
{
    reader *in = draft->in;
    slq_model_data *data = &draft->data;
    const node *const *field = draft->field;
    if (field[KEY_N])
        return READER_FAIL(in, node_key_of(field[KEY_N])->at,
                           "Give Q, R and N, or else C and D, where N is C'D.",
                           "N is given beside C and D, and without Q or R");
    if (!field[KEY_C])
        return READER_FAIL(in, node_key_of(field[KEY_D])->at,
                           "Give C of z = C x + D u as well, or give Q and R instead.",
                           "D is given without C");
    matrix C, D = {0};
    if (!read_sized_matrix(in, field[KEY_C], "C", ANY_SIZE, data->states,
                           draft_reason(draft, true, false).text, &C) ||
        !draft_read_or_zero(draft, KEY_D, C.rows, draft->data.inputs,
                            "it has the rows of C and the columns of B2", &D))
        return false;
    if (!D.data || matrix_norm(D) == 0.0)
        return READER_FAIL(in, node_key_of(field[field[KEY_D] ? KEY_D : KEY_C])->at,
                           "If C is a measurement, add the weights, as in 'Q: 1' and 'R: 1'. "
                           "Otherwise add a row for each input: zeros to C, and its weight to D.",
                           "z = C x + D u must weigh the inputs, but D is %s, so R = D'D is "
                           "singular",
                           field[KEY_D] ? "zero" : "missing");
    data->Q = product_of_columns(&in->pool, C, C);
    data->R = product_of_columns(&in->pool, D, D);
    data->N = product_of_columns(&in->pool, C, D);
    if (in->pool.failed)
        return reader_no_memory(in);
    draft_place(draft, "Q", -1, field[KEY_C]);
    draft_place(draft, "R", -1, field[KEY_D]);
    draft_place(draft, "N", -1, field[KEY_D]);
    return (matrix_is_finite(data->Q) && matrix_is_finite(data->R) && matrix_is_finite(data->N)) ||
           READER_FAIL(in, field[KEY_C]->at, "Scale C and D down.",
                       "C and D are so large that C'C or D'D is not finite");
}

bool read_weights(model_draft *draft)
{
    const node *const *field = draft->field;
    const bool by_output = !field[KEY_Q] && !field[KEY_R] && (field[KEY_C] || field[KEY_D]);
    return by_output ? read_output(draft) : read_given_weights(draft);
}
