#include "io/expression/script.h"

#include "io/expression/functions.h"
#include "io/expression/operators.h"
#include "io/expression/statements.h"
#include "io/text/characters.h"

#include <stdlib.h>

typedef struct {
    followed_script *script;
    evaluator *evaluator;
    const char *text; /* a copy of the script, in which the present statement ends in a zero */
    locator places;   /* at the start of that statement */
    int depth;        /* of loops and branches */
    int skipped;      /* the depth of the function definition that is passed over, or 0 */
    bool has_begun, is_function, has_ended;
    bool may_have_ended; /* by a return inside a branch */
} script_follower;

typedef struct {
    char text[MAX_VARIABLE_NAME + 1];
} script_name;

/* Empty where there is none, or it is too long. */
static script_name name_at(const char *at)
{
    script_name name = {""};
    const size_t length = name_length(at);
    memcpy(name.text, at, length <= MAX_VARIABLE_NAME ? length : 0);
    return name;
}

/* `words` has a blank before and after each. */
static bool is_among(const char *name, const char *words)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(words, name); length > 0 && at; at = strstr(at + 1, name))
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

const char *plant_function_name(plant_function function)
{
    static const char *const names[] = {"lqr", "dlqr", "lqrd", "ss"};
    return names[function];
}

static placed_text placed(const script_follower *follower, const char *at)
{
    locator places = follower->places;
    return (placed_text){at, locate(&places, at)};
}

/* A value for the present fault. Past the limits there is not even room for that. */
static bool unknown_value(const script_follower *follower, expression_value *value)
{
    evaluator *self = follower->evaluator;
    if (self->fault.at.line == 0)
        self->fault.at = follower->places.where;
    if (evaluator_unknown(self, value))
        return true;
    return self->in->code == SLQ_OK &&
           READER_FAIL(self->in, follower->places.where,
                       "Run it in MATLAB or Octave, and open what save('plant.mat', 'A', 'B', 'Q', "
                       "'R', '-v7') writes.",
                       "%s", self->fault.cause);
}

static bool set_unknown(const script_follower *follower, const char *name)
{
    expression_value value;
    return unknown_value(follower, &value) && variables_set(follower->evaluator, name, value);
}

static bool doubt_all(const script_follower *follower, const char *name)
{
    variable_table *table = &follower->script->variables;
    evaluator_set_fault(follower->evaluator, "'%.64s' may set any variable", name);
    table->doubted_at = ++table->time;
    return unknown_value(follower, &table->doubt);
}

/* Each name in the text becomes unknown. */
static bool forget_names(const script_follower *follower, const char *text, const char *reason)
{
    for (const char *at = text; *at; at = skip_token(text, at)) {
        if (!is_letter(*at))
            continue;
        const script_name name = name_at(at);
        evaluator_set_fault(follower->evaluator, "'%.64s' %s", name.text, reason);
        if (!set_unknown(follower, name.text))
            return false;
        at += name_length(at) - 1;
    }
    return true;
}

expression_value script_sample_time(const followed_script *script)
{
    static const char *const names[] = {"Ts", "dt", "ts"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        script_variable *found = variables_current(&script->variables, names[k]);
        if (found && found->value.kind == VALUE_MATRIX && entry_count(found->value.numbers) == 1 &&
            found->value.numbers.data[0] > 0.0) {
            found->is_sole_owner = false;
            return found->value;
        }
    }
    return (expression_value){0};
}

static bool record_call(const script_follower *follower, plant_function function,
                        const char *opening)
{
    followed_script *script = follower->script;
    evaluator *self = follower->evaluator;
    const placed_text source = placed(follower, opening);
    if (script->call_count == MAX_PLANT_CALLS)
        return READER_FAIL(self->in, source.at, "Keep the plant in a script of its own.",
                           "the script has more than the limit of %d calls of lqr and ss",
                           MAX_PLANT_CALLS);
    plant_call *call = &script->calls[script->call_count++];
    *call = (plant_call){.function = function, .at = source.at, .step = script_sample_time(script)};
    const script_name first = name_at(skip_blanks(opening + 1));
    const char *after = skip_blanks(opening + 1) + strlen(first.text);
    call->is_dual = function != CALL_SS && (starts_with(after, "',") || starts_with(after, ".',"));
    /* In a loop, a later statement may change the arguments for the next round. */
    if (follower->depth > 0)
        evaluator_set_fault(self, "%s is called inside a loop or a branch",
                            plant_function_name(function));
    else if (evaluate_arguments(self, source, NULL, &call->arguments) &&
             (call->arguments.count > 0 || EVALUATOR_FAIL(self, "the call has no arguments")))
        return true;
    call->arguments = (argument_list){POOL_ARRAY(&self->in->pool, expression_value, 1), 1};
    return call->arguments.items ? unknown_value(follower, call->arguments.items)
                                 : reader_no_memory(self->in);
}

static bool record_calls(const script_follower *follower, const char *text)
{
    for (const char *at = text; *at; at = skip_token(text, at)) {
        if (!is_letter(*at))
            continue;
        const script_name name = name_at(at);
        at += name_length(at) - 1;
        const char *opening = skip_blanks(at + 1);
        for (plant_function function = CALL_LQR; *opening == '(' && function <= CALL_SS; function++)
            if (strcmp(name.text, plant_function_name(function)) == 0 &&
                !variables_current(&follower->script->variables, name.text) &&
                !record_call(follower, function, opening))
                return false;
    }
    return true;
}

static bool assign_entries(const script_follower *follower, const char *name, const char *opening,
                           expression_value source)
{
    evaluator *self = follower->evaluator;
    const script_variable *old = variables_current(&follower->script->variables, name);
    const bool was_sole_owner = old && old->is_sole_owner;
    expression_value target = value_of((matrix){0}, 0.0);
    if (old)
        target = old->value;
    else if (self->find(self, name, &target) == NAME_FAILED)
        return set_unknown(follower, name);
    argument_list indices;
    /* Indices that read the variable share its numbers. */
    if (!evaluate_arguments(self, placed(follower, opening), &target.numbers, &indices) ||
        !value_assign(self, &target, was_sole_owner && old->is_sole_owner, indices, source))
        return set_unknown(follower, name);
    script_variable *variable = variables_set(self, name, target);
    if (variable)
        variable->is_sole_owner = true;
    return variable != NULL;
}

/* Setting a system's field changes the system, unless that is a label. */
static bool assign_system_field(const script_follower *follower, const char *name, bool *is_field)
{
    script_name whole = name_at(name);
    *is_field = false;
    for (char *dot = strrchr(whole.text, '.'); dot; dot = strrchr(whole.text, '.')) {
        *dot = '\0';
        const script_variable *holder = variables_current(&follower->script->variables, whole.text);
        if (!holder || holder->value.kind != VALUE_SYSTEM)
            continue;
        *is_field = true;
        evaluator_set_fault(follower->evaluator, "'%.64s' changes a system", name);
        return is_label_property(dot + 1) || set_unknown(follower, whole.text);
    }
    return true;
}

/* The target runs from `at` to `end`, and starts with a name. */
static bool assign_to(const script_follower *follower, const char *at, const char *end,
                      expression_value value)
{
    evaluator *self = follower->evaluator;
    const script_name name = name_at(at);
    const char *rest = skip_continued_blanks(at + name_length(at));
    bool is_field = false;
    if (!assign_system_field(follower, name.text, &is_field) || is_field)
        return self->in->code == SLQ_OK;
    if (follower->depth > 0) {
        evaluator_set_fault(self, "'%.64s' is assigned inside a loop or a branch", name.text);
    } else if (follower->may_have_ended &&
               variables_current(&follower->script->variables, name.text)) {
        evaluator_set_fault(self, "'%.64s' is changed after a return inside a branch", name.text);
    } else if (rest >= end) {
        return variables_set(self, name.text, value) != NULL;
    } else {
        const char *closing = *rest == '(' ? find_outside_brackets(rest + 1, ")") : rest;
        if (*closing == ')' && skip_continued_blanks(closing + 1) >= end)
            return assign_entries(follower, name.text, rest, value);
        evaluator_set_fault(self, "this kind of assignment to '%.64s' is not known", name.text);
    }
    return set_unknown(follower, name.text);
}

/* As in [A, B] = ssdata(sys). */
static bool assign_outputs(const script_follower *follower, const char *list,
                           expression_value first)
{
    evaluator *self = follower->evaluator;
    expression_value outputs[MAX_OUTPUTS], rest = first;
    const int count = first.kind == VALUE_UNKNOWN ? 0 : self->output_count;
    memcpy(outputs, self->outputs, sizeof outputs);
    evaluator_set_fault(self, "the call is not known with this many results");
    if (first.kind != VALUE_UNKNOWN && !unknown_value(follower, &rest))
        return false;
    const char *at = skip_continued_blanks(list + 1);
    for (int k = 0; *at && *at != ']'; k++) {
        const char *end = find_outside_brackets(at, ", \t]");
        const char *next = skip_continued_blanks(end);
        const bool is_alone = k == 0 && *next == ']';
        if (is_letter(*at) && !assign_to(follower, at, end,
                                         is_alone    ? first
                                         : k < count ? outputs[k]
                                                     : rest))
            return false;
        at = skip_continued_blanks(next + (*next == ','));
    }
    return true;
}

static bool follow_assignment(const script_follower *follower, const char *text, const char *equals)
{
    evaluator *self = follower->evaluator;
    const char *right = skip_continued_blanks(equals + 1);
    expression_value value;
    evaluator_set_fault(self, "it stands inside a loop or a branch");
    if ((follower->depth > 0 || !evaluate(self, placed(follower, right), &value)) &&
        !unknown_value(follower, &value))
        return false;
    if (*text == '[')
        return assign_outputs(follower, text, value);
    if (!assign_to(follower, text, equals, value))
        return false;
    script_variable *variable = variables_current(&follower->script->variables, name_at(text).text);
    if (variable && skip_continued_blanks(text + name_length(text)) == equals) {
        variable->start = (size_t)(right - follower->text);
        variable->end = (size_t)(find_outside_brackets(right, "%#") - follower->text);
    }
    return true;
}

static bool follow_clear(const script_follower *follower, const char *rest)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_ \t";
    variable_table *table = &follower->script->variables;
    const char *end = rest + strspn(rest, plain);
    if (follower->depth > 0 || (*end && !is_one_of(*end, "%#")))
        return doubt_all(follower, "clear");
    if (rest < end && !is_among(name_at(rest).text, " all variables "))
        return forget_names(follower, rest, "is cleared");
    table->cleared_at = ++table->time;
    return true;
}

static bool forget_system(const script_follower *follower, const char *name)
{
    const script_variable *variable = variables_current(&follower->script->variables, name);
    return !variable || variable->value.kind != VALUE_SYSTEM ||
           forget_names(follower, name, "is changed by set");
}

/* A statement that is neither an assignment nor part of a loop or a branch. */
static bool follow_command(const script_follower *follower, const char *name, const char *rest)
{
    static const char harmless[] = " ans axis beep box cla clc clf close colorbar dbstop drawnow "
                                   "echo figure format grid hold legend more "
                                   "pause rng shg subplot tic toc warning who whos zoom nexttile ";
    if (strcmp(name, "set") == 0 && *rest == '(') /* as on a system's Ts */
        return forget_system(follower, name_at(skip_blanks(rest + 1)).text);
    if (is_among(name, " clear clearvars "))
        return follow_clear(follower, rest);
    if (is_among(name, " global persistent syms "))
        return forget_names(follower, rest, "is global or symbolic");
    if (starts_with(rest, "++") || starts_with(rest, "--"))
        return forget_names(follower, name, "is changed in a way that is not known");
    if (is_among(name, " load eval evalc evalin assignin run source uiopen uiimport "))
        return doubt_all(follower, name);
    /* A bare name that is no variable may be another script. */
    const bool is_bare = !*rest || is_one_of(*rest, "%#");
    return !*name || !is_bare || is_among(name, harmless) || strchr(name, '.') ||
           name_index_find(&follower->script->variables.by_name, name) >= 0 ||
           doubt_all(follower, name);
}

/* NULL where the statement has none. */
static const char *find_assignment(const char *text)
{
    for (const char *at = find_outside_brackets(text, "="); *at;
         at = find_outside_brackets(at + 1, "="))
        if (at[1] != '=' && at > text && !is_one_of(at[-1], "=<>~!"))
            return at;
    return NULL;
}

/* What follows a keyword on its line may hold a statement, as in "if x, y = 1" without the comma.
 */
static bool forget_assigned(const script_follower *follower, char *text)
{
    const char *equals = find_assignment(text);
    if (!equals)
        return record_calls(follower, text);
    for (const char *next = equals; next; next = find_assignment(next + 1))
        equals = next;
    if (!record_calls(follower, equals))
        return false;
    const bool is_one_assignment =
        equals == find_assignment(text) && skip_blanks(text + name_length(text)) == equals;
    text[equals - text] = '\0';
    const bool done = forget_names(follower, text,
                                   is_one_assignment ? "is assigned inside a loop or a branch"
                                                     : "may be assigned inside a loop or a branch");
    text[equals - text] = '=';
    return done;
}

static bool follow_function(script_follower *follower, const char *header)
{
    if (follower->has_begun) {
        follower->depth++;
        follower->skipped = follower->skipped > 0 ? follower->skipped : follower->depth;
        return true;
    }
    follower->is_function = true;
    const char *opening = strchr(header, '(');
    return !opening || forget_names(follower, opening, "is an argument of the function");
}

static bool follow_statement(script_follower *follower, char *text)
{
    const script_name word = name_at(text);
    char *rest = text + (skip_continued_blanks(text + name_length(text)) - text);
    if (is_among(word.text, " end endif endfor endwhile endswitch endfunction end_try_catch "
                            "end_unwind_protect until ")) {
        follower->has_ended = follower->depth == 0 && follower->is_function;
        follower->skipped *= follower->skipped != follower->depth;
        follower->depth -= follower->depth > 0;
        return true;
    }
    if (strcmp(word.text, "function") == 0)
        return follow_function(follower, rest);
    const bool opens = is_among(word.text, " if for parfor while switch try unwind_protect ") ||
                       (strcmp(word.text, "do") == 0 && !*rest);
    follower->depth += opens;
    if (follower->skipped > 0)
        return true;
    if (strcmp(word.text, "for") == 0 && *rest == '(')
        return forget_names(follower, name_at(skip_blanks(rest + 1)).text,
                            "is assigned inside a loop or a branch");
    if (opens || is_among(word.text, " else elseif case otherwise catch "))
        return forget_assigned(follower, rest);
    if (strcmp(word.text, "return") == 0) {
        follower->has_ended = follower->depth == 0;
        follower->may_have_ended = true;
        return true;
    }
    const char *equals = is_letter(*text) || *text == '[' ? find_assignment(text) : NULL;
    if (!record_calls(follower, equals ? equals : text))
        return false;
    if (equals && find_assignment(equals + 1))
        return forget_names(follower, text, "stands in a chain of assignments");
    return equals ? follow_assignment(follower, text, equals)
                  : follow_command(follower, word.text, rest);
}

static bool follow_statements(script_follower *follower, char *text)
{
    for (char *at = text; *at && !follower->has_ended;) {
        if (blank_length(at) > 0 || is_one_of(*at, ",;\n%#")) {
            at += blank_length(at) > 0 ? (ptrdiff_t)blank_length(at) : skip_token(text, at) - at;
            continue;
        }
        char *end = text + (find_outside_brackets(at, ",;\n") - text);
        const char ending = *end;
        const place start = locate(&follower->places, at);
        if (!ending)
            return READER_FAIL(follower->evaluator->in, start, "Close it, or remove the statement.",
                               "a bracket of this statement is never closed");
        *end = '\0';
        const bool done = follow_statement(follower, at);
        *end = ending;
        if (!done)
            return false;
        follower->has_begun = true;
        at = end;
    }
    return true;
}

bool script_follow(reader *in, const char *text, followed_script *script)
{
    const size_t length = strlen(text);
    if (length > MAX_SCRIPT_BYTES)
        return READER_FAIL(in, (place){0},
                           "Save its matrices: save('plant.mat', 'A', 'B', 'Q', 'R', '-v7').",
                           "the script is larger than the limit of %d MB", MAX_SCRIPT_BYTES >> 20);
    script->evaluator = (evaluator){.in = in, .find = variables_find, .scope = &script->variables};
    script->calls = POOL_ARRAY(&in->pool, plant_call, MAX_PLANT_CALLS);
    char *copy = pool_take(&in->pool, length + 2, 1);
    if (!copy || !script->calls)
        return reader_no_memory(in);
    memcpy(copy, text, length + 1);
    copy[length] = '\n'; /* so that only an open bracket or block comment reaches the end */
    script_follower follower = {
        .script = script, .evaluator = &script->evaluator, .text = copy, .places = {copy, {1, 1}}};
    return follow_statements(&follower, copy);
}
