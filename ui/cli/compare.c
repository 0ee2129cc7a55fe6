#include "cli/batch.h"
#include "cli/comparison.h"
#include "cli/settings.h"
#include "common/traits.h"
#include "text/phrase.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_ITEM = 64 };

typedef struct {
    int count;
    char items[COMPARE_MAX_METHODS][LONGEST_ITEM];
} word_list;

typedef struct {
    int count;
    slq_method methods[COMPARE_MAX_METHODS];
    double gammas[COMPARE_MAX_METHODS];
    bool csv;
} compare_plan;

static exit_status split(const command_call *call, option_id option, word_list *list)
{
    list->count = 0;
    for (const char *text = call->values[option]; text;) {
        const size_t length = strcspn(text, ",");
        if (list->count == COMPARE_MAX_METHODS || length >= LONGEST_ITEM)
            return REFUSE("Split the comparison into several calls.",
                          "--%s takes at most %d short items", option_table[option].name,
                          COMPARE_MAX_METHODS);
        snprintf(list->items[list->count++], LONGEST_ITEM, "%.*s", (int)length, text);
        text = text[length] ? text + length + 1 + strspn(text + length + 1, " ") : NULL;
    }
    return STATUS_OK;
}

static exit_status read_format(const command_call *call, bool *csv)
{
    const char *name = call->values[OPTION_FORMAT];
    slq_format format = SLQ_FORMAT_YAML;
    if (name && strcmp(name, "text") == 0)
        return STATUS_OK;
    if (name && strcmp(name, "csv") != 0)
        return REFUSE("Use --format text or --format csv.", "compare has no format '%s'",
                      say_excerpt(name).text);
    const exit_status status = output_format(call, &format);
    *csv = format == SLQ_FORMAT_CSV;
    return status;
}

static exit_status read_plan(const command_call *call, compare_plan *plan)
{
    static const char keep_one[] = "Keep one of them.";
    word_list methods, gammas;
    if (call_exclude(call, OPTION_GAMMA, OPTION_BLOCKS, keep_one) ||
        call_exclude(call, OPTION_REFINE, OPTION_NO_REFINE, keep_one) ||
        call_exclude(call, OPTION_POLISH, OPTION_NO_POLISH, keep_one) ||
        read_format(call, &plan->csv) || split(call, OPTION_METHOD, &methods) ||
        split(call, OPTION_GAMMA, &gammas))
        return STATUS_BAD_CALL;
    plan->count = methods.count > 0 ? methods.count : compare_default_methods(plan->methods);
    if (gammas.count > 1 && gammas.count != plan->count)
        return REFUSE("Give one gamma for all, or one for each, as in --method dr,l1 --gamma 1,50.",
                      "there are %d gammas for %d method%s", gammas.count, plan->count,
                      plan->count == 1 ? "" : "s");
    for (int k = 0; k < plan->count; k++) {
        const char *gamma = gammas.count > 0 ? gammas.items[k % gammas.count] : NULL;
        plan->gammas[k] = (double)NAN;
        if (option_method(k < methods.count ? methods.items[k] : NULL, &plan->methods[k]) ||
            option_number(OPTION_GAMMA, gamma, ZERO_OR_MORE, &plan->gammas[k]))
            return STATUS_BAD_CALL;
    }
    return STATUS_OK;
}

/* A plant that no method can solve is reported once, not once for each. */
static exit_status check_solvable(const batch_job *batch)
{
    const slq_model *model = batch->model;
    slq_error error;
    slq_diagnosis *diagnosis = NULL;
    slq_code code = batch_check_size(batch, &error);
    if (code == SLQ_OK)
        code = slq_diagnose(model, &diagnosis, &error);
    if (code != SLQ_OK)
        return report_failure(code, &error);
    report_notes(slq_model_get(model)->path, "warning", diagnosis->warnings);
    report_notes(slq_model_get(model)->path, NULL, diagnosis->faults);
    const bool solvable = diagnosis->solvable;
    slq_diagnosis_destroy(diagnosis);
    return solvable ? STATUS_OK : STATUS_NO_RESULT;
}

static void observe(const compare_result *result, const slq_snapshot *snapshot, void *monitor)
{
    (void)result;
    monitor_step(monitor, snapshot);
}

/* Returns how many methods ran. One that fails, or does not take the options, still gets a row. */
static int run_methods(batch_job *batch, const compare_plan *plan, compare_result *results)
{
    int count = 0;
    for (; count < plan->count && !slq_cancel_requested(batch->options.cancel); count++) {
        compare_result *result = &results[count];
        slq_options options = options_for_method(batch->options, plan->methods[count]);
        options.gamma = plan->gammas[count];
        monitor_start_method(&batch->monitor, slq_method_name(options.method));
        slq_error error;
        if (compare_run(batch->model, &options, observe, &batch->monitor, result, &error))
            result->failure = error;
        monitor_clear(&batch->monitor);
        if (!result->design)
            report_at(NULL, slq_method_name(options.method), &result->failure);
    }
    return count;
}

static exit_status compare_and_print(batch_job *batch, const command_call *call,
                                     const compare_plan *plan)
{
    compare_result *results = calloc(COMPARE_MAX_METHODS, sizeof *results);
    if (!results)
        return report_no_memory();
    const int count = run_methods(batch, plan, results);
    text_draft page;
    exit_status status = draft_open(&page);
    if (status == STATUS_OK) {
        if (plan->csv)
            print_comparison_csv(page.stream, results, count);
        else
            print_comparison(page.stream, batch->model, results, count);
        status = draft_publish(&page, call->values[OPTION_OUTPUT]);
    }
    bool any_design = false;
    for (int k = 0; k < count; k++) {
        any_design = any_design || results[k].design;
        compare_result_release(&results[k]);
    }
    free(results);
    return status == STATUS_OK && !any_design ? STATUS_NO_RESULT : status;
}

exit_status command_compare(const command_call *call)
{
    compare_plan plan = {0};
    if (read_plan(call, &plan) != STATUS_OK)
        return STATUS_BAD_CALL;
    command_call common = *call;
    common.values[OPTION_METHOD] = common.values[OPTION_GAMMA] = NULL;
    batch_job batch = {0};
    exit_status status = batch_prepare(&batch, &common);
    batch.options.refine = call->values[OPTION_REFINE] != NULL;
    batch.options.polish = call->values[OPTION_POLISH] != NULL;
    if (status == STATUS_OK)
        status = check_solvable(&batch);
    if (status == STATUS_OK)
        status = monitor_open(&batch.monitor, call, &batch.options);
    if (status == STATUS_OK)
        status = compare_and_print(&batch, call, &plan);
    return batch_close(&batch, status);
}
