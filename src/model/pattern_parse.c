/* Patterns as typed: "10/01", "full" or "diagonal". */
#include "base/error.h"
#include "base/pattern.h"
#include "model/layout.h"

#include <string.h>
#include <strings.h>

static slq_code refuse_shape(slq_pattern pattern, const char *noun, slq_error *error)
{
    error_advise(error,
                 "Write %d row%s of %d digit%s, split by /: a row for each input group, and a 0 or "
                 "1 for each %s group. 'full' allows every block.",
                 pattern.rows, pattern.rows == 1 ? "" : "s", pattern.cols,
                 pattern.cols == 1 ? "" : "s", noun);
    return SLQ_ERROR_ARGUMENT;
}

static slq_code read_digits(const char *text, slq_pattern pattern, const char *noun,
                            slq_error *error)
{
    int rows = 1;
    for (const char *at = text; *at; at++)
        rows += *at == '/';
    const size_t sound = strspn(text, "01/");
    if (text[sound] != '\0' || *text == '\0') {
        error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                  sound > 0 ? "'%s' is not a pattern: character %zu is not 0, 1 or /"
                            : "'%s' is not a pattern",
                  excerpt_of(text, strlen(text)).text, sound + 1);
        return refuse_shape(pattern, noun, error);
    }
    if (rows != pattern.rows) {
        error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                  "the pattern has %d row%s, but the partition is %d by %d", rows,
                  rows == 1 ? "" : "s", pattern.rows, pattern.cols);
        return refuse_shape(pattern, noun, error);
    }
    for (int i = 0; i < rows; i++) {
        const size_t length = strcspn(text, "/");
        if (length != (size_t)pattern.cols) {
            error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                      "row %d of the pattern has %zu digit%s, but the partition is %d by %d", i + 1,
                      length, length == 1 ? "" : "s", pattern.rows, pattern.cols);
            return refuse_shape(pattern, noun, error);
        }
        for (int j = 0; j < pattern.cols; j++)
            pattern.on[i + j * rows] = text[j] == '1';
        text += length + 1;
    }
    return SLQ_OK;
}

static slq_code read_pattern(const char *text, slq_pattern pattern, const char *noun,
                             slq_error *error)
{
    if (strcasecmp(text, "full") == 0) {
        pattern_fill(pattern, true);
        return SLQ_OK;
    }
    if (strcasecmp(text, "diagonal") != 0)
        return read_digits(text, pattern, noun, error);
    if (pattern.rows != pattern.cols) {
        error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                  "a diagonal pattern needs as many input groups as %s groups, but the "
                  "partition is %d by %d",
                  noun, pattern.rows, pattern.cols);
        return refuse_shape(pattern, noun, error);
    }
    for (int i = 0; i < pattern.rows; i++)
        pattern.on[i + i * pattern.rows] = true;
    return SLQ_OK;
}

static bool wanted(const slq_layout *layout, slq_pattern pattern, int row, int col)
{
    const slq_link_rule rule = slq_layout_rule(layout, row, col);
    return rule == SLQ_LINK_FREE ? slq_reads(pattern, row, col) : rule == SLQ_LINK_PINNED;
}

static void advise_nearest(const slq_layout *layout, slq_pattern pattern, slq_error *error)
{
    char nearest[400];
    if ((pattern.cols + 1) * pattern.rows > (int)sizeof nearest) {
        error_advise(error, "Change that block of the pattern, or the model's links.");
        return;
    }
    char *end = nearest;
    for (int i = 0; i < pattern.rows; i++) {
        if (i > 0)
            *end++ = '/';
        for (int j = 0; j < pattern.cols; j++)
            *end++ = wanted(layout, pattern, i, j) ? '1' : '0';
    }
    *end = '\0';
    error_advise(error, "The nearest pattern that the model's links allow is %s.", nearest);
}

static slq_code check_rules(const slq_layout *layout, slq_pattern pattern, slq_error *error)
{
    for (int i = 0; i < pattern.rows; i++)
        for (int j = 0; j < pattern.cols; j++) {
            const bool on = slq_reads(pattern, i, j);
            if (on == wanted(layout, pattern, i, j))
                continue;
            error_set(error, SLQ_ERROR_ARGUMENT, NULL, "the pattern %s link [%d, %d] (%s reads %s)",
                      on ? "uses the forbidden" : "leaves out the pinned", i + 1, j + 1,
                      slq_layout_group_name(layout, SLQ_INPUTS, i),
                      slq_layout_group_name(layout, SLQ_MEASUREMENTS, j));
            advise_nearest(layout, pattern, error);
            return SLQ_ERROR_ARGUMENT;
        }
    return SLQ_OK;
}

slq_code slq_pattern_parse(const slq_layout *layout, const char *text, slq_pattern *pattern,
                           slq_error *error)
{
    *pattern = slq_pattern_create(slq_layout_groups(layout, SLQ_INPUTS),
                                  slq_layout_groups(layout, SLQ_MEASUREMENTS));
    const char *noun = axis_noun(slq_layout_measured(layout));
    slq_code code =
        pattern->on ? read_pattern(text, *pattern, noun, error) : error_no_memory(error);
    if (code == SLQ_OK)
        code = check_rules(layout, *pattern, error);
    if (code != SLQ_OK)
        slq_pattern_destroy(pattern);
    return code;
}
