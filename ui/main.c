#include "cli/call.h"
#include "cli/help.h"
#include "cli/interrupt.h"
#include "cli/output.h"

#include <assert.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

/* Makes every failed write an error that can be reported. */
static void prepare_streams(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* A closed stream's number would go to the next file opened. This stand-in fails when used. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            _exit(STATUS_BAD_CALL);
    /* Whole lines, so that the messages of jobs that share a log do not mix. */
    setvbuf(stderr, NULL, _IOLBF, 0);
}

static exit_status run_command(const command_call *call)
{
    static exit_status (*const commands[COMMAND_COUNT])(const command_call *) = {
        [COMMAND_EXPLORE] = command_explore,     [COMMAND_SOLVE] = command_solve,
        [COMMAND_SWEEP] = command_sweep,         [COMMAND_COMPARE] = command_compare,
        [COMMAND_CHECK] = command_check,         [COMMAND_IMPORT] = command_import,
        [COMMAND_EXPORT] = command_export,       [COMMAND_LESSON] = command_lesson,
        [COMMAND_REPRODUCE] = command_reproduce, [COMMAND_MODELS] = command_models,
        [COMMAND_HELP] = command_help,           [COMMAND_REPORT] = command_report,
    };
    assert(commands[call->command]);
    return commands[call->command](call);
}

static exit_status dispatch(const command_call *call)
{
    if (call->values[OPTION_HELP] && call->command_named)
        print_command_help(call->command);
    else if (call->values[OPTION_HELP])
        print_overview();
    else if (call->values[OPTION_VERSION])
        printf("sparselq %s\n", slq_version());
    else
        return run_command(call);
    return STATUS_OK;
}

int main(int argc, const char **argv)
{
    prepare_streams();
    interrupt_install();
    command_call call;
    exit_status status = call_parse(argc - 1, argv + 1, &call);
    if (status == STATUS_OK)
        status = dispatch(&call);
    if (output_flush() != STATUS_OK)
        status = STATUS_BAD_CALL;
    return interrupt_finish((int)status);
}
