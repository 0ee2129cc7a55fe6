/* Numbers as people write them, read the same in every locale. */
#ifndef SLQ_NUMBER_H
#define SLQ_NUMBER_H

#include "io/text/reader.h"

typedef enum {
    NUMBER_FINITE,
    NUMBER_INFINITE, /* the value is set for these two as well */
    NUMBER_NAN,
    NUMBER_TOO_LARGE,
    NUMBER_INVALID,
} number_kind;

/* Takes 1e-3, +.5, 1., 1D-3 and the Unicode minus, with blanks around; `point` is '.' or ','. The
 * bytes lie in a text that ends in a zero. */
number_kind number_parse(const char *text, size_t length, char point, double *value);
/* Says why this is no finite number. `what` is such as "gamma" or "entry (1, 2) of A". */
void number_refuse(reader *in, place at, const char *what, const char *text, size_t length);
/* Whether a digit comes here, after any sign and point. */
bool starts_number(const char *text);

extern const char DECIMAL_POINT_ADVICE[];

#endif
