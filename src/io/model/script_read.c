/* From a MATLAB script to a model. */
#include "io/model/model_read.h"
#include "io/model/script_plant.h"
#include "io/text/characters.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/size_limits.h"

#include <math.h>
#include <stdio.h>

/* NULL unless there is one for each entry, and no two are the same. */
static const char *const *usable_names(text_list names, int count)
{
    for (int k = 0; k < names.count && names.count == count; k++)
        for (int earlier = 0; earlier <= k; earlier++)
            if (!*names.items[k] || strlen(names.items[k]) > MAX_NAME_BYTES ||
                (earlier < k && strcmp(names.items[earlier], names.items[k]) == 0))
                return NULL;
    return names.count == count ? names.items : NULL;
}

/* The numbers that the script assigns just once. */
static void describe_parameters(script_plant *plant, const char *text, parameter_source *described)
{
    const variable_table *table = &plant->script.variables;
    slq_parameter *items = POOL_ARRAY(&plant->in->pool, slq_parameter, table->count + 1);
    parameter_span *spans = POOL_ARRAY(&plant->in->pool, parameter_span, table->count + 1);
    *described =
        (parameter_source){.text = text, .is_script = true, .items = items, .spans = spans};
    for (size_t k = 0; items && spans && k < table->count; k++) {
        const script_variable *variable = &table->items[k];
        if (variable->assignments > 1 || variable->end == 0 ||
            variable->value.kind != VALUE_MATRIX || entry_count(variable->value.numbers) != 1)
            continue;
        const size_t length = variable->end - variable->start;
        char *formula = pool_take(&plant->in->pool, length + 1, 1);
        if (!formula)
            return;
        memcpy(formula, text + variable->start, length);
        items[described->count] = (slq_parameter){
            variable->name,      1, 1, variable->value.numbers.data[0], (double)NAN, (double)NAN,
            skip_blanks(formula)};
        spans[described->count++] = (parameter_span){variable->start, variable->end};
    }
}

static bool make_model(script_plant *plant, const char *text, const char *path, slq_model **model)
{
    reader *in = plant->in;
    const state_space *system = &plant->system;
    const int n = system->B.rows, m = system->B.cols;
    const bool has_outputs =
        entry_count(system->C) > 0 && system->C.rows <= MAX_STATES && matrix_norm(system->D) == 0.0;
    const int p = has_outputs ? system->C.rows : 0;
    const layout_parts parts = {
        .axes = {{.size = m, .names = usable_names(system->input_names, m)},
                 {.size = n, .names = usable_names(system->state_names, n)},
                 {.size = p, .names = usable_names(system->output_names, p)}}};
    char origin_text[96];
    snprintf(origin_text, sizeof origin_text, "Taken from the script's %s.", plant->origin);
    slq_model_data data = {.name = path ? name_after_file(in, path) : NULL,
                           .source = origin_text,
                           .path = path,
                           .vertices = 1,
                           .A = &system->A,
                           .B2 = &system->B,
                           .B1 = plant->B1,
                           .Q = plant->Q,
                           .R = plant->R,
                           .N = plant->N,
                           .gamma = (double)NAN,
                           .dt = system->step,
                           .period = plant->period,
                           .C2 = has_outputs ? system->C : (matrix){0}};
    slq_requirements_init(&data.require);
    const key_place places[] = {{"A", -1, plant->at.line, plant->at.column},
                                {"B2", -1, plant->at.line, plant->at.column},
                                {"Q", -1, plant->at.line, plant->at.column},
                                {"R", -1, plant->at.line, plant->at.column}};
    model_origin origin = {
        .label = in->label, .places = places, .place_count = sizeof places / sizeof *places};
    describe_parameters(plant, text, &origin.parameters);
    slq_layout *layout = NULL;
    if (in->pool.failed)
        return reader_no_memory(in);
    if (!warn_if_sampled(in, &data, plant->at) ||
        !reader_adopt(in, (place){0}, layout_create(&parts, &layout, in->error)))
        return false;
    data.layout = layout;
    data.notes = in->notes;
    const slq_code code = model_create(&data, &origin, model, in->error);
    slq_layout_destroy(layout);
    return reader_adopt(in, (place){0}, code);
}

bool read_script(reader *in, const source *text, const char *path, slq_model **model)
{
    script_plant plant = {.in = in};
    const bool done = script_follow(in, text->text, &plant.script) && script_find_plant(&plant) &&
                      make_model(&plant, text->text, path, model);
    variables_release(&plant.script.variables);
    return done;
}
