#include "picture/markup.h"
#include "picture/picture.h"

void figure_write_csv(FILE *out, const plot_figure *figure)
{
    fputs("series,piece,x_name,x,y_name,y\n", out);
    for (int k = 0; k < figure->series_count; k++) {
        const figure_series *series = &figure->series[k];
        const figure_plot *plot = &figure->plots[series->plot];
        const char *name = figure_series_name(figure, series);
        for (int i = 0, piece = 0; i < series->count; i++) {
            const plot_step step = series->points[i].step;
            piece += series->points[i].starts;
            csv_text(out, name ? name : say("series %d", k + 1).text);
            fprintf(out, ",%d,", piece);
            csv_text(out, step.part ? say("%s iteration", step.part).text : plot->x_name.text);
            fprintf(out, ",%.17g,", step.part ? step.iteration : series->points[i].x);
            csv_text(out, plot->y_name.text);
            fprintf(out, ",%.17g\n", series->points[i].y);
        }
    }
}
