#include "problem/sampling.h"

#include <math.h>

/* Enough for double precision where |F| h is at most 1/8. */
enum { TERMS = 12, EXTRA_HALVINGS = 3 };

typedef struct {
    const slq_model_data *model;
    const int *state_order;
} sampling;

/* Up to a time h, with X(t) the integral of exp(F s) M exp(F's) from 0 to t. */
typedef struct {
    matrix E;        /* exp(F h) - I, in which slow modes are not lost against the identity */
    matrix X;        /* X(h) */
    matrix integral; /* of X(t), from 0 to h */
    matrix term, next;
} flow;

static void sum_series(const flow *self, matrix F, matrix M, double h)
{
    matrix_combine(self->term, h, M, 0.0, M);
    for (int k = 2; k <= TERMS + 1; k++) {
        matrix_add(self->X, 1.0, self->term);
        matrix_add(self->integral, h / k, self->term);
        matrix_multiply(self->next, 1.0, F, PLAIN, self->term, PLAIN, 0.0);
        matrix_symmetrise(self->next, h / k);
        matrix_copy(self->term, self->next);
    }
    for (int k = TERMS; k >= 1; k--) {
        matrix_add_identity(self->E, 1.0);
        matrix_multiply(self->next, h / k, F, PLAIN, self->E, PLAIN, 0.0);
        matrix_copy(self->E, self->next);
    }
}

/* Y += exp(F h) Y exp(F'h) */
static void add_second_half(const flow *self, matrix Y)
{
    matrix_copy(self->term, Y);
    matrix_multiply(self->term, 1.0, self->E, PLAIN, Y, PLAIN, 1.0);
    matrix_add(Y, 1.0, self->term);
    matrix_multiply(Y, 1.0, self->term, PLAIN, self->E, TRANSPOSED, 1.0);
    matrix_symmetrise(Y, 0.5);
}

/* Taylor's series on a short step, which is then doubled. Nothing runs backwards in time, so fast
 * stable modes do no harm. */
static flow flow_over(memory_pool *pool, matrix F, matrix M, double T)
{
    const int n = F.rows;
    const flow self = {matrix_new(pool, n, n), matrix_new(pool, n, n), matrix_new(pool, n, n),
                       matrix_new(pool, n, n), matrix_new(pool, n, n)};
    if (pool->failed)
        return self;
    int exponent = 0;
    const double size = matrix_norm(F) * T;
    frexp(isfinite(size) ? size : 0.0, &exponent);
    const int halvings = exponent + EXTRA_HALVINGS > 0 ? exponent + EXTRA_HALVINGS : 0;
    sum_series(&self, F, M, ldexp(T, -halvings));
    for (int k = halvings; k > 0; k--) {
        add_second_half(&self, self.integral);
        matrix_add(self.integral, ldexp(T, -k), self.X);
        add_second_half(&self, self.X);
        matrix_multiply(self.next, 1.0, self.E, PLAIN, self.E, PLAIN, 0.0);
        matrix_combine(self.E, 2.0, self.E, 1.0, self.next);
    }
    return self;
}

static bool is_integrator(const sampling *how, int state)
{
    const int in_model = how->state_order ? how->state_order[state] : state;
    return in_model >= how->model->states - how->model->integrators;
}

static matrix row_of(matrix whole, int row)
{
    return matrix_block(whole, row, 0, 1, whole.cols);
}

static void hold_integrators(const sampling *how, const lq_plant *plant)
{
    for (int k = 0; k < plant->n; k++)
        if (is_integrator(how, k)) {
            matrix_fill(row_of(plant->A[0], k), 0.0);
            matrix_fill(row_of(plant->V, k), 0.0);
            matrix_fill(matrix_block(plant->V, 0, k, plant->n, 1), 0.0);
        }
}

/* An integrator's noise is T times its sensor's, whose covariance is W / T. */
static void add_samples(const sampling *how, const lq_plant *continuous, const lq_plant *plant)
{
    for (int k = 0; k < plant->n; k++) {
        if (!is_integrator(how, k)) {
            if (plant->W.data)
                matrix_fill(row_of(plant->V_wv, k), 0.0);
            continue;
        }
        matrix_add(row_of(plant->A[0], k), plant->step, row_of(continuous->A[0], k));
        for (int j = 0; j < plant->n; j++)
            if (is_integrator(how, j))
                AT(plant->V, k, j) = plant->step * AT(continuous->V, k, j);
    }
}

static void sample_in_place(memory_pool *scratch, lq_plant *plant)
{
    const int n = plant->n, m = plant->m;
    const double T = plant->step;
    const matrix H_transposed = matrix_new(scratch, n + m, n + m);
    const matrix weight = matrix_enlarged(scratch, plant->Q, n + m, n + m);
    if (scratch->failed)
        return;
    matrix_transpose(matrix_block(H_transposed, 0, 0, n, n), plant->A[0]);
    matrix_transpose(matrix_block(H_transposed, n, 0, m, n), plant->B[0]);
    matrix_copy(matrix_block(weight, 0, n, n, m), plant->N);
    matrix_transpose(matrix_block(weight, n, 0, m, n), plant->N);
    matrix_copy(matrix_block(weight, n, n, m, m), plant->R);
    const flow noise = flow_over(scratch, plant->A[0], plant->V, T);
    const flow cost = flow_over(scratch, H_transposed, weight, T);
    if (scratch->failed)
        return;
    plant->offset = matrix_dot(plant->Q, noise.integral) / T;
    matrix_copy(plant->V, noise.X);
    matrix_copy(plant->A[0], noise.E);
    matrix_add_identity(plant->A[0], 1.0);
    matrix_transpose(plant->B[0], matrix_block(cost.E, n, 0, m, n));
    matrix_scale(cost.X, 1.0 / T);
    matrix_copy(plant->Q, matrix_block(cost.X, 0, 0, n, n));
    matrix_copy(plant->N, matrix_block(cost.X, 0, n, n, m));
    matrix_copy(plant->R, matrix_block(cost.X, n, n, m, m));
    if (plant->W.data)
        matrix_scale(plant->W, 1.0 / T);
}

static lq_plant sample_vertex(memory_pool *pool, const lq_plant *vertex, const void *context)
{
    const sampling *how = context;
    lq_plant plant = plant_clone(pool, vertex);
    if (pool->failed)
        return plant;
    memory_pool scratch = {0};
    plant.step = how->model->period;
    hold_integrators(how, &plant);
    sample_in_place(&scratch, &plant);
    add_samples(how, vertex, &plant);
    pool->failed |= scratch.failed;
    pool_release(&scratch);
    return plant;
}

lq_plant plant_sampled(memory_pool *pool, const lq_plant *plant, const slq_model_data *model,
                       const int *state_order)
{
    return plant_transform(pool, plant, sample_vertex, &(sampling){model, state_order});
}
