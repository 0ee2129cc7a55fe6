/* One plant, written in every way that must give the same model. */
#include "models.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PLANT "A: [[0, 1.5], [-2, 0.001]]\nB2: [[0], [1]]\n"

static void assert_is_the_plant(const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    assert_matrix(data->A[data->vertices - 1], 2, 2, (double[]){0, 1.5, -2, 0.001});
    assert_matrix(data->B2[data->vertices - 1], 2, 1, (double[]){0, 1});
}

/* Saving reuses the text where it can, so each form must also survive that. */
static void assert_reads(const char *text)
{
    slq_model *model = parsed(text);
    assert_is_the_plant(model);
    assert_int_equal(slq_notes_count(slq_model_get(model)->notes), 0);
    char *saved = NULL;
    slq_error error;
    assert_ok(slq_model_text(model, &saved, &error), &error);
    slq_model *again = parsed(saved);
    assert_is_the_plant(again);
    free(saved);
    slq_model_destroy(again);
    slq_model_destroy(model);
}

static void forms_of_a_matrix(void **state)
{
    (void)state;
    static const char *const forms[] = {
        " [[0,1.5],[-2,1e-3]]",
        " [['0', \"+1.5\"], [\u22122, 1D-3]]",
        "\n- - 0\n  - 1.5\n- - -2\n  - .001",
        " [0 1.5; -2 0.001]",
        " [0, 1.5; -2, 0.001];",
        " [0,1.5;-2,0.001;] % dynamics",
        " '[0 1.5; -2 0.001]'",
        " \"[0 1.5\\n-2 0.001]\"",
        " \"[0 1.5\n  -2 0.001]\"",
        " '[0\n  1.5; -2\n  0.001]'",
        " [0 1.5\n    -2 0.001]",
        " [0, 1.5\n-2, 0.001\n]",
        " [ % first: position\n 0 ...\n 1.5 % it's [m]\n -2 0.001 # speed\n]",
        " [0 -2; 1.5 0.001]'",
        " [0\u00A01.5;\t\u22122 1e\u22123]",
        " 0 1.5; -2 0.001",
        "\n        0    1.5000\n  -2.0000    0.0010\n",
        " |\n        0    1.5000\n  -2.0000    0.0010",
        " >\n  0 1.5\n  -2 0.001",
        " |\n  A =\n\n        0    1.5000\n  -2.0000    0.0010\n",
        " >-\n  [0 1.5; -2\n  0.001]",
        " A = [0 1.5; -2 0.001];",
        " [[ 0.0e+00  1.5e+00]\n [-2.0e+00  1.0e-03]]",
        " [[ 0.\n   1.5]\n [-2.\n   0.001]]",
        " \"[[0. 1.5]\n [-2. 0.001]]\"",
        " |\n  [[0. 1.5]\n   [-2. 0.001]]",
        " array([[ 0. ,  1.5],\n       [-2. ,  0.001]], dtype=float32)",
        " np.array([[0, -2], [1.5, 0.001]]).T",
        " &a [0 1.5; -2 0.001]",
        "\n  - [0 1.5]\n  - [-2 0.001]",
        "\n  - 0 1.5\n  - -2, 0.001",
        " {size: [2, 2], entries: [[2, 1, -2], [1, 2, 1.5], [2, 2, 0.001]]}",
        " !!opencv-matrix\n  rows: 2\n  cols: 2\n  dt: d\n  data: [ 0., 1.5, -2.,\n   1.e-03 ]",
    };
    for (size_t k = 0; k < COUNT(forms); k++) {
        char text[512];
        snprintf(text, sizeof text, "A:%s\nB2: [0, 1]\n", forms[k]);
        assert_reads(text);
        snprintf(text, sizeof text, "B2: [0; 1]\nA:%s", forms[k]);
        assert_reads(text);
    }
}

static void forms_of_a_file(void **state)
{
    (void)state;
    static const char *const files[] = {
        "\xEF\xBB\xBF" PLANT,
        "A:\r\n  - [0, 1.5]\r\n  - [-2, 0.001]\r\nB2: [0\r\n  1]\r\n\x1A",
        "A: [[0, 1.5], [-2, 0.001]]\rB2: [0, 1]\r",
        "A:\n\t- [0, 1.5]\n\t-\t[-2, 0.001]\n\t\nB2:\t[0, 1]\n",
        "vertices:\n\t- A:\n\t\t\t- [0, 1.5]\n\t\t\t- [-2, 0.001]\n\t\tB2: [0, 1]\n",
        "vertices:\n\t- A: [0 1.5; -2 0.001]\n\t  B2: [0, 1]\n",
        "vertices:\n  - B2: [0, 1]\n\tA: [0 1.5; -2 0.001]\n",
        "A:\n\u00A0\u00A0- [0,\u00A01.5]\n\u00A0\u00A0- [-2, 0.001]\nB2:\u00A0[0, 1]\n",
        "%YAML:1.0\n" PLANT,
        "%YAML 1.2\n---\n" PLANT "R: 1\n...\n",
        "---\n" PLANT "R: 1\n---\n",
        "```yaml\n" PLANT "R: 1\n```\n",
        "% from MATLAB\n" PLANT "R: 1\n% the end\n",
        "{\"A\":[[0,1.5],[-2,1E-3]],\"B\":[0,1],\"Ts\":0}",
        "// note\n{\n\t\"A\": \"[0 1.5; -2 0.001]\",\n\t// input\n\t\"B2\": [[0], [1]],\n\t\"R\": "
        "1\n}",
        "{A: [0 1.5; -2 0.001], R: 1,\n  B: [0. 1.]}",
        "a: [[0, 1.5], [-2, 0.001]]\nb: [0, 1]\nGAMMA: 1\nPartition: {STATES: 2}\ndt: null\n",
        "  A: [[0, 1.5], [-2, 0.001]]\n  B2: [0, 1]\n",
        "vertices:\n- {A: &a [[0, 1.5], [-2, 0.001]], B: &b [0, 1]}\n- {A: *a, B: *b}\n",
        "vertices:\n- &v {A: [[1, 0], [0, 1]], B: [0, 1]}\n- <<: *v\n  A: [0 1.5; -2 0.001]\n",
        "gamma: &g 1.5\nA: [[0, *g], [-2, 0.001]]\nB2: [0, 1]\n",
    };
    for (size_t k = 0; k < COUNT(files); k++)
        assert_reads(files[k]);
}

static void assert_reads_encoded(const char *encoding, const char *mark, const char *name)
{
    char text[256], bytes[1024], *from = text, *to = bytes;
    size_t left = (size_t)snprintf(text, sizeof text, "%s# \u00B5\nname: %s\n" PLANT, mark, name);
    size_t room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    slq_model *model = parsed_bytes(bytes, sizeof bytes - room);
    assert_is_the_plant(model);
    assert_string_equal(slq_model_get(model)->name, name);
    if (strcmp(encoding, "WINDOWS-1252") == 0)
        assert_int_equal(note_with(model, "Windows-1252")->column, 3);
    slq_model_destroy(model);
}

static void encodings(void **state)
{
    (void)state;
    static const char *const names[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t k = 0; k < COUNT(names); k++) {
        assert_reads_encoded(names[k], "\uFEFF", "K\u00FChler \u03B8\u6C34\U0001D465");
        assert_reads_encoded(names[k], "", "\u6C34");
    }
    assert_reads_encoded("WINDOWS-1252", "", "K\u00FChler \u2013 20 \u00B0C, 5 \u20AC");
}

static void texts_stay_as_they_are(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"description: |\n  with A: [0 1; 0 0]\n  R: 1\n  2 more\n" PLANT,
         "with A: [0 1; 0 0]\nR: 1\n2 more\n"},
        {"description: 'it''s A: [0 1]'\n" PLANT, "it's A: [0 1]"},
        {"description: \"\\\" R: 1\n  or 2\"\n" PLANT, "\" R: 1 or 2"},
        {"description: 3 carts # A: [0 1\n" PLANT, "3 carts"},
        {"{\"description\": \"\\ud835\\udc65 \\\\ud835\\u00e9\", \"A\": \"0 1.5; -2 0.001\", "
         "\"B\": [0, 1]}",
         "\U0001D465 \\ud835\u00E9"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        slq_model *model = parsed(cases[k][0]);
        assert_is_the_plant(model);
        assert_string_equal(slq_model_get(model)->description, cases[k][1]);
        slq_model_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forms_of_a_matrix),
        cmocka_unit_test(forms_of_a_file),
        cmocka_unit_test(encodings),
        cmocka_unit_test(texts_stay_as_they_are),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
