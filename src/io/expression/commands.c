/* What commands such as clear, load and set do to the variables. */
#include "io/expression/follower.h"
#include "io/expression/functions.h"

/* A command's next word, as in "clear a b" or clear('a', 'b'), which `at` then follows. It is empty
 * at the end, and "*" where it is computed or too long. */
static script_name next_word(const char **at, bool is_call)
{
    script_name word = {""};
    const char *start = skip_continued_blanks(*at + strspn(*at, is_call ? "(, \t" : ""));
    const bool is_quoted = is_one_of(*start, "'\"");
    const char *end =
        is_quoted ? skip_token(start, start) : start + strcspn(start, is_call ? ")" : " \t%#");
    const ptrdiff_t length = end - start - (is_quoted ? 2 : 0);
    const bool is_plain = is_quoted ? length > 0 && is_one_of(*skip_blanks(end), ",)") == is_call
                                    : !is_call || length == 0;
    if (is_plain && length <= MAX_VARIABLE_NAME)
        memcpy(word.text, start + is_quoted, (size_t)length);
    else
        word.text[0] = '*';
    *at = end;
    return word;
}

static bool is_name(const char *word)
{
    return *word && !word[name_length(word)];
}

/* Whether the words from here on are names, and no patterns or options. */
static bool lists_names(const char *at, bool is_call)
{
    script_name word;
    do
        word = next_word(&at, is_call);
    while (is_name(word.text));
    return !*word.text;
}

static bool forget_listed(const script_follower *follower, const char *at, bool is_call,
                          const char *reason)
{
    for (script_name word = next_word(&at, is_call); *word.text; word = next_word(&at, is_call))
        if (!forget_names(follower, word.text, reason))
            return false;
    return true;
}

/* The kept variables and their fields count as assigned after the clearing, in their old order. */
static bool clear_all_but(const script_follower *follower, const char *kept, bool is_call)
{
    variable_table *table = &follower->script->variables;
    const long before = table->cleared_at, shift = table->time + 1 - before;
    if (!evaluator_spend(follower->evaluator, (double)table->count * (double)strlen(kept)) ||
        table->doubted_at > before)
        return doubt_all(follower, "clearvars");
    for (size_t k = 0; k < table->count; k++) {
        script_variable *variable = &table->items[k];
        const size_t length = strcspn(variable->name, ".");
        const char *at = kept;
        script_name word = next_word(&at, is_call);
        while (*word.text && (strncmp(word.text, variable->name, length) != 0 || word.text[length]))
            word = next_word(&at, is_call);
        if (*word.text && variable->time > before)
            variable->time += shift;
    }
    table->cleared_at = table->time + 1;
    table->time += shift;
    return true;
}

static bool follow_clear(const script_follower *follower, const char *rest)
{
    const bool is_call = *rest == '(';
    const char *others = rest;
    const script_name first = next_word(&others, is_call);
    const bool excepts = strcmp(first.text, "-except") == 0;
    variable_table *table = &follower->script->variables;
    if (!lists_names(excepts ? others : rest, is_call))
        return doubt_all(follower, "clear");
    if (is_name(first.text) && !is_among(first.text, " all variables classes "))
        return forget_listed(follower, rest, is_call, "is cleared");
    if (follower->depth > 0)
        return doubt_all(follower, "clear");
    if (excepts)
        return clear_all_but(follower, others, is_call);
    table->cleared_at = ++table->time;
    return true;
}

/* After the file's name may stand those of the only variables that it sets. */
static bool follow_load(const script_follower *follower, const char *rest)
{
    const bool is_call = *rest == '(';
    const script_name file = next_word(&rest, is_call);
    const char *probe = rest;
    if (is_one_of(*file.text, "-*") || !*next_word(&probe, is_call).text ||
        !lists_names(rest, is_call))
        return doubt_all(follower, "load");
    return forget_listed(follower, rest, is_call, "is loaded from a file");
}

/* As in set(sys, 'Ts', 0.1). On anything but a system, set is for graphics. */
static bool follow_set(const script_follower *follower, const char *opening)
{
    evaluator *self = follower->evaluator;
    const script_name name = name_at(skip_blanks(opening + 1));
    const script_variable *variable = variables_current(&follower->script->variables, name.text);
    if (!variable || variable->value.kind != VALUE_SYSTEM)
        return true;
    argument_list given;
    expression_value changed;
    if (follower->depth == 0 && evaluate_arguments(self, placed(follower, opening), NULL, &given) &&
        given.items[0].kind == VALUE_SYSTEM &&
        system_with(self, given.items[0].system, (argument_list){given.items + 1, given.count - 1},
                    &changed))
        return variables_set(self, name.text, changed) != NULL;
    return forget_names(follower, name.text, "is changed by set");
}

bool follow_command(const script_follower *follower, const char *name, const char *rest)
{
    static const char harmless[] =
        " ans axis beep box break cla clc clf close colorbar commandwindow continue dbstop diary "
        "drawnow echo figure format grid hold home legend more nexttile ngrid pause rng save sgrid "
        "shg simulink snapnow subplot tic toc warning who whos workspace zgrid zoom "
        "unwind_protect_cleanup ";
    if (strcmp(name, "set") == 0 && *rest == '(')
        return follow_set(follower, rest);
    if (is_among(name, " clear clearvars "))
        return follow_clear(follower, rest);
    if (strcmp(name, "load") == 0)
        return follow_load(follower, rest);
    if (is_among(name, " global persistent syms "))
        return forget_names(follower, rest, "is global or symbolic");
    if (starts_with(rest, "++") || starts_with(rest, "--"))
        return forget_names(follower, name, "is changed in a way that is not known");
    if (is_among(name, " eval evalc evalin assignin run source uiopen uiimport "))
        return doubt_all(follower, name);
    /* A bare name that is no variable may be another script. */
    const bool is_bare = !*rest || is_one_of(*rest, "%#");
    return !*name || !is_bare || is_among(name, harmless) || strchr(name, '.') ||
           name_index_find(&follower->script->variables.by_name, name) >= 0 ||
           doubt_all(follower, name);
}
