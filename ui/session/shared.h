/* What the screen and the worker both hold: constant once made, and freed by the last holder. */
#ifndef SLQ_SESSION_SHARED_H
#define SLQ_SESSION_SHARED_H

#include "sparselq.h"

#include <stdatomic.h>

typedef struct {
    atomic_int holders;
    slq_model *model;
    const slq_model_data *data;
    slq_pattern pattern; /* a topology that was given with it; `on` may be NULL */
} shared_model;

typedef struct {
    atomic_int holders;
    slq_design *design;
    const slq_design_data *data;
    slq_matrix magnitude; /* the norm of each block of K */
} shared_design;

/* These take over their argument. They return NULL for NULL, or where memory ran out. */
shared_model *model_share(slq_model *model);
shared_design *design_share(slq_design *design);
/* Takes over a model that an edit has ended with this code. NULL comes with the error. */
shared_model *model_share_edited(slq_model *model, slq_code code, slq_error *error);
/* A copy with another layout and pattern, or NULL and the error. */
shared_model *model_variant(const shared_model *base, const slq_layout *layout, slq_pattern pattern,
                            slq_error *error);
shared_design *design_share_copy(const slq_design *design);

/* All of these accept NULL. */
shared_model *model_hold(shared_model *self);
shared_design *design_hold(shared_design *self);
void model_release(shared_model *self);
void design_release(shared_design *self);
/* Holds the new one in `slot`, and releases what was there. */
void model_assign(shared_model **slot, shared_model *model);
void design_assign(shared_design **slot, shared_design *design);

/* NaN equals NaN here. */
bool same_number(double first, double second);
bool same_matrix(slq_matrix first, slq_matrix second);
bool same_sizes(const shared_model *first, const shared_model *second);
bool same_plant(const shared_model *first, const shared_model *second);
bool same_weights(const shared_model *first, const shared_model *second);
bool same_requirements(const shared_model *one, const shared_model *other);
/* In all that the explorer edits: weights, requirements, kind of controller, groups and links. */
bool same_edits(const shared_model *first, const shared_model *second);
/* The same plant, name, objective, requirements, kind of controller, groups and links. */
bool same_problem(const shared_model *first, const shared_model *second);
/* Whether their costs can be compared: they are for one plant with the same weights. */
bool same_cost_function(const shared_design *first, const shared_design *second);
bool same_groups(const slq_layout *first, const slq_layout *second);
bool same_pattern(slq_pattern first, slq_pattern second);
int count_rules(const slq_layout *layout, slq_link_rule rule);

#endif
