#include "io/result/stages_read.h"

#include "io/result/record_read.h"
#include "io/result/robustness_read.h"

#include <math.h>

/* `status` says more than `converged`; where both are given they must agree. */
static bool read_stage_status(reader *in, const node *word, const node *truth, slq_status *status)
{
    bool converged = true;
    if (truth && !read_truth(in, truth, "converged", &converged))
        return false;
    *status = converged ? SLQ_STATUS_CONVERGED : SLQ_STATUS_STALLED;
    return read_optional_status(in, word, status) &&
           (!truth || converged == (*status == SLQ_STATUS_CONVERGED) ||
            READER_FAIL(in, truth->at, SOLVE_AGAIN,
                        "'converged' contradicts the stage's status, %s",
                        slq_status_name(*status)));
}

static bool read_stage(reader *in, const node *mapping, slq_stage_record *record)
{
    enum { NAME, STATUS, ITERATIONS, CONVERGED, BLOCKS, BOUND, COST, SECONDS, OBJECTIVE, COUNT };
    static const char *const keys[COUNT] = {"name",  "status",  "iterations", "converged", "blocks",
                                            "bound", "h2_cost", "seconds",    "objective"};
    const node *values[COUNT];
    const double none = (double)NAN;
    *record = (slq_stage_record){.blocks = -1,
                                 .bound = none,
                                 .h2_cost = none,
                                 .seconds = none,
                                 .objective = SLQ_OBJECTIVE_AUTOMATIC};
    return read_record(in, mapping, "a stage", keys, COUNT, NAME + 1, values) &&
           read_optional_stage(in, values[NAME], &record->stage) &&
           read_optional_objective(in, values[OBJECTIVE], &record->objective) &&
           read_stage_status(in, values[STATUS], values[CONVERGED], &record->status) &&
           read_optional_count(in, values[ITERATIONS], &record->iterations) &&
           read_optional_count(in, values[BLOCKS], &record->blocks) &&
           read_figure(in, values[BOUND], keys[BOUND], &record->bound) &&
           read_figure(in, values[COST], keys[COST], &record->h2_cost) &&
           read_optional_number(in, values[SECONDS], &record->seconds);
}

bool read_stages(reader *in, const node *list, slq_stage_record **stages, int *count)
{
    if (!list)
        return true;
    if (!expect_list(in, list, "stages", -1, SOLVE_AGAIN))
        return false;
    *count = list->count;
    *stages = POOL_ARRAY(&in->pool, slq_stage_record, list->count);
    if (!*stages)
        return reader_no_memory(in);
    for (int k = 0; k < list->count; k++)
        if (!read_stage(in, &list->items[k], &(*stages)[k]))
            return false;
    return true;
}
