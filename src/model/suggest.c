/* A partition from the plant's coupling: one agent around each input.
 *
 * The states are the nodes of a graph with weights w(i, j) from |A(i, j)| and |A(j, i)|, and each
 * input is tied to the states that it drives. A state joins the input at which a random walk from
 * it most likely ends (the "random walker" segmentation of Grady, 2006). Inputs that are left
 * without a state join the agent of the state that they drive hardest.
 */
#include "base/error.h"
#include "linalg/symmetric.h"
#include "model/layout.h"

#include <math.h>

/* How much more an input holds a state that it drives than any coupling does. */
static const double DRIVE_WEIGHT = 10.0;
/* Keeps the equations definite where a state is coupled to nothing. */
static const double LEAK = 1e-9;

static matrix largest_magnitudes(memory_pool *pool, const matrix *vertices, int count)
{
    const matrix result = matrix_new(pool, vertices[0].rows, vertices[0].cols);
    for (int v = 0; result.data && v < count; v++)
        for (int j = 0; j < result.cols; j++)
            for (int i = 0; i < result.rows; i++)
                AT(result, i, j) = fmax(AT(result, i, j), fabs(AT(vertices[v], i, j)));
    return result;
}

/* Turns magnitudes into squared shares of the largest, so that units matter less and weak
 * couplings fade. */
static void to_shares(matrix part)
{
    double largest = 0.0;
    for (int j = 0; j < part.cols; j++)
        for (int i = 0; i < part.rows; i++)
            largest = fmax(largest, AT(part, i, j));
    for (int j = 0; largest > 0.0 && j < part.cols; j++)
        for (int i = 0; i < part.rows; i++)
            AT(part, i, j) = pow(AT(part, i, j) / largest, 2.0);
}

/* Turns |A| into the graph's Laplacian, grounded at the inputs, and |B2| into the ties. */
static void build_graph(matrix graph, matrix ties)
{
    const int n = graph.rows;
    for (int i = 0; i < n; i++) {
        AT(graph, i, i) = 0.0;
        to_shares(matrix_block(graph, i, 0, 1, n));
    }
    for (int input = 0; input < ties.cols; input++)
        to_shares(matrix_block(ties, 0, input, n, 1));
    matrix_scale(ties, DRIVE_WEIGHT);
    matrix_symmetrise(graph, -1.0);
    for (int i = 0; i < n; i++) {
        double degree = LEAK;
        for (int j = 0; j < n; j++)
            degree -= AT(graph, j, i);
        for (int input = 0; input < ties.cols; input++)
            degree += AT(ties, i, input);
        AT(graph, i, i) = degree;
    }
}

static int index_of_largest(const double *values, int count, int stride)
{
    int best = 0;
    for (int k = 1; k < count; k++)
        if (values[(ptrdiff_t)k * stride] > values[(ptrdiff_t)best * stride] * (1.0 + 1e-9))
            best = k;
    return best;
}

/* Numbers the agents in the order of their first states. `agent_of` has a place for each input. */
static void assign_agents(matrix chances, matrix drives, int *agent_of, int *state_groups)
{
    const int n = chances.rows, m = chances.cols;
    int agents = 0;
    for (int input = 0; input < m; input++)
        agent_of[input] = -1;
    for (int i = 0; i < n; i++) {
        const int input = index_of_largest(&AT(chances, i, 0), m, chances.stride);
        if (agent_of[input] < 0)
            agent_of[input] = agents++;
        state_groups[i] = agent_of[input];
    }
    for (int input = 0; input < m; input++)
        if (agent_of[input] < 0)
            agent_of[input] = state_groups[index_of_largest(&AT(drives, 0, input), n, 1)];
}

static slq_code regroup_by_coupling(memory_pool *scratch, const slq_model_data *data,
                                    slq_layout *layout, slq_error *error)
{
    const matrix graph = largest_magnitudes(scratch, data->A, data->vertices);
    const matrix drives = largest_magnitudes(scratch, data->B2, data->vertices);
    const matrix chances = matrix_clone(scratch, drives);
    int *input_groups = POOL_ARRAY(scratch, int, data->inputs);
    int *state_groups = POOL_ARRAY(scratch, int, data->states);
    if (scratch->failed)
        return error_no_memory(error);
    build_graph(graph, chances);
    if (!cholesky_factor(graph))
        return error_set(error, SLQ_ERROR_NO_RESULT, "Group the states by hand.",
                         "the plant's coupling suggests no partition");
    cholesky_solve(chances, graph, FROM_LEFT);
    assign_agents(chances, drives, input_groups, state_groups);
    const slq_code code = slq_layout_regroup(layout, SLQ_INPUTS, input_groups, error);
    return code == SLQ_OK ? slq_layout_regroup(layout, SLQ_STATES, state_groups, error) : code;
}

slq_code slq_model_suggest_layout(const slq_model *model, slq_layout **layout, slq_error *error)
{
    memory_pool scratch = {0};
    const slq_model_data *data = slq_model_get(model);
    slq_code code = slq_layout_copy(data->layout, layout, error);
    if (code == SLQ_OK)
        code = regroup_by_coupling(&scratch, data, *layout, error);
    if (code != SLQ_OK) {
        slq_layout_destroy(*layout);
        *layout = NULL;
    }
    pool_release(&scratch);
    return code;
}
