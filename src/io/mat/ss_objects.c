/* MATLAB's ss objects, which libmatio cannot read. An object's variable holds only its number. Its
 * properties lie in the file's subsystem data: a MAT stream with a cell array, whose first cell has
 * tables of names, objects and properties, and whose cells from the third on have the values.
 *
 * An object with another layout, or with delays, is left unread. */
#include "io/mat/parts.h"
#include "io/text/source.h"
#include "io/write/writer.h"
#include "model/size_limits.h"

#include <stdlib.h>
#include <string.h>

enum { CLASS_CELL = 1, CLASS_STRUCT = 2, CLASS_TEXT = 4, CLASS_DOUBLE = 6, CLASS_OPAQUE = 17 };
enum {
    TYPE_MATRIX = 14,
    TYPE_COMPRESSED = 15,
    TYPE_UTF8 = 16,
    FLAG_COMPLEX = 0x800,
    FILE_HEADER = 128
};
static const uint32_t OBJECT_MARK = 0xDD000000U;

typedef struct {
    uint64_t type;
    byte_span data;
} mat_element;

typedef struct {
    uint64_t flags; /* with the class in the low byte; 0 for an array that is absent */
    uint64_t rows, cols;
    byte_span name, rest;
} mat_array;

/* Steps over one element. A small one has its type and size in one word. */
static mat_element take_element(byte_span *stream)
{
    const uint64_t first = span_word(*stream, 0, 4), small = first >> 16;
    const size_t size = small ? small : span_word(*stream, 4, 4);
    const mat_element element = {first & 0xFFFF, span_part(*stream, small ? 4 : 8, size)};
    const size_t length =
        small ? 8 : 8 + (element.type == TYPE_COMPRESSED ? size : (size + 7) / 8 * 8);
    *stream = span_part(*stream, length, stream->length - length);
    return element;
}

static mat_array take_array(byte_span *stream)
{
    mat_element whole = take_element(stream);
    if (whole.type != TYPE_MATRIX)
        return (mat_array){0};
    mat_array array = {.flags = span_word(take_element(&whole.data).data, 0, 4)};
    if ((array.flags & 0xFF) != CLASS_OPAQUE) {
        const byte_span size = take_element(&whole.data).data;
        array.rows = span_word(size, 0, 4);
        array.cols = span_word(size, 4, 4);
        array.flags *= size.length == 8;
    }
    array.name = take_element(&whole.data).data;
    array.rest = whole.data;
    return array;
}

static bool has_class(mat_array array, uint64_t class)
{
    return (array.flags & (FLAG_COMPLEX | 0xFF)) == class;
}

static bool spells(byte_span bytes, const char *text)
{
    return bytes.length == strlen(text) && memcmp(bytes.data, text, bytes.length) == 0;
}

/* What an object of this class holds; absent for anything else. */
static mat_array open_object(mat_array array, const char *class)
{
    const bool fits = has_class(array, CLASS_OPAQUE) &&
                      spells(take_element(&array.rest).data, "MCOS") &&
                      spells(take_element(&array.rest).data, class);
    return fits ? take_array(&array.rest) : (mat_array){0};
}

static mat_array cell_at(mat_array cells, uint64_t index)
{
    for (; index > 0 && cells.rest.length > 0; index--)
        take_element(&cells.rest);
    return has_class(cells, CLASS_CELL) ? take_array(&cells.rest) : (mat_array){0};
}

/* The words are the mark, two dimensions of 1, the object's number and its class. Else 0. */
static uint64_t object_number(mat_array reference)
{
    const byte_span words = take_element(&reference.rest).data;
    return words.length == 24 && span_word(words, 0, 4) == OBJECT_MARK ? span_word(words, 16, 4)
                                                                       : 0;
}

static uint64_t name_number(byte_span tables, const char *name)
{
    enum { NAMES = 40 };
    for (size_t at = NAMES, number = 1; at < tables.length && number <= span_word(tables, 4, 4);
         number++) {
        const size_t length = strnlen((const char *)tables.data + at, tables.length - at);
        if (spells(span_part(tables, at, length), name))
            return number;
        at += length + 1;
    }
    return 0;
}

/* An object's record of six words names its list of properties. A list is a count and then triples
 * (name, kind, value), padded to 8 bytes; the kind 1 is a value in a cell. */
static mat_array property_of(mat_array cells, uint64_t object, const char *name)
{
    mat_array first = cell_at(cells, 0);
    const byte_span tables = take_element(&first.rest).data;
    const uint64_t version = span_word(tables, 0, 4), wanted = name_number(tables, name);
    uint64_t list = span_word(tables, span_word(tables, 16, 4) + 24 * object + 16, 4);
    size_t at = span_word(tables, 20, 4);
    if (version < 2 || version > 4 || object == 0 || wanted == 0 || list == 0)
        return (mat_array){0};
    for (; list > 0 && at < tables.length; list--)
        at += (4 + 12 * span_word(tables, at, 4) + 7) / 8 * 8;
    for (size_t k = 0, entry = at + 4; k < span_word(tables, at, 4) && entry < tables.length;
         k++, entry += 12)
        if (span_word(tables, entry, 4) == wanted && span_word(tables, entry + 4, 4) == 1)
            return cell_at(cells, span_word(tables, entry + 8, 4) + 2);
    return (mat_array){0};
}

/* Doubles may be stored in any smaller type that holds them. Absent where they do not fit. */
static matrix numbers_of(part_list *parts, mat_array array)
{
    static const char kinds[] = "-iuiuiuf-f--iu",
                      widths[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    const mat_element stored = take_element(&array.rest);
    const size_t width = stored.type < sizeof widths ? (size_t)widths[stored.type] : 0;
    if (!has_class(array, CLASS_DOUBLE) || width == 0 || array.rows > MAX_SIGNALS ||
        array.cols > MAX_SIGNALS || stored.data.length == 0 ||
        stored.data.length != array.rows * array.cols * width)
        return (matrix){0};
    const matrix numbers = matrix_new(&parts->pool, (int)array.rows, (int)array.cols);
    for (size_t k = 0; numbers.data && k < array.rows * array.cols; k++)
        numbers.data[k] = span_number(stored.data, k * width, kinds[stored.type], width);
    return numbers;
}

/* A struct of arrays of numbers, none of which may differ from zero. */
static bool has_no_delay(part_list *parts, mat_array delays)
{
    take_element(&delays.rest); /* the length of the fields' names, and those names */
    take_element(&delays.rest);
    while (has_class(delays, CLASS_STRUCT) && delays.rest.length > 0) {
        const mat_array field = take_array(&delays.rest);
        const matrix numbers = numbers_of(parts, field);
        if (field.rows * field.cols > 0 && (!numbers.data || matrix_norm(numbers) != 0.0))
            return false;
    }
    return has_class(delays, CLASS_STRUCT);
}

static const char *text_of(part_list *parts, mat_array array)
{
    const mat_element stored = take_element(&array.rest);
    const size_t width = stored.type == TYPE_UTF8 || stored.type <= 2 ? 1 : 2;
    writer out = {0};
    for (size_t k = 0; has_class(array, CLASS_TEXT) && array.rows == 1 && k < stored.data.length;
         k += width) {
        const uint32_t unit = (uint32_t)span_word(stored.data, k, width);
        if (stored.type == TYPE_UTF8)
            writer_bytes(&out, (const char *)stored.data.data + k, 1);
        else
            writer_character(&out, (unit & ~0x7FFU) == 0xD800 ? REPLACEMENT_CHARACTER : unit);
    }
    char *text = pool_text(&parts->pool, out.text && out.length <= MAX_NAME_BYTES ? out.text : "");
    parts->pool.failed |= out.failed;
    free(out.text);
    if (text)
        replace_broken_utf8(text);
    return text;
}

static void add_names(part_list *parts, const char *stem, const char *field, mat_array cells)
{
    const uint64_t count = cells.rows * cells.cols;
    if (!has_class(cells, CLASS_CELL) || count == 0 || count > MAX_STATES)
        return;
    const char **names = POOL_ARRAY(&parts->pool, const char *, count);
    for (size_t k = 0; names && k < count; k++)
        names[k] = text_of(parts, take_array(&cells.rest));
    parts_add_names(parts, stem, field, (text_list){names, (int)count});
}

static void add_system(part_list *parts, mat_array cells, const char *stem, uint64_t system)
{
    enum { NEEDED = 3, FIELDS = 6 };
    static const char *const fields[FIELDS] = {"a", "b", "Ts", "c", "d", "e"};
    const uint64_t data = object_number(property_of(cells, system, "Data_"));
    matrix values[FIELDS];
    for (int k = 0; k < FIELDS; k++) {
        const mat_array given = property_of(cells, data, fields[k]);
        values[k] = numbers_of(parts, given);
        if (!values[k].data && (k < NEEDED || given.rows * given.cols > 0))
            return;
    }
    if (!has_no_delay(parts, property_of(cells, data, "Delay")))
        return;
    for (int k = 0; k < FIELDS; k++)
        parts_add_matrix(parts, stem, fields[k], values[k]);
    add_names(parts, stem, "StateName", property_of(cells, data, "StateName"));
    add_names(parts, stem, "InputName", property_of(cells, system, "InputName_"));
    add_names(parts, stem, "OutputName", property_of(cells, system, "OutputName_"));
}

/* In the variable itself, and in the fields and cells that it holds. */
static void find_systems(part_list *parts, mat_array cells, mat_array variable, const char *name,
                         int depth)
{
    const uint64_t system = object_number(open_object(variable, "ss"));
    const uint64_t elements = variable.rows * variable.cols;
    const bool is_struct = has_class(variable, CLASS_STRUCT);
    if (system > 0)
        add_system(parts, cells, name, system);
    if (!(is_struct || has_class(variable, CLASS_CELL)) || depth == DEEPEST_MAT_PART ||
        elements > MAX_STATES)
        return;
    const size_t width = is_struct ? span_word(take_element(&variable.rest).data, 0, 4) : 0;
    const byte_span field_names = is_struct ? take_element(&variable.rest).data : (byte_span){0};
    const size_t fields = !is_struct ? 1 : width > 0 ? field_names.length / width : 0;
    for (size_t k = 0; k < elements * fields && variable.rest.length > 0; k++) {
        char field[MAT_NAME_SIZE] = "", inner[MAT_NAME_SIZE];
        const mat_array part = take_array(&variable.rest);
        if (is_struct && width < sizeof field)
            memcpy(field, field_names.data + k % fields * width, width);
        if (mat_part_name(inner, name, elements, k / fields, is_struct ? field : NULL))
            find_systems(parts, cells, part, inner, depth + 1);
    }
}

/* The next variable of the file, unpacked into `memory` where it is compressed. */
static mat_array take_variable(part_list *parts, byte_span *stream, unsigned char **memory)
{
    byte_span variable = *stream;
    const mat_element element = take_element(stream);
    if (element.type == TYPE_COMPRESSED) {
        variable = element.data;
        parts->pool.failed |=
            span_inflate(&variable, true, MAX_FILE_BYTES, memory) == SLQ_ERROR_MEMORY;
    }
    return take_array(&variable);
}

void parts_of_systems(part_list *parts, byte_span whole)
{
    enum { SUBSYSTEM_OFFSET = 116, STREAM_HEADER = 8 };
    whole.big_endian = spells(span_part(whole, FILE_HEADER - 2, 2), "MI");
    const size_t offset = span_word(whole, SUBSYSTEM_OFFSET, 8);
    unsigned char *subsystem_memory = NULL;
    byte_span stream = span_part(whole, offset, whole.length - offset);
    mat_array subsystem = take_variable(parts, &stream, &subsystem_memory);
    stream = take_element(&subsystem.rest).data;
    stream = span_part(stream, STREAM_HEADER, stream.length - STREAM_HEADER);
    mat_array fields = take_array(&stream);
    take_element(&fields.rest); /* the length of the fields' names, and those names */
    take_element(&fields.rest);
    mat_array cells = {0};
    while (fields.rest.length > 0 && !cells.flags)
        cells = open_object(take_array(&fields.rest), "FileWrapper__");
    for (stream = span_part(whole, FILE_HEADER, offset - FILE_HEADER);
         cells.flags && stream.length > 0;) {
        unsigned char *memory = NULL;
        const mat_array variable = take_variable(parts, &stream, &memory);
        char name[MAT_NAME_SIZE] = "";
        if (variable.name.length > 0 && variable.name.length < sizeof name)
            find_systems(parts, cells, variable,
                         memcpy(name, variable.name.data, variable.name.length), 0);
        free(memory);
    }
    free(subsystem_memory);
}
