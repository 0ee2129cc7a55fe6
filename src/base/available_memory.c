#include "base/available_memory.h"

#include "base/control_group.h"
#include "base/error.h"
#include "base/parallel.h"

#include <math.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

/* OpenBLAS exports these without declaring them; they are NULL with a build that does not. */
void *blas_memory_alloc(int position) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

/* OpenBLAS's buffer, rounded up; and a thread's stack with its heap. */
static const double buffer_bytes = 136e6, thread_bytes = 80e6;

/* The buffers belong to the process, and so does their count. */
static pthread_mutex_t claiming = PTHREAD_MUTEX_INITIALIZER;
static int threads_served;

static double left_under(int resource, int field_of_statm)
{
    struct rlimit cap;
    if (getrlimit(resource, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY)
        return HUGE_VAL;
    const double pages = number_in_file("/proc/self", "statm", field_of_statm);
    return fmax(0.0, (double)cap.rlim_cur - pages * (double)sysconf(_SC_PAGESIZE));
}

static double address_space_left(void)
{
    return fmin(left_under(RLIMIT_AS, 0), left_under(RLIMIT_DATA, 5));
}

double available_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(fmin(physical > 0.0 ? physical : HUGE_VAL, control_group_bytes("")),
                address_space_left());
}

/* Every thread but the first may come twice: as OpenBLAS's own, and as one that calls it. */
static void serve(int threads)
{
    void *buffers[2 * PARALLEL_MAX_THREADS];
    int count = 0;
    while (blas_memory_alloc && count < 2 * threads - 1 && address_space_left() >= buffer_bytes)
        buffers[count++] = blas_memory_alloc(0);
    while (count > 0)
        blas_memory_free(buffers[--count]);
    threads_served = threads;
}

slq_code blas_claim_buffer(slq_error *error)
{
    pthread_mutex_lock(&claiming);
    const double left = threads_served > 0 ? HUGE_VAL : address_space_left();
    if (isfinite(left) && left >= buffer_bytes)
        serve(1);
    pthread_mutex_unlock(&claiming);
    if (left >= buffer_bytes)
        return SLQ_OK;
    return error_set(error, SLQ_ERROR_MEMORY, "Raise the limit: see 'ulimit -v' and 'ulimit -d'.",
                     "OpenBLAS needs %.0f MB of memory for any plant, and the limit on this "
                     "process leaves %.0f MB",
                     buffer_bytes / 1e6, left / 1e6);
}

int blas_claim_threads(int wanted, double bytes_each)
{
    pthread_mutex_lock(&claiming);
    const double left = address_space_left();
    if (isfinite(left) && wanted > threads_served) {
        const double spare = left - bytes_each * threads_served;
        const double more = floor(spare / (2.0 * buffer_bytes + thread_bytes + bytes_each));
        if (more >= 1.0)
            serve((int)fmin(wanted, threads_served + more));
        wanted = threads_served > 1 ? threads_served : 1;
    }
    pthread_mutex_unlock(&claiming);
    return wanted;
}
