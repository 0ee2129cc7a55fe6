/* Finding a model by its name: a file, standard input, or a bundled one. */
#include "base/error.h"
#include "io/matrix/numpy_file.h"
#include "io/model/bundled.h"
#include "io/model/model_read.h"
#include "io/text/characters.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

int slq_bundled_count(void)
{
    return BUNDLED_COUNT;
}

const char *slq_bundled_name(int index)
{
    return index >= 0 && index < BUNDLED_COUNT ? BUNDLED_MODELS[index].name : NULL;
}

slq_code slq_model_parse(const char *text, size_t length, const char *label, slq_model **model,
                         slq_error *error)
{
    reader in = {.label = label, .error = error};
    source copy;
    *model = NULL;
    if (source_copy(&in, text, length, &copy))
        read_any_text(&in, &copy, NULL, model);
    free(copy.text);
    return reader_finish(&in);
}

static bool is_archive(const char *name, const source *bytes)
{
    const char *extension = strrchr(name, '.');
    return extension && is_word(extension, strlen(extension), ".npz") && is_numpy_file(bytes);
}

static slq_code load_text(const char *name, slq_model **model, slq_error *error)
{
    const bool standard = strcmp(name, "-") == 0;
    const char *slash = strrchr(name, '/');
    char *folder = strndup(name, slash ? (size_t)(slash - name) + 1 : 0);
    reader in = {.label = standard ? "<stdin>" : name, .folder = folder, .error = error};
    source text = {0};
    if (!folder)
        reader_no_memory(&in);
    else if (source_load_bytes(&in, name, &text) && is_archive(name, &text))
        read_archive(&in, &text, name, model);
    else if (in.code == SLQ_OK && source_decode(&in, &text))
        read_any_text(&in, &text, standard ? NULL : name, model);
    free(text.text);
    free(folder);
    return reader_finish(&in);
}

static bool is_mat_file(const char *path)
{
    const char *extension = strrchr(path, '.');
    if (extension && is_word(extension, strlen(extension), ".mat"))
        return true;
    char start[32];
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    const size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    return is_mat_header(start, length);
}

static slq_code refuse_name(const char *name, slq_error *error)
{
    char known[400] = "";
    for (int k = 0; k < BUNDLED_COUNT; k++)
        snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", k > 0 ? ", " : "",
                 BUNDLED_MODELS[k].name);
    error_set(error, SLQ_ERROR_FILE, NULL, "no such file, and no bundled model of that name");
    error_advise(error, "Check the path, or name one of %s.", known);
    error_place(error, name, 0, 0);
    return SLQ_ERROR_FILE;
}

slq_code slq_model_load(const char *name, slq_model **model, slq_error *error)
{
    *model = NULL;
    if (strcmp(name, "-") == 0)
        return load_text(name, model, error);
    struct stat status;
    const bool exists = stat(name, &status) == 0, missing = !exists && errno == ENOENT;
    for (int k = 0; k < BUNDLED_COUNT && (!exists || S_ISDIR(status.st_mode)); k++) {
        const bundled_model *bundled = &BUNDLED_MODELS[k];
        if (strcmp(name, bundled->name) == 0)
            return slq_model_parse((const char *)bundled->bytes, bundled->length, name, model,
                                   error);
    }
    if (missing && !strchr(name, '/'))
        return refuse_name(name, error);
    if (exists && S_ISREG(status.st_mode) && is_mat_file(name))
        return slq_model_import(name, NULL, 0, model, error);
    return load_text(name, model, error);
}
