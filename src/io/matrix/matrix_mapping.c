#include "io/matrix/matrix_mapping.h"

#include "io/matrix/csv.h"
#include "io/matrix/numpy_file.h"
#include "io/text/characters.h"
#include "io/yaml/values.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct {
    char text[96];
} phrase;

static phrase part_of(const char *part, const char *name)
{
    phrase result;
    snprintf(result.text, sizeof result.text, "%s of %s", part, name);
    return result;
}

static bool make_room(reader *in, const node *rows, const node *cols, written_matrix *result)
{
    const key_rule *rule = grid_start(in, result->name, result->at).rule;
    const phrase what = part_of("the size", result->name);
    const node *given[] = {rows, cols};
    int size[2];
    for (int k = 0; k < 2; k++) {
        double number = 0.0;
        if (!read_number(in, given[k], what.text, &number))
            return false;
        if (number > rule->longest) {
            key_rule_refuse(in, given[k]->at, rule);
            return false;
        }
        if (!read_integer(in, given[k], what.text, 1, rule->longest, &size[k]))
            return false;
    }
    result->values = matrix_new(&in->pool, size[0], size[1]);
    return result->values.data || reader_no_memory(in);
}

static bool set_entries(reader *in, const node *entries, const written_matrix *result, bool *given)
{
    static const char advice[] = "Write each entry as [row, column, value], counted from 1.";
    const phrase entry_name = part_of("an entry", result->name);
    const phrase row_name = part_of("a row", result->name);
    const phrase col_name = part_of("a column", result->name);
    const matrix values = result->values;
    if (!expect_list(in, entries, part_of("'entries'", result->name).text, -1, advice))
        return false;
    for (int k = 0; k < entries->count; k++) {
        const node *entry = &entries->items[k];
        int i = 0, j = 0;
        if (!expect_list(in, entry, entry_name.text, 3, advice) ||
            !read_integer(in, &entry->items[0], row_name.text, 1, values.rows, &i) ||
            !read_integer(in, &entry->items[1], col_name.text, 1, values.cols, &j) ||
            !read_number(in, &entry->items[2], entry_name.text, &AT(values, i - 1, j - 1)))
            return false;
        bool *seen = &given[(i - 1) * values.cols + j - 1];
        if (*seen)
            return READER_FAIL(in, entry->at, "Keep one of the two, or give their sum.",
                               "entry (%d, %d) of %s is repeated", i, j, result->name);
        *seen = true;
    }
    return true;
}

static bool read_sparse(reader *in, const node *mapping, written_matrix *result)
{
    enum { SIZE, ENTRIES, FIELDS };
    static const char *const keys[] = {"size", "entries"};
    static const char advice[] = "Write it as {size: [r, c], entries: [[i, j, value], ...]}, as "
                                 "{file: NAME.csv}, or as a list of rows.";
    const node *field[FIELDS];
    if (!read_fields(in, mapping, result->name, keys, FIELDS, field))
        return false;
    if (!field[SIZE] || !field[ENTRIES])
        return READER_FAIL(in, mapping->at, advice, "%s is a mapping without '%s'", result->name,
                           keys[field[SIZE] ? ENTRIES : SIZE]);
    if (!expect_list(in, field[SIZE], part_of("the size", result->name).text, 2, advice) ||
        !make_room(in, &field[SIZE]->items[0], &field[SIZE]->items[1], result))
        return false;
    bool *given = calloc((size_t)result->values.rows, (size_t)result->values.cols);
    const bool done = given ? set_entries(in, field[ENTRIES], result, given) : reader_no_memory(in);
    free(given);
    return done;
}

static bool read_opencv(reader *in, const node *mapping, written_matrix *result)
{
    enum { ROWS, COLS, DATA, FIELDS = 5 };
    static const char *const keys[] = {"rows", "cols", "data", "dt", "type_id"};
    static const char advice[] = "Give rows, cols, and as data all the entries, row after row.";
    const node *field[FIELDS];
    if (!read_fields(in, mapping, result->name, keys, FIELDS, field))
        return false;
    if (!field[ROWS] || !field[COLS])
        return READER_FAIL(in, mapping->at, advice, "%s has data, but not 'rows' and 'cols'",
                           result->name);
    if (!make_room(in, field[ROWS], field[COLS], result))
        return false;
    const matrix values = result->values;
    const phrase what = part_of("an entry", result->name);
    if (!expect_list(in, field[DATA], part_of("'data'", result->name).text,
                     values.rows * values.cols, advice))
        return false;
    for (int k = 0; k < field[DATA]->count; k++)
        if (!read_number(in, &field[DATA]->items[k], what.text,
                         &AT(values, k / values.cols, k % values.cols)))
            return false;
    return true;
}

static bool read_choice(reader *in, const node *value, const char *key, label_choice *choice)
{
    bool present = false;
    if (value && !read_truth(in, value, key, &present))
        return false;
    *choice = !value ? LABELS_DETECT : present ? LABELS_PRESENT : LABELS_ABSENT;
    return true;
}

/* Only plain files: a pipe or a terminal would never end. */
static bool find_side_file(reader *in, const node *value, const char *name, const char **found)
{
    const char *given = NULL;
    if (!read_text(in, value, part_of("the file", name).text, &given))
        return false;
    if (!in->folder)
        return READER_FAIL(in, value->at, "Write the matrix out, or load the model from a file.",
                           "%s names a file, but this text lies in no folder", name);
    const char *folder = *given == '/' ? "" : *in->folder ? in->folder : "./";
    const size_t size = strlen(folder) + strlen(given) + 1;
    char *path = pool_take(&in->pool, size, 1);
    if (!path)
        return reader_no_memory(in);
    snprintf(path, size, "%s%s", folder, given);
    struct stat status;
    if (stat(path, &status) != 0) /* perhaps written on Windows */
        for (char *at = strchr(path + strlen(folder), '\\'); at; at = strchr(at, '\\'))
            *at = '/';
    *found = path;
    const bool exists = stat(path, &status) == 0;
    if (exists && S_ISREG(status.st_mode))
        return true;
    reader_refuse(in, value->at, "A relative name starts from the folder of the model.",
                  "the file for %s, '%s', %s", name, path,
                  exists ? "is not a plain file" : "cannot be found");
    in->code = SLQ_ERROR_FILE;
    return false;
}

static bool read_side_file(reader *in, const node *mapping, written_matrix *result)
{
    enum { PATH, HEADER, INDEX, KEY, FIELDS };
    static const char *const keys[] = {"file", "header", "index", "key"};
    const node *field[FIELDS];
    const char *label = in->label, *name = result->name, *path = NULL, *key = name;
    csv_options options;
    if (!read_fields(in, mapping, name, keys, FIELDS, field) ||
        !read_choice(in, field[HEADER], keys[HEADER], &options.header) ||
        !read_choice(in, field[INDEX], keys[INDEX], &options.index) ||
        (field[KEY] && !read_text(in, field[KEY], keys[KEY], &key)) ||
        !find_side_file(in, field[PATH], name, &path))
        return false;
    source table;
    in->label = path;
    in->side_files++;
    const bool done =
        source_load_bytes(in, path, &table) &&
        (is_numpy_file(&table)
             ? numpy_read(in, &table,
                          strcmp(key, "B2") == 0 && !npz_has_array(&table, key) ? "B" : key, result)
             : source_decode(in, &table) && csv_read(in, table.text, name, options, result));
    free(table.text);
    in->label = label;
    result->at = mapping->at;
    return done;
}

bool matrix_mapping_read(reader *in, const node *mapping, const char *name, written_matrix *result)
{
    *result = (written_matrix){.name = name, .at = mapping->at};
    if (node_find(mapping, "file"))
        return read_side_file(in, mapping, result);
    if (node_find(mapping, "data"))
        return read_opencv(in, mapping, result);
    return read_sparse(in, mapping, result);
}
