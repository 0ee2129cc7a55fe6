#include "network/lattice.h"

#include "common/integers.h"

#include <math.h>

/* The slots for each node that a network needs once it has to be squeezed. */
#define SQUEEZED_ROOM 1.15
/* A line that passes a node within this many slots would seem to end there. */
#define CLEARANCE 0.3
enum { MOST_PASSES = 8 };

static bool fold_line(network_lattice *self, const plant_network *network, int width, int height)
{
    self->height = (network->count + width - 1) / width;
    self->width = (network->count + self->height - 1) / self->height;
    for (int node = 0; node < network->count; node++) {
        const int along = (int)network->nodes[node].x;
        const int x = along % self->width, y = along / self->width;
        self->slots[node] = (lattice_slot){y % 2 ? self->width - 1 - x : x, y};
    }
    return self->height <= height;
}

/* The network's places, scaled to the lattice. */
typedef struct {
    const plant_network *network;
    double x_scale, y_scale;
} scaled_places;

static double misfit(scaled_places places, int node, lattice_slot slot)
{
    const double dx = places.x_scale * places.network->nodes[node].x - slot.x;
    const double dy = places.y_scale * places.network->nodes[node].y - slot.y;
    return dx * dx + dy * dy;
}

static int occupant(const network_lattice *self, int count, lattice_slot slot)
{
    for (int node = 0; node < count; node++)
        if (self->slots[node].x == slot.x && self->slots[node].y == slot.y)
            return node;
    return -1;
}

static void take_nearest_vacant(network_lattice *self, scaled_places places, int node)
{
    double best = HUGE_VAL;
    for (int k = 0; k < self->width * self->height; k++) {
        const lattice_slot slot = {k % self->width, k / self->width};
        if (misfit(places, node, slot) < best && occupant(self, node, slot) < 0) {
            best = misfit(places, node, slot);
            self->slots[node] = slot;
        }
    }
}

/* Returns whether any pair fitted better the other way round. */
static bool swap_pairs(network_lattice *self, scaled_places places)
{
    bool swapped = false;
    for (int a = 0; a < places.network->count; a++)
        for (int b = 0; b < a; b++) {
            const lattice_slot first = self->slots[a], second = self->slots[b];
            if (misfit(places, a, second) + misfit(places, b, first) + 1e-9 <
                misfit(places, a, first) + misfit(places, b, second)) {
                self->slots[a] = second;
                self->slots[b] = first;
                swapped = true;
            }
        }
    return swapped;
}

bool lattice_fit(network_lattice *self, const plant_network *network, int width, int height)
{
    if (!network->coupled || width < 2 || height < 1)
        return false;
    if (network->is_line)
        return fold_line(self, network, width, height);
    double wide = 0, tall = 0;
    for (int node = 0; node < network->count; node++) {
        wide = fmax(wide, network->nodes[node].x);
        tall = fmax(tall, network->nodes[node].y);
    }
    const int natural_width = (int)lround(wide) + 1, natural_height = (int)lround(tall) + 1;
    self->width = smaller(width, natural_width);
    self->height = smaller(height, natural_height);
    const bool squeezed = width < natural_width || height < natural_height ||
                          self->width * self->height < network->count;
    while (squeezed && self->width * self->height < SQUEEZED_ROOM * network->count) {
        if (self->width < width && (self->width <= self->height || self->height == height))
            self->width++;
        else if (self->height++ == height)
            return false;
    }
    const scaled_places places = {network, (self->width - 1) / fmax(wide, 1e-9),
                                  (self->height - 1) / fmax(tall, 1e-9)};
    for (int node = 0; node < network->count; node++)
        take_nearest_vacant(self, places, node);
    for (int pass = 0; pass < MOST_PASSES && swap_pairs(self, places);)
        pass++;
    return true;
}

double lattice_bow(const network_lattice *self, int count, int from, int to)
{
    const lattice_slot start = self->slots[from];
    const double dx = self->slots[to].x - start.x, dy = self->slots[to].y - start.y;
    const double length = hypot(dx, dy);
    for (int node = 0; node < count; node++) {
        const double x = self->slots[node].x - start.x, y = self->slots[node].y - start.y;
        const double along = (x * dx + y * dy) / length;
        /* Longer links bow further, so that they nest, and at most to the next row. */
        if (node != from && node != to && along > 0 && along < length &&
            fabs(x * dy - y * dx) / length < CLEARANCE)
            return 1 - 1 / length;
    }
    return 0;
}
