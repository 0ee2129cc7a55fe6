#include "search/local_blocks.h"

static bool reaches_state(const lq_plant *plant, int input, int state)
{
    const matrix A = plant->A[0], B = plant->B[0];
    for (int driven = 0; driven < plant->n; driven++)
        if (AT(B, driven, input) != 0.0 && (driven == state || AT(A, state, driven) != 0.0))
            return true;
    return false;
}

static bool reaches_measurement(const lq_plant *plant, int input, int measurement)
{
    if (!plant->C.data)
        return reaches_state(plant, input, measurement);
    for (int state = 0; state < plant->n; state++)
        if (AT(plant->C, measurement, state) != 0.0 && reaches_state(plant, input, state))
            return true;
    return false;
}

static bool is_local(const lq_plant *plant, int i, int j)
{
    const grouping inputs = plant->inputs, measurements = plant->measurements;
    for (int input = inputs.start[i]; input < inputs.start[i + 1]; input++)
        for (int column = measurements.start[j]; column < measurements.start[j + 1]; column++)
            if (reaches_measurement(plant, input, column))
                return true;
    return false;
}

void add_local_blocks(const lq_problem *problem, slq_pattern pattern)
{
    for (int j = 0; j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++) {
            const int block = i + j * pattern.rows;
            if (problem->allowed.on[block] && is_local(&problem->balanced, i, j))
                pattern.on[block] = true;
        }
}
