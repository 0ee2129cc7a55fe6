#include "cli/lessons.h"

#include "cli/help.h"
#include "cli/output.h"
#include "lesson/check.h"

#include <stdlib.h>
#include <string.h>

enum { NAME_WIDTH = 12 };

typedef exit_status lesson_action(const lesson_data *lesson);

static exit_status with_lesson(const char *name, lesson_action *action)
{
    slq_error error;
    lesson_data *lesson = NULL;
    const slq_code code = lesson_load(name, &lesson, &error);
    const exit_status status = code == SLQ_OK ? action(lesson) : report_failure(code, &error);
    lesson_destroy(lesson);
    return status;
}

/* One faulty lesson does not hide the others. */
static exit_status with_each_lesson(lesson_action *action)
{
    exit_status worst = STATUS_OK;
    for (int k = 0; k < lesson_bundled_count(); k++) {
        const exit_status status = with_lesson(lesson_bundled_name(k), action);
        worst = status > worst ? status : worst;
    }
    return worst;
}

static exit_status print_line(const lesson_data *lesson)
{
    print_clean(stdout, lesson->name);
    const int length = (int)strlen(lesson->name);
    printf("%*s", length < NAME_WIDTH ? NAME_WIDTH - length : 1, "");
    print_clean(stdout, lesson->title);
    putchar('\n');
    return STATUS_OK;
}

static exit_status print_paragraph(const char *text, size_t length)
{
    char *raw = strndup(text, length);
    text_draft clean = {0};
    const exit_status status = raw ? draft_open(&clean) : report_no_memory();
    if (status == STATUS_OK) {
        print_clean(clean.stream, raw);
        putchar('\n');
        if (fflush(clean.stream) == 0)
            print_item(stdout, 0, "", 3, clean.text);
    }
    draft_discard(&clean);
    free(raw);
    return status;
}

static exit_status print_paragraphs(const char *text)
{
    exit_status status = STATUS_OK;
    while (status == STATUS_OK && *text) {
        const size_t length = strcspn(text, "\n");
        status = print_paragraph(text, length);
        text += length + strspn(text + length, "\n");
    }
    return status;
}

/* They follow the last step, so that a handout can be cut there. */
static exit_status print_answers(const lesson_data *lesson)
{
    exit_status status = STATUS_OK;
    for (int k = 0; status == STATUS_OK && k < lesson->step_count; k++)
        if (lesson->steps[k].answer) {
            printf("\nAnswer to step %d\n", k + 1);
            status = print_paragraphs(lesson->steps[k].answer);
        }
    return status;
}

static exit_status print_text(const lesson_data *lesson)
{
    print_clean(stdout, lesson->title);
    putchar('\n');
    exit_status status = print_paragraphs(lesson->summary);
    for (int k = 0; status == STATUS_OK && k < lesson->step_count; k++) {
        printf("\n%d. ", k + 1);
        print_clean(stdout, lesson->steps[k].title);
        putchar('\n');
        status = print_paragraphs(lesson->steps[k].text);
    }
    return status == STATUS_OK ? print_answers(lesson) : status;
}

exit_status lessons_print(const char *name)
{
    return name ? with_lesson(name, print_text) : with_each_lesson(print_line);
}

static void report_fault(const slq_error *fault, void *context)
{
    (void)context;
    report_at(NULL, NULL, fault);
}

static exit_status check_claims(const lesson_data *lesson)
{
    slq_error error;
    int faults = 0, claims = 0;
    const slq_code code = lesson_check(lesson, report_fault, NULL, &faults, &error);
    if (code != SLQ_OK)
        return report_failure(code, &error);
    for (int k = 0; k < lesson->step_count; k++)
        claims += lesson->steps[k].claim_count;
    print_clean(stdout, lesson->name);
    printf(": steps %d, claims %d, faults %d\n", lesson->step_count, claims, faults);
    fflush(stdout);
    return faults == 0 ? STATUS_OK : STATUS_NO_RESULT;
}

exit_status lessons_check(const char *name)
{
    return name ? with_lesson(name, check_claims) : with_each_lesson(check_claims);
}
