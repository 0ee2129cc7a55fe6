#include "cli/margins.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double real, imaginary;
    double growth; /* the real part, or the modulus of a sampled pole */
} pole;

/* YAML 1.1 takes an exponent for a number only after a decimal point. */
static void print_number(double value)
{
    if (isinf(value))
        fputs(value > 0 ? ".inf" : "-.inf", stdout);
    else if (value == 0 || (fabs(value) >= 1e-4 && fabs(value) < 1e9))
        printf("%.10g", value + 0.0);
    else
        printf("%.9e", value);
}

void print_figure(const char *key, double value)
{
    if (isnan(value))
        return;
    printf("%s: ", key);
    print_number(value);
    putchar('\n');
}

static void print_list(const char *start, const double *values, int count)
{
    fputs(start, stdout);
    for (int k = 0; k < count; k++) {
        fputs(k ? ", " : " [", stdout);
        print_number(values[k]);
    }
    fputs("]\n", stdout);
}

static void print_robustness(const char *key, const slq_robustness *robustness)
{
    if (isnan(robustness->decay_rate))
        return;
    printf("%s:\n", key);
    print_figure("  decay_rate", robustness->decay_rate);
    print_figure("  damping", robustness->damping);
    print_figure("  peak_sensitivity", robustness->peak_sensitivity);
    if (!isnan(robustness->gain_margin_low))
        print_list("  gain_margin:",
                   (double[]){robustness->gain_margin_low, robustness->gain_margin_high}, 2);
    print_figure("  phase_margin", robustness->phase_margin);
    print_figure("  delay_margin", robustness->delay_margin);
    print_figure("  max_period", robustness->max_period);
    print_figure("  outage_cost", robustness->outage_cost);
    if (robustness->input_rms.data)
        print_list("  input_rms:", robustness->input_rms.data, robustness->input_rms.rows);
}

static int slowest_first(const void *first, const void *second)
{
    const pole *a = first, *b = second;
    if (a->growth != b->growth)
        return a->growth < b->growth ? 1 : -1;
    return (a->imaginary < b->imaginary) - (a->imaginary > b->imaginary);
}

static pole pole_at(slq_matrix poles, int k, bool sampled)
{
    const double real = slq_entry(poles, k, 0), imaginary = slq_entry(poles, k, 1);
    return (pole){real, imaginary, sampled ? hypot(real, imaginary) : real};
}

/* Those of the vertex that has the slowest. `sorted` has room for them. */
static slq_code print_poles(const slq_model *model, const slq_design *design, slq_matrix poles,
                            pole *sorted, slq_error *error)
{
    const int vertices = slq_model_get(model)->vertices;
    const bool sampled = slq_design_get(design)->dt + slq_design_get(design)->period > 0;
    int slowest = -1;
    for (int vertex = 0; vertex < vertices; vertex++) {
        const slq_code code = slq_design_poles(model, design, vertex, poles, error);
        if (code != SLQ_OK)
            return code;
        bool is_slower = slowest < 0;
        for (int k = 0; k < poles.rows; k++)
            is_slower = is_slower || pole_at(poles, k, sampled).growth > sorted[0].growth;
        if (!is_slower)
            continue;
        slowest = vertex;
        for (int k = 0; k < poles.rows; k++)
            sorted[k] = pole_at(poles, k, sampled);
        qsort(sorted, (size_t)poles.rows, sizeof *sorted, slowest_first);
    }
    if (vertices > 1)
        printf("poles_vertex: %d\n", slowest + 1);
    puts(sampled ? "poles_plane: z\npoles:" : "poles:");
    for (int k = 0; k < poles.rows; k++)
        print_list("  -", (double[]){sorted[k].real, sorted[k].imaginary}, 2);
    return SLQ_OK;
}

exit_status margins_print(const slq_model *model, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    slq_error error;
    slq_robustness *robustness = NULL;
    slq_code code = slq_design_robustness(model, design, NULL, &robustness, &error);
    if (code != SLQ_OK)
        return report_failure(code, &error);
    print_robustness("robustness", robustness);
    print_robustness("lqr_robustness", &data->lqr_robustness);
    slq_robustness_destroy(robustness);
    const int states = slq_design_loop_states(model, design);
    slq_matrix poles = slq_matrix_create(states, 2);
    pole *sorted = calloc((size_t)states, sizeof *sorted);
    exit_status status = poles.data && sorted ? STATUS_OK : report_no_memory();
    if (poles.data && sorted &&
        (code = print_poles(model, design, poles, sorted, &error)) != SLQ_OK)
        status = report_failure(code, &error);
    slq_matrix_destroy(&poles);
    free(sorted);
    return status;
}

static void summarise_figure(const char *label, double own, double lqr, const char *unit)
{
    if (isnan(own))
        return;
    char text[48] = "infinite";
    if (isfinite(own))
        snprintf(text, sizeof text, "%.3g%s", own, unit);
    fprintf(stderr, isnan(lqr) ? "  %-18s%s" : "  %-18s%-18s", label, text);
    if (isfinite(lqr))
        fprintf(stderr, "LQR: %.3g", lqr);
    fputs(isinf(lqr) ? "LQR: infinite\n" : "\n", stderr);
}

void margins_summarise(const slq_design *design, int vertices)
{
    const slq_design_data *data = slq_design_get(design);
    const slq_robustness *own = &data->robustness, *lqr = &data->lqr_robustness;
    summarise_figure("decay rate", own->decay_rate, lqr->decay_rate, "");
    summarise_figure("damping", own->damping, lqr->damping, "");
    summarise_figure("sensitivity peak", own->peak_sensitivity, lqr->peak_sensitivity, "");
    if (!isnan(own->gain_margin_low)) {
        char text[48];
        snprintf(text, sizeof text, "%.3g to %.3g", own->gain_margin_low, own->gain_margin_high);
        fprintf(stderr, "  %-18s%-18sLQR: %.3g to %.3g\n", "gain margin", text,
                lqr->gain_margin_low, lqr->gain_margin_high);
    }
    summarise_figure("phase margin", own->phase_margin, lqr->phase_margin, " degrees");
    summarise_figure("delay margin", own->delay_margin, lqr->delay_margin, " s");
    summarise_figure("longest period", own->max_period, lqr->max_period, " s");
    if (isinf(own->outage_cost))
        fputs("The loss of one link can make the loop unstable.\n", stderr);
    else if (!isnan(own->outage_cost))
        fprintf(stderr, "With any one link lost, the cost is at most %.6g.\n", own->outage_cost);
    if (data->outage_X.data)
        fputs("Proved: links may fail and return at any rate, one at a time.\n", stderr);
    if (vertices > 1 && !isnan(own->decay_rate))
        fprintf(stderr, "The margins%s hold at each vertex; they are not proved between them.\n",
                slq_requirements_any(&data->require) ? " and requirements" : "");
}

void margins_warn(const char *place, const slq_design *design)
{
    slq_notes *warnings = NULL;
    slq_error error;
    if (slq_design_warnings(design, &warnings, &error) == SLQ_OK)
        report_notes(place, "warning", warnings);
    else
        report_at(place, "warning", &error);
    slq_notes_destroy(warnings);
}

/* A curve that starts with no blocks starts without feedback, which is no surprise. */
void margins_warn_of_sweep(const char *place, const slq_sweep *sweep)
{
    slq_error densest = {0};
    int weak = 0, blocks = 0;
    for (int k = 0; k < slq_sweep_count(sweep); k++) {
        const slq_design *design = slq_sweep_design(sweep, k);
        slq_notes *warnings = NULL;
        if (slq_design_get(design)->blocks > 0 &&
            slq_design_warnings(design, &warnings, NULL) == SLQ_OK &&
            slq_notes_count(warnings) > 0) {
            weak++;
            blocks = slq_design_get(design)->blocks;
            densest = *slq_notes_get(warnings, 0);
        }
        slq_notes_destroy(warnings);
    }
    char kind[96];
    snprintf(kind, sizeof kind, "warning: %d of %d designs %s weak margins; with %d block%s", weak,
             slq_sweep_count(sweep), weak == 1 ? "has" : "have", blocks, blocks == 1 ? "" : "s");
    if (weak > 0)
        report_at(place, kind, &densest);
}
