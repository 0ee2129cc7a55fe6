/* A design repeats the links that it was made under, but the model's are the ones that count. The
 * two may cut K differently, so they are compared entry by entry. */
#include <math.h>

#include "analysis/verifier.h"
#include "base/pattern.h"
#include "model/layout.h"

/* The index in a pattern of the block that holds entry (i, j) of K. */
static int block_of(const slq_layout *layout, int i, int j)
{
    return slq_layout_group_of(layout, SLQ_INPUTS, i) +
           slq_layout_group_of(layout, SLQ_MEASUREMENTS, j) * slq_layout_groups(layout, SLQ_INPUTS);
}

static slq_link_rule rule_of(const slq_layout *layout, int i, int j)
{
    return slq_layout_rule(layout, slq_layout_group_of(layout, SLQ_INPUTS, i),
                           slq_layout_group_of(layout, SLQ_MEASUREMENTS, j));
}

void verify_zeros(design_verifier *verifier, const char *name, matrix K)
{
    const slq_design_data *design = verifier->design;
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++)
            if (AT(K, i, j) != 0.0 &&
                !verifier_require(verifier, design->pattern.on[block_of(design->layout, i, j)],
                                  "%s is not zero off its pattern: entry (%d, %d) is %g", name,
                                  i + 1, j + 1, AT(K, i, j)))
                return;
}

/* The first state that is joined to something of another agent, or off the pattern; else -1. */
static int find_stray_state(const slq_design_data *design, const char **name)
{
    for (int k = 0; k < design->Ac.rows; k++) {
        const int owner = k / design->order;
        *name = "Ac";
        for (int j = 0; j < design->Ac.cols; j++)
            if (AT(design->Ac, k, j) != 0.0 && j / design->order != owner)
                return k;
        *name = "Bc";
        for (int j = 0; j < design->Bc.cols; j++)
            if (AT(design->Bc, k, j) != 0.0 &&
                !slq_reads(design->pattern, owner,
                           slq_layout_group_of(design->layout, SLQ_MEASUREMENTS, j)))
                return k;
        *name = "Cc";
        for (int i = 0; i < design->Cc.rows; i++)
            if (AT(design->Cc, i, k) != 0.0 &&
                slq_layout_group_of(design->layout, SLQ_INPUTS, i) != owner)
                return k;
    }
    return -1;
}

void verify_controller_zeros(design_verifier *verifier)
{
    const char *name = NULL;
    const int state = find_stray_state(verifier->design, &name);
    verifier_require(verifier, state < 0, "%s is not zero off its pattern, at controller state %d",
                     name, state + 1);
}

/* Whether input i depends on measurement j, by itself or through its agent's states. */
static bool input_reads(const slq_design_data *design, int i, int j)
{
    const int first = slq_layout_group_of(design->layout, SLQ_INPUTS, i) * design->order;
    bool reads = AT(design->K, i, j) != 0.0;
    for (int k = first; k < first + design->order; k++)
        reads = reads || AT(design->Bc, k, j) != 0.0;
    return reads;
}

static bool obeys_own_rules(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    for (int j = 0; j < design->pattern.cols; j++)
        for (int i = 0; i < design->pattern.rows; i++) {
            const bool used = slq_reads(design->pattern, i, j);
            const slq_link_rule broken = used ? SLQ_LINK_FORBIDDEN : SLQ_LINK_PINNED;
            if (!verifier_require(verifier, slq_layout_rule(design->layout, i, j) != broken,
                                  "block (%d, %d) is %s", i + 1, j + 1,
                                  used ? "forbidden, but the pattern uses it"
                                       : "pinned, but the pattern leaves it out"))
                return false;
        }
    return true;
}

/* A block in use may straddle a ban, as long as K is zero on the part that is banned. */
static void verify_model_rules(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    const slq_layout *rules = verifier->model->layout;
    const slq_pattern allowed =
        pattern_new(&verifier->pool, design->pattern.rows, design->pattern.cols);
    if (!allowed.on)
        return;
    for (int j = 0; j < design->K.cols; j++)
        for (int i = 0; i < design->K.rows; i++)
            allowed.on[block_of(design->layout, i, j)] |=
                rule_of(rules, i, j) != SLQ_LINK_FORBIDDEN;
    for (int j = 0; j < design->K.cols; j++)
        for (int i = 0; i < design->K.rows; i++) {
            const int block = block_of(design->layout, i, j);
            const bool used = design->pattern.on[block];
            const bool broken = used ? rule_of(rules, i, j) == SLQ_LINK_FORBIDDEN &&
                                           (input_reads(design, i, j) || !allowed.on[block])
                                     : rule_of(rules, i, j) == SLQ_LINK_PINNED;
            if (!broken)
                continue;
            verifier_require(
                verifier, false, "the model %s the link [%d, %d], but in this design %s %s %s",
                used ? "forbids" : "pins", slq_layout_group_of(rules, SLQ_INPUTS, i) + 1,
                slq_layout_group_of(rules, SLQ_MEASUREMENTS, j) + 1,
                slq_layout_name(rules, SLQ_INPUTS, i), used ? "reads" : "does not read",
                slq_layout_name(rules, SLQ_MEASUREMENTS, j));
            return;
        }
}

static bool verify_link_cost(design_verifier *verifier, const slq_layout *prices, const char *whose)
{
    const slq_design_data *design = verifier->design;
    double sum = 0.0;
    for (int j = 0; j < design->pattern.cols; j++)
        for (int i = 0; i < design->pattern.rows; i++)
            sum += slq_reads(design->pattern, i, j) ? slq_layout_price(prices, i, j) : 0.0;
    return verifier_require(verifier, fabs(design->link_cost - sum) <= TOLERANCES.sum * sum,
                            "link_cost is %.9g, but %s prices of the pattern add up to %.9g",
                            design->link_cost, whose, sum);
}

/* The model's prices, carried over to the design's partition as regrouping would. */
static void verify_model_prices(design_verifier *verifier)
{
    const layout_parts *model = layout_get(verifier->model->layout);
    layout_parts parts = *layout_get(verifier->design->layout);
    parts.prices = model->prices;
    parts.delays = (slq_matrix){0};
    parts.axes[SLQ_INPUTS].priced_group_of = model->axes[SLQ_INPUTS].priced_group_of;
    parts.axes[stored_axis(&parts, SLQ_MEASUREMENTS)].priced_group_of =
        parts_axis(model, SLQ_MEASUREMENTS)->priced_group_of;
    slq_layout *regrouped = NULL;
    if (layout_create(&parts, &regrouped, NULL) == SLQ_OK)
        verify_link_cost(verifier, regrouped, "the model's");
    else
        verifier->pool.failed = true;
    slq_layout_destroy(regrouped);
}

void verify_links(design_verifier *verifier)
{
    const slq_design_data *design = verifier->design;
    if (obeys_own_rules(verifier))
        verify_model_rules(verifier);
    const int blocks = slq_pattern_count(design->pattern);
    verifier_require(verifier, design->blocks == blocks, "blocks is %d, but the pattern has %d",
                     design->blocks, blocks);
    if (!isnan(design->link_cost) && verify_link_cost(verifier, design->layout, "the"))
        verify_model_prices(verifier);
}
