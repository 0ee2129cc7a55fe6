#include "io/text/number.h"

#include "io/text/characters.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* No rounding to a double depends on more digits than this, save on whether any is not zero. */
enum { MAX_DIGITS = 780, MAX_EXPONENT = 1000000000, EXACT_DIGITS = 15, EXACT_POWER = 22 };

const char DECIMAL_POINT_ADVICE[] =
    "Write decimals with a point, as in 0.5, and put a space after each comma between numbers.";

/* The integer `digits` times ten to the `exponent`. */
typedef struct {
    char digits[MAX_DIGITS + 32];
    int count;
    long long exponent;
} decimal;

static const char *skip_sign(const char *at, bool *negative)
{
    /* The minus sign, and the dashes that word processors put in its place. */
    static const char *const minuses[] = {"\u2212", "\u2013", "\u2010", "\u2011", "\uFF0D"};
    *negative = *at == '-';
    if (*at == '-' || *at == '+')
        return at + 1;
    for (size_t k = 0; (unsigned char)*at >= 0x80 && k < sizeof minuses / sizeof *minuses; k++)
        if (starts_with(at, minuses[k])) {
            *negative = true;
            return at + strlen(minuses[k]);
        }
    return at;
}

bool starts_number(const char *text)
{
    bool negative = false;
    text = skip_sign(text, &negative);
    return is_digit(text[*text == '.']);
}

/* Returns the end, or NULL where there is no digit. */
static const char *take_digits(const char *at, const char *end, char point, decimal *number)
{
    bool fraction = false, any = false;
    for (; at < end && (is_digit(*at) || (*at == point && !fraction)); at++) {
        if (*at == point) {
            fraction = true;
            continue;
        }
        any = true;
        number->exponent -= fraction;
        if (number->count == MAX_DIGITS) {
            number->exponent++;
            if (*at != '0')
                number->digits[MAX_DIGITS - 1] = '1';
        } else if (number->count > 0 || *at != '0') {
            number->digits[number->count++] = *at;
        }
    }
    return any ? at : NULL;
}

static const char *take_exponent(const char *at, const char *end, decimal *number)
{
    if (at == end || !is_one_of(*at, "eEdD"))
        return at;
    bool negative = false;
    at = skip_sign(at + 1, &negative);
    if (at >= end || !is_digit(*at))
        return NULL;
    long long exponent = 0;
    for (; at < end && is_digit(*at); at++)
        if (exponent < MAX_EXPONENT)
            exponent = 10 * exponent + (*at - '0');
    number->exponent += negative ? -exponent : exponent;
    return at;
}

static double nearest_double(decimal *number)
{
    if (number->count == 0)
        return 0.0;
    if (number->count <= EXACT_DIGITS && llabs(number->exponent) <= EXACT_POWER) {
        /* Both operands are exact, so the result is rounded once. */
        double whole = 0.0, power = 1.0;
        for (int k = 0; k < number->count; k++)
            whole = 10.0 * whole + (number->digits[k] - '0');
        for (long long k = llabs(number->exponent); k > 0; k--)
            power *= 10.0;
        return number->exponent < 0 ? whole / power : whole * power;
    }
    /* Without a decimal point, strtod is the same in every locale. */
    snprintf(number->digits + number->count, sizeof number->digits - (size_t)number->count, "e%lld",
             number->exponent);
    return strtod(number->digits, NULL);
}

static number_kind parse_word(const char *at, const char *end, bool negative, double *value)
{
    at += at < end && *at == '.';
    const size_t length = at < end ? (size_t)(end - at) : 0;
    if (is_word(at, length, "nan")) {
        *value = (double)NAN;
        return NUMBER_NAN;
    }
    if (!is_word(at, length, "inf") && !is_word(at, length, "infinity"))
        return NUMBER_INVALID;
    *value = negative ? -(double)INFINITY : (double)INFINITY;
    return NUMBER_INFINITE;
}

number_kind number_parse(const char *text, size_t length, char point, double *value)
{
    const char *end = text + length;
    bool negative = false;
    const char *start = skip_sign(skip_blanks(text), &negative);
    decimal number;
    number.count = 0;
    number.exponent = 0;
    const char *at = take_digits(start, end, point, &number);
    if (!at)
        return parse_word(start, end, negative, value);
    at = take_exponent(at, end, &number);
    if (!at || (at < end && skip_blanks(at) < end))
        return NUMBER_INVALID;
    const double magnitude = nearest_double(&number);
    *value = negative ? -magnitude : magnitude;
    return isfinite(magnitude) ? NUMBER_FINITE : NUMBER_TOO_LARGE;
}

void number_refuse(reader *in, place at, const char *what, const char *text, size_t length)
{
    double value = 0.0;
    const number_kind kind = number_parse(text, length, '.', &value);
    const excerpt shown = excerpt_of(text, length);
    if (skip_blanks(text) >= text + length)
        reader_refuse(in, at, "Give a number there; a zero is written as 0.", "%s is empty", what);
    else if (kind == NUMBER_NAN || kind == NUMBER_INFINITE)
        reader_refuse(in, at, "Give a finite number, and check the computation that led to this.",
                      "%s is %s", what, kind == NUMBER_NAN ? "NaN, not a number" : "infinite");
    else if (kind == NUMBER_TOO_LARGE)
        reader_refuse(in, at, "Check its exponent, or choose other units.",
                      "%s is too large to be finite: '%s'", what, shown.text);
    else if (starts_number(text) && memchr(text, ';', length))
        reader_refuse(in, at, DECIMAL_POINT_ADVICE,
                      "%s is '%s': its row has semicolons, and perhaps decimal commas", what,
                      shown.text);
    else if (starts_number(text) && memchr(text, ',', length))
        reader_refuse(in, at, DECIMAL_POINT_ADVICE,
                      "%s is '%s', with a decimal comma or a separator of thousands", what,
                      shown.text);
    else if (starts_number(text) && is_one_of(text[length - 1], "ij"))
        reader_refuse(in, at, "Give the plant in real coordinates.", "%s is complex: '%s'", what,
                      shown.text);
    else
        reader_refuse(in, at, "Write a plain number, such as 0.25 or 1e-3, without a unit.",
                      "%s is not a number: '%s'", what, shown.text);
}
