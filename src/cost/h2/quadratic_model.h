/* The true cost's forecast: its Gauss-Newton model around one gain. In that model each block row is
 * a least-squares fit of its own, so dropping, adding and swapping a block have closed forms that
 * allow for retuning, as in Hassibi and Stork's Optimal Brain Surgeon. */
#ifndef SLQ_QUADRATIC_MODEL_H
#define SLQ_QUADRATIC_MODEL_H

#include "cost/forecast.h"
#include "cost/h2/h2_solver.h"

typedef struct {
    forecast forecast;
    const lq_plant *plant;
    matrix input_roots, Y;
    matrix targets; /* measurements by inputs: z, for inputs of unit curvature */
    /* Of the last row that was fitted, in the notation of quadratic_model.c. */
    matrix inverse_root, weights, C, residual, D, small[2];
    int *support, *factored, factored_count;
} quadratic_model;

/* Check the pool before use. */
quadratic_model quadratic_model_new(memory_pool *pool, const lq_problem *problem,
                                    const stop_token *stop);
void quadratic_model_load(quadratic_model *model, const lq_objective *objective,
                          slq_pattern pattern, const h2_point *point, double ridge);
/* The model's best gain on any pattern. */
void quadratic_model_gain(quadratic_model *model, slq_pattern pattern, matrix K);

#endif
