/* OpenBLAS prepares a thread for each core as it is loaded, each with a buffer of 128 MB. Under a
 * memory cap that hangs or kills the program before main, and without one it wastes time. So it is
 * made to load with one thread; the library starts more later, where they pay and fit.
 * setenv cannot serve for this, because libc resets the environment after the first function here.
 */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for the affinity calls */
#include "cli/call.h"

#include <cblas.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

static cpu_set_t allowed;
/* Or clang, which takes the constructor for the first code to run, deletes it. */
static volatile bool narrowed;

static void hide_cores(void)
{
    const int core = sched_getcpu();
    if (core < 0 || core >= CPU_SETSIZE || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)core, &one);
    narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

/* The OpenMP build heeds only its variable. Starting again doubles the time to load. */
static void restart_with_one_thread(char **arguments, char **environment)
{
    static char setting[] = "OMP_NUM_THREADS=1";
    const size_t name_length = strlen("OMP_NUM_THREADS=");
    size_t count = 0, kept = 0;
    for (; environment[count]; count++)
        if (strcmp(environment[count], setting) == 0)
            return;
    char **changed = calloc(count + 2, sizeof *changed);
    if (!changed)
        return;
    for (size_t k = 0; k < count; k++)
        if (strncmp(environment[k], setting, name_length) != 0)
            changed[kept++] = environment[k];
    changed[kept] = setting;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the program's path comes as a number */
    execve((const char *)getauxval(AT_EXECFN), arguments, changed);
    free(changed);
}

/* The OpenMP build maps that thread's buffer as it loads, and retries for ever where it fails. */
static void require_first_buffer(void)
{
    static const char refusal[] = "sparselq: OpenBLAS's OpenMP build needs 136 MB to load, and the "
                                  "limit on this process leaves less\n"
                                  "  Raise the limit: see 'ulimit -v' and 'ulimit -d'.\n";
    const size_t bytes = 136000000;
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED) {
        (void)!write(STDERR_FILENO, refusal, sizeof refusal - 1);
        _exit(STATUS_BAD_CALL);
    }
    munmap(trial, bytes);
}

static void load_with_one_thread(int count, char **arguments, char **environment)
{
    (void)count;
    if (openblas_get_parallel() == OPENBLAS_THREAD) {
        hide_cores();
    } else if (openblas_get_parallel() == OPENBLAS_OPENMP) {
        require_first_buffer();
        restart_with_one_thread(arguments, environment);
    }
}

typedef void start_function(int count, char **arguments, char **environment);

/* This runs before any shared library is initialised, and a constructor after all of them. */
__attribute__((section(".preinit_array"), used)) static start_function *const first =
    load_with_one_thread;

__attribute__((constructor)) static void show_cores(void)
{
    if (narrowed)
        sched_setaffinity(0, sizeof allowed, &allowed);
}
