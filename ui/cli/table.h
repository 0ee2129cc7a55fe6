/* The commands and the options. Parsing and help both read these two tables. */
#ifndef SLQ_CLI_TABLE_H
#define SLQ_CLI_TABLE_H

#include "cli/report.h"

typedef enum {
    COMMAND_EXPLORE,
    COMMAND_SOLVE,
    COMMAND_SWEEP,
    COMMAND_COMPARE,
    COMMAND_CHECK,
    COMMAND_IMPORT,
    COMMAND_EXPORT,
    COMMAND_REPORT,
    COMMAND_LESSON,
    COMMAND_REPRODUCE,
    COMMAND_MODELS,
    COMMAND_HELP,
    COMMAND_COUNT,
} command_id;

typedef enum {
    OPTION_GAMMA,
    OPTION_BLOCKS,
    OPTION_MAX_LOSS,
    OPTION_PATTERN,
    OPTION_SET,
    OPTION_INPUTS,
    OPTION_STATES,
    OPTION_OUTPUTS,
    OPTION_PERIOD,
    OPTION_DELAY,
    OPTION_FEEDBACK,
    OPTION_ORDER,
    OPTION_ALLOW_DRIFT,
    OPTION_MIN_DECAY,
    OPTION_MIN_DAMPING,
    OPTION_MAX_SENSITIVITY,
    OPTION_MAX_INPUT_RMS,
    OPTION_MAX_OUTAGE_LOSS,
    OPTION_OBJECTIVE,
    OPTION_NO_RELAXATION,
    OPTION_METHOD,
    OPTION_ETA,
    OPTION_XI,
    OPTION_START,
    OPTION_MAX_ITER,
    OPTION_TOL,
    OPTION_WARM_GAMMA,
    OPTION_NO_REFINE,
    OPTION_NO_POLISH,
    OPTION_REFINE,
    OPTION_POLISH,
    OPTION_CERTIFY,
    OPTION_TIME_LIMIT,
    OPTION_THREADS,
    OPTION_OUTPUT,
    OPTION_FORMAT,
    OPTION_MODEL,
    OPTION_PRECISION,
    OPTION_PER_AGENT,
    OPTION_TRACE,
    OPTION_QUIET,
    OPTION_PRINT,
    OPTION_CHECK,
    OPTION_NO_MOUSE,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
} option_id;

typedef struct command_call command_call;

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    int least_operands, most_operands;
    const char *summary, *details;
    const char *example; /* the arguments of a typical call */
} command_entry;

typedef struct {
    const char *name;
    const char *value; /* what help calls its value; NULL where it takes none */
    const char *help;
    unsigned commands; /* one bit for each command_id that takes it */
    char letter;
    const char *heading; /* starts a new group in the help */
} option_entry;

extern const command_entry command_table[COMMAND_COUNT];
extern const option_entry option_table[OPTION_COUNT];

bool command_takes(command_id command, option_id option);

/* Each is in the file of its name, and main.c calls it. */
exit_status command_explore(const command_call *call);
exit_status command_solve(const command_call *call);
exit_status command_sweep(const command_call *call);
exit_status command_compare(const command_call *call);
exit_status command_check(const command_call *call);
exit_status command_import(const command_call *call);
exit_status command_export(const command_call *call);
exit_status command_report(const command_call *call); /* in review.c */
exit_status command_lesson(const command_call *call);
exit_status command_reproduce(const command_call *call);
exit_status command_models(const command_call *call);
exit_status command_help(const command_call *call);

#endif
