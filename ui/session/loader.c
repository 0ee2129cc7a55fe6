#include "session/loader.h"

#include "common/errors.h"
#include "session/edits.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { SMALL_FILE_BYTES = 128 << 10 };

typedef struct {
    worker_task task;
    phrase name;
    shared_model *beside;
    load_listener *listener;
    load_result result;
} load_task;

void load_result_release(load_result *self)
{
    model_release(self->model);
    slq_sweep_destroy(self->designs);
    self->model = NULL;
    self->designs = NULL;
}

static bool verify_design(const shared_model *model, const slq_design *design, slq_error *error)
{
    slq_notes *faults = NULL;
    bool verified = slq_verify(model->model, design, &faults, error) == SLQ_OK;
    if (verified && slq_notes_count(faults) > 0) {
        *error = *slq_notes_get(faults, 0);
        verified = false;
    }
    slq_notes_destroy(faults);
    if (verified && !same_groups(slq_design_get(design)->layout, model->data->layout))
        return refuse_with(error, "its designs differ in their partitions", "Open one at a time.");
    return verified;
}

/* With the design's groups, links, kind of controller and requirements. */
static shared_model *model_of_design(const shared_model *beside, const slq_design *design,
                                     slq_error *error)
{
    const slq_design_data *data = slq_design_get(design);
    const slq_requirements *own = &beside->data->require;
    slq_requirements require = data->require;
    require.min_decay = isnan(require.min_decay) ? own->min_decay : require.min_decay;
    require.min_damping = isnan(require.min_damping) ? own->min_damping : require.min_damping;
    if (isnan(require.max_sensitivity))
        require.max_sensitivity = own->max_sensitivity;
    if (isnan(require.max_outage_loss))
        require.max_outage_loss = own->max_outage_loss;
    if (!require.max_input_rms.data)
        require.max_input_rms = own->max_input_rms;
    slq_model *copy = NULL;
    slq_code code = slq_model_for_design(beside->model, design, &copy, error);
    if (code == SLQ_OK)
        code = slq_model_set_requirements(copy, &require, error);
    shared_model *kind = model_share_edited(copy, code, error);
    shared_model *model =
        kind ? model_with_rules(kind, data->layout, (slq_pattern){0}, error) : NULL;
    model_release(kind);
    return model;
}

void load_designs(const char *path, const shared_model *beside, load_result *result)
{
    if (slq_sweep_load(path, &result->designs, &result->error) != SLQ_OK || !beside)
        return;
    const slq_design *first = slq_sweep_design(result->designs, 0);
    const slq_layout *layout = first ? slq_design_get(first)->layout : NULL;
    if (!layout)
        refuse_with(&result->error, "it holds no design", "Export it again.");
    else if (slq_layout_size(layout, SLQ_STATES) != beside->data->states ||
             slq_layout_size(layout, SLQ_INPUTS) != beside->data->inputs)
        refuse_with(&result->error, "this design is for a plant of another size",
                    "Open its model first.");
    else
        result->model = model_of_design(beside, first, &result->error);
    bool verified = result->model != NULL;
    for (int i = 0; verified && i < slq_sweep_count(result->designs); i++)
        verified =
            verify_design(result->model, slq_sweep_design(result->designs, i), &result->error);
    if (!verified)
        load_result_release(result);
}

static bool read_model(const char *name, load_result *result)
{
    slq_model *model = NULL;
    if (slq_model_load(name, &model, &result->error) != SLQ_OK)
        return false;
    result->model = model_share(model);
    return result->model || out_of_memory(&result->error);
}

static bool holds_designs(const char *path)
{
    load_result probe = {0};
    load_designs(path, NULL, &probe);
    bool found = probe.designs != NULL;
    load_result_release(&probe);
    return found;
}

static bool step(worker_task *base, worker_cache *cache)
{
    (void)cache;
    load_task *self = (load_task *)base;
    if (!read_model(self->name.text, &self->result) && holds_designs(self->name.text))
        load_designs(self->name.text, self->beside, &self->result);
    return false;
}

static void deliver(worker_task *base)
{
    load_task *self = (load_task *)base;
    self->result.name = self->name.text;
    self->listener(base->receiver, &self->result);
}

static void destroy(worker_task *base)
{
    load_task *self = (load_task *)base;
    load_result_release(&self->result);
    model_release(self->beside);
    free(self);
}

void load_start(session_state *session, worker_lane lane, const char *name, shared_model *beside,
                load_listener *listener, void *receiver)
{
    static const task_kind kind = {step, deliver, destroy};
    worker_cancel(session->worker, lane);
    load_task *self = malloc(sizeof *self);
    if (!self) {
        session_lacks_memory(session);
        return;
    }
    *self = (load_task){
        {.kind = &kind, .receiver = receiver}, say("%s", name), model_hold(beside), listener, {0}};
    struct stat file;
    bool exists = stat(name, &file) == 0;
    if (exists && S_ISREG(file.st_mode) && file.st_size > SMALL_FILE_BYTES) {
        worker_submit(session->worker, lane, &self->task);
        return;
    }
    /* A pipe, a device or the keyboard could keep the reader waiting for ever. */
    if ((exists && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode)) ||
        (name[0] == '-' && !name[1]))
        refuse_with(&self->result.error, "that is not a regular file", "Choose a model's file.");
    else
        step(&self->task, NULL);
    deliver(&self->task);
    destroy(&self->task);
}
