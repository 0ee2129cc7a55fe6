/* Reads a model, or exported designs, without holding up the keys. */
#ifndef SLQ_SESSION_LOADER_H
#define SLQ_SESSION_LOADER_H

#include "session/state.h"

/* A model; or designs, with the model in their partition; or neither, and the error. */
typedef struct {
    shared_model *model;
    slq_sweep *designs;
    slq_error error;
    const char *name; /* that was asked for */
} load_result;

typedef void load_listener(void *receiver, const load_result *result);

/* Designs are verified against `beside`. Without one they come unverified, and with no model. */
void load_designs(const char *path, const shared_model *beside, load_result *result);
void load_result_release(load_result *self);

/* A small model is read at once, so that keys typed ahead find it open. The listener may thus be
 * called before this returns. */
void load_start(session_state *session, worker_lane lane, const char *name, shared_model *beside,
                load_listener *listener, void *receiver);

#endif
