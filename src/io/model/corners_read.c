/* Parameters with ranges make a polytope, whose vertices are the plant at their corners. It holds
 * every plant between them if A and B2 are multi-affine: affine in each range by itself. */
#include "io/model/parameters.h"
#include "model/size_limits.h"

#include <math.h>

/* Of an entry's largest size at the corners: far above round-off, and below any real curvature. */
static const double AFFINE_TOLERANCE = 1e-9;
enum { PROBES = 3 };

typedef struct {
    model_draft *draft;
    parameter_scope *scope;
    model_parameter *ranges[MAX_RANGES];
    int range_count;
    slq_model_data first; /* the plant at the first corner */
    matrix *A, *B2;       /* by corner, and then by the model's own vertices */
} corner_reader;

static bool have_one_shape(matrix first, matrix second)
{
    return first.rows == second.rows && first.cols == second.cols;
}

/* At the present shares. The notes have been given at the first corner. */
static bool read_again(const corner_reader *corners, slq_model_data *data)
{
    reader *in = corners->draft->in;
    model_draft copy = *corners->draft;
    copy.place_count =
        corners->draft->place_count - 2 * corners->first.vertices - (copy.field[KEY_B1] != NULL);
    slq_notes *notes = in->notes;
    in->notes = NULL;
    const bool done = parameters_evaluate(corners->scope) && read_dynamics(&copy);
    slq_notes_destroy(in->notes);
    in->notes = notes;
    *data = copy.data;
    const matrix B1 = corners->first.B1;
    if (done && !have_one_shape(data->B2[0], corners->first.B2[0]))
        return READER_FAIL(in, corners->ranges[0]->given->at, "Give sizes as fixed numbers.",
                           "the size of the plant changes over the ranges");
    return done &&
           (!B1.data || (have_one_shape(data->B1, B1) && matrix_distance(data->B1, B1) == 0.0) ||
            READER_FAIL(in, node_key_of(copy.field[KEY_B1])->at,
                        "Write B1 with fixed values, such as the worst ones.",
                        "B1 varies over the ranges, but only A and B2 may vary"));
}

/* Compares a matrix at the present shares with the interpolation between its corners. */
static bool interpolates(const corner_reader *corners, const matrix *at_corners, matrix inside)
{
    double weights[MAX_VERTICES];
    const int count = 1 << corners->range_count;
    for (int corner = 0; corner < count; corner++) {
        weights[corner] = 1.0;
        for (int k = 0; k < corners->range_count; k++)
            weights[corner] *=
                corner >> k & 1 ? corners->ranges[k]->share : 1.0 - corners->ranges[k]->share;
    }
    for (int j = 0; j < inside.cols; j++)
        for (int i = 0; i < inside.rows; i++) {
            double expected = 0.0, size = 0.0;
            for (int corner = 0; corner < count; corner++) {
                const double entry =
                    AT(at_corners[(ptrdiff_t)corner * corners->first.vertices], i, j);
                expected += weights[corner] * entry;
                size = fmax(size, fabs(entry));
            }
            if (fabs(AT(inside, i, j) - expected) > AFFINE_TOLERANCE * size)
                return false;
        }
    return true;
}

/* At points of no symmetry: the fractional parts of multiples of the golden ratio. */
static bool check_multi_affine(const corner_reader *corners)
{
    const double golden = (sqrt(5.0) - 1.0) / 2.0;
    for (int probe = 0; probe < PROBES; probe++) {
        for (int k = 0; k < corners->range_count; k++)
            corners->ranges[k]->share = fmod(golden * (1 + probe + PROBES * k), 1.0);
        slq_model_data inside;
        if (!read_again(corners, &inside))
            return false;
        for (int v = 0; v < inside.vertices; v++) {
            const bool in_A = !interpolates(corners, corners->A + v, inside.A[v]);
            if (in_A || !interpolates(corners, corners->B2 + v, inside.B2[v]))
                return reader_note(
                    corners->draft->in, node_key_of(corners->ranges[0]->given)->at,
                    "Give the range to what enters linearly, such as 1/m in place of m.",
                    "%s is not multi-affine in the ranges, so the corners prove nothing "
                    "about the plants between them",
                    in_A ? "A" : "B2");
        }
    }
    return true;
}

static bool find_ranges(corner_reader *corners)
{
    reader *in = corners->draft->in;
    for (int k = 0; k < corners->scope->count; k++) {
        model_parameter *parameter = &corners->scope->items[k];
        const node *key = node_key_of(parameter->given);
        if (!parameter->has_range)
            continue;
        if (!parameter->is_used) {
            if (!reader_note(in, key->at, "Use it in A or B2, or remove it.",
                             "the range of '%s' is not used", key->text))
                return false;
            continue;
        }
        if (corners->range_count == MAX_RANGES)
            return READER_FAIL(in, key->at, "Fix the parameters that matter least.",
                               "there are more than the limit of %d ranges", MAX_RANGES);
        parameter->share = 0.0;
        corners->ranges[corners->range_count++] = parameter;
    }
    return true;
}

static bool read_corners(corner_reader *corners)
{
    model_draft *draft = corners->draft;
    const slq_model_data first = corners->first = draft->data;
    const int count = first.vertices << corners->range_count;
    if (count > MAX_VERTICES ||
        (long long)count * first.states * (first.states + first.inputs) > MAX_NUMBERS)
        return READER_FAIL(
            draft->in, corners->ranges[0]->given->at, "Fix the parameters that matter least.",
            "the ranges give %d vertices, which is past the limit for this plant", count);
    corners->A = POOL_ARRAY(&draft->in->pool, matrix, count);
    corners->B2 = POOL_ARRAY(&draft->in->pool, matrix, count);
    if (!corners->A || !corners->B2)
        return reader_no_memory(draft->in);
    for (int corner = 0; corner < 1 << corners->range_count; corner++) {
        slq_model_data data = first;
        for (int k = 0; k < corners->range_count; k++)
            corners->ranges[k]->share = corner >> k & 1;
        if (corner > 0 && !read_again(corners, &data))
            return false;
        for (int v = 0; v < first.vertices; v++) {
            corners->A[corner * first.vertices + v] = data.A[v];
            corners->B2[corner * first.vertices + v] = data.B2[v];
        }
    }
    if (!check_multi_affine(corners))
        return false;
    for (int k = 0; k < draft->place_count && first.vertices == 1; k++)
        draft->places[k].vertex = -1;
    draft->data.vertices = count;
    draft->data.A = corners->A;
    draft->data.B2 = corners->B2;
    return true;
}

bool read_dynamics_at_corners(model_draft *draft, parameter_scope *scope)
{
    corner_reader corners = {.draft = draft, .scope = scope};
    const bool done = find_ranges(&corners) && parameters_evaluate(scope) && read_dynamics(draft) &&
                      (corners.range_count == 0 || read_corners(&corners));
    scope->allows_ranges = false;
    return done;
}
