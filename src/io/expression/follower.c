#include "io/expression/follower.h"

script_name name_at(const char *at)
{
    script_name name = {""};
    const size_t length = name_length(at);
    memcpy(name.text, at, length <= MAX_VARIABLE_NAME ? length : 0);
    return name;
}

bool is_among(const char *name, const char *words)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(words, name); length > 0 && at; at = strstr(at + 1, name))
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

placed_text placed(const script_follower *follower, const char *at)
{
    locator places = follower->places;
    return (placed_text){at, locate(&places, at)};
}

/* Past the limits there is not even room for that. */
bool unknown_value(const script_follower *follower, expression_value *value)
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

bool set_unknown(const script_follower *follower, const char *name)
{
    expression_value value;
    return unknown_value(follower, &value) && variables_set(follower->evaluator, name, value);
}

bool doubt_all(const script_follower *follower, const char *name)
{
    variable_table *table = &follower->script->variables;
    evaluator_set_fault(follower->evaluator, "'%.64s' may set any variable", name);
    table->doubted_at = ++table->time;
    return unknown_value(follower, &table->doubt);
}

bool forget_names(const script_follower *follower, const char *text, const char *reason)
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
