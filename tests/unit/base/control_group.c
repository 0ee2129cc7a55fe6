/* The limits of control groups, read from a stand-in for /proc and /sys. */
#include "base/control_group.h"
#include "check.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int make_root(void **state)
{
    *state = strdup("/tmp/sparselq-test-XXXXXX");
    return *state && mkdtemp(*state) ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static int remove_root(void **state)
{
    const int failed = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failed;
}

static void put(const char *root, const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void version_2_takes_the_least_of_a_group_and_those_above(void **state)
{
    put(*state, "proc/self/cgroup", "0::/jobs/7\n");
    put(*state, "sys/fs/cgroup/jobs/7/cpu.max", "max 100000\n");
    put(*state, "sys/fs/cgroup/jobs/7/memory.max", "max\n");
    assert_true(isinf(control_group_cores(*state)) && isinf(control_group_bytes(*state)));
    put(*state, "sys/fs/cgroup/jobs/cpu.max", "150000 100000\n");
    put(*state, "sys/fs/cgroup/cpu.max", "400000 100000\n");
    put(*state, "sys/fs/cgroup/memory.max", "8000000000\n");
    assert_near(control_group_cores(*state), 1.5, 0.0);
    assert_near(control_group_bytes(*state), 8e9, 0.0);
}

static void version_1_has_a_group_for_each_controller(void **state)
{
    put(*state, "proc/self/cgroup", "5:cpuset:/other\n4:cpuacct,cpu:/job\n3:memory:/step\n");
    put(*state, "sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "10000\n");
    put(*state, "sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000\n");
    put(*state, "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n");
    put(*state, "sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
    assert_true(isinf(control_group_cores(*state)));
    put(*state, "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "300000\n");
    put(*state, "sys/fs/cgroup/memory/step/memory.limit_in_bytes", "500000000\n");
    assert_near(control_group_cores(*state), 3.0, 0.0);
    assert_near(control_group_bytes(*state), 5e8, 0.0);
}

#define IN_ROOT(test) cmocka_unit_test_setup_teardown(test, make_root, remove_root)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_ROOT(version_2_takes_the_least_of_a_group_and_those_above),
        IN_ROOT(version_1_has_a_group_for_each_controller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
