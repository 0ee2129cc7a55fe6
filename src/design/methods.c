#include "design/methods.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"

static const method_entry entries[] = {
    [SLQ_METHOD_PSGD_DR] = {"psgd-dr", "Douglas-Rachford splitting, warm-started by PSGD",
                            .warm_start = &psgd_method, .main = &dr_method},
    [SLQ_METHOD_DR] = {"dr", "Douglas-Rachford splitting alone", .main = &dr_method},
    [SLQ_METHOD_PSGD] = {"psgd", "projected subgradient descent on a surrogate of the block count",
                         .main = &psgd_method},
    [SLQ_METHOD_ADMM] = {"admm", "the paper's ADMM on (W, P)", .needs_bound = true,
                         .main = &admm_method},
    [SLQ_METHOD_L1] = {"l1", "the convex group-l1 relaxation", FAMILY_SHRINKING,
                       .prices_norms = true, .needs_bound = true, .main = &l1_method},
    [SLQ_METHOD_L1_DR] = {"l1-dr", "Douglas-Rachford splitting, warm-started by l1",
                          .needs_bound = true, .warm_start = &l1_method, .main = &dr_method},
    [SLQ_METHOD_PALM] = {"palm", "the penalty method, by proximal alternating steps",
                         FAMILY_SHRINKING, .needs_bound = true, .main = &palm_method},
    [SLQ_METHOD_LQRSP] = {"lqrsp", "ADMM on the true cost with a group-l1 penalty", FAMILY_DIRECT,
                          .prices_norms = true, .main = &lqrsp_method},
    [SLQ_METHOD_SPI] = {"spi", "structured policy iteration", FAMILY_DIRECT, .prices_norms = true,
                        .main = &spi_method},
    [SLQ_METHOD_MISDP] = {"misdp", "branch and bound on the mixed-integer SDP", .needs_bound = true,
                          .warm_start = &psgd_method, .main = &dr_method},
};
enum { ENTRY_COUNT = sizeof entries / sizeof entries[0] };

const method_entry *method_entry_of(slq_method method)
{
    if (method == SLQ_METHOD_AUTOMATIC)
        return &entries[SLQ_METHOD_PSGD_DR];
    return (size_t)method < ENTRY_COUNT ? &entries[method] : NULL;
}

const char *slq_method_name(slq_method method)
{
    const method_entry *entry = method_entry_of(method);
    return entry ? entry->name : NULL;
}

const char *slq_method_summary(slq_method method)
{
    const method_entry *entry = method_entry_of(method);
    return entry ? entry->summary : NULL;
}

slq_code slq_method_parse(const char *name, slq_method *method, slq_error *error)
{
    char known[256] = "";
    for (int k = SLQ_METHOD_PSGD_DR; k < ENTRY_COUNT; k++) {
        if (strcmp(name, entries[k].name) == 0) {
            *method = (slq_method)k;
            return SLQ_OK;
        }
        const size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", entries[k].name);
    }
    error_set(error, SLQ_ERROR_ARGUMENT, NULL, "there is no method \"%s\"",
              excerpt_of(name, strlen(name)).text);
    error_advise(error, "The methods are %s.", known);
    return SLQ_ERROR_ARGUMENT;
}
