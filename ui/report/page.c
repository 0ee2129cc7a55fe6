#include "report/page.h"

#include "common/errors.h"
#include "picture/markup.h"
#include "picture/picture.h"
#include "report/plots.h"
#include "report/tables.h"
#include "session/shared.h"

#include <math.h>
#include <string.h>

/* The policy has the browser refuse any script or fetch, whatever a name may hold. */
static const char page_head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n<style>\n"
    "body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #1c2128; background: #fff;\n"
    "       max-width: 860px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }\n"
    "h2 { margin-top: 1.8em; border-bottom: 1px solid #d0d7de; break-after: avoid }\n"
    "table { border-collapse: collapse; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: .2em .8em; text-align: right; border-bottom: 1px solid #e4e7eb }\n"
    "th:first-child, .words td { text-align: left }\n"
    ".matrix { font-size: 13px; white-space: nowrap }\n"
    ".wide { overflow-x: auto }\n"
    ".chosen { background: #fdeee2; font-weight: bold }\n"
    "li { margin: .4em 0 }\n"
    "li::marker { color: #d55e00 }\n"
    "figure { margin: 1.5em 0; break-inside: avoid }\n"
    "figure > svg { max-width: 100%; height: auto }\n"
    "footer { margin-top: 2em; color: #6e7781 }\n"
    "</style>\n";

typedef slq_code (*plotter)(plot_figure *figure, const report_loops *loops, slq_error *error);

static slq_code write_plot(FILE *out, plotter plot, const report_loops *loops, slq_error *error)
{
    plot_figure figure = {0};
    slq_code code = plot(&figure, loops, error);
    if (code == SLQ_OK && figure.lacks_memory)
        code = fail_for_memory(error);
    if (code == SLQ_OK && figure.plot_count > 0) {
        fputs("<figure>", out);
        figure_write_svg(out, &figure);
        fputs("</figure>\n", out);
    }
    figure_release(&figure);
    return code;
}

static phrase say_on_one_line(const char *text)
{
    phrase line = say("%s", text);
    for (char *at = line.text; (at = strpbrk(at, "\r\n\t"));)
        *at = ' ';
    return line;
}

static void write_opening(FILE *out, const report_subject *subject)
{
    const slq_model_data *plant = slq_model_get(subject->model);
    const phrase title = say("Design review: %s", plant->name);
    fputs(page_head, out);
    write_element(out, "title", title.text);
    fputs("\n</head>\n<body>\n", out);
    write_element(out, "h1", title.text);
    if (*plant->description)
        write_element(out, "p", say_on_one_line(plant->description).text);
    fputs(
        "\n<p>Verified: the loop's stability, its costs, its margins and its requirements were "
        "recomputed from the model's matrices, apart from the solver. That does not prove that no "
        "better design exists.</p>\n",
        out);
    if (subject->sweep)
        write_element(out, "p", subject->choice);
}

static slq_code write_warnings(FILE *out, const slq_design *design, slq_error *error)
{
    slq_notes *warnings = NULL;
    const slq_code code = slq_design_warnings(design, &warnings, error);
    fputs("<h2>Warnings</h2>\n", out);
    if (slq_notes_count(warnings) > 0) {
        fputs("<ul>\n", out);
        for (int k = 0; k < slq_notes_count(warnings); k++)
            write_element(out, "li", say_error(slq_notes_get(warnings, k)).text);
        fputs("</ul>\n", out);
    }
    /* Warnings go by the figures in the file, which an old or a large design lacks. */
    if (isnan(slq_design_get(design)->robustness.peak_sensitivity))
        fputs("<p>The design's file does not hold all its margins, so warnings may be missing. "
              "Judge it by the margins below.</p>\n",
              out);
    else if (slq_notes_count(warnings) == 0)
        fputs("<p>None.</p>\n", out);
    slq_notes_destroy(warnings);
    return code;
}

static slq_code write_structure(FILE *out, const report_subject *subject, slq_error *error)
{
    shared_design *design = design_share_copy(subject->design);
    plant_network network = {0};
    bool whole =
        design && network_build(&network, slq_model_get(subject->model), design->data->layout);
    fputs("<h2>Structure</h2>\n<figure>", out);
    whole = whole && topology_write_svg(out, design->data, &network);
    fputs("</figure>\n<figure>", out);
    if (whole)
        gain_write_svg(out, design->data, design->magnitude);
    fputs("</figure>\n", out);
    network_release(&network);
    design_release(design);
    return whole ? SLQ_OK : fail_for_memory(error);
}

static slq_code write_plots(FILE *out, const report_subject *subject, slq_error *error)
{
    static const plotter plots[] = {plot_poles, plot_slow_poles, plot_impulse_response,
                                    plot_step_response, plot_sensitivity};
    report_loops loops;
    slq_code code = loops_find(&loops, subject, error);
    fputs("<h2>Closed loop</h2>\n", out);
    for (size_t k = 0; code == SLQ_OK && k < sizeof plots / sizeof *plots; k++)
        code = write_plot(out, plots[k], &loops, error);
    if (code == SLQ_OK && subject->sweep) {
        fputs("<h2>Other designs</h2>\n", out);
        code = write_plot(out, plot_trade_off, &loops, error);
        write_sweep_table(out, subject);
    }
    loops_release(&loops);
    return code;
}

slq_code page_write(FILE *out, const report_subject *subject, slq_error *error)
{
    write_opening(out, subject);
    write_summary(out, subject);
    slq_code code = write_warnings(out, subject->design, error);
    write_requirements(out, subject);
    write_margins(out, subject);
    if (code == SLQ_OK)
        code = write_structure(out, subject, error);
    if (code == SLQ_OK)
        code = write_plots(out, subject, error);
    write_matrices(out, slq_design_get(subject->design));
    fprintf(out, "<footer>Written by sparselq %s.</footer>\n</body>\n</html>\n", slq_version());
    return code;
}
