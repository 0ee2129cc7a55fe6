#include "method/stage.h"

#include <math.h>

#include "base/pattern.h"

candidate candidate_new(pool *memory, const problem *task)
{
    const plant *system = &task->balanced;
    return (candidate){
        .pattern = pattern_new(memory, system->inputs.count, system->states.count),
        .K = matrix_new(memory, system->m, system->n),
        .cost = INFINITY,
        .X = system->vertices > 1 ? matrix_new(memory, system->n, system->n) : (matrix){0},
    };
}

void candidate_copy(candidate *target, const candidate *source)
{
    pattern_copy(target->pattern, source->pattern);
    matrix_copy(target->K, source->K);
    matrix_copy(target->X, source->X);
    target->cost = source->cost;
    target->origin = source->origin;
}

void job_show_gain(const job *work, matrix K)
{
    const matrix magnitude = work->snapshot->magnitude;
    plant_block_norms(&work->task->balanced, K, magnitude);
    work->snapshot->blocks = 0;
    for (int block = 0; block < magnitude.rows * magnitude.cols; block++)
        work->snapshot->blocks += magnitude.data[block] != 0.0;
}
