/* What lies at a limit is read, and what lies past one is refused with little memory. */
#include "model/size_limits.h"
#include "models.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HEADROOM = 64 << 20 };

/* `start`, then `count` times `piece`, then `end`; for the caller to free. */
static char *repeated(const char *start, const char *piece, int count, const char *end)
{
    char *text = malloc(strlen(start) + strlen(piece) * (size_t)count + strlen(end) + 1);
    assert_non_null(text);
    char *at = stpcpy(text, start);
    for (int k = 0; k < count; k++)
        at = stpcpy(at, piece);
    stpcpy(at, end);
    return text;
}

/* Lets the process grow by HEADROOM only, while it loads a file. */
static slq_code load_under_cap(const char *path, slq_error *error)
{
    char pages[64] = "";
    FILE *statistics = fopen("/proc/self/statm", "r");
    if (!statistics)
        skip();
    assert_non_null(fgets(pages, sizeof pages, statistics));
    fclose(statistics);
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_AS, &before), 0);
    const rlim_t used = strtoull(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
    assert_int_equal(setrlimit(RLIMIT_AS, &(struct rlimit){used + HEADROOM, before.rlim_max}), 0);
    slq_model *model = NULL;
    const slq_code code = slq_model_load(path, &model, error);
    setrlimit(RLIMIT_AS, &before);
    slq_model_destroy(model);
    return code;
}

static void assert_past_limit(char *text, const char *words)
{
    slq_error error = {0};
    const slq_code code = load_under_cap(scratch_file("large.yaml", text), &error);
    free(text);
    assert_holds(error.cause, words);
    assert_int_equal(code, SLQ_ERROR_FORMAT);
}

static void too_many_states_or_inputs(void **state)
{
    (void)state;
    char *row = repeated("- [0", ",0", MAX_STATES, "]\n");
    assert_past_limit(repeated("B: 1\nA:\n", row, MAX_STATES + 1, ""), "2000 states");
    free(row);
    row = repeated("0", " 0", MAX_STATES, ";\n");
    assert_past_limit(repeated("B: 1\nA: [", row, MAX_STATES + 1, "]"), "2000 states");
    char *table = repeated("", row, MAX_STATES + 1, "");
    scratch_file("A.csv", table);
    free(table);
    free(row);
    assert_past_limit(strdup("A: {file: A.csv}\nB: 1"), "2000 states");
    assert_past_limit(repeated("A: 0\nB2: [[1", ", 1", MAX_INPUTS, "]]"), "2000 states or inputs");
    assert_past_limit(strdup("B: 1\nA: {size: [2001, 2001], entries: []}"), "2000 states");
    assert_past_limit(strdup("B: 1\nA: {size: [1, 1e30], entries: []}"), "2000 states");
}

static void too_many_vertices(void **state)
{
    (void)state;
    assert_past_limit(repeated("A: 0\nB: 1\nvertices:\n", "- {}\n", 1000000, ""), "1024 vertices");
    assert_past_limit(repeated("B: {size: [1000, 1], entries: []}\nvertices:\n",
                               "- A: {size: [1000, 1000], entries: []}\n", MAX_VERTICES, ""),
                      "numbers");
}

static void nesting_aliases_and_names(void **state)
{
    (void)state;
    assert_past_limit(repeated("A: ", "[", 4000000, ""), "nested deeper");
    assert_past_limit(repeated("", "- ", 1000000, ""), "nested deeper");
    char laughs[2048] = "k0: &k0 [0, 0, 0, 0]\n";
    for (int k = 1; k < 40; k++)
        snprintf(laughs + strlen(laughs), sizeof laughs - strlen(laughs),
                 "k%d: &k%d [*k%d, *k%d]\n", k, k, k - 1, k - 1);
    assert_past_limit(strdup(laughs), "aliases expand");
    assert_past_limit(repeated("m: &m {a: 1, b: 2}\nx:\n", "- {<<: [*m, *m, *m, *m]}\n", 30000, ""),
                      "aliases merge");
    assert_past_limit(repeated("", "a: 1\n", 1000000, ""), "more keys");
    assert_past_limit(repeated("A: 0\nB: 1\nstate_names: [", "x", MAX_NAME_BYTES + 1, "]"),
                      "1024 bytes");
}

static void too_large_a_file(void **state)
{
    (void)state;
    slq_error error;
    const char *path = scratch_file("huge.yaml", "A: 0\nB: 1\n");
    assert_int_equal(truncate(path, MAX_FILE_BYTES + 1), 0);
    assert_int_equal(load_under_cap(path, &error), SLQ_ERROR_FORMAT);
    assert_holds(error.cause, "256 MB");
    assert_int_equal(truncate(path, MAX_FILE_BYTES), 0);
    assert_int_equal(load_under_cap(path, &error), SLQ_ERROR_MEMORY);
    assert_int_equal(load_under_cap("/dev/zero", &error), SLQ_ERROR_FORMAT);
}

static void the_limits_themselves_are_allowed(void **state)
{
    (void)state;
    slq_model *model = parsed("A: {size: [2000, 2000], entries: [[2000, 2000, 7]]}\n"
                              "B: {size: [2000, 1], entries: []}\n");
    assert_near(slq_entry(slq_model_get(model)->A[0], 1999, 1999), 7.0, 0.0);
    slq_model_destroy(model);
    char *text = repeated("A: 0\nB: [1", ", 1", MAX_INPUTS - 1, "]");
    model = parsed(text);
    assert_int_equal(slq_model_get(model)->inputs, MAX_INPUTS);
    slq_model_destroy(model);
    free(text);
    text = repeated("A: &a 0\nB: 1\nvertices:\n", "- {A: *a}\n", MAX_VERTICES, "");
    model = parsed(text);
    assert_int_equal(slq_model_get(model)->vertices, MAX_VERTICES);
    slq_model_destroy(model);
    free(text);
}

/* Any of these would outlast the test's time limit if it were read in quadratic time. */
static void repetitive_prose_is_read(void **state)
{
    (void)state;
    static const char *const pieces[] = {"A: [%", "A: 1 %", "A: x=%", "A: [0 ",
                                         "A: \"", "A: &",   ":"};
    for (size_t k = 0; k < COUNT(pieces); k++) {
        char *text = repeated("A: 0\nB: 1\nsource: |\n  ", pieces[k], 500000, "");
        slq_model *model = parsed(text);
        assert_int_equal(strlen(slq_model_get(model)->source), 500000 * strlen(pieces[k]));
        slq_model_destroy(model);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(too_many_states_or_inputs),
        cmocka_unit_test(too_many_vertices),
        cmocka_unit_test(nesting_aliases_and_names),
        cmocka_unit_test(too_large_a_file),
        cmocka_unit_test(the_limits_themselves_are_allowed),
        cmocka_unit_test(repetitive_prose_is_read),
    };
    return cmocka_run_group_tests(tests, scratch_create, scratch_remove);
}
