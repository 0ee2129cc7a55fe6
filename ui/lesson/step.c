#include "lesson/step.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lesson/claim.h"
#include "lesson/step_controller.h"
#include "text/typed.h"

typedef enum {
    KEY_TITLE,
    KEY_TEXT,
    KEY_ANSWER,
    KEY_MODEL,
    KEY_INPUTS,
    KEY_STATES,
    KEY_CONTROLLER,
    KEY_REQUIRE,
    KEY_GAMMA,
    KEY_BLOCKS,
    KEY_MAX_LOSS,
    KEY_PATTERN,
    KEY_METHOD,
    KEY_OBJECTIVE,
    KEY_ETA,
    KEY_XI,
    KEY_START,
    KEY_MAX_ITER,
    KEY_TOL,
    KEY_WARM_GAMMA,
    KEY_REFINE,
    KEY_POLISH,
    KEY_CERTIFY,
    KEY_PANEL,
    KEY_SWEEP,
    KEY_CLAIMS,
    KEY_COUNT,
} step_key;

static const char *const keys[KEY_COUNT + 1] = {
    [KEY_TITLE] = "title",
    [KEY_TEXT] = "text",
    [KEY_ANSWER] = "answer",
    [KEY_MODEL] = "model",
    [KEY_INPUTS] = "inputs",
    [KEY_STATES] = "states",
    [KEY_CONTROLLER] = "controller",
    [KEY_REQUIRE] = "require",
    [KEY_GAMMA] = "gamma",
    [KEY_BLOCKS] = "blocks",
    [KEY_MAX_LOSS] = "max-loss",
    [KEY_PATTERN] = "pattern",
    [KEY_METHOD] = "method",
    [KEY_OBJECTIVE] = "objective",
    [KEY_ETA] = "eta",
    [KEY_XI] = "xi",
    [KEY_START] = "start",
    [KEY_MAX_ITER] = "max-iter",
    [KEY_TOL] = "tol",
    [KEY_WARM_GAMMA] = "warm-gamma",
    [KEY_REFINE] = "refine",
    [KEY_POLISH] = "polish",
    [KEY_CERTIFY] = "certify",
    [KEY_PANEL] = "panel",
    [KEY_SWEEP] = "sweep",
    [KEY_CLAIMS] = "claims",
};

typedef struct {
    lesson_document *document;
    const yaml_node_t *node, *values[KEY_COUNT];
    lesson_step *step;
    step_store *store;
} reader;

typedef enum { ZERO_OR_MORE, ABOVE_ZERO } number_range;

static const char *text_of(reader *self, step_key key)
{
    return document_text(self->document, self->values[key], keys[key]);
}

static bool succeeded(reader *self, step_key key, slq_code code)
{
    return code == SLQ_OK || document_blame(self->document, self->values[key], code);
}

static bool read_words(reader *self, step_key key, const char **words)
{
    if (!self->values[key])
        return document_refuse(self->document, self->node, "Give every step a title and a text.",
                               "this step has no %s", keys[key]);
    *words = text_of(self, key);
    return *words != NULL;
}

/* "auto" gives NaN. Like all the readers below, it leaves what the step does not set. */
static bool read_number(reader *self, step_key key, number_range range, double *number)
{
    if (!self->values[key])
        return true;
    const char *text = text_of(self, key);
    if (!text)
        return false;
    *number = typed_number(text, key == KEY_MAX_LOSS ? "%" : "");
    const bool is_budget = key == KEY_BLOCKS || key == KEY_MAX_LOSS;
    if (*number > 0.0 || (*number == 0.0 && range == ZERO_OR_MORE) ||
        (!is_budget && strcmp(text, "auto") == 0))
        return true;
    return document_refuse(self->document, self->values[key],
                           is_budget ? "Write a number such as 5."
                                     : "Write a number such as 0.5 or 1/300, or auto.",
                           "%s must be a number %s, not '%s'", keys[key],
                           range == ABOVE_ZERO ? "above zero" : "that is zero or more", text);
}

static bool read_count(reader *self, step_key key, number_range range, int *count)
{
    double number = *count;
    if (!read_number(self, key, range, &number))
        return false;
    if (number > INT_MAX || number > floor(number))
        return document_refuse(self->document, self->values[key], "Write a count such as 20.",
                               "%s cannot be %g", keys[key], number);
    *count = isnan(number) ? 0 : (int)number;
    return true;
}

static bool read_choice(reader *self, step_key key, const char *const *words, int *index)
{
    if (self->values[key])
        *index = document_choice(self->document, self->values[key], keys[key], words);
    return *index >= 0;
}

static bool read_flag(reader *self, step_key key, bool *flag)
{
    static const char *const words[] = {"false", "true", "no", "yes", NULL};
    int index = *flag;
    const bool known = read_choice(self, key, words, &index);
    *flag = index % 2 == 1;
    return known;
}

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

static bool load_model(reader *self, bool from_file)
{
    const char *name = text_of(self, KEY_MODEL);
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
    return succeeded(self, KEY_MODEL,
                     slq_model_load(chosen, &self->store->model, self->document->error));
}

/* Sizes are written 2,1 as on the command line, or as the list [2, 1]. */
static bool read_sizes(reader *self, step_key key, slq_axis axis, slq_layout *layout)
{
    const yaml_node_t *node = self->values[key];
    if (!node)
        return true;
    const bool listed = node->type == YAML_SEQUENCE_NODE;
    const int count = listed ? document_length(self->document, node, keys[key]) : 1;
    char sizes[4096] = "";
    for (int k = 0; k < count; k++) {
        const char *size = document_text(
            self->document, listed ? document_item(self->document, node, k) : node, keys[key]);
        const size_t used = strlen(sizes);
        if (!size)
            return false;
        if (used + strlen(size) + 2 > sizeof sizes)
            return document_refuse(self->document, node, "Put the partition into the model's file.",
                                   "%s is too long", keys[key]);
        snprintf(sizes + used, sizeof sizes - used, "%s%s", k ? "," : "", size);
    }
    return succeeded(self, key, slq_layout_set_sizes(layout, axis, sizes, self->document->error));
}

/* An edit goes to the step's own copy of the model. */
static bool own_model(reader *self, step_key key)
{
    slq_model **model = &self->store->model;
    return *model ||
           succeeded(self, key, slq_model_copy(self->step->model, model, self->document->error));
}

static bool edit_model(reader *self, step_key key, step_model_edit *edit)
{
    return !self->values[key] ||
           (own_model(self, key) && edit(self->document, self->values[key], self->store->model));
}

static bool regroup(reader *self)
{
    const step_key first = self->values[KEY_INPUTS] ? KEY_INPUTS : KEY_STATES;
    if (!self->values[first])
        return true;
    slq_error *error = self->document->error;
    slq_model **model = &self->store->model;
    slq_layout *layout = NULL;
    const bool done =
        own_model(self, first) &&
        succeeded(self, first, slq_layout_copy(slq_model_get(*model)->layout, &layout, error)) &&
        read_sizes(self, KEY_INPUTS, SLQ_INPUTS, layout) &&
        read_sizes(self, KEY_STATES, SLQ_STATES, layout) &&
        succeeded(self, first, slq_model_set_layout(*model, layout, error));
    slq_layout_destroy(layout);
    return done;
}

/* The settings that suited one plant mean nothing for another, so a model starts afresh. */
static bool read_model(reader *self, bool from_file)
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

static bool read_pattern(reader *self)
{
    slq_options *options = &self->step->options;
    step_store *store = self->store;
    options->pattern = (slq_pattern){0};
    if (self->values[KEY_PATTERN])
        store->pattern_node = self->values[KEY_PATTERN];
    if (options->goal != SLQ_GOAL_PATTERN)
        return true;
    const char *text = document_text(self->document, store->pattern_node, "pattern");
    if (!text)
        return false;
    const slq_code code = slq_pattern_parse(slq_model_get(self->step->model)->layout, text,
                                            &store->pattern, self->document->error);
    options->pattern = store->pattern;
    if (code == SLQ_OK || self->values[KEY_PATTERN])
        return succeeded(self, KEY_PATTERN, code);
    return document_refuse(self->document, self->node, "Give this step a pattern or a gamma.",
                           "the pattern '%s' of an earlier step does not fit this one", text);
}

static bool read_goal(reader *self)
{
    static const struct {
        step_key key;
        slq_goal goal;
    } goals[] = {{KEY_GAMMA, SLQ_GOAL_GAMMA},
                 {KEY_BLOCKS, SLQ_GOAL_BLOCKS},
                 {KEY_MAX_LOSS, SLQ_GOAL_MAX_LOSS},
                 {KEY_PATTERN, SLQ_GOAL_PATTERN}};
    slq_options *options = &self->step->options;
    const char *given = NULL;
    for (size_t k = 0; k < sizeof goals / sizeof *goals; k++) {
        const step_key key = goals[k].key;
        if (!self->values[key])
            continue;
        if (given)
            return document_refuse(self->document, self->values[key],
                                   "Each says by itself what to find: keep one of them.",
                                   "%s and %s cannot be in one step", given, keys[key]);
        given = keys[key];
        options->goal = goals[k].goal;
        options->gamma = options->max_loss = NAN;
        options->blocks = 0;
    }
    return read_number(self, KEY_GAMMA, ZERO_OR_MORE, &options->gamma) &&
           read_count(self, KEY_BLOCKS, ZERO_OR_MORE, &options->blocks) &&
           read_number(self, KEY_MAX_LOSS, ZERO_OR_MORE, &options->max_loss) && read_pattern(self);
}

static bool read_method(reader *self)
{
    if (!self->values[KEY_METHOD])
        return true;
    slq_method *method = &self->step->options.method;
    const char *text = text_of(self, KEY_METHOD);
    *method = SLQ_METHOD_AUTOMATIC;
    return text &&
           (strcmp(text, "auto") == 0 ||
            succeeded(self, KEY_METHOD, slq_method_parse(text, method, self->document->error)));
}

static bool read_start(reader *self)
{
    static const char *const words[] = {
        [SLQ_START_AUTOMATIC] = "auto", [SLQ_START_ZERO] = "zero", [SLQ_START_LQR] = "lqr"};
    if (!self->values[KEY_START])
        return true;
    slq_options *options = &self->step->options;
    const char *text = text_of(self, KEY_START);
    if (!text)
        return false;
    for (options->start = 0; options->start < sizeof words / sizeof *words; options->start++)
        if (words[options->start] && strcmp(text, words[options->start]) == 0)
            return true;
    options->start = SLQ_START_CONSTANT;
    options->start_value = typed_number(text, "");
    return !isnan(options->start_value) ||
           document_refuse(self->document, self->values[KEY_START],
                           "Use zero, lqr, auto or a number.", "start cannot be '%s'", text);
}

static bool read_search(reader *self)
{
    static const char *const objectives[] = {[SLQ_OBJECTIVE_AUTOMATIC] = "auto",
                                             [SLQ_OBJECTIVE_BOUND] = "bound",
                                             [SLQ_OBJECTIVE_H2] = "h2",
                                             NULL};
    slq_options *options = &self->step->options;
    int objective = (int)options->objective;
    if (!read_choice(self, KEY_OBJECTIVE, objectives, &objective))
        return false;
    options->objective = (slq_objective)objective;
    return read_method(self) && read_start(self) &&
           read_number(self, KEY_ETA, ABOVE_ZERO, &options->eta) &&
           read_number(self, KEY_XI, ABOVE_ZERO, &options->xi) &&
           read_count(self, KEY_MAX_ITER, ABOVE_ZERO, &options->max_iterations) &&
           read_number(self, KEY_TOL, ABOVE_ZERO, &options->tolerance) &&
           read_number(self, KEY_WARM_GAMMA, ZERO_OR_MORE, &options->warm_gamma) &&
           read_flag(self, KEY_REFINE, &options->refine) &&
           read_flag(self, KEY_POLISH, &options->polish) &&
           read_flag(self, KEY_CERTIFY, &options->certify);
}

static bool read_view(reader *self)
{
    static const char *const panels[] = {[LESSON_PANEL_ANY] = "auto",
                                         [LESSON_PANEL_RESIDUALS] = "residuals",
                                         [LESSON_PANEL_GAIN] = "gain",
                                         [LESSON_PANEL_TOPOLOGY] = "topology",
                                         [LESSON_PANEL_TRADE_OFF] = "trade-off",
                                         [LESSON_PANEL_RESPONSE] = "response",
                                         [LESSON_PANEL_POLES] = "poles",
                                         [LESSON_PANEL_STAGES] = "stages",
                                         [LESSON_PANEL_MARGINS] = "margins",
                                         NULL};
    int panel = (int)self->step->panel;
    if (!read_choice(self, KEY_PANEL, panels, &panel))
        return false;
    self->step->panel = (lesson_panel)panel;
    return read_flag(self, KEY_SWEEP, &self->step->sweep);
}

static bool read_claims(reader *self)
{
    const yaml_node_t *list = self->values[KEY_CLAIMS];
    const int count = list ? document_length(self->document, list, "claims") : 0;
    if (count < 0)
        return false;
    lesson_claim *claims = self->store->claims = calloc((size_t)count + 1, sizeof *claims);
    if (!claims)
        return document_lacks_memory(self->document);
    self->step->claims = claims;
    self->step->claim_count = count;
    for (int k = 0; k < count; k++) {
        const yaml_node_t *node = document_item(self->document, list, k);
        claims[k] =
            (lesson_claim){document_text(self->document, node, "a claim"),
                           (int)node->start_mark.line + 1, (int)node->start_mark.column + 1};
        parsed_claim parsed;
        if (!claims[k].text)
            return false;
        if (!claim_parse(claims[k].text, &parsed, self->document->error))
            return document_blame(self->document, node, SLQ_ERROR_FORMAT);
    }
    return true;
}

/* Settings can each be right and still contradict each other. */
static bool check_options(reader *self)
{
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_code code = slq_solver_create(self->step->model, &solver, self->document->error);
    if (code == SLQ_OK)
        code = slq_run_create(solver, &self->step->options, &run, self->document->error);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return code == SLQ_OK || document_blame(self->document, self->node, code);
}

bool step_read(lesson_document *document, const yaml_node_t *node, bool from_file,
               lesson_step *step, step_store *store)
{
    reader self = {.document = document, .node = node, .step = step, .store = store};
    if (!document_fields(document, node, "a step", keys, self.values) ||
        !read_words(&self, KEY_TITLE, &step->title) || !read_words(&self, KEY_TEXT, &step->text))
        return false;
    step->answer = NULL;
    if (self.values[KEY_ANSWER] && !read_words(&self, KEY_ANSWER, &step->answer))
        return false;
    step->line = (int)self.values[KEY_TEXT]->start_mark.line + 1;
    step->column = (int)self.values[KEY_TEXT]->start_mark.column + 1;
    return read_model(&self, from_file) && read_goal(&self) && read_search(&self) &&
           read_view(&self) && read_claims(&self) && check_options(&self);
}

void step_store_release(step_store *store)
{
    slq_model_destroy(store->model);
    slq_pattern_destroy(&store->pattern);
    free(store->claims);
}
