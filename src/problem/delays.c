#include "problem/delays.h"

#include <assert.h>

typedef struct {
    const int *of_block;
    int longest;
} link_delays;

static lq_plant delay_vertex(memory_pool *pool, const lq_plant *vertex, const void *context)
{
    const link_delays *delays = context;
    const int n = vertex->n, p = plant_measurements(vertex), past = p * delays->longest;
    lq_plant plant = plant_enlarged(pool, vertex, n + past, p + past);
    if (pool->failed)
        return plant;
    plant.delays = delays->of_block;
    plant.longest_delay = delays->longest;
    const matrix newest = matrix_block(plant.A[0], n, 0, p, n);
    if (vertex->C.data)
        matrix_copy(newest, vertex->C);
    else
        matrix_set_identity(newest, 1.0);
    for (int k = p; k < past; k++)
        AT(plant.A[0], n + k, n + k - p) = 1.0;
    /* A measurement is stored with its noise. */
    if (vertex->W.data) {
        matrix_copy(matrix_block(plant.V, 0, n, n, p), vertex->V_wv);
        matrix_transpose(matrix_block(plant.V, n, 0, p, n), vertex->V_wv);
        matrix_copy(matrix_block(plant.V, n, n, p, p), vertex->W);
        matrix_copy(matrix_block(plant.V_wv, n, 0, p, p), vertex->W);
    }
    return plant;
}

lq_plant plant_delayed(memory_pool *pool, const lq_plant *plant, const slq_layout *layout)
{
    assert(plant->step > 0.0 && plant->order == 0);
    const int rows = plant->inputs.count, blocks = rows * plant->measurements.count;
    int *of_block = POOL_ARRAY(pool, int, blocks);
    for (int block = 0; block < blocks && of_block; block++)
        of_block[block] = slq_layout_delay(layout, block % rows, block / rows);
    return plant_transform(pool, plant, delay_vertex,
                           &(link_delays){of_block, slq_layout_longest_delay(layout)});
}
