#include "lesson/claim.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/typed.h"

enum { OF_DESIGN = 1, OF_STAGE = 2, OF_BOTH = OF_DESIGN | OF_STAGE };

static const struct {
    const char *name;
    int owners;
    bool is_word;
} measures[MEASURE_COUNT] = {
    [MEASURE_LITERAL] = {"", 0},
    [MEASURE_QUOTED] = {"quoted", OF_DESIGN},
    [MEASURE_STATES] = {"states", OF_DESIGN},
    [MEASURE_INPUTS] = {"inputs", OF_DESIGN},
    [MEASURE_VERTICES] = {"vertices", OF_DESIGN},
    [MEASURE_STATUS] = {"status", OF_BOTH, true},
    [MEASURE_OBJECTIVE] = {"objective", OF_DESIGN, true},
    [MEASURE_PATTERN] = {"pattern", OF_DESIGN, true},
    [MEASURE_BLOCKS] = {"blocks", OF_BOTH},
    [MEASURE_COST] = {"cost", OF_DESIGN},
    [MEASURE_H2] = {"h2", OF_BOTH},
    [MEASURE_LQR] = {"lqr", OF_DESIGN},
    [MEASURE_LOSS] = {"loss", OF_DESIGN},
    [MEASURE_BOUND] = {"bound", OF_BOTH},
    [MEASURE_TOTAL] = {"total", OF_DESIGN},
    [MEASURE_NORM] = {"norm", OF_DESIGN},
    [MEASURE_DECAY] = {"decay", OF_DESIGN},
    [MEASURE_DAMPING] = {"damping", OF_DESIGN},
    [MEASURE_SENSITIVITY] = {"sensitivity", OF_DESIGN},
    [MEASURE_PHASE_MARGIN] = {"phase-margin", OF_DESIGN},
    [MEASURE_DELAY_MARGIN] = {"delay-margin", OF_DESIGN},
    [MEASURE_MAX_PERIOD] = {"max-period", OF_DESIGN},
    [MEASURE_ITERATIONS] = {"iterations", OF_STAGE},
    [MEASURE_VALUE] = {"value", OF_STAGE},
    [MEASURE_RESIDUAL] = {"residual", OF_STAGE},
    [MEASURE_COUPLING] = {"coupling", OF_STAGE},
    [MEASURE_OFF_DIAGONAL] = {"off-diagonal", OF_STAGE},
    [MEASURE_SWITCHES] = {"switches", OF_STAGE},
};

static bool names(const char *text, size_t length, const char *name)
{
    return strlen(name) == length && strncmp(text, name, length) == 0;
}

static int stage_named(const char *text, size_t length)
{
    for (int stage = 0; slq_stage_name((slq_stage)stage); stage++)
        if (names(text, length, slq_stage_name((slq_stage)stage)))
            return stage;
    return -1;
}

/* Leaves the term a literal unless its text names a measure. */
static void identify(claim_term *term)
{
    const char *name = term->text, *dot = strchr(name, '.'), *at = strchr(name, '@');
    term->what = MEASURE_LITERAL;
    term->stage = dot ? stage_named(name, (size_t)(dot - name)) : -1;
    const double blocks = at ? typed_number(at + 1, "") : -1.0;
    if ((dot && (at || term->stage < 0)) || (at && !(blocks >= 0.0 && blocks < 1e9)))
        return;
    term->curve_blocks = (int)blocks;
    name = dot ? dot + 1 : name;
    for (measure what = MEASURE_QUOTED; what < MEASURE_COUNT; what++)
        if (names(name, strcspn(name, "@"), measures[what].name) &&
            measures[what].owners & (dot ? OF_STAGE : OF_DESIGN))
            term->what = what;
}

static bool cut_term(const char *text, size_t length, claim_term *term)
{
    for (; length > 0 && isspace((unsigned char)*text); length--)
        text++;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    if (length == 0 || length >= sizeof term->text)
        return false;
    snprintf(term->text, sizeof term->text, "%.*s", (int)length, text);
    identify(term);
    return true;
}

static bool refuse(slq_error *error, const char *text, const char *fault, const char *advice)
{
    *error = (slq_error){0};
    snprintf(error->cause, sizeof error->cause, "'%.600s' %s", text, fault);
    snprintf(error->advice, sizeof error->advice, "%s", advice);
    return false;
}

static bool refuse_measure(slq_error *error, const char *text)
{
    const int owner = strchr(text, '.') ? OF_STAGE : OF_DESIGN;
    refuse(error, text, "is not a measure",
           owner == OF_STAGE ? "A stage, such as dr or admm, has" : "A design has");
    for (measure what = MEASURE_QUOTED; what < MEASURE_COUNT; what++) {
        const size_t used = strlen(error->advice);
        if (measures[what].owners & owner)
            snprintf(error->advice + used, sizeof error->advice - used, " %s,",
                     measures[what].name);
    }
    error->advice[strlen(error->advice) - 1] = '.';
    return false;
}

bool claim_parse(const char *text, parsed_claim *parsed, slq_error *error)
{
    const size_t length = strcspn(text, "=<>");
    parsed->relation = text[length];
    if (!parsed->relation || !cut_term(text, length, &parsed->left) ||
        !cut_term(text + length + 1, strlen(text + length + 1), &parsed->right))
        return refuse(error, text, "is not a claim",
                      "Write a measure, one of = < >, and a value, as in 'cost = 2.02'.");
    if (parsed->left.what == MEASURE_LITERAL)
        return refuse_measure(error, parsed->left.text);
    if (measures[parsed->left.what].is_word || strcmp(parsed->right.text, CLAIM_NONE) == 0) {
        parsed->right.what = MEASURE_LITERAL;
        return parsed->relation == '=' ||
               refuse(error, parsed->right.text, "has no order", "Use =.");
    }
    const bool is_number = parsed->right.what == MEASURE_LITERAL
                               ? !isnan(typed_number(parsed->right.text, ""))
                               : !measures[parsed->right.what].is_word;
    return is_number ||
           refuse(error, parsed->right.text, "is neither a number nor a measure of one",
                  "Write a number such as 2.02, or a measure such as bound.");
}
