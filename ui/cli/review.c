/* The command `report`: a page for a design review. */
#include "cli/designs.h"
#include "cli/output.h"
#include "cli/settings.h"
#include "common/loss.h"
#include "report/page.h"
#include "text/phrase.h"

#include <limits.h>

/* Without --blocks, a sweep is shown by its sparsest design within so many per cent of LQR. */
enum { USUAL_LOSS = 5, NO_BUDGET = INT_MAX };

/* A sweep's designs rise in blocks and fall in cost. NULL where none is within the budget. */
static const slq_design *choose_design(const slq_sweep *designs, int budget, phrase *reason)
{
    const slq_design *chosen = NULL;
    *reason = say("the one with the least cost");
    for (int k = 0; k < slq_sweep_count(designs); k++) {
        if (slq_design_get(slq_sweep_design(designs, k))->blocks > budget)
            break;
        chosen = slq_sweep_design(designs, k);
        if (budget == NO_BUDGET && loss_over_lqr(chosen) <= USUAL_LOSS) {
            *reason = say("the sparsest within %d %% of LQR", USUAL_LOSS);
            break;
        }
    }
    if (budget != NO_BUDGET)
        *reason = say("the best with at most %s", say_count(budget, "block").text);
    return chosen;
}

static exit_status write_page(const char *path, const slq_model *model, report_subject subject)
{
    slq_error error;
    slq_model *fitted = NULL;
    slq_robustness *robustness = NULL;
    text_draft draft = {0};
    slq_code code = slq_model_for_design(model, subject.design, &fitted, &error);
    if (code == SLQ_OK)
        code = slq_design_robustness(fitted, subject.design, NULL, &robustness, &error);
    exit_status status = code == SLQ_OK ? draft_open(&draft) : report_failure(code, &error);
    subject.model = fitted;
    subject.robustness = robustness;
    if (status == STATUS_OK) {
        code = page_write(draft.stream, &subject, &error);
        status = code == SLQ_OK ? draft_publish(&draft, path) : report_failure(code, &error);
    }
    draft_discard(&draft);
    slq_robustness_destroy(robustness);
    slq_model_destroy(fitted);
    return status;
}

static exit_status review(const command_call *call, const slq_model *model,
                          const slq_sweep *designs, int budget)
{
    const char *path = call->operands[1];
    const int count = slq_sweep_count(designs);
    phrase reason;
    const slq_design *design = choose_design(designs, budget, &reason);
    if (!design) {
        report_text(
            NULL,
            say("The nearest is --blocks %d.", slq_design_get(slq_sweep_design(designs, 0))->blocks)
                .text,
            "'%s' has no design with at most %d blocks", path, budget);
        return STATUS_NO_RESULT;
    }
    for (int k = 0; k < count; k++) {
        const exit_status status = designs_verify(model, path, designs, k);
        if (status != STATUS_OK) {
            report_text(NULL, "Name the model that it was designed for, or solve again.",
                        "no report is written, as '%s' does not pass verification", path);
            return status;
        }
    }
    const phrase choice = say("Of a sweep of %d designs, this is %s.", count, reason.text);
    return write_page(call->values[OPTION_OUTPUT], model,
                      (report_subject){.design = design,
                                       .sweep = count > 1 ? designs : NULL,
                                       .choice = choice.text});
}

exit_status command_report(const command_call *call)
{
    int budget = NO_BUDGET;
    if (output_check(call) ||
        option_count(OPTION_BLOCKS, call->values[OPTION_BLOCKS], ZERO_OR_MORE, &budget))
        return STATUS_BAD_CALL;
    slq_sweep *designs = NULL;
    slq_model *model = NULL;
    exit_status status = designs_load(call->operands[1], call->operands[0], &designs);
    if (status == STATUS_OK)
        status = call_load_model(call, call->operands[0], &model);
    if (status == STATUS_OK)
        status = review(call, model, designs, budget);
    slq_model_destroy(model);
    slq_sweep_destroy(designs);
    return status;
}
