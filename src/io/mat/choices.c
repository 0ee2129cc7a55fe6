/* Which variable is the candidate for which role. The plant's variables share a scope: the top
 * level, or a struct such as "sys.". */
#include "base/error.h"
#include "io/characters.h"
#include "io/mat/selection.h"

#include <stdio.h>
#include <string.h>

enum { MOST_NAMES = 4, MOST_SCOPES_SHOWN = 8 };

typedef struct {
    const char *key;
    const char *names[MOST_NAMES]; /* the likeliest first; each serves as a key too */
    bool may_lie_outside;          /* at the top level, though the plant is in a struct */
} role_entry;

/* A plain C and D are the measurement, so they are candidates only by choice. */
static const role_entry roles[ROLE_COUNT] = {
    [ROLE_A] = {"A", {"A"}, false},
    [ROLE_B2] = {"B2", {"B2", "B", "Bu"}, false},
    [ROLE_B1] = {"B1", {"B1", "Bw"}, false},
    [ROLE_E] = {"E", {"E"}, false},
    [ROLE_Q] = {"Q", {"Q"}, true},
    [ROLE_R] = {"R", {"R"}, true},
    [ROLE_N] = {"N", {"N"}, true},
    [ROLE_C] = {"C", {"C1"}, false},
    [ROLE_D] = {"D", {"D12"}, false},
    [ROLE_TS] = {"Ts", {"Ts", "dt", "ts", "TS"}, true},
    [ROLE_STATE_NAMES] = {"state_names", {"state_names", "StateName", "stname"}, true},
    [ROLE_INPUT_NAMES] = {"input_names", {"input_names", "InputName", "inname"}, true},
};

typedef struct {
    char prefix[MAT_NAME_SIZE];
    bool small_letters; /* the plant is a, b, c, d */
} scope;

const char *role_key(role which)
{
    return roles[which].key;
}

static bool is_key(const char *text, size_t length, const char *key)
{
    return key && is_word(text, length, key);
}

static role role_named(const char *text, size_t length)
{
    for (role which = 0; which < ROLE_COUNT; which++)
        for (int k = 0; k < MOST_NAMES; k++)
            if (is_key(text, length, roles[which].key) ||
                is_key(text, length, roles[which].names[k]))
                return which;
    return ROLE_COUNT;
}

static const char *inventory(selection *pick)
{
    writer out = {0};
    put_inventory(&out, pick, false);
    writer_put(&out, out.length ? "" : "nothing");
    return selection_keep(pick, &out);
}

static slq_code apply_choice(selection *pick, const char *choice)
{
    const char *equals = strchr(choice, '=');
    const role which = equals ? role_named(choice, (size_t)(equals - choice)) : ROLE_COUNT;
    if (which == ROLE_COUNT)
        return error_set(pick->error, SLQ_ERROR_ARGUMENT,
                         "Write KEY=VARIABLE, or KEY= for none. The keys are A, B2, B1, E, Q, R, "
                         "N, C, D, Ts, state_names and input_names.",
                         "'%s' is not a choice of a variable", choice);
    candidate_variable *entry = &pick->roles[which];
    if (entry->chosen)
        return error_set(pick->error, SLQ_ERROR_ARGUMENT, "Keep one of the two.",
                         "%s is chosen twice", role_key(which));
    const char *name = equals + 1;
    *entry = (candidate_variable){*name ? mat_file_find(&pick->file, name) : NULL, .chosen = true};
    if (!entry->variable && (*name || which <= ROLE_B2))
        return error_set(pick->error, SLQ_ERROR_ARGUMENT,
                         "Choose one of these. A field of a struct is written as in A=sys.A.",
                         "there is no variable '%s' for %s; the file holds %s", name,
                         role_key(which), inventory(pick));
    return SLQ_OK;
}

static const mat_variable *find_named(const selection *pick, const char *prefix, const char *name,
                                      bool small_letters)
{
    char full[2 * MAT_NAME_SIZE];
    snprintf(full, sizeof full, "%s%s", prefix, name);
    for (char *letter = full + strlen(prefix); small_letters && *letter; letter++)
        *letter = lower_case(*letter);
    const mat_variable *found = mat_file_find(&pick->file, full);
    for (role which = 0; found && which < ROLE_COUNT; which++)
        if (pick->roles[which].chosen && pick->roles[which].variable == found)
            return NULL;
    return found;
}

static const mat_variable *find_in(const selection *pick, const scope *where, role which)
{
    const mat_variable *found = NULL;
    for (int k = 0; k < MOST_NAMES && roles[which].names[k] && !found; k++) {
        found = find_named(pick, where->prefix, roles[which].names[k], where->small_letters);
        if (!found && where->small_letters)
            found = find_named(pick, where->prefix, roles[which].names[k], false);
    }
    if (!found && *where->prefix && roles[which].may_lie_outside)
        return find_in(pick, &(scope){0}, which);
    return found;
}

static const char *own_name(const mat_variable *variable)
{
    const char *dot = strrchr(variable->name, '.');
    return dot ? dot + 1 : variable->name;
}

static scope scope_of(const mat_variable *A)
{
    scope where = {.small_letters = strcmp(own_name(A), "a") == 0};
    memcpy(where.prefix, A->name, (size_t)(own_name(A) - A->name));
    return where;
}

static bool heads_plant(const selection *pick, const mat_variable *variable)
{
    if (!is_key(own_name(variable), strlen(own_name(variable)), "A"))
        return false;
    const scope where = scope_of(variable);
    const bool is_square = variable->kind == VARIABLE_MATRIX && variable->rows == variable->cols;
    if (where.small_letters && (!is_square || find_named(pick, where.prefix, "A", false)))
        return false;
    return variable == mat_file_find(&pick->file, variable->name) &&
           (pick->roles[ROLE_B2].chosen || find_in(pick, &where, ROLE_B2));
}

static slq_code refuse_no_plant(selection *pick)
{
    bool has_object = false;
    for (int k = 0; k < pick->file.count; k++)
        has_object = has_object || pick->file.variables[k].kind == VARIABLE_OBJECT;
    const char *advice =
        has_object ? "An object, such as an ss model, can only be opened by its own program. "
                     "There, run [A, B] = ssdata(sys); save('plant.mat', 'A', 'B', '-v7')."
        : mat_file_find(&pick->file, "Ad")
            ? "Choose the variables: sparselq import FILE A=VARIABLE B2=VARIABLE. They must be "
              "continuous-time, which Ad and Bd seldom are."
            : "Choose the variables: sparselq import FILE A=VARIABLE B2=VARIABLE.";
    return error_set(pick->error, SLQ_ERROR_FORMAT, advice,
                     "found no plant, that is, no matrices A and B; the file holds %s",
                     inventory(pick));
}

/* The plant at the top level comes before those in structs. */
static slq_code find_A(selection *pick)
{
    const mat_variable *first = NULL;
    writer names = {0};
    int count = 0;
    for (int k = 0; k < pick->file.count; k++) {
        const mat_variable *variable = &pick->file.variables[k];
        if (!heads_plant(pick, variable))
            continue;
        if (own_name(variable) == variable->name)
            pick->roles[ROLE_A].variable = variable;
        first = first ? first : variable;
        if (count++ < MOST_SCOPES_SHOWN)
            writer_format(&names, "%s%s", count > 1 ? ", " : "", variable->name);
    }
    const char *list = selection_keep(pick, &names);
    if (count == 1)
        pick->roles[ROLE_A].variable = first;
    if (pick->roles[ROLE_A].variable)
        return SLQ_OK;
    if (!first)
        return refuse_no_plant(pick);
    error_set(pick->error, SLQ_ERROR_FORMAT, NULL, "the file holds %d plants: %s%s", count, list,
              count > MOST_SCOPES_SHOWN ? " and more" : "");
    error_advise(pick->error, "Choose one: sparselq import FILE 'A=%s'.", first->name);
    return SLQ_ERROR_FORMAT;
}

slq_code select_candidates(selection *pick, const char *const *choices, int choice_count)
{
    slq_code code = SLQ_OK;
    for (int k = 0; k < choice_count && code == SLQ_OK; k++)
        code = apply_choice(pick, choices[k]);
    if (code == SLQ_OK && !pick->roles[ROLE_A].chosen)
        code = find_A(pick);
    if (code != SLQ_OK)
        return code;
    const scope where = scope_of(pick->roles[ROLE_A].variable);
    for (role which = ROLE_B2; which < ROLE_COUNT; which++)
        if (!pick->roles[which].chosen)
            pick->roles[which].variable = find_in(pick, &where, which);
    if (pick->roles[ROLE_B2].variable)
        return SLQ_OK;
    return error_set(pick->error, SLQ_ERROR_FORMAT, "Choose it too, by adding B2=VARIABLE.",
                     "found no input matrix B beside '%s'; the file holds %s",
                     pick->roles[ROLE_A].variable->name, inventory(pick));
}
