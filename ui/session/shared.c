#include "session/shared.h"

#include "common/errors.h"
#include "common/traits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

shared_model *model_share(slq_model *model)
{
    shared_model *self = model ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        slq_model_destroy(model);
        return NULL;
    }
    atomic_init(&self->holders, 1);
    self->model = model;
    self->data = slq_model_get(model);
    return self;
}

shared_model *model_share_edited(slq_model *model, slq_code code, slq_error *error)
{
    if (code != SLQ_OK) {
        slq_model_destroy(model);
        return NULL;
    }
    shared_model *self = model_share(model);
    if (!self)
        out_of_memory(error);
    return self;
}

static size_t pattern_bytes(slq_pattern pattern)
{
    return (size_t)pattern.rows * (size_t)pattern.cols * sizeof *pattern.on;
}

shared_model *model_variant(const shared_model *base, const slq_layout *layout, slq_pattern pattern,
                            slq_error *error)
{
    slq_model *copy = NULL;
    if (slq_model_copy(base->model, &copy, error) != SLQ_OK ||
        slq_model_set_layout(copy, layout, error) != SLQ_OK) {
        slq_model_destroy(copy);
        return NULL;
    }
    shared_model *self = model_share(copy);
    if (self && pattern.on)
        self->pattern = slq_pattern_create(pattern.rows, pattern.cols);
    if (!self || (pattern.on && !self->pattern.on)) {
        model_release(self);
        out_of_memory(error);
        return NULL;
    }
    if (pattern.on)
        memcpy(self->pattern.on, pattern.on, pattern_bytes(pattern));
    return self;
}

static void measure_blocks(const slq_design_data *design, slq_matrix norms)
{
    for (int state = 0; state < design->K.cols; state++) {
        int col = slq_layout_group_of(design->layout, SLQ_MEASUREMENTS, state);
        for (int input = 0; input < design->K.rows; input++) {
            int row = slq_layout_group_of(design->layout, SLQ_INPUTS, input);
            double *norm = &norms.data[row + (ptrdiff_t)col * norms.stride];
            *norm = hypot(*norm, slq_entry(design->K, input, state));
        }
    }
}

shared_design *design_share(slq_design *design)
{
    shared_design *self = design ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        slq_design_destroy(design);
        return NULL;
    }
    atomic_init(&self->holders, 1);
    self->design = design;
    self->data = slq_design_get(design);
    self->magnitude = slq_matrix_create(self->data->pattern.rows, self->data->pattern.cols);
    if (!self->magnitude.data) {
        design_release(self);
        return NULL;
    }
    measure_blocks(self->data, self->magnitude);
    return self;
}

shared_design *design_share_copy(const slq_design *design)
{
    slq_design *copy = NULL;
    return slq_design_copy(design, &copy, NULL) == SLQ_OK ? design_share(copy) : NULL;
}

shared_model *model_hold(shared_model *self)
{
    if (self)
        atomic_fetch_add(&self->holders, 1);
    return self;
}

shared_design *design_hold(shared_design *self)
{
    if (self)
        atomic_fetch_add(&self->holders, 1);
    return self;
}

void model_release(shared_model *self)
{
    if (!self || atomic_fetch_sub(&self->holders, 1) > 1)
        return;
    slq_model_destroy(self->model);
    slq_pattern_destroy(&self->pattern);
    free(self);
}

void design_release(shared_design *self)
{
    if (!self || atomic_fetch_sub(&self->holders, 1) > 1)
        return;
    slq_design_destroy(self->design);
    slq_matrix_destroy(&self->magnitude);
    free(self);
}

void model_assign(shared_model **slot, shared_model *model)
{
    shared_model *old = *slot;
    *slot = model_hold(model);
    model_release(old);
}

void design_assign(shared_design **slot, shared_design *design)
{
    shared_design *old = *slot;
    *slot = design_hold(design);
    design_release(old);
}

bool same_number(double first, double second)
{
    return first == second || (isnan(first) && isnan(second));
}

bool same_sizes(const shared_model *first, const shared_model *second)
{
    return first && second && first->data->states == second->data->states &&
           first->data->inputs == second->data->inputs &&
           first->data->outputs == second->data->outputs;
}

bool same_plant(const shared_model *first, const shared_model *second)
{
    return first && second && strcmp(first->data->fingerprint, second->data->fingerprint) == 0;
}

/* The numbers are compared as bytes, so that a requirement that is added later counts too. */
bool same_requirements(const shared_model *one, const shared_model *other)
{
    const slq_model_data *first = one->data, *second = other->data;
    unsigned char bytes[2][sizeof(slq_requirements)];
    for (int k = 0; k < 2; k++) {
        memcpy(bytes[k], k == 0 ? &first->require : &second->require, sizeof bytes[k]);
        memset(bytes[k] + offsetof(slq_requirements, max_input_rms), 0, sizeof(slq_matrix));
    }
    for (int input = 0; input < first->inputs; input++)
        if (!same_number(slq_requirements_input_rms(&first->require, input),
                         slq_requirements_input_rms(&second->require, input)))
            return false;
    return memcmp(bytes[0], bytes[1], sizeof bytes[0]) == 0;
}

bool same_matrix(slq_matrix first, slq_matrix second)
{
    if (!first.data || !second.data)
        return first.data == second.data;
    bool same = first.rows == second.rows && first.cols == second.cols;
    for (int col = 0; same && col < first.cols; col++)
        for (int row = 0; row < first.rows; row++)
            same = same && slq_entry(first, row, col) == slq_entry(second, row, col);
    return same;
}

/* The fingerprint covers the plant and the weights, but not how the plant is read. */
static bool same_controller(const slq_model_data *first, const slq_model_data *second)
{
    return first->period == second->period && first->feedback == second->feedback &&
           first->order == second->order && first->allow_drift == second->allow_drift &&
           same_matrix(first->C2, second->C2) && same_matrix(first->D21, second->D21);
}

bool same_weights(const shared_model *first, const shared_model *second)
{
    return same_matrix(first->data->Q, second->data->Q) &&
           same_matrix(first->data->R, second->data->R) &&
           same_matrix(first->data->N, second->data->N);
}

bool same_edits(const shared_model *first, const shared_model *second)
{
    return same_plant(first, second) &&
           (first == second ||
            (same_requirements(first, second) && same_controller(first->data, second->data) &&
             slq_layout_equal(first->data->layout, second->data->layout)));
}

bool same_problem(const shared_model *first, const shared_model *second)
{
    return same_edits(first, second) && strcmp(first->data->name, second->data->name) == 0 &&
           first->data->objective == second->data->objective;
}

bool same_cost_function(const shared_design *first, const shared_design *second)
{
    return strcmp(first->data->model_fingerprint, second->data->model_fingerprint) == 0;
}

bool same_groups(const slq_layout *first, const slq_layout *second)
{
    for (int k = 0; k < AXIS_COUNT; k++) {
        slq_axis axis = both_axes[k];
        if (slq_layout_size(first, axis) != slq_layout_size(second, axis))
            return false;
        for (int i = 0; i < slq_layout_size(first, axis); i++)
            if (slq_layout_group_of(first, axis, i) != slq_layout_group_of(second, axis, i))
                return false;
    }
    return true;
}

bool same_pattern(slq_pattern first, slq_pattern second)
{
    if (!first.on || !second.on)
        return first.on == second.on;
    return first.rows == second.rows && first.cols == second.cols &&
           memcmp(first.on, second.on, pattern_bytes(first)) == 0;
}

int count_rules(const slq_layout *layout, slq_link_rule rule)
{
    int rows = slq_layout_groups(layout, SLQ_INPUTS);
    int count = 0;
    for (int col = slq_layout_groups(layout, SLQ_MEASUREMENTS) - 1; col >= 0; col--)
        for (int row = 0; row < rows; row++)
            count += slq_layout_rule(layout, row, col) == rule;
    return count;
}
