/* A change of coordinates within each group, x = T x~ and u = U u~, that turns a given X and the
 * diagonal blocks of R into identities. Patterns and costs stay as they are, and the squared norm
 * of a block of P~ becomes the control effort that it spends.
 *
 * The base plant is borrowed; all else belongs to the pool. */
#ifndef SLQ_BLOCK_SCALING_H
#define SLQ_BLOCK_SCALING_H

#include "cost/bound/lq_sdp.h"

typedef struct {
    const lq_plant *base;
    lq_plant plant;                 /* the base plant in these coordinates */
    matrix T, U_inverse_transposed; /* block-diagonal and lower triangular */
} block_scaling;

/* Check the pool before use. */
block_scaling block_scaling_new(memory_pool *pool, const lq_plant *base);
/* Reads the diagonal blocks of X, a matrix of the base plant. Unless they are definite, the
 * scaling is the identity. */
void block_scaling_fit(const block_scaling *scaling, matrix X);
void block_scaling_set_identity(const block_scaling *scaling);

/* All in place. */
void block_scaling_gain_to_base(const block_scaling *scaling, matrix K);
void block_scaling_covariance_to_base(const block_scaling *scaling, matrix X);
void block_scaling_P_to_base(const block_scaling *scaling, matrix P);
void block_scaling_P_from_base(const block_scaling *scaling, matrix P);
void block_scaling_solution_to_base(const block_scaling *scaling, const sdp_solution *solution);
void block_scaling_solution_from_base(const block_scaling *scaling, const sdp_solution *solution);

#endif
