#include "picture/markup.h"

#include "text/unicode.h"

#include <math.h>
#include <string.h>

/* In font sizes. From the Hangul Jamo on, scripts are mostly as wide as they are tall. */
#define LETTER_WIDTH 0.6
enum { FIRST_WIDE = 0x1100, TITLE_SIZE = 18 };

static void write_clean(FILE *out, const char *text, bool as_markup)
{
    while (*text) {
        uint32_t character = 0;
        const int length = unicode_decode((const unsigned char *)text, &character);
        if (length == 0 || unicode_is_control(character) || unicode_is_layout_mark(character))
            fputs("\xEF\xBF\xBD", out);
        else if (as_markup && length == 1 && strchr("&<>\"'", *text))
            fprintf(out, "&#%d;", *text);
        else if (*text == '"')
            fputs("\"\"", out);
        else
            fwrite(text, 1, (size_t)length, out);
        text += length ? length : 1;
    }
}

void markup_text(FILE *out, const char *text)
{
    write_clean(out, text, true);
}

void csv_text(FILE *out, const char *text)
{
    const char first = text[strspn(text, " ")];
    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", out);
    write_clean(out, text, false);
    fputc('"', out);
}

const char *svg_colour(text_style style)
{
    /* The terminal's inks, dark enough for a projector. */
    static const char *const colours[INK_COUNT] = {
        "#1c2128", "#6e7781", "#0072b2", "#d55e00", "#9553c7", "#00875f", "#af8700",
        "#d7005f", "#5f87af", "#0087d7", "#875fd7", "#af5faf", "#d75f87", "#ff8700"};
    return colours[style & STYLE_INK];
}

double svg_text_width(const char *text)
{
    double width = 0;
    while (*text) {
        uint32_t character = 0;
        text += larger(1, unicode_decode((const unsigned char *)text, &character));
        width += FONT_SIZE * (character >= FIRST_WIDE ? 1 : LETTER_WIDTH);
    }
    return width;
}

static void finish_text(FILE *out, text_anchor anchor, const char *text)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    fprintf(out, " dy=\"0.35em\" text-anchor=\"%s\">", anchors[anchor]);
    markup_text(out, text);
    fputs("</text>\n", out);
}

void svg_text(FILE *out, double x, double y, text_anchor anchor, text_style style, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" fill=\"%s\"%s", x, y,
            style & REVERSE ? "#fff" : svg_colour(style),
            style & BOLD ? " font-weight=\"bold\"" : "");
    finish_text(out, anchor, text);
}

void svg_upright_text(FILE *out, double x, double y, text_anchor anchor, const char *text)
{
    fprintf(out, "<text transform=\"translate(%.1f %.1f) rotate(-90)\" fill=\"%s\"", x, y,
            svg_colour(INK_PLAIN));
    finish_text(out, anchor, text);
}

void svg_line(FILE *out, double x0, double y0, double x1, double y1, const char *attributes)
{
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x0, y0, x1, y1, attributes);
}

void svg_begin(FILE *out, double width, double height, const char *title, const char *caption)
{
    width = fmax(width, 2 * SVG_MARGIN + fmax(svg_text_width(title) * TITLE_SIZE / FONT_SIZE,
                                              0.9 * svg_text_width(caption)));
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" "
            "font-size=\"%d\">\n<title>",
            width, height, width, height, FONT_SIZE);
    markup_text(out, title);
    fprintf(out,
            "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
            "<g font-size=\"%d\">",
            TITLE_SIZE);
    svg_text(out, SVG_MARGIN, SVG_MARGIN + 2, ANCHOR_START, BOLD, title);
    fputs("</g>\n", out);
    svg_text(out, SVG_MARGIN, SVG_MARGIN + 24, ANCHOR_START, INK_FAINT, caption);
}

void svg_end(FILE *out)
{
    fputs("</svg>\n", out);
}
