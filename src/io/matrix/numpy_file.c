#include "io/matrix/numpy_file.h"

#include "io/text/bytes.h"
#include "io/text/characters.h"
#include "model/size_limits.h"

#include <stdlib.h>

static const char NPY_MAGIC[] = "\x93NUMPY", ZIP_MAGIC[] = "PK\3\4";
static const char SAVE_ADVICE[] = "Save it again with numpy.save(file, numpy.asarray(M, float)).";
enum { LONGEST_HEADER = 1024, ZIP_LOCAL = 30, ZIP_CENTRAL = 46, ZIP_END = 22, ZIP_DEFLATED = 8 };

static bool has_magic(byte_span bytes, const char *magic)
{
    return bytes.length >= strlen(magic) && memcmp(bytes.data, magic, strlen(magic)) == 0;
}

static byte_span span_of(const source *bytes)
{
    return (byte_span){(const unsigned char *)bytes->text, bytes->length, false};
}

bool is_numpy_file(const source *bytes)
{
    return has_magic(span_of(bytes), NPY_MAGIC) || has_magic(span_of(bytes), ZIP_MAGIC);
}

static bool refuse(reader *in, const char *name, const char *fault)
{
    return READER_FAIL(in, (place){0}, SAVE_ADVICE, "the array for %s %s", name, fault);
}

/* What follows the key in a header such as {'descr': '<f8', 'shape': (2, 3), ...}. */
static const char *header_value(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), ": ('") : "";
}

static bool read_array(reader *in, byte_span bytes, written_matrix *result)
{
    const size_t width_of_length = span_word(bytes, 6, 1) == 1 ? 2 : 4;
    const size_t length = span_word(bytes, 8, width_of_length),
                 start = 8 + width_of_length + length;
    char header[LONGEST_HEADER + 1] = "", *end = NULL;
    if (!has_magic(bytes, NPY_MAGIC) || length > LONGEST_HEADER || start > bytes.length)
        return refuse(in, result->name, "is damaged");
    memcpy(header, bytes.data + start - length, length);
    const char *type = header_value(header, "'descr'"), *shape = header_value(header, "'shape'");
    const size_t width = strlen(type) > 3 && type[3] == '\'' ? (size_t)(type[2] - '0') : 0;
    if ((width != 1 && width != 2 && width != 4 && width != 8) ||
        !is_one_of(type[1], width >= 4 ? "fiu" : "iub"))
        return refuse(in, result->name,
                      "does not hold real numbers; objects and pickles are never opened");
    long size[2] = {1, 1};
    int dimensions = 0;
    for (; is_digit(*shape) && dimensions < 2; shape = end + strspn(end, "L, "))
        size[dimensions++] = strtol(shape, &end, 10);
    if (*shape != ')' || size[0] == 0 || size[1] == 0)
        return refuse(in, result->name, "is empty, or has more than two dimensions");
    const key_rule *rule = grid_start(in, result->name, result->at).rule;
    if (size[0] > rule->longest || size[1] > rule->longest) {
        key_rule_refuse(in, (place){0}, rule);
        return false;
    }
    if ((size_t)(size[0] * size[1]) * width != bytes.length - start)
        return refuse(in, result->name, "is cut short, or damaged");
    const int rows = dimensions == 2 ? (int)size[0] : 1, cols = (int)size[dimensions == 2];
    const bool by_columns = starts_with(header_value(header, "'fortran_order'"), "True");
    result->values = matrix_new(&in->pool, rows, cols);
    result->form = dimensions == 2 ? FORM_ROWS : dimensions == 1 ? FORM_FLAT : FORM_NUMBER;
    if (!result->values.data)
        return reader_no_memory(in);
    bytes.big_endian = type[0] == '>';
    for (int k = 0; k < rows * cols; k++)
        result->values.data[by_columns ? k : k / cols + k % cols * rows] =
            span_number(bytes, start + (size_t)k * width, type[1], width);
    return matrix_is_finite(result->values) ||
           refuse(in, result->name, "holds a NaN or an infinity");
}

/* The place of KEY.npy's record in the archive's central directory, or 0. */
static size_t find_member(byte_span zip, const char *key)
{
    size_t end = zip.length >= ZIP_END ? zip.length - ZIP_END : 0;
    while (end > 0 && !has_magic(span_part(zip, end, 4), "PK\5\6"))
        end--;
    for (size_t at = span_word(zip, end + 16, 4);
         has_magic(span_part(zip, at, ZIP_CENTRAL), "PK\1\2");) {
        const byte_span name = span_part(zip, at + ZIP_CENTRAL, span_word(zip, at + 28, 2));
        if (name.length == strlen(key) + strlen(".npy") && has_magic(name, key) &&
            has_magic(span_part(name, strlen(key), 4), ".npy"))
            return at;
        at += ZIP_CENTRAL + name.length + span_word(zip, at + 30, 2) + span_word(zip, at + 32, 2);
    }
    return 0;
}

bool npz_has_array(const source *bytes, const char *key)
{
    return find_member(span_of(bytes), key) > 0;
}

static bool read_member(reader *in, byte_span zip, size_t record, written_matrix *result)
{
    const size_t local = span_word(zip, record + 42, 4);
    byte_span member = span_part(
        zip, local + ZIP_LOCAL + span_word(zip, local + 26, 2) + span_word(zip, local + 28, 2),
        span_word(zip, record + 20, 4));
    unsigned char *plain = NULL;
    if (span_word(zip, record + 10, 2) == ZIP_DEFLATED) {
        const slq_code code = span_inflate(&member, false, MAX_FILE_BYTES - in->bytes_read, &plain);
        if (code == SLQ_ERROR_MEMORY)
            return reader_no_memory(in);
        if (code != SLQ_OK)
            return refuse(in, result->name,
                          code == SLQ_ERROR_FILE
                              ? "is compressed, and this sparselq was built without zlib"
                              : "is damaged, or too large");
        in->bytes_read += member.length;
    }
    const bool done = span_crc32(member) == span_word(zip, record + 16, 4)
                          ? read_array(in, member, result)
                          : refuse(in, result->name, "does not match its checksum");
    free(plain);
    return done;
}

bool numpy_read(reader *in, const source *bytes, const char *key, written_matrix *result)
{
    const byte_span whole = span_of(bytes);
    if (has_magic(whole, NPY_MAGIC))
        return read_array(in, whole, result);
    const size_t record = find_member(whole, key);
    return record > 0
               ? read_member(in, whole, record, result)
               : READER_FAIL(
                     in, (place){0},
                     "Name one as in {file: plant.npz, key: arr_0}. Save a spreadsheet as CSV.",
                     "the archive has no NumPy array '%s'", excerpt_of(key, strlen(key)).text);
}
