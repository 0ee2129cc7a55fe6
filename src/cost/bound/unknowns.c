#include "cost/bound/unknowns.h"

#include <assert.h>

int list_group(grouping groups, int group, int *indices)
{
    for (int k = 0; indices && k < group_size(groups, group); k++)
        indices[k] = groups.start[group] + k;
    return group_size(groups, group);
}

static int inputs_reading(const lq_plant *plant, slq_pattern pattern, int j, int *input)
{
    int count = 0;
    for (int i = 0; i < pattern.rows; i++)
        if (slq_reads(pattern, i, j))
            count += list_group(plant->inputs, i, input ? input + count : NULL);
    return count;
}

int unknowns_in_block(const lq_plant *plant, int block)
{
    return group_size(plant->inputs, block % plant->inputs.count) *
           group_size(plant->measurements, block / plant->inputs.count);
}

long unknowns_count(const lq_plant *plant, slq_pattern pattern)
{
    long count = 0;
    for (int j = 0; j < plant->measurements.count; j++) {
        const long size = group_size(plant->measurements, j);
        count += size * (size + 1) / 2 + size * inputs_reading(plant, pattern, j, NULL);
    }
    return count;
}

static void list_column(sdp_unknowns *unknowns, block_column *column, bool with_P)
{
    column->first = unknowns->count;
    const int rows = column->inputs + column->states;
    for (int r = with_P ? 0 : column->inputs; r < rows; r++) {
        const int own = r - column->inputs; /* negative in P */
        for (int c = 0; c < (own < 0 ? column->states : own + 1); c++)
            unknowns->entry[unknowns->count++] = (unknown){
                .row = own < 0 ? column->input[r] : unknowns->m + column->first_state + own,
                .state = column->first_state + c,
                .local_row = r,
                .local_state = c,
                .mirrored = own > c,
            };
    }
    column->count = unknowns->count - column->first;
}

sdp_unknowns unknowns_new(memory_pool *pool, const lq_sdp *sdp)
{
    const lq_plant *plant = sdp->plant;
    assert(sdp->pattern.rows == plant->inputs.count &&
           sdp->pattern.cols == plant->measurements.count);
    sdp_unknowns unknowns = {
        .m = plant->m,
        .column_count = plant->measurements.count,
        .entry = POOL_ARRAY(pool, unknown, unknowns_count(plant, sdp->pattern)),
        .column = POOL_ARRAY(pool, block_column, plant->measurements.count),
    };
    for (int j = 0; j < unknowns.column_count; j++) {
        int *input = POOL_ARRAY(pool, int, inputs_reading(plant, sdp->pattern, j, NULL));
        if (pool->failed)
            break;
        unknowns.column[j] = (block_column){
            .first_state = plant->measurements.start[j],
            .states = group_size(plant->measurements, j),
            .inputs = inputs_reading(plant, sdp->pattern, j, input),
            .input = input,
        };
        list_column(&unknowns, &unknowns.column[j], !sdp->fixed_P.data);
    }
    return unknowns;
}

void unknowns_gather(const sdp_unknowns *unknowns, sdp_point gradient, double *vector)
{
    const int m = unknowns->m;
    for (int k = 0; k < unknowns->count; k++) {
        const unknown e = unknowns->entry[k];
        vector[k] = e.row < m ? AT(gradient.P, e.row, e.state) : AT(gradient.X, e.row - m, e.state);
        if (e.mirrored)
            vector[k] += AT(gradient.X, e.state, e.row - m);
    }
}

void unknowns_scatter(const sdp_unknowns *unknowns, const double *vector, sdp_point direction)
{
    const int m = unknowns->m;
    for (int k = 0; k < unknowns->count; k++) {
        const unknown e = unknowns->entry[k];
        if (e.row < m)
            AT(direction.P, e.row, e.state) = vector[k];
        else
            AT(direction.X, e.row - m, e.state) = AT(direction.X, e.state, e.row - m) = vector[k];
    }
}

void column_take_rows(const block_column *column, matrix like_P, matrix part)
{
    matrix_gather(part, matrix_block(like_P, 0, column->first_state, like_P.rows, column->states),
                  column->input, NULL);
}
