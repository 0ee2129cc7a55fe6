/* A position in a file. */
#ifndef SLQ_PLACE_H
#define SLQ_PLACE_H

/* From 1; line 0 stands for the whole file. */
typedef struct {
    int line, column;
} place;

#endif
