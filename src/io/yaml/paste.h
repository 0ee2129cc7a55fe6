/* Finding the matrices that were pasted into a YAML file from MATLAB, Octave or NumPy. As YAML they
 * would be errors, or lose the line breaks between their rows. */
#ifndef SLQ_PASTE_H
#define SLQ_PASTE_H

#include "io/text/reader.h"

typedef struct {
    const char *start, *end; /* what YAML must not see */
    const char *text;        /* the matrix within that */
    size_t length;
    place at;     /* of the text */
    bool claimed; /* the parser met it as a value, so it is no part of some longer string */
} paste;

typedef struct {
    paste *items; /* in the order of the text; for the caller to free */
    size_t count, capacity;
} paste_list;

bool pastes_find(reader *in, const char *text, paste_list *found);

#endif
