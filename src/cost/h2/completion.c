#include "cost/h2/completion.h"

#include <stdlib.h>

#include "base/pattern.h"

typedef struct {
    int block;
    double size;
} sized_block;

typedef struct {
    h2_solver *solver;
    const lq_objective *objective;
    slq_pattern pattern; /* of the blocks that have not been zeroed */
    matrix K;
    double cost; /* of K on that pattern */
    double work_limit;
} completion;

static int compare_sizes(const void *first, const void *second)
{
    const sized_block *a = first, *b = second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return a->block - b->block;
}

static void set_blocks(slq_pattern pattern, const sized_block *blocks, int count, bool on)
{
    for (int k = 0; k < count; k++)
        pattern.on[blocks[k].block] = on;
}

static bool try_without(completion *self, const sized_block *blocks, int count)
{
    h2_solver *solver = self->solver;
    double price = 0.0;
    for (int k = 0; k < count; k++)
        price += objective_block_price(self->objective, blocks[k].block);
    set_blocks(self->pattern, blocks, count, false);
    matrix_copy(solver->step, solver->at.K);
    plant_mask(solver->plant, self->pattern, solver->step);
    matrix_add(solver->step, -1.0, solver->at.K);
    const double cost = h2_solver_try(solver, 1.0);
    const bool pays = cost <= self->cost + price;
    if (pays) {
        self->cost = cost;
        matrix_copy(self->K, solver->trial.K);
    } else {
        set_blocks(self->pattern, blocks, count, true);
    }
    return pays;
}

static void zero_what_pays(completion *self, const sized_block *blocks, int count)
{
    if (count == 0 || self->solver->work > self->work_limit || try_without(self, blocks, count) ||
        count == 1)
        return;
    zero_what_pays(self, blocks, count / 2);
    zero_what_pays(self, blocks + count / 2, count - count / 2);
}

bool complete_pattern(h2_solver *solver, const lq_objective *objective, double work,
                      slq_pattern pattern, matrix K)
{
    memory_pool pool = {0};
    sized_block *blocks = POOL_ARRAY(&pool, sized_block, pattern_size(pattern));
    solver->out_of_memory |= pool.failed;
    int count = 0;
    for (int block = 0; block < pattern_size(pattern) && !pool.failed; block++) {
        const double size = matrix_norm(plant_block_at(solver->plant, solver->at.K, block));
        if (!pattern.on[block] && objective->problem->allowed.on[block] && size > 0.0)
            blocks[count++] = (sized_block){block, size};
    }
    completion self = {solver, objective, pattern, K, solver->at.value, solver->work + work};
    if (count > 0)
        qsort(blocks, (size_t)count, sizeof *blocks, compare_sizes);
    set_blocks(pattern, blocks, count, true);
    matrix_copy(K, solver->at.K);
    /* A block may be needed only to offset another, which a later set takes away. */
    for (int before = count + 1; count > 0 && count < before;) {
        zero_what_pays(&self, blocks, count);
        before = count;
        count = 0;
        for (int k = 0; k < before; k++)
            if (pattern.on[blocks[k].block])
                blocks[count++] = blocks[k];
    }
    const bool finished = !pool.failed && solver->work <= self.work_limit;
    pool_release(&pool);
    return finished;
}
