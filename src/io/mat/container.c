#include "io/mat/container.h"

#include "base/error.h"
#include "model/size_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    V4_HEADER = 20,
    V5_HEADER = 128,
    V5_SUBSYSTEM = 116, /* where the header holds the offset of the data behind objects */
    V5_TAG = 8,
    V5_MATRIX = 14,
    V5_COMPRESSED = 15,
    V5_VERSION = 0x0100,
    HDF5_VERSION = 0x0200,
    MOST_INFLATED_BYTES = 1 << 30,
    CHUNK = 1 << 14,
};

typedef struct {
    int file;
    off_t size, inflated;
    bool big_endian;
    long variables;
    slq_error *error;
} mat_container;

static bool read_at(const mat_container *container, off_t offset, unsigned char *bytes,
                    size_t count)
{
    return pread(container->file, bytes, count, offset) == (ssize_t)count;
}

static uint32_t decode(const mat_container *container, const unsigned char *bytes, int count)
{
    uint32_t word = 0;
    for (int k = 0; k < count; k++)
        word = word << 8 | bytes[container->big_endian ? k : count - 1 - k];
    return word;
}

static slq_code refuse_variable(const mat_container *container, const char *fault)
{
    return error_set(container->error, SLQ_ERROR_FORMAT, SAVE_AGAIN,
                     "the MAT-file is damaged: variable number %ld %s", container->variables + 1,
                     fault);
}

static slq_code check_compressed(mat_container *container, off_t offset, off_t end)
{
    unsigned char packed[CHUNK], plain[CHUNK];
    z_stream stream = {0};
    int status = inflateInit(&stream);
    while (status == Z_OK && container->inflated <= MOST_INFLATED_BYTES) {
        const uInt count = end - offset < CHUNK ? (uInt)(end - offset) : CHUNK;
        if (stream.avail_in == 0 && read_at(container, offset, packed, count)) {
            stream.next_in = packed;
            stream.avail_in = count;
            offset += count;
        }
        stream.next_out = plain;
        stream.avail_out = CHUNK;
        status = inflate(&stream, Z_NO_FLUSH);
        container->inflated += CHUNK - stream.avail_out;
    }
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR)
        return error_no_memory(container->error);
    if (status == Z_OK)
        return error_set(container->error, SLQ_ERROR_FORMAT, "Save the plant in a file of its own.",
                         "the MAT-file unpacks to more than the limit of %d MB",
                         MOST_INFLATED_BYTES >> 20);
    return status == Z_STREAM_END ? SLQ_OK
                                  : refuse_variable(container, "does not match its checksum");
}

static slq_code check_v5(mat_container *container, const unsigned char *header)
{
    const off_t subsystem =
        decode(container, header + V5_SUBSYSTEM + (container->big_endian ? 4 : 0), 4);
    for (off_t offset = V5_HEADER; offset < container->size && offset != subsystem;
         container->variables++) {
        unsigned char tag[V5_TAG];
        if (!read_at(container, offset, tag, sizeof tag))
            return refuse_variable(container, "is cut short");
        const uint32_t type = decode(container, tag, 4);
        const off_t start = offset + V5_TAG;
        offset = start + decode(container, tag + 4, 4);
        if (type != V5_MATRIX && type != V5_COMPRESSED)
            return refuse_variable(container, "has an unknown type");
        if (offset > container->size)
            return refuse_variable(container, "is cut short");
        const slq_code code =
            type == V5_COMPRESSED ? check_compressed(container, start, offset) : SLQ_OK;
        if (code != SLQ_OK)
            return code;
    }
    return SLQ_OK;
}

/* The bytes of a variable with this header, or 0 where it is none. The decimal digits of the first
 * word are the byte order, a zero, the precision and the kind. */
static double v4_length(mat_container *container, const unsigned char *header)
{
    static const int widths[] = {8, 4, 4, 2, 2, 1};
    container->big_endian = header[2] != 0 || header[3] != 0;
    const uint32_t type = decode(container, header, 4), precision = type / 10 % 100;
    const uint32_t imaginary = decode(container, header + 12, 4),
                   name = decode(container, header + 16, 4);
    if (type / 1000 != container->big_endian || precision > 5 || type % 10 > 2 || imaginary > 1 ||
        name < 1 || name > MAX_NAME_BYTES)
        return 0.0;
    const double numbers =
        (double)decode(container, header + 4, 4) * decode(container, header + 8, 4);
    return V4_HEADER + name + numbers * widths[precision] * (1 + imaginary);
}

static slq_code check_v4(mat_container *container)
{
    for (off_t offset = 0; offset < container->size; container->variables++) {
        unsigned char header[V4_HEADER];
        if (!read_at(container, offset, header, sizeof header))
            return refuse_variable(container, "is cut short");
        const double length = v4_length(container, header);
        if (length == 0.0 || length > (double)(container->size - offset))
            return refuse_variable(container,
                                   length == 0.0 ? "has an unknown type" : "is cut short");
        offset += (off_t)length;
    }
    return SLQ_OK;
}

static bool starts_with(const unsigned char *header, const char *text)
{
    return memcmp(header, text, strlen(text)) == 0;
}

static slq_code refuse_stranger(const mat_container *container, const unsigned char *header)
{
    if (starts_with(header, "# Created by Octave") || starts_with(header, "# name:") ||
        starts_with(header, "Octave-1-") || starts_with(header, "\x89HDF"))
        return error_set(container->error, SLQ_ERROR_FORMAT,
                         "Save it with save('-v7', 'plant.mat', 'A', 'B'), or with "
                         "scipy.io.savemat.",
                         "this is %s, not a MAT-file",
                         header[0] == 0x89 ? "plain HDF5" : "one of Octave's own formats");
    return error_set(container->error, SLQ_ERROR_FORMAT, SAVE_AGAIN,
                     container->size == 0            ? "the file is empty"
                     : starts_with(header, "MATLAB") ? "the MAT-file is damaged in its header"
                                                     : "this is not a MAT-file");
}

static slq_code check_content(mat_container *container)
{
    unsigned char header[V5_HEADER] = {0};
    if (pread(container->file, header, sizeof header, 0) < 0)
        return error_set(container->error, SLQ_ERROR_FILE,
                         "Check the disk, or copy the file again.", "cannot read the file: %s",
                         strerror(errno));
    if (v4_length(container, header) > 0.0)
        return check_v4(container);
    const unsigned char *order = header + V5_HEADER - 2;
    container->big_endian = starts_with(order, "MI");
    const uint32_t version =
        container->big_endian || starts_with(order, "IM") ? decode(container, order - 2, 2) : 0;
    if (version == V5_VERSION)
        return check_v5(container, header);
    container->variables = -1;
    return version == HDF5_VERSION ? SLQ_OK : refuse_stranger(container, header);
}

slq_code mat_check_container(const char *path, long *variables, slq_error *error)
{
    const bool piped = strcmp(path, "-") == 0;
    mat_container container = {.file = piped ? -1 : open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC),
                               .error = error};
    struct stat status = {0};
    slq_code code = SLQ_OK;
    if (!piped && (container.file < 0 || fstat(container.file, &status) != 0))
        code = error_set(error, SLQ_ERROR_FILE, "Check the name, and that you may read the file.",
                         "cannot open the file: %s", strerror(errno));
    else if (!S_ISREG(status.st_mode))
        code = error_set(error, SLQ_ERROR_FILE, "Name the MAT-file itself.",
                         "a MAT-file cannot be read from a directory, a pipe or a device");
    else if (status.st_size > MAX_FILE_BYTES)
        code = error_set(error, SLQ_ERROR_FORMAT, "Save the plant in a file of its own.",
                         "the file is larger than the limit of %d MB", MAX_FILE_BYTES >> 20);
    container.size = status.st_size;
    if (code == SLQ_OK)
        code = check_content(&container);
    if (container.file >= 0)
        close(container.file);
    *variables = container.variables;
    return code;
}
