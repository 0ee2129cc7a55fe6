/* What a variable of a MAT-file can stand for, and the names that it usually has. */
#ifndef SLQ_ROLES_H
#define SLQ_ROLES_H

#include <stdbool.h>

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
    ROLE_C2,
    ROLE_D22,
    ROLE_TS,
    ROLE_STATE_NAMES,
    ROLE_INPUT_NAMES,
    ROLE_OUTPUT_NAMES,
    ROLE_COUNT,
} mat_role;

enum { MOST_NAMES = 4 };

typedef struct {
    const char *key;
    const char *names[MOST_NAMES]; /* the likeliest first; each serves as a key too */
    bool may_lie_outside;          /* at the top level, though the plant is in a struct */
} role_entry;

extern const role_entry ROLES[ROLE_COUNT];

const char *role_key(mat_role role);

#endif
