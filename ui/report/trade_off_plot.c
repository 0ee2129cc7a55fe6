#include "common/loss.h"
#include "report/plots.h"

static figure_point point_of(const slq_design *design)
{
    return (figure_point){.x = slq_design_get(design)->blocks, .y = loss_over_lqr(design)};
}

slq_code plot_trade_off(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    (void)error;
    const slq_sweep *sweep = loops->subject->sweep;
    const plot_pen line = {.style = INK_FAINT}, found = {.style = INK_ACCENT},
                   chosen = {.style = INK_SECOND};
    plot_axis x = axis_empty(false), y = {.unit = " %"};
    x.whole = true;
    for (int k = 0; k < slq_sweep_count(sweep); k++) {
        axis_cover(&x, point_of(slq_sweep_design(sweep, k)).x);
        axis_cover(&y, point_of(slq_sweep_design(sweep, k)).y);
    }
    figure->title = say("Trade-off");
    figure->caption = say("the best design found for each number of blocks");
    const int plot = figure_add_plot(figure, padded(x), padded(y), PLOT_WIDTH, PLOT_HEIGHT);
    figure_name_axes(figure, plot, "blocks", "loss over LQR");
    for (int k = 0; k < slq_sweep_count(sweep); k++) {
        figure_add_point(figure, plot, line, 0, point_of(slq_sweep_design(sweep, k)));
        figure_add_point(figure, plot, found, L'○', point_of(slq_sweep_design(sweep, k)));
    }
    figure_add_point(figure, plot, chosen, L'●', point_of(loops->subject->design));
    figure_name_series(figure, found, L'○', "best found");
    figure_name_series(figure, chosen, L'●', "this design");
    return SLQ_OK;
}
