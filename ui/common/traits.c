/* No switch here has a default, so the compiler reports a value that the library has added. */
#include "common/traits.h"

#include <math.h>

const slq_axis both_axes[AXIS_COUNT] = {SLQ_INPUTS, SLQ_MEASUREMENTS};

stage_traits stage_traits_of(slq_stage stage)
{
    switch (stage) {
    case SLQ_STAGE_LQR:
        return (stage_traits){"LQR", .role = STAGE_PREPARATION};
    case SLQ_STAGE_FULL:
        return (stage_traits){"Full", .role = STAGE_PREPARATION};
    case SLQ_STAGE_PSGD:
        return (stage_traits){"PSGD", .role = STAGE_METHOD};
    case SLQ_STAGE_DR:
        return (stage_traits){"DR", .role = STAGE_METHOD, .takes_warm_start = true};
    case SLQ_STAGE_ADMM:
        return (stage_traits){"ADMM", .role = STAGE_METHOD};
    case SLQ_STAGE_L1:
        return (stage_traits){"ℓ1", .role = STAGE_METHOD};
    case SLQ_STAGE_PALM:
        return (stage_traits){"PALM", .role = STAGE_METHOD};
    case SLQ_STAGE_LQRSP:
        return (stage_traits){"LQRSP", .role = STAGE_METHOD};
    case SLQ_STAGE_SPI:
        return (stage_traits){"SPI", .role = STAGE_METHOD};
    case SLQ_STAGE_CERTIFY:
        return (stage_traits){"Certify", .role = STAGE_SEARCH};
    case SLQ_STAGE_H2_SEARCH:
        return (stage_traits){"H2 search", .role = STAGE_SEARCH};
    case SLQ_STAGE_SWEEP:
        return (stage_traits){"Sweep", .role = STAGE_SEARCH};
    case SLQ_STAGE_DFT_LQ:
        return (stage_traits){"DFT-LQ", .role = STAGE_FINISH};
    case SLQ_STAGE_REFINE:
        return (stage_traits){"Refine", .role = STAGE_FINISH};
    case SLQ_STAGE_STABILISE:
        return (stage_traits){"Stabilise", .role = STAGE_FINISH};
    case SLQ_STAGE_POLISH:
        return (stage_traits){"Polish", .role = STAGE_FINISH};
    }
    return (stage_traits){slq_stage_name(stage), .role = STAGE_FINISH};
}

const char *stage_title(slq_stage stage)
{
    return stage_traits_of(stage).title;
}

bool stage_is_preparation(slq_stage stage)
{
    return stage_traits_of(stage).role == STAGE_PREPARATION;
}

bool stage_is_method(slq_stage stage)
{
    return stage_traits_of(stage).role == STAGE_METHOD;
}

method_traits method_traits_of(slq_method method)
{
    switch (method) {
    case SLQ_METHOD_L1:
        return (method_traits){.prices_norms = true, .keeps_own_gain = true};
    case SLQ_METHOD_LQRSP:
    case SLQ_METHOD_SPI:
        return (method_traits){.prices_norms = true, .on_true_cost = true, .keeps_own_gain = true};
    case SLQ_METHOD_PALM:
        return (method_traits){.keeps_own_gain = true};
    case SLQ_METHOD_L1_DR:
        return (method_traits){.takes_warm_gamma = true};
    case SLQ_METHOD_MISDP:
        return (method_traits){.certifies = true};
    case SLQ_METHOD_AUTOMATIC:
    case SLQ_METHOD_PSGD_DR:
    case SLQ_METHOD_DR:
    case SLQ_METHOD_PSGD:
    case SLQ_METHOD_ADMM:
        break;
    }
    return (method_traits){0};
}

int method_count(void)
{
    int count = 0;
    while (slq_method_name((slq_method)count))
        count++;
    return count;
}

slq_options options_for_method(slq_options options, slq_method method)
{
    options.method = method;
    if (!method_traits_of(method).takes_warm_gamma)
        options.warm_gamma = (double)NAN;
    return options;
}

bool status_is_cut_short(slq_status status)
{
    switch (status) {
    case SLQ_STATUS_TIME_LIMIT:
    case SLQ_STATUS_INTERRUPTED:
        return true;
    case SLQ_STATUS_CONVERGED:
    case SLQ_STATUS_STALLED:
    case SLQ_STATUS_DIVERGED:
    case SLQ_STATUS_ITERATION_LIMIT:
        break;
    }
    return false;
}
