/* The one convex program behind DFT-LQ, the prox, the projection and the subgradient:
 *
 *     min  tr(Q X) - 2 tr(N P) + tr(R P X^-1 P') + pull(X) + pull(P)
 *     s.t. flow_v(X, P) + V + margin I <= 0 at every vertex v,
 *          flow_v(X, P) = A_v X + X A_v' - B_v P - P' B_v',
 *
 * over X > 0, block-diagonal by state group, and P, zero off a pattern. The gain is P X^-1, and
 * Z_v >= 0 is the multiplier of vertex v. */
#ifndef SLQ_PROGRAM_H
#define SLQ_PROGRAM_H

#include "base/stop_token.h"
#include "problem/plant.h"

/* The term sum of weight * (entry - centre)^2 / 2; none where the weight has no data. */
typedef struct {
    matrix weight, centre;
} pull;

/* The solvers work best where X is near the identity. Between solves the numbers may change, but
 * not the pattern or the sizes. */
typedef struct {
    const lq_plant *plant;
    slq_pattern pattern;
    matrix fixed_P; /* where it has data, P is this and only X is sought */
    pull X_pull, P_pull;
    double margin;
    double typical_cost;
} program;

/* A pair (X, P), or a direction or gradient in that space. X is zero off its blocks. */
typedef struct {
    matrix X, P;
} point;

typedef struct {
    point at;
    matrix *Z;          /* one for each vertex */
    double cost;        /* without the pulls */
    double lower_bound; /* on the whole objective; -infinity where none is known */
    int iterations;
    bool priced;
} solution;

typedef struct {
    double tolerance; /* relative */
    double cutoff;    /* give up once the optimum is known to be above this */
    int threads;
    const stop_token *stop;
    /* Where this has data, the interior-point method tries to price the pattern's blocks and the
     * `candidates`. */
    matrix prices;
    slq_pattern candidates;
    bool matrix_free_only; /* for a tracker: give up where the interior-point method is needed */
    double rough_above;    /* once priced, stop where the optimum is known to be above this */
} solve_settings;

point point_new(memory_pool *pool, const lq_plant *plant);
void point_copy(point target, point source);
/* target += factor * source */
void point_add(point target, double factor, point source);
void point_clear(point target);

solution solution_new(memory_pool *pool, const lq_plant *plant);
void solution_copy(solution *target, const solution *source, int vertices);

static inline matrix diagonal_block(grouping groups, matrix X, int group)
{
    const int first = groups.start[group], size = group_size(groups, group);
    return matrix_block(X, first, first, size, size);
}

static inline matrix column_group(grouping groups, matrix M, int group)
{
    return matrix_block(M, 0, groups.start[group], M.rows, group_size(groups, group));
}

void flow_apply(const lq_plant *plant, int vertex, point at, matrix flow);
/* gradient += the gradient of tr(Z flow_v) */
void flow_add_adjoint(const lq_plant *plant, int vertex, matrix Z, point gradient);
/* flow_v + V + margin I, which the program keeps negative. */
void program_excess(const program *task, int vertex, point at, matrix excess);
/* The size of each state's row of the inequality at X = I: its natural unit. */
void program_row_scales(const program *task, double *scales);

/* The gradient of all terms but tr(R P X^-1 P'); returns their value. */
double program_smooth_part(const program *task, point at, point gradient);
bool program_has_pull(const program *task);
/* product += the Hessian of the pulls, applied to the direction */
void program_add_pull_curvature(const program *task, point direction, point product);

/* K = P X^-1, with X's Cholesky factors left in the blocks of `factors`. False unless X > 0. */
bool point_gain(const lq_plant *plant, point at, matrix factors, matrix K);
/* tr(Q X) - 2 tr(N P) + tr(R K P'). The scratch is shaped like K. */
double point_cost(const lq_plant *plant, point at, matrix K, matrix scratch);

#endif
