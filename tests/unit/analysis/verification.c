#include "plants.h"

#include <string.h>

#include "result/design.h"

/* Two separate loops dx/dt = a x + u + w, with a = 0 or -1 in the first. The gain 1 on the first
 * and 2 on the second cost 1 and 5/4 at the worst vertex; LQR costs 1 each. */
static const char model_text[] =
    "B2: [[1, 0], [0, 1]]\n"
    "vertices: [{A: [[0, 0], [0, 0]]}, {A: [[-1, 0], [0, 0]]}]\n"
    "links: {cost: [[2, 1], [1, 3]], pin: [[1, 1]], forbid: [[1, 2]]}\n";

typedef struct {
    slq_model *model;
    slq_design_data data;
    double K[4], X[4], relaxation_K[4], W1[4];
    bool on[4];
} example;

static void start(example *subject)
{
    *subject = (example){model_from_text(model_text), design_data_blank(), {1, 0, 0, 2},
                         {0.5, 0, 0, 0.25},           {1, 0, 0, 1},        {0.5, 0, 0, 0.5},
                         {true, false, false, true}};
    slq_design_data *data = &subject->data;
    data->model_name = data->method = "test";
    data->model_fingerprint = slq_model_get(subject->model)->fingerprint;
    data->layout = slq_model_get(subject->model)->layout;
    data->pattern = (slq_pattern){2, 2, subject->on};
    data->blocks = 2;
    data->link_cost = 5.0;
    data->gamma = 0.4;
    data->K = matrix_view(subject->K, 2, 2);
    data->h2_cost = data->guarantee_cost = 2.25;
    data->guarantee_X = matrix_view(subject->X, 2, 2);
    data->lqr_cost = data->bound = 2.0;
    data->relaxation_K = matrix_view(subject->relaxation_K, 2, 2);
    data->relaxation_W1 = matrix_view(subject->W1, 2, 2);
    data->lower_bound = 3.0;
    data->gap = 0.25;
}

/* NULL words: all must hold. */
static void finish(example *subject, const char *words)
{
    slq_design *design = NULL;
    slq_notes *faults = NULL;
    assert_ok(design_create(&subject->data, NULL, &design, NULL), NULL);
    assert_ok(slq_verify(subject->model, design, &faults, NULL), NULL);
    bool found = false;
    for (int k = 0; k < slq_notes_count(faults); k++)
        found |= !words || strstr(slq_notes_get(faults, k)->cause, words);
    if (found != (words != NULL))
        fail_msg("%s", words ? words : slq_notes_get(faults, 0)->cause);
    slq_notes_destroy(faults);
    slq_design_destroy(design);
    slq_model_destroy(subject->model);
}

#define AFTER(change, words) (start(&it), (change), finish(&it, (words)))

static void true_claims_hold(void **state)
{
    (void)state;
    example it;
    AFTER(it.data.h2_cost *= 1.0 + 1e-8, NULL);
    AFTER(it.data.lower_bound = it.data.gap = NAN, NULL);
}

static void false_claims_of_the_pattern_are_caught(void **state)
{
    (void)state;
    example it;
    AFTER(it.data.model_fingerprint = "other", "model_fingerprint");
    AFTER(it.data.K.cols = 1, "K is 2 by 1");
    AFTER(it.K[1] = 1e-300, "K is not zero off its pattern");
    AFTER(it.data.blocks = 1, "blocks is 1");
    AFTER(it.data.link_cost = 2.0, "link_cost");
    AFTER(it.on[0] = false, "block (1, 1) is pinned");
    AFTER(it.on[2] = true, "block (1, 2) is forbidden");
}

static void false_claims_of_the_gain_are_caught(void **state)
{
    (void)state;
    example it;
    AFTER(it.K[0] = NAN, "not finite");
    AFTER(it.K[0] = -0.5, "does not stabilise");
    AFTER(it.K[0] = 1e-15, "does not stabilise");
    AFTER(it.data.h2_cost *= 1.0 + 1e-6, "h2_cost");
    AFTER(it.data.h2_cost = NAN, "h2_cost");
    AFTER(it.data.lqr_cost = 1.9, "lqr_cost");
}

static void false_certificates_are_caught(void **state)
{
    (void)state;
    example it;
    AFTER(it.data.guarantee_X = (matrix){0}, "guarantee.X is missing");
    AFTER(it.X[0] *= 1.0 - 1e-6, "guarantee: the Lyapunov inequality");
    AFTER(it.X[0] = -0.5, "guarantee: its matrix");
    AFTER(it.X[2] = 1e-8, "guarantee: its matrix");
    AFTER(it.data.guarantee_cost = 2.3, "guarantee: its value");
    AFTER(it.data.guarantee_cost *= 1.0 - 1e-6, "guarantee: the true cost");
    AFTER(it.W1[1] = it.W1[2] = 1e-12, "not block-diagonal");
    AFTER(it.W1[3] = 0.4, "relaxation: the Lyapunov inequality");
    AFTER(it.relaxation_K[1] = 1e-12, "relaxation.K is not zero");
    AFTER(it.data.bound = 2.1, "relaxation: its value");
    AFTER(it.data.lower_bound = 4.1, "certificate: lower_bound");
    AFTER(it.data.gap = 0.0, "certificate: gap");
}

static void a_failed_link_is_not_retuned(void **state)
{
    (void)state;
    example it;
    start(&it);
    slq_model *stable = model_from_text("A: [[-1, 0], [0, 0]]\nB2: [[1, 0], [0, 1]]\n");
    slq_design *design = NULL;
    double cost = NAN;
    assert_ok(design_create(&it.data, NULL, &design, NULL), NULL);
    assert_ok(slq_link_failure_cost(stable, design, 0, 0, &cost, NULL), NULL);
    assert_close(cost, 0.5 + 1.25, 1e-12);
    assert_ok(slq_link_failure_cost(stable, design, 1, 1, &cost, NULL), NULL);
    assert_true(isinf(cost));
    assert_int_equal(slq_link_failure_cost(stable, design, 2, 0, &cost, NULL), SLQ_ERROR_ARGUMENT);
    slq_design_destroy(design);
    slq_model_destroy(stable);
    slq_model_destroy(it.model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_claims_hold),
        cmocka_unit_test(false_claims_of_the_pattern_are_caught),
        cmocka_unit_test(false_claims_of_the_gain_are_caught),
        cmocka_unit_test(false_certificates_are_caught),
        cmocka_unit_test(a_failed_link_is_not_retuned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
