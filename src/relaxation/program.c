#include "relaxation/program.h"

#include <math.h>

#include "linalg/symmetric.h"

point point_new(pool *memory, const plant *system)
{
    return (point){matrix_new(memory, system->n, system->n),
                   matrix_new(memory, system->m, system->n)};
}

void point_copy(point target, point source)
{
    matrix_copy(target.X, source.X);
    matrix_copy(target.P, source.P);
}

void point_add(point target, double factor, point source)
{
    matrix_add(target.X, factor, source.X);
    matrix_add(target.P, factor, source.P);
}

void point_clear(point target)
{
    matrix_fill(target.X, 0.0);
    matrix_fill(target.P, 0.0);
}

solution solution_new(pool *memory, const plant *system)
{
    solution fresh = {.at = point_new(memory, system),
                      .Z = POOL_ARRAY(memory, matrix, system->vertices)};
    for (int v = 0; v < system->vertices && !memory->failed; v++)
        fresh.Z[v] = matrix_new(memory, system->n, system->n);
    return fresh;
}

void solution_copy(solution *target, const solution *source, int vertices)
{
    point_copy(target->at, source->at);
    for (int v = 0; v < vertices; v++)
        matrix_copy(target->Z[v], source->Z[v]);
    target->cost = source->cost;
    target->lower_bound = source->lower_bound;
    target->iterations = source->iterations;
    target->priced = source->priced;
}

void flow_apply(const plant *system, int vertex, point at, matrix flow)
{
    const grouping states = system->states;
    matrix_multiply(flow, -1.0, system->B[vertex], PLAIN, at.P, PLAIN, 0.0);
    for (int j = 0; j < states.count; j++)
        matrix_multiply(column_group(states, flow, j), 1.0,
                        column_group(states, system->A[vertex], j), PLAIN,
                        diagonal_block(states, at.X, j), PLAIN, 1.0);
    matrix_symmetrise(flow, 1.0);
}

void flow_add_adjoint(const plant *system, int vertex, matrix Z, point gradient)
{
    const grouping states = system->states;
    matrix_multiply(gradient.P, -2.0, system->B[vertex], TRANSPOSED, Z, PLAIN, 1.0);
    for (int j = 0; j < states.count; j++) {
        const matrix block = diagonal_block(states, gradient.X, j);
        matrix_multiply(block, 2.0, column_group(states, system->A[vertex], j), TRANSPOSED,
                        column_group(states, Z, j), PLAIN, 1.0);
        matrix_symmetrise(block, 0.5);
    }
}

void program_excess(const program *task, int vertex, point at, matrix excess)
{
    flow_apply(task->system, vertex, at, excess);
    matrix_add(excess, 1.0, task->system->V);
    matrix_add_identity(excess, task->margin);
}

void program_row_scales(const program *task, double *scales)
{
    const plant *system = task->system;
    const double typical_input = sqrt(task->typical_cost / system->n);
    double largest = 0.0;
    for (int i = 0; i < system->n; i++) {
        scales[i] = 0.0;
        for (int v = 0; v < system->vertices; v++) {
            const double drift = matrix_norm(matrix_block(system->A[v], i, 0, 1, system->n));
            const double drive = matrix_norm(matrix_block(system->B[v], i, 0, 1, system->m));
            scales[i] = fmax(scales[i], drift + typical_input * drive + AT(system->V, i, i));
        }
        largest = fmax(largest, scales[i]);
    }
    for (int i = 0; i < system->n; i++)
        scales[i] = largest > 0.0 ? fmax(scales[i], 1e-8 * largest) : 1.0;
}

static double add_pull(pull term, matrix at, matrix gradient)
{
    double value = 0.0;
    for (int j = 0; j < term.weight.cols; j++)
        for (int i = 0; i < term.weight.rows; i++) {
            const double offset = AT(at, i, j) - AT(term.centre, i, j);
            AT(gradient, i, j) += AT(term.weight, i, j) * offset;
            value += 0.5 * AT(term.weight, i, j) * offset * offset;
        }
    return value;
}

double program_smooth_part(const program *task, point at, point gradient)
{
    const plant *system = task->system;
    for (int j = 0; j < system->states.count; j++)
        matrix_copy(diagonal_block(system->states, gradient.X, j),
                    diagonal_block(system->states, system->Q, j));
    matrix_transpose(gradient.P, system->N);
    matrix_scale(gradient.P, -2.0);
    const double linear = matrix_dot(system->Q, at.X) + matrix_dot(gradient.P, at.P);
    return linear + add_pull(task->X_pull, at.X, gradient.X) +
           add_pull(task->P_pull, at.P, gradient.P);
}

bool program_has_pull(const program *task)
{
    return task->X_pull.weight.data || task->P_pull.weight.data;
}

static void add_weighted(matrix weight, matrix direction, matrix product)
{
    for (int j = 0; j < weight.cols; j++)
        for (int i = 0; i < weight.rows; i++)
            AT(product, i, j) += AT(weight, i, j) * AT(direction, i, j);
}

void program_add_pull_curvature(const program *task, point direction, point product)
{
    add_weighted(task->X_pull.weight, direction.X, product.X);
    add_weighted(task->P_pull.weight, direction.P, product.P);
}

bool point_gain(const plant *system, point at, matrix factors, matrix K)
{
    matrix_copy(K, at.P);
    for (int j = 0; j < system->states.count; j++) {
        const matrix factor = diagonal_block(system->states, factors, j);
        matrix_copy(factor, diagonal_block(system->states, at.X, j));
        if (!cholesky_factor(factor))
            return false;
        cholesky_solve(column_group(system->states, K, j), factor, FROM_RIGHT);
    }
    return true;
}

double point_cost(const plant *system, point at, matrix K, matrix scratch)
{
    matrix_transpose(scratch, system->N);
    matrix_multiply(scratch, 1.0, system->R, PLAIN, K, PLAIN, -2.0);
    return matrix_dot(system->Q, at.X) + matrix_dot(scratch, at.P);
}
