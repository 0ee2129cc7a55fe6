/* The functions and constants that expressions know. */
#ifndef SLQ_FUNCTIONS_H
#define SLQ_FUNCTIONS_H

#include "io/expression/evaluator.h"

typedef struct function_entry function_entry;

/* NULL where there is none. */
const function_entry *function_find(const char *name);
bool function_call(evaluator *self, const function_entry *function, argument_list arguments,
                   expression_value *result);

/* The count of the arguments is checked, and so is their kind where all must be matrices. */
typedef bool function_body(evaluator *self, argument_list arguments, expression_value *result);

/* building.c */
function_body call_zeros, call_ones, call_eye, call_diag, call_blkdiag, call_kron, call_repmat,
    call_reshape, call_toeplitz, call_linspace, call_cat, call_triu, call_tril, call_flipud,
    call_fliplr, call_circshift, call_spdiags, call_sparse;

/* reductions.c */
function_body call_sum, call_prod, call_min, call_max, call_mean, call_trace, call_norm;
/* The argument at `index`. Without one, it is down the first argument's columns, or along its
 * single row. */
bool read_dimension(evaluator *self, argument_list arguments, int index, int *dimension);

/* systems.c */
function_body call_ss, call_dss, call_c2d, call_c2dm, call_ssdata, call_order, call_tf2ss,
    call_expm;
/* The system with pairs of a name and a value set, as in set(sys, 'Ts', 0.1). */
bool system_with(evaluator *self, const state_space *system, argument_list pairs,
                 expression_value *result);
/* sys.A and the like. */
bool system_field(evaluator *self, const state_space *system, const char *field,
                  expression_value *result);
/* Whether this property of a system is a label, which leaves its dynamics alone. */
bool is_label_property(const char *name);
/* Fails unless A is square and not empty, and B has its rows and some columns. */
bool check_dynamics(evaluator *self, const expression_value *A, const expression_value *B);

#endif
