/* Following a MATLAB script without running it. What cannot be followed makes the variables that it
 * may change unknown, each with the line and the reason, and is otherwise passed over. */
#ifndef SLQ_SCRIPT_H
#define SLQ_SCRIPT_H

#include "io/expression/variables.h"

enum { MAX_SCRIPT_BYTES = 16 << 20, MAX_PLANT_CALLS = 256 };

typedef enum { CALL_LQR, CALL_DLQR, CALL_LQRD, CALL_SS } plant_function;

/* A call that tells what the plant is. Where it cannot be followed, its one argument says why. */
typedef struct {
    plant_function function;
    place at;
    argument_list arguments;
    bool is_dual;          /* its A is transposed, as in the design of an observer */
    expression_value step; /* Ts or dt at that point, where the script has such a number */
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
const char *plant_function_name(plant_function function);
/* Ts or dt, where that is a positive number now; else unknown, without a reason. */
expression_value script_sample_time(const followed_script *script);

#endif
