/* The functions and constants that expressions know. */
#ifndef SLQ_FUNCTIONS_H
#define SLQ_FUNCTIONS_H

#include "io/expression/evaluator.h"

typedef struct function_entry function_entry;

/* NULL where there is none. */
const function_entry *function_find(const char *name);
bool function_call(evaluator *self, const function_entry *function, argument_list arguments,
                   expression_value *result);

/* systems.c */
bool call_ss(evaluator *self, argument_list arguments, expression_value *result);
bool call_c2d(evaluator *self, argument_list arguments, expression_value *result);
bool call_ssdata(evaluator *self, argument_list arguments, expression_value *result);
bool call_expm(evaluator *self, argument_list arguments, expression_value *result);
/* sys.A and the like. */
bool system_field(evaluator *self, const state_space *system, const char *field,
                  expression_value *result);
/* Whether this property of a system is a label, which leaves its dynamics alone. */
bool is_label_property(const char *name);
/* Fails unless A is square and not empty, and B has its rows and some columns. */
bool check_dynamics(evaluator *self, const expression_value *A, const expression_value *B);

#endif
