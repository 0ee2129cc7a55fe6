/* The calls in a script that tell what its plant is. */
#include "io/expression/follower.h"

static const plant_function functions[] = {
    {"lqr", CALL_DESIGN, WEIGHTS_ON_STATES, false},
    {"dlqr", CALL_DESIGN, WEIGHTS_ON_STATES, true},
    {"lqrd", CALL_DESIGN, WEIGHTS_AND_PERIOD, false},
    {"lqry", CALL_DESIGN, WEIGHTS_ON_OUTPUTS, false},
    {"lqi", CALL_DESIGN, WEIGHTS_ON_INTEGRALS, false},
    {"care", CALL_RICCATI, WEIGHTS_ON_STATES, false},
    {"icare", CALL_RICCATI, WEIGHTS_ON_STATES, false},
    {"dare", CALL_RICCATI, WEIGHTS_ON_STATES, true},
    {"idare", CALL_RICCATI, WEIGHTS_ON_STATES, true},
    {.name = "ss", .kind = CALL_SYSTEM},
    {.name = "dss", .kind = CALL_SYSTEM},
    {.name = "place", .kind = CALL_PLACEMENT},
    {.name = "acker", .kind = CALL_PLACEMENT},
    {.name = "c2d", .kind = CALL_SAMPLING},
    {.name = "kalman", .kind = CALL_ESTIMATOR},
    {.name = "lqe", .kind = CALL_ESTIMATOR},
    {.name = "dlqe", .kind = CALL_ESTIMATOR},
};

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

static bool starts_with_transpose(const char *at)
{
    at = skip_continued_blanks(at);
    at += name_length(at);
    return at[*at == '.'] == '\'' && *skip_continued_blanks(at + (*at == '.') + 1) == ',';
}

static bool record_call(const script_follower *follower, const plant_function *function,
                        const char *opening)
{
    followed_script *script = follower->script;
    evaluator *self = follower->evaluator;
    const placed_text source = placed(follower, opening);
    if (script->call_count == MAX_PLANT_CALLS)
        return READER_FAIL(self->in, source.at, "Keep the plant in a script of its own.",
                           "the script has more than the limit of %d calls of lqr, ss and the like",
                           MAX_PLANT_CALLS);
    plant_call *call = &script->calls[script->call_count++];
    *call = (plant_call){.function = function,
                         .at = source.at,
                         .is_conditional = follower->depth > 0,
                         .step = script_sample_time(script)};
    /* In a loop, a later statement may change the arguments for the next round. */
    if (follower->loop > 0)
        evaluator_set_fault(self, "%s is called inside a loop", function->name);
    else if (evaluate_arguments(self, source, NULL, &call->arguments) &&
             (call->arguments.count > 0 || EVALUATOR_FAIL(self, "the call has no arguments")))
        return true;
    call->arguments = (argument_list){POOL_ARRAY(&self->in->pool, expression_value, 1), 1};
    return call->arguments.items ? unknown_value(follower, call->arguments.items)
                                 : reader_no_memory(self->in);
}

static const plant_function *function_named(const char *name)
{
    for (size_t k = 0; k < sizeof functions / sizeof *functions; k++)
        if (strcmp(functions[k].name, name) == 0)
            return &functions[k];
    return NULL;
}

bool record_calls(const script_follower *follower, const char *text)
{
    for (const char *at = text; *at; at = skip_token(text, at)) {
        if (!is_letter(*at))
            continue;
        const script_name name = name_at(at);
        at += name_length(at) - 1;
        const char *opening = skip_blanks(at + 1);
        const plant_function *function = *opening == '(' ? function_named(name.text) : NULL;
        if (!function || variables_current(&follower->script->variables, name.text))
            continue;
        const bool is_for_observer =
            function->kind != CALL_SYSTEM && starts_with_transpose(opening + 1);
        if (!is_for_observer && !record_call(follower, function, opening))
            return false;
    }
    return true;
}

void link_call(const script_follower *follower, const char *text, const expression_value *value)
{
    if (value->kind != VALUE_SYSTEM)
        return;
    const place at = placed(follower, skip_blanks(text + name_length(text))).at;
    for (int k = 0; k < follower->script->call_count; k++) {
        plant_call *call = &follower->script->calls[k];
        if (call->at.line == at.line && call->at.column == at.column)
            call->system = value->system;
    }
}
