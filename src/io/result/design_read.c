#include "io/result/design_read.h"

#include "base/pattern.h"
#include "io/matrix/matrix_read.h"
#include "io/model/layout_read.h"
#include "io/model/require_read.h"
#include "io/result/kind_read.h"
#include "io/result/robustness_read.h"
#include "io/result/stages_read.h"
#include "model/size_limits.h"
#include "result/design.h"

typedef enum {
    KEY_K,
    KEY_PARTITION,
    KEY_PATTERN,
    KEY_BLOCKS,
    KEY_H2_COST,
    KEY_STATUS,
    KEY_METHOD,
    KEY_OBJECTIVE,
    REQUIRED_KEYS,
    KEY_MODEL = REQUIRED_KEYS,
    KEY_FOUND_BY,
    KEY_FINGERPRINT,
    KEY_LAW,
    KEY_GAMMA,
    KEY_INPUT_NAMES,
    KEY_STATE_NAMES,
    KEY_INPUT_GROUP_NAMES,
    KEY_STATE_GROUP_NAMES,
    KEY_LINKS,
    KEY_LINK_COST,
    KEY_LQR_COST,
    KEY_GUARANTEE,
    KEY_RELAXATION,
    KEY_CERTIFICATE,
    KEY_ROBUSTNESS,
    KEY_LQR_ROBUSTNESS,
    KEY_REQUIRE,
    KEY_OUTAGE_CERTIFICATE,
    KEY_DT,
    KEY_PERIOD,
    KEY_FEEDBACK,
    KEY_ORDER,
    KEY_ALLOW_DRIFT,
    KEY_DELAY,
    KEY_AC,
    KEY_BC,
    KEY_CC,
    KEY_INTEGRANDS,
    KEY_OUTPUT_NAMES,
    KEY_OUTPUT_GROUP_NAMES,
    KEY_STAGES,
    KEY_FORMAT,
    KEY_COUNT,
} design_key;

static const char *const design_keys[KEY_COUNT] = {
    [KEY_K] = "K",
    [KEY_PARTITION] = "partition",
    [KEY_PATTERN] = "pattern",
    [KEY_BLOCKS] = "blocks",
    [KEY_H2_COST] = "h2_cost",
    [KEY_STATUS] = "status",
    [KEY_METHOD] = "method",
    [KEY_OBJECTIVE] = "objective",
    [KEY_FOUND_BY] = "found_by",
    [KEY_MODEL] = "model",
    [KEY_FINGERPRINT] = "model_fingerprint",
    [KEY_LAW] = "law",
    [KEY_GAMMA] = "gamma",
    [KEY_INPUT_NAMES] = "input_names",
    [KEY_STATE_NAMES] = "state_names",
    [KEY_INPUT_GROUP_NAMES] = "input_group_names",
    [KEY_STATE_GROUP_NAMES] = "state_group_names",
    [KEY_LINKS] = "links",
    [KEY_LINK_COST] = "link_cost",
    [KEY_LQR_COST] = "lqr_cost",
    [KEY_GUARANTEE] = "guarantee",
    [KEY_RELAXATION] = "relaxation",
    [KEY_CERTIFICATE] = "certificate",
    [KEY_ROBUSTNESS] = "robustness",
    [KEY_LQR_ROBUSTNESS] = "lqr_robustness",
    [KEY_REQUIRE] = "require",
    [KEY_OUTAGE_CERTIFICATE] = "outage_certificate",
    [KEY_DT] = "dt",
    [KEY_PERIOD] = "period",
    [KEY_FEEDBACK] = "feedback",
    [KEY_ORDER] = "order",
    [KEY_ALLOW_DRIFT] = "allow_drift",
    [KEY_DELAY] = "delay",
    [KEY_AC] = "Ac",
    [KEY_BC] = "Bc",
    [KEY_CC] = "Cc",
    [KEY_INTEGRANDS] = "integrands",
    [KEY_OUTPUT_NAMES] = "output_names",
    [KEY_OUTPUT_GROUP_NAMES] = "output_group_names",
    [KEY_STAGES] = "stages",
    [KEY_FORMAT] = "format",
};

/* Group names obey the rules of any other list of names. */
static bool read_group_names(reader *in, const node *list, slq_axis which, layout_axis *axis)
{
    if (!list)
        return true;
    layout_axis groups = {.size = axis->groups};
    if (!expect_list(in, list, node_key_of(list)->text, axis->groups, SOLVE_AGAIN) ||
        !read_groups(in, list, NULL, which, &groups))
        return false;
    axis->group_names = groups.names;
    return true;
}

/* Under output feedback only their groups tell how many states the plant has. */
static int count_states(const node *partition)
{
    const node *groups = node_find(partition, "states");
    int count = 0;
    for (int k = 0; groups && groups->kind == NODE_LIST && k < groups->count && count <= MAX_STATES;
         k++)
        count += groups->items[k].kind == NODE_LIST ? groups->items[k].count : 0;
    return count <= MAX_STATES ? count : 0;
}

static bool read_design_layout(reader *in, const node *const *values, const slq_design_data *data,
                               slq_layout **layout)
{
    const layout_nodes nodes = {
        {values[KEY_INPUT_NAMES], values[KEY_STATE_NAMES], values[KEY_OUTPUT_NAMES]},
        values[KEY_PARTITION],
        values[KEY_LINKS]};
    const node *group_names[AXIS_KINDS] = {values[KEY_INPUT_GROUP_NAMES],
                                           values[KEY_STATE_GROUP_NAMES],
                                           values[KEY_OUTPUT_GROUP_NAMES]};
    layout_parts parts = {.axes = {{.size = data->K.rows}, {.size = count_states(nodes.partition)}},
                          .feedback = data->feedback};
    parts.axes[stored_axis(&parts, SLQ_MEASUREMENTS)].size = data->K.cols;
    if (!read_layout(in, &nodes, &parts) || !read_delays(in, values[KEY_DELAY], &parts))
        return false;
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_OUTPUTS; a++) {
        if (parts.axes[a].size > 0 && !read_group_names(in, group_names[a], a, &parts.axes[a]))
            return false;
        if (a != SLQ_INPUTS && parts.axes[a].size > data->integrators)
            parts.axes[a].integrators = data->integrators;
    }
    return reader_adopt(in, values[KEY_PARTITION]->at, layout_create(&parts, layout, in->error));
}

static bool read_pattern(reader *in, const node *rows, const slq_layout *layout,
                         slq_pattern *pattern)
{
    const char *advice = "The pattern has a row for each input group, and a 0 or 1 for each state "
                         "group. Restore the file, or solve again.";
    *pattern = pattern_new(&in->pool, slq_layout_groups(layout, SLQ_INPUTS),
                           slq_layout_groups(layout, SLQ_MEASUREMENTS));
    if (!pattern->on)
        return reader_no_memory(in);
    if (!expect_list(in, rows, "pattern", pattern->rows, advice))
        return false;
    for (int i = 0; i < pattern->rows; i++) {
        if (!expect_list(in, &rows->items[i], "a row of the pattern", pattern->cols, advice))
            return false;
        for (int j = 0; j < pattern->cols; j++) {
            int on = 0;
            if (!read_integer(in, &rows->items[i].items[j], "an entry of the pattern", 0, 1, &on))
                return false;
            pattern->on[i + j * pattern->rows] = on;
        }
    }
    return true;
}

/* A matrix on the loop's state. Without the plant's states, only verification knows its size. */
static bool read_loop_matrix(reader *in, const node *value, const slq_design_data *data, matrix *X)
{
    const int states = slq_layout_size(data->layout, SLQ_STATES);
    const int size = states == 0 ? ANY_SIZE
                                 : states + slq_layout_longest_delay(data->layout) * data->K.cols +
                                       data->Ac.rows;
    return read_sized_matrix(in, value, "X", size, size,
                             design_data_is_plain(data) ? "the gain K has that many columns"
                                                        : "the loop has that many states",
                             X);
}

static bool read_guarantee(reader *in, const node *mapping, slq_design_data *data)
{
    enum { COST, X, COVERS, COUNT };
    static const char *const keys[COUNT] = {"cost", "X", "covers"};
    const node *values[COUNT];
    const node *covers = mapping ? node_find(mapping, keys[COVERS]) : NULL;
    const bool vertices = covers ? node_is(covers, "vertices") : data->period > 0.0;
    data->guarantee_covers = vertices ? SLQ_COVERS_VERTICES : SLQ_COVERS_POLYTOPE;
    if (covers && !(vertices ? !design_data_is_plain(data) : node_is(covers, "polytope")))
        return READER_FAIL(in, covers->at, SOLVE_AGAIN, "this design's guarantee cannot cover '%s'",
                           node_excerpt(covers).text);
    return !mapping ||
           (read_record(in, mapping, "the guarantee", keys, COUNT, vertices ? X : COVERS, values) &&
            read_optional_number(in, values[COST], &data->guarantee_cost) &&
            (!values[X] || read_loop_matrix(in, values[X], data, &data->guarantee_X)));
}

static bool read_proofs(reader *in, const node *const *values, slq_design_data *data)
{
    static const char *const relaxation[] = {"bound", "K", "W1"};
    static const char *const certificate[] = {"lower_bound", "gap"};
    const char *reason = "the gain K has that many columns";
    const int m = data->K.rows, n = data->K.cols;
    const node *parts[3];
    if (!read_guarantee(in, values[KEY_GUARANTEE], data))
        return false;
    if (values[KEY_RELAXATION] &&
        !(read_record(in, values[KEY_RELAXATION], "the relaxation", relaxation, 3, 3, parts) &&
          read_optional_number(in, parts[0], &data->bound) &&
          read_sized_matrix(in, parts[1], "K", m, n, "the design's own gain has that size",
                            &data->relaxation_K) &&
          read_sized_matrix(in, parts[2], "W1", n, n, reason, &data->relaxation_W1)))
        return false;
    return !values[KEY_CERTIFICATE] ||
           (read_record(in, values[KEY_CERTIFICATE], "the certificate", certificate, 2, 2, parts) &&
            read_optional_number(in, parts[0], &data->lower_bound) &&
            read_optional_number(in, parts[1], &data->gap));
}

static bool read_fitness(reader *in, const node *const *values, slq_design_data *data)
{
    static const char *const keys[] = {"X"};
    const int m = data->K.rows;
    const node *X = NULL;
    return read_robustness(in, values[KEY_ROBUSTNESS], m, &data->robustness) &&
           read_robustness(in, values[KEY_LQR_ROBUSTNESS], m, &data->lqr_robustness) &&
           read_requirements(in, values[KEY_REQUIRE], m, &data->require) &&
           (!values[KEY_OUTAGE_CERTIFICATE] ||
            (read_record(in, values[KEY_OUTAGE_CERTIFICATE], "the outage certificate", keys, 1, 1,
                         &X) &&
             read_loop_matrix(in, X, data, &data->outage_X)));
}

static bool read_scalars(reader *in, const node *const *values, slq_design_data *data)
{
    if (!read_optional_text(in, values[KEY_MODEL], &data->model_name) ||
        !read_optional_text(in, values[KEY_FINGERPRINT], &data->model_fingerprint) ||
        !read_optional_text(in, values[KEY_METHOD], &data->method) ||
        !read_optional_text(in, values[KEY_FOUND_BY], &data->found_by) ||
        !read_optional_status(in, values[KEY_STATUS], &data->status) ||
        !read_optional_objective(in, values[KEY_OBJECTIVE], &data->objective) ||
        !read_optional_count(in, values[KEY_BLOCKS], &data->blocks) ||
        !read_optional_number(in, values[KEY_GAMMA], &data->gamma) ||
        !read_optional_number(in, values[KEY_LINK_COST], &data->link_cost) ||
        !read_optional_number(in, values[KEY_H2_COST], &data->h2_cost) ||
        !read_optional_number(in, values[KEY_LQR_COST], &data->lqr_cost))
        return false;
    if (values[KEY_GAMMA] && data->gamma < 0.0)
        return READER_FAIL(in, values[KEY_GAMMA]->at, SOLVE_AGAIN, "gamma is negative");
    return true;
}

bool read_design(reader *in, const node *mapping, slq_design **design)
{
    const node *values[KEY_COUNT];
    slq_design_data data = design_data_blank();
    slq_stage_record *stages = NULL;
    slq_layout *layout = NULL;
    bool read =
        read_record(in, mapping, "the design", design_keys, KEY_COUNT, REQUIRED_KEYS, values) &&
        read_scalars(in, values, &data) &&
        read_sized_matrix(in, values[KEY_K], "K", ANY_SIZE, ANY_SIZE, "", &data.K) &&
        read_design_kind(in, mapping, &data) && read_design_layout(in, values, &data, &layout);
    data.layout = layout;
    read = read && settle_design_kind(in, mapping, &data) &&
           read_pattern(in, values[KEY_PATTERN], layout, &data.pattern) &&
           read_proofs(in, values, &data) && read_fitness(in, values, &data) &&
           read_stages(in, values[KEY_STAGES], &stages, &data.stage_count);
    read = read && reader_adopt(in, mapping->at, design_create(&data, stages, design, in->error));
    slq_layout_destroy(layout);
    return read;
}
