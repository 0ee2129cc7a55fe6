#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

/* A signal handler has no argument to carry these. */
static _Atomic(slq_cancel *) deferred;
static atomic_int received;
static atomic_llong first_received_ms;

enum { SIGNAL_STATUS = 128, GRACE_MS = 1000 };

static void on_signal(int number)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const long long now_ms = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
    /* One request can arrive twice: timeout(1) signals the process, and then its group. */
    if (!received)
        first_received_ms = now_ms;
    slq_cancel *cancel = deferred;
    if (!cancel || now_ms - first_received_ms >= GRACE_MS)
        _exit(SIGNAL_STATUS + number);
    received = number;
    slq_cancel_set(cancel, true);
}

/* A shell ignores Ctrl-C for a job in the background, which must then go on. */
static void catch_unless_ignored(int number)
{
    struct sigaction before;
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler == SIG_IGN)
        return;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void interrupt_install(void)
{
    catch_unless_ignored(SIGINT);
    catch_unless_ignored(SIGTERM);
}

const slq_cancel *interrupt_defer(void)
{
    if (!deferred)
        deferred = slq_cancel_create();
    return deferred;
}

int interrupt_finish(int status)
{
    slq_cancel_destroy(atomic_exchange(&deferred, NULL));
    return received ? SIGNAL_STATUS + received : status;
}
