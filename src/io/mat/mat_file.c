#define _GNU_SOURCE
#include "io/mat/mat_file.h"

#include "base/error.h"
#include "io/mat/container.h"
#include "io/mat/decoder.h"
#include "io/text/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* fork() runs OpenBLAS's handler, which hangs while another thread is multiplying. */
#ifdef HAVE_BARE_FORK
#define FORK _Fork
#else
#define FORK fork
#endif

/* A start fails only where another thread holds a lock at that instant. */
enum { MOST_STARTS = 10 };

static slq_code fork_decoder(mat_file *file, const char *path, long expected, slq_error *error)
{
    libmatio library;
    const slq_code code = libmatio_load(&library, error);
    if (code != SLQ_OK)
        return code;
    int ends[2];
    int cause = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? 0 : errno;
    if (cause == 0) {
        file->channel = ends[0];
        file->decoder = FORK();
        if (file->decoder == 0) {
            close(ends[0]);
            decoder_serve(&library, path, expected, ends[1]);
        }
        cause = file->decoder < 0 ? errno : 0;
        close(ends[1]);
    }
    return cause == 0
               ? SLQ_OK
               : error_set(error, SLQ_ERROR_FILE, "Close other programs, and try again.",
                           "cannot start the process that reads MAT-files: %s", strerror(cause));
}

static void stop_decoder(mat_file *file)
{
    if (file->channel >= 0) {
        /* Unlike closing, this reaches the decoder even where another child holds a copy. */
        shutdown(file->channel, SHUT_RDWR);
        close(file->channel);
    }
    while (file->decoder > 0 && waitpid(file->decoder, NULL, 0) < 0 && errno == EINTR)
        continue;
    file->channel = file->decoder = -1;
}

static slq_code start_decoder(mat_file *file, const char *path, long expected, slq_error *error)
{
    for (int start = 0; start < MOST_STARTS; start++) {
        const slq_code code = fork_decoder(file, path, expected, error);
        char ready;
        if (code != SLQ_OK || channel_receive(file->channel, &ready, sizeof ready))
            return code;
        stop_decoder(file);
    }
    return error_set(error, SLQ_ERROR_FILE, "Try again when no other thread is computing.",
                     "the process that reads MAT-files did not start in time");
}

/* A decoder that has died is as good as one that has given up. */
static decoder_reply receive(const mat_file *file, void *bytes, size_t count)
{
    decoder_reply answer = UNREADABLE;
    if (!channel_receive(file->channel, &answer, sizeof answer))
        return UNREADABLE;
    return answer != DECODED || channel_receive(file->channel, bytes, count) ? answer : UNREADABLE;
}

static bool is_sound(mat_variable *entry)
{
    entry->name[MAT_NAME_SIZE - 1] = '\0';
    for (char *letter = entry->name; *letter; letter++)
        if (*letter < ' ' || *letter > '~')
            *letter = '?';
    return (unsigned)entry->kind < VARIABLE_KINDS && entry->rows >= 0 && entry->cols >= 0 &&
           (entry->kind != VARIABLE_MATRIX || (entry->rows > 0 && entry->cols > 0));
}

static bool append(mat_file *file, const mat_variable *entry)
{
    if (file->count == file->capacity) {
        const int capacity = 2 * file->capacity + 16;
        mat_variable *more = realloc(file->variables, (size_t)capacity * sizeof *entry);
        if (!more)
            return false;
        file->variables = more;
        file->capacity = capacity;
    }
    file->variables[file->count++] = *entry;
    return true;
}

static decoder_reply receive_listing(mat_file *file)
{
    for (;;) {
        mat_variable entry;
        const decoder_reply answer = receive(file, &entry, sizeof entry);
        if (answer != DECODED)
            return answer;
        if (!is_sound(&entry) || file->count == MOST_MAT_VARIABLES)
            return UNREADABLE;
        if (!append(file, &entry))
            return NO_MEMORY;
    }
}

slq_code mat_file_open(mat_file *file, const char *path, slq_error *error)
{
    *file = (mat_file){.decoder = -1, .channel = -1};
    long expected = 0;
    slq_code code = mat_check_container(path, &expected, error);
    if (code == SLQ_OK && expected != 0)
        code = start_decoder(file, path, expected, error);
    if (code != SLQ_OK || expected == 0)
        return code;
    const decoder_reply answer = receive_listing(file);
    if (answer == NO_MEMORY)
        return error_no_memory(error);
    if (answer == TOO_MANY)
        return error_set(error, SLQ_ERROR_FORMAT, "Save the plant in a file of its own.",
                         "the MAT-file has more than the limit of %d variables, fields and cells",
                         MOST_MAT_VARIABLES);
    if (answer != LISTING_ENDED)
        return error_set(error, SLQ_ERROR_FORMAT, SAVE_AGAIN,
                         "the MAT-file is damaged, or holds a variable that libmatio cannot read");
    for (int k = 0; k < file->count; k++)
        if (!name_index_set(&file->by_name, file->variables[k].name, k))
            return error_no_memory(error);
    return SLQ_OK;
}

void mat_file_close(mat_file *file)
{
    stop_decoder(file);
    name_index_release(&file->by_name);
    free(file->variables);
}

const mat_variable *mat_file_find(const mat_file *file, const char *name)
{
    const int index = name_index_find(&file->by_name, name);
    return index < 0 ? NULL : &file->variables[index];
}

static slq_code fetch(const mat_file *file, const mat_variable *variable, void *bytes, size_t count,
                      slq_error *error)
{
    if (!bytes)
        return error_no_memory(error);
    const int index = (int)(variable - file->variables);
    const decoder_reply answer = channel_send(file->channel, &index, sizeof index)
                                     ? receive(file, bytes, count)
                                     : UNREADABLE;
    if (answer == NO_MEMORY)
        return error_no_memory(error);
    return answer == DECODED
               ? SLQ_OK
               : error_set(error, SLQ_ERROR_FORMAT, SAVE_AGAIN,
                           "the MAT-file is damaged: '%s' cannot be read", variable->name);
}

slq_code mat_file_matrix(const mat_file *file, const mat_variable *variable, memory_pool *pool,
                         matrix *value, slq_error *error)
{
    const size_t count = (size_t)variable->rows * (size_t)variable->cols;
    *value = matrix_view(POOL_ARRAY(pool, double, count), variable->rows, variable->cols);
    return fetch(file, variable, value->data, count * sizeof(double), error);
}

slq_code mat_file_text(const mat_file *file, const mat_variable *variable, memory_pool *pool,
                       const char **text, slq_error *error)
{
    char *bytes = pool_take(pool, MAT_TEXT_SIZE, 1);
    *text = bytes;
    const slq_code code = fetch(file, variable, bytes, MAT_TEXT_SIZE, error);
    if (code == SLQ_OK) {
        bytes[MAT_TEXT_SIZE - 1] = '\0';
        replace_broken_utf8(bytes);
    }
    return code;
}
