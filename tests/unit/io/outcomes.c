/* Each file of inputs/ must end as inputs/expected.yaml says. */
#include "io/yaml/document.h"
#include "io/yaml/values.h"
#include "models.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *input_path(const char *name)
{
    static char path[4096];
    const char *root = getenv("SPARSELQ_SOURCE");
    snprintf(path, sizeof path, "%s/tests/unit/io/inputs/%s", root ? root : ".", name);
    return path;
}

static double expected_number(const node *expected, const char *key)
{
    const node *value = node_find(expected, key);
    return value ? strtod(value->text, NULL) : NAN;
}

static void assert_names_the_cause(const node *expected, const slq_error *error)
{
    const node *words = node_find(expected, "any_of");
    bool named = false;
    for (int k = 0; words && k < words->count; k++)
        named |= strstr(error->cause, words->items[k].text) != NULL;
    if (!named || !*error->advice)
        fail_msg("%s was refused with '%s'", node_key_of(expected)->text, error->cause);
}

static void assert_good_design(const node *expected, const slq_model *model,
                               const slq_design *design)
{
    slq_notes *faults = NULL;
    slq_error error;
    assert_string_not_equal(node_find(expected, "outcome")->text, "refusal");
    assert_ok(slq_verify(model, design, &faults, &error), &error);
    assert_int_equal(slq_notes_count(faults), 0);
    slq_notes_destroy(faults);
    const slq_design_data *data = slq_design_get(design);
    if (node_find(expected, "lqr_cost"))
        assert_close(data->lqr_cost, expected_number(expected, "lqr_cost"), 1e-7);
    if (node_find(expected, "infimum"))
        assert_at_most(expected_number(expected, "infimum") * (1.0 - 1e-7), data->h2_cost);
}

static void assert_full_bound(const slq_model *model, double bound)
{
    slq_options options;
    slq_design *design = NULL;
    slq_error error;
    slq_options_init(&options);
    options.goal = SLQ_GOAL_PATTERN;
    assert_ok(slq_pattern_parse(slq_model_get(model)->layout, "full", &options.pattern, &error),
              &error);
    assert_ok(slq_solve(model, &options, &design, &error), &error);
    assert_close(slq_design_get(design)->bound, bound, 1e-5);
    slq_pattern_destroy(&options.pattern);
    slq_design_destroy(design);
}

static void assert_outcome(const node *expected)
{
    slq_model *model = NULL;
    slq_design *design = NULL;
    slq_error error;
    slq_code code = slq_model_load(input_path(node_key_of(expected)->text), &model, &error);
    if (code == SLQ_OK)
        code = slq_solve(model, NULL, &design, &error);
    if (code == SLQ_OK)
        assert_good_design(expected, model, design);
    else
        assert_names_the_cause(expected, &error);
    if (node_find(expected, "bound"))
        assert_full_bound(model, expected_number(expected, "bound"));
    slq_design_destroy(design);
    slq_model_destroy(model);
}

static void troublesome_inputs(void **state)
{
    (void)state;
    slq_error error;
    reader in = {.label = "expected.yaml", .error = &error};
    document list = {0};
    document_load(&in, input_path(in.label), &list);
    assert_ok(in.code, &error);
    assert_int_equal(list.root.count, 16);
    for (int k = 0; k < list.root.count; k++)
        assert_outcome(node_value(&list.root, k));
    reader_finish(&in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(troublesome_inputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
