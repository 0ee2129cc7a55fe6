/* A child process that can do no harm, and the channel between it and its parent. */
#ifndef SLQ_MAT_CHILD_H
#define SLQ_MAT_CHILD_H

#include <stdbool.h>
#include <stddef.h>

enum { CHILD_WAITING_SECONDS = 120 };

/* Cuts the child off from the caller's terminal and handlers, limits it, and sends one byte to say
 * that it can work. Returns where the channel is now. */
int child_start(int channel);

/* False where the other side has gone. */
bool channel_send(int channel, const void *bytes, size_t count);
bool channel_receive(int channel, void *bytes, size_t count);

#endif
