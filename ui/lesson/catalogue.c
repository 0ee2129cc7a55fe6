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
} lesson_catalogue;

static const catalogue_entry *entry_named(const lesson_catalogue *catalogue, const char *name)
{
    for (int k = 0; k < catalogue->count; k++)
        if (strcmp(catalogue->entries[k].name, name) == 0)
            return &catalogue->entries[k];
    return NULL;
}

static int is_lesson_file(const struct dirent *file)
{
    const char *dot = strrchr(file->d_name, '.');
    return file->d_name[0] != '.' && dot && strcmp(dot, extension) == 0;
}

static void add_file(lesson_catalogue *catalogue, const char *folder, const char *file)
{
    char *name = strndup(file, strlen(file) - strlen(extension));
    const size_t size = strlen(folder) + strlen(file) + 2;
    char *path = malloc(size);
    if (name && path && catalogue->count < MOST_LESSONS && !entry_named(catalogue, name)) {
        snprintf(path, size, "%s/%s", folder, file);
        catalogue->entries[catalogue->count++] = (catalogue_entry){.name = name, .path = path};
        return;
    }
    free(name);
    free(path);
}

static void add_folder(lesson_catalogue *catalogue, const char *stem, size_t length,
                       const char *ending)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s%s", (int)length, stem, ending);
    struct dirent **files = NULL;
    const int count = scandir(folder, &files, is_lesson_file, alphasort);
    for (int k = 0; k < count; k++) {
        add_file(catalogue, folder, files[k]->d_name);
        free(files[k]);
    }
    free(files);
}

static const lesson_catalogue *the_catalogue(void)
{
    static lesson_catalogue catalogue;
    if (catalogue.count > 0)
        return &catalogue;
    for (const catalogue_entry *entry = built_in_lessons; entry->name; entry++)
        catalogue.entries[catalogue.count++] = *entry;
    for (const char *folders = getenv("SPARSELQ_LESSONS"); folders && *folders;) {
        const size_t length = strcspn(folders, ":");
        add_folder(&catalogue, folders, length, "");
        folders += length + (folders[length] == ':');
    }
    const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (data && *data)
        add_folder(&catalogue, data, strlen(data), "/sparselq/lessons");
    else if (home)
        add_folder(&catalogue, home, strlen(home), "/.local/share/sparselq/lessons");
    add_folder(&catalogue, "", 0, LESSON_FOLDER);
    return &catalogue;
}

const catalogue_entry *catalogue_find(const char *name)
{
    const lesson_catalogue *catalogue = the_catalogue();
    const catalogue_entry *entry = entry_named(catalogue, name);
    for (int k = 0; !entry && k < catalogue->count; k++)
        if (typed_number(name, "") == k + 1)
            entry = &catalogue->entries[k];
    return entry;
}

int lesson_bundled_count(void)
{
    return the_catalogue()->count;
}

const char *lesson_bundled_name(int index)
{
    const lesson_catalogue *catalogue = the_catalogue();
    return index >= 0 && index < catalogue->count ? catalogue->entries[index].name : NULL;
}
