/* Bad and ambiguous models: each gets its own cause, its place, and advice. */
#include "models.h"

#include <string.h>

#define A2 "A: [[0, 1], [0, 0]]\n"
#define B2 "B2: [0, 1]\n"
#define PLANT A2 B2

static void broken_files(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"", "empty", 0},
        {"# nothing\n---\n", "empty", 0},
        {"1,2\n3,4\n", "not a model", 1},
        {"A: [[0, 1], [0, 0]\n" B2, "broken YAML", 2},
        {PLANT "name: \"open\n", "starts on line 3", 0},
        {"A:\n\t- [0]\nB: 1\n\t x: y: z", "broken YAML", 4},
        {PLANT "---\n" PLANT, "second YAML document", 4},
        {PLANT "A: 1", "'A' is repeated", 3},
        {PLANT "q: 1\nQ: 2", "'Q' is repeated", 4},
        {PLANT "partition: {states: {a: [1], a: [2]}}", "'a' is repeated", 3},
        {"A: &a [*a]", "alias *a", 1},
        {PLANT "<<: 1", "merged", 3},
        {PLANT "[a]: 1", "where a key should", 3},
        {PLANT "name: a\x1B[2J", "U+001B", 3},
        {PLANT "name: \"a\\0b\"", "zero character", 3},
        {"\xFF\xFE"
         "AB\x01",
         "UTF-16", 1},
        {"PK\3\4 and so on", "archive", 0},
        {"format: sparselq-design/1\nK: [[1]]", "sparselq-design/1", 1},
    };
    assert_refused(cases, COUNT(cases));
}

static void bad_numbers(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"A:\n- [0, 1]\n- [.nan, 0]\n" B2, "entry (2, 1) of A is NaN", 3},
        {"A: [0 1\n 0 -Inf]\n" B2, "entry (2, 2) of A is infinite", 2},
        {"A: [[0, 1e999], [0, 0]]\n" B2, "too large", 1},
        {"A: [0 1; -k/m 0]\n" B2, "'k' is not defined", 1},
        {"A: [0 1; 1 - 2]\n" B2, "cannot be stacked", 1},
        {"A: [0 1; 2+3i 0]\n" B2, "complex", 1},
        {"A: [[0, yes], [0, 0]]\n" B2, "'yes'", 1},
        {"A: [[0, ''], [0, 0]]\n" B2, "is empty", 1},
        {"A: '[0,,1; 0,0]'\n" B2, "empty entry", 1},
        {"A: '[0 1; 0 0] 2'\n" B2, "goes on after", 1},
        {PLANT "Q: np.eye(2)", "expression", 3},
        {"A: '[0 1; 0 0'\n" B2, "brackets", 1},
        {"A: '[[0 1] 0 0]'\n" B2, "brackets", 1},
        {"A: A.csv\n" B2, "name of a file", 1},
        {"A: {file: A.csv}\n" B2, "no folder", 1},
        {PLANT "gamma: -1", "negative", 3},
        {PLANT "C: [1e200, 0]\nD: 1", "not finite", 3},
    };
    assert_refused(cases, COUNT(cases));
}

static void ambiguous_pastes(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"A: [[0,5, 1,0], [2,5, 3,0]]\n" B2, "decimal comma", 1},
        {"A: [[0, 1], [-0,5, 0]]\n" B2, "decimal comma", 1},
        {"A: [0,5 1,5; 2,5 3,5]\n" B2, "decimal comma", 1},
        {"A:\n- [0,5; 1,5]\n- [2,5; 3,5]\n" B2, "decimal comma", 2},
        {"A: [['0,5', 1], [0, 0]]\n" B2, "decimal comma", 1},
        {A2 "B2: [[0,5, 1,5], [2,5, 3,5]]", "decimal comma", 2},
        {A2 "B2: [[0,05], [1,25]]", "decimal comma", 2},
        {A2 "B2: [0, 0,5]", "decimal comma", 2},
        {A2 "B2:\n- 0,5\n- 1,5", "decimal comma", 3},
        {PLANT "Q: 1,5", "decimal comma", 3},
        {PLANT "R: [0,5]", "decimal comma", 3},
        {PLANT "gamma: 0,1", "decimal comma", 3},
        {"A: |\n   1.0e+03 *\n\n  0 1.0\n  0 0\n" B2, "scale factor", 2},
        {"A:\n  1.0e-03 *\n  0 1.0\n  0 0\n" B2, "scale factor", 2},
        {"A: \"1.0e+03 *\n 0 1; 0 0\"\n" B2, "scale factor", 1},
        {"A: |\n  Common scale factor is 1000\n  0 1\n  0 0\n" B2, "scale factor", 2},
        {"A: |\n  Columns 1 through 2\n\n  0 1\n  0 0\n" B2, "ranges of columns", 2},
        {"A: [[0. 1.]\n ...\n [0. 0.]]\n" B2, "left out", 2},
        {A2 "B2: [0. ... 1.]", "left out", 2},
    };
    assert_refused(cases, COUNT(cases));
    slq_model *model = parsed(A2 "B2: [[0,5], [1,25]]");
    note_with(model, "decimal commas");
    slq_model_destroy(model);
}

static void wrong_shapes(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"A:\n- [0, 1]\n- [0]\n" B2, "ragged: row 2", 3},
        {"A: [0 1\n 0 0 0]\n" B2, "ragged: row 2", 2},
        {"A: [[0, 1], []]\n" B2, "row 2 of A is empty", 1},
        {"A: [[0, 1, 0], [0, 0, 1]]\n" B2, "square", 1},
        {"A: [0, 1, 0, 0]\n" B2, "square", 1},
        {"A: [[[0]]]\n" B2, "not a number", 1},
        {A2 "B2: [[0, 1]]", "transposed", 2},
        {A2 "B2: [0, 1, 2]", "must have 2 rows", 2},
        {PLANT "Q: [1, 2, 3]", "Q has 1 row and 3 columns", 3},
        {PLANT "N: 1", "N is one number", 3},
        {"A: {size: [2, 2], entries: [[0, 1, 1]]}\n" B2, "from 1 to 2", 1},
        {"A: {size: [2, 2], entries: [[1, 1, 1], [1, 1, 2]]}\n" B2, "repeated", 1},
        {"A: {size: [2, 2]}\n" B2, "'entries'", 1},
        {"A: {rows: 2, cols: 2, data: [1, 2, 3]}\n" B2, "4 items", 1},
        {PLANT "vertices:\n- {}\n- A: 1", "vertex 1", 5},
    };
    assert_refused(cases, COUNT(cases));
}

static void other_kinds_of_plant(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {B2, "no A", 1},
        {A2 "B1: [0, 1]", "no B2", 1},
        {PLANT "B: [0, 1]", "both are given", 3},
        {PLANT "dt: -0.1", "dt is negative", 3},
        {PLANT "dt: 0.1\nTS: 0.2", "contradicts", 4},
        {PLANT "time: Discrete\nperiod: 1", "already in discrete time", 4},
        {PLANT "period: -1", "period is negative", 3},
        {PLANT "feedback: outputs", "no feedback 'outputs'", 3},
        {PLANT "feedback: output", "needs the measurement C2", 3},
        {PLANT "C2: [[1, 0, 0]]", "C2 has 1 row and 3 columns", 3},
        {PLANT "C2: [1, 0]\nD21: [[1]]", "columns of B1", 4},
        {PLANT "feedback: output\nQ: 1\nC: [1, 0]\nD: 2", "feedthrough", 6},
        {PLANT "links: {delay: 0.5}", "whole number of samples", 3},
        {PLANT "C2: [1, 0]\nD22: 2\nintegrate: y1", "has feedthrough", 5},
        {PLANT "integrate: [x3]", "no state or output", 3},
        {PLANT "integrate: {x1: 0}", "not positive", 3},
        {PLANT "feedback: output\nC2: [1, 0]\nintegrate: x2", "no output measures it", 5},
        {PLANT "E: [1 2; 2 4]", "E is singular", 3},
        {PLANT "E: [0.1 0.2; 0.3 0.6]", "E is singular", 3},
        {PLANT "E: [1 0; 0 0]", "E is singular", 3},
        {PLANT "vertices:\n- dt: 1", "its own dt", 4},
        {PLANT "vertices:\n- Q: 1", "its own Q", 4},
        {PLANT "C: [1, 0]\nD: [0]", "must weigh the inputs", 4},
        {PLANT "C: [1, 0]", "must weigh the inputs", 3},
        {PLANT "D: 1", "without C", 3},
        {PLANT "C: [1, 0]\nD: 1\nN: [1, 0]", "N is given beside", 5},
    };
    assert_refused(cases, COUNT(cases));
}

static void wrong_layouts(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {PLANT "state_names: [a]", "2 items", 3},
        {PLANT "partition: [1, 1]", "mapping", 3},
        {PLANT "partition: {states: [2, 1]}", "add up to 3", 3},
        {PLANT "partition: {states: [1, 1, 1]}", "does not add up", 3},
        {PLANT "partition: {states: 3}", "does not add up", 3},
        {PLANT "partition: {states: [0.5, 1.5]}", "whole number", 3},
        {PLANT "partition: {states: [[1]]}", "state 2 is in no group", 3},
        {PLANT "partition: {states: [[1, 2], [2]]}", "twice", 3},
        {PLANT "partition: {states: [[0], [1]]}", "from 1 to 2", 3},
        {PLANT "partition: {states: [[1, 2], []]}", "empty", 3},
        {PLANT "partition: {states: [[p], [v]]}", "no state has that name", 3},
        {PLANT "partition: {states: [[p], [2]]}\nstate_names: [p, p]", "more than one", 3},
        {PLANT "links: {cost: [[1], [1]]}", "transposed", 3},
        {PLANT "links: {cost: [1, -1]}", "negative", 3},
        {PLANT "links: {pin: [[2, 1]]}", "input group", 3},
        {PLANT "links: {pin: [[1, 2]], forbid: [[1, 2]]}", "both pinned and forbidden", 3},
    };
    assert_refused(cases, COUNT(cases));
}

static void columns_count_characters_also_after_a_paste(void **state)
{
    (void)state;
    static const char *const texts[] = {"A: [\u22121 1; x 0]\nB: 1", "{A: [1; 2], A: 1}"};
    slq_model *model = NULL;
    slq_error error;
    slq_model_parse(texts[0], strlen(texts[0]), "text", &model, &error);
    assert_int_equal(error.column, 11);
    slq_model_parse(texts[1], strlen(texts[1]), "text", &model, &error);
    assert_int_equal(error.column, 13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(broken_files),
        cmocka_unit_test(bad_numbers),
        cmocka_unit_test(ambiguous_pastes),
        cmocka_unit_test(wrong_shapes),
        cmocka_unit_test(other_kinds_of_plant),
        cmocka_unit_test(wrong_layouts),
        cmocka_unit_test(columns_count_characters_also_after_a_paste),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
