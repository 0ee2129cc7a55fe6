/* What libyaml reads in place of a file: the same lines, with tabs in the indentation expanded,
 * directives and other languages' comments turned into YAML's, and each paste replaced by a marker.
 */
#ifndef SLQ_FEED_H
#define SLQ_FEED_H

#include "io/yaml/paste.h"

typedef struct {
    const char *at;
    const paste_list *pastes;
    int tab_width;
    bool is_json;
    size_t next_paste;
    int column;     /* from 0, while in the indentation */
    bool in_line;   /* past the indentation */
    int owed;       /* blanks that the last marker has stood in for */
    char before;    /* the last byte */
    bool used_tabs; /* so another width may parse where this one did not */
} parser_feed;

parser_feed feed_start(const char *text, const paste_list *pastes, int tab_width);
/* A yaml_read_handler_t. */
int feed_read(void *state, unsigned char *buffer, size_t size, size_t *length);
/* The paste that this plain scalar marks, or NULL. */
paste *feed_paste_for(const paste_list *pastes, const char *scalar);

#endif
