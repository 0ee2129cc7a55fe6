/* Fails each allocation of a load in turn. The linker sends the library's calls here. */
#include "models.h"

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *failing_malloc(size_t size) __asm__("__wrap_malloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *block, size_t size) __asm__("__wrap_realloc");

/* The allocation that brings this to 0 fails. */
static long countdown;

void *failing_malloc(size_t size)
{
    return --countdown == 0 ? NULL : real_malloc(size);
}

void *failing_calloc(size_t count, size_t size)
{
    return --countdown == 0 ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *block, size_t size)
{
    return --countdown == 0 ? NULL : real_realloc(block, size);
}

static void assert_every_failure_is_an_error(const char *text)
{
    const char *path = scratch_file("model.yaml", text);
    for (long failing = 1;; failing++) {
        slq_model *model = NULL;
        slq_error error;
        countdown = failing;
        const slq_code code = slq_model_load(path, &model, &error);
        const bool failed = countdown <= 0;
        countdown = 0;
        if (!failed) {
            assert_ok(code, &error);
            assert_true(failing > 20);
            slq_model_destroy(model);
            return;
        }
        assert_int_equal(code, SLQ_ERROR_MEMORY);
        assert_string_equal(error.cause, "out of memory");
        assert_null(model);
    }
}

static void a_model_with_everything(void **state)
{
    (void)state;
    scratch_file("A.csv", "0;1\n0;1,5\n2;0\n");
    assert_every_failure_is_an_error(
        "# \xB5\nunknown: 1\nstate_names: [p, v]\nE: diag([1 2])\nB1: [1 1]'\nQ: 2\nR: [3]\n"
        "vertices:\n- &v {A: {file: A.csv}, B: [0; 1]}\n"
        "- {<<: *v, A: {size: [2, 2], entries: [[1, 1, 1]]}}\n"
        "partition: {inputs: 1, states: {a: [p], b: [v]}}\nlinks: {cost: [1, 2], pin: [[1, a]]}\n");
}

static void a_model_that_is_parsed_twice(void **state)
{
    (void)state;
    assert_every_failure_is_an_error(
        "description: |\n  A: [0 1]\nA: 1\nB: 1\nC: [1; 0]\nD: [0, 1]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_with_everything),
        cmocka_unit_test(a_model_that_is_parsed_twice),
    };
    return cmocka_run_group_tests(tests, scratch_create, scratch_remove);
}
