#define _GNU_SOURCE
#include "fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

void require_clear_refusal(slq_code code, const slq_error *error)
{
    require(code == SLQ_ERROR_FORMAT, "a refusal is about the format");
    require(*error->cause && *error->advice && *error->file, "a refusal explains itself");
}

void finish_matrix(reader *in, const written_matrix *result)
{
    if (result)
        require(in->code == SLQ_OK && result->values.rows > 0 && result->values.cols > 0 &&
                    matrix_is_finite(result->values),
                "a matrix holds finite numbers");
    else
        require_clear_refusal(in->code, in->error);
    reader_finish(in);
}

const char *file_with(const void *bytes, size_t length)
{
    static int file = -1;
    static char path[32];
    if (file < 0)
        file = memfd_create("input", MFD_CLOEXEC);
    require(file >= 0 && ftruncate(file, 0) == 0 &&
                pwrite(file, bytes, length, 0) == (ssize_t)length,
            "a temporary file can be written");
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    return path;
}
