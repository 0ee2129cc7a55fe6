#include "cli/output.h"
#include "cli/settings.h"
#include "reproduce/rerun.h"

#include <string.h>

enum { MOST_WORDS = 32 };

/* The arguments go through the same reader as a user's, so what is printed is what ran. */
static exit_status read_options(const char *arguments, slq_options *options)
{
    char line[256], *rest = NULL;
    snprintf(line, sizeof line, "solve %s --no-refine --no-polish", arguments);
    const char *words[MOST_WORDS];
    int count = 0;
    for (char *word = strtok_r(line, " ", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    command_call call;
    const exit_status status = call_parse(count, words, &call);
    return status == STATUS_OK ? call_options(&call, options) : status;
}

static exit_status reproduce(const paper_result *printed, rerun_table *table)
{
    slq_options options;
    if (read_options(printed->arguments, &options) != STATUS_OK)
        return STATUS_BAD_CALL;
    slq_error error;
    slq_model *model = NULL;
    slq_code code = slq_model_load(printed->example == 1 ? "example1" : "example2", &model, &error);
    if (code == SLQ_OK)
        code = rerun(printed, model, &options, table, &error);
    slq_model_destroy(model);
    return code == SLQ_OK ? output_flush() : report_failure(code, &error);
}

exit_status command_reproduce(const command_call *call)
{
    const char *example = call_operand(call, 0);
    if (example && strcmp(example, "1") != 0 && strcmp(example, "2") != 0)
        return REFUSE("Give 1 or 2, or nothing for both.", "the paper has no example '%s'",
                      example);
    puts("Each line with $ is run as: sparselq solve ... --no-refine --no-polish\n"
         "A figure in parentheses is computed here from the paper's gain.");
    rerun_table table = {.stream = stdout};
    exit_status status = STATUS_OK;
    for (const paper_result *next = paper_results; next->title && status == STATUS_OK; next++)
        if (!example || next->example == example[0] - '0')
            status = reproduce(next, &table);
    if (status == STATUS_OK)
        printf("\n%d agree and %d differ. The manual's page paper.md explains each difference.\n",
               table.agreements, table.differences);
    return status;
}
