/* An archive of NumPy's stands for the model that takes each matrix from it. As in a MAT-file, a
 * plain C is no part of the cost. */
#include "io/matrix/numpy_file.h"
#include "io/model/model_read.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *key, *array;
    bool needs_two_dimensions; /* or it is something else, such as a horizon or the poles */
} members[] = {
    {"A", "A", false}, {"A", "a", true},    {"B2", "B2", false}, {"B2", "B", false},
    {"B2", "b", true}, {"B1", "B1", false}, {"E", "E", true},    {"Q", "Q", false},
    {"R", "R", false}, {"N", "N", true},    {"C2", "C2", false}, {"D21", "D21", false},
};
enum { MEMBERS = sizeof members / sizeof *members, LINE = 32 };

static bool has_member(reader *in, const source *bytes, size_t k)
{
    written_matrix array = {.name = members[k].key};
    if (!npz_has_array(bytes, members[k].array))
        return false;
    if (!members[k].needs_two_dimensions)
        return true;
    if (!numpy_read(in, bytes, members[k].array, &array))
        return false;
    if (array.form != FORM_ROWS)
        reader_note(in, (place){0}, "", "'%s' is passed over, as it has no rows and columns",
                    members[k].array);
    return array.form == FORM_ROWS;
}

bool read_archive(reader *in, const source *bytes, const char *path, slq_model **model)
{
    const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path, *last = "";
    char *text = pool_take(&in->pool, MEMBERS + 2, LINE + 2 * strlen(file)), *end = text;
    if (!text)
        return reader_no_memory(in);
    int dynamics = 0;
    for (size_t k = 0; k < MEMBERS && in->code == SLQ_OK; k++) {
        if (strcmp(last, members[k].key) == 0 || !has_member(in, bytes, k))
            continue;
        last = members[k].key;
        dynamics += strcmp(last, "A") == 0 || strcmp(last, "B2") == 0;
        end = stpcpy(stpcpy(end, last), ": {file: '");
        for (const char *at = file; *at; at++)
            end = stpcpy(end, *at == '\'' ? "''" : (char[]){*at, '\0'});
        end = stpcpy(stpcpy(stpcpy(end, "', key: "), members[k].array), "}\n");
    }
    if (in->code != SLQ_OK)
        return false;
    if (dynamics < 2)
        return READER_FAIL(in, (place){0},
                           "Save them as numpy.savez(file, A=A, B=B), or name them in a model: "
                           "'A: {file: plant.npz, key: arr_0}'.",
                           "found no plant: the archive has no arrays A and B");
    if (npz_has_array(bytes, "dt") || npz_has_array(bytes, "Ts")) {
        written_matrix step = {.name = "dt"};
        if (!numpy_read(in, bytes, npz_has_array(bytes, "dt") ? "dt" : "Ts", &step))
            return false;
        /* Without a decimal point, the digits are the same in every locale. */
        int exponent = 0;
        const double digits = ldexp(frexp(step.values.data[0], &exponent), DBL_MANT_DIG);
        end +=
            snprintf(end, 2 * (size_t)LINE, "dt: %.0f * 2^%d\n", digits, exponent - DBL_MANT_DIG);
    }
    return read_model(in, &(source){text, (size_t)(end - text)}, path, model);
}
