/* The files of models/, which models/embed.c turns into C. */
#ifndef SLQ_BUNDLED_H
#define SLQ_BUNDLED_H

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} bundled_model;

extern const bundled_model BUNDLED_MODELS[];
extern const int BUNDLED_COUNT;

#endif
