#include "cost/bound/polytope_loop.h"

#include <assert.h>

polytope_loop polytope_loop_new(memory_pool *pool, const lq_plant *plant)
{
    assert(!plant->covers_vertices);
    const int n = plant->n, m = plant->m;
    polytope_loop loop = {.plant = plant,
                          .F = POOL_ARRAY(pool, matrix, plant->vertices),
                          .V = POOL_ARRAY(pool, matrix, plant->vertices),
                          .M = matrix_new(pool, n, n),
                          .G = matrix_new(pool, m, n),
                          .E = matrix_new(pool, m, n),
                          .wide = matrix_new(pool, m, n),
                          .coupling = POOL_ARRAY(pool, matrix, plant->vertices),
                          .BK = matrix_clone(pool, plant->V_wv)};
    for (int v = 0; v < plant->vertices && !pool->failed; v++) {
        loop.F[v] = matrix_clone(pool, plant->A[v]);
        loop.V[v] = plant->W.data ? matrix_clone(pool, plant->V) : plant->V;
        loop.coupling[v] = matrix_clone(pool, plant->V_wv);
    }
    if (plant->W.data) {
        loop.RKW = plant_gain_new(pool, plant);
        loop.noise_part = plant_gain_new(pool, plant);
    }
    return loop;
}

void polytope_loop_close(polytope_loop *loop, matrix K)
{
    const lq_plant *plant = loop->plant;
    plant_state_gain(plant, K, loop->G);
    plant_loop_weight(plant, loop->G, loop->M, loop->wide);
    loop->direct_cost = plant_direct_cost(plant, K, loop->RKW, loop->noise_part);
    for (int v = 0; v < plant->vertices; v++) {
        plant_close_loop(plant, v, loop->G, loop->F[v]);
        if (plant->W.data) {
            matrix_multiply(loop->BK, 1.0, plant->B[v], PLAIN, K, PLAIN, 0.0);
            plant_loop_noise(plant, loop->BK, loop->V[v], loop->coupling[v]);
        }
    }
}

void polytope_loop_begin_gradient(const polytope_loop *loop)
{
    matrix_transpose(loop->E, loop->plant->N);
    matrix_multiply(loop->E, 1.0, loop->plant->R, PLAIN, loop->G, PLAIN, -1.0);
    if (loop->plant->W.data)
        matrix_copy(loop->noise_part, loop->RKW);
}

void polytope_loop_add_multiplier(const polytope_loop *loop, int vertex, matrix Z)
{
    const lq_plant *plant = loop->plant;
    matrix_multiply(loop->wide, 1.0, plant->B[vertex], TRANSPOSED, Z, PLAIN, 0.0);
    if (plant->step > 0.0)
        matrix_multiply(loop->E, -1.0, loop->wide, PLAIN, loop->F[vertex], PLAIN, 1.0);
    else
        matrix_add(loop->E, -1.0, loop->wide);
    if (plant->W.data)
        matrix_multiply(loop->noise_part, 1.0, loop->wide, PLAIN, loop->coupling[vertex], PLAIN,
                        1.0);
}

void polytope_loop_gradient(const polytope_loop *loop, matrix X, matrix gradient)
{
    const lq_plant *plant = loop->plant;
    matrix_multiply(plant->C.data ? loop->wide : gradient, 2.0, loop->E, PLAIN, X, PLAIN, 0.0);
    if (plant->C.data)
        matrix_multiply(gradient, 1.0, loop->wide, PLAIN, plant->C, TRANSPOSED, 0.0);
    if (plant->W.data)
        matrix_add(gradient, 2.0, loop->noise_part);
}
