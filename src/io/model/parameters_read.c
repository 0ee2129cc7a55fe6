#include "io/expression/statements.h"
#include "io/matrix/matrix_read.h"
#include "io/model/parameters.h"
#include "io/text/characters.h"
#include "io/text/matrix_syntax.h"
#include "io/yaml/values.h"

#include <math.h>

static const char *name_of(const model_parameter *parameter)
{
    return node_key_of(parameter->given)->text;
}

static bool is_name(const node *key)
{
    return key->count > 0 && key->count <= MAX_VARIABLE_NAME &&
           name_length(key->text) == (size_t)key->count;
}

static bool read_range(parameter_scope *scope, model_parameter *parameter)
{
    static const char *const keys[] = {"range"};
    reader *in = scope->evaluator.in;
    const node *range = NULL;
    matrix ends;
    if (!read_fields(in, parameter->given, name_of(parameter), keys, 1, &range) ||
        !read_sized_matrix(in, range, "range", 1, 2, "it holds the least and the greatest value",
                           &ends))
        return false;
    if (scope->has_read_range || ends.data[0] > ends.data[1])
        return READER_FAIL(in, range->at, "Write it as {range: [least, greatest]}.",
                           "the range of '%s' %s", name_of(parameter),
                           scope->has_read_range ? "depends on another range" : "is reversed");
    parameter->low = ends.data[0];
    parameter->high = ends.data[1];
    scope->has_read_range = parameter->has_range = parameter->low < parameter->high;
    return value_scalar(&scope->evaluator,
                        (1.0 - parameter->share) * parameter->low +
                            parameter->share * parameter->high,
                        &parameter->value);
}

static bool read_value(reader *in, model_parameter *parameter)
{
    written_matrix given;
    if (!read_matrix(in, parameter->given, name_of(parameter), &given) ||
        !settle_header(in, &given, ANY_SIZE))
        return false;
    /* A flat list is a row, as in MATLAB; but the model's own B is then a column. */
    const bool is_column =
        parameter->is_model_key && name_of(parameter)[0] == 'B' && given.form == FORM_FLAT;
    parameter->value = value_of(
        is_column ? matrix_view(given.values.data, entry_count(given.values), 1) : given.values,
        0.0);
    return true;
}

static bool evaluate_parameter(parameter_scope *scope, model_parameter *parameter)
{
    if (parameter->state == PARAMETER_BUSY)
        return EVALUATOR_FAIL(&scope->evaluator, "'%.64s' depends on itself", name_of(parameter));
    if (parameter->state == PARAMETER_KNOWN)
        return true;
    const bool had_read_range = scope->has_read_range;
    scope->has_read_range = false;
    parameter->state = PARAMETER_BUSY;
    const bool done = node_find(parameter->given, "range")
                          ? read_range(scope, parameter)
                          : read_value(scope->evaluator.in, parameter);
    parameter->state = done ? PARAMETER_KNOWN : PARAMETER_PENDING;
    parameter->varies = scope->has_read_range;
    scope->has_read_range = had_read_range;
    return done;
}

static name_lookup find_parameter(evaluator *self, const char *name, expression_value *value)
{
    parameter_scope *scope = self->scope;
    const int index = name_index_find(&scope->by_name, name);
    if (index < 0)
        return NAME_ABSENT;
    model_parameter *parameter = &scope->items[index];
    if (!evaluate_parameter(scope, parameter))
        return NAME_FAILED;
    if (parameter->varies && !scope->allows_ranges) {
        evaluator_set_fault(self, "'%.64s' varies over a range, but only A and B2 may vary", name);
        return NAME_FAILED;
    }
    scope->has_read_range |= parameter->varies;
    *value = parameter->value;
    return NAME_FOUND;
}

bool parameters_evaluate(parameter_scope *scope)
{
    for (int k = 0; k < scope->count; k++)
        if (scope->items[k].varies)
            scope->items[k].state = PARAMETER_PENDING;
    for (int k = 0; k < scope->count; k++) {
        model_parameter *parameter = &scope->items[k];
        if (!parameter->is_model_key && (parameter->is_listed || parameter->is_used) &&
            !evaluate_parameter(scope, parameter))
            return evaluator_refuse(&scope->evaluator, name_of(parameter));
    }
    return true;
}

/* Marks the parameters that this value mentions, and those that they mention. */
static void mark_used(parameter_scope *scope, const node *value, int depth)
{
    if (node_find(value, "file") || depth > MAX_EXPRESSION_DEPTH * 2)
        return;
    for (int k = 0; value->kind != NODE_SCALAR && k < value->count; k++)
        mark_used(scope, value->kind == NODE_LIST ? &value->items[k] : node_value(value, k), depth);
    size_t length = 0;
    for (const char *at = value->kind == NODE_SCALAR ? skip_assignment(value->text) : "";
         (at = expression_next_name(at, &length)); at += length) {
        char name[MAX_VARIABLE_NAME + 1] = "";
        memcpy(name, at, name_length(at) <= MAX_VARIABLE_NAME ? name_length(at) : 0);
        const int index = name_index_find(&scope->by_name, name);
        if (index >= 0 && !scope->items[index].is_used) {
            scope->items[index].is_used = true;
            mark_used(scope, scope->items[index].given, depth + 1);
        }
    }
}

static bool may_hold_expressions(const node *key)
{
    return key_rule_for(key->text, (size_t)key->count)->is_matrix || node_is(key, "vertices") ||
           node_is(key, "gamma") || node_is(key, "period") || node_is(key, "dt") ||
           node_is(key, "Ts");
}

static bool add_parameter(parameter_scope *scope, model_parameter parameter)
{
    parameter.share = 0.5;
    scope->items[scope->count] = parameter;
    return name_index_set(&scope->by_name, name_of(&parameter), scope->count++) ||
           reader_no_memory(scope->evaluator.in);
}

static bool add_listed(parameter_scope *scope)
{
    reader *in = scope->evaluator.in;
    for (int k = 0; scope->list && k < scope->list->count; k++) {
        const node *key = node_key(scope->list, k);
        if (!is_name(key))
            return READER_FAIL(
                in, key->at,
                "Start a name with a letter, and go on with letters, digits and '_'. "
                "Between braces, put an expression with commas in quotes.",
                "'%s' cannot be the name of a parameter", node_excerpt(key).text);
        if (!add_parameter(scope, (model_parameter){.given = key + 1, .is_listed = true}))
            return false;
    }
    return true;
}

/* Q and R are left out, because a number or a flat list there is short for a matrix. */
static bool add_top_level(parameter_scope *scope, const node *root)
{
    static const model_key usable[] = {KEY_A, KEY_B, KEY_B1, KEY_B2, KEY_C, KEY_C2, KEY_DT, KEY_TS};
    for (int k = 0; k < root->count; k++) {
        const node *key = node_key(root, k);
        bool is_model_key = false, is_usable = false;
        for (model_key known = KEY_A; known < KEY_COUNT; known++)
            is_model_key |= strcmp(key->text, MODEL_KEYS[known]) == 0;
        for (size_t u = 0; u < sizeof usable / sizeof *usable; u++)
            is_usable |= strcmp(key->text, MODEL_KEYS[usable[u]]) == 0;
        if (is_name(key) && is_usable == is_model_key &&
            name_index_find(&scope->by_name, key->text) < 0 &&
            !add_parameter(scope,
                           (model_parameter){.given = key + 1, .is_model_key = is_model_key}))
            return false;
    }
    return true;
}

bool parameters_open(reader *in, const node *root, parameter_scope *scope, node *rest)
{
    const node *list = node_find(root, MODEL_KEYS[KEY_PARAMETERS]);
    scope->list = list = list && !node_is_null(list) ? list : NULL;
    if (list && list->kind != NODE_MAPPING)
        return READER_FAIL(in, list->at, "Write them as in 'parameters: {m: 0.15, l: 0.5}'.",
                           "the parameters must be a mapping from names to values");
    scope->evaluator =
        (evaluator){.in = in, .find = find_parameter, .scope = scope, .nested_rows = true};
    scope->items =
        POOL_ARRAY(&in->pool, model_parameter, root->count + (list ? list->count : 0) + 1);
    node *kept = POOL_ARRAY(&in->pool, node, 2 * root->count + 1);
    if (!scope->items || !kept)
        return reader_no_memory(in);
    in->evaluator = &scope->evaluator;
    if (!add_listed(scope) || !add_top_level(scope, root))
        return false;
    bool has_candidates = false;
    for (int k = 0; k < scope->count; k++)
        has_candidates |= !scope->items[k].is_model_key;
    for (int k = 0; has_candidates && k < root->count; k++)
        if (may_hold_expressions(node_key(root, k)))
            mark_used(scope, node_value(root, k), 0);
    for (int k = 0; list && k < list->count; k++)
        if (!scope->items[k].is_used && node_value(list, k)->kind == NODE_SCALAR)
            mark_used(scope, node_value(list, k), 0);
    *rest = *root;
    rest->items = kept;
    rest->count = 0;
    for (int k = 0; k < root->count; k++) {
        const int index = name_index_find(&scope->by_name, node_key(root, k)->text);
        const model_parameter *found = index >= 0 ? &scope->items[index] : NULL;
        if (found && found->is_listed &&
            !key_rule_for(name_of(found), strlen(name_of(found)))->is_matrix &&
            !may_hold_expressions(node_key(root, k)) && found->given != node_value(root, k))
            return READER_FAIL(in, node_key(root, k)->at, "Keep one of the two.",
                               "'%s' is given here and under 'parameters'", name_of(found));
        if (!found || found->is_listed || found->is_model_key || !found->is_used)
            memcpy(&kept[2 * (ptrdiff_t)rest->count++], node_key(root, k), 2 * sizeof *kept);
    }
    scope->allows_ranges = true;
    return parameters_evaluate(scope);
}

/* Where the key's colon ends. Columns are of no use, because tabs may have been expanded. */
static const char *find_colon(const char *line, const char *name)
{
    for (const char *at = strstr(line, name); at && at < line_end(line);
         at = strstr(at + 1, name)) {
        const char *after = at + strlen(name);
        after = skip_blanks(after + is_one_of(*after, "'\""));
        if (*after == ':' && (at == line || (!is_word_character(at[-1]) && at[-1] != '.')))
            return after + 1;
    }
    return NULL;
}

/* A value ends with its item between braces, or else before a line that is not indented more. */
static const char *find_value_end(const char *line, const char *start, bool in_braces)
{
    const size_t indent = strspn(line, " \t");
    const char *end = find_outside_brackets(start, in_braces ? ",}#" : "#\n");
    while (!in_braces) {
        const char *next = skip_layout(end), *next_line = next;
        while (next_line > end && next_line[-1] != '\n')
            next_line--;
        const size_t depth = (size_t)(next - next_line);
        if (!*next || depth < indent || (depth == indent && !starts_with(next, "- ")))
            break;
        end = find_outside_brackets(next, "#\n");
    }
    while (end > start && is_one_of(end[-1], " \t\n"))
        end--;
    return end;
}

static void find_span(const parameter_scope *scope, const model_parameter *parameter,
                      const char *text, parameter_span *span)
{
    const char *line = text;
    for (int number = 1; number < node_key_of(parameter->given)->at.line && *line; number++)
        line = line_end(line) + (*line_end(line) == '\n');
    const char *start = find_colon(line, name_of(parameter)), *list_start = text;
    for (int number = 1; parameter->is_listed && number < node_key_of(scope->list)->at.line;
         number++)
        list_start = line_end(list_start) + 1;
    list_start =
        parameter->is_listed ? find_colon(list_start, node_key_of(scope->list)->text) : text;
    if (start && list_start) {
        const char *end = find_value_end(line, start, *skip_layout(list_start) == '{');
        *span = (parameter_span){(size_t)(start - text), (size_t)(end - text)};
    }
}

bool parameters_describe(parameter_scope *scope, const char *text, parameter_source *described)
{
    reader *in = scope->evaluator.in;
    slq_parameter *items = POOL_ARRAY(&in->pool, slq_parameter, scope->count + 1);
    parameter_span *spans = POOL_ARRAY(&in->pool, parameter_span, scope->count + 1);
    if (!items || !spans)
        return reader_no_memory(in);
    *described =
        (parameter_source){.text = text, .folder = in->folder, .items = items, .spans = spans};
    for (int k = 0; k < scope->count; k++) {
        const model_parameter *parameter = &scope->items[k];
        if (parameter->is_model_key || parameter->state != PARAMETER_KNOWN)
            continue;
        const matrix numbers = parameter->value.numbers;
        items[described->count] = (slq_parameter){
            .name = name_of(parameter),
            .rows = numbers.rows,
            .cols = numbers.cols,
            .value =
                entry_count(numbers) == 1 && !parameter->varies ? numbers.data[0] : (double)NAN,
            .low = parameter->has_range ? parameter->low : (double)NAN,
            .high = parameter->has_range ? parameter->high : (double)NAN,
            .formula = parameter->given->kind == NODE_SCALAR ? parameter->given->text : ""};
        find_span(scope, parameter, text, &spans[described->count++]);
    }
    return true;
}
