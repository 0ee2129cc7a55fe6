#include "io/mat/values.h"

#include "io/write/writer.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static variable_kind kind_of(const matvar_t *value, bool empty, bool flat)
{
    switch (value->class_type) {
    case MAT_C_STRUCT:
        return VARIABLE_STRUCT;
    case MAT_C_CELL:
        return VARIABLE_CELL;
    case MAT_C_CHAR:
        return VARIABLE_TEXT;
    case MAT_C_FUNCTION:
        return VARIABLE_FUNCTION;
    case MAT_C_EMPTY: /* also what libmatio makes of an object in HDF5 */
        return empty ? VARIABLE_EMPTY : VARIABLE_OBJECT;
    default:
        if (value->class_type < MAT_C_SPARSE || value->class_type > MAT_C_UINT64)
            return VARIABLE_OBJECT;
        return empty              ? VARIABLE_EMPTY
               : !flat            ? VARIABLE_ARRAY
               : value->isComplex ? VARIABLE_COMPLEX
                                  : VARIABLE_MATRIX;
    }
}

mat_variable value_describe(const matvar_t *value)
{
    const int rank = value->dims ? value->rank : 0;
    int sizes[2] = {rank > 0, rank > 0};
    bool empty = rank <= 0, flat = true;
    for (int k = 0; k < rank; k++) {
        const size_t size = value->dims[k];
        empty = empty || size == 0;
        if (k < 2)
            sizes[k] = size < INT_MAX ? (int)size : INT_MAX;
        else
            flat = flat && size == 1;
    }
    return (mat_variable){.kind = kind_of(value, empty, flat), .rows = sizes[0], .cols = sizes[1]};
}

#define NUMBER_TYPES(EACH)                                                                         \
    EACH(MAT_T_DOUBLE, double)                                                                     \
    EACH(MAT_T_SINGLE, float)                                                                      \
    EACH(MAT_T_INT8, int8_t)                                                                       \
    EACH(MAT_T_UINT8, uint8_t)                                                                     \
    EACH(MAT_T_INT16, int16_t)                                                                     \
    EACH(MAT_T_UINT16, uint16_t)                                                                   \
    EACH(MAT_T_INT32, int32_t)                                                                     \
    EACH(MAT_T_UINT32, uint32_t)                                                                   \
    EACH(MAT_T_INT64, int64_t)                                                                     \
    EACH(MAT_T_UINT64, uint64_t)

/* False where the type is no number, or the index lies past `bytes`. */
static bool read_number(enum matio_types type, const void *data, size_t bytes, size_t index,
                        double *number)
{
#define READ_AS(tag, stored)                                                                       \
    if (type == (tag) && data && index < bytes / sizeof(stored)) {                                 \
        *number = (double)((const stored *)data)[index];                                           \
        return true;                                                                               \
    }
    NUMBER_TYPES(READ_AS)
    return false;
}

/* Compressed columns: column j holds the entries from jc[j] up to jc[j + 1]. */
static bool expand_sparse(const matvar_t *value, size_t rows, size_t cols, double *numbers)
{
    const mat_sparse_t *sparse = value->data;
    if (!sparse || !sparse->jc || sparse->njc != cols + 1 || sparse->jc[0] != 0)
        return false;
    for (size_t j = 0; j < cols; j++) {
        const size_t start = sparse->jc[j], end = sparse->jc[j + 1];
        if (end < start || end > sparse->nir || end > sparse->ndata)
            return false;
        for (size_t k = start; k < end; k++) {
            double number = 0.0;
            if (!sparse->ir || sparse->ir[k] >= rows ||
                !read_number(value->data_type, sparse->data, SIZE_MAX, k, &number))
                return false;
            numbers[sparse->ir[k] + j * rows] += number;
        }
    }
    return true;
}

bool value_numbers(const matvar_t *value, double *numbers)
{
    const mat_variable entry = value_describe(value);
    const size_t rows = (size_t)entry.rows, cols = (size_t)entry.cols;
    if (value->class_type == MAT_C_SPARSE)
        return expand_sparse(value, rows, cols, numbers);
    for (size_t k = 0; k < rows * cols; k++)
        if (!read_number(value->data_type, value->data, value->nbytes, k, &numbers[k]))
            return false;
    return true;
}

/* Every `stride`th unit. */
static void put_utf16(writer *out, const uint16_t *units, size_t count, size_t stride)
{
    for (size_t k = 0; k < count; k += stride) {
        uint32_t character = units[k];
        if ((character & 0xFC00) == 0xD800 && k + stride < count &&
            (units[k + stride] & 0xFC00) == 0xDC00) {
            k += stride;
            character = 0x10000 + ((character & 0x3FF) << 10) + (units[k] & 0x3FFU);
        }
        writer_character(out, character);
    }
}

void value_text(const matvar_t *value, int row, char *text, size_t size)
{
    const mat_variable entry = value_describe(value);
    const bool is_wide = value->data_type == MAT_T_UINT16 || value->data_type == MAT_T_UTF16;
    const size_t units = value->nbytes / (is_wide ? sizeof(uint16_t) : 1);
    const size_t rows = (size_t)entry.rows, first = (size_t)row;
    /* Rows are interleaved, and cannot be told apart where a character takes several units. */
    if (!value->data || first >= rows || first >= units ||
        (rows > 1 && units != rows * (size_t)entry.cols))
        return;
    writer out = {0};
    if (is_wide)
        put_utf16(&out, (const uint16_t *)value->data + first, units - first, rows);
    for (size_t k = first; !is_wide && value->data_size == 1 && k < units; k += rows)
        writer_bytes(&out, (const char *)value->data + k, 1);
    if (out.text && !out.failed && out.length < size)
        memcpy(text, out.text, out.length);
    free(out.text);
}
