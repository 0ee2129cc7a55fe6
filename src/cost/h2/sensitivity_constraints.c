/* The peaks of each input's sensitivity S_i = 1 - g_i R b_i, with G = K C and R = inv(s I - F). At
 * a peak only the gain's own change counts: dS_i = -(e_i' - g_i R B) dK C R b_i.
 *
 * Peaks are sought from frequencies at and around every pole. Verification finds them exactly. */
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

#include "base/work.h"
#include "cost/h2/constraints.h"

static const struct {
    int grid;        /* frequencies on a log scale, beside three for each pole */
    double reach;    /* of that scale, as a factor beyond the slowest and the fastest pole */
    int refinements; /* of a peak, by parabolas; each about squares its error */
    double nearness; /* a peak below this share of the limit is left as the grid has it */
} constants = {2 * RESPONSE_BATCH, 10.0, 4, 0.6};

typedef struct {
    int input;
    double frequency[3], size[3]; /* the middle one is the highest */
} peak_bracket;

static int compare_numbers(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static int list_frequencies(const closed_loop *loop, double *frequencies)
{
    const schur_form *schur = &loop->factors.schur;
    const double step = loop->plant->step, highest = step > 0.0 ? M_PI / step : (double)INFINITY;
    const double low = closed_loop_decay_rate(loop) / constants.reach;
    const double high = step > 0.0 ? highest : constants.reach * closed_loop_fastest_rate(loop);
    const double first = fmin(low, high / constants.reach);
    int count = 0;
    frequencies[count++] = 0.0;
    for (int k = 0; k < constants.grid - 1; k++)
        frequencies[count++] = first * pow(high / first, k / (constants.grid - 2.0));
    for (int k = 0; k < schur->T.rows; k++) {
        if (!(schur->imaginary[k] > 0.0))
            continue;
        const double complex s = pole_in_s_plane(schur, k, step);
        for (int side = -1; side <= 1 && cimag(s) > -2.0 * creal(s); side++)
            frequencies[count++] = fmin(cimag(s) + side * creal(s), highest);
    }
    qsort(frequencies, (size_t)count, sizeof *frequencies, compare_numbers);
    return count;
}

/* Leaves T_i at these frequencies in the evaluator. */
static void respond(constraint_evaluator *evaluator, const double *frequencies, int count)
{
    const int n = evaluator->loop.plant->n, m = evaluator->real.cols;
    schur_loop_response(&evaluator->response, frequencies,
                        matrix_block(evaluator->real, 0, 0, count, m),
                        matrix_block(evaluator->imaginary, 0, 0, count, m));
    evaluator->work += count * m * (8.0 * n * n + 150.0 * n);
}

static double sensitivity_at(const constraint_evaluator *evaluator, int row, int input)
{
    return hypot(1.0 - AT(evaluator->real, row, input), AT(evaluator->imaginary, row, input));
}

static double parabola_vertex(const peak_bracket *peak)
{
    const double *w = peak->frequency, *y = peak->size;
    const double left = (w[1] - w[0]) * (y[1] - y[2]), right = (w[1] - w[2]) * (y[1] - y[0]);
    return left > right
               ? w[1] - 0.5 * ((w[1] - w[0]) * left - (w[1] - w[2]) * right) / (left - right)
               : w[1];
}

static void narrow(peak_bracket *peak, double frequency, double size)
{
    const int side = frequency < peak->frequency[1] ? 0 : 2;
    if (size > peak->size[1]) {
        peak->frequency[2 - side] = peak->frequency[1];
        peak->size[2 - side] = peak->size[1];
    }
    peak->frequency[size > peak->size[1] ? 1 : side] = frequency;
    peak->size[size > peak->size[1] ? 1 : side] = size;
}

static void set_gradient(constraint_evaluator *evaluator, int input, double frequency,
                         matrix gradient)
{
    const closed_loop *loop = &evaluator->loop;
    const matrix B = loop->plant->B[loop->vertex], F = evaluator->left;
    const int n = B.rows;
    const double complex turn = frequency * (double complex)I;
    double complex *x = evaluator->solutions, *y = x + n, *a = y + n, *M = evaluator->resolvent;
    plant_close_loop(loop->plant, loop->vertex, loop->G, F);
    for (int k = 0; k < n * n; k++)
        M[k] = -F.data[k];
    for (int k = 0; k < n; k++) {
        M[k + k * n] += loop->plant->step > 0.0 ? cexp(turn * loop->plant->step) : turn;
        x[k] = AT(B, k, input);
        y[k] = AT(loop->G, input, k);
    }
    evaluator->work += 0.15 * schur_work(n);
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, M, n, evaluator->pivots);
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, M, n, evaluator->pivots, x, n);
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'T', n, 1, M, n, evaluator->pivots, y, n);
    for (int j = 0; j < B.cols; j++) {
        a[j] = j == input;
        for (int k = 0; k < n; k++)
            a[j] -= y[k] * AT(B, k, j);
    }
    /* a[input] is S_i, and d ln |S| = Re(dS / S). */
    constraint_set_rank_one(evaluator, -1.0 / a[input], a, x, gradient);
}

static void offer_peaks(constraint_evaluator *evaluator, peak_bracket *peaks, int count)
{
    double frequencies[RESPONSE_BATCH];
    for (int round = 0; round < constants.refinements && count > 0; round++) {
        for (int k = 0; k < count; k++)
            frequencies[k] = parabola_vertex(&peaks[k]);
        respond(evaluator, frequencies, count);
        for (int k = 0; k < count; k++)
            if (frequencies[k] != peaks[k].frequency[1])
                narrow(&peaks[k], frequencies[k], sensitivity_at(evaluator, k, peaks[k].input));
    }
    for (int k = 0; k < count; k++) {
        constraint *slot =
            constraint_offer(evaluator, peaks[k].input, peaks[k].frequency[1],
                             log(peaks[k].size[1] / evaluator->require.max_sensitivity), 0.0);
        if (slot)
            set_gradient(evaluator, peaks[k].input, peaks[k].frequency[1], slot->gradient);
    }
}

void sensitivity_constraints(constraint_evaluator *evaluator)
{
    const closed_loop *loop = &evaluator->loop;
    const double limit = evaluator->require.max_sensitivity;
    if (isnan(limit))
        return;
    const int m = loop->plant->m;
    double *frequencies = evaluator->numbers;
    const int count = list_frequencies(loop, frequencies);
    const matrix sizes = matrix_view(frequencies + count, count, m);
    schur_loop_load(&evaluator->response, loop->plant->B[loop->vertex], loop->G, NULL);
    for (int first = 0; first < count; first += RESPONSE_BATCH) {
        const int rows = count - first < RESPONSE_BATCH ? count - first : RESPONSE_BATCH;
        respond(evaluator, frequencies + first, rows);
        for (int k = 0; k < rows * m; k++)
            AT(sizes, first + k % rows, k / rows) = sensitivity_at(evaluator, k % rows, k / rows);
    }

    /* In continuous time |S| tends to 1 at the top of the grid, which is no peak. */
    const int last = loop->plant->step > 0.0 ? count - 1 : count - 2;
    peak_bracket peaks[RESPONSE_BATCH];
    int found = 0;
    for (int input = 0; input < m; input++)
        for (int k = 0; k <= last && plant_is_actuator(loop->plant, input); k++) {
            const double *size = &AT(sizes, 0, input);
            const int before = k > 0 ? k - 1 : k, after = k + 1 < count ? k + 1 : k;
            if (size[k] < constants.nearness * limit || size[k] < size[after] ||
                (k > 0 && size[k] <= size[before]))
                continue;
            peaks[found++] =
                (peak_bracket){input,
                               {frequencies[before], frequencies[k], frequencies[after]},
                               {size[before], size[k], size[after]}};
            if (found == RESPONSE_BATCH) {
                offer_peaks(evaluator, peaks, found);
                found = 0;
            }
        }
    offer_peaks(evaluator, peaks, found);
}
