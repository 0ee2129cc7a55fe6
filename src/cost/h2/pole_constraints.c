/* The decay rate and the damping of each pole. With the eigenvectors F v = p v and w'F = p w', a
 * change of the gain moves a pole by dp = -w'B dK C v / w'v; a sampled one counts as s = ln p / T.
 */
#include <lapacke.h>
#include <math.h>

#include "base/work.h"
#include "cost/h2/constraints.h"

/* An unstable loop is led this far past the axis, as a share of its pole's modulus. */
static const double recovery_damping = 0.05;

bool constraint_find_eigenvectors(constraint_evaluator *evaluator, const schur_form *schur)
{
    const int n = schur->T.rows;
    int found = 0;
    matrix_copy(evaluator->left, schur->U);
    matrix_copy(evaluator->right, schur->U);
    evaluator->work += 0.3 * schur_work(n);
    return LAPACKE_dtrevc_work(LAPACK_COL_MAJOR, 'B', 'B', NULL, n, schur->T.data, schur->T.stride,
                               evaluator->left.data, n, evaluator->right.data, n, n, &found,
                               evaluator->numbers) == 0;
}

static double complex pole_at(const schur_form *schur, int k)
{
    return schur->real[k] + schur->imaginary[k] * (double complex)I;
}

double complex pole_in_s_plane(const schur_form *schur, int k, double step)
{
    return step > 0.0 ? clog(pole_at(schur, k)) / step : pole_at(schur, k);
}

/* The gradient of Re(slope * s), for a pole that is real or the first of its pair. */
static void set_gradient(const constraint_evaluator *evaluator, const closed_loop *loop, int k,
                         double complex slope, matrix gradient)
{
    const schur_form *schur = &loop->factors.schur;
    const matrix B = loop->plant->B[loop->vertex];
    const int n = B.rows, paired = schur->imaginary[k] != 0.0;
    double complex *v = evaluator->solutions, *w = v + n, *wB = w + n, product = 0.0;
    for (int i = 0; i < n; i++) {
        v[i] = AT(evaluator->right, i, k) +
               paired * AT(evaluator->right, i, k + paired) * (double complex)I;
        w[i] = AT(evaluator->left, i, k) -
               paired * AT(evaluator->left, i, k + paired) * (double complex)I;
        product += w[i] * v[i];
    }
    for (int j = 0; j < B.cols; j++) {
        wB[j] = 0.0;
        for (int i = 0; i < n; i++)
            wB[j] += w[i] * AT(B, i, j);
    }
    if (loop->plant->step > 0.0)
        slope /= pole_at(schur, k) * loop->plant->step;
    constraint_set_rank_one(evaluator, product != 0.0 ? -slope / product : 0.0, wB, v, gradient);
}

void pole_constraints(constraint_evaluator *evaluator)
{
    enum { DECAY, DAMPING };
    const closed_loop *loop = &evaluator->loop;
    const schur_form *schur = &loop->factors.schur;
    const double rate = evaluator->require.min_decay, damping = evaluator->require.min_damping;
    if ((!(rate > 0.0) && !(damping > 0.0)) || !constraint_find_eigenvectors(evaluator, schur))
        return;
    for (int k = 0; k < schur->T.rows; k++) {
        if (schur->imaginary[k] < 0.0 || pole_at(schur, k) == 0.0)
            continue;
        const double complex s = pole_in_s_plane(schur, k, loop->plant->step);
        constraint *slot =
            rate > 0.0 ? constraint_offer(evaluator, DECAY, s, 1.0 + creal(s) / rate, 0.0) : NULL;
        if (slot)
            set_gradient(evaluator, loop, k, 1.0 / rate, slot->gradient);
        /* The damping is -Re s / |s|. That of a real pole does not change until two have met. */
        const double modulus = cabs(s);
        slot =
            damping > 0.0 && cimag(s) != 0.0
                ? constraint_offer(evaluator, DAMPING, s, 1.0 + creal(s) / modulus / damping, 0.0)
                : NULL;
        if (slot)
            set_gradient(evaluator, loop, k,
                         (1.0 - creal(s) * conj(s) / (modulus * modulus)) / (modulus * damping),
                         slot->gradient);
    }
}

void slowest_pole_constraint(constraint_evaluator *evaluator, const closed_loop *loop, int index,
                             double offset, matrix *gradient)
{
    const schur_form *schur = &loop->factors.schur;
    const double step = loop->plant->step;
    int slowest = 0;
    for (int k = 1; k < schur->T.rows; k++)
        if (schur->imaginary[k] >= 0.0 &&
            creal(pole_in_s_plane(schur, k, step)) > creal(pole_in_s_plane(schur, slowest, step)))
            slowest = k;
    const double complex s = pole_in_s_plane(schur, slowest, step);
    const double unit = closed_loop_fastest_rate(&evaluator->loop);
    const double target = recovery_damping * cabs(s) + closed_loop_decay_rate(&evaluator->loop) / 2;
    constraint *slot =
        constraint_offer(evaluator, index, s, (creal(s) + target) / unit, offset - target / unit);
    *gradient = slot ? slot->gradient : (matrix){0};
    if (slot && constraint_find_eigenvectors(evaluator, schur))
        set_gradient(evaluator, loop, slowest, 1.0 / unit, slot->gradient);
    else if (slot)
        matrix_fill(slot->gradient, 0.0);
}
