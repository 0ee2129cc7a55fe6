/* Which variable is the candidate for which role. The plant's variables share a scope: the top
 * level, or a struct such as "sys.". */
#include "base/error.h"
#include "io/mat/selection.h"
#include "io/text/characters.h"

#include <stdio.h>
#include <string.h>

enum { MOST_SCOPES_SHOWN = 8 };

typedef struct {
    char prefix[MAT_NAME_SIZE];
    bool small_letters; /* the plant is a, b, c, d */
} name_scope;

static bool is_key(const char *text, size_t length, const char *key)
{
    return key && is_word(text, length, key);
}

static mat_role role_named(const char *text, size_t length)
{
    for (mat_role role = 0; role < ROLE_COUNT; role++)
        for (int k = 0; k < MOST_NAMES; k++)
            if (is_key(text, length, ROLES[role].key) || is_key(text, length, ROLES[role].names[k]))
                return role;
    return ROLE_COUNT;
}

static const char *inventory(mat_selection *selection)
{
    writer out = {0};
    put_inventory(&out, selection, false);
    writer_put(&out, out.length ? "" : "nothing");
    return selection_keep(selection, &out);
}

static slq_code apply_choice(mat_selection *selection, const char *choice)
{
    const char *equals = strchr(choice, '=');
    const mat_role role = equals ? role_named(choice, (size_t)(equals - choice)) : ROLE_COUNT;
    if (role == ROLE_COUNT)
        return error_set(selection->error, SLQ_ERROR_ARGUMENT,
                         "Write KEY=VARIABLE, or KEY= for none. The keys are A, B2, B1, E, Q, R, "
                         "N, C, D, C2, D22, Ts, state_names, input_names and output_names.",
                         "'%s' is not a choice of a variable", choice);
    candidate_variable *entry = &selection->roles[role];
    if (entry->chosen)
        return error_set(selection->error, SLQ_ERROR_ARGUMENT, "Keep one of the two.",
                         "%s is chosen twice", role_key(role));
    const char *name = equals + 1;
    *entry =
        (candidate_variable){*name ? mat_file_find(&selection->file, name) : NULL, .chosen = true};
    if (!entry->variable && (*name || role <= ROLE_B2))
        return error_set(selection->error, SLQ_ERROR_ARGUMENT,
                         "Choose one of these. A field of a struct is written as in A=sys.A.",
                         "there is no variable '%s' for %s; the file holds %s", name,
                         role_key(role), inventory(selection));
    return SLQ_OK;
}

static const mat_variable *find_named(const mat_selection *selection, const char *prefix,
                                      const char *name, bool small_letters)
{
    char full[2 * MAT_NAME_SIZE];
    snprintf(full, sizeof full, "%s%s", prefix, name);
    for (char *letter = full + strlen(prefix); small_letters && *letter; letter++)
        *letter = lower_case(*letter);
    const mat_variable *found = mat_file_find(&selection->file, full);
    for (mat_role role = 0; found && role < ROLE_COUNT; role++)
        if (selection->roles[role].chosen && selection->roles[role].variable == found)
            return NULL;
    return found;
}

static const mat_variable *find_in(const mat_selection *selection, const name_scope *scope,
                                   mat_role role)
{
    const mat_variable *found = NULL;
    for (int k = 0; k < MOST_NAMES && ROLES[role].names[k] && !found; k++) {
        found = find_named(selection, scope->prefix, ROLES[role].names[k], scope->small_letters);
        if (!found && scope->small_letters)
            found = find_named(selection, scope->prefix, ROLES[role].names[k], false);
    }
    if (!found && *scope->prefix && ROLES[role].may_lie_outside)
        return find_in(selection, &(name_scope){0}, role);
    return found;
}

static const char *own_name(const mat_variable *variable)
{
    const char *dot = strrchr(variable->name, '.');
    return dot ? dot + 1 : variable->name;
}

static name_scope scope_of(const mat_variable *A)
{
    name_scope scope = {.small_letters = strcmp(own_name(A), "a") == 0};
    memcpy(scope.prefix, A->name, (size_t)(own_name(A) - A->name));
    return scope;
}

static bool heads_plant(const mat_selection *selection, const mat_variable *variable)
{
    if (!is_key(own_name(variable), strlen(own_name(variable)), "A"))
        return false;
    const name_scope scope = scope_of(variable);
    const bool is_square = variable->kind == VARIABLE_MATRIX && variable->rows == variable->cols;
    if (scope.small_letters && (!is_square || find_named(selection, scope.prefix, "A", false)))
        return false;
    return variable == mat_file_find(&selection->file, variable->name) &&
           (selection->roles[ROLE_B2].chosen || find_in(selection, &scope, ROLE_B2));
}

static slq_code refuse_no_plant(mat_selection *selection)
{
    bool has_object = false;
    for (int k = 0; k < selection->file.count; k++)
        has_object = has_object || selection->file.variables[k].kind == VARIABLE_OBJECT;
    const char *advice =
        has_object ? "An object, such as an ss model of this layout, can only be opened by its own "
                     "program. "
                     "There, run [A, B] = ssdata(sys); save('plant.mat', 'A', 'B', '-v7')."
        : mat_file_find(&selection->file, "Ad")
            ? "Choose the variables: sparselq import FILE A=VARIABLE B2=VARIABLE. They must be "
              "continuous-time, which Ad and Bd seldom are."
            : "Choose the variables: sparselq import FILE A=VARIABLE B2=VARIABLE.";
    return error_set(selection->error, SLQ_ERROR_FORMAT, advice,
                     "found no plant, that is, no matrices A and B; the file holds %s",
                     inventory(selection));
}

/* The plant at the top level comes before those in structs. */
static slq_code find_A(mat_selection *selection)
{
    const mat_variable *first = NULL;
    writer names = {0};
    int count = 0;
    for (int k = 0; k < selection->file.count; k++) {
        const mat_variable *variable = &selection->file.variables[k];
        if (!heads_plant(selection, variable))
            continue;
        if (own_name(variable) == variable->name)
            selection->roles[ROLE_A].variable = variable;
        first = first ? first : variable;
        if (count++ < MOST_SCOPES_SHOWN)
            writer_format(&names, "%s%s", count > 1 ? ", " : "", variable->name);
    }
    const char *list = selection_keep(selection, &names);
    if (count == 1)
        selection->roles[ROLE_A].variable = first;
    if (selection->roles[ROLE_A].variable)
        return SLQ_OK;
    if (!first)
        return refuse_no_plant(selection);
    error_set(selection->error, SLQ_ERROR_FORMAT, NULL, "the file holds %d plants: %s%s", count,
              list, count > MOST_SCOPES_SHOWN ? " and more" : "");
    error_advise(selection->error, "Choose one: sparselq import FILE 'A=%s'.", first->name);
    return SLQ_ERROR_FORMAT;
}

slq_code select_candidates(mat_selection *selection, const char *const *choices, int choice_count)
{
    slq_code code = SLQ_OK;
    for (int k = 0; k < choice_count && code == SLQ_OK; k++)
        code = apply_choice(selection, choices[k]);
    if (code == SLQ_OK && !selection->roles[ROLE_A].chosen)
        code = find_A(selection);
    if (code != SLQ_OK)
        return code;
    const name_scope scope = scope_of(selection->roles[ROLE_A].variable);
    for (mat_role role = ROLE_B2; role < ROLE_COUNT; role++)
        if (!selection->roles[role].chosen)
            selection->roles[role].variable = find_in(selection, &scope, role);
    if (selection->roles[ROLE_B2].variable)
        return SLQ_OK;
    return error_set(selection->error, SLQ_ERROR_FORMAT, "Choose it too, by adding B2=VARIABLE.",
                     "found no input matrix B beside '%s'; the file holds %s",
                     selection->roles[ROLE_A].variable->name, inventory(selection));
}
