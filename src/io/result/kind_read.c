#include "io/result/kind_read.h"

#include "io/matrix/matrix_read.h"
#include "io/result/design_read.h"
#include "io/write/formats.h"
#include "io/yaml/values.h"
#include "model/size_limits.h"
#include "result/design.h"

#include <string.h>

static const node *find_value(const node *mapping, const char *key)
{
    const node *value = node_find(mapping, key);
    return value && !node_is_null(value) ? value : NULL;
}

static bool read_step(reader *in, const node *mapping, const char *key, double *step)
{
    const node *value = find_value(mapping, key);
    return !value ||
           (read_number(in, value, key, step) &&
            (*step > 0.0 || READER_FAIL(in, value->at, SOLVE_AGAIN, "%s is not positive", key)));
}

static bool read_feedback(reader *in, const node *value, slq_feedback *feedback)
{
    if (!value || node_is(value, "state"))
        return true;
    *feedback = SLQ_FEEDBACK_OUTPUT;
    return node_is(value, "output") ||
           READER_FAIL(in, value->at, SOLVE_AGAIN, "there is no feedback '%s'",
                       node_excerpt(value).text);
}

static bool read_states(reader *in, const node *mapping, slq_design_data *data)
{
    const node *Ac = find_value(mapping, "Ac"), *Bc = find_value(mapping, "Bc"),
               *Cc = find_value(mapping, "Cc");
    if (!Ac && !Bc && !Cc)
        return true;
    if (!Ac || !Bc || !Cc)
        return READER_FAIL(in, mapping->at, SOLVE_AGAIN,
                           "a controller with states needs Ac, Bc and Cc, and %s is missing",
                           !Ac   ? "Ac"
                           : !Bc ? "Bc"
                                 : "Cc");
    return read_sized_matrix(in, Bc, "Bc", ANY_SIZE, data->K.cols, "K has that many columns",
                             &data->Bc) &&
           read_sized_matrix(in, Ac, "Ac", data->Bc.rows, data->Bc.rows, "Bc has that many rows",
                             &data->Ac) &&
           read_sized_matrix(in, Cc, "Cc", data->K.rows, data->Bc.rows, "K and Bc have those rows",
                             &data->Cc);
}

static bool read_integrands(reader *in, const node *value, slq_design_data *data)
{
    if (!value)
        return true;
    if (!read_sized_matrix(in, value, "integrands", ANY_SIZE, ANY_SIZE, "", &data->integrands))
        return false;
    data->integrators = data->integrands.rows;
    return data->integrands.rows + data->integrands.cols == data->K.cols ||
           READER_FAIL(in, value->at, SOLVE_AGAIN,
                       "the rows and columns of integrands do not add up to the columns of K");
}

bool read_design_kind(reader *in, const node *mapping, slq_design_data *data)
{
    const node *drift = find_value(mapping, "allow_drift");
    return read_step(in, mapping, "dt", &data->dt) &&
           read_step(in, mapping, "period", &data->period) &&
           read_feedback(in, find_value(mapping, "feedback"), &data->feedback) &&
           (!drift || read_truth(in, drift, "allow_drift", &data->allow_drift)) &&
           read_states(in, mapping, data) &&
           read_integrands(in, find_value(mapping, "integrands"), data);
}

/* NULL where there is none. */
static const char *find_contradiction(const node *mapping, const slq_design_data *data, int order)
{
    const int delay = slq_layout_longest_delay(data->layout);
    if (data->Ac.rows != order * slq_layout_groups(data->layout, SLQ_INPUTS))
        return "Ac does not have the same number of states, the order, for each input group";
    if (data->dt > 0.0 && data->period > 0.0)
        return "the design has both a dt and a period";
    if (delay > 0 && data->dt == 0.0 && data->period == 0.0)
        return "the design has delays, but no period to count them in";
    if (delay * data->K.cols + data->Ac.rows > MAX_STATES)
        return "the design's delays and states are past the size limit";
    if (!design_data_is_plain(data) && node_is(node_find(mapping, "format"), DESIGN_FORMAT))
        return "this is not a continuous u = -K x, so its format must be " DESIGN_FORMAT_2;
    return NULL;
}

bool settle_design_kind(reader *in, const node *mapping, slq_design_data *data)
{
    const node *given = find_value(mapping, "order"), *law = find_value(mapping, "law");
    int order = data->order = data->Ac.rows / slq_layout_groups(data->layout, SLQ_INPUTS);
    if (given && !read_integer(in, given, "order", 0, MAX_STATES, &order))
        return false;
    const char *contradiction = find_contradiction(mapping, data, order);
    if (contradiction)
        return READER_FAIL(in, mapping->at, SOLVE_AGAIN, "%s", contradiction);
    return !law || (law->kind == NODE_SCALAR && strcmp(law->text, design_data_law(data)) == 0) ||
           READER_FAIL(in, law->at, SOLVE_AGAIN,
                       "the law is '%s', but every design of this kind has '%s'",
                       node_excerpt(law).text, design_data_law(data));
}
