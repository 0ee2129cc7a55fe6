#include "lesson/catalogue.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lesson/lesson.h"
#include "text/typed.h"

enum { MOST_LESSONS = 200 };
static const char extension[] = ".yaml";

/* Its texts are kept until the program ends. */
typedef struct {
    catalogue_entry entries[MOST_LESSONS];
    int count;
} catalogue;

static const catalogue_entry *entry_named(const catalogue *known, const char *name)
{
    for (int k = 0; k < known->count; k++)
        if (strcmp(known->entries[k].name, name) == 0)
            return &known->entries[k];
    return NULL;
}

static int is_lesson_file(const struct dirent *file)
{
    const char *dot = strrchr(file->d_name, '.');
    return file->d_name[0] != '.' && dot && strcmp(dot, extension) == 0;
}

static void add_file(catalogue *known, const char *folder, const char *file)
{
    char *name = strndup(file, strlen(file) - strlen(extension));
    const size_t size = strlen(folder) + strlen(file) + 2;
    char *path = malloc(size);
    if (name && path && known->count < MOST_LESSONS && !entry_named(known, name)) {
        snprintf(path, size, "%s/%s", folder, file);
        known->entries[known->count++] = (catalogue_entry){.name = name, .path = path};
        return;
    }
    free(name);
    free(path);
}

static void add_folder(catalogue *known, const char *stem, size_t length, const char *ending)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s%s", (int)length, stem, ending);
    struct dirent **files = NULL;
    const int count = scandir(folder, &files, is_lesson_file, alphasort);
    for (int k = 0; k < count; k++) {
        add_file(known, folder, files[k]->d_name);
        free(files[k]);
    }
    free(files);
}

static const catalogue *the_catalogue(void)
{
    static catalogue known;
    if (known.count > 0)
        return &known;
    for (const catalogue_entry *entry = built_in_lessons; entry->name; entry++)
        known.entries[known.count++] = *entry;
    for (const char *folders = getenv("SPARSELQ_LESSONS"); folders && *folders;) {
        const size_t length = strcspn(folders, ":");
        add_folder(&known, folders, length, "");
        folders += length + (folders[length] == ':');
    }
    const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (data && *data)
        add_folder(&known, data, strlen(data), "/sparselq/lessons");
    else if (home)
        add_folder(&known, home, strlen(home), "/.local/share/sparselq/lessons");
    add_folder(&known, "", 0, LESSON_FOLDER);
    return &known;
}

const catalogue_entry *catalogue_find(const char *name)
{
    const catalogue *known = the_catalogue();
    const catalogue_entry *entry = entry_named(known, name);
    for (int k = 0; !entry && k < known->count; k++)
        if (typed_number(name, "") == k + 1)
            entry = &known->entries[k];
    return entry;
}

int lesson_bundled_count(void)
{
    return the_catalogue()->count;
}

const char *lesson_bundled_name(int index)
{
    const catalogue *known = the_catalogue();
    return index >= 0 && index < known->count ? known->entries[index].name : NULL;
}
