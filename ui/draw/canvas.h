/* The screen as a grid of cells, and clipped views of it to draw in. */
#ifndef SLQ_DRAW_CANVAS_H
#define SLQ_DRAW_CANVAS_H

#include "common/integers.h"
#include "text/phrase.h"

#include <wchar.h>

enum { HEAT_LEVELS = 6 };

typedef enum {
    INK_PLAIN,
    INK_FAINT,
    INK_ACCENT,
    INK_SECOND,
    INK_THIRD,
    INK_GOOD,
    INK_WARN,
    INK_BAD,
    INK_HEAT, /* the first of a ramp from weak to strong */
    INK_COUNT = INK_HEAT + HEAT_LEVELS,
} ink;

/* An ink, with any of these flags. An ink shifted by STYLE_PAPER colours the background. */
typedef unsigned text_style;
enum { STYLE_INK = 0xff, STYLE_PAPER = 8, BOLD = 1 << 16, REVERSE = 1 << 17, UNDERLINE = 1 << 18 };

/* What a click on a cell means. 0 is none in each. */
typedef struct {
    int panel, key, item;
} hotspot;

typedef struct {
    wchar_t code; /* 0 in the right half of a wide character */
    wchar_t mark; /* a combining mark, or 0 */
    text_style style;
    hotspot hotspot;
} cell;

typedef struct {
    int width, height;
    cell *cells;
    bool ascii, colour;
    struct plot_figure *figure; /* also gets the plots and the captions; NULL on the screen */
} canvas;

typedef struct {
    canvas *canvas;
    int x, y, width, height;
} view;

/* The first of `shown` items out of `count` that keeps `cursor` near the middle. */
static inline int scroll_to(int cursor, int shown, int count)
{
    return clamp(cursor - shown / 2, 0, count - shown);
}

/* A blank view of the whole canvas at this size; it has no area where memory ran out. */
view canvas_begin(canvas *self, int width, int height);
void canvas_release(canvas *self);

view view_part(view whole, int x, int y, int width, int height);
view view_row(view whole, int y);
view view_below(view whole, int y);
/* A part in the middle, blanked, for a dialog. */
view view_popup(view whole, int width, int height);
cell *view_cell(view area, int x, int y); /* NULL outside */

void view_clear(view area);
void view_put(view area, int x, int y, text_style style, wchar_t code);
void view_fill(view area, text_style style, wchar_t code);
void view_restyle(view area, text_style style);
/* Sets the fields of the cells' hotspots that are not 0 in `spot`. */
void view_mark(view area, hotspot spot);
void view_unmark(view area);

int view_measure(view area, const char *text);
/* Returns the column after the text, which ends in an ellipsis where it does not fit. */
int view_text(view area, int x, int y, text_style style, const char *text);
/* Ends the text before column `end`, and returns the column where it starts. */
int view_right(view area, int end, int y, text_style style, const char *text);
void view_centre(view area, int y, text_style style, const char *text);
/* Breaks at spaces and newlines, and returns the row after the last, seen or not. */
int view_wrap(view area, int y, text_style style, const char *text);
/* The same with a blank row between paragraphs. */
int view_paragraphs(view area, int y, text_style style, const char *text);
int view_wrapped_height(view area, const char *text);
/* A few faint words in the middle of an area that has nothing else to show. */
void view_placeholder(view area, const char *text);

/* What lies inside a border around the area. */
view view_inside(view area);
/* Draws a border with a title, and returns the inside. */
view view_frame(view area, const char *title, bool focused);
/* Words at the right of the top border, or of the bottom one, where they fit. */
void view_caption(view frame, bool top, text_style style, const char *text);
/* Marks on the right border which part of `count` rows is shown. */
void view_scrollbar(view frame, int first, int shown, int count);

#endif
