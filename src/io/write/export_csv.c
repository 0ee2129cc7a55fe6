/* Plain tables: one line of headings, then one line for each row, and no comments. */
#include "io/write/formats.h"
#include "result/figures.h"

#include <math.h>

/* The last columns of a sweep: the design's figures, and then some of LQR's. */
static const figure_kind own_figures[] = {
    FIGURE_DECAY_RATE,      FIGURE_DAMPING,          FIGURE_PEAK_SENSITIVITY,
    FIGURE_GAIN_MARGIN_LOW, FIGURE_GAIN_MARGIN_HIGH, FIGURE_PHASE_MARGIN,
    FIGURE_DELAY_MARGIN,    FIGURE_MAX_PERIOD,       FIGURE_OUTAGE_COST};
static const figure_kind lqr_figures[] = {FIGURE_DECAY_RATE, FIGURE_DAMPING,
                                          FIGURE_PEAK_SENSITIVITY, FIGURE_PHASE_MARGIN};
enum {
    OWN_FIGURES = sizeof own_figures / sizeof *own_figures,
    LQR_FIGURES = sizeof lqr_figures / sizeof *lqr_figures
};

/* Spreadsheets also take the full-width forms of these signs. */
static bool opens_formula(const char *text)
{
    enum { FULL_WIDTH = 0xFEE0 };
    uint32_t first = ' ';
    while (*text && (first == ' ' || is_hidden_character(first)))
        first = take_character(&text);
    if (first > FULL_WIDTH)
        first -= FULL_WIDTH;
    return first == '=' || first == '+' || first == '-' || first == '@';
}

static void put_text_cell(writer *out, const char *text)
{
    writer_put(out, opens_formula(text) ? "\"'" : "\"");
    while (*text) {
        const uint32_t character = take_character(&text);
        writer_put(out, character == '"' ? "\"" : "");
        writer_character(out, is_hidden_character(character) ? ' ' : character);
    }
    writer_put(out, "\"");
}

static void put_next_number(writer *out, double value)
{
    writer_put(out, isinf(value) ? ",inf" : ",");
    if (isfinite(value))
        writer_number(out, value);
}

static void put_cells(writer *out, slq_matrix numbers, int row)
{
    for (int j = 0; j < numbers.cols; j++)
        put_next_number(out, slq_entry(numbers, row, j));
}

static void end_row(writer *out, int empty_cells)
{
    for (int k = 0; k < empty_cells; k++)
        writer_put(out, ",");
    writer_put(out, "\n");
}

/* What is needed beside the matrices to run the controller. */
static void put_further_rows(writer *out, const slq_design_data *data)
{
    const slq_layout *layout = data->layout;
    for (int k = 0; k < data->integrators; k++) {
        writer_format(out, "integrand %d", k + 1);
        put_cells(out, data->integrands, k);
        end_row(out, data->integrators + data->Ac.cols);
    }
    const int delayed_groups = slq_layout_longest_delay(layout) > 0 ? data->pattern.rows : 0;
    for (int group = 0; group < delayed_groups; group++) {
        writer_format(out, "delay of input group %d", group + 1);
        for (int j = 0; j < data->K.cols; j++)
            put_next_number(
                out,
                slq_layout_delay(layout, group, slq_layout_group_of(layout, SLQ_MEASUREMENTS, j)));
        end_row(out, data->Ac.cols);
    }
}

/* The table is [K Cc; Bc Ac]. */
void write_design_csv(writer *out, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    put_law_and_kind(out, data);
    for (int j = 0; j < data->K.cols; j++) {
        writer_put(out, ",");
        put_text_cell(out, slq_layout_name(data->layout, SLQ_MEASUREMENTS, j));
    }
    for (int k = 0; k < data->Ac.cols; k++)
        writer_format(out, ",z%d", k + 1);
    end_row(out, 0);
    for (int i = 0; i < data->K.rows; i++) {
        put_text_cell(out, slq_layout_name(data->layout, SLQ_INPUTS, i));
        put_cells(out, data->K, i);
        put_cells(out, data->Cc, i);
        end_row(out, 0);
    }
    for (int k = 0; k < data->Ac.rows; k++) {
        writer_format(out, "z%d", k + 1);
        put_cells(out, data->Bc, k);
        put_cells(out, data->Ac, k);
        end_row(out, 0);
    }
    put_further_rows(out, data);
}

/* Round-off can put the full pattern a hair below LQR. A least cost within round-off of zero is
 * given as zero, and nothing is a share of that. */
static double loss_percent(double cost, double lqr_cost)
{
    if (cost <= lqr_cost)
        return 0.0;
    return lqr_cost > 0.0 ? 100.0 * (cost / lqr_cost - 1.0) : (double)NAN;
}

static void put_sweep_row(writer *out, const slq_sweep *sweep, int index)
{
    const slq_design *design = slq_sweep_design(sweep, index);
    const slq_design_data *data = slq_design_get(design);
    const double cost = slq_design_true_cost(design), none = (double)NAN;
    const double loss = loss_percent(cost, data->lqr_cost);
    double low = none, high = none;
    if (!slq_sweep_gamma_range(sweep, index, &low, &high))
        low = high = none;
    const double figures[] = {data->link_cost, cost,        loss, data->h2_cost,
                              data->lqr_cost,  data->bound, low,  high};
    writer_format(out, "%d", data->blocks);
    for (size_t k = 0; k < sizeof figures / sizeof *figures; k++)
        put_next_number(out, figures[k]);
    writer_format(out, ",%s,", slq_status_name(data->status));
    put_text_cell(out, data->method);
    for (int i = 0; i < data->pattern.rows; i++) {
        writer_put(out, i ? "/" : ",\"");
        for (int j = 0; j < data->pattern.cols; j++)
            writer_put(out, slq_reads(data->pattern, i, j) ? "1" : "0");
    }
    writer_put(out, "\",");
    put_law_and_kind(out, data);
    for (int k = 0; k < OWN_FIGURES; k++)
        put_next_number(out, figure_get(&data->robustness, own_figures[k]));
    for (int k = 0; k < LQR_FIGURES; k++)
        put_next_number(out, figure_get(&data->lqr_robustness, lqr_figures[k]));
    writer_put(out, "\n");
}

void write_sweep_csv(writer *out, const slq_sweep *sweep)
{
    writer_put(out, "blocks,link_cost,true_cost,loss_percent,h2_cost,lqr_cost,bound,gamma_low,"
                    "gamma_high,status,method,pattern,law");
    for (int k = 0; k < OWN_FIGURES; k++)
        writer_format(out, ",%s", figure_key(own_figures[k]));
    for (int k = 0; k < LQR_FIGURES; k++)
        writer_format(out, ",lqr_%s", figure_key(lqr_figures[k]));
    writer_put(out, "\n");
    for (int k = 0; k < slq_sweep_count(sweep); k++)
        put_sweep_row(out, sweep, k);
}
