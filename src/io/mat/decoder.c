#include "io/mat/decoder.h"

#include "io/mat/parts.h"
#include "io/mat/values.h"
#include "io/text/source.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    matvar_t *value;
    int root; /* the top-level variable that it is part of */
    bool loaded;
    mat_variable entry; /* as the listing has promised it */
    const void *part;   /* in place of `value`, for what libmatio does not see */
} listed_variable;

typedef struct {
    const libmatio *library;
    mat_t *file;
    int channel, count, root;
    listed_variable *variables;
} mat_decoder;

/* libmatio's log takes no context. This is written in the child process only. */
static bool complained;

#if MATIO_VERSION >= 1527
typedef const char *log_message;
#else
typedef char *log_message;
#endif

/* NOLINTNEXTLINE(readability-non-const-parameter) */
static void hear_complaint(int level, log_message message)
{
    (void)message;
    complained = complained || level <= (MATIO_LOG_LEVEL_CRITICAL);
}

static void reply(const mat_decoder *decoder, decoder_reply answer, const void *bytes, size_t count)
{
    if (!channel_send(decoder->channel, &answer, sizeof answer) ||
        !channel_send(decoder->channel, bytes, count) || answer > LISTING_ENDED)
        _exit(0);
}

static size_t bytes_of(const mat_variable *entry)
{
    return entry->kind == VARIABLE_TEXT
               ? MAT_TEXT_SIZE
               : (size_t)entry->rows * (size_t)entry->cols * sizeof(double);
}

/* Version 4 stores the rows [i, j, value], and then the size as a last row. libmatio refuses a
 * matrix that has only that row, so such a one is read as dense and replaced by its zeros. */
static bool load_v4_sparse(const mat_decoder *decoder, matvar_t *value)
{
    const bool is_zero = value->dims[0] == 1 && value->dims[1] == 3;
    if (is_zero)
        value->class_type = MAT_C_DOUBLE;
    if (decoder->library->read_data(decoder->file, value) != 0)
        return false;
    if (!is_zero)
        return true;
    double size[3] = {0};
    if (!value_numbers(value, size))
        return false;
    for (int k = 0; k < 2; k++)
        value->dims[k] = size[k] >= 0.0 && size[k] <= INT_MAX ? (size_t)size[k] : 0;
    free(value->data);
    value->data = calloc(value->dims[0] * value->dims[1] + 1, sizeof(double));
    value->nbytes = value->dims[0] * value->dims[1] * sizeof(double);
    return true;
}

static void announce(mat_decoder *decoder, const listed_variable *variable)
{
    if (decoder->count == MOST_MAT_VARIABLES)
        reply(decoder, TOO_MANY, NULL, 0);
    decoder->variables[decoder->count++] = *variable;
    reply(decoder, DECODED, &variable->entry, sizeof variable->entry);
}

static void list_variable(mat_decoder *decoder, matvar_t *value, const char *name, int depth);

/* Longer arrays than any list of names hold results, and are listed as a whole only. */
static void list_parts(mat_decoder *decoder, matvar_t *whole, const mat_variable *entry, int depth)
{
    const bool is_struct = entry->kind == VARIABLE_STRUCT;
    const size_t elements = (size_t)entry->rows * (size_t)entry->cols;
    const size_t fields = is_struct ? decoder->library->count_fields(whole) : 1;
    char *const *field_names = is_struct ? decoder->library->field_names(whole) : NULL;
    matvar_t **parts = whole->data;
    if (!parts || (is_struct && !field_names) || elements > MAX_STATES ||
        elements * fields > whole->nbytes / sizeof(matvar_t *))
        return;
    for (size_t k = 0; k < elements * fields; k++) {
        char name[MAT_NAME_SIZE];
        if (parts[k] && mat_part_name(name, entry->name, elements, k / fields,
                                      is_struct ? field_names[k % fields] : NULL))
            list_variable(decoder, parts[k], name, depth + 1);
    }
}

static void list_variable(mat_decoder *decoder, matvar_t *value, const char *name, int depth)
{
    const bool loaded = value->class_type == MAT_C_SPARSE &&
                        decoder->library->version(decoder->file) == MAT_FT_MAT4;
    if (loaded && !load_v4_sparse(decoder, value))
        reply(decoder, UNREADABLE, NULL, 0);
    mat_variable entry = value_describe(value);
    snprintf(entry.name, sizeof entry.name, "%s", name);
    announce(decoder, &(listed_variable){value, decoder->root, loaded, entry, NULL});
    if ((entry.kind == VARIABLE_STRUCT || entry.kind == VARIABLE_CELL) && depth < DEEPEST_MAT_PART)
        list_parts(decoder, value, &entry, depth);
}

/* libmatio gives an object no name. Other variables without one are MATLAB's bookkeeping. */
static void list_file(mat_decoder *decoder, long expected)
{
    long found = 0;
    for (matvar_t *value; (value = decoder->library->read_next_info(decoder->file)); found++) {
        decoder->root = decoder->count;
        if (value->name && value->name[0] && value->name[0] != '#')
            list_variable(decoder, value, value->name, 0);
        else if (value->class_type == MAT_C_OPAQUE)
            list_variable(decoder, value, "", 0);
    }
    if (expected < 0 ? complained : found < expected)
        reply(decoder, UNREADABLE, NULL, 0);
}

static void load(const mat_decoder *decoder, const listed_variable *variable)
{
    listed_variable *root = &decoder->variables[variable->root];
    complained = false;
    errno = 0;
    /* A struct may hold what libmatio cannot read; its other fields count all the same. */
    const int status = root->loaded ? 0 : decoder->library->read_data(decoder->file, root->value);
    if (status != 0 || (complained && root == variable))
        reply(decoder, errno == ENOMEM ? NO_MEMORY : UNREADABLE, NULL, 0);
    root->loaded = true;
    const mat_variable entry = value_describe(variable->value);
    if (entry.kind != variable->entry.kind || bytes_of(&entry) != bytes_of(&variable->entry))
        reply(decoder, UNREADABLE, NULL, 0);
}

static void list_part(void *decoder, const mat_variable *entry, const void *value)
{
    announce(decoder, &(listed_variable){.entry = *entry, .part = value});
}

/* Loaded; NULL unless it is of this kind, and small enough to belong to a plant. */
static const listed_variable *load_named(const mat_decoder *decoder, const char *name,
                                         variable_kind kind)
{
    for (const listed_variable *at = decoder->variables; at < decoder->variables + decoder->count;
         at++)
        if (strcmp(at->entry.name, name) == 0 && at->entry.kind == kind &&
            at->entry.rows <= MAX_SIGNALS && at->entry.cols <= MAX_SIGNALS) {
            load(decoder, at);
            return at;
        }
    return NULL;
}

/* The rows of a matrix of characters, without the blanks that pad them. */
static text_list rows_of(const listed_variable *table, memory_pool *pool)
{
    const char **rows = table ? POOL_ARRAY(pool, const char *, table->entry.rows + 1) : NULL;
    for (int k = 0; rows && k < table->entry.rows; k++) {
        char text[MAT_TEXT_SIZE] = "";
        value_text(table->value, k, text, sizeof text);
        for (size_t end = strlen(text); end > 0 && text[end - 1] == ' '; end--)
            text[end - 1] = '\0';
        rows[k] = pool_text(pool, text);
    }
    return (text_list){rows, rows ? table->entry.rows : 0};
}

static void list_abcd(const mat_decoder *decoder, part_list *parts)
{
    const listed_variable *packed = load_named(decoder, "ABCD", VARIABLE_MATRIX);
    const listed_variable *count = packed ? load_named(decoder, "nx", VARIABLE_MATRIX) : NULL;
    double states = 0.0;
    if (!count || bytes_of(&count->entry) != sizeof states || !value_numbers(count->value, &states))
        return;
    const matrix whole = matrix_new(&parts->pool, packed->entry.rows, packed->entry.cols);
    if (whole.data && value_numbers(packed->value, whole.data))
        parts_of_abcd(parts, whole, states,
                      rows_of(load_named(decoder, "xuyName", VARIABLE_TEXT), &parts->pool));
}

static void list_systems(const mat_decoder *decoder, const char *path, part_list *parts)
{
    reader in = {.label = path};
    source bytes = {0};
    if (decoder->library->version(decoder->file) == MAT_FT_MAT5 &&
        source_load_bytes(&in, path, &bytes))
        parts_of_systems(parts,
                         (byte_span){(const unsigned char *)bytes.text, bytes.length, false});
    free(bytes.text);
    parts->pool.failed |= reader_finish(&in) == SLQ_ERROR_MEMORY;
}

static void send_value(const mat_decoder *decoder, const listed_variable *variable)
{
    const bool is_text = variable->entry.kind == VARIABLE_TEXT;
    const size_t size = bytes_of(&variable->entry);
    if (variable->value)
        load(decoder, variable);
    void *bytes = calloc(1, size + 1);
    decoder_reply answer = bytes ? DECODED : NO_MEMORY;
    if (bytes && variable->part)
        memcpy(bytes, variable->part, is_text ? strnlen(variable->part, size - 1) : size);
    else if (bytes && is_text && variable->entry.rows == 1)
        value_text(variable->value, 0, bytes, size);
    else if (bytes && !is_text &&
             (variable->entry.kind != VARIABLE_MATRIX || !value_numbers(variable->value, bytes)))
        answer = UNREADABLE;
    reply(decoder, answer, bytes, answer == DECODED ? size : 0);
    free(bytes);
}

void decoder_serve(const libmatio *library, const char *path, long expected, int channel)
{
    mat_decoder decoder = {.library = library, .channel = child_start(channel)};
    library->set_log("sparselq", hear_complaint);
    decoder.variables = calloc(MOST_MAT_VARIABLES, sizeof *decoder.variables);
    decoder.file = decoder.variables ? library->open(path, MAT_ACC_RDONLY) : NULL;
    if (!decoder.file) {
        reply(&decoder, decoder.variables ? UNREADABLE : NO_MEMORY, NULL, 0);
        _exit(0);
    }
    part_list parts = {.list = list_part, .context = &decoder};
    list_file(&decoder, expected);
    list_abcd(&decoder, &parts);
    list_systems(&decoder, path, &parts);
    reply(&decoder, parts.pool.failed ? NO_MEMORY : LISTING_ENDED, NULL, 0);
    int index = 0;
    while (channel_receive(decoder.channel, &index, sizeof index)) {
        alarm(CHILD_WAITING_SECONDS);
        send_value(&decoder, &decoder.variables[index]);
        alarm(0);
    }
    _exit(0);
}
