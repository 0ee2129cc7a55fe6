#include "search/local_blocks.h"

#include "base/pattern.h"
#include "base/ranking.h"
#include "cost/forecast.h"

/* The integrations from an input to a state or a measurement. */
typedef enum { REACHED_IN_ONE, REACHED_IN_TWO, NOT_REACHED } reach;

static reach nearer(reach first, reach second)
{
    return first < second ? first : second;
}

static reach reach_of_state(const lq_plant *plant, int input, int state)
{
    const matrix A = plant->A[0], B = plant->B[0];
    if (AT(B, state, input) != 0.0)
        return REACHED_IN_ONE;
    for (int driven = 0; driven < plant->n; driven++)
        if (AT(B, driven, input) != 0.0 && AT(A, state, driven) != 0.0)
            return REACHED_IN_TWO;
    return NOT_REACHED;
}

static reach reach_of_measurement(const lq_plant *plant, int input, int measurement)
{
    if (!plant->C.data)
        return reach_of_state(plant, input, measurement);
    reach nearest = NOT_REACHED;
    for (int state = 0; state < plant->n; state++)
        if (AT(plant->C, measurement, state) != 0.0)
            nearest = nearer(nearest, reach_of_state(plant, input, state));
    return nearest;
}

static reach reach_of_block(const lq_problem *problem, int block)
{
    const lq_plant *plant = &problem->balanced;
    const grouping inputs = plant->inputs, measurements = plant->measurements;
    const int i = block % inputs.count, j = block / inputs.count;
    reach nearest = NOT_REACHED;
    for (int input = inputs.start[i]; input < inputs.start[i + 1]; input++)
        for (int column = measurements.start[j]; column < measurements.start[j + 1]; column++)
            nearest = nearer(nearest, reach_of_measurement(plant, input, column));
    return problem->allowed.on[block] ? nearest : NOT_REACHED;
}

void add_local_blocks(const lq_problem *problem, slq_pattern pattern)
{
    for (int block = 0; block < pattern_size(pattern); block++)
        if (reach_of_block(problem, block) != NOT_REACHED)
            pattern.on[block] = true;
}

/* Whether a block reads a state that only integrates others. Outputs are not looked into. */
static bool reads_position(const lq_plant *plant, int block)
{
    const int j = block / plant->inputs.count;
    for (int k = plant->measurements.start[j]; k < plant->measurements.start[j + 1]; k++)
        if (plant->C.data || AT(plant->A[0], k, k) == (plant->step > 0.0 ? 1.0 : 0.0))
            return true;
    return false;
}

void add_fewest_local_blocks(const lq_problem *problem, bool strongest, slq_pattern pattern)
{
    const lq_plant *plant = &problem->balanced;
    for (int row = 0; row < pattern.rows; row++) {
        int chosen = NO_BLOCK;
        double chosen_norm = 0.0;
        for (int block = row; block < pattern_size(pattern); block += pattern.rows) {
            const reach steps = reach_of_block(problem, block);
            pattern.on[block] |= steps == REACHED_IN_ONE;
            if (steps != REACHED_IN_TWO || !reads_position(plant, block))
                continue;
            const double norm =
                rank_rounded(matrix_norm(plant_block_at(plant, problem->lqr_gain, block)));
            if (chosen == NO_BLOCK || (strongest ? norm > chosen_norm : norm < chosen_norm)) {
                chosen = block;
                chosen_norm = norm;
            }
        }
        if (chosen != NO_BLOCK)
            pattern.on[chosen] = true;
    }
}
