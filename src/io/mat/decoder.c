#include "io/mat/decoder.h"

#include "io/mat/values.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

enum { DEEPEST = 8, CPU_SECONDS = 20, WAITING_SECONDS = 120, SPARE_MEGABYTES = 2048 };

typedef struct {
    matvar_t *value;
    int root; /* the top-level variable that it is part of */
    bool loaded;
    size_t bytes; /* that the listing has promised */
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

bool channel_send(int channel, const void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t more = send(channel, (const char *)bytes + done, count - done, MSG_NOSIGNAL);
        if (more < 0 && errno != EINTR)
            return false;
        done += more > 0 ? (size_t)more : 0;
    }
    return true;
}

bool channel_receive(int channel, void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t more = read(channel, (char *)bytes + done, count - done);
        if (more == 0 || (more < 0 && errno != EINTR))
            return false;
        done += more > 0 ? (size_t)more : 0;
    }
    return true;
}

static void reply(const mat_decoder *decoder, decoder_reply answer, const void *bytes, size_t count)
{
    if (!channel_send(decoder->channel, &answer, sizeof answer) ||
        !channel_send(decoder->channel, bytes, count) || answer > LISTING_ENDED)
        _exit(0);
}

static void lower_limit(int resource, rlim_t value)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && value < limit.rlim_cur)
        setrlimit(resource, &(struct rlimit){value, value});
}

static void limit_memory(void)
{
    char pages[64] = "";
    const int file = open("/proc/self/statm", O_RDONLY);
    if (file < 0)
        return;
    if (read(file, pages, sizeof pages - 1) > 0)
        lower_limit(RLIMIT_AS, strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) +
                                   ((rlim_t)SPARE_MEGABYTES << 20));
    close(file);
}

/* Cuts the process off from the caller's terminal and handlers. Returns where the channel is. */
static int isolate(int channel)
{
    sigset_t none;
    sigemptyset(&none);
    for (int number = 1; number < NSIG; number++)
        signal(number, number == SIGINT ? SIG_IGN : SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    channel = fcntl(channel, F_DUPFD, STDERR_FILENO + 1);
    const int nowhere = open("/dev/null", O_WRONLY);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (dup2(nowhere, stream) < 0)
            close(stream);
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, CPU_SECONDS);
    limit_memory();
    return channel;
}

/* _Fork copies the locks of malloc and stdio as they are, and one that another thread held stays
 * held for ever. This takes them at once, so that such a child dies early and can be replaced. */
static void report_ready(int channel)
{
    enum { STARTING_SECONDS = 1, PAST_THE_THREAD_CACHE = 4096 };
    alarm(STARTING_SECONDS);
    void *volatile block = malloc(PAST_THE_THREAD_CACHE);
    free(block);
    FILE *stream = fopen("/dev/null", "re");
    if (stream)
        (void)fclose(stream);
    alarm(WAITING_SECONDS);
    if (!channel_send(channel, "", 1))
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
        const char *stem = entry->name, *field = is_struct ? field_names[k % fields] : NULL;
        const int length = !field          ? snprintf(name, sizeof name, "%s{%zu}", stem, k + 1)
                           : elements == 1 ? snprintf(name, sizeof name, "%s.%s", stem, field)
                                           : snprintf(name, sizeof name, "%s(%zu).%s", stem,
                                                      k / fields + 1, field);
        if (parts[k] && length < MAT_NAME_SIZE)
            list_variable(decoder, parts[k], name, depth + 1);
    }
}

static void list_variable(mat_decoder *decoder, matvar_t *value, const char *name, int depth)
{
    if (decoder->count == MOST_MAT_VARIABLES)
        reply(decoder, TOO_MANY, NULL, 0);
    const bool loaded = value->class_type == MAT_C_SPARSE &&
                        decoder->library->version(decoder->file) == MAT_FT_MAT4;
    if (loaded && !load_v4_sparse(decoder, value))
        reply(decoder, UNREADABLE, NULL, 0);
    mat_variable entry = value_describe(value);
    snprintf(entry.name, sizeof entry.name, "%s", name);
    decoder->variables[decoder->count++] =
        (listed_variable){value, decoder->root, loaded, bytes_of(&entry)};
    reply(decoder, DECODED, &entry, sizeof entry);
    if ((entry.kind == VARIABLE_STRUCT || entry.kind == VARIABLE_CELL) && depth < DEEPEST)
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
    const bool whole = expected < 0 ? !complained : found >= expected;
    reply(decoder, whole ? LISTING_ENDED : UNREADABLE, NULL, 0);
}

static void send_value(const mat_decoder *decoder, const listed_variable *variable)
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
    const bool is_text = entry.kind == VARIABLE_TEXT;
    const size_t size = variable->bytes;
    if (bytes_of(&entry) != size)
        reply(decoder, UNREADABLE, NULL, 0);
    void *bytes = calloc(1, size + 1);
    decoder_reply answer = bytes ? DECODED : NO_MEMORY;
    if (bytes && is_text)
        value_text(variable->value, bytes, size);
    else if (bytes && (entry.kind != VARIABLE_MATRIX || !value_numbers(variable->value, bytes)))
        answer = UNREADABLE;
    reply(decoder, answer, bytes, answer == DECODED ? size : 0);
    free(bytes);
}

void decoder_serve(const libmatio *library, const char *path, long expected, int channel)
{
    mat_decoder decoder = {.library = library, .channel = isolate(channel)};
    report_ready(decoder.channel);
    library->set_log("sparselq", hear_complaint);
    decoder.variables = calloc(MOST_MAT_VARIABLES, sizeof *decoder.variables);
    decoder.file = decoder.variables ? library->open(path, MAT_ACC_RDONLY) : NULL;
    if (decoder.file)
        list_file(&decoder, expected);
    else
        reply(&decoder, decoder.variables ? UNREADABLE : NO_MEMORY, NULL, 0);
    int index = 0;
    while (decoder.file && channel_receive(decoder.channel, &index, sizeof index)) {
        alarm(WAITING_SECONDS);
        send_value(&decoder, &decoder.variables[index]);
        alarm(0);
    }
    _exit(0);
}
