/* The workspace that the files of the interior-point method share.
 *
 * Block column j has the cone [Y_j P_j; P_j' X_j] >= 0 on the inputs that read it, and the cost
 * tr(R Y_j). Y_j is eliminated from each Newton system. Vertex v has the cone S_v >= 0, where
 * S_v + inequality_v is a residual that the steps remove. */
#ifndef SLQ_INTERIOR_STATE_H
#define SLQ_INTERIOR_STATE_H

#include "cost/bound/cone.h"
#include "cost/bound/hessian.h"
#include "cost/bound/interior.h"

/* With W = G G' = [W_y, W_y F; F'W_y, W_x + F'W_y F]. */
typedef struct {
    matrix R;
    matrix W_root; /* lower triangular */
    matrix F, W_x, left;
    matrix Y_residual, Y_error, product;
    double *reflectors;
} column_workspace;

struct interior {
    const lq_sdp *sdp;
    const sdp_settings *settings;
    sdp_unknowns unknowns;
    int vertices, cone_count, degree;
    sdp_cone *cones; /* the vertices, then the columns */
    column_workspace *columns;
    int cone_threads, newton_threads;

    sdp_point at, step;
    matrix *primal_residual;
    sdp_point dual_residual;
    double *row_scales;

    operator_gram gram;
    matrix H;
    double *vector;
    sdp_point error, correction;
    matrix inequality, factors, K;
    memory_pool pool;
};

static inline sdp_cone *column_cone(const interior *solver, int j)
{
    return &solver->cones[solver->vertices + j];
}

/* The three parts of a matrix shaped like a column's cone. */
static inline matrix Y_part(const block_column *column, matrix M)
{
    return matrix_block(M, 0, 0, column->inputs, column->inputs);
}

static inline matrix P_part(const block_column *column, matrix M)
{
    return matrix_block(M, 0, column->inputs, column->inputs, column->states);
}

static inline matrix X_part(const block_column *column, matrix M)
{
    return matrix_block(M, column->inputs, column->inputs, column->states, column->states);
}

/* Fills the X and P parts of M, and the mirror of P, from a point. */
void column_from_point(const block_column *column, sdp_point at, matrix M);
/* gradient -= the gradient of tr(M [0 P; P' X]) */
void column_subtract_adjoint(const block_column *column, matrix M, sdp_point gradient);

/* For W = G G' of one vertex's cone. */
void vertex_gram(const interior *solver, int vertex, const operator_gram *gram);

/* Sets the first iterate to `start`, or zero, plus `size` times a typical interior point. */
bool interior_start(interior *solver, const sdp_solution *start, double size);
/* Forms and factors the Newton system at the current scaling. */
bool newton_factor(interior *solver);
/* The step towards S Z = target * I that removes both residuals, into the cones and `step`. It is
 * refined until the dual equation holds to `accuracy`. */
void newton_direction(interior *solver, double target, bool correcting, double accuracy);
/* Fills settings->reduced_costs from the factored Newton system. */
outcome interior_reduced_costs(const interior *solver, int threads);

#endif
