/* OpenBLAS starts a thread for each core as it is loaded, each with a buffer of 128 MB. Under a
 * memory cap that hangs or kills the program before main, and without one it wastes time. So it is
 * shown a single core while it loads; the library starts threads later, where they pay and fit.
 * The environment cannot serve for this, because libc resets it after the first function here. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for the affinity calls */
#include <sched.h>
#include <stdbool.h>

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

/* This runs before any shared library is initialised, and a constructor after all of them. */
__attribute__((section(".preinit_array"), used)) static void (*const first)(void) = hide_cores;

__attribute__((constructor)) static void show_cores(void)
{
    if (narrowed)
        sched_setaffinity(0, sizeof allowed, &allowed);
}
