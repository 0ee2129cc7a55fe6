/* cmocka, numeric assertions that fail on a NaN, and seeded random numbers. */
#ifndef SLQ_TEST_CHECK_H
#define SLQ_TEST_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#include "sparselq.h"

void check_within(double actual, double low, double high, const char *file, int line);
void check_ok(slq_code code, const slq_error *error, const char *file, int line);

#define assert_between(actual, low, high) check_within((actual), (low), (high), __FILE__, __LINE__)
#define assert_at_most(actual, stop) assert_between(actual, -INFINITY, stop)
#define assert_near(actual, expected, margin)                                                      \
    assert_between(actual, (expected) - (margin), (expected) + (margin))
#define assert_close(actual, expected, relative)                                                   \
    assert_near(actual, expected, (relative)*fabs(expected))
#define assert_ok(call, error) check_ok((call), (error), __FILE__, __LINE__)

/* Uniform on [-1, 1). */
double random_uniform(uint64_t *seed);
void random_fill(slq_matrix target, uint64_t *seed);

/* The path of an optional reference file, until the next call. Skips the test where it is absent.
 */
const char *shared_file(const char *name);

#endif
