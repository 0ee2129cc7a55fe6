#include "session/history.h"

enum { BYTE_BUDGET = 16 << 20, LEAST_CAPACITY = 32 };

static size_t frame_bytes(const slq_snapshot *snapshot)
{
    slq_matrix blocks = snapshot->magnitude;
    return sizeof *snapshot + sizeof(double) * (size_t)blocks.rows * (size_t)blocks.cols;
}

static bool is_full(const run_history *self)
{
    return self->count == HISTORY_CAPACITY ||
           (self->count >= LEAST_CAPACITY && history_bytes(self) > BYTE_BUDGET);
}

static bool opens_stage(const run_history *self, int index)
{
    return index == 0 ||
           self->frames[index].snapshot->stage != self->frames[index - 1].snapshot->stage;
}

/* Drops the later frame of each pair, unless that one opens a stage. */
static void thin(run_history *self)
{
    int kept = 0;
    for (int i = 0; i < self->count; i += 2) {
        history_frame first = self->frames[i];
        if (i + 1 < self->count) {
            history_frame second = self->frames[i + 1];
            bool later = i > 0 && second.snapshot->stage != first.snapshot->stage;
            slq_snapshot_destroy(later ? first.snapshot : second.snapshot);
            first.jumped = second.jumped = first.jumped || second.jumped;
            first = later ? second : first;
        }
        self->frames[kept++] = first;
    }
    self->count = kept;
    self->spacing = self->spacing ? 2 * self->spacing : 2;
}

void history_add(run_history *self, slq_snapshot *snapshot)
{
    int number = 1;
    bool jumped = snapshot->jumped;
    if (self->count > 0) {
        const history_frame *last = &self->frames[self->count - 1];
        bool repeated = last->snapshot->stage == snapshot->stage &&
                        last->snapshot->iteration == snapshot->iteration;
        bool crowded =
            !opens_stage(self, self->count - 1) && last->number - last[-1].number < self->spacing;
        number = last->number + !repeated;
        if (repeated || crowded) {
            jumped = jumped || last->jumped;
            slq_snapshot_destroy(self->frames[--self->count].snapshot);
        }
    }
    if (is_full(self))
        thin(self);
    self->frames[self->count++] = (history_frame){snapshot, number, jumped};
}

void history_clear(run_history *self)
{
    while (self->count > 0)
        slq_snapshot_destroy(self->frames[--self->count].snapshot);
    self->spacing = 0;
}

size_t history_bytes(const run_history *self)
{
    if (self->count == 0)
        return 0;
    return (size_t)self->count * frame_bytes(self->frames[self->count - 1].snapshot);
}

int history_find(const run_history *self, int number)
{
    int index = 0;
    while (index + 1 < self->count && self->frames[index + 1].number <= number)
        index++;
    return index;
}
