#include "explorer/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const int deferred[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGUSR1,  SIGUSR2,
                               SIGALRM, SIGPIPE, SIGXCPU, SIGTSTP, SIGWINCH, SIGCONT};
static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};

/* A handler has no argument to reach its state by. Blocking the signals for a signalfd would not
 * do, because OpenBLAS starts its threads before main. */
static struct {
    int pipe[2];
    struct sigaction before[NSIG];
    terminal_rescue rescue;
    volatile sig_atomic_t can_rescue;
} handling;

static void defer(int number)
{
    int saved = errno;
    unsigned char byte = (unsigned char)number;
    /* A full pipe has woken the main loop already. */
    (void)!write(handling.pipe[1], &byte, 1);
    errno = saved;
}

static void rescue_terminal(int number)
{
    if (handling.can_rescue) {
        (void)!write(STDOUT_FILENO, handling.rescue.sequence, strlen(handling.rescue.sequence));
        tcsetattr(handling.rescue.descriptor, TCSANOW, &handling.rescue.modes);
    }
    sigaction(number, &handling.before[number], NULL);
    raise(number);
}

static void handle(int number, void (*handler)(int), struct sigaction *before)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, before);
}

/* What was ignored at the start stays so, but for the two that only ask for a new frame. */
static void defer_unless_ignored(int number)
{
    sigaction(number, NULL, &handling.before[number]);
    if (handling.before[number].sa_handler != SIG_IGN || number == SIGWINCH || number == SIGCONT)
        handle(number, defer, NULL);
}

int signals_catch(void)
{
    if (pipe(handling.pipe) != 0)
        return -1;
    for (int end = 0; end < 2; end++)
        fcntl(handling.pipe[end], F_SETFL, O_NONBLOCK);
    for (size_t i = 0; i < sizeof deferred / sizeof *deferred; i++)
        defer_unless_ignored(deferred[i]);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        handle(fatal[i], rescue_terminal, &handling.before[fatal[i]]);
    /* A file past the size limit is then a failed write, like any other. */
    handle(SIGXFSZ, SIG_IGN, &handling.before[SIGXFSZ]);
    return handling.pipe[0];
}

void signals_release(void)
{
    handling.can_rescue = false;
    for (size_t i = 0; i < sizeof deferred / sizeof *deferred; i++)
        sigaction(deferred[i], &handling.before[deferred[i]], NULL);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        sigaction(fatal[i], &handling.before[fatal[i]], NULL);
    sigaction(SIGXFSZ, &handling.before[SIGXFSZ], NULL);
    close(handling.pipe[0]);
    close(handling.pipe[1]);
}

void signals_set_rescue(const terminal_rescue *rescue)
{
    handling.rescue = *rescue;
    handling.can_rescue = true;
}

int signals_next(void)
{
    unsigned char byte;
    return read(handling.pipe[0], &byte, 1) == 1 ? byte : 0;
}

void signals_suspend(void)
{
    handle(SIGTSTP, SIG_DFL, NULL);
    raise(SIGTSTP);
    handle(SIGTSTP, defer, NULL);
}
