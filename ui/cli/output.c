#include "cli/output.h"

#include "cli/interrupt.h"
#include "text/phrase.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_standard_output(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

static bool same_regular_file(const char *first, const char *second)
{
    struct stat a, b;
    return first && second && stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* 0, or the errno that writing would meet. A new file needs a directory that takes one. */
static int probe(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        if (S_ISDIR(status.st_mode))
            return EISDIR;
        return access(path, W_OK) == 0 ? 0 : errno;
    }
    if (errno != ENOENT || path[strlen(path) - 1] == '/')
        return errno;
    char target[PATH_MAX], trial[PATH_MAX + 32];
    snprintf(target, sizeof target, "%s", path);
    snprintf(trial, sizeof trial, "%s/.sparselq-XXXXXX", dirname(target));
    const int file = mkstemp(trial);
    if (file < 0)
        return errno;
    close(file);
    unlink(trial);
    return 0;
}

static exit_status check_path(const command_call *call, const char *path)
{
    if (is_standard_output(path))
        return STATUS_OK;
    if (same_regular_file(path, call_operand(call, 0)) ||
        same_regular_file(path, call_operand(call, 1)) ||
        same_regular_file(path, call->values[OPTION_MODEL]))
        return REFUSE("Choose another name for the result.",
                      "writing '%s' would overwrite the file that is being read", path);
    const int cause = probe(path);
    if (cause == 0)
        return STATUS_OK;
    return REFUSE("Name a file in a directory that exists and that you may write to.",
                  "cannot write '%s': %s", path, strerror(cause));
}

exit_status output_check(const command_call *call)
{
    const char *result = call->values[OPTION_OUTPUT], *trace = call->values[OPTION_TRACE];
    if (trace && (strcmp(trace, result ? result : "-") == 0 || same_regular_file(trace, result)))
        return REFUSE("Give --trace a file of its own.",
                      "the trace and the result would both go to '%s'", trace);
    return check_path(call, result) || check_path(call, trace) ? STATUS_BAD_CALL : STATUS_OK;
}

/* Other programs would take a file with one of these endings for a format that it does not have. */
static void warn_of_misleading_name(const char *path, const char *extension)
{
    static const char *const foreign[] = {".mat", ".json", ".npy", ".npz", ".xlsx", ".c", ".gv"};
    for (size_t k = 0; k < sizeof foreign / sizeof *foreign; k++)
        if (strcasecmp(extension, foreign[k]) == 0)
            report_text("warning",
                        "Use --format, or end the name in .yaml, .h, .m, .py, .csv or .dot.",
                        "the ending of '%s' chooses no format", path);
}

exit_status output_format(const command_call *call, slq_format *format)
{
    const char *name = call->values[OPTION_FORMAT], *path = call->values[OPTION_OUTPUT];
    const char *extension = path ? strrchr(path, '.') : NULL;
    for (slq_format each = 0; slq_format_name(each); each++)
        if (name ? strcasecmp(name, slq_format_name(each)) == 0
                 : extension && strcasecmp(extension, slq_format_extension(each)) == 0) {
            *format = each;
            return STATUS_OK;
        }
    if (!name && extension)
        warn_of_misleading_name(path, extension);
    return name ? REFUSE("The formats are yaml, c, matlab, python, csv and dot.",
                         "there is no format '%s'", say_excerpt(name).text)
                : STATUS_OK;
}

exit_status output_flush(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return STATUS_OK;
    const int cause = errno;
    clearerr(stdout);
    return REFUSE("The output is incomplete. Make room or keep the pipe open, or use -o FILE.",
                  "cannot write to standard output: %s", strerror(cause));
}

exit_status output_write(const char *path, const char *text)
{
    if (is_standard_output(path)) {
        fputs(text, stdout);
        return output_flush();
    }
    slq_error error;
    interrupt_defer(); /* or Ctrl-C would leave the temporary file behind */
    const slq_code code = slq_write_file(path, text, &error);
    return code == SLQ_OK ? STATUS_OK : report_failure(code, &error);
}

exit_status output_deliver(const command_call *call, slq_code code, char *text,
                           const slq_error *error)
{
    const exit_status status = code == SLQ_OK ? output_write(call->values[OPTION_OUTPUT], text)
                                              : report_failure(code, error);
    free(text);
    return status;
}

exit_status draft_open(text_draft *draft)
{
    draft->text = NULL;
    draft->stream = open_memstream(&draft->text, &draft->length);
    return draft->stream ? STATUS_OK : report_no_memory();
}

exit_status draft_publish(text_draft *draft, const char *path)
{
    const bool whole = fflush(draft->stream) == 0 && !ferror(draft->stream) && draft->text;
    const exit_status status = whole ? output_write(path, draft->text) : report_no_memory();
    draft_discard(draft);
    return status;
}

void draft_discard(text_draft *draft)
{
    if (draft->stream)
        fclose(draft->stream);
    free(draft->text);
    draft->stream = NULL;
    draft->text = NULL;
}

void print_csv_number(FILE *stream, double number)
{
    char text[32] = "";
    for (int digits = 15; digits <= 17 && !isnan(number); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    fprintf(stream, ",%s", text);
}
