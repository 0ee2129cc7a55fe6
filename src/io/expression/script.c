/* A script's statements, and the loops, branches and functions that they stand in. */
#include "io/expression/follower.h"
#include "io/text/matrix_syntax.h"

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
        follower->loop *= follower->loop != follower->depth;
        follower->depth -= follower->depth > 0;
        return true;
    }
    if (strcmp(word.text, "function") == 0)
        return follow_function(follower, rest);
    const bool loops =
        is_among(word.text, " for parfor while ") || (strcmp(word.text, "do") == 0 && !*rest);
    const bool opens = loops || is_among(word.text, " if switch try unwind_protect ") ||
                       (strcmp(word.text, "arguments") == 0 && !*skip_layout(rest));
    follower->depth += opens;
    if (loops && follower->loop == 0)
        follower->loop = follower->depth;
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
        if (*at == '!') { /* a line for the shell */
            at += line_end(at) - at;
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
    if (!follow_statements(&follower, copy))
        return false;
    for (size_t k = 0; k < script->variables.count; k++) {
        script_variable *variable = &script->variables.items[k];
        if (variable->final_doubt)
            variable->value =
                (expression_value){.kind = VALUE_UNKNOWN, .why = variable->final_doubt};
    }
    return true;
}
