/* What the two halves of the C export share. */
#ifndef SLQ_C_SYNTAX_H
#define SLQ_C_SYNTAX_H

#include "io/write/writer.h"

enum { LONGEST_PREFIX = 40, LONGEST_AGENT = 16 }; /* C99 tells identifiers apart by 63 characters */

typedef struct {
    char lower[LONGEST_PREFIX + LONGEST_AGENT + 1], upper[LONGEST_PREFIX + LONGEST_AGENT + 1];
    slq_precision precision;
} c_syntax;

static inline const char *c_type(const c_syntax *syntax)
{
    return syntax->precision == SLQ_PRECISION_SINGLE ? "float" : "double";
}

void put_c_number(writer *out, const c_syntax *syntax, double value);

enum { ALL_AGENTS = -1 };

/* The functions of one input group, or of all together, with each product written out. */
void put_c_functions(writer *out, const slq_design_data *data, const c_syntax *syntax, int agent);

#endif
