#include "reproduce/rerun.h"

#include <math.h>
#include <stdarg.h>

#include "compare/compare.h"

/* The paper prints three decimals. Two figures agree within one unit of the last. */
static const double last_digit = 1e-3 * (1.0 + 1e-9);

typedef struct {
    char text[40];
} cell;

static __attribute__((format(printf, 1, 2))) cell cell_of(const char *format, ...)
{
    cell result;
    va_list values;
    va_start(values, format);
    vsnprintf(result.text, sizeof result.text, format, values);
    va_end(values);
    return result;
}

static void print_cells(FILE *stream, const char *quantity, cell paper, cell here,
                        const char *verdict)
{
    fprintf(stream, "  %-15s%-22s%-*s%s\n", quantity, paper.text, *verdict ? 30 : 0, here.text,
            verdict);
}

static void print_row(rerun_table *table, const char *quantity, cell paper, cell here, bool agrees)
{
    print_cells(table->stream, quantity, paper, here, agrees ? "agrees" : "DIFFERS");
    ++*(agrees ? &table->agreements : &table->differences);
}

static void print_figure(rerun_table *table, const char *quantity, double paper, double here)
{
    print_row(table, quantity, cell_of("%.3f", paper), cell_of("%.3f", here),
              fabs(paper - here) <= last_digit);
}

static void print_ending(rerun_table *table, paper_ending ending, const compare_result *run)
{
    const slq_status status = slq_design_get(run->design)->status;
    const bool converges = ending == ENDING_CONVERGES;
    print_row(table, "the run", cell_of("%s", converges ? "converges" : "oscillates"),
              cell_of("%s after %d", run->status, run->iterations),
              status == (converges ? SLQ_STATUS_CONVERGED : SLQ_STATUS_STALLED));
}

static cell gain_row(slq_matrix K, int row)
{
    return cell_of("%.3f %.3f %.3f", slq_entry(K, row, 0), slq_entry(K, row, 1),
                   slq_entry(K, row, 2));
}

/* W is G W1 G', where G is the identity above K. */
static double entry_of_W(const slq_design_data *data, int row, int col)
{
    double sum = 0.0;
    for (int a = 0; a < PAPER_STATES; a++)
        for (int b = 0; b < PAPER_STATES; b++) {
            const double left = row < PAPER_STATES
                                    ? row == a
                                    : slq_entry(data->relaxation_K, row - PAPER_STATES, a);
            const double right = col < PAPER_STATES
                                     ? col == b
                                     : slq_entry(data->relaxation_K, col - PAPER_STATES, b);
            sum += left * slq_entry(data->relaxation_W1, a, b) * right;
        }
    return sum;
}

static void print_W(rerun_table *table, const paper_gain *gain, const slq_design_data *data)
{
    double largest = 0.0;
    for (int i = 0; i < PAPER_ORDER; i++)
        for (int j = 0; j < PAPER_ORDER; j++)
            largest = fmax(largest, fabs(entry_of_W(data, i, j) - gain->W[i][j]));
    print_row(table, "W", cell_of("as printed"), cell_of("entries within %.4f", largest),
              largest <= last_digit);
}

static slq_code print_gain(rerun_table *table, const paper_gain *gain, const slq_model *model,
                           const compare_result *run, slq_error *error)
{
    const slq_design_data *data = slq_design_get(run->design);
    if (gain->W[0][0] > 0.0 && data->relaxation_W1.data)
        print_W(table, gain, data);
    double entries[PAPER_INPUTS * PAPER_STATES];
    const slq_matrix K = {PAPER_INPUTS, PAPER_STATES, PAPER_INPUTS, entries};
    for (int i = 0; i < PAPER_INPUTS; i++) {
        bool agrees = true;
        for (int j = 0; j < PAPER_STATES; j++) {
            entries[i + j * PAPER_INPUTS] = gain->K[i][j];
            agrees = agrees && fabs(gain->K[i][j] - slq_entry(data->K, i, j)) <= last_digit;
        }
        print_row(table, cell_of("K, row %d", i + 1).text, gain_row(K, i), gain_row(data->K, i),
                  agrees);
    }
    if (gain->meaning == J_IS_BOUND)
        print_figure(table, "J, a bound", gain->J, run->bound);
    else
        print_figure(table, "J, true cost", gain->J, run->true_cost);

    double cost = 0.0;
    const slq_code code = slq_h2_cost(model, K, &cost, error);
    if (code == SLQ_OK)
        print_cells(table->stream, "true cost of K", cell_of("(%.3f)", cost),
                    cell_of("%.3f", run->true_cost), "");
    return code;
}

/* What a summary speaks of, from ADMM's own iterates. */
typedef struct {
    const paper_summary *summary;
    double off_diagonal, coupling, zero_percent;
} iterates;

static void follow(const compare_result *run, const slq_snapshot *now, void *context)
{
    (void)run;
    iterates *seen = context;
    if (!seen->summary || now->stage != SLQ_STAGE_ADMM)
        return;
    if (now->iteration == seen->summary->iteration) {
        seen->off_diagonal = now->off_diagonal;
        seen->coupling = now->coupling;
    }
    /* The blocks are all of one size. */
    seen->zero_percent = 100.0 - 100.0 * now->blocks / (now->magnitude.rows * now->magnitude.cols);
}

static void print_summary(rerun_table *table, const iterates *seen, const compare_result *run)
{
    const paper_summary *summary = seen->summary;
    const cell order = cell_of("order %g at k=%d", summary->order, summary->iteration);
    print_row(table, "off-diagonal", order, cell_of("%.2g", seen->off_diagonal),
              seen->off_diagonal < 10.0 * summary->order);
    print_row(table, "|P - W2'|", order, cell_of("%.2g", seen->coupling),
              seen->coupling < 10.0 * summary->order);
    print_row(table, "zero entries", cell_of("over %g %%", summary->zero_percent),
              cell_of("%.0f %%", seen->zero_percent), seen->zero_percent > summary->zero_percent);
    print_row(table, "closed loop", cell_of("stable"),
              cell_of("stable, true cost %.2f", run->true_cost), isfinite(run->true_cost));
}

static slq_code print_result(rerun_table *table, const paper_result *printed,
                             const slq_model *model, const compare_result *run,
                             const iterates *seen, slq_error *error)
{
    fprintf(table->stream, "\n%s\n  $ %s\n", printed->title, printed->arguments);
    if (printed->chosen)
        fprintf(table->stream, "  chosen here: %s\n", printed->chosen);
    print_cells(table->stream, "", cell_of("paper"), cell_of("here"), "");
    if (printed->ending != ENDING_UNSTATED)
        print_ending(table, printed->ending, run);
    if (printed->bound > 0.0)
        print_figure(table, "<R, W>", printed->bound, run->bound);
    if (printed->summary)
        print_summary(table, seen, run);
    return printed->gain ? print_gain(table, printed->gain, model, run, error) : SLQ_OK;
}

slq_code rerun(const paper_result *printed, const slq_model *model, const slq_options *options,
               rerun_table *table, slq_error *error)
{
    iterates seen = {printed->summary, NAN, NAN, NAN};
    compare_result run;
    slq_code code = compare_run(model, options, follow, &seen, &run, error);
    if (code == SLQ_OK) {
        if (!run.design)
            *error = run.failure;
        code = run.design ? print_result(table, printed, model, &run, &seen, error)
                          : SLQ_ERROR_NO_RESULT;
    }
    compare_result_release(&run);
    return code;
}
