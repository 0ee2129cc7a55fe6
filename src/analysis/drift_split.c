/* In a Schur form with the stable modes first, let T11 Y - Y T22 = -T12. Then the other modes have
 * the right vectors U1 Y + U2, and the left vectors U2'. */
#include "analysis/drift_split.h"

#include <lapacke.h>
#include <math.h>

/* Distances from the edge of stability are relative to |F|. */
static const struct {
    /* A repeated pole scatters by a root of the round-off, hence the wider ones. The last tells a
     * very slow mode that does cost something from those that drift. */
    double widths[4];
    double mean_width;     /* the mean of such poles does not scatter */
    double coupling;       /* relative; a mode that is reached or seen by less costs nothing */
    double least_dynamics; /* smaller entries of T22 are not magnified */
} settings = {.widths = {1e-9, 1e-7, 1e-5, 1e-12},
              .mean_width = 1e-9,
              .coupling = 1e-7,
              .least_dynamics = 1e-6};

drift_split drift_split_new(memory_pool *pool, int n, int m)
{
    return (drift_split){.P = matrix_new(pool, n, n),
                         .form = schur_new(pool, n),
                         .right = matrix_new(pool, n, n),
                         .seen = matrix_new(pool, n + m, n),
                         .reached = matrix_new(pool, n, n + m),
                         .square = matrix_new(pool, n + m, n + m),
                         .is_stable = POOL_ARRAY(pool, int, n)};
}

/* The number of poles that are not stable by this width, or -1 where one is unstable. */
static int select_modes(const drift_split *split, bool discrete, double width, double size)
{
    const schur_form *form = &split->form;
    int count = 0;
    double sum = 0.0;
    for (int k = 0; k < form->T.rows; k++) {
        const double growth =
            discrete ? hypot(form->real[k], form->imaginary[k]) - 1.0 : form->real[k];
        if (growth > width * size)
            return -1;
        split->is_stable[k] = growth < -width * size;
        count += !split->is_stable[k];
        sum += split->is_stable[k] ? 0.0 : growth;
    }
    return sum <= count * settings.mean_width * size ? count : -1;
}

static bool find_right_vectors(const drift_split *split, int count)
{
    const schur_form *form = &split->form;
    const matrix T = form->T, U = form->U;
    const int n = T.rows, stable = n - count;
    const matrix Y = matrix_block(form->scratch, 0, 0, stable, count);
    const matrix right = matrix_block(split->right, 0, 0, n, count);
    int selected = 0, integer_work = 0;
    double scale = 1.0, unused = 0.0;
    if (LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', split->is_stable, n, T.data, T.stride,
                            U.data, U.stride, form->real, form->imaginary, &selected, &unused,
                            &unused, form->work, form->work_size, &integer_work, 1) != 0)
        return false;
    matrix_copy(Y, matrix_block(T, 0, stable, stable, count));
    if (LAPACKE_dtrsyl_work(LAPACK_COL_MAJOR, 'N', 'N', -1, stable, count, T.data, T.stride,
                            &AT(T, stable, stable), T.stride, Y.data, Y.stride, &scale) != 0)
        return false;
    matrix_copy(right, matrix_block(U, 0, stable, n, count));
    matrix_multiply(right, -1.0 / scale, matrix_block(U, 0, 0, n, stable), PLAIN, Y, PLAIN, 1.0);
    return matrix_is_finite(right);
}

static double inverse_norm(matrix source)
{
    const double norm = matrix_norm(source);
    return norm > 0.0 ? 1.0 / norm : 0.0;
}

/* Whether nothing passes through the last modes from the noise and the inputs to the cost and the
 * gain: seen T22^k reached = 0 for every k. */
static bool cost_nothing(const drift_split *split, const feedback_loop *loop, matrix M, int count,
                         bool discrete, double size)
{
    const int n = M.rows, m = loop->B.cols, first = n - count;
    const matrix right = matrix_block(split->right, 0, 0, n, count),
                 left = matrix_block(split->form.U, 0, first, n, count);
    const matrix seen = matrix_block(split->seen, 0, 0, n + m, count);
    const matrix reached = matrix_block(split->reached, 0, 0, count, n + m);
    matrix_multiply(matrix_block(seen, 0, 0, n, count), inverse_norm(M), M, PLAIN, right, PLAIN,
                    0.0);
    matrix_multiply(matrix_block(seen, n, 0, m, count), inverse_norm(loop->K), loop->K, PLAIN,
                    right, PLAIN, 0.0);
    matrix_scale(seen, inverse_norm(right));
    matrix_multiply(matrix_block(reached, 0, 0, count, n), inverse_norm(loop->V), left, TRANSPOSED,
                    loop->V, PLAIN, 0.0);
    matrix_multiply(matrix_block(reached, 0, n, count, m), inverse_norm(loop->B), left, TRANSPOSED,
                    loop->B, PLAIN, 0.0);
    if (fmin(matrix_norm(seen), matrix_norm(reached)) <= settings.coupling)
        return true;
    const double allowed = settings.coupling * fmax(matrix_norm(seen), matrix_norm(reached));
    const matrix T22 = matrix_block(split->form.scratch, 0, 0, count, count);
    const matrix next = matrix_block(split->square, 0, 0, count, n + m);
    matrix_copy(T22, matrix_block(split->form.T, first, first, count, count));
    matrix_add_identity(T22, discrete ? -1.0 : 0.0);
    matrix_scale(T22, 1.0 / fmax(matrix_norm(T22), settings.least_dynamics * size));
    for (int k = 0; k < count; k++) {
        matrix_multiply(split->square, 1.0, seen, PLAIN, reached, PLAIN, 0.0);
        if (!(matrix_norm(split->square) <= allowed))
            return false;
        matrix_multiply(next, 1.0, T22, PLAIN, reached, PLAIN, 0.0);
        matrix_copy(reached, next);
    }
    return true;
}

void drift_split_find(drift_split *split, const feedback_loop *loop, matrix F, matrix M,
                      bool discrete)
{
    const int n = F.rows;
    const double size = matrix_norm(F) > 0.0 ? matrix_norm(F) : 1.0;
    split->count = 0;
    matrix_copy(split->form.T, F);
    if (!schur_factor(&split->form))
        return;
    for (size_t k = 0; k < sizeof settings.widths / sizeof *settings.widths; k++) {
        const int count = select_modes(split, discrete, settings.widths[k], size);
        if (count == 0)
            return;
        if (count < 0 || !find_right_vectors(split, count) ||
            !cost_nothing(split, loop, M, count, discrete, size))
            continue;
        matrix_set_identity(split->P, 1.0);
        matrix_multiply(split->P, -1.0, matrix_block(split->right, 0, 0, n, count), PLAIN,
                        matrix_block(split->form.U, 0, n - count, n, count), TRANSPOSED, 1.0);
        split->count = count;
        split->idle_pole = discrete ? 0.0 : count < n ? -schur_radius(&split->form) : -size;
        return;
    }
}

/* X = op(P) X, or X op(P). */
static void project(const drift_split *split, matrix X, bool from_left, orientation as)
{
    const matrix copy = matrix_view(split->square.data, X.rows, X.cols);
    matrix_copy(copy, X);
    if (from_left)
        matrix_multiply(X, 1.0, split->P, as, copy, PLAIN, 0.0);
    else
        matrix_multiply(X, 1.0, copy, PLAIN, split->P, as, 0.0);
}

void drift_split_apply(const drift_split *split, const feedback_loop *loop)
{
    project(split, loop->A, true, PLAIN);
    project(split, loop->A, false, PLAIN);
    matrix_add(loop->A, -split->idle_pole, split->P);
    matrix_add_identity(loop->A, split->idle_pole);
    project(split, loop->B, true, PLAIN);
    project(split, loop->K, false, PLAIN);
    project(split, loop->V, true, PLAIN);
    project(split, loop->V, false, TRANSPOSED);
    project(split, loop->Q, true, TRANSPOSED);
    project(split, loop->Q, false, PLAIN);
    project(split, loop->N, true, TRANSPOSED);
    matrix_symmetrise(loop->V, 0.5);
    matrix_symmetrise(loop->Q, 0.5);
}
