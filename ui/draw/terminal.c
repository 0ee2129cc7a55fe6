#include "draw/terminal.h"

#include "draw/input.h"

#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MOUSE_ON "\033[?1000h\033[?1002h\033[?1006h"
#define MOUSE_OFF "\033[?1006l\033[?1002l\033[?1000l"
/* The terminal then marks the start and the end of pasted text. */
#define PASTE_MARKS_ON "\033[?2004h"
#define PASTE_MARKS_OFF "\033[?2004l"

struct terminal {
    SCREEN *screen;
    FILE *keyboard;
    canvas canvas;
    terminal_rescue rescue;
    bool has_mouse, mouse_on, paste_marks_on;
};

/* Of 256 colours, and of 8. The former are of middling brightness, to read on black and white. */
static const short palette[INK_COUNT][2] = {
    [INK_PLAIN] = {-1, -1},
    [INK_FAINT] = {244, -1},
    [INK_ACCENT] = {32, COLOR_CYAN},
    [INK_SECOND] = {166, COLOR_MAGENTA},
    [INK_THIRD] = {134, COLOR_GREEN},
    [INK_GOOD] = {29, COLOR_GREEN},
    [INK_WARN] = {136, COLOR_MAGENTA},
    [INK_BAD] = {161, COLOR_RED},
    [INK_HEAT] = {67, COLOR_BLUE},
    {32, COLOR_BLUE},
    {98, COLOR_CYAN},
    {133, COLOR_CYAN},
    {168, COLOR_MAGENTA},
    {208, COLOR_MAGENTA},
};

/* Empty where the terminal lacks it. */
static const char *capability(const char *name)
{
    const char *value = tigetstr(name);
    return value ? value : "";
}

static terminal *refuse(terminal *self, slq_error *error, const char *cause, const char *advice)
{
    terminal_close(self);
    *error = (slq_error){.line = 0};
    snprintf(error->cause, sizeof error->cause, "%s", cause);
    snprintf(error->advice, sizeof error->advice,
             "%s`sparselq solve MODEL` writes a design without one.", advice);
    return NULL;
}

/* Over ssh the user's locale is often not installed, although the terminal does speak UTF-8. */
static void choose_locale(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    if (setlocale(LC_CTYPE, ""))
        return;
    const char *name = NULL;
    for (size_t i = 0; i < sizeof variables / sizeof *variables && !(name && *name); i++)
        name = getenv(variables[i]);
    if (name && (strstr(name, ".UTF-8") || strstr(name, ".utf8")))
        setlocale(LC_CTYPE, "C.UTF-8");
}

/* A capability may ask for a pause, as in $<2>, which only curses knows to leave out. */
static void drop_padding(char *sequence)
{
    for (char *at, *end; (at = strstr(sequence, "$<")) && (end = strchr(at, '>'));)
        memmove(at, end + 1, strlen(end + 1) + 1);
}

static void choose_looks(terminal *self)
{
    const char *no_colour = getenv("NO_COLOR");
    /* The Linux console's fonts have no Braille. */
    self->canvas.ascii =
        strcmp(nl_langinfo(CODESET), "UTF-8") != 0 || strncmp(termname(), "linux", 5) == 0;
    self->canvas.colour = !(no_colour && *no_colour) && has_colors() && start_color() == OK &&
                          use_default_colors() == OK;
    self->has_mouse = *capability("kmous") != '\0';
    snprintf(self->rescue.sequence, sizeof self->rescue.sequence, PASTE_MARKS_OFF "%s%s%s%s%s",
             self->has_mouse ? MOUSE_OFF : "", capability("sgr0"), capability("cnorm"),
             capability("rmkx"), capability("rmcup"));
    drop_padding(self->rescue.sequence);
}

terminal *terminal_open(slq_error *error)
{
    if (!isatty(STDOUT_FILENO))
        return refuse(NULL, error, "the explorer needs a terminal, and stdout is not a terminal",
                      "");
    terminal *self = calloc(1, sizeof *self);
    if (!self)
        return refuse(NULL, error, "there is no memory for a screen", "");
    /* Standard input may have held the model. */
    self->keyboard = isatty(STDIN_FILENO) ? stdin : fopen("/dev/tty", "re");
    if (!self->keyboard || tcgetattr(fileno(self->keyboard), &self->rescue.modes) != 0)
        return refuse(self, error, "the explorer finds no terminal to read keys from", "");
    self->rescue.descriptor = fileno(self->keyboard);
    choose_locale();
    self->screen = newterm(NULL, stdout, self->keyboard);
    if (!self->screen || !*capability("cup"))
        return refuse(self, error, "TERM names no terminal that can show a full screen",
                      "Set it, as in TERM=xterm-256color. ");
    choose_looks(self);
    terminal_refit(); /* curses believes LINES and COLUMNS, which may be stale */
    cbreak();
    noecho();
    nonl();
    curs_set(0);
    typeahead(-1);
    input_prepare();
    return self;
}

static void report_mouse(terminal *self, bool wanted)
{
    if (self->has_mouse && wanted != self->mouse_on) {
        fputs(wanted ? MOUSE_ON : MOUSE_OFF, stdout);
        fflush(stdout);
    }
    self->mouse_on = wanted;
}

static void mark_pastes(terminal *self, bool wanted)
{
    if (wanted != self->paste_marks_on) {
        fputs(wanted ? PASTE_MARKS_ON : PASTE_MARKS_OFF, stdout);
        fflush(stdout);
    }
    self->paste_marks_on = wanted;
}

void terminal_leave(terminal *self)
{
    mark_pastes(self, false);
    report_mouse(self, false);
    endwin();
}

void terminal_close(terminal *self)
{
    if (!self)
        return;
    if (self->screen) {
        terminal_leave(self);
        delscreen(self->screen);
    }
    if (self->keyboard && self->keyboard != stdin)
        fclose(self->keyboard);
    canvas_release(&self->canvas);
    free(self);
}

const terminal_rescue *terminal_get_rescue(const terminal *self)
{
    return &self->rescue;
}

int terminal_descriptor(const terminal *self)
{
    return self->rescue.descriptor;
}

void terminal_refit(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0)
        resize_term(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
}

view terminal_begin_frame(terminal *self)
{
    return canvas_begin(&self->canvas, COLS, LINES);
}

static void choose_style(const terminal *self, text_style style)
{
    attr_t attributes = (style & BOLD ? A_BOLD : 0) | (style & REVERSE ? A_REVERSE : 0) |
                        (style & UNDERLINE ? A_UNDERLINE : 0);
    int pair = 0;
    bool few = !self->canvas.colour || COLORS != 256; /* more are numbered by their RGB */
    if (few && (style & STYLE_INK) == INK_FAINT)
        attributes |= A_DIM;
    if (self->canvas.colour)
        pair = alloc_pair(palette[style & STYLE_INK][few],
                          palette[style >> STYLE_PAPER & STYLE_INK][few]);
    attr_set(attributes, (short)larger(pair, 0), NULL);
}

void terminal_show_frame(terminal *self, bool mouse)
{
    const cell *at = self->canvas.cells;
    text_style current = INK_PLAIN;
    choose_style(self, current);
    erase();
    for (int y = 0; y < self->canvas.height; y++)
        for (int x = 0; x < self->canvas.width; x++, at++) {
            if (at->code == 0 || (at->code == L' ' && at->style == INK_PLAIN))
                continue;
            if (at->style != current)
                choose_style(self, current = at->style);
            const wchar_t codes[] = {at->code, at->mark, 0};
            mvaddwstr(y, x, codes);
        }
    mark_pastes(self, true);
    /* The cursor rests here between frames, by which a script can tell a whole one. */
    move(0, 0);
    refresh();
    report_mouse(self, mouse);
}

hotspot terminal_hotspot(terminal *self, int x, int y)
{
    view whole = {&self->canvas, 0, 0, self->canvas.width, self->canvas.height};
    const cell *found = view_cell(whole, x, y);
    return found ? found->hotspot : (hotspot){0};
}
