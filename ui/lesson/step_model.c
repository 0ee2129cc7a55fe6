#include "lesson/step_model.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "lesson/step_controller.h"

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static const char *bundled_model(const char *name)
{
    for (int k = 0; k < slq_bundled_count(); k++)
        if (strcmp(slq_bundled_name(k), name) == 0)
            return name;
    return NULL;
}

static bool load_model(step_reader *self, bool from_file)
{
    const char *name = field_text(self, KEY_MODEL);
    if (!name)
        return false;
    const char *label = self->document->label, *slash = strrchr(label, '/');
    const int folder = from_file && slash && name[0] != '/' ? (int)(slash + 1 - label) : 0;
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s%.*s%s", folder || name[0] == '/' ? "" : "./", folder, label,
             name);
    const char *chosen = from_file && is_file(path) ? path : bundled_model(name);
    if (!chosen)
        return document_refuse(self->document, self->values[KEY_MODEL],
                               "Name a bundled model ('sparselq models' lists them), or a file "
                               "relative to the lesson.",
                               "there is no model '%s'", name);
    return field_succeeded(self, KEY_MODEL,
                           slq_model_load(chosen, &self->store->model, self->document->error));
}

/* Sizes are written 2,1 as on the command line, or as the list [2, 1]. */
static bool read_sizes(step_reader *self, step_key key, slq_axis axis, slq_layout *layout)
{
    const yaml_node_t *node = self->values[key];
    if (!node)
        return true;
    const bool listed = node->type == YAML_SEQUENCE_NODE;
    const int count = listed ? document_length(self->document, node, step_keys[key]) : 1;
    char sizes[4096] = "";
    for (int k = 0; k < count; k++) {
        const char *size = document_text(
            self->document, listed ? document_item(self->document, node, k) : node, step_keys[key]);
        const size_t used = strlen(sizes);
        if (!size)
            return false;
        if (used + strlen(size) + 2 > sizeof sizes)
            return document_refuse(self->document, node, "Put the partition into the model's file.",
                                   "%s is too long", step_keys[key]);
        snprintf(sizes + used, sizeof sizes - used, "%s%s", k ? "," : "", size);
    }
    return field_succeeded(self, key,
                           slq_layout_set_sizes(layout, axis, sizes, self->document->error));
}

/* An edit goes to the step's own copy of the model. */
static bool own_model(step_reader *self, step_key key)
{
    slq_model **model = &self->store->model;
    return *model ||
           field_succeeded(self, key,
                           slq_model_copy(self->step->model, model, self->document->error));
}

static bool edit_model(step_reader *self, step_key key, step_model_edit *edit)
{
    return !self->values[key] ||
           (own_model(self, key) && edit(self->document, self->values[key], self->store->model));
}

static bool regroup(step_reader *self)
{
    const step_key first = self->values[KEY_INPUTS] ? KEY_INPUTS : KEY_STATES;
    if (!self->values[first])
        return true;
    slq_error *error = self->document->error;
    slq_model **model = &self->store->model;
    slq_layout *layout = NULL;
    const bool done =
        own_model(self, first) &&
        field_succeeded(self, first,
                        slq_layout_copy(slq_model_get(*model)->layout, &layout, error)) &&
        read_sizes(self, KEY_INPUTS, SLQ_INPUTS, layout) &&
        read_sizes(self, KEY_STATES, SLQ_STATES, layout) &&
        field_succeeded(self, first, slq_model_set_layout(*model, layout, error));
    slq_layout_destroy(layout);
    return done;
}

/* The settings that suited one plant mean nothing for another, so a model starts afresh. */
bool step_read_model(step_reader *self, bool from_file)
{
    if (!self->values[KEY_MODEL] && !self->step->model)
        return document_refuse(self->document, self->node, "Add a line such as 'model: platoon'.",
                               "the first step names no model");
    if ((self->values[KEY_MODEL] && !load_model(self, from_file)) || !regroup(self) ||
        !edit_model(self, KEY_CONTROLLER, step_edit_controller) ||
        !edit_model(self, KEY_REQUIRE, step_edit_requirements))
        return false;
    if (self->store->model)
        self->step->model = self->store->model;
    if (self->values[KEY_MODEL]) {
        slq_options_init(&self->step->options);
        self->step->sweep = false;
    }
    return true;
}
