/* The inside of a model, for the files of this folder. */
#ifndef SLQ_MODEL_STATE_H
#define SLQ_MODEL_STATE_H

#include "base/pool.h"
#include "model/model.h"

struct slq_model {
    memory_pool pool;
    slq_model_data data;
    model_origin origin;
    slq_layout *layout;
    slq_notes *notes;
    char fingerprint[17];
};

void model_take_fingerprint(slq_model *model);

#endif
