#include "io/yaml/values.h"

#include "io/text/characters.h"
#include "io/text/matrix_syntax.h"
#include "io/text/number.h"

#include <math.h>
#include <stdio.h>

enum { LONGEST_KEY = 32 };

bool node_is(const node *value, const char *word)
{
    return value->kind == NODE_SCALAR && is_word(value->text, (size_t)value->count, word);
}

bool node_is_null(const node *value)
{
    if (value->kind != NODE_SCALAR)
        return value->count == 0;
    return value->plain && (value->count == 0 || node_is(value, "~") || node_is(value, "null") ||
                            node_is(value, "none"));
}

const node *node_find(const node *mapping, const char *key)
{
    for (int k = 0; mapping->kind == NODE_MAPPING && k < mapping->count; k++)
        if (node_is(node_key(mapping, k), key))
            return node_value(mapping, k);
    return NULL;
}

excerpt node_excerpt(const node *value)
{
    if (value->kind == NODE_SCALAR)
        return excerpt_of(value->text, (size_t)value->count);
    return value->kind == NODE_LIST ? (excerpt){"[...]"} : (excerpt){"{...}"};
}

/* Levenshtein's distance in any letter case, over the first LONGEST_KEY bytes. */
static int edit_distance(const char *typed, const char *known)
{
    const int length = (int)strnlen(known, LONGEST_KEY);
    int row[LONGEST_KEY + 1];
    for (int j = 0; j <= LONGEST_KEY; j++)
        row[j] = j;
    for (int i = 0; i < LONGEST_KEY && typed[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            const int replace = diagonal + (lower_case(typed[i]) != lower_case(known[j - 1]));
            const int skip = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replace < skip ? replace : skip;
        }
    }
    return row[length];
}

/* By the share of letters that differ, so that a short key is not near to everything. */
static const char *nearest_key(const char *typed, const char *const *keys, int count)
{
    int best = 0;
    double least = (double)INFINITY;
    for (int k = 0; k < count; k++) {
        const double longer = fmax((double)strnlen(typed, LONGEST_KEY), (double)strlen(keys[k]));
        const double share = edit_distance(typed, keys[k]) / longer;
        if (share < least) {
            least = share;
            best = k;
        }
    }
    return keys[best];
}

static bool warn_of_key(reader *in, const node *key, const char *what, const char *const *keys,
                        int count)
{
    if (slq_notes_count(in->notes) > MAX_NOTES)
        return true;
    char advice[128];
    snprintf(advice, sizeof advice, "The nearest known key is '%s'. Correct it, or remove it.",
             nearest_key(key->text, keys, count));
    return reader_note(in, key->at, advice, "unknown key '%s' in %s is ignored",
                       node_excerpt(key).text, what);
}

bool read_fields(reader *in, const node *mapping, const char *what, const char *const *keys,
                 int count, const node **values)
{
    for (int field = 0; field < count; field++)
        values[field] = NULL;
    if (mapping->kind != NODE_MAPPING) {
        char advice[128];
        snprintf(advice, sizeof advice, "Write it as '%s: ...', with a space after the colon.",
                 keys[0]);
        return READER_FAIL(in, mapping->at, advice, "%s must be a mapping of keys, but is '%s'",
                           what, node_excerpt(mapping).text);
    }
    for (int k = 0; k < mapping->count; k++) {
        const node *key = node_key(mapping, k);
        int field = 0;
        while (field < count && !node_is(key, keys[field]))
            field++;
        if (field == count) {
            if (!warn_of_key(in, key, what, keys, count))
                return false;
        } else if (values[field]) {
            const node *earlier = node_key_of(values[field]);
            return READER_FAIL(in, key->at, "Keep one of the two; letter case does not count.",
                               "the key '%s' is repeated: '%s' stands on line %d already",
                               key->text, earlier->text, earlier->at.line);
        } else {
            values[field] = node_value(mapping, k);
        }
    }
    return true;
}

bool read_text(reader *in, const node *value, const char *what, const char **text)
{
    if (value->kind != NODE_SCALAR)
        return READER_FAIL(in, value->at, "Put it in quotes.", "%s must be text, but is '%s'", what,
                           node_excerpt(value).text);
    *text = value->text;
    return true;
}

bool retry_as_expression(reader *in, const node *scalar, const char *what,
                         bool (*evaluation)(evaluator *, placed_text, matrix *), matrix *result)
{
    locator places = {scalar->text, scalar->at};
    const char *text = skip_assignment(skip_layout(scalar->text));
    const text_content content = expression_content(text);
    if (!in->evaluator || in->code != SLQ_ERROR_FORMAT || content == TEXT_OF_NUMBERS)
        return false;
    in->code = SLQ_OK;
    if (evaluation(in->evaluator, (placed_text){text, locate(&places, text)}, result))
        return true;
    /* Without names, a text that is no expression is more likely a paste that went wrong. */
    if (content == TEXT_OF_ARITHMETIC && in->evaluator->fault.is_of_syntax && in->code == SLQ_OK) {
        in->code = SLQ_ERROR_FORMAT;
        return false;
    }
    if (!scalar->verbatim)
        in->evaluator->fault.at = scalar->at;
    return evaluator_refuse(in->evaluator, what);
}

bool read_number(reader *in, const node *value, const char *what, double *number)
{
    if (value->kind != NODE_SCALAR)
        return READER_FAIL(in, value->at, "Write it without brackets.",
                           "%s must be one number, but is '%s'", what, node_excerpt(value).text);
    if (number_parse(value->text, (size_t)value->count, '.', number) == NUMBER_FINITE)
        return true;
    number_refuse(in, value->at, what, value->text, (size_t)value->count);
    matrix result;
    if (!retry_as_expression(in, value, what, evaluate_matrix, &result))
        return false;
    *number = result.data[0];
    return entry_count(result) == 1 ||
           READER_FAIL(in, value->at, "Give one number.", "%s is a matrix of %d by %d", what,
                       result.rows, result.cols);
}

bool read_integer(reader *in, const node *value, const char *what, int least, int most, int *number)
{
    double given = 0.0;
    if (!read_number(in, value, what, &given))
        return false;
    if (given != floor(given) || given < least || given > most)
        return READER_FAIL(in, value->at,
                           given == 0.0 && least == 1 ? "Count from 1." : "Correct the number.",
                           "%s must be a whole number from %d to %d, but is %s", what, least, most,
                           node_excerpt(value).text);
    *number = (int)given;
    return true;
}

bool read_truth(reader *in, const node *value, const char *what, bool *truth)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    *truth = false;
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (node_is(value, words[k])) {
            *truth = k % 2 == 1;
            return true;
        }
    return READER_FAIL(in, value->at, "Write true or false.", "%s is '%s'", what,
                       node_excerpt(value).text);
}

bool expect_list(reader *in, const node *value, const char *what, int count, const char *advice)
{
    if (value->kind != NODE_LIST)
        return READER_FAIL(in, value->at, advice, "%s must be a list, but is '%s'", what,
                           node_excerpt(value).text);
    return count < 0 || value->count == count ||
           READER_FAIL(in, value->at, advice, "%s must have %d item%s, but has %d", what, count,
                       plural(count), value->count);
}
