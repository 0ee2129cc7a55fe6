#include "text/typed.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 32 };

static int least(int first, int second)
{
    return first < second ? first : second;
}

int typed_edit_distance(const char *typed, size_t length, const char *name)
{
    const size_t name_length = strlen(name);
    if (length >= LONGEST_NAME || name_length >= LONGEST_NAME)
        return LONGEST_NAME;
    if (length >= 3 && strncmp(typed, name, length) == 0)
        return 1;
    int row[LONGEST_NAME];
    for (size_t j = 0; j <= name_length; j++)
        row[j] = (int)j;
    for (size_t i = 0; i < length; i++) {
        int diagonal = row[0]++;
        for (size_t j = 1; j <= name_length; j++) {
            const int changed = diagonal + (tolower((unsigned char)typed[i]) != name[j - 1]);
            diagonal = row[j];
            row[j] = least(changed, 1 + least(row[j], row[j - 1]));
        }
    }
    return row[name_length];
}

double typed_number(const char *text, const char *suffix)
{
    char *end = NULL;
    double number = strtod(text, &end);
    if (end != text && *end == '/')
        number /= strtod(end + 1, &end);
    const size_t length = (size_t)(end - text);
    const bool decimal = length > 0 && strspn(text, "0123456789+-.eE/") >= length;
    const bool whole_text = !*end || strcmp(end, suffix) == 0;
    return decimal && whole_text && isfinite(number) ? number : (double)NAN;
}
