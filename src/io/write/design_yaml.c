#include "io/write/code.h"
#include "io/write/formats.h"
#include "io/write/yaml_values.h"
#include "model/layout.h"
#include "result/design.h"
#include "result/figures.h"

#include <math.h>
#include <stdio.h>

static void block_groups(yaml_block *block, const char *key, const slq_layout *layout,
                         slq_axis axis)
{
    block_key(block, key);
    for (int group = 0; group < slq_layout_groups(layout, axis); group++) {
        writer_put(block->out, group ? ", " : " [");
        put_members(block->out, layout, axis, group, 1);
    }
    writer_put(block->out, "]\n");
}

static void block_layout(yaml_block *block, const slq_layout *layout)
{
    yaml_block partition = block_open(block, "partition");
    block_groups(&partition, "inputs", layout, SLQ_INPUTS);
    const bool by_outputs = slq_layout_measured(layout) == SLQ_OUTPUTS;
    if (slq_layout_size(layout, SLQ_STATES) > 0)
        block_groups(&partition, "states", layout, SLQ_STATES);
    if (by_outputs)
        block_groups(&partition, "outputs", layout, SLQ_OUTPUTS);
    const layout_axis *outputs = &layout_get(layout)->axes[SLQ_OUTPUTS];
    const layout_axis *inputs = &layout_get(layout)->axes[SLQ_INPUTS];
    const layout_axis *states = &layout_get(layout)->axes[SLQ_STATES];
    block_names(block, "input_group_names", inputs->group_names, inputs->groups);
    block_names(block, "state_group_names", states->group_names, states->groups);
    if (by_outputs)
        block_names(block, "output_group_names", outputs->group_names, outputs->groups);
    block_links(block, layout, false);
    if (slq_layout_longest_delay(layout) > 0)
        block_delays(block, layout);
}

static void block_pattern(yaml_block *block, slq_pattern pattern)
{
    const yaml_block rows = block_open(block, "pattern");
    char open[32];
    snprintf(open, sizeof open, "%*s- [", rows.indent, "");
    put_pattern_rows(rows.out, pattern, (row_syntax){open, "]\n"});
}

static void put_field(writer *out, const char *key, double value)
{
    if (isnan(value))
        return;
    writer_format(out, ", %s: ", key);
    writer_number(out, value);
}

static void block_stages(yaml_block *block, const slq_design *design)
{
    const int count = slq_design_get(design)->stage_count;
    writer *out = block->out;
    block_key(block, "stages");
    writer_put(out, count ? "\n" : " []\n");
    for (int k = 0; k < count; k++) {
        const slq_stage_record *stage = slq_design_stage(design, k);
        writer_format(out, "%*s  - {name: %s, status: %s, iterations: %d, converged: %s",
                      block->indent, "", slq_stage_name(stage->stage),
                      slq_status_name(stage->status), stage->iterations,
                      stage->status == SLQ_STATUS_CONVERGED ? "true" : "false");
        if (stage->objective != SLQ_OBJECTIVE_AUTOMATIC)
            writer_format(out, ", objective: %s", slq_objective_name(stage->objective));
        if (stage->blocks >= 0)
            put_field(out, "blocks", stage->blocks);
        put_field(out, "bound", stage->bound);
        put_field(out, "h2_cost", stage->h2_cost);
        put_field(out, "seconds", round(stage->seconds * 1e6) / 1e6);
        writer_put(out, "}\n");
    }
}

static void block_robustness(yaml_block *block, const char *key, const slq_robustness *robustness)
{
    if (!robustness_parts(robustness))
        return;
    yaml_block figures = block_open(block, key);
    double gain_margin[] = {robustness->gain_margin_low, robustness->gain_margin_high};
    for (figure_kind kind = 0; kind < FIGURE_GAIN_MARGIN_LOW; kind++) {
        if (kind == FIGURE_PHASE_MARGIN && !isnan(gain_margin[0]))
            block_list(&figures, "gain_margin", (slq_matrix){2, 1, 2, gain_margin});
        block_number(&figures, figure_key(kind), figure_get(robustness, kind));
    }
    block_list(&figures, "input_rms", robustness->input_rms);
}

static void block_proofs(yaml_block *block, const slq_design_data *data)
{
    if (!isnan(data->guarantee_cost)) {
        yaml_block guarantee = block_open(block, "guarantee");
        block_number(&guarantee, "cost", data->guarantee_cost);
        if (!design_data_is_plain(data))
            block_text(&guarantee, "covers",
                       data->guarantee_covers == SLQ_COVERS_VERTICES ? "vertices" : "polytope");
        block_matrix(&guarantee, "X", data->guarantee_X);
    }
    if (!isnan(data->bound)) {
        yaml_block relaxation = block_open(block, "relaxation");
        block_number(&relaxation, "bound", data->bound);
        block_matrix(&relaxation, "K", data->relaxation_K);
        block_matrix(&relaxation, "W1", data->relaxation_W1);
    }
    if (!isnan(data->lower_bound)) {
        yaml_block certificate = block_open(block, "certificate");
        block_number(&certificate, "lower_bound", data->lower_bound);
        block_number(&certificate, "gap", data->gap);
    }
    if (data->outage_X.data) {
        yaml_block certificate = block_open(block, "outage_certificate");
        block_matrix(&certificate, "X", data->outage_X);
    }
}

static void block_design(yaml_block *block, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    block_text(block, "format", design_data_is_plain(data) ? DESIGN_FORMAT : DESIGN_FORMAT_2);
    block_text(block, "model", data->model_name);
    block_text(block, "model_fingerprint", data->model_fingerprint);
    const layout_axis *axes = layout_get(data->layout)->axes;
    block_names(block, "state_names", axes[SLQ_STATES].names, axes[SLQ_STATES].size);
    block_names(block, "input_names", axes[SLQ_INPUTS].names, axes[SLQ_INPUTS].size);
    if (data->feedback == SLQ_FEEDBACK_OUTPUT)
        block_names(block, "output_names", axes[SLQ_OUTPUTS].names, axes[SLQ_OUTPUTS].size);
    block_text(block, "law", design_data_law(data));
    if (data->dt > 0.0)
        block_number(block, "dt", data->dt);
    block_controller_kind(block, data->period, data->feedback, data->order, data->allow_drift);
    block_text(block, "status", slq_status_name(data->status));
    block_text(block, "method", data->method);
    if (*data->found_by)
        block_text(block, "found_by", data->found_by);
    block_text(block, "objective", slq_objective_name(data->objective));
    block_number(block, "gamma", data->gamma);
    block_layout(block, data->layout);
    block_pattern(block, data->pattern);
    block_number(block, "blocks", data->blocks);
    block_number(block, "link_cost", data->link_cost);
    block_matrix(block, "K", data->K);
    block_matrix(block, "Ac", data->Ac);
    block_matrix(block, "Bc", data->Bc);
    block_matrix(block, "Cc", data->Cc);
    block_matrix(block, "integrands", data->integrands);
    block_number(block, "h2_cost", data->h2_cost);
    block_number(block, "lqr_cost", data->lqr_cost);
    block_requirements(block, &data->require);
    block_robustness(block, "robustness", &data->robustness);
    block_robustness(block, "lqr_robustness", &data->lqr_robustness);
    block_proofs(block, data);
    block_stages(block, design);
}

void write_design_yaml(writer *out, const slq_design *design)
{
    block_design(&(yaml_block){.out = out}, design);
}

void write_sweep_yaml(writer *out, const slq_sweep *sweep)
{
    bool plain = true;
    for (int k = 0; k < slq_sweep_count(sweep); k++)
        plain = plain && slq_design_is_plain(slq_sweep_design(sweep, k));
    writer_format(out, "format: %s\ndesigns:%s\n", plain ? SWEEP_FORMAT : SWEEP_FORMAT_2,
                  slq_sweep_count(sweep) ? "" : " []");
    for (int k = 0; k < slq_sweep_count(sweep); k++)
        block_design(&(yaml_block){out, 4, true}, slq_sweep_design(sweep, k));
}
