#include "io/text/source.h"

#include "base/error.h"
#include "model/size_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ = 1 << 16 };

static bool fits(reader *in, size_t length)
{
    return length <= MAX_FILE_BYTES - in->bytes_read ||
           READER_FAIL(in, (place){0},
                       "Check that this is the right file. A sparse matrix is shorter as "
                       "{size: [r, c], entries: [[i, j, value], ...]}.",
                       "the file%s is larger than the limit of %d MB",
                       in->bytes_read > 0 ? ", with those read before it," : "",
                       MAX_FILE_BYTES >> 20);
}

static bool cannot_read(reader *in, int reason)
{
    char why[128] = "";
    strerror_r(reason, why, sizeof why);
    const char *advice = reason == ENOENT   ? "Check the name and the folder."
                         : reason == EISDIR ? "Name a file inside it."
                                            : "Check the file and its permissions.";
    return reader_adopt(in, (place){0},
                        error_set(in->error, SLQ_ERROR_FILE, advice, "cannot be read: %s", why));
}

/* A device such as /dev/zero need not be read up to the limit to see that it holds no text. */
static bool is_endless_zeros(const source *bytes)
{
    static const char zeros[64];
    return bytes->length >= sizeof zeros && memcmp(bytes->text, zeros, sizeof zeros) == 0;
}

static bool read_all(reader *in, int file, source *bytes)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return cannot_read(in, errno);
    const size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    if (!fits(in, expected))
        return false;
    size_t capacity = 0;
    while (!is_endless_zeros(bytes)) {
        if (bytes->length == capacity) {
            capacity = capacity > 0 ? 2 * capacity : expected > 0 ? expected + 1 : FIRST_READ;
            if (capacity > MAX_FILE_BYTES)
                capacity = (size_t)MAX_FILE_BYTES + 1;
            char *larger = realloc(bytes->text, capacity + 1);
            if (!larger)
                return reader_no_memory(in);
            bytes->text = larger;
        }
        const ssize_t count = read(file, bytes->text + bytes->length, capacity - bytes->length);
        if (count == 0)
            break;
        if (count < 0)
            return cannot_read(in, errno);
        bytes->length += (size_t)count;
        if (!fits(in, bytes->length))
            return false;
    }
    in->bytes_read += bytes->length;
    return true;
}

bool source_load_bytes(reader *in, const char *path, source *loaded)
{
    *loaded = (source){0};
    const bool standard = strcmp(path, "-") == 0;
    const int file = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return cannot_read(in, errno);
    const bool whole = read_all(in, file, loaded);
    if (!standard)
        close(file);
    return whole;
}

bool source_load(reader *in, const char *path, source *loaded)
{
    return source_load_bytes(in, path, loaded) && source_decode(in, loaded);
}

bool source_copy(reader *in, const char *bytes, size_t length, source *copy)
{
    *copy = (source){0};
    if (!fits(in, length))
        return false;
    *copy = (source){malloc(length + 1), length};
    if (!copy->text)
        return reader_no_memory(in);
    if (length > 0)
        memcpy(copy->text, bytes, length);
    in->bytes_read += length;
    return source_decode(in, copy);
}
