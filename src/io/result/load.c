/* Opening design and sweep files, by their `format` line. */
#include "io/result/design_read.h"
#include "io/write/formats.h"
#include "io/yaml/document.h"
#include "io/yaml/values.h"
#include "result/design.h"

#include <string.h>

typedef enum { A_DESIGN, A_SWEEP } content;

/* Whether `text` names this format, in any version. */
static bool is_version_of(const char *text, const char *format)
{
    return strncmp(text, format, strcspn(format, "/") + 1) == 0;
}

static bool read_format(reader *in, const node *mapping, content *kind)
{
    const char *advice = "Give a file that 'sparselq solve' or 'sparselq sweep' wrote.";
    const node *format = node_find(mapping, "format");
    if (node_find(mapping, "A") || node_find(mapping, "vertices"))
        return READER_FAIL(in, mapping->at, advice, "this is a model, not a design");
    if (!format)
        return READER_FAIL(in, mapping->at, advice,
                           "this is not a design: it has no line 'format: " DESIGN_FORMAT "'");
    const char *text = format->kind == NODE_SCALAR ? format->text : "";
    *kind = is_version_of(text, SWEEP_FORMAT) ? A_SWEEP : A_DESIGN;
    const char *known = *kind == A_SWEEP ? SWEEP_FORMAT : DESIGN_FORMAT;
    const char *latest = *kind == A_SWEEP ? SWEEP_FORMAT_2 : DESIGN_FORMAT_2;
    if (strcmp(text, known) == 0 || strcmp(text, latest) == 0)
        return true;
    if (is_version_of(text, known))
        return READER_FAIL(in, format->at, "Open it with the later sparselq that wrote it.",
                           "the format is '%s', but sparselq %s reads only %s and %s",
                           node_excerpt(format).text, slq_version(), known, latest);
    return READER_FAIL(in, format->at, advice, "this is not a design: its format is '%s'",
                       node_excerpt(format).text);
}

static bool read_one_design(reader *in, const node *mapping, slq_design **design)
{
    content kind = A_DESIGN;
    if (!read_format(in, mapping, &kind))
        return false;
    if (kind == A_SWEEP)
        return READER_FAIL(
            in, mapping->at,
            "Take one design from it: sparselq export FILE --blocks N --format yaml.",
            "this is a sweep, not one design");
    return read_design(in, mapping, design);
}

/* A curve is of one plant and one partition, by rising block count. */
static bool continues_sweep(reader *in, const node *mapping, const slq_sweep *sweep)
{
    const int count = slq_sweep_count(sweep);
    if (count < 2)
        return true;
    const slq_design_data *before = slq_design_get(slq_sweep_design(sweep, count - 2));
    const slq_design_data *own = slq_design_get(slq_sweep_design(sweep, count - 1));
    const char *fault =
        strcmp(own->model_fingerprint, before->model_fingerprint) != 0 ? "is for another plant than"
        : own->period != before->period || own->order != before->order ||
                own->allow_drift != before->allow_drift
            ? "is of another kind than"
        : !slq_layout_equal(own->layout, before->layout) ? "has other groups, names or links than"
        : slq_pattern_count(own->pattern) < slq_pattern_count(before->pattern)
            ? "has fewer blocks than"
            : NULL;
    return !fault || READER_FAIL(in, mapping->at, SOLVE_AGAIN,
                                 "design %d of the sweep %s the one before it", count, fault);
}

static bool append_design(reader *in, const node *mapping, slq_sweep *sweep)
{
    slq_design *design = NULL;
    return read_one_design(in, mapping, &design) &&
           reader_adopt(in, mapping->at, sweep_append(sweep, design, in->error)) &&
           continues_sweep(in, mapping, sweep);
}

static bool read_sweep(reader *in, const node *root, slq_sweep *sweep)
{
    content kind = A_DESIGN;
    if (!read_format(in, root, &kind))
        return false;
    if (kind == A_DESIGN)
        return append_design(in, root, sweep);
    const node *designs = node_find(root, "designs");
    if (!designs)
        return READER_FAIL(in, root->at, SOLVE_AGAIN, "the sweep has no 'designs'");
    if (!expect_list(in, designs, "designs", -1, SOLVE_AGAIN))
        return false;
    for (int k = 0; k < designs->count; k++)
        if (!append_design(in, &designs->items[k], sweep))
            return false;
    return true;
}

static reader reader_for(const char *path, slq_error *error)
{
    return (reader){.label = strcmp(path, "-") == 0 ? "standard input" : path, .error = error};
}

slq_code slq_design_load(const char *path, slq_design **design, slq_error *error)
{
    reader in = reader_for(path, error);
    document file;
    *design = NULL;
    if (document_load(&in, path, &file))
        read_one_design(&in, &file.root, design);
    return reader_finish(&in);
}

slq_code slq_sweep_load(const char *path, slq_sweep **sweep, slq_error *error)
{
    reader in = reader_for(path, error);
    document file;
    if (!reader_adopt(&in, (place){0}, slq_sweep_create(sweep, error)) ||
        !document_load(&in, path, &file) || !read_sweep(&in, &file.root, *sweep)) {
        slq_sweep_destroy(*sweep);
        *sweep = NULL;
    }
    return reader_finish(&in);
}
