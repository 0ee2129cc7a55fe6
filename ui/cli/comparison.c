#include "cli/comparison.h"

#include "cli/output.h"
#include "common/traits.h"

#include <math.h>
#include <string.h>

enum { PAGE_WIDTH = 82, INLINE_PATTERN = 20, PLOT_COLUMNS = 68, PLOT_ROWS = 17 };

static char letter_of(int index)
{
    return (char)('a' + index);
}

static void print_pattern(FILE *stream, slq_pattern pattern)
{
    for (int i = 0; i < pattern.rows; i++) {
        if (i > 0)
            fputc('/', stream);
        for (int j = 0; j < pattern.cols; j++)
            fputc(slq_reads(pattern, i, j) ? '1' : '0', stream);
    }
}

static void print_cell(FILE *stream, int width, int digits, double value)
{
    if (isnan(value))
        fprintf(stream, " %*s", width, "-");
    else
        fprintf(stream, " %*.*g", width, digits, value);
}

static void print_row(FILE *stream, int index, const compare_result *result, bool with_pattern)
{
    const slq_design_data *design = result->design ? slq_design_get(result->design) : NULL;
    fprintf(stream, "%c %-7s", letter_of(index), slq_method_name(result->method));
    print_cell(stream, 7, 3, result->gamma);
    print_cell(stream, 6, 9, design ? design->blocks : (double)NAN);
    print_cell(stream, 9, 6, result->bound);
    print_cell(stream, 9, 6, result->true_cost);
    print_cell(stream, 7, 6, round(100 * result->loss) / 100);
    fprintf(stream, " %10d %7.3f  ", result->iterations, result->seconds);
    fprintf(stream, "%-*s", design && with_pattern ? 16 : 0, result->status);
    if (design && with_pattern)
        print_pattern(stream, design->pattern);
    fputc('\n', stream);
}

/* Patterns side by side, from results[first]; returns the first that did not fit. */
static int print_pictures(FILE *stream, const compare_result *results, int first, int count,
                          int rows, int cols)
{
    const int width = (cols > 9 ? cols : 9) + 3;
    int shown[COMPARE_MAX_METHODS], used = 0, next = first;
    for (; next < count && (used == 0 || (used + 1) * width <= PAGE_WIDTH); next++)
        if (results[next].design)
            shown[used++] = next;
    for (int i = -1; used > 0 && i < rows; i++) {
        fputs(i < 0 ? "\n" : "", stream);
        for (int k = 0; k < used; k++) {
            const compare_result *result = &results[shown[k]];
            int at = 0;
            if (i < 0)
                at = fprintf(stream, "%c %s", letter_of(shown[k]), slq_method_name(result->method));
            for (; i >= 0 && at < cols; at++)
                fputc(slq_reads(slq_design_get(result->design)->pattern, i, at) ? '#' : '.',
                      stream);
            fprintf(stream, "%*s", k + 1 < used ? width - at : 0, "");
        }
        fputc('\n', stream);
    }
    return next;
}

/* Both axes are logarithmic, because the methods' run lengths differ by orders of magnitude. */
typedef struct {
    double low, high; /* decades of the residual */
    int longest;
    char cells[PLOT_ROWS][PLOT_COLUMNS + 1];
} text_plot;

static bool can_plot(double residual)
{
    return residual > 0 && isfinite(residual);
}

static bool fit_axes(text_plot *plot, const compare_result *results, int count)
{
    plot->low = (double)INFINITY;
    plot->high = -(double)INFINITY;
    plot->longest = 10;
    for (const compare_result *result = results; result < results + count; result++) {
        if (result->iterations > plot->longest)
            plot->longest = result->iterations;
        for (int k = 0; k < result->point_count; k++)
            if (can_plot(result->points[k].residual)) {
                plot->low = fmin(plot->low, floor(log10(result->points[k].residual)));
                plot->high = fmax(plot->high, ceil(log10(result->points[k].residual)));
            }
    }
    if (plot->low > plot->high)
        return false;
    /* Four equal steps of whole decades, so that every label is a power of ten. */
    plot->low = plot->high - 4 * fmax(1, ceil((plot->high - plot->low) / 4));
    return true;
}

static int column_of(const text_plot *plot, int iteration)
{
    return (int)lround((PLOT_COLUMNS - 1) * log(iteration) / log(plot->longest));
}

static void mark(text_plot *plot, int column, double decades, char letter)
{
    const long row = lround((PLOT_ROWS - 1) * (plot->high - decades) / (plot->high - plot->low));
    char *cell = &plot->cells[row][column];
    *cell = (char)(*cell == ' ' || *cell == letter ? letter : '*');
}

static void draw_curve(text_plot *plot, const compare_result *result, char letter)
{
    int from = -1;
    double before = 0;
    for (int k = 0; k < result->point_count; k++) {
        const compare_point point = result->points[k];
        if (!can_plot(point.residual)) {
            from = -1;
            continue;
        }
        const int to = column_of(plot, point.iteration);
        const double decades = log10(point.residual);
        for (int column = from + 2; from >= 0 && column < to; column += 2)
            mark(plot, column, before + (decades - before) * (column - from) / (to - from), letter);
        mark(plot, to, decades, letter);
        from = to;
        before = decades;
    }
}

static void print_plot(FILE *stream, const compare_result *results, int count)
{
    text_plot plot;
    if (!fit_axes(&plot, results, count))
        return;
    memset(plot.cells, ' ', sizeof plot.cells);
    for (int k = 0; k < count; k++)
        draw_curve(&plot, &results[k], letter_of(k));
    fputs("\nResiduals by iteration; the letters are the table's, and * is where curves meet\n",
          stream);
    for (int row = 0; row < PLOT_ROWS; row++) {
        char label[16] = "";
        if (row % 4 == 0)
            snprintf(label, sizeof label, "1e%d",
                     (int)lround(plot.high - (plot.high - plot.low) * row / (PLOT_ROWS - 1)));
        int length = PLOT_COLUMNS;
        while (length > 0 && plot.cells[row][length - 1] == ' ')
            length--;
        fprintf(stream, "%7s |%.*s\n", label, length, plot.cells[row]);
    }
    char axis[PLOT_COLUMNS + 1] = "";
    memset(axis, '-', PLOT_COLUMNS);
    for (long tick = 1; tick <= plot.longest; tick *= 10)
        axis[column_of(&plot, (int)tick)] = '+';
    fprintf(stream, "%8s+%s\n%9s", "", axis, "");
    int at = 0;
    for (long tick = 1; tick <= plot.longest; tick *= 10)
        at += fprintf(stream, "%*s%ld", column_of(&plot, (int)tick) - at, "", tick);
    fputc('\n', stream);
}

static bool mixes_prices(const compare_result *results, int count)
{
    int by_norm = 0;
    for (const compare_result *result = results; result < results + count; result++)
        by_norm += !isnan(result->gamma) && method_traits_of(result->method).prices_norms;
    return by_norm > 0 && by_norm < count;
}

void print_comparison(FILE *stream, const slq_model *model, const compare_result *results,
                      int count)
{
    const slq_model_data *data = slq_model_get(model);
    const int rows = slq_layout_groups(data->layout, SLQ_INPUTS);
    const int cols = slq_layout_groups(data->layout, SLQ_MEASUREMENTS);
    const bool inline_patterns = rows * (cols + 1) <= INLINE_PATTERN;
    print_clean(stream, data->name);
    fprintf(stream, ": %d state%s, %d input%s, %d by %d blocks\n\n", data->states,
            data->states == 1 ? "" : "s", data->inputs, data->inputs == 1 ? "" : "s", rows, cols);
    fprintf(stream, "  %-7s %7s %6s %9s %9s %7s %10s %7s  %s\n", "method", "gamma", "blocks",
            "bound", "true cost", "loss %", "iterations", "time s",
            inline_patterns ? "status          pattern" : "status");
    for (int k = 0; k < count; k++)
        print_row(stream, k, &results[k], inline_patterns);
    if (mixes_prices(results, count))
        fputs("\nGamma prices a block, but for l1, lqrsp and spi a unit of its norm. To compare\n"
              "like with like, use --blocks N.\n",
              stream);
    if (!inline_patterns)
        fputs("\nThe patterns: # where an input group (row) reads a state group (column)\n",
              stream);
    for (int k = 0; !inline_patterns && k < count;)
        k = print_pictures(stream, results, k, count, rows, cols);
    print_plot(stream, results, count);
}

void print_comparison_csv(FILE *stream, const compare_result *results, int count)
{
    fputs("method,gamma,blocks,bound,true_cost,loss_percent,iterations,seconds,status,pattern\n",
          stream);
    for (const compare_result *result = results; result < results + count; result++) {
        const slq_design_data *design = result->design ? slq_design_get(result->design) : NULL;
        const double figures[] = {result->gamma,  design ? design->blocks : (double)NAN,
                                  result->bound,  result->true_cost,
                                  result->loss,   result->iterations,
                                  result->seconds};
        fputs(slq_method_name(result->method), stream);
        for (size_t k = 0; k < sizeof figures / sizeof *figures; k++)
            print_csv_number(stream, figures[k]);
        fprintf(stream, ",%s,", result->status);
        if (design)
            print_pattern(stream, design->pattern);
        fputc('\n', stream);
    }
}
