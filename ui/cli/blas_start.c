/* OpenBLAS is loaded with one thread; the library starts more later, where they are safe, pay and
 * fit. Left alone it prepares a thread for each core, each with a buffer of 128 MB, which under a
 * memory cap hangs or kills the program before main.
 *
 * Only the environment tells it so, and libc undoes a setenv that comes early enough. So the
 * program starts again with the variable set. For valgrind, set it beforehand. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for strverscmp */
#include "cli/call.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

/* Returns where the environment has the setting already, or the program cannot be started. */
static void restart_with(char *setting, char **arguments, char **environment)
{
    const size_t name_length = strcspn(setting, "=") + 1;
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

/* The OpenMP build and the newer pthread builds map that thread's buffer as they load. Where that
 * fails, they retry for ever or end the program. */
static void require_first_buffer(void)
{
    static const char refusal[] = "sparselq: this build of OpenBLAS needs 136 MB to load, and the "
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
    static char for_openmp[] = "OMP_NUM_THREADS=1", for_others[] = "OPENBLAS_NUM_THREADS=1";
    const bool is_openmp = openblas_get_parallel() == OPENBLAS_OPENMP;
    (void)count;
    restart_with(is_openmp ? for_openmp : for_others, arguments, environment);
    if (is_openmp || (openblas_get_parallel() == OPENBLAS_THREAD &&
                      strverscmp(openblas_get_config(), "OpenBLAS 0.3.28") >= 0))
        require_first_buffer();
}

typedef void start_function(int count, char **arguments, char **environment);

/* This runs before any shared library is initialised. */
__attribute__((section(".preinit_array"), used)) static start_function *const first =
    load_with_one_thread;
