/* A command line, split into its command, operands and options. */
#ifndef SLQ_CLI_CALL_H
#define SLQ_CLI_CALL_H

#include "cli/table.h"

enum { MOST_SETTINGS = 256 };

struct command_call {
    command_id command;
    bool command_named; /* false where the explorer is meant by default */
    const char *const *operands;
    int operand_count;
    const char *values[OPTION_COUNT];    /* as typed; "" for a switch, NULL where not given */
    const char *settings[MOST_SETTINGS]; /* each value of --set */
    int setting_count;
};

/* Moves the operands to the front of `words`, which the call then points into. */
exit_status call_parse(int count, const char **words, command_call *call);
/* NULL past the last. */
const char *call_operand(const command_call *call, int index);
/* Refuses two options that were both given. */
exit_status call_exclude(const command_call *call, option_id first, option_id second,
                         const char *advice);

/* COMMAND_COUNT where there is none of that name, or none near it. */
command_id command_find(const char *name);
command_id command_nearest(const char *name);
exit_status refuse_command(const char *name);

#endif
