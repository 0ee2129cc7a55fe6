#include "lesson/step.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lesson/claim.h"
#include "lesson/step_model.h"
#include "text/typed.h"

static bool read_pattern(step_reader *self)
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
        return field_succeeded(self, KEY_PATTERN, code);
    return document_refuse(self->document, self->node, "Give this step a pattern or a gamma.",
                           "the pattern '%s' of an earlier step does not fit this one", text);
}

static bool read_goal(step_reader *self)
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
                                   "%s and %s cannot be in one step", given, step_keys[key]);
        given = step_keys[key];
        options->goal = goals[k].goal;
        options->gamma = options->max_loss = NAN;
        options->blocks = 0;
    }
    return field_number(self, KEY_GAMMA, ZERO_OR_MORE, &options->gamma) &&
           field_count(self, KEY_BLOCKS, ZERO_OR_MORE, &options->blocks) &&
           field_number(self, KEY_MAX_LOSS, ZERO_OR_MORE, &options->max_loss) && read_pattern(self);
}

static bool read_method(step_reader *self)
{
    if (!self->values[KEY_METHOD])
        return true;
    slq_method *method = &self->step->options.method;
    const char *text = field_text(self, KEY_METHOD);
    *method = SLQ_METHOD_AUTOMATIC;
    return text && (strcmp(text, "auto") == 0 ||
                    field_succeeded(self, KEY_METHOD,
                                    slq_method_parse(text, method, self->document->error)));
}

static bool read_start(step_reader *self)
{
    static const char *const words[] = {
        [SLQ_START_AUTOMATIC] = "auto", [SLQ_START_ZERO] = "zero", [SLQ_START_LQR] = "lqr"};
    if (!self->values[KEY_START])
        return true;
    slq_options *options = &self->step->options;
    const char *text = field_text(self, KEY_START);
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

static bool read_search(step_reader *self)
{
    static const char *const objectives[] = {[SLQ_OBJECTIVE_AUTOMATIC] = "auto",
                                             [SLQ_OBJECTIVE_BOUND] = "bound",
                                             [SLQ_OBJECTIVE_H2] = "h2",
                                             NULL};
    slq_options *options = &self->step->options;
    int objective = (int)options->objective;
    if (!field_choice(self, KEY_OBJECTIVE, objectives, &objective))
        return false;
    options->objective = (slq_objective)objective;
    return read_method(self) && read_start(self) &&
           field_number(self, KEY_ETA, ABOVE_ZERO, &options->eta) &&
           field_number(self, KEY_XI, ABOVE_ZERO, &options->xi) &&
           field_count(self, KEY_MAX_ITER, ABOVE_ZERO, &options->max_iterations) &&
           field_number(self, KEY_TOL, ABOVE_ZERO, &options->tolerance) &&
           field_number(self, KEY_WARM_GAMMA, ZERO_OR_MORE, &options->warm_gamma) &&
           field_flag(self, KEY_REFINE, &options->refine) &&
           field_flag(self, KEY_POLISH, &options->polish) &&
           field_flag(self, KEY_CERTIFY, &options->certify);
}

static bool read_view(step_reader *self)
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
    if (!field_choice(self, KEY_PANEL, panels, &panel))
        return false;
    self->step->panel = (lesson_panel)panel;
    return field_flag(self, KEY_SWEEP, &self->step->sweep);
}

static bool read_claims(step_reader *self)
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
static bool check_options(step_reader *self)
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
    step_reader self = {.document = document, .node = node, .step = step, .store = store};
    if (!document_fields(document, node, "a step", step_keys, self.values) ||
        !field_words(&self, KEY_TITLE, &step->title) || !field_words(&self, KEY_TEXT, &step->text))
        return false;
    step->answer = NULL;
    if (self.values[KEY_ANSWER] && !field_words(&self, KEY_ANSWER, &step->answer))
        return false;
    step->line = (int)self.values[KEY_TEXT]->start_mark.line + 1;
    step->column = (int)self.values[KEY_TEXT]->start_mark.column + 1;
    return step_read_model(&self, from_file) && read_goal(&self) && read_search(&self) &&
           read_view(&self) && read_claims(&self) && check_options(&self);
}

void step_store_release(step_store *store)
{
    slq_model_destroy(store->model);
    slq_pattern_destroy(&store->pattern);
    free(store->claims);
}
