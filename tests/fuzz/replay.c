/* Runs a harness on every file of a folder, as a test that needs no libFuzzer. */
#include "fuzz.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The bytes get a block of their exact size, so that a sanitizer sees a read past them. */
static void replay(const char *path)
{
    FILE *file = fopen(path, "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, "a seed can be opened");
    const long length = ftell(file);
    require(length > 0 && fseek(file, 0, SEEK_SET) == 0, "a seed is not empty");
    uint8_t *bytes = malloc((size_t)length);
    require(bytes && fread(bytes, (size_t)length, 1, file) == 1, "a seed can be read");
    fclose(file);
    LLVMFuzzerTestOneInput(bytes, (size_t)length);
    free(bytes);
}

int main(int count, char **arguments)
{
    glob_t seeds = {0};
    require(count == 2 && chdir(arguments[1]) == 0 && glob("*", 0, NULL, &seeds) == 0,
            "the argument is a folder of seeds");
    puts("1..1");
    for (size_t k = 0; k < seeds.gl_pathc; k++) {
        fprintf(stderr, "%s\n", seeds.gl_pathv[k]);
        replay(seeds.gl_pathv[k]);
    }
    puts("ok 1 - seeds and findings");
    globfree(&seeds);
    return 0;
}
