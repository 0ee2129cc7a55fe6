/* Matrices in CSV files beside the model. */
#include "models.h"

#include <string.h>
#include <sys/stat.h>

static const char MODEL[] = "A: {file: A.csv}\nB2: [0, 1]\n";

static slq_model *with_table(const char *model, const char *table)
{
    scratch_file("A.csv", table);
    return loaded(scratch_file("model.yaml", model));
}

static void dialects(void **state)
{
    (void)state;
    static const char *const tables[] = {
        "0,1.5\n-2,0.001",
        "\uFEFF0, 1.5\r\n-2, 1e-3\r\n\r\n",
        "0;1.5\n-2;0.001\n",
        "0;1,5\n\u22122;0,001\n",
        "\"0\",\"1,5\"\n\"-2\",\"0,001\"\n",
        "0\t1,5\n-2\t1,0E-03\n",
        "0 1,5\n-2 0,001\n",
        "   0.0000000e+00   1.5000000e+00\n  -2.0000000e+00   1.0000000e-03\n",
        "0 1.5;\n-2 0.001;\n",
        "# name: A\n# type: matrix\n 0 1.5\n -2 0.001\n",
        "x1,x2\n0,1.5\n-2,0.001\n",
        "\"angle, rad\";\"rate; rad/s\"\n0;1.5\n-2;0.001\n",
        "sep=;\nPlant 2, as measured\n\nx1;x2;\n0;1.5;\n-2;0.001;\n;;\n",
        ",0,1\n0,0.0,1.5\n1,-2.0,0.001\n",
        "0,1\n0.0,1.5\n-2.0,0.001\n",
        "\"\",\"V1\",\"V2\"\n\"1\",0,1.5\n\"2\",-2,0.001\n",
        "Row,p,v\np,0,1.5\nv,-2,0.001\n",
        "p 0 1.5\nv -2 0.001\n",
    };
    for (size_t k = 0; k < COUNT(tables); k++) {
        slq_model *model = with_table(MODEL, tables[k]);
        assert_matrix(slq_model_get(model)->A[0], 2, 2, (double[]){0, 1.5, -2, 0.001});
        slq_model_destroy(model);
    }
}

static void a_first_row_of_0_and_1_is_kept_where_it_fits(void **state)
{
    (void)state;
    slq_model *model = with_table(MODEL, "0,1\n0,0\n");
    assert_matrix(slq_model_get(model)->A[0], 2, 2, (double[]){0, 1, 0, 0});
    assert_int_equal(slq_notes_count(slq_model_get(model)->notes), 0);
    slq_model_destroy(model);
}

static void labels_can_be_declared(void **state)
{
    (void)state;
    slq_model *model = with_table("A: {file: A.csv, header: true, index: true}\nB2: [0, 1]\n",
                                  "9,9,9\n9,1,2\n9,3,4\n");
    assert_matrix(slq_model_get(model)->A[0], 2, 2, (double[]){1, 2, 3, 4});
    slq_model_destroy(model);
}

static void one_column_is_a_flat_list_and_paths_may_be_from_windows(void **state)
{
    (void)state;
    assert_int_equal(mkdir(scratch_file("data", NULL), 0700), 0);
    scratch_file("data/v.csv", "2\n3\n");
    slq_model *model =
        with_table("A: {file: A.csv}\nB: {file: data\\v.csv}\nQ: {file: data/v.csv}", "0,1\n0,0");
    assert_matrix(slq_model_get(model)->B2[0], 2, 1, (double[]){2, 3});
    assert_matrix(slq_model_get(model)->Q, 2, 2, (double[]){2, 0, 0, 3});
    slq_model_destroy(model);
}

static void faults_are_placed_in_the_table(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"0,1\n0\n", "ragged", 2},
        {"a,b\n0,1\n,0\n", "entry (2, 1) of A is empty", 3},
        {",5\n0,0\n", "entry (1, 1) of A is empty", 1},
        {"NaN,NaN\n0,1\n0,0\n", "NaN", 1},
        {"#N/A,1\n0,1\n0,0\n", "'#N/A'", 1},
        {"x,1\n0,1\n0,0\n", "'x'", 1},
        {"0;1,250\n2,500;0\n", "thousands", 1},
        {"0;1.250\n2,5;0\n", "thousands", 2},
        {"0,\"1,250.5\"\n0,0\n", "thousands", 1},
        {"a,b\n", "no rows", 1},
        {"\n", "empty", 0},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        slq_model *model = NULL;
        slq_error error;
        scratch_file("A.csv", cases[k].text);
        assert_int_equal(slq_model_load(scratch_file("model.yaml", MODEL), &model, &error),
                         SLQ_ERROR_FORMAT);
        assert_holds(error.cause, cases[k].words);
        assert_holds(error.file, "A.csv");
        assert_int_equal(error.line, cases[k].line);
    }
}

static void a_missing_file_or_a_pipe_is_refused_at_its_key(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"B: 1\nA: {file: absent.csv}", "cannot be found"},
                                           {"B: 1\nA: {file: pipe}", "not a plain file"}};
    assert_int_equal(mkfifo(scratch_file("pipe", NULL), 0600), 0);
    for (size_t k = 0; k < COUNT(cases); k++) {
        slq_model *model = NULL;
        slq_error error;
        assert_int_equal(slq_model_load(scratch_file("model.yaml", cases[k][0]), &model, &error),
                         SLQ_ERROR_FILE);
        assert_holds(error.cause, cases[k][1]);
        assert_holds(error.file, "model.yaml");
        assert_int_equal(error.line, 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dialects),
        cmocka_unit_test(a_first_row_of_0_and_1_is_kept_where_it_fits),
        cmocka_unit_test(labels_can_be_declared),
        cmocka_unit_test(one_column_is_a_flat_list_and_paths_may_be_from_windows),
        cmocka_unit_test(faults_are_placed_in_the_table),
        cmocka_unit_test(a_missing_file_or_a_pipe_is_refused_at_its_key),
    };
    return cmocka_run_group_tests(tests, scratch_create, scratch_remove);
}
