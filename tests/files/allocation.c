/* Each allocation in turn fails, which must be an error, and no crash or leak. */
#include "check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long countdown = -1;
static pid_t counted_process;

/* The process that decodes a MAT-file inherits the countdown, and is spared. */
static bool is_starved(void)
{
    return countdown >= 0 && getpid() == counted_process && countdown-- == 0;
}

/* The linker's --wrap fixes these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_malloc(size_t size)
{
    return is_starved() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return is_starved() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return is_starved() ? NULL : __real_realloc(block, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

typedef slq_code job(const char *path, slq_format format, char **text, slq_error *error);

static slq_code export_design(const char *path, slq_format format, char **text, slq_error *error)
{
    slq_design *design = NULL;
    slq_code code = slq_design_load(path, &design, error);
    assert_int_equal(code == SLQ_OK, design != NULL);
    if (code == SLQ_OK)
        code = slq_design_text(design, format, text, error);
    slq_design_destroy(design);
    return code;
}

static slq_code export_sweep(const char *path, slq_format format, char **text, slq_error *error)
{
    slq_sweep *loaded = NULL, *offered = NULL;
    slq_code code = slq_sweep_load(path, &loaded, error);
    assert_int_equal(code == SLQ_OK, loaded != NULL);
    if (code == SLQ_OK)
        code = slq_sweep_create(&offered, error);
    for (int k = 0; code == SLQ_OK && k < slq_sweep_count(loaded); k++)
        code = slq_sweep_offer(offered, slq_sweep_design(loaded, k), error);
    if (code == SLQ_OK)
        code = slq_sweep_text(offered, format, text, error);
    slq_sweep_destroy(loaded);
    slq_sweep_destroy(offered);
    return code;
}

static slq_code import_model(const char *path, slq_format format, char **text, slq_error *error)
{
    (void)format;
    slq_model *model = NULL;
    slq_code code = slq_model_import(path, NULL, 0, &model, error);
    assert_int_equal(code == SLQ_OK, model != NULL);
    if (code == SLQ_OK)
        code = slq_model_text(model, text, error);
    slq_model_destroy(model);
    return code;
}

static slq_code examine(const slq_model *model, const slq_design *design, slq_error *error)
{
    slq_notes *faults = NULL;
    slq_robustness *robustness = NULL;
    slq_code code = slq_verify(model, design, &faults, error);
    assert_int_equal(slq_notes_count(faults), 0);
    if (code == SLQ_OK)
        code = slq_design_robustness(model, design, NULL, &robustness, error);
    assert_int_equal(code == SLQ_OK, robustness != NULL);
    slq_robustness_destroy(robustness);
    return code;
}

static slq_code check_design(const char *path, slq_format format, char **text, slq_error *error)
{
    slq_model *model = NULL;
    slq_design *design = NULL;
    slq_code code = slq_model_load("example1", &model, error);
    if (code == SLQ_OK)
        code = slq_design_load(path, &design, error);
    if (code == SLQ_OK)
        code = examine(model, design, error);
    if (code == SLQ_OK)
        code = slq_design_text(design, format, text, error);
    slq_design_destroy(design);
    slq_model_destroy(model);
    return code;
}

/* A run's first step diagnoses and transforms the plant. */
static slq_code begin_run(const char *path, slq_format format, char **text, slq_error *error)
{
    (void)format;
    slq_model *model = NULL;
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    slq_outcome outcome = SLQ_RUNNING;
    slq_options options;
    slq_options_init(&options);
    options.threads = 1;
    slq_code code = slq_model_load(path, &model, error);
    if (code == SLQ_OK)
        code = slq_solver_create(model, &solver, error);
    if (code == SLQ_OK)
        code = slq_run_create(solver, &options, &run, error);
    if (code == SLQ_OK)
        code = slq_run_step(run, &outcome, error);
    if (code == SLQ_OK)
        code = slq_model_text(model, text, error);
    assert_int_equal(outcome, SLQ_RUNNING);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    slq_model_destroy(model);
    return code;
}

static void starve(job *work, const char *path, slq_format format)
{
    slq_error error;
    char *whole = NULL;
    assert_ok(work(path, format, &whole, &error), &error);
    long failures = 0;
    for (bool failed = true; failed; failures++) {
        char *text = NULL;
        countdown = failures;
        const slq_code code = work(path, format, &text, &error);
        failed = countdown < 0;
        countdown = -1;
        assert_int_equal(code, failed ? SLQ_ERROR_MEMORY : SLQ_OK);
        assert_string_equal(failed ? error.cause : text, failed ? "out of memory" : whole);
        assert_int_equal(failed, text == NULL);
        free(text);
    }
    assert_true(failures > 10);
    free(whole);
}

static const char *sample(const char *name)
{
    static char path[4096];
    snprintf(path, sizeof path, "%s/tests/files/samples/%s", getenv("SPARSELQ_SOURCE"), name);
    return path;
}

static void test_designs(void **state)
{
    (void)state;
    for (slq_format format = SLQ_FORMAT_YAML; slq_format_name(format); format++)
        starve(export_design, sample("design-1.yaml"), format);
}

static void test_margins(void **state)
{
    (void)state;
    starve(check_design, sample("design-1-margins.yaml"), SLQ_FORMAT_C);
}

static void test_sweeps(void **state)
{
    (void)state;
    starve(export_sweep, sample("sweep-1.yaml"), SLQ_FORMAT_YAML);
    starve(export_sweep, sample("sweep-1.yaml"), SLQ_FORMAT_CSV);
}

static void test_transforms(void **state)
{
    (void)state;
    char path[] = "/tmp/sparselq-test-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    fputs("{A: [[-1, 1], [1, -1]], B2: [[1], [0]], Q: [[1, -1], [-1, 1]], B1: [[1, 0], [0, 0]],\n"
          " C2: [[1, 0], [0, 1]], D21: [[0, 0.1], [0, 0]], feedback: output, period: 0.5,\n"
          " links: {delay: [[0, 1]]}, order: 1, allow_drift: true}\n",
          file);
    assert_int_equal(fclose(file), 0);
    starve(begin_run, path, SLQ_FORMAT_YAML);
    unlink(path);
}

/* A 1 by 1 variable of a version 4 file. */
static void put_scalar(FILE *file, const char *name, double value)
{
    const int32_t order = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 1000 : 0;
    const int32_t header[] = {order, 1, 1, 0, (int32_t)strlen(name) + 1};
    fwrite(header, sizeof header, 1, file);
    fwrite(name, strlen(name) + 1, 1, file);
    fwrite(&value, sizeof value, 1, file);
}

static void test_mat_files(void **state)
{
    (void)state;
    static const char *const names[] = {"A", "B", "B1", "E", "Q", "R", "N", "C1", "D12", "spare"};
    const char *enabled = getenv("SPARSELQ_MAT");
    for (int sign = -1; sign <= 1; sign += 2) {
        char path[] = "/tmp/sparselq-test-XXXXXX";
        FILE *file = fdopen(mkstemp(path), "wb");
        assert_non_null(file);
        for (size_t k = 0; k < sizeof names / sizeof *names; k++)
            put_scalar(file, names[k], 2.0 * sign);
        assert_int_equal(fclose(file), 0);
        slq_error error;
        char *text = NULL;
        if (enabled && *enabled) {
            starve(import_model, path, SLQ_FORMAT_YAML);
        } else {
            assert_int_equal(import_model(path, SLQ_FORMAT_YAML, &text, &error), SLQ_ERROR_FILE);
            assert_non_null(strstr(error.cause, "without libmatio"));
        }
        free(text);
        unlink(path);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_designs),   cmocka_unit_test(test_margins),
        cmocka_unit_test(test_sweeps),    cmocka_unit_test(test_transforms),
        cmocka_unit_test(test_mat_files),
    };
    counted_process = getpid();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
