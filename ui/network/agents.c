#include "network/agents.h"

#include <stdlib.h>
#include <string.h>

/* An input acts mainly on a group that takes this share of its squared effect. */
#define MAIN_SHARE 0.75
/* An output further from an input than force, speed, position and a lag is not its own. */
enum { MOST_INTEGRATIONS = 3 };

/* Where an input is first seen. */
typedef struct {
    bool seen;
    int col;          /* the group that it mainly acts on, or -1 */
    int integrations; /* the least k with C2 A^k B2 not zero in its column */
} input_target;

bool layout_fits_plant(const slq_layout *layout, const slq_model_data *plant)
{
    return slq_layout_size(layout, SLQ_INPUTS) == plant->inputs &&
           slq_layout_size(layout, SLQ_MEASUREMENTS) ==
               (slq_layout_measured(layout) == SLQ_OUTPUTS ? plant->outputs : plant->states);
}

static void multiply(slq_matrix M, const double *vector, double *product)
{
    memset(product, 0, (size_t)M.rows * sizeof *product);
    for (int j = 0; j < M.cols; j++)
        for (int i = 0; vector[j] != 0 && i < M.rows; i++)
            product[i] += slq_entry(M, i, j) * vector[j];
}

/* `effects` has room for each group. */
static input_target main_group(const slq_layout *layout, const double *y, double *effects)
{
    const int cols = slq_layout_groups(layout, SLQ_MEASUREMENTS);
    double total = 0;
    memset(effects, 0, (size_t)cols * sizeof *effects);
    for (int j = 0; j < slq_layout_size(layout, SLQ_MEASUREMENTS); j++) {
        effects[slq_layout_group_of(layout, SLQ_MEASUREMENTS, j)] += y[j] * y[j];
        total += y[j] * y[j];
    }
    input_target target = {.seen = total > 0, .col = -1};
    for (int col = 0; col < cols; col++)
        if (effects[col] > MAIN_SHARE * total)
            target.col = col;
    return target;
}

static bool find_targets(const slq_model_data *plant, const slq_layout *layout,
                         input_target *targets)
{
    const bool outputs = slq_layout_measured(layout) == SLQ_OUTPUTS;
    const size_t size = (size_t)plant->states + (size_t)plant->outputs;
    double *x = calloc(3 * size, sizeof *x);
    if (!x)
        return false;
    double *product = x + size, *effects = product + size;
    for (int input = 0; input < plant->inputs; input++) {
        for (int i = 0; i < plant->states; i++)
            x[i] = slq_entry(plant->B2[0], i, input);
        for (int k = 0; k <= MOST_INTEGRATIONS && !targets[input].seen; k++) {
            if (outputs)
                multiply(plant->C2, x, product);
            targets[input] = main_group(layout, outputs ? product : x, effects);
            targets[input].integrations = k;
            multiply(plant->A[0], x, product);
            memcpy(x, product, (size_t)plant->states * sizeof *x);
        }
    }
    free(x);
    return true;
}

/* The group on which all inputs of the row act, unless another row's reach it as soon; or -1. */
static int col_by_coupling(const slq_layout *layout, const input_target *targets, int row)
{
    const int inputs = slq_layout_size(layout, SLQ_INPUTS);
    input_target own = {.col = -1};
    for (int i = 0; i < inputs; i++) {
        if (!targets[i].seen || slq_layout_group_of(layout, SLQ_INPUTS, i) != row)
            continue;
        if (own.seen && own.col != targets[i].col)
            return -1;
        if (!own.seen || targets[i].integrations < own.integrations)
            own = targets[i];
    }
    for (int i = 0; i < inputs; i++)
        if (targets[i].seen && slq_layout_group_of(layout, SLQ_INPUTS, i) != row &&
            targets[i].col == own.col && targets[i].integrations <= own.integrations)
            return -1;
    return own.col;
}

static int col_by_name(const slq_layout *layout, int row)
{
    const char *name = slq_layout_group_name(layout, SLQ_INPUTS, row);
    for (int col = 0; col < slq_layout_groups(layout, SLQ_MEASUREMENTS); col++)
        if (strcmp(name, slq_layout_group_name(layout, SLQ_MEASUREMENTS, col)) == 0)
            return col;
    return -1;
}

static void pair_if_vacant(int *col_of_row, int rows, int row, int col)
{
    for (int other = 0; other < rows; other++)
        if (col_of_row[other] == col)
            return;
    col_of_row[row] = col;
}

int *agents_pair(const slq_model_data *plant, const slq_layout *layout)
{
    const int rows = slq_layout_groups(layout, SLQ_INPUTS);
    int *col_of_row = calloc((size_t)rows, sizeof *col_of_row);
    input_target *targets = calloc((size_t)slq_layout_size(layout, SLQ_INPUTS), sizeof *targets);
    if (!col_of_row || !targets ||
        (layout_fits_plant(layout, plant) && !find_targets(plant, layout, targets))) {
        free(col_of_row);
        free(targets);
        return NULL;
    }
    for (int row = 0; row < rows; row++)
        col_of_row[row] = -1;
    for (int row = 0; row < rows; row++)
        pair_if_vacant(col_of_row, rows, row, col_by_name(layout, row));
    for (int row = 0; row < rows; row++)
        if (col_of_row[row] < 0)
            pair_if_vacant(col_of_row, rows, row, col_by_coupling(layout, targets, row));
    free(targets);
    return col_of_row;
}
