#include "io/model/model_read.h"

#include "io/matrix/labels.h"
#include "io/model/layout_read.h"
#include "io/model/parameters.h"
#include "io/model/require_read.h"
#include "io/text/characters.h"
#include "io/yaml/document.h"
#include "io/yaml/values.h"
#include "model/size_limits.h"

#include <math.h>

/* A larger file is not worth keeping in memory for its comments. */
enum { MAX_KEPT_TEXT = 4 << 20 };

static bool is_a_model(reader *in, const node *root)
{
    const node *format = node_find(root, "format");
    if (root->kind != NODE_MAPPING)
        return READER_FAIL(in, root->at,
                           "Write lines such as 'A: [[0, 1], [0, 0]]' and 'B2: [0, 1]', with a "
                           "space after the colon. A table of numbers goes in as "
                           "'A: {file: A.csv}'.",
                           "this is not a model: it has no keys, such as A and B2");
    if (!format || format->kind != NODE_SCALAR || !starts_with(format->text, "sparselq-") ||
        strcmp(format->text, "sparselq-model/1") == 0)
        return true;
    return READER_FAIL(in, format->at,
                       starts_with(format->text, "sparselq-model")
                           ? "Use a newer sparselq."
                           : "Give the file that holds the plant's A and B2.",
                       "this is a file of the format %s, and not a model that can be read",
                       node_excerpt(format).text);
}

/* A key without a value counts as absent. For a matrix that is more often a slip, and is noted. */
static bool drop_empty_fields(model_draft *draft)
{
    for (model_key key = KEY_A; key < KEY_COUNT; key++) {
        const node *value = draft->field[key];
        if (!value || !node_is_null(value))
            continue;
        draft->field[key] = NULL;
        if (key <= KEY_OBJECTIVE && key != KEY_NAME &&
            !reader_note(draft->in, node_key_of(value)->at,
                         "Give it a value, indented below it, or remove it.",
                         "%s is empty, and is ignored", MODEL_KEYS[key]))
            return false;
    }
    return true;
}

const char *name_after_file(reader *in, const char *path)
{
    const char *slash = strrchr(path, '/');
    char *name = pool_text(&in->pool, slash ? slash + 1 : path);
    if (!name)
        return NULL;
    char *dot = strrchr(name, '.');
    if (dot && dot > name)
        *dot = '\0';
    replace_broken_utf8(name);
    return name;
}

bool warn_if_sampled(reader *in, const slq_model_data *data, place at)
{
    slq_error warning;
    return !model_looks_sampled(data, &warning) ||
           reader_note(in, at, warning.advice, "%s", warning.cause);
}

/* A model that gives a time domain, even as 'dt: 0', is taken at its word. */
static bool check_time_domain(const model_draft *draft)
{
    for (model_key key = KEY_DT; key < KEY_COUNT; key++)
        if (draft->field[key])
            return true;
    return warn_if_sampled(draft->in, &draft->data,
                           draft->field[KEY_A] ? node_key_of(draft->field[KEY_A])->at : (place){0});
}

/* For the headers of tables. Faults in the lists are reported with the layout. */
static bool gather_names(const model_draft *draft, signal_names *names)
{
    const node *lists[] = {draft->field[KEY_INPUT_NAMES], draft->field[KEY_STATE_NAMES],
                           draft->field[KEY_OUTPUT_NAMES]};
    for (slq_axis axis = SLQ_INPUTS; axis <= SLQ_OUTPUTS; axis++) {
        const int count = lists[axis] && lists[axis]->kind == NODE_LIST ? lists[axis]->count : 0;
        const char **items = POOL_ARRAY(&draft->in->pool, const char *, count + 1);
        if (!items)
            return reader_no_memory(draft->in);
        for (int k = 0; k < count; k++)
            items[k] = lists[axis]->items[k].kind == NODE_SCALAR ? lists[axis]->items[k].text : "";
        names->axes[axis] = (text_list){items, count};
    }
    draft->in->names = names;
    return true;
}

static bool read_labels(model_draft *draft)
{
    const model_key keys[] = {KEY_NAME, KEY_DESCRIPTION, KEY_SOURCE};
    const char **texts[] = {&draft->data.name, &draft->data.description, &draft->data.source};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
        if (draft->field[keys[k]] &&
            !read_text(draft->in, draft->field[keys[k]], MODEL_KEYS[keys[k]], texts[k]))
            return false;
    if (draft->data.name || !draft->data.path)
        return true;
    draft->data.name = name_after_file(draft->in, draft->data.path);
    return draft->data.name || reader_no_memory(draft->in);
}

static bool read_gamma(model_draft *draft)
{
    const node *value = draft->field[KEY_GAMMA];
    if (!value)
        return true;
    return read_number(draft->in, value, "gamma", &draft->data.gamma) &&
           (draft->data.gamma >= 0.0 ||
            READER_FAIL(draft->in, value->at, "Give the price of one block, 0 or more.",
                        "gamma is negative"));
}

static bool read_objective(model_draft *draft)
{
    const node *value = draft->field[KEY_OBJECTIVE];
    if (!value)
        return true;
    for (slq_objective named = SLQ_OBJECTIVE_BOUND; slq_objective_name(named); named++)
        if (node_is(value, slq_objective_name(named))) {
            draft->data.objective = named;
            return true;
        }
    return READER_FAIL(draft->in, value->at,
                       "Write 'h2' for the true cost, or 'bound' for the paper's upper bound.",
                       "there is no objective '%s'", node_excerpt(value).text);
}

static bool is_editable(const node *key)
{
    static const model_key editable[] = {KEY_GAMMA,   KEY_PARTITION,   KEY_LINKS,
                                         KEY_REQUIRE, KEY_PERIOD,      KEY_FEEDBACK,
                                         KEY_ORDER,   KEY_ALLOW_DRIFT, KEY_OBJECTIVE};
    for (size_t k = 0; k < sizeof editable / sizeof *editable; k++)
        if (node_is(key, MODEL_KEYS[editable[k]]))
            return true;
    return false;
}

static bool holds_weights(const model_draft *draft, const node *key)
{
    const bool by_output = !draft->field[KEY_Q] && !draft->field[KEY_R];
    for (model_key named = KEY_Q; named <= KEY_N; named++)
        if (node_is(key, MODEL_KEYS[named]))
            return true;
    return node_is(key, MODEL_KEYS[KEY_INTEGRATE]) ||
           (by_output && (node_is(key, MODEL_KEYS[KEY_C]) || node_is(key, MODEL_KEYS[KEY_D])));
}

/* Whether each key starts a line, and what is kept cannot depend on what is dropped. */
static bool can_keep_text(const model_draft *draft, const source *text, const document *file)
{
    const node *root = draft->root;
    if (!file->is_block || draft->in->side_files > 0 || text->length > MAX_KEPT_TEXT)
        return false;
    bool after_editable = false;
    for (int k = 0; k < root->count; k++) {
        const node *key = node_key(root, k);
        if (key->at.column != 1 || (k > 0 && key->at.line <= node_key(root, k - 1)->at.line) ||
            (file->has_aliases && after_editable && !is_editable(key)))
            return false;
        after_editable |= is_editable(key);
    }
    return true;
}

/* The file without the lines of the keys that the explorer edits. */
static const char *fixed_text(const model_draft *draft, const source *text, bool with_weights)
{
    char *kept = pool_take(&draft->in->pool, text->length + 2, 1), *end = kept;
    bool dropping = false;
    int next_key = 0, number = 1;
    for (const char *line = text->text; kept && *line; number++) {
        const size_t length = strcspn(line, "\n");
        if (next_key < draft->root->count && node_key(draft->root, next_key)->at.line == number) {
            const node *key = node_key(draft->root, next_key++);
            dropping = is_editable(key) || (!with_weights && holds_weights(draft, key));
        }
        if (!dropping || *line == '#') {
            memcpy(end, line, length);
            end[length] = '\n';
            end += length + 1;
        }
        line += length + (line[length] == '\n');
    }
    return kept;
}

static bool make_model(model_draft *draft, const char *kept, const char *unweighted,
                       slq_model **model)
{
    reader *in = draft->in;
    const layout_nodes nodes = {{draft->field[KEY_INPUT_NAMES], draft->field[KEY_STATE_NAMES],
                                 draft->field[KEY_OUTPUT_NAMES]},
                                draft->field[KEY_PARTITION],
                                draft->field[KEY_LINKS]};
    const slq_model_data *data = &draft->data;
    layout_parts parts = {
        .axes = {{.size = data->inputs}, {.size = data->states}, {.size = data->outputs}},
        .feedback = data->feedback};
    slq_layout *layout = NULL;
    if (in->pool.failed)
        return reader_no_memory(in);
    if (!read_layout(in, &nodes, &parts) || !read_integrators(draft, &parts) ||
        !reader_adopt(in, (place){0}, layout_create(&parts, &layout, in->error)))
        return false;
    for (model_key key = KEY_PARTITION; key <= KEY_OBJECTIVE; key++)
        draft_place(draft, MODEL_KEYS[key], -1, draft->field[key]);
    draft->data.layout = layout;
    draft->data.notes = in->notes;
    const model_origin origin = {
        in->label,          kept,       draft->places, draft->place_count, draft->integrated,
        draft->feedthrough, unweighted, false,         draft->parameters};
    const slq_code code = model_create(&draft->data, &origin, model, in->error);
    slq_layout_destroy(layout);
    return reader_adopt(in, (place){0}, code);
}

static bool read_keys(model_draft *draft, parameter_scope *scope, signal_names *names)
{
    reader *in = draft->in;
    return read_fields(in, draft->root, "the model", MODEL_KEYS, KEY_COUNT, draft->field) &&
           drop_empty_fields(draft) && read_labels(draft) && gather_names(draft, names) &&
           read_dynamics_at_corners(draft, scope) && read_controller_kind(draft) &&
           check_time_domain(draft) && read_weights(draft) && read_gamma(draft) &&
           read_objective(draft) &&
           read_requirements(in, draft->field[KEY_REQUIRE], draft->data.inputs,
                             &draft->data.require);
}

bool read_model(reader *in, const source *text, const char *path, slq_model **model)
{
    document file;
    if (!document_parse(in, text, &file) || !is_a_model(in, &file.root))
        return false;
    node keys;
    model_draft draft = {
        .in = in,
        .root = &keys,
        .data = {.path = path, .gamma = (double)NAN},
        .places = POOL_ARRAY(&in->pool, key_place, 2 * MAX_VERTICES + KEY_COUNT),
    };
    if (!draft.places)
        return reader_no_memory(in);
    parameter_scope scope = {0};
    signal_names names = {0};
    bool done = parameters_open(in, &file.root, &scope, &keys) &&
                read_keys(&draft, &scope, &names) &&
                parameters_describe(&scope, text->text, &draft.parameters);
    draft.root = &file.root;
    const bool keeps = done && can_keep_text(&draft, text, &file);
    done = done &&
           make_model(&draft, keeps ? fixed_text(&draft, text, true) : NULL,
                      keeps && !file.has_aliases ? fixed_text(&draft, text, false) : NULL, model);
    name_index_release(&scope.by_name);
    in->evaluator = NULL;
    in->names = NULL;
    return done;
}
