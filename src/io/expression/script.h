/* Following a MATLAB script without running it. What cannot be followed makes the variables that it
 * may change unknown, each with the line and the reason, and is otherwise passed over. */
#ifndef SLQ_SCRIPT_H
#define SLQ_SCRIPT_H

#include "io/expression/variables.h"

enum { MAX_SCRIPT_BYTES = 16 << 20, MAX_PLANT_CALLS = 256 };

typedef enum {
    CALL_DESIGN,
    CALL_RICCATI,
    CALL_SYSTEM,
    CALL_PLACEMENT,
    CALL_SAMPLING,
    CALL_ESTIMATOR,
} call_kind;

typedef enum {
    WEIGHTS_ON_STATES,
    WEIGHTS_AND_PERIOD,
    WEIGHTS_ON_OUTPUTS,
    WEIGHTS_ON_INTEGRALS, /* on the states, and then on the integrals of the outputs */
} weight_form;

typedef struct {
    const char *name;
    call_kind kind;
    weight_form form;
    bool is_discrete;
} plant_function;

/* A call that tells of the plant. Where it cannot be followed, its one argument says why. An
 * observer's, as in lqr(A', C', Q, R), is not recorded. */
typedef struct {
    const plant_function *function;
    place at;
    argument_list arguments;
    bool is_conditional;       /* inside a loop or a branch */
    const state_space *system; /* as the statement assigned it to a variable; or NULL */
    expression_value step;     /* Ts or dt at that point, where the script has such a number */
} plant_call;

/* Starts as {0}. */
typedef struct {
    evaluator evaluator;
    variable_table variables; /* as they are at the end */
    plant_call *calls;
    int call_count;
} followed_script;

/* The caller releases the variables, after a failure too. */
bool script_follow(reader *in, const char *text, followed_script *script);
/* Ts or dt, where that is a positive number now; else unknown, without a reason. */
expression_value script_sample_time(const followed_script *script);

#endif
