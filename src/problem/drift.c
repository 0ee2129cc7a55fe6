#include "problem/drift.h"

#include <math.h>

#include "linalg/subspace.h"
#include "problem/time_domain.h"

static const struct {
    double near_axis; /* round-off scatters a Jordan block's poles so far, as a share of the rate */
    double on_axis;   /* but their mean no further than this */
    double hidden;    /* a relative |Q v|, or a part of A v outside the subspace, that is zero */
    double least_row; /* a smaller share of a matrix may be round-off, and sets no unit */
    double round_off; /* of an entry of a unit vector */
    double variance;  /* of a drifting measurement, where the others have about 1 */
} settings = {.near_axis = 1e-5,
              .on_axis = 1e-10,
              .hidden = 1e-9,
              .least_row = 1e-5,
              .round_off = 1e-12,
              .variance = 1e5};

/* PLAIN looks for the unseen modes, and TRANSPOSED for the unexcited ones. */
typedef struct {
    const lq_plant *plant;
    orientation as;
    double rate;
    memory_pool *scratch;
} drift_search;

static matrix modes_near_axis(const drift_search *search)
{
    const lq_plant *plant = search->plant;
    const schur_form form = schur_new(search->scratch, plant->n);
    int *selected = POOL_ARRAY(search->scratch, int, plant->n);
    if (search->scratch->failed)
        return (matrix){0};
    (search->as == PLAIN ? matrix_copy : matrix_transpose)(form.T, plant->A[0]);
    if (!schur_factor(&form))
        return (matrix){0};
    for (int k = 0; k < plant->n; k++)
        selected[k] = fabs(eigenvalue_as_pole(form.real[k], form.imaginary[k], plant->step).real) <=
                      settings.near_axis * search->rate;
    return subspace_of_eigenvalues(&form, selected);
}

/* The part of the subspace that every column of M is orthogonal to. */
static matrix orthogonal_part(const drift_search *search, matrix basis, matrix M)
{
    const double whole = matrix_norm(M);
    if (basis.cols == 0 || whole == 0.0)
        return basis;
    const matrix image = matrix_new(search->scratch, M.cols + basis.cols, basis.cols);
    if (search->scratch->failed)
        return (matrix){0};
    matrix_multiply(matrix_block(image, 0, 0, M.cols, basis.cols), 1.0, M, TRANSPOSED, basis, PLAIN,
                    0.0);
    for (int k = 0; k < M.cols; k++) {
        const double length = matrix_norm(matrix_block(M, 0, k, M.rows, 1));
        matrix_scale(matrix_block(image, k, 0, 1, basis.cols),
                     1.0 / fmax(length, settings.least_row * whole));
    }
    return subspace_kernel(search->scratch, basis, image, settings.hidden);
}

/* The part of the subspace that A keeps in it. `moves` is set where A, cut down to the subspace,
 * has poles whose mean is off the axis. */
static matrix invariant_part(const drift_search *search, matrix basis, matrix A, bool *moves)
{
    const double step = search->plant->step;
    if (basis.cols == 0)
        return basis;
    const matrix image = matrix_new(search->scratch, basis.rows, basis.cols);
    const schur_form own = schur_new(search->scratch, basis.cols);
    if (search->scratch->failed)
        return (matrix){0};
    matrix_multiply(image, 1.0, A, search->as, basis, PLAIN, 0.0);
    matrix_multiply(own.T, 1.0, basis, TRANSPOSED, image, PLAIN, 0.0);
    matrix_multiply(image, -1.0, basis, PLAIN, own.T, PLAIN, 1.0);
    const double size = step > 0.0 ? fmin(search->rate * step, 1.0) : search->rate;
    const double round_off = settings.round_off * matrix_norm(A);
    double growth = schur_eigenvalues(&own) ? 0.0 : (double)INFINITY;
    for (int k = 0; k < basis.cols; k++)
        growth += eigenvalue_as_pole(own.real[k], own.imaginary[k], step).real / basis.cols;
    *moves |= !(fabs(growth) * (step > 0.0 ? step : 1.0) <= settings.on_axis * size + round_off);
    return subspace_kernel(search->scratch, basis, image, settings.hidden * size + round_off);
}

static matrix find_hidden(const drift_search *search)
{
    const lq_plant *plant = search->plant;
    matrix basis = modes_near_axis(search);
    for (int v = 0; v < plant->vertices; v++) {
        const lq_plant vertex = plant_at_vertex(plant, v);
        basis = orthogonal_part(search, basis, search->as == PLAIN ? vertex.Q : vertex.V);
        if (search->as == TRANSPOSED)
            basis = orthogonal_part(search, basis, vertex.B[0]);
    }
    bool moves = false;
    for (int before = -1; basis.cols != before;) {
        before = basis.cols;
        moves = false;
        for (int v = 0; v < plant->vertices; v++)
            basis = invariant_part(search, basis, plant->A[v], &moves);
    }
    for (int k = 0; k < basis.cols; k++)
        for (int i = 0; i < basis.rows; i++)
            AT(basis, i, k) = fabs(AT(basis, i, k)) > settings.round_off ? AT(basis, i, k) : 0.0;
    return moves || basis.cols == 0 ? (matrix){0} : basis;
}

/* With P = basis basis', A becomes A - A P + pole P, or A - P A + pole P. */
static void move_poles(const drift_search *search, matrix basis)
{
    const lq_plant *plant = search->plant;
    if (basis.cols == 0)
        return;
    const matrix change = matrix_new(search->scratch, basis.rows, basis.cols);
    const double pole = plant->step > 0.0 ? 0.0 : -search->rate;
    for (int v = 0; v < plant->vertices && !search->scratch->failed; v++) {
        matrix_copy(change, basis);
        matrix_multiply(change, -1.0, plant->A[v], search->as, basis, PLAIN, pole);
        matrix_multiply(plant->A[v], 1.0, search->as == PLAIN ? change : basis, PLAIN,
                        search->as == PLAIN ? basis : change, TRANSPOSED, 1.0);
    }
}

/* The unexcited modes go first: a mode of both kinds then puts no constraint on K. */
drift_modes drift_find_and_stabilise(memory_pool *pool, const lq_plant *plant, double rate)
{
    memory_pool scratch = {0};
    const drift_search left = {plant, TRANSPOSED, rate, &scratch},
                       right = {plant, PLAIN, rate, &scratch};
    const matrix unexcited = find_hidden(&left);
    move_poles(&left, unexcited);
    const matrix unseen = find_hidden(&right);
    move_poles(&right, unseen);
    const drift_modes modes = {matrix_clone(pool, unexcited), matrix_clone(pool, unseen)};
    pool->failed |= scratch.failed;
    pool_release(&scratch);
    return modes;
}

static matrix basis_in_units(memory_pool *pool, matrix basis, const int *order, const double *scale,
                             int power)
{
    const matrix result = matrix_clone(pool, basis);
    for (int k = 0; k < result.cols && result.data; k++)
        for (int i = 0; i < result.rows; i++)
            AT(result, i, k) = AT(basis, order[i], k) * pow(scale[i], power);
    return result;
}

drift_modes drift_in_units(memory_pool *pool, drift_modes modes, const int *order,
                           const double *scale)
{
    return (drift_modes){basis_in_units(pool, modes.unexcited, order, scale, 1),
                         basis_in_units(pool, modes.unseen, order, scale, -1)};
}

/* C v, without what is left by round-off where a sensor takes a difference. */
static matrix measured_drift(memory_pool *pool, const lq_plant *plant, matrix unseen)
{
    const matrix C = plant->C;
    const matrix blind =
        C.data ? matrix_new(pool, C.rows, unseen.cols) : matrix_clone(pool, unseen);
    if (pool->failed || !C.data)
        return blind;
    for (int k = 0; k < blind.cols; k++)
        for (int i = 0; i < blind.rows; i++) {
            double sum = 0.0, terms = 0.0;
            for (int j = 0; j < C.cols; j++) {
                sum += AT(C, i, j) * AT(unseen, j, k);
                terms += fabs(AT(C, i, j) * AT(unseen, j, k));
            }
            AT(blind, i, k) = fabs(sum) > settings.hidden * terms ? sum : 0.0;
        }
    return subspace_orthonormalise(blind, settings.hidden * matrix_norm(blind));
}

void drift_stabilise(memory_pool *pool, lq_plant *plant, drift_modes modes, double rate)
{
    memory_pool scratch = {0};
    const matrix unexcited =
        matrix_enlarged(&scratch, modes.unexcited, plant->n, modes.unexcited.cols);
    matrix unseen = matrix_enlarged(&scratch, modes.unseen, plant->n, modes.unseen.cols);
    const matrix next = matrix_clone(&scratch, unseen);
    if (!scratch.failed)
        move_poles(&(drift_search){plant, TRANSPOSED, rate, &scratch},
                   subspace_orthonormalise(unexcited, 0.0));
    if (!scratch.failed && unseen.data) {
        /* Each step carries the mode into one more of the delayed measurements. */
        for (int delay = 0; delay < plant->longest_delay; delay++) {
            matrix_multiply(next, 1.0, plant->A[0], PLAIN, unseen, PLAIN, 0.0);
            matrix_copy(unseen, next);
        }
        unseen = subspace_orthonormalise(unseen, 0.0);
        move_poles(&(drift_search){plant, PLAIN, rate, &scratch}, unseen);
        const matrix blind = measured_drift(pool, plant, unseen);
        plant->blind = blind.cols > 0 ? blind : (matrix){0};
        for (int v = 0; v < plant->vertices && plant->by_vertex; v++)
            plant->by_vertex[v].blind = plant->blind;
    }
    pool->failed |= scratch.failed;
    pool_release(&scratch);
}

void drift_weigh_covariance(const lq_plant *plant, matrix Y, int sign)
{
    if (plant->blind.data)
        matrix_multiply(Y, sign * settings.variance, plant->blind, PLAIN, plant->blind, TRANSPOSED,
                        1.0);
}

gain_projector gain_projector_new(memory_pool *pool, const lq_plant *plant)
{
    const int p = plant_measurements(plant);
    return (gain_projector){plant, matrix_clone(pool, plant->blind), matrix_new(pool, 1, p),
                            POOL_ARRAY(pool, int, p)};
}

static void make_row_blind(const gain_projector *projector, matrix K, int row, int count)
{
    const matrix blind = projector->plant->blind;
    matrix basis = matrix_view(projector->basis.data, count, blind.cols);
    matrix_gather(basis, blind, projector->support, NULL);
    basis = subspace_orthonormalise(basis, settings.hidden);
    const matrix packed = matrix_view(projector->row.data, 1, count);
    matrix_gather(packed, K, &row, projector->support);
    for (int k = 0; k < basis.cols; k++) {
        const matrix direction = matrix_view(&AT(basis, 0, k), 1, count);
        matrix_add(packed, -matrix_dot(packed, direction), direction);
    }
    matrix_scatter(K, &row, projector->support, packed);
}

void gain_project(const gain_projector *projector, slq_pattern pattern, matrix K)
{
    const lq_plant *plant = projector->plant;
    plant_mask(plant, pattern, K);
    for (int i = 0; i < plant->inputs.count && plant->blind.data; i++)
        for (int row = plant->inputs.start[i]; row < plant->inputs.start[i + 1]; row++) {
            const int count = plant_row_support(plant, pattern, i, row, projector->support);
            if (count > 0)
                make_row_blind(projector, K, row, count);
        }
}
