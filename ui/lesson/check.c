#include "lesson/check.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lesson/evidence.h"
#include "text/typed.h"

/* How closely two measures must agree to be called equal. */
static const double equal_share = 1e-4;

typedef struct {
    const lesson *course;
    lesson_listener *listener;
    void *context;
    int faults;
} checker;

static void report(checker *self, slq_error fault, int line, int column)
{
    snprintf(fault.file, sizeof fault.file, "%s", self->course->name);
    fault.line = line;
    fault.column = column;
    self->faults++;
    self->listener(&fault, self->context);
}

/* Half a unit in the last digit of a number as it is written. */
static double rounding_of(const char *number)
{
    const char *point = strchr(number, '.'), *exponent = strpbrk(number, "eE");
    const double decimals = point ? (double)strspn(point + 1, "0123456789") : 0.0;
    return 0.5 * pow(10.0, (exponent ? strtod(exponent + 1, NULL) : 0.0) - decimals);
}

static bool relation_holds(const claim *said, double left, double right)
{
    if (said->relation != '=')
        return said->relation == '<' ? left < right : left > right;
    const bool written = said->right.what == MEASURE_LITERAL && !strchr(said->right.text, '/');
    return fabs(left - right) <=
           (written ? rounding_of(said->right.text) : equal_share * fabs(right));
}

static void describe(const term *subject, double value, const char *word, slq_error *fault)
{
    const size_t used = strlen(fault->cause);
    char *end = fault->cause + used;
    if (subject->what == MEASURE_LITERAL)
        return;
    if (isnan(value))
        snprintf(end, sizeof fault->cause - used, "; %s is %s", subject->text,
                 *word ? word : CLAIM_NONE);
    else
        snprintf(end, sizeof fault->cause - used, "; %s is %.7g", subject->text, value);
}

static void check_claim(checker *self, const evidence *found, const lesson_claim *written)
{
    claim said;
    slq_error fault = {.advice = "Change the claim and the text, or the step's settings."};
    if (!claim_parse(written->text, &said, &fault) || said.left.what == MEASURE_QUOTED)
        return;
    char left_word[CLAIM_TEXT_SIZE], right_word[CLAIM_TEXT_SIZE];
    const double left = evidence_value(found, &said.left, left_word);
    const double right = evidence_value(found, &said.right, right_word);
    if (isnan(left) && !left_word[0])
        snprintf(left_word, sizeof left_word, "%s", CLAIM_NONE);
    if (left_word[0] ? strcmp(left_word, said.right.text) == 0 : relation_holds(&said, left, right))
        return;
    snprintf(fault.cause, sizeof fault.cause, "'%.300s' does not hold", written->text);
    describe(&said.left, left, left_word, &fault);
    describe(&said.right, right, right_word, &fault);
    report(self, fault, written->line, written->column);
}

static bool step_covers(const lesson_step *step, const char *figure)
{
    const slq_options *set = &step->options;
    const double none = NAN;
    const double settings[] = {set->gamma,
                               set->max_loss,
                               set->eta,
                               set->xi,
                               set->tolerance,
                               set->warm_gamma,
                               set->goal == SLQ_GOAL_BLOCKS ? (double)set->blocks : none,
                               set->max_iterations > 0 ? (double)set->max_iterations : none,
                               set->start == SLQ_START_CONSTANT ? set->start_value : none};
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        if (settings[k] == typed_number(figure, ""))
            return true;
    for (int k = 0; k < step->claim_count; k++) {
        claim said;
        slq_error unused;
        if (claim_parse(step->claims[k].text, &said, &unused) &&
            strcmp(said.right.text, figure) == 0)
            return true;
    }
    return false;
}

/* Of 12, 0.5, 1/300, 1e-4 or 10/01, without a full stop after it. */
static size_t figure_length(const char *text)
{
    size_t length = 0;
    for (;;) {
        length += strspn(text + length, "0123456789");
        const char *rest = text + length;
        const size_t joint = strncmp(rest, "e-", 2) == 0 ? 2 : *rest && strchr("./e", *rest);
        if (joint == 0 || !isdigit((unsigned char)rest[joint]))
            return length;
        length += joint;
    }
}

/* Digits that are part of a name or a formula, as in W1, ℓ0 or 2ηγ, are no figure. */
static bool begins_figure(const char *text, size_t at)
{
    const unsigned char before = at > 0 ? (unsigned char)text[at - 1] : ' ';
    const unsigned char after = (unsigned char)text[at + 1];
    const bool before_greek = after == 0xCE || after == 0xCF;
    return isdigit((unsigned char)text[at]) && !isalnum(before) && before < 0x80 && !before_greek;
}

static void check_figures(checker *self, int index)
{
    const lesson_step *step = &self->course->steps[index];
    for (size_t at = 0; step->text[at]; at++) {
        if (!begins_figure(step->text, at))
            continue;
        const size_t length = figure_length(step->text + at);
        char figure[CLAIM_TEXT_SIZE];
        snprintf(figure, sizeof figure, "%.*s", (int)length, step->text + at);
        at += length - 1;
        bool covered = false;
        for (int k = index; k >= 0 && !covered; k--)
            covered = step_covers(&self->course->steps[k], figure);
        if (covered)
            continue;
        slq_error fault = {.advice = "Add a claim with this value; 'quoted' marks a figure from "
                                     "elsewhere."};
        snprintf(fault.cause, sizeof fault.cause, "no claim covers the figure %s", figure);
        report(self, fault, step->line, step->column);
    }
}

slq_code lesson_check(const lesson *course, lesson_listener *listener, void *context, int *faults,
                      slq_error *error)
{
    checker self = {course, listener, context, 0};
    slq_code code = SLQ_OK;
    for (int index = 0; index < course->step_count && code == SLQ_OK; index++) {
        const lesson_step *step = &course->steps[index];
        evidence found;
        code = evidence_gather(step, &found, error);
        if (code == SLQ_OK && !found.design && step->claim_count == 0)
            report(&self, found.failure, step->line, step->column);
        for (int k = 0; code == SLQ_OK && k < step->claim_count; k++)
            check_claim(&self, &found, &step->claims[k]);
        check_figures(&self, index);
        evidence_release(&found);
    }
    *faults = self.faults;
    return code;
}
