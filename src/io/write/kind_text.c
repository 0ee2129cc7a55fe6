/* The kind of a controller in one line, without commas or quotes, for tables and labels. */
#include "io/write/formats.h"
#include "result/design.h"

void put_law_and_kind(writer *out, const slq_design_data *data)
{
    const int delay = slq_layout_longest_delay(data->layout);
    writer_put(out, design_data_law(data));
    if (data->order > 0)
        writer_format(out, "; %s = Ac z + Bc %c; order %d",
                      data->dt + data->period > 0.0 ? "next z" : "dz/dt",
                      data->feedback == SLQ_FEEDBACK_OUTPUT ? 'y' : 'x', data->order);
    if (data->dt + data->period > 0.0) {
        writer_put(out, data->dt > 0.0 ? "; discrete time with the step " : "; period ");
        writer_number(out, data->dt + data->period);
    }
    if (delay > 0)
        writer_format(out, "; delays of up to %d sample%s", delay, delay == 1 ? "" : "s");
    if (data->integrators > 0)
        writer_format(out, "; %d integrator%s", data->integrators,
                      data->integrators == 1 ? "" : "s");
    if (data->allow_drift)
        writer_put(out, "; drift allowed");
}
