/* Writes the table that src/io/model/bundled.h declares. Usage: embed OUTPUT.c MODEL.yaml... */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool embed(FILE *output, const char *path, int number)
{
    FILE *input = fopen(path, "rb");
    if (!input)
        return false;
    fprintf(output, "static const unsigned char text_%d[] = {\n", number);
    for (int byte = getc(input); byte != EOF; byte = getc(input))
        fprintf(output, byte == '\n' ? "%d,\n" : "%d,", byte);
    fputs("};\n", output);
    const bool whole = !ferror(input);
    return fclose(input) == 0 && whole;
}

static int fail(const char *path)
{
    perror(path);
    return EXIT_FAILURE;
}

int main(int count, char **arguments)
{
    FILE *output = count > 2 ? fopen(arguments[1], "w") : NULL;
    if (!output)
        return fail("embed OUTPUT.c MODEL.yaml...");
    fputs("#include \"io/model/bundled.h\"\n", output);
    for (int k = 2; k < count; k++)
        if (!embed(output, arguments[k], k))
            return fail(arguments[k]);
    fputs("const bundled_model BUNDLED_MODELS[] = {\n", output);
    for (int k = 2; k < count; k++) {
        const char *slash = strrchr(arguments[k], '/');
        const char *name = slash ? slash + 1 : arguments[k];
        fprintf(output, "{\"%.*s\", text_%d, sizeof text_%d},\n", (int)strcspn(name, "."), name, k,
                k);
    }
    fprintf(output, "};\nconst int BUNDLED_COUNT = %d;\n", count - 2);
    const bool whole = !ferror(output);
    return fclose(output) == 0 && whole ? EXIT_SUCCESS : fail(arguments[1]);
}
