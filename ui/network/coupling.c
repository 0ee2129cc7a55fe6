#include "network/coupling.h"

#include <math.h>
#include <stdlib.h>

/* Where most pairs are coupled, as in a reduced power grid or a sampled plant, only those count
 * that have this share of the strongest coupling at one of their ends. */
#define STRONG_SHARE 0.5

/* The node of the output that sees the state best, or -1. */
static int node_by_output(const plant_network *self, const slq_model_data *plant,
                          const slq_layout *layout, int state)
{
    int node = -1;
    double best = 0;
    for (int i = 0; i < plant->outputs; i++)
        if (fabs(slq_entry(plant->C2, i, state)) > best) {
            best = fabs(slq_entry(plant->C2, i, state));
            node = self->node_of_col[slq_layout_group_of(layout, SLQ_OUTPUTS, i)];
        }
    return node;
}

/* The node of the placed state that this one drives most, or else is driven by most; or -1. */
static int node_by_neighbour(slq_matrix A, const int *node_of_state, int state)
{
    int node = -1;
    double best = 0;
    for (int pass = 0; pass < 2 && node < 0; pass++)
        for (int other = 0; other < A.rows; other++) {
            const double size =
                fabs(pass == 0 ? slq_entry(A, other, state) : slq_entry(A, state, other));
            if (node_of_state[other] >= 0 && size > best) {
                best = size;
                node = node_of_state[other];
            }
        }
    return node;
}

/* `node_of_state` has room for twice the states. */
static void assign_states(const plant_network *self, const slq_model_data *plant,
                          const slq_layout *layout, int *node_of_state)
{
    int *found = node_of_state + plant->states;
    for (int i = 0; i < plant->states; i++)
        node_of_state[i] = slq_layout_measured(layout) == SLQ_OUTPUTS
                               ? node_by_output(self, plant, layout, i)
                               : self->node_of_col[slq_layout_group_of(layout, SLQ_STATES, i)];
    for (bool grew = true; grew;) {
        grew = false;
        for (int i = 0; i < plant->states; i++)
            found[i] = node_of_state[i] >= 0 ? node_of_state[i]
                                             : node_by_neighbour(plant->A[0], node_of_state, i);
        for (int i = 0; i < plant->states; i++) {
            grew = grew || found[i] != node_of_state[i];
            node_of_state[i] = found[i];
        }
    }
}

static void strengthen(double *strengths, int count, int first, int second, double entry)
{
    if (first >= 0 && second >= 0 && first != second)
        strengths[first + second * count] = strengths[second + first * count] =
            fmax(strengths[first + second * count], fabs(entry));
}

static double strongest(const double *strengths, int count, int node)
{
    double most = 0;
    for (int other = 0; other < count; other++)
        most = fmax(most, strengths[other + node * count]);
    return most;
}

static void keep_strong(plant_network *self, const double *strengths)
{
    const int count = self->count;
    int pairs = 0;
    for (int k = 0; k < count * count; k++)
        pairs += strengths[k] > 0;
    const double share = 2 * pairs > count * (count - 1) ? STRONG_SHARE : 0;
    for (int a = 0; a < count; a++) {
        const double least = share * strongest(strengths, count, a);
        for (int b = 0; b < count; b++)
            if (strengths[b + a * count] > least)
                self->coupled[a + b * count] = self->coupled[b + a * count] = true;
    }
}

/* Prim's maximum spanning forest, so that dropping weak couplings splits nothing. */
static void keep_connected(plant_network *self, const double *strengths, bool *reached)
{
    const int count = self->count;
    for (int step = 0; step < count; step++) {
        int from = -1, to = -1;
        double best = 0;
        for (int b = 0; b < count; b++) {
            to = to < 0 && !reached[b] ? b : to;
            for (int a = 0; !reached[b] && a < count; a++)
                if (reached[a] && strengths[a + b * count] > best) {
                    best = strengths[a + b * count];
                    from = a;
                    to = b;
                }
        }
        reached[to] = true;
        if (from >= 0)
            self->coupled[from + to * count] = self->coupled[to + from * count] = true;
    }
}

bool coupling_find(plant_network *self, const slq_model_data *plant, const slq_layout *layout)
{
    const size_t count = (size_t)self->count;
    int *node_of_state = calloc(2 * (size_t)plant->states, sizeof *node_of_state);
    double *strengths = calloc(count * count, sizeof *strengths);
    bool *reached = calloc(count, sizeof *reached);
    self->coupled = calloc(count * count, sizeof *self->coupled);
    const bool ready = node_of_state && strengths && reached && self->coupled;
    if (ready) {
        assign_states(self, plant, layout, node_of_state);
        for (int i = 0; i < plant->states; i++) {
            for (int j = 0; j < plant->states; j++)
                strengthen(strengths, self->count, node_of_state[i], node_of_state[j],
                           slq_entry(plant->A[0], i, j));
            for (int j = 0; j < plant->inputs; j++)
                strengthen(strengths, self->count, node_of_state[i],
                           slq_layout_group_of(layout, SLQ_INPUTS, j),
                           slq_entry(plant->B2[0], i, j));
        }
        keep_strong(self, strengths);
        keep_connected(self, strengths, reached);
    }
    free(node_of_state);
    free(strengths);
    free(reached);
    return ready;
}
