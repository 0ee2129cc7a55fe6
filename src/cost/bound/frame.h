/* A change of coordinates within each group, x = T x~ and u = U u~, that turns a given X and the
 * diagonal blocks of R into identities. Patterns and costs stay as they are, and the squared norm
 * of a block of P~ becomes the control effort that it spends. */
#ifndef SLQ_FRAME_H
#define SLQ_FRAME_H

#include "cost/bound/program.h"

typedef struct {
    const lq_plant *base;
    lq_plant plant;                 /* the base plant in these coordinates */
    matrix T, U_inverse_transposed; /* block-diagonal and lower triangular */
} frame;

/* Check the pool before use. */
frame frame_new(memory_pool *pool, const lq_plant *base);
/* Reads the diagonal blocks of X, a matrix of the base plant. False unless they are definite. */
bool frame_fit(const frame *view, matrix X);
/* The base plant's own coordinates. */
void frame_set_identity(const frame *view);

/* All in place. */
void frame_gain_to_base(const frame *view, matrix K);
void frame_covariance_to_base(const frame *view, matrix X);
void frame_P_to_base(const frame *view, matrix P);
void frame_P_from_base(const frame *view, matrix P);
void frame_solution_to_base(const frame *view, const solution *subject);
void frame_solution_from_base(const frame *view, const solution *subject);

#endif
