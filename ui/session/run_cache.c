#include "session/run_cache.h"

#include <assert.h>

enum { BYTE_BUDGET = 48 << 20 };

/* An estimate: the history, the gains, and a copy of the plant. */
static size_t record_bytes(const run_record *self)
{
    const slq_model_data *plant = self->model->data;
    size_t states = (size_t)plant->states;
    size_t designs = 2 + (size_t)(self->sweep ? slq_sweep_count(self->sweep) : 0);
    size_t numbers = designs * states * (2 * (size_t)plant->inputs + states) +
                     (size_t)(plant->vertices + 2) * states * states;
    return sizeof *self + history_bytes(&self->history) + sizeof(double) * numbers;
}

static run_record *take_out(run_cache *self, int index)
{
    run_record *taken = self->runs[index];
    for (self->count--; index < self->count; index++)
        self->runs[index] = self->runs[index + 1];
    return taken;
}

void run_cache_put(run_cache *self, run_record *finished)
{
    if (!finished)
        return;
    assert(!run_is_running(finished) || finished->stopped);
    size_t bytes = record_bytes(finished);
    for (int i = 0; i < self->count; i++)
        bytes += record_bytes(self->runs[i]);
    while (self->count == RUN_CACHE_CAPACITY || (self->count > 1 && bytes > BYTE_BUDGET)) {
        bytes -= record_bytes(self->runs[0]);
        run_record_destroy(take_out(self, 0));
    }
    self->runs[self->count++] = finished;
}

static int index_of(const run_cache *self, const shared_model *model, const slq_options *options)
{
    int index = self->count - 1;
    while (index >= 0 && !run_matches(self->runs[index], model, options))
        index--;
    return index;
}

run_record *run_cache_take(run_cache *self, const shared_model *model, const slq_options *options)
{
    int index = index_of(self, model, options);
    return index < 0 ? NULL : take_out(self, index);
}

const run_record *run_cache_find(const run_cache *self, const shared_model *model,
                                 const slq_options *options)
{
    int index = index_of(self, model, options);
    return index < 0 ? NULL : self->runs[index];
}

void run_cache_clear(run_cache *self)
{
    while (self->count > 0)
        run_record_destroy(self->runs[--self->count]);
}
