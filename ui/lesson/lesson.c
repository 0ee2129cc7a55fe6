#include "lesson/lesson.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lesson/catalogue.h"
#include "lesson/step.h"

enum { MOST_STEPS = 200 };

/* The texts of a lesson live in its document. */
typedef struct {
    lesson_data lesson;
    char *name;
    lesson_document document;
    lesson_step *steps;
    step_store *stores;
} owned_lesson;

static bool read_steps(owned_lesson *self, const yaml_node_t *list, bool from_file)
{
    lesson_document *document = &self->document;
    const int count = document_length(document, list, "steps");
    if (count < 0)
        return false;
    if (count == 0 || count > MOST_STEPS)
        return document_refuse(document, list, "Begin each step with '- title: '.",
                               "a lesson has from 1 to %d steps, not %d", MOST_STEPS, count);
    self->lesson.steps = self->steps = calloc((size_t)count, sizeof *self->steps);
    self->stores = calloc((size_t)count, sizeof *self->stores);
    if (!self->steps || !self->stores)
        return document_lacks_memory(document);
    self->lesson.step_count = count;
    for (int k = 0; k < count; k++) {
        if (k > 0) {
            self->steps[k] = self->steps[k - 1];
            self->stores[k].pattern_node = self->stores[k - 1].pattern_node;
        }
        if (!step_read(document, document_item(document, list, k), from_file, &self->steps[k],
                       &self->stores[k]))
            return false;
    }
    return true;
}

static bool read_lesson(owned_lesson *self, const char *text, size_t length, bool from_file)
{
    enum { TITLE, SUMMARY, STEPS, KEY_COUNT };
    static const char *const keys[KEY_COUNT + 1] = {"title", "summary", "steps"};
    lesson_document *document = &self->document;
    if (!document_from_text(document, text, length))
        return false;
    const yaml_node_t *root = yaml_document_get_root_node(&document->tree), *values[KEY_COUNT];
    if (!document_fields(document, root, "a lesson", keys, values))
        return false;
    if (!values[TITLE] || !values[STEPS])
        return document_refuse(document, root, "A lesson needs a title and a list of steps.",
                               "this lesson has no %s", keys[values[TITLE] ? STEPS : TITLE]);
    self->lesson.title = document_text(document, values[TITLE], keys[TITLE]);
    if (!self->lesson.title)
        return false;
    self->lesson.summary =
        values[SUMMARY] ? document_text(document, values[SUMMARY], keys[SUMMARY]) : "";
    return self->lesson.summary && read_steps(self, values[STEPS], from_file);
}

static bool refuse_file(lesson_document *document, int number)
{
    document_refuse(document, NULL, "", "cannot read the lesson: %s", strerror(number));
    document->code = SLQ_ERROR_FILE;
    char *advice = document->error->advice;
    const size_t size = sizeof document->error->advice;
    snprintf(advice, size, "Name a lesson file, or one of");
    for (int k = 0; k < lesson_bundled_count(); k++) {
        const size_t used = strlen(advice);
        snprintf(advice + used, size - used, " %s%c", lesson_bundled_name(k),
                 lesson_bundled_name(k + 1) ? ',' : '.');
    }
    return false;
}

static bool read_file(owned_lesson *self, const char *path)
{
    self->document.label = path;
    FILE *file = fopen(path, "rb");
    if (!file)
        return refuse_file(&self->document, errno);
    /* One byte past the limit is enough to be refused. */
    char *text = malloc(LESSON_MAX_BYTES + 1);
    const size_t length = text ? fread(text, 1, LESSON_MAX_BYTES + 1, file) : 0;
    const bool done = !text          ? document_lacks_memory(&self->document)
                      : ferror(file) ? refuse_file(&self->document, errno)
                                     : read_lesson(self, text, length, true);
    fclose(file);
    free(text);
    return done;
}

static bool read_named(owned_lesson *self, const char *name)
{
    struct stat status;
    const bool is_file = stat(name, &status) == 0 && !S_ISDIR(status.st_mode);
    const catalogue_entry *entry = is_file ? NULL : catalogue_find(name);
    self->lesson.name = self->name = strdup(entry ? entry->name : name);
    if (!self->name)
        return document_lacks_memory(&self->document);
    if (!entry || !entry->text)
        return read_file(self, entry ? entry->path : name);
    return read_lesson(self, (const char *)entry->text, entry->length, false);
}

slq_code lesson_load(const char *name, lesson_data **loaded, slq_error *error)
{
    slq_error unwanted;
    lesson_document document = {.label = name, .error = error ? error : &unwanted};
    *loaded = NULL;
    owned_lesson *self = calloc(1, sizeof *self);
    if (!self) {
        document_lacks_memory(&document);
        return document.code;
    }
    self->document = document;
    const bool done = read_named(self, name);
    const slq_code code = self->document.code;
    self->document.error = NULL;
    if (done)
        *loaded = &self->lesson;
    else
        lesson_destroy(&self->lesson);
    return code;
}

void lesson_destroy(lesson_data *lesson)
{
    owned_lesson *self = (owned_lesson *)lesson;
    if (!self)
        return;
    for (int k = 0; k < lesson->step_count; k++)
        step_store_release(&self->stores[k]);
    document_release(&self->document);
    free(self->steps);
    free(self->stores);
    free(self->name);
    free(self);
}
