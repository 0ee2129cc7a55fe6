/* The limits of this process's control groups, by which containers and cluster jobs are confined.
 * Each is the least over the group and those above it, or HUGE_VAL where there is none. `root` is
 * where /proc and /sys are looked for: "" but in tests. */
#ifndef SLQ_CONTROL_GROUP_H
#define SLQ_CONTROL_GROUP_H

double control_group_bytes(const char *root);
/* The share of processor time, as a number of cores. */
double control_group_cores(const char *root);

/* The number in a field of a file's first line, or 0. */
double number_in_file(const char *folder, const char *name, int field);

#endif
