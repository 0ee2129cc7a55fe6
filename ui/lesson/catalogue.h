/* The lessons that can be opened by name: those built in, then the files in the lesson folders. */
#ifndef SLQ_LESSON_CATALOGUE_H
#define SLQ_LESSON_CATALOGUE_H

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *text; /* NULL where the lesson is the file at `path` */
    size_t length;
    const char *path;
} catalogue_entry;

/* Made from share/lessons by the build. The last entry has no name. */
extern const catalogue_entry built_in_lessons[];

/* By name, or by number from 1; NULL where there is none. */
const catalogue_entry *catalogue_find(const char *name);

#endif
