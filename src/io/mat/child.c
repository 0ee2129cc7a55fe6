#include "io/mat/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

enum { CPU_SECONDS = 20, SPARE_MEGABYTES = 2048 };

bool channel_send(int channel, const void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t more = send(channel, (const char *)bytes + done, count - done, MSG_NOSIGNAL);
        if (more < 0 && errno != EINTR)
            return false;
        done += more > 0 ? (size_t)more : 0;
    }
    return true;
}

bool channel_receive(int channel, void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t more = read(channel, (char *)bytes + done, count - done);
        if (more == 0 || (more < 0 && errno != EINTR))
            return false;
        done += more > 0 ? (size_t)more : 0;
    }
    return true;
}

static void lower_limit(int resource, rlim_t value)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && value < limit.rlim_cur)
        setrlimit(resource, &(struct rlimit){value, value});
}

static void limit_memory(void)
{
    char pages[64] = "";
    const int file = open("/proc/self/statm", O_RDONLY);
    if (file < 0)
        return;
    if (read(file, pages, sizeof pages - 1) > 0)
        lower_limit(RLIMIT_AS, strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) +
                                   ((rlim_t)SPARE_MEGABYTES << 20));
    close(file);
}

static int isolate(int channel)
{
    sigset_t none;
    sigemptyset(&none);
    for (int number = 1; number < NSIG; number++)
        signal(number, number == SIGINT ? SIG_IGN : SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    channel = fcntl(channel, F_DUPFD, STDERR_FILENO + 1);
    const int nowhere = open("/dev/null", O_WRONLY);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (dup2(nowhere, stream) < 0)
            close(stream);
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, CPU_SECONDS);
    limit_memory();
    return channel;
}

/* _Fork copies the locks of malloc and stdio as they are, and one that another thread held stays
 * held for ever. This takes them at once, so that such a child dies early and can be replaced. */
static void report_ready(int channel)
{
    enum { STARTING_SECONDS = 1, PAST_THE_THREAD_CACHE = 4096 };
    alarm(STARTING_SECONDS);
    void *volatile block = malloc(PAST_THE_THREAD_CACHE);
    free(block);
    FILE *stream = fopen("/dev/null", "re");
    if (stream)
        (void)fclose(stream);
    alarm(CHILD_WAITING_SECONDS);
    if (!channel_send(channel, "", 1))
        _exit(0);
}

int child_start(int channel)
{
    channel = isolate(channel);
    report_ready(channel);
    return channel;
}
