/* From UTF-8 text to what a terminal may safely be sent. */
#ifndef SLQ_DRAW_GLYPH_H
#define SLQ_DRAW_GLYPH_H

#include <stdbool.h>
#include <wchar.h>

/* One character of a text as it is shown. In ASCII it may be spelt with several. */
typedef struct {
    wchar_t codes[8];
    int count;
    int width; /* of each code, in columns; 0 for a combining mark */
} glyph;

/* Controls, and whatever else the terminal might obey or misplace, become a question mark. */
glyph glyph_of(wchar_t code, bool ascii);
/* The same for the first character of a text that is not empty, which it moves past. */
glyph glyph_next(const char **text, bool ascii);

#endif
