/* What the pictures and the report share. A user's text reaches a file only through these. */
#ifndef SLQ_PICTURE_MARKUP_H
#define SLQ_PICTURE_MARKUP_H

#include "draw/canvas.h"

#include <stdio.h>

/* In pixels, and the most columns of a name. */
enum { FONT_SIZE = 14, SVG_MARGIN = 16, SVG_HEAD = 60, SVG_LONGEST_NAME = 28 };

/* As the text of an XML or HTML element. Controls and stray bytes become U+FFFD. */
void markup_text(FILE *out, const char *text);
/* A quoted cell. An apostrophe goes before what a spreadsheet would take for a formula. */
void csv_text(FILE *out, const char *text);

/* Opens a picture on white, under a title and a caption. It widens to hold those. */
void svg_begin(FILE *out, double width, double height, const char *title, const char *caption);
void svg_end(FILE *out);
const char *svg_colour(text_style style);
/* About, as the viewer chooses the font. */
double svg_text_width(const char *text);

typedef enum { ANCHOR_START, ANCHOR_MIDDLE, ANCHOR_END } text_anchor;

/* y is the middle of the letters. */
void svg_text(FILE *out, double x, double y, text_anchor anchor, text_style style,
              const char *text);
/* Turned to read upwards. */
void svg_upright_text(FILE *out, double x, double y, text_anchor anchor, const char *text);
void svg_line(FILE *out, double x0, double y0, double x1, double y1, const char *attributes);

#endif
