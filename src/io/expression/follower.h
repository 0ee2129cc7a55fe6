/* The state of following a script, and what the files for each kind of statement share. A function
 * that returns false has set the reader's error. */
#ifndef SLQ_FOLLOWER_H
#define SLQ_FOLLOWER_H

#include "io/expression/script.h"
#include "io/expression/statements.h"
#include "io/text/characters.h"

typedef struct {
    followed_script *script;
    evaluator *evaluator;
    const char *text; /* a copy of the script, in which the present statement ends in a zero */
    locator places;   /* at the start of that statement */
    int depth;        /* of loops and branches */
    int loop;         /* the depth of the outermost loop, or 0 */
    int skipped;      /* the depth of the function definition that is passed over, or 0 */
    bool has_begun, is_function, has_ended;
    bool may_have_ended; /* by a return inside a branch */
} script_follower;

typedef struct {
    char text[MAX_VARIABLE_NAME + 1];
} script_name;

/* Empty where there is none, or it is too long. */
script_name name_at(const char *at);
/* `words` has a blank before and after each. */
bool is_among(const char *name, const char *words);
placed_text placed(const script_follower *follower, const char *at);

/* These two stand for the evaluator's present fault. */
bool unknown_value(const script_follower *follower, expression_value *value);
bool set_unknown(const script_follower *follower, const char *name);
/* Every variable becomes unknown, because of the command `name`. */
bool doubt_all(const script_follower *follower, const char *name);
/* Each name in the text becomes unknown. */
bool forget_names(const script_follower *follower, const char *text, const char *reason);

/* plant_calls.c */
bool record_calls(const script_follower *follower, const char *text);
/* Tells the call with which this text starts, if any, what system it gave. */
void link_call(const script_follower *follower, const char *text, const expression_value *value);
/* assignments.c */
bool follow_assignment(const script_follower *follower, const char *text, const char *equals);
/* commands.c: a statement that is neither an assignment nor part of a loop or a branch. */
bool follow_command(const script_follower *follower, const char *name, const char *rest);

#endif
