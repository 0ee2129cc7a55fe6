/* The figures of slq_robustness as a table, for all that reads, writes or checks them. */
#ifndef SLQ_FIGURES_H
#define SLQ_FIGURES_H

#include "sparselq.h"

/* The floor under a delivered gain: the loop survives this relative error in any one input. */
#define GAIN_ERROR 0.01

/* Figures that are computed together. The work is counted in Schur forms of the loop. */
typedef enum {
    PART_POLES = 1,     /* about 2: decay_rate, damping, input_rms and the two on the gain */
    PART_FREQUENCY = 2, /* about 1 for each ten inputs: sensitivity; gain, phase, delay margins */
    PART_PERIOD = 4,    /* about 5: max_period */
    PART_OUTAGE = 8,    /* about 2 for each link that a bound does not rule out: outage_cost */
    PART_ALL = 15,
} robustness_part;

typedef enum {
    FIGURE_DECAY_RATE,
    FIGURE_DAMPING,
    FIGURE_PEAK_SENSITIVITY,
    FIGURE_PHASE_MARGIN,
    FIGURE_DELAY_MARGIN,
    FIGURE_MAX_PERIOD,
    FIGURE_OUTAGE_COST,
    FIGURE_LARGEST_GAIN,
    FIGURE_ROUNDED_DECAY_RATE,
    FIGURE_GAIN_MARGIN_LOW, /* files hold these two as one list, so they stay the last */
    FIGURE_GAIN_MARGIN_HIGH,
    FIGURE_COUNT,
} figure_kind;

/* As in files. */
const char *figure_key(figure_kind kind);
double figure_get(const slq_robustness *robustness, figure_kind kind);
void figure_set(slq_robustness *robustness, figure_kind kind, double value);

/* Every figure absent. */
slq_robustness robustness_blank(void);
/* The robustness_part bits of which some figure is present. */
unsigned robustness_parts(const slq_robustness *robustness);

#endif
