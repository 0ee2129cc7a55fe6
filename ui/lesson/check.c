#include "lesson/check.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lesson/step_result.h"
#include "text/typed.h"

/* How closely two measures must agree to be called equal. */
static const double equal_share = 1e-4;

typedef struct {
    const lesson_data *lesson;
    lesson_listener *listener;
    void *context;
    int faults;
} checker;

static void report(checker *self, slq_error fault, int line, int column)
{
    snprintf(fault.file, sizeof fault.file, "%s", self->lesson->name);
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

static bool relation_holds(const parsed_claim *claim, double left, double right)
{
    if (claim->relation != '=')
        return claim->relation == '<' ? left < right : left > right;
    const bool written = claim->right.what == MEASURE_LITERAL && !strchr(claim->right.text, '/');
    return fabs(left - right) <=
           (written ? rounding_of(claim->right.text) : equal_share * fabs(right));
}

static void describe(const claim_term *term, double value, const char *word, slq_error *fault)
{
    const size_t used = strlen(fault->cause);
    char *end = fault->cause + used;
    if (term->what == MEASURE_LITERAL)
        return;
    if (isnan(value))
        snprintf(end, sizeof fault->cause - used, "; %s is %s", term->text,
                 *word ? word : CLAIM_NONE);
    else
        snprintf(end, sizeof fault->cause - used, "; %s is %.7g", term->text, value);
}

static void check_claim(checker *self, const step_result *result, const lesson_claim *written)
{
    parsed_claim claim;
    slq_error fault = {.advice = "Change the claim and the text, or the step's settings."};
    if (!claim_parse(written->text, &claim, &fault) || claim.left.what == MEASURE_QUOTED)
        return;
    char left_word[CLAIM_TEXT_SIZE], right_word[CLAIM_TEXT_SIZE];
    const double left = step_result_value(result, &claim.left, left_word);
    const double right = step_result_value(result, &claim.right, right_word);
    if (isnan(left) && !left_word[0])
        snprintf(left_word, sizeof left_word, "%s", CLAIM_NONE);
    if (left_word[0] ? strcmp(left_word, claim.right.text) == 0
                     : relation_holds(&claim, left, right))
        return;
    snprintf(fault.cause, sizeof fault.cause, "'%.300s' does not hold", written->text);
    describe(&claim.left, left, left_word, &fault);
    describe(&claim.right, right, right_word, &fault);
    report(self, fault, written->line, written->column);
}

static bool step_covers(const lesson_step *step, const char *figure)
{
    const slq_options *set = &step->options;
    const slq_model_data *model = slq_model_get(step->model);
    const double none = NAN;
    const double settings[] = {set->gamma,
                               set->max_loss,
                               set->eta,
                               set->xi,
                               set->tolerance,
                               set->warm_gamma,
                               model->period > 0.0 ? model->period : none,
                               model->require.min_decay,
                               model->require.min_damping,
                               model->require.max_sensitivity,
                               model->require.max_outage_loss,
                               set->goal == SLQ_GOAL_BLOCKS ? (double)set->blocks : none,
                               set->max_iterations > 0 ? (double)set->max_iterations : none,
                               set->start == SLQ_START_CONSTANT ? set->start_value : none};
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        if (settings[k] == typed_number(figure, ""))
            return true;
    for (int k = 0; k < step->claim_count; k++) {
        parsed_claim claim;
        slq_error unused;
        if (claim_parse(step->claims[k].text, &claim, &unused) &&
            strcmp(claim.right.text, figure) == 0)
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

static void check_figures(checker *self, int index, const char *text)
{
    const lesson_step *step = &self->lesson->steps[index];
    for (size_t at = 0; text[at]; at++) {
        if (!begins_figure(text, at))
            continue;
        const size_t length = figure_length(text + at);
        char figure[CLAIM_TEXT_SIZE];
        snprintf(figure, sizeof figure, "%.*s", (int)length, text + at);
        at += length - 1;
        bool covered = false;
        for (int k = index; k >= 0 && !covered; k--)
            covered = step_covers(&self->lesson->steps[k], figure);
        if (covered)
            continue;
        slq_error fault = {.advice = "Add a claim with this value; 'quoted' marks a figure from "
                                     "elsewhere."};
        snprintf(fault.cause, sizeof fault.cause, "no claim covers the figure %s", figure);
        report(self, fault, step->line, step->column);
    }
}

slq_code lesson_check(const lesson_data *lesson, lesson_listener *listener, void *context,
                      int *faults, slq_error *error)
{
    checker self = {lesson, listener, context, 0};
    slq_code code = SLQ_OK;
    for (int index = 0; index < lesson->step_count && code == SLQ_OK; index++) {
        const lesson_step *step = &lesson->steps[index];
        step_result result;
        code = step_result_compute(step, &result, error);
        if (code == SLQ_OK && !result.design && step->claim_count == 0)
            report(&self, result.failure, step->line, step->column);
        for (int k = 0; code == SLQ_OK && k < step->claim_count; k++)
            check_claim(&self, &result, &step->claims[k]);
        check_figures(&self, index, step->text);
        if (step->answer)
            check_figures(&self, index, step->answer);
        step_result_release(&result);
    }
    *faults = self.faults;
    return code;
}
