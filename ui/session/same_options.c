#include "session/same_options.h"

#include "session/shared.h"

/* Every field of slq_options, in the order of its declaration. A forgotten option would bring back
 * a cached run for other settings, so this file does not compile until a new field is listed. */
/* clang-format off */
#define EACH_OPTION(COMPARED, SKIPPED) \
    COMPARED(goal)                     \
    COMPARED(gamma)                    \
    SKIPPED(pattern, {0})              \
    COMPARED(blocks)                   \
    COMPARED(max_loss)                 \
    COMPARED(objective)                \
    COMPARED(method)                   \
    COMPARED(eta)                      \
    COMPARED(xi)                       \
    COMPARED(tolerance)                \
    COMPARED(warm_gamma)               \
    COMPARED(max_iterations)           \
    COMPARED(start)                    \
    COMPARED(start_value)              \
    COMPARED(refine)                   \
    COMPARED(polish)                   \
    COMPARED(certify)                  \
    COMPARED(time_limit)               \
    SKIPPED(threads, 0)                \
    SKIPPED(cancel, NULL)              \
    SKIPPED(heartbeat, NULL)           \
    SKIPPED(heartbeat_context, NULL)   \
    COMPARED(no_relaxation)            \
    SKIPPED(reserved, {0})
/* clang-format on */

#pragma GCC diagnostic error "-Wmissing-field-initializers"
#define ZERO(field) 0,
#define GIVEN(field, zero) zero,
__attribute__((unused)) static const slq_options list_is_complete = {EACH_OPTION(ZERO, GIVEN)};

/* Clears the values that belong to goals other than the chosen one. */
static slq_options without_other_goals(slq_options options)
{
    if (options.goal != SLQ_GOAL_GAMMA)
        options.gamma = 0;
    if (options.goal != SLQ_GOAL_PATTERN)
        options.pattern = (slq_pattern){0};
    if (options.goal != SLQ_GOAL_BLOCKS)
        options.blocks = 0;
    if (options.goal != SLQ_GOAL_MAX_LOSS)
        options.max_loss = 0;
    return options;
}

bool same_options(const slq_options *first, const slq_options *second)
{
    const slq_options a = without_other_goals(*first), b = without_other_goals(*second);
#define AND_SAME(field) &&same_number((double)a.field, (double)b.field)
#define NOTHING(field, zero)
    return same_pattern(a.pattern, b.pattern) EACH_OPTION(AND_SAME, NOTHING);
}
