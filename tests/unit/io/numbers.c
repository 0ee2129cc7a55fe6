#include "io/text/number.h"
#include "models.h"

#include <float.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static double value_of(const char *text)
{
    double value = NAN;
    assert_int_equal(number_parse(text, strlen(text), '.', &value), NUMBER_FINITE);
    return value;
}

static void spellings_of_a_number(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"1e-3", 1e-3},      {"+.5", 0.5},
                 {"1D-3", 1e-3},      {"1.", 1.0},
                 {"1.e+2", 100.0},    {"\u22122.5", -2.5},
                 {"1e\u22122", 0.01}, {"\u20133", -3.0},
                 {" 7\u00A0", 7.0},   {"010", 10.0},
                 {"1e-400", 0.0},     {"0e999999999999", 0.0},
                 {"5e-324", 5e-324},  {"1.7976931348623157e308", DBL_MAX}};
    for (size_t k = 0; k < COUNT(cases); k++)
        assert_near(value_of(cases[k].text), cases[k].value, 0.0);
}

static void what_is_no_finite_number(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        number_kind kind;
    } cases[] = {{"", NUMBER_INVALID},          {"-", NUMBER_INVALID},
                 {".", NUMBER_INVALID},         {"1e", NUMBER_INVALID},
                 {"1e+", NUMBER_INVALID},       {"0x10", NUMBER_INVALID},
                 {"1_000", NUMBER_INVALID},     {"1.2.3", NUMBER_INVALID},
                 {"1 2", NUMBER_INVALID},       {"1,5", NUMBER_INVALID},
                 {"--1", NUMBER_INVALID},       {"1/3", NUMBER_INVALID},
                 {".NaN", NUMBER_NAN},          {"-.inf", NUMBER_INFINITE},
                 {"Infinity", NUMBER_INFINITE}, {"nano", NUMBER_INVALID},
                 {"1e309", NUMBER_TOO_LARGE},   {"1e99999999999", NUMBER_TOO_LARGE}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        double value = 0.0;
        assert_int_equal(number_parse(cases[k].text, strlen(cases[k].text), '.', &value),
                         cases[k].kind);
    }
}

static void rounding_agrees_with_the_c_library(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int k = 0; k < 100000; k++) {
        char text[64];
        const double size = pow(10.0, (k % 2 ? 300.0 : 25.0) * random_uniform(&seed));
        snprintf(text, sizeof text, "%.*g", 1 + k % 21, size * random_uniform(&seed));
        assert_near(value_of(text), strtod(text, NULL), 0.0);
    }
}

static void a_far_digit_breaks_a_tie(void **state)
{
    (void)state;
    char text[2048];
    snprintf(text, sizeof text, "9007199254740993.%01500d", 0);
    assert_near(value_of(text), 9007199254740992.0, 0.0);
    snprintf(text, sizeof text, "9007199254740993.%01500d", 1);
    assert_near(value_of(text), 9007199254740994.0, 0.0);
}

static bool use_decimal_commas(void)
{
    const char *path = scratch_file("commas", NULL);
    const pid_t child = fork();
    if (child == 0) {
        execlp("localedef", "localedef", "--quiet", "-i", "de_DE", "-f", "ISO-8859-1", path, NULL);
        _exit(1);
    }
    waitpid(child, NULL, 0);
    setenv("LOCPATH", scratch_file("", NULL), 1);
    return setlocale(LC_ALL, "commas") != NULL;
}

static void the_locale_does_not_matter(void **state)
{
    (void)state;
    if (!use_decimal_commas())
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    slq_model *model = parsed("A: 0.12345678901234567\nB: 1.5e-30\ngamma: 0.25");
    setlocale(LC_ALL, "C");
    assert_near(slq_model_get(model)->A->data[0], 0.12345678901234567, 0.0);
    assert_near(slq_model_get(model)->B2->data[0], 1.5e-30, 0.0);
    assert_near(slq_model_get(model)->gamma, 0.25, 0.0);
    slq_model_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_of_a_number),
        cmocka_unit_test(what_is_no_finite_number),
        cmocka_unit_test(rounding_agrees_with_the_c_library),
        cmocka_unit_test(a_far_digit_breaks_a_tie),
        cmocka_unit_test(the_locale_does_not_matter),
    };
    return cmocka_run_group_tests(tests, scratch_create, scratch_remove);
}
