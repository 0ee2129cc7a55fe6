/* From libmatio's variables to plain numbers and text. No size in them is trusted. */
#ifndef SLQ_MAT_VALUES_H
#define SLQ_MAT_VALUES_H

#include "io/mat/libmatio.h"
#include "io/mat/variable.h"

/* All but the name. */
mat_variable value_describe(const matvar_t *value);
/* Fills a zeroed matrix of the described size. False where the data do not fit the description. */
bool value_numbers(const matvar_t *value, double *numbers);
/* A row of characters as UTF-8, in a zeroed buffer. What does not fit leaves it empty. */
void value_text(const matvar_t *value, int row, char *text, size_t size);

#endif
