#include "result/figures.h"

#include <math.h>
#include <string.h>

#define FIGURE(field, part)                                                                        \
    {                                                                                              \
#field, offsetof(slq_robustness, field), part                                              \
    }

static const struct {
    const char *key;
    size_t offset;
    robustness_part part;
} figures[FIGURE_COUNT] = {
    [FIGURE_DECAY_RATE] = FIGURE(decay_rate, PART_POLES),
    [FIGURE_DAMPING] = FIGURE(damping, PART_POLES),
    [FIGURE_PEAK_SENSITIVITY] = FIGURE(peak_sensitivity, PART_FREQUENCY),
    [FIGURE_PHASE_MARGIN] = FIGURE(phase_margin, PART_FREQUENCY),
    [FIGURE_DELAY_MARGIN] = FIGURE(delay_margin, PART_FREQUENCY),
    [FIGURE_MAX_PERIOD] = FIGURE(max_period, PART_PERIOD),
    [FIGURE_OUTAGE_COST] = FIGURE(outage_cost, PART_OUTAGE),
    [FIGURE_LARGEST_GAIN] = FIGURE(largest_gain, PART_POLES),
    [FIGURE_ROUNDED_DECAY_RATE] = FIGURE(rounded_decay_rate, PART_POLES),
    [FIGURE_GAIN_MARGIN_LOW] = FIGURE(gain_margin_low, PART_FREQUENCY),
    [FIGURE_GAIN_MARGIN_HIGH] = FIGURE(gain_margin_high, PART_FREQUENCY),
};

const char *figure_key(figure_kind kind)
{
    return figures[kind].key;
}

double figure_get(const slq_robustness *robustness, figure_kind kind)
{
    double value;
    memcpy(&value, (const char *)robustness + figures[kind].offset, sizeof value);
    return value;
}

void figure_set(slq_robustness *robustness, figure_kind kind, double value)
{
    memcpy((char *)robustness + figures[kind].offset, &value, sizeof value);
}

slq_robustness robustness_blank(void)
{
    slq_robustness blank = {0};
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++)
        figure_set(&blank, kind, NAN);
    return blank;
}

unsigned robustness_parts(const slq_robustness *robustness)
{
    unsigned parts = robustness->input_rms.data ? PART_POLES : 0U;
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++)
        if (!isnan(figure_get(robustness, kind)))
            parts |= figures[kind].part;
    return parts;
}
