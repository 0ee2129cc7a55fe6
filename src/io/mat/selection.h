/* The choice of variables for a model, and the notes that explain it. */
#ifndef SLQ_MAT_SELECTION_H
#define SLQ_MAT_SELECTION_H

#include "io/mat/mat_file.h"
#include "io/write/writer.h"

/* What a variable can stand for. */
typedef enum {
    ROLE_A,
    ROLE_B2,
    ROLE_B1,
    ROLE_E,
    ROLE_Q,
    ROLE_R,
    ROLE_N,
    ROLE_C,
    ROLE_D,
    ROLE_TS,
    ROLE_STATE_NAMES,
    ROLE_INPUT_NAMES,
    ROLE_COUNT,
} role;

typedef struct {
    const mat_variable *variable; /* NULL where there is none, or none is wanted */
    bool chosen;                  /* by the user, so that a misfit is an error and not a note */
    bool taken;
    matrix value;
} candidate_variable;

typedef struct {
    mat_file file;
    memory_pool pool;
    candidate_variable roles[ROLE_COUNT];
    int states, inputs;
    matrix A, B2, B1, Q, R, N;
    slq_notes *notes;
    slq_error *error;
} selection;

/* choices.c: finds a candidate for each role, from the user's choices or by its usual names. */
slq_code select_candidates(selection *pick, const char *const *choices, int choice_count);
const char *role_key(role which);
/* plant.c, cost.c and names.c, in this order. */
slq_code select_plant(selection *pick);
slq_code select_cost(selection *pick);
slq_code select_names(selection *pick, role which, int count, const char *const **names);

enum { ANY_SIZE = 0 };

/* Loads a role's candidate where it is a finite matrix of this size, and marks it taken. Any
 * other is an error if it is `needed` or chosen, and else is passed over. */
slq_code selection_load(selection *pick, role which, int rows, int cols, bool needed);
/* Leaves a candidate out, with a note that ends in `reason`. For a chosen one it is an error. */
slq_code selection_pass_over(selection *pick, role which, const char *reason);
void selection_note(selection *pick, const char *advice, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* "3 by 2", "a struct" ... */
void put_shape(writer *out, const mat_variable *variable);
/* The variables with their shapes; with `spare`, only those that were not considered. */
void put_inventory(writer *out, const selection *pick, bool spare);
/* The writer's text, which then lives as long as the selection. */
const char *selection_keep(selection *pick, writer *out);

#endif
