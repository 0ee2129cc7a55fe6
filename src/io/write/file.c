/* Writing a file whole or not at all. The steps return 0 or an errno. */
#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_TEMPORARY_NAMES = 1000 };

/* A closed pipe and a limit on file size raise signals that would end the caller. They are held
 * back on this thread while it writes, and the one that the write raised is dropped. */
static int write_all(int file, const char *text)
{
    sigset_t fatal, before;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGPIPE);
    sigaddset(&fatal, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &fatal, &before);
    int cause = 0;
    for (size_t left = strlen(text); left > 0 && cause == 0;) {
        const ssize_t written = write(file, text, left);
        if (written > 0) {
            text += written;
            left -= (size_t)written;
        } else if (written == 0 || errno != EINTR) {
            cause = written == 0 ? ENOSPC : errno;
        }
    }
    if (cause == EPIPE || cause == EFBIG)
        sigtimedwait(&fatal, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return cause;
}

static int close_after(int file, int cause)
{
    return close(file) == 0 || cause ? cause : errno;
}

/* The length of a path up to and with its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* The descriptor that a path such as /dev/fd/1 stands for, or -1. */
static int named_descriptor(const char *path)
{
    char folder[PATH_MAX], resolved[PATH_MAX], descriptors[PATH_MAX], *end = NULL;
    const char *name = path + folder_length(path);
    const long number = strtol(name, &end, 10);
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    const bool named = end > name && !*end && number >= 0 && number <= INT_MAX &&
                       realpath(folder, resolved) && realpath("/dev/fd", descriptors) &&
                       strcmp(resolved, descriptors) == 0;
    return named ? (int)number : -1;
}

/* Follows links to the name that is to be replaced, which need not exist, or to a descriptor. */
static int follow_links(char path[PATH_MAX])
{
    for (int step = 0; step < MOST_LINKS; step++) {
        char target[PATH_MAX];
        const ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0 || named_descriptor(path) >= 0)
            return 0;
        const int kept = target[0] == '/' ? 0 : folder_length(path);
        if (kept + length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(path + kept, target, (size_t)length);
        path[kept + length] = '\0';
    }
    return ELOOP;
}

/* With an access list, a mode's group bits are the list's mask and not the group's rights. False
 * where the older file has a list that the new one did not get. */
static bool inherit_access_list(int file, const char *path, bool same_group)
{
    static const char name[] = "system.posix_acl_access";
    fremovexattr(file, name); /* the folder's default list */
    if (getxattr(path, name, NULL, 0) <= 0)
        return true;
    char *list = same_group ? malloc(XATTR_SIZE_MAX) : NULL;
    const ssize_t size = list ? getxattr(path, name, list, XATTR_SIZE_MAX) : -1;
    const bool copied = size > 0 && fsetxattr(file, name, list, (size_t)size, 0) == 0;
    free(list);
    return copied;
}

/* Only root may give a file away, and some file systems have no permissions: neither is a reason
 * to fail. The older group's rights do not pass to another group. */
static void inherit_access(int file, const char *path, const struct stat *older)
{
    const bool same_group = fchown(file, older->st_uid, older->st_gid) == 0 ||
                            fchown(file, (uid_t)-1, older->st_gid) == 0;
    const mode_t mode = older->st_mode & 0777;
    const bool same_list = inherit_access_list(file, path, same_group);
    fchmod(file, same_group && same_list ? mode : (mode & 0707) | (mode & 07) << 3);
}

static int replace_file(const char *path, const struct stat *older, const char *text)
{
    char temporary[PATH_MAX + 64];
    int file = -1;
    for (int attempt = 0; file < 0; attempt++) {
        snprintf(temporary, sizeof temporary, "%.*s.sparselq-%ld-%d", folder_length(path), path,
                 (long)getpid(), attempt);
        file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, older ? 0600 : 0666);
        if (file < 0 && (errno != EEXIST || attempt == MOST_TEMPORARY_NAMES))
            return errno;
    }
    if (older)
        inherit_access(file, path, older);
    int cause = write_all(file, text);
    if (cause == 0 && fsync(file) != 0 && errno != EINVAL)
        cause = errno;
    cause = close_after(file, cause);
    if (cause == 0 && rename(temporary, path) != 0)
        cause = errno;
    if (cause)
        unlink(temporary);
    return cause;
}

/* For a file that may be written but not replaced: one that is mounted into a container, or lies in
 * a folder that is read-only or sticky. The room is reserved first, so that a full disk is met
 * before anything is changed. */
static int overwrite_file(const char *path, const struct stat *older, const char *text)
{
    const int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    const off_t length = (off_t)strlen(text), growth = length - older->st_size;
    int cause = growth > 0 ? posix_fallocate(file, older->st_size, growth) : 0;
    const off_t final_length = cause ? older->st_size : length;
    if (cause == 0)
        cause = write_all(file, text);
    if (ftruncate(file, final_length) != 0 && cause == 0)
        cause = errno;
    return close_after(file, cause);
}

static int write_over(const char *path, const struct stat *older, const char *text)
{
    if (access(path, W_OK) != 0)
        return errno;
    const int cause = replace_file(path, older, text);
    return cause == EBUSY || cause == EPERM || cause == EACCES || cause == EROFS
               ? overwrite_file(path, older, text)
               : cause;
}

static int write_path(const char *given, const char *text)
{
    char path[PATH_MAX];
    if (!*given || snprintf(path, sizeof path, "%s", given) >= PATH_MAX)
        return *given ? ENAMETOOLONG : ENOENT;
    const int cause = follow_links(path);
    if (cause)
        return cause;
    const int descriptor = named_descriptor(path);
    if (descriptor >= 0)
        return write_all(descriptor, text);
    struct stat older;
    if (stat(given, &older) != 0)
        return errno == ENOENT ? replace_file(path, NULL, text) : errno;
    if (S_ISREG(older.st_mode))
        return write_over(path, &older, text);
    const int stream = open(given, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    return stream < 0 ? errno : close_after(stream, write_all(stream, text));
}

static const char *advice_for(int cause)
{
    switch (cause) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return "Make room, or write to another disk. An older file of that name is unchanged.";
    case EPIPE:
        return "The reader closed the pipe before the end. Write to a file instead.";
    case EISDIR:
        return "Add a file name to the directory.";
    default:
        return "Name a file in a directory that exists and that you may write to.";
    }
}

slq_code slq_write_file(const char *path, const char *text, slq_error *error)
{
    const int cause = write_path(path, text);
    return cause == 0 ? SLQ_OK
                      : error_set(error, SLQ_ERROR_FILE, advice_for(cause), "cannot write '%s': %s",
                                  path, strerror(cause));
}
