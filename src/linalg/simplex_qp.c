/* Sequential minimal optimisation: each step moves weight between two entries. The pair is chosen
 * by its exact gain, as by Fan, Chen and Lin. */
#include "linalg/simplex_qp.h"

#include <math.h>

/* Nearly parallel constraints converge slowly, and the caller needs only a descent direction. */
enum { STEPS_AN_ENTRY = 100 };

void simplex_qp_solve(matrix G, double *c, double tolerance, double *x)
{
    const int count = G.rows;
    double *descent = c; /* c - G x */
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            descent[i] -= AT(G, i, j) * x[j];
    for (int step = 0; step < STEPS_AN_ENTRY * count; step++) {
        int to = 0, from = -1;
        for (int i = 1; i < count; i++)
            to = descent[i] > descent[to] ? i : to;
        double best_gain = 0.0, amount = 0.0;
        for (int i = 0; i < count; i++) {
            const double slope = descent[to] - descent[i];
            if (x[i] <= 0.0 || slope <= tolerance)
                continue;
            const double curvature = fmax(AT(G, to, to) + AT(G, i, i) - 2.0 * AT(G, i, to), 0.0);
            const double moved = slope < curvature * x[i] ? slope / curvature : x[i];
            const double gain = moved * (slope - 0.5 * curvature * moved);
            if (gain > best_gain) {
                best_gain = gain;
                amount = moved;
                from = i;
            }
        }
        if (from < 0)
            return;
        x[to] += amount;
        x[from] -= amount;
        for (int i = 0; i < count; i++)
            descent[i] -= amount * (AT(G, i, to) - AT(G, i, from));
    }
}
