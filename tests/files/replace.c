/* slq_write_file, in an empty directory for each test. */
#include "check.h"

#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static slq_error error;

/* Counts the entries of the directory, hidden ones too, and may remove them. */
static size_t visit_entries(bool removing)
{
    glob_t found = {0};
    glob("*", 0, NULL, &found);
    glob(".[!.]*", GLOB_APPEND, NULL, &found);
    const size_t count = found.gl_pathc;
    for (size_t k = 0; removing && k < count; k++)
        remove(found.gl_pathv[k]);
    globfree(&found);
    return count;
}

static int enter_directory(void **state)
{
    char *path = strdup("/tmp/sparselq-test-XXXXXX");
    *state = path;
    return path && mkdtemp(path) ? chdir(path) : -1;
}

static int leave_directory(void **state)
{
    visit_entries(true);
    const int failed = chdir("/") || rmdir(*state);
    free(*state);
    return failed;
}

static void assert_stream(int file, const char *expected)
{
    char text[64] = "";
    assert_true(read(file, text, sizeof text - 1) >= 0);
    close(file);
    assert_string_equal(text, expected);
}

static void assert_file(const char *path, const char *expected)
{
    assert_stream(open(path, O_RDONLY), expected);
}

static mode_t mode_of(const char *path)
{
    struct stat status;
    assert_int_equal(lstat(path, &status), 0);
    return status.st_mode;
}

static void assert_refused(const char *path, const char *cause)
{
    assert_int_equal(slq_write_file(path, "a longer text", &error), SLQ_ERROR_FILE);
    assert_non_null(strstr(error.cause, cause));
}

static void test_permissions_follow_the_umask_or_the_older_file(void **state)
{
    (void)state;
    umask(027);
    assert_ok(slq_write_file("file", "first", &error), &error);
    assert_int_equal(mode_of("file"), S_IFREG | 0640);
    assert_int_equal(chmod("file", 0604), 0);
    assert_ok(slq_write_file("./file", "next", &error), &error);
    assert_int_equal(mode_of("file"), S_IFREG | 0604);
    assert_file("file", "next");
    assert_int_equal(visit_entries(false), 1);
}

static void test_an_access_list_is_kept(void **state)
{
    (void)state;
    static const char name[] = "system.posix_acl_access";
    /* Version 2, then a tag, rights and an id each: u::rw, u:0:rw, g::-, m::rw, o::-. */
    static const char list[] = "\2\0\0\0"
                               "\1\0\6\0\377\377\377\377"
                               "\2\0\6\0\0\0\0\0"
                               "\4\0\0\0\377\377\377\377"
                               "\20\0\6\0\377\377\377\377"
                               "\40\0\0\0\377\377\377\377";
    assert_ok(slq_write_file("file", "first", &error), &error);
    if (setxattr("file", name, list, sizeof list - 1, 0) != 0)
        skip();
    assert_ok(slq_write_file("file", "next", &error), &error);
    char kept[sizeof list];
    assert_int_equal(getxattr("file", name, kept, sizeof kept), sizeof list - 1);
    assert_memory_equal(kept, list, sizeof list - 1);
    assert_file("file", "next");
}

static void test_links_stay_links(void **state)
{
    (void)state;
    assert_int_equal(mkdir("folder", 0700), 0);
    assert_int_equal(symlink("../file", "folder/inner") | symlink("folder/inner", "outer"), 0);
    assert_ok(slq_write_file("outer", "made", &error), &error);
    assert_ok(slq_write_file("outer", "replaced", &error), &error);
    assert_true(S_ISLNK(mode_of("outer")) && S_ISLNK(mode_of("folder/inner")));
    assert_file("file", "replaced");
    assert_int_equal(unlink("folder/inner") | symlink("loop", "loop"), 0);
    assert_refused("loop", "symbolic links");
}

static void test_a_full_disk_leaves_the_older_file(void **state)
{
    (void)state;
    assert_ok(slq_write_file("file", "older", &error), &error);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8, before.rlim_max});
    const slq_code replaced = slq_write_file("file", "more than eight bytes", &error);
    const slq_code created = slq_write_file("other", "more than eight bytes", &error);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_true(replaced == SLQ_ERROR_FILE && created == SLQ_ERROR_FILE);
    assert_file("file", "older");
    assert_int_equal(visit_entries(false), 1);
}

static void test_a_file_in_a_read_only_folder_is_written_in_place(void **state)
{
    (void)state;
    enum { NOBODY = 65534 };
    assert_ok(slq_write_file("file", "older", &error), &error);
    assert_int_equal(chmod("file", 0666) | chmod(".", 0555), 0);
    /* No permission stops root. */
    const uid_t user = geteuid();
    const bool is_bound = user != 0 || seteuid(NOBODY) == 0;
    const slq_code created = slq_write_file("other", "new", &error);
    const slq_code grown = slq_write_file("file", "a longer text", &error);
    const slq_code shrunk = slq_write_file("file", "shorter", &error);
    assert_int_equal(seteuid(user) | chmod(".", 0700), 0);
    if (!is_bound)
        skip();
    assert_true(created == SLQ_ERROR_FILE && grown == SLQ_OK && shrunk == SLQ_OK);
    assert_file("file", "shorter");
    assert_int_equal(visit_entries(false), 1);
}

static void test_a_pipe_is_written_to_and_may_close(void **state)
{
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    const int reading = open("pipe", O_RDONLY | O_NONBLOCK), writing = open("pipe", O_WRONLY);
    assert_ok(slq_write_file("pipe", "through", &error), &error);
    assert_true(S_ISFIFO(mode_of("pipe")));
    assert_stream(reading, "through");
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", writing);
    assert_refused(path, "Broken pipe");
    close(writing);
}

/* As /dev/stdout does after `>> log`. */
static void test_a_link_to_a_descriptor_appends(void **state)
{
    (void)state;
    assert_ok(slq_write_file("log", "one ", &error), &error);
    const int log = open("log", O_WRONLY | O_APPEND);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", log);
    assert_int_equal(symlink(path, "stdout"), 0);
    assert_ok(slq_write_file("stdout", "two", &error), &error);
    close(log);
    assert_file("log", "one two");
}

static void test_places_that_cannot_be_written(void **state)
{
    (void)state;
    assert_refused(".", "Is a directory");
    assert_refused("", "No such file");
    assert_refused("absent/", "No such file");
    assert_refused("absent/file", "No such file");
    assert_int_equal(visit_entries(false), 0);
}

#define IN_DIRECTORY(test) cmocka_unit_test_setup_teardown(test, enter_directory, leave_directory)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_DIRECTORY(test_permissions_follow_the_umask_or_the_older_file),
        IN_DIRECTORY(test_an_access_list_is_kept),
        IN_DIRECTORY(test_links_stay_links),
        IN_DIRECTORY(test_a_full_disk_leaves_the_older_file),
        IN_DIRECTORY(test_a_file_in_a_read_only_folder_is_written_in_place),
        IN_DIRECTORY(test_a_pipe_is_written_to_and_may_close),
        IN_DIRECTORY(test_a_link_to_a_descriptor_appends),
        IN_DIRECTORY(test_places_that_cannot_be_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
