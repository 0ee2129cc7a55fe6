/* Reads a model, or exported designs, without holding up the keys. */
#ifndef SLQ_READING_H
#define SLQ_READING_H

#include "explorer/worker.h"

/* The model alone, designs with the model as they partition it, or neither and the error. */
typedef struct {
    shared_model *model;
    slq_sweep *designs;
    slq_error error;
} reading;

typedef void reading_listener(session *owner, const reading *result);

/* Designs are verified against `beside`. Without one they come unverified, and with no model. */
void read_designs(const char *path, const shared_model *beside, reading *result);
void reading_release(reading *self);

/* A small model is read at once, so that keys typed ahead find it open. The listener may thus be
 * called before this returns. */
void reading_start(session *owner, lane which, const char *name, shared_model *beside,
                   reading_listener *listener);

#endif
