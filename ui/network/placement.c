/* Stress majorisation (Gansner, Koren and North, 2004), started from distances to far-off nodes. */
#include "network/placement.h"

#include "common/integers.h"

#include <math.h>
#include <stdlib.h>

enum { SWEEPS = 150 };
/* Parts nodes that the start puts on one spot. */
#define JITTER 0.05

static void shorten_through(int *hops, int count, int via)
{
    for (int b = 0; b < count; b++)
        for (int a = 0; a < count; a++)
            hops[a + b * count] =
                smaller(hops[a + b * count], hops[a + via * count] + hops[via + b * count]);
}

/* Floyd and Warshall. Parts that the plant does not couple are chained in the model's order. */
static void count_hops(const plant_network *self, int *hops)
{
    const int count = self->count;
    for (int k = 0; k < count * count; k++)
        hops[k] = k % (count + 1) == 0 ? 0 : self->coupled[k] ? 1 : count;
    for (int via = 0; via < count; via++)
        shorten_through(hops, count, via);
    for (int node = 1; node < count; node++)
        if (hops[node] >= count) {
            hops[node + (node - 1) * count] = hops[node - 1 + node * count] = 1;
            shorten_through(hops, count, node - 1);
            shorten_through(hops, count, node);
        }
}

static int farthest(const int *hops, int count, int from)
{
    int best = 0;
    for (int node = 1; node < count; node++)
        if (hops[node + from * count] > hops[best + from * count])
            best = node;
    return best;
}

/* Each axis runs between two far-off nodes. The second pair is the farthest apart among the nodes
 * that lie about level along the first. */
static void start(plant_network *self, const int *hops, const int ends[2])
{
    const int count = self->count;
    int across[2] = {ends[0], ends[0]};
    for (int a = 0; a < count; a++)
        self->nodes[a].x = (hops[a + ends[0] * count] - hops[a + ends[1] * count]) / 2.0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            if (fabs(self->nodes[a].x - self->nodes[b].x) <= 1 &&
                hops[a + b * count] > hops[across[0] + across[1] * count]) {
                across[0] = a;
                across[1] = b;
            }
    for (int a = 0; a < count; a++) {
        self->nodes[a].x += JITTER * cos(a);
        self->nodes[a].y =
            (hops[a + across[0] * count] - hops[a + across[1] * count]) / 2.0 + JITTER * sin(a);
    }
}

/* One step down the sum of (|p_a - p_b| / hops_ab - 1)^2, in p_a. */
static void relax(plant_network *self, const int *hops, int a)
{
    network_node *node = &self->nodes[a];
    double x = 0, y = 0, total = 0;
    for (int b = 0; b < self->count; b++) {
        if (b == a)
            continue;
        const double wanted = hops[b + a * self->count], weight = 1 / (wanted * wanted);
        const double dx = node->x - self->nodes[b].x, dy = node->y - self->nodes[b].y;
        const double stretch = wanted / fmax(sqrt(dx * dx + dy * dy), 1e-9);
        x += weight * (self->nodes[b].x + stretch * dx);
        y += weight * (self->nodes[b].y + stretch * dy);
        total += weight;
    }
    node->x = x / total;
    node->y = y / total;
}

/* Turns most couplings level or upright, by the mean of four times their angles, and gives them a
 * mean length of 1. */
static void align(plant_network *self, const int *hops)
{
    double sines = 0, cosines = 0, length = 0;
    int edges = 0;
    for (int a = 0; a < self->count; a++)
        for (int b = 0; b < a; b++)
            if (hops[a + b * self->count] == 1) {
                const double dx = self->nodes[a].x - self->nodes[b].x;
                const double dy = self->nodes[a].y - self->nodes[b].y;
                sines += sin(4 * atan2(dy, dx));
                cosines += cos(4 * atan2(dy, dx));
                length += hypot(dx, dy);
                edges++;
            }
    const double angle = atan2(sines, cosines) / 4, scale = edges / fmax(length, 1e-9);
    for (network_node *node = self->nodes; node < self->nodes + self->count; node++) {
        const double x = node->x, y = node->y;
        node->x = scale * (x * cos(angle) + y * sin(angle));
        node->y = scale * (y * cos(angle) - x * sin(angle));
    }
}

/* Wider than tall, with the first node towards the top left. */
static void orient(plant_network *self)
{
    double left = HUGE_VAL, right = -HUGE_VAL, top = HUGE_VAL, bottom = -HUGE_VAL;
    for (const network_node *node = self->nodes; node < self->nodes + self->count; node++) {
        left = fmin(left, node->x);
        right = fmax(right, node->x);
        top = fmin(top, node->y);
        bottom = fmax(bottom, node->y);
    }
    const bool mirror = 2 * self->nodes[0].x > left + right;
    const bool flip = 2 * self->nodes[0].y > top + bottom;
    const bool transpose = bottom - top > right - left;
    for (network_node *node = self->nodes; node < self->nodes + self->count; node++) {
        const double x = mirror ? right - node->x : node->x - left;
        const double y = flip ? bottom - node->y : node->y - top;
        node->x = transpose ? y : x;
        node->y = transpose ? x : y;
    }
}

bool placement_find(plant_network *self)
{
    const int count = self->count;
    int *hops = calloc((size_t)count * (size_t)count, sizeof *hops);
    if (!hops)
        return false;
    count_hops(self, hops);
    int ends[2] = {0, 0};
    ends[1] = farthest(hops, count, 0);
    ends[0] = farthest(hops, count, ends[1]);
    self->is_line = hops[ends[0] + ends[1] * count] == count - 1;
    if (self->is_line) {
        for (int node = 0; node < count; node++)
            self->nodes[node].x = hops[node + smaller(ends[0], ends[1]) * count];
    } else {
        start(self, hops, ends);
        for (int step = 0; step < SWEEPS * count; step++)
            relax(self, hops, step % count);
        align(self, hops);
        orient(self);
    }
    free(hops);
    return true;
}
