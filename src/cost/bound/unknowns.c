#include "cost/bound/unknowns.h"

static int inputs_reading(const lq_plant *plant, slq_pattern pattern, int j, int *input)
{
    int count = 0;
    for (int i = 0; i < pattern.rows; i++) {
        if (!slq_reads(pattern, i, j))
            continue;
        for (int k = 0; input && k < group_size(plant->inputs, i); k++)
            input[count + k] = plant->inputs.start[i] + k;
        count += group_size(plant->inputs, i);
    }
    return count;
}

long unknowns_count(const lq_plant *plant, slq_pattern pattern)
{
    long count = 0;
    for (int j = 0; j < plant->states.count; j++) {
        const long size = group_size(plant->states, j);
        count += size * (size + 1) / 2 + size * inputs_reading(plant, pattern, j, NULL);
    }
    return count;
}

static void list_column(unknowns *list, block_column *column, bool with_P)
{
    column->first = list->count;
    const int rows = column->inputs + column->states;
    for (int r = with_P ? 0 : column->inputs; r < rows; r++) {
        const int own = r - column->inputs; /* negative in P */
        for (int c = 0; c < (own < 0 ? column->states : own + 1); c++)
            list->entry[list->count++] = (unknown){
                .row = own < 0 ? column->input[r] : list->m + column->first_state + own,
                .state = column->first_state + c,
                .local_row = r,
                .local_state = c,
                .mirrored = own > c,
            };
    }
    column->count = list->count - column->first;
}

unknowns unknowns_new(memory_pool *pool, const lq_sdp *task)
{
    const lq_plant *plant = task->plant;
    unknowns list = {
        .m = plant->m,
        .column_count = plant->states.count,
        .entry = POOL_ARRAY(pool, unknown, unknowns_count(plant, task->pattern)),
        .column = POOL_ARRAY(pool, block_column, plant->states.count),
    };
    for (int j = 0; j < list.column_count; j++) {
        int *input = POOL_ARRAY(pool, int, inputs_reading(plant, task->pattern, j, NULL));
        if (pool->failed)
            break;
        list.column[j] = (block_column){
            .first_state = plant->states.start[j],
            .states = group_size(plant->states, j),
            .inputs = inputs_reading(plant, task->pattern, j, input),
            .input = input,
        };
        list_column(&list, &list.column[j], !task->fixed_P.data);
    }
    return list;
}

void unknowns_gather(const unknowns *free_entries, sdp_point gradient, double *vector)
{
    const int m = free_entries->m;
    for (int k = 0; k < free_entries->count; k++) {
        const unknown e = free_entries->entry[k];
        vector[k] = e.row < m ? AT(gradient.P, e.row, e.state) : AT(gradient.X, e.row - m, e.state);
        if (e.mirrored)
            vector[k] += AT(gradient.X, e.state, e.row - m);
    }
}

void unknowns_scatter(const unknowns *free_entries, const double *vector, sdp_point direction)
{
    const int m = free_entries->m;
    for (int k = 0; k < free_entries->count; k++) {
        const unknown e = free_entries->entry[k];
        if (e.row < m)
            AT(direction.P, e.row, e.state) = vector[k];
        else
            AT(direction.X, e.row - m, e.state) = AT(direction.X, e.state, e.row - m) = vector[k];
    }
}

void column_take_rows(const block_column *column, matrix like_P, matrix part)
{
    for (int c = 0; c < column->states; c++)
        for (int r = 0; r < column->inputs; r++)
            AT(part, r, c) = AT(like_P, column->input[r], column->first_state + c);
}

void column_take_weight(const block_column *column, matrix R, matrix part)
{
    for (int c = 0; c < column->inputs; c++)
        for (int r = 0; r < column->inputs; r++)
            AT(part, r, c) = AT(R, column->input[r], column->input[c]);
}
