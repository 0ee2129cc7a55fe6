/* The results of compare, as text or CSV. */
#ifndef SLQ_CLI_COMPARISON_H
#define SLQ_CLI_COMPARISON_H

#include "compare/compare.h"

#include <stdio.h>

/* The table, the patterns that are too large for it, and one plot of the residuals. */
void print_comparison(FILE *stream, const slq_model *model, const compare_result *results,
                      int count);
void print_comparison_csv(FILE *stream, const compare_result *results, int count);

#endif
