/* Assignments to variables, to their entries and fields, and to several at once. */
#include "io/expression/follower.h"
#include "io/expression/functions.h"
#include "io/expression/operators.h"
#include "io/text/matrix_syntax.h"

#include <stdio.h>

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

/* Setting a system's field changes the system, unless that is a label. `value` is NULL where it is
 * not certain, or not that of the whole field. */
static bool assign_system_field(const script_follower *follower, const char *name,
                                const expression_value *value, bool *is_field)
{
    evaluator *self = follower->evaluator;
    script_name whole = name_at(name);
    *is_field = false;
    for (char *dot = strrchr(whole.text, '.'); dot; dot = strrchr(whole.text, '.')) {
        *dot = '\0';
        const script_variable *holder = variables_current(&follower->script->variables, whole.text);
        if (!holder || holder->value.kind != VALUE_SYSTEM)
            continue;
        *is_field = true;
        const char *field = name + (dot + 1 - whole.text);
        expression_value pair[2] = {{.kind = VALUE_TEXTS, .texts = {&field, 1}}}, changed;
        if (value)
            pair[1] = *value;
        if (value && system_with(self, holder->value.system, (argument_list){pair, 2}, &changed))
            return variables_set(self, whole.text, changed) != NULL;
        evaluator_set_fault(self, "'%.64s' changes a system", name);
        return is_label_property(dot + 1) || set_unknown(follower, whole.text);
    }
    return true;
}

/* After a return inside a branch, a later call sees the new value, but the script may end with the
 * old one. */
static bool note_change(const script_follower *follower, const char *name)
{
    script_variable *old = variables_current(&follower->script->variables, name);
    expression_value doubt;
    if (!follower->may_have_ended || !old)
        return true;
    evaluator_set_fault(follower->evaluator, "'%.64s' is changed after a return inside a branch",
                        name);
    if (!unknown_value(follower, &doubt))
        return false;
    old->final_doubt = doubt.why;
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
    if (!assign_system_field(follower, name.text,
                             rest >= end && follower->depth == 0 ? &value : NULL, &is_field) ||
        is_field)
        return self->in->code == SLQ_OK;
    if (!note_change(follower, name.text))
        return false;
    if (follower->depth > 0) {
        evaluator_set_fault(self, "'%.64s' is assigned inside a loop or a branch", name.text);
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

/* p = struct('m', 1, 'k', 2) sets p.m and p.k. */
static bool assign_struct(const script_follower *follower, const char *name, argument_list pairs)
{
    evaluator_set_fault(follower->evaluator, "'%.64s' is a struct: only its given fields are known",
                        name);
    if (!set_unknown(follower, name))
        return false;
    for (int k = 0; k + 1 < pairs.count; k += 2) {
        const expression_value *field = &pairs.items[k];
        script_name path;
        if (field->kind == VALUE_TEXTS && field->texts.count == 1 &&
            snprintf(path.text, sizeof path.text, "%s.%s", name, field->texts.items[0]) <
                (int)sizeof path.text &&
            !variables_set(follower->evaluator, path.text, pairs.items[k + 1]))
            return false;
    }
    return true;
}

/* The opening parenthesis, where all of the text is a call of struct; else NULL. */
static const char *struct_arguments(const script_follower *follower, const char *text)
{
    const char *opening = skip_blanks(text + name_length(text));
    if (strcmp(name_at(text).text, "struct") != 0 || *opening != '(' ||
        variables_current(&follower->script->variables, "struct"))
        return NULL;
    const char *closing = find_outside_brackets(opening + 1, ")");
    return *closing && !*skip_layout(closing + 1) ? opening : NULL;
}

bool follow_assignment(const script_follower *follower, const char *text, const char *equals)
{
    evaluator *self = follower->evaluator;
    const char *right = skip_continued_blanks(equals + 1);
    const bool is_whole = skip_continued_blanks(text + name_length(text)) == equals;
    const char *opening = struct_arguments(follower, right);
    argument_list pairs;
    if (opening && is_whole && follower->depth == 0 && !follower->may_have_ended &&
        evaluate_arguments(self, placed(follower, opening), NULL, &pairs))
        return assign_struct(follower, name_at(text).text, pairs);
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
    if (variable && is_whole) {
        link_call(follower, right, &value);
        variable->start = (size_t)(right - follower->text);
        variable->end = (size_t)(find_outside_brackets(right, "%#") - follower->text);
    }
    return true;
}
