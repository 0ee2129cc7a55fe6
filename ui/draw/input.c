#include "draw/input.h"

#include "common/clock.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>

enum { ESCAPE_DELAY_MS = 5, SEQUENCE_DELAY_MS = 50 };
/* A paste whose closing mark was lost ends after this silence, so that the keys work again. */
#define PASTE_SILENCE_SECONDS 2.0

/* In application mode the keypad sends ESC O and one of these, for the key below it. */
static const char keypad_finals[] = "jklmnopqrstuvwxyXM";
static const char keypad_keys[] = "*+,-./0123456789=\n";

/* Like curses' own queue of keys, this belongs to the process. */
static struct {
    bool open;
    double last_read;
} paste;

void input_prepare(void)
{
    keypad(stdscr, TRUE);
    /* Mouse reports are decoded here, since terminfo often names the wrong one of the two kinds. */
    keyok(KEY_MOUSE, FALSE);
    /* So is the keypad, for which terminfo has other names or none. */
    for (const char *final = keypad_finals; *final; final++)
        define_key((const char[]){PRESS_ESCAPE, 'O', *final, '\0'}, 0);
    set_escdelay(ESCAPE_DELAY_MS);
    timeout(0);
}

static int named_key(int code)
{
    static const int names[][2] = {
        {KEY_UP, PRESS_UP},         {KEY_DOWN, PRESS_DOWN},       {KEY_LEFT, PRESS_LEFT},
        {KEY_RIGHT, PRESS_RIGHT},   {KEY_HOME, PRESS_HOME},       {KEY_END, PRESS_END},
        {KEY_PPAGE, PRESS_PAGE_UP}, {KEY_NPAGE, PRESS_PAGE_DOWN}, {KEY_BTAB, PRESS_BACK_TAB},
        {KEY_DC, PRESS_DELETE},     {KEY_F(1), PRESS_F1},         {KEY_BACKSPACE, PRESS_BACKSPACE},
        {'\b', PRESS_BACKSPACE},    {KEY_ENTER, PRESS_ENTER},     {'\r', PRESS_ENTER},
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (names[i][0] == code)
            return names[i][1];
    return code > 0 && code <= 0xff ? code : PRESS_UNKNOWN;
}

static input_event mouse_event(long button, long column, long row)
{
    enum { MODIFIERS = 4 | 8 | 16, MOTION = 32, WHEEL = 64, FAR = 10000 };
    if (column < 1 || row < 1 || column > FAR || row > FAR)
        return (input_event){.key = PRESS_UNKNOWN};
    button &= ~MODIFIERS;
    int key = button == 0           ? MOUSE_CLICK
              : button == MOTION    ? MOUSE_DRAG
              : button == WHEEL     ? MOUSE_WHEEL_UP
              : button == WHEEL + 1 ? MOUSE_WHEEL_DOWN
                                    : PRESS_UNKNOWN;
    return (input_event){.key = key, .x = (int)column - 1, .y = (int)row - 1};
}

/* Reads the rest of a control sequence that terminfo does not name, so that none of its bytes is
 * taken for a key. */
static input_event read_sequence(int introducer)
{
    char parameters[32] = "";
    size_t length = 0;
    int last = getch();
    for (; last >= ' ' && last < '@'; last = getch())
        if (length + 1 < sizeof parameters)
            parameters[length++] = (char)last;
    const bool is_final = last >= '@' && last <= '~';
    const char *on_keypad = is_final && introducer == 'O' ? strchr(keypad_finals, last) : NULL;
    if (on_keypad)
        return (input_event){.key = keypad_keys[on_keypad - keypad_finals]};
    if (last == '~' && (strcmp(parameters, "200") == 0 || strcmp(parameters, "201") == 0))
        paste.open = parameters[2] == '0';
    if (last == 'M' && length == 0) {
        int button = getch();
        int column = getch();
        return mouse_event(button - ' ', column - ' ', getch() - ' ');
    }
    if (last == 'M' && parameters[0] == '<') {
        long numbers[3] = {0};
        char *at = parameters;
        for (int i = 0; i < 3 && *at; i++)
            numbers[i] = strtol(at + 1, &at, 10);
        return mouse_event(numbers[0], numbers[1], numbers[2]);
    }
    static const char finals[] = "ABCDHF";
    const char *found = is_final ? strchr(finals, last) : NULL;
    return (input_event){.key = found ? PRESS_UP + (int)(found - finals) : PRESS_UNKNOWN};
}

bool input_read(input_event *event)
{
    int code = getch();
    if (code == ERR)
        return false;
    paste.open = paste.open && seconds_now() - paste.last_read < PASTE_SILENCE_SECONDS;
    *event = (input_event){.key = named_key(code)};
    int next = code == PRESS_ESCAPE ? getch() : ERR;
    if (next == '[' || next == 'O') {
        timeout(SEQUENCE_DELAY_MS);
        *event = read_sequence(next);
        timeout(0);
    } else if (next != ERR) {
        ungetch(next);
    }
    paste.last_read = seconds_now();
    event->pasted = paste.open;
    if (event->pasted && (event->key < ' ' || event->key == PRESS_BACKSPACE || event->key > 0xff))
        event->key = PRESS_UNKNOWN;
    return true;
}
