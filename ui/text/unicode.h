/* Reading a user's text, which may not be UTF-8, one character at a time. */
#ifndef SLQ_TEXT_UNICODE_H
#define SLQ_TEXT_UNICODE_H

#include <stdbool.h>
#include <stdint.h>

/* The length of the UTF-8 character at `text`, or 0 where it is malformed. */
int unicode_decode(const unsigned char *text, uint32_t *character);
bool unicode_is_control(uint32_t character);
/* Line separators and changes of direction rearrange a screen as control characters do. */
bool unicode_is_layout_mark(uint32_t character);

#endif
