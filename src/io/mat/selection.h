/* The choice of variables for a model, and the notes that explain it. */
#ifndef SLQ_MAT_SELECTION_H
#define SLQ_MAT_SELECTION_H

#include "io/mat/mat_file.h"
#include "io/mat/roles.h"
#include "io/write/writer.h"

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
    double dt;
    matrix A, B2, B1, Q, R, N, C2;
    slq_notes *notes;
    slq_error *error;
} mat_selection;

/* choices.c: finds a candidate for each role, from the user's choices or by its usual names. */
slq_code select_candidates(mat_selection *selection, const char *const *choices, int choice_count);
/* plant.c, cost.c and names.c, in this order. */
slq_code select_plant(mat_selection *selection);
slq_code select_cost(mat_selection *selection);
slq_code select_names(mat_selection *selection, mat_role role, int count,
                      const char *const **names);

enum { ANY_SIZE = 0 };

/* Loads a role's candidate where it is a finite matrix of this size, and marks it taken. Any
 * other is an error if it is `needed` or chosen, and else is passed over. */
slq_code selection_load(mat_selection *selection, mat_role role, int rows, int cols, bool needed);
/* Leaves a candidate out, with a note that ends in `reason`. For a chosen one it is an error. */
slq_code selection_pass_over(mat_selection *selection, mat_role role, const char *reason);
void selection_note(mat_selection *selection, const char *advice, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* "3 by 2", "a struct" ... */
void put_shape(writer *out, const mat_variable *variable);
/* The variables with their shapes; with `spare`, only those that were not considered. */
void put_inventory(writer *out, const mat_selection *selection, bool spare);
/* The writer's text, which then lives as long as the selection. */
const char *selection_keep(mat_selection *selection, writer *out);

#endif
