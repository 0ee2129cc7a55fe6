#include "report/tables.h"

#include "common/integers.h"
#include "common/loss.h"
#include "picture/markup.h"

#include <math.h>

enum { DIGITS = 4, COST_DIGITS = 6 };

void write_element(FILE *out, const char *tag, const char *text)
{
    fprintf(out, "<%s>", tag);
    markup_text(out, text);
    fprintf(out, "</%s>", tag);
}

/* The second value may be NULL. */
static void write_row(FILE *out, const char *name, const char *first, const char *second)
{
    fputs("<tr>", out);
    write_element(out, "th", name);
    write_element(out, "td", first);
    if (second)
        write_element(out, "td", second);
    fputs("</tr>\n", out);
}

static phrase say_controller(const slq_design_data *design)
{
    const bool outputs = design->feedback == SLQ_FEEDBACK_OUTPUT;
    const char signal = outputs ? 'y' : 'x';
    phrase text = say("%s feedback, ", outputs ? "output" : "state");
    if (design->order > 0)
        say_more(&text, "u = −(K %c + Cc z), with %s in each input group", signal,
                 say_count(design->order, "state").text);
    else
        say_more(&text, "u = −K %c", signal);
    if (design->integrators > 0)
        say_more(&text, "; %s", say_count(design->integrators, "integrator").text);
    if (design->allow_drift)
        say_more(&text, "; a mode that costs nothing may drift");
    return text;
}

static phrase say_time(const slq_design_data *design)
{
    phrase text = design->dt > 0 ? say("discrete, in steps of %s", say_number(design->dt, 6).text)
                  : design->period > 0
                      ? say("sampled every %s s", say_number(design->period, 6).text)
                      : say("continuous");
    int delay = 0;
    for (int col = 0; col < design->pattern.cols; col++)
        for (int row = 0; row < design->pattern.rows; row++)
            if (slq_reads(design->pattern, row, col))
                delay = larger(delay, slq_layout_delay(design->layout, row, col));
    if (delay > 0)
        say_more(&text, "; blocks read up to %s late", say_count(delay, "sample").text);
    return text;
}

void write_summary(FILE *out, const report_subject *subject)
{
    const slq_model_data *plant = slq_model_get(subject->model);
    const slq_design_data *design = slq_design_get(subject->design);
    const bool polytope = plant->vertices > 1;
    phrase size = say("%s, %s", say_count(plant->states, "state").text,
                      say_count(plant->inputs, "input").text);
    if (design->feedback == SLQ_FEEDBACK_OUTPUT)
        say_more(&size, ", %s", say_count(plant->outputs, "output").text);
    if (polytope)
        say_more(&size, "; a polytope of %d vertices", plant->vertices);
    fputs("<h2>Design</h2>\n<table class=\"words\">\n", out);
    write_row(out, "Plant", size.text, NULL);
    write_row(out, "Controller", say_controller(design).text, NULL);
    write_row(out, "Time", say_time(design).text, NULL);
    write_row(out, "Blocks in use",
              say("%d of %d", design->blocks, design->pattern.rows * design->pattern.cols).text,
              NULL);
    write_row(out, polytope ? "H2 cost at the worst vertex" : "H2 cost",
              say_number(design->h2_cost, COST_DIGITS).text, NULL);
    if (!isnan(design->guarantee_cost))
        write_row(out, "Guaranteed cost",
                  say("at most %s, %s", say_number(design->guarantee_cost, COST_DIGITS).text,
                      design->guarantee_covers == SLQ_COVERS_VERTICES
                          ? "at every vertex, but not between them"
                          : "for every plant of the polytope")
                      .text,
                  NULL);
    write_row(out, "LQR's cost", say_number(design->lqr_cost, COST_DIGITS).text, NULL);
    write_row(out, polytope ? "Guaranteed cost above LQR's" : "Loss over LQR",
              say_percent(loss_over_lqr(subject->design)).text, NULL);
    phrase search = say("%s on %s; status: %s", design->method,
                        design->objective == SLQ_OBJECTIVE_BOUND ? "the bound" : "the true cost",
                        slq_status_name(design->status));
    if (!isnan(design->gamma))
        say_more(&search, "; γ = %s", say_number(design->gamma, DIGITS).text);
    write_row(out, "Search", search.text, NULL);
    write_row(out, "Model's fingerprint", plant->fingerprint, NULL);
    fputs("</table>\n", out);
}

static double input_rms(const slq_robustness *robustness, int input)
{
    return robustness->input_rms.data ? slq_entry(robustness->input_rms, input, 0) : (double)NAN;
}

static phrase say_rms_of(const slq_design_data *design, int input)
{
    return say("RMS of %s", slq_layout_name(design->layout, SLQ_INPUTS, input));
}

static void write_limit(FILE *out, const char *name, const char *relation, double limit,
                        double value)
{
    if (!isnan(limit))
        write_row(out, name, say("%s %s", relation, say_number(limit, DIGITS).text).text,
                  say_number(value, DIGITS).text);
}

void write_requirements(FILE *out, const report_subject *subject)
{
    const slq_design_data *design = slq_design_get(subject->design);
    const slq_requirements *require = &design->require;
    const slq_robustness *own = subject->robustness;
    fputs("<h2>Requirements</h2>\n", out);
    if (!slq_requirements_any(require)) {
        fputs("<p>The design was made without any.</p>\n", out);
        return;
    }
    fputs("<p>Each is met, to one part in a thousand.</p>\n"
          "<table>\n<tr><td></td><th>required</th><th>reached</th></tr>\n",
          out);
    write_limit(out, "Decay rate", "≥", require->min_decay, own->decay_rate);
    write_limit(out, "Damping", "≥", require->min_damping, own->damping);
    write_limit(out, "Sensitivity peak", "≤", require->max_sensitivity, own->peak_sensitivity);
    write_limit(out, "Loss with one link lost, %", "≤", require->max_outage_loss,
                percent_above(own->outage_cost, design->lqr_cost));
    for (int i = 0; i < design->K.rows; i++)
        write_limit(out, say_rms_of(design, i).text, "≤", slq_requirements_input_rms(require, i),
                    input_rms(own, i));
    fputs("</table>\n", out);
}

static void write_figure(FILE *out, const char *name, double own, double lqr)
{
    if (!isnan(own))
        write_row(out, name, say_number(own, DIGITS).text, say_number(lqr, DIGITS).text);
}

void write_margins(FILE *out, const report_subject *subject)
{
    const slq_design_data *design = slq_design_get(subject->design);
    const slq_robustness *own = subject->robustness, *lqr = &design->lqr_robustness;
    fputs("<h2>Margins</h2>\n<p>Each input's loop is broken by itself, with the others closed, and "
          "the worst is given. LQR reads every state, without delay.",
          out);
    if (slq_model_get(subject->model)->vertices > 1)
        fputs(" The margins hold at each vertex; they are not proved between them.", out);
    fputs("</p>\n<table>\n<tr><td></td><th>design</th><th>LQR</th></tr>\n", out);
    write_figure(out, "Decay rate", own->decay_rate, lqr->decay_rate);
    write_figure(out, "Damping", own->damping, lqr->damping);
    write_figure(out, "Sensitivity peak", own->peak_sensitivity, lqr->peak_sensitivity);
    write_figure(out, "Gain margin, least factor", own->gain_margin_low, lqr->gain_margin_low);
    write_figure(out, "Gain margin, greatest factor", own->gain_margin_high, lqr->gain_margin_high);
    write_figure(out, "Phase margin, degrees", own->phase_margin, lqr->phase_margin);
    write_figure(out, "Delay margin, s", own->delay_margin, lqr->delay_margin);
    write_figure(out, "Longest period, s", own->max_period, lqr->max_period);
    if (!isnan(own->outage_cost))
        write_row(
            out,
            design->pattern.rows == design->pattern.cols ? "H2 cost with the worst link lost"
                                                         : "H2 cost with the worst block lost",
            isinf(own->outage_cost) ? "unstable" : say_number(own->outage_cost, DIGITS).text, "–");
    for (int i = 0; i < design->K.rows; i++)
        write_figure(out, say_rms_of(design, i).text, input_rms(own, i), input_rms(lqr, i));
    fputs("</table>\n", out);
}

/* The rows or columns of a matrix are an axis of the layout, or with NULL the controller's states.
 */
static phrase say_index(const slq_layout *layout, const slq_axis *axis, int index)
{
    return axis ? say("%s", slq_layout_name(layout, *axis, index)) : say("z%d", index + 1);
}

static void write_matrix(FILE *out, const slq_layout *layout, const char *name, slq_matrix M,
                         const slq_axis *rows, const slq_axis *cols)
{
    if (!M.data)
        return;
    fprintf(out, "<h3>%s</h3>\n<div class=\"wide\"><table class=\"matrix\">\n<tr><td></td>", name);
    for (int j = 0; j < M.cols; j++)
        write_element(out, "th", say_index(layout, cols, j).text);
    for (int i = 0; i < M.rows; i++) {
        fputs("</tr>\n<tr>", out);
        write_element(out, "th", say_index(layout, rows, i).text);
        for (int j = 0; j < M.cols; j++)
            write_element(out, "td",
                          slq_entry(M, i, j) == 0 ? "·"
                                                  : say_number(slq_entry(M, i, j), DIGITS).text);
    }
    fputs("</tr>\n</table></div>\n", out);
}

void write_matrices(FILE *out, const slq_design_data *design)
{
    static const slq_axis inputs = SLQ_INPUTS, measurements = SLQ_MEASUREMENTS;
    fprintf(out,
            "<h2>Numbers</h2>\n<p>Rounded to %d digits, for reading; · is exactly zero. "
            "<code>sparselq export</code> writes them in full.%s</p>\n",
            DIGITS,
            design->order == 0 ? ""
            : design->dt + design->period > 0
                ? " The controller's states follow z⁺ = Ac z + Bc y."
                : " The controller's states follow dz/dt = Ac z + Bc y.");
    write_matrix(out, design->layout, "K", design->K, &inputs, &measurements);
    write_matrix(out, design->layout, "Ac", design->Ac, NULL, NULL);
    write_matrix(out, design->layout, "Bc", design->Bc, NULL, &measurements);
    write_matrix(out, design->layout, "Cc", design->Cc, &inputs, NULL);
}

void write_sweep_table(FILE *out, const report_subject *subject)
{
    fprintf(out,
            "<table>\n<tr><th>blocks</th><th>%s</th><th>loss over LQR</th><th>damping</th>"
            "<th>sensitivity peak</th><th>phase margin</th></tr>\n",
            slq_model_get(subject->model)->vertices > 1 ? "guaranteed cost" : "H2 cost");
    for (int k = 0; k < slq_sweep_count(subject->sweep); k++) {
        const slq_design *design = slq_sweep_design(subject->sweep, k);
        const slq_design_data *data = slq_design_get(design);
        fprintf(out, "<tr%s><td>%d</td>", design == subject->design ? " class=\"chosen\"" : "",
                data->blocks);
        write_element(out, "td", say_number(slq_design_true_cost(design), COST_DIGITS).text);
        write_element(out, "td", say_percent(loss_over_lqr(design)).text);
        write_element(out, "td", say_number(data->robustness.damping, DIGITS).text);
        write_element(out, "td", say_number(data->robustness.peak_sensitivity, DIGITS).text);
        write_element(out, "td", say_number(data->robustness.phase_margin, DIGITS).text);
        fputs("</tr>\n", out);
    }
    fputs("</table>\n", out);
}
