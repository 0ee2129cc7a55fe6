#include "base/control_group.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The limit in one group's folder, of version 1 or 2. Anything but a positive number is none. */
typedef double limit_reader(const char *folder, int version);

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

double number_in_file(const char *folder, const char *name, int field)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return 0.0;
    char line[256];
    char *rest = fgets(line, sizeof line, file);
    long long number = 0;
    for (int k = 0; rest && k <= field; k++)
        number = strtoll(rest, &rest, 10);
    (void)fclose(file);
    return (double)number;
}

static double read_bytes(const char *folder, int version)
{
    return number_in_file(folder, version == 2 ? "memory.max" : "memory.limit_in_bytes", 0);
}

static double read_cores(const char *folder, int version)
{
    const double quota = number_in_file(folder, version == 2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    const double period = version == 2 ? number_in_file(folder, "cpu.max", 1)
                                       : number_in_file(folder, "cpu.cfs_period_us", 0);
    return period > 0.0 ? quota / period : 0.0;
}

/* A line is "NUMBER:CONTROLLER,CONTROLLER:GROUP", and in version 2 "0::GROUP". */
static bool lists_controller(const char *line, const char *controller)
{
    const size_t length = strlen(controller);
    for (const char *at = strchr(line, ':'); at && at[1] != '/'; at = strpbrk(at + 1, ":,"))
        if (strncmp(at + 1, controller, length) == 0 && strspn(at + 1 + length, ":,") > 0)
            return true;
    return false;
}

static double least_limit(const char *root, const char *controller, limit_reader *read_limit)
{
    FILE *groups = open_in(root, "proc/self/cgroup");
    if (!groups)
        return HUGE_VAL;
    double least = HUGE_VAL;
    for (char line[1024]; fgets(line, sizeof line, groups);) {
        char *group = strchr(line, '/');
        const int version = strncmp(line, "0::", 3) == 0 ? 2 : 1;
        if (!group || (version == 1 && !lists_controller(line, controller)))
            continue;
        for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
            char folder[PATH_MAX];
            *end = '\0';
            (void)snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root,
                           version == 1 ? controller : "", group);
            const double limit = read_limit(folder, version);
            least = limit > 0.0 ? fmin(least, limit) : least;
        }
    }
    (void)fclose(groups);
    return least;
}

double control_group_bytes(const char *root)
{
    return least_limit(root, "memory", read_bytes);
}

double control_group_cores(const char *root)
{
    return least_limit(root, "cpu", read_cores);
}
