#include "io/matrix/csv.h"

#include "io/matrix/labels.h"
#include "io/text/characters.h"
#include "io/text/number.h"

/* Numbers, or the text above them, are told apart within this many lines. */
enum { MAX_HEADINGS = 16, BLANKS = ' ' };

typedef struct {
    const char *text; /* without quotes or blanks around it */
    size_t length;
} cell;

/* Walks the cells of one line. `at` is NULL after the last. */
typedef struct {
    const char *at, *end;
    char separator;
} row;

static const char *skip_padding(const row *cells, const char *at)
{
    while (at < cells->end && blank_length(at) > 0 && (*at != '\t' || cells->separator != '\t'))
        at += blank_length(at);
    return at;
}

static bool ends_cell(const row *cells, const char *at)
{
    return at >= cells->end ||
           (cells->separator == BLANKS ? blank_length(at) > 0 : *at == cells->separator);
}

static cell next_cell(row *cells)
{
    const char *start = skip_padding(cells, cells->at), *at = start;
    for (bool quoted = false; at < cells->end && (quoted || !ends_cell(cells, at)); at++)
        quoted ^= *at == '"';
    const char *end = at;
    while (end > start && is_one_of(end[-1], " \t"))
        end--;
    at = skip_padding(cells, at);
    cells->at = at >= cells->end ? NULL : at + (cells->separator != BLANKS);
    if (end - start >= 2 && *start == '"' && end[-1] == '"')
        return (cell){start + 1, (size_t)(end - start - 2)};
    return (cell){start, (size_t)(end - start)};
}

/* Empty cells at the end, which spreadsheets leave, are no part of the row. */
static row row_at(const char *line, char separator)
{
    const char *end = line_end(line);
    while (end > line && (is_one_of(end[-1], " \t") || end[-1] == separator))
        end--;
    return (row){line, end, separator};
}

/* A spreadsheet's error, such as #N/A, is no comment: its row must not be dropped. */
static bool is_content(const char *line)
{
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    line += strspn(line, " \t,;|");
    for (size_t k = 0; *line == '#' && k < sizeof errors / sizeof *errors; k++)
        if (starts_with(line, errors[k]))
            return true;
    return *line != '\0' && !is_one_of(*line, "\n%#") && !is_foreign_comment(line);
}

/* The first line from here on that is not empty or a comment; NULL where there is none. */
static const char *content_from(const char *line)
{
    while (*line && !is_content(line)) {
        line = line_end(line);
        line += *line == '\n';
    }
    return *line ? line : NULL;
}

static const char *next_line(const char *line)
{
    return content_from(line_end(line));
}

/* Goes by the last line that has several cells, because a title may hold any punctuation. */
static char find_separator(const char *first)
{
    const char *line = first;
    for (const char *next = first; next; next = next_line(next)) {
        const char *start = skip_blanks(next);
        if (start + strcspn(start, " \t,;|\n") < row_at(next, BLANKS).end)
            line = next;
    }
    bool seen[128] = {false}, quoted = false, parted = false;
    line = skip_blanks(line);
    for (const char *at = line; *at && *at != '\n'; at++) {
        quoted ^= *at == '"';
        if (quoted || (unsigned char)*at >= sizeof seen)
            continue;
        /* A blank that alone parts two numbers makes any comma a decimal one. */
        const bool parts = at > line && is_digit(at[-1]) && starts_number(skip_blanks(at + 1));
        seen[(unsigned char)*at] |= (*at != '\t' && *at != ' ') || parts;
        parted |= *at == ',' && (at == line || !is_digit(at[-1]) || !is_digit(at[1]));
    }
    const char *last = row_at(line, ';').end;
    if (seen[';'] && (memchr(line, ';', (size_t)(last - line)) || !(seen[' '] || parted)))
        return ';';
    if (seen['|'])
        return '|';
    if (seen['\t'] || (!seen[','] && memchr(line, '\t', (size_t)(last - line))))
        return '\t';
    return seen[','] && (parted || !seen[' ']) ? ',' : BLANKS;
}

static bool is_numeric(cell given)
{
    double value = 0.0;
    return number_parse(given.text, given.length, '.', &value) != NUMBER_INVALID ||
           number_parse(given.text, given.length, ',', &value) != NUMBER_INVALID;
}

/* A name, and not a number that was mistyped or is missing. */
static bool is_label(cell given)
{
    return given.length > 0 && !is_numeric(given) && !starts_number(given.text) &&
           !is_one_of(*given.text, "#-+=") && !is_word(given.text, given.length, "NA") &&
           !is_word(given.text, given.length, "N/A");
}

typedef struct {
    int cells, grid, labels;
    bool starts_empty, starts_with_label;
    bool counts; /* after its first cell it has 0, 1, 2 ... or 1, 2, 3 ... */
} cell_counts;

static cell_counts count_cells(const char *line, char separator)
{
    cell_counts found = {0};
    bool from_zero = true, from_one = true;
    for (row cells = row_at(line, separator); cells.at; found.cells++) {
        const cell next = next_cell(&cells);
        double value = -1.0;
        if (found.cells == 0) {
            found.starts_empty = next.length == 0;
            found.starts_with_label = is_label(next);
        } else {
            number_parse(next.text, next.length, '.', &value);
            from_zero &= value == found.cells - 1;
            from_one &= value == found.cells;
        }
        found.grid += is_numeric(next);
        found.labels += is_label(next);
    }
    found.counts = from_zero || from_one;
    return found;
}

/* Column names, a title, or the column numbers that pandas writes beside an empty corner. */
static bool is_heading(cell_counts line, cell_counts below)
{
    if (line.grid == 0)
        return line.labels > 0;
    if (line.starts_empty)
        return line.counts && line.cells == below.cells && !below.starts_empty;
    return line.starts_with_label && line.labels >= line.grid && below.cells > 0 &&
           line.cells != below.cells;
}

typedef struct {
    reader *in;
    const char *name;
    locator places;
    const char *body;   /* the first line of numbers */
    const char *header; /* the last line above it, or NULL */
    char separator;
    bool has_index;
} table;

/* pandas and R leave the corner empty above a column of row numbers or names. */
static bool find_body(table *found, csv_options options)
{
    const char *first = found->body;
    bool corner = false;
    for (int k = 0; found->body && k < MAX_HEADINGS && options.header != LABELS_ABSENT; k++) {
        const char *next = next_line(found->body);
        const cell_counts line = count_cells(found->body, found->separator);
        const cell_counts below = next ? count_cells(next, found->separator) : (cell_counts){0};
        if (!(k == 0 && options.header == LABELS_PRESENT) && !is_heading(line, below))
            break;
        corner = line.starts_empty && !below.starts_empty;
        found->header = found->body;
        found->body = next;
    }
    if (!found->body)
        return READER_FAIL(found->in, locate(&found->places, first),
                           "Put each row of the matrix on a line, with commas between the numbers.",
                           "the file for %s holds no rows of numbers", found->name);
    found->has_index = options.index == LABELS_DETECT && !corner;
    for (const char *line = found->body; line && found->has_index; line = next_line(line)) {
        row cells = row_at(line, found->separator);
        found->has_index = is_label(next_cell(&cells)) && cells.at;
    }
    found->has_index |= options.index == LABELS_DETECT ? corner : options.index == LABELS_PRESENT;
    return true;
}

/* As in 1,250 or 1.250, which is either 1250 or 1.25. */
static bool may_group_thousands(cell given, const char *mark)
{
    const char *digits = given.text + strspn(given.text, "+-");
    return mark > digits && mark - digits <= 3 && *digits != '0' &&
           given.text + given.length == mark + 4 && strspn(mark + 1, "0123456789") >= 3;
}

/* A comma inside a cell is a decimal comma, if one of them cannot be anything else. */
static bool find_decimal_mark(const table *found, char *point)
{
    locator places = found->places;
    bool points = false, certain = false;
    cell first = {0};
    for (const char *line = found->body; line; line = next_line(line)) {
        row cells = row_at(line, found->separator);
        if (found->has_index)
            next_cell(&cells);
        while (cells.at) {
            const cell next = next_cell(&cells);
            const char *comma = memchr(next.text, ',', next.length);
            points |= memchr(next.text, '.', next.length) != NULL;
            if (!comma || !is_numeric(next))
                continue;
            certain |= !may_group_thousands(next, comma);
            first = first.text ? first : next;
        }
    }
    *point = first.text ? ',' : '.';
    if (!first.text)
        return true;
    if (points || !certain)
        return READER_FAIL(
            found->in, locate(&places, first.text),
            "Save the file with decimal points, and without separators of thousands.",
            "the comma in '%s' may be a decimal comma or a separator of thousands",
            excerpt_of(first.text, first.length).text);
    return reader_note(found->in, locate(&places, first.text), "",
                       "%s was read with decimal commas", found->name);
}

static bool add_rows(table *found, number_grid *grid)
{
    for (const char *line = found->body; line; line = next_line(line)) {
        const place start = locate(&found->places, line);
        row cells = row_at(line, found->separator);
        if (found->separator == BLANKS && cells.end[-1] == ';')
            cells.end--;
        if (found->has_index)
            next_cell(&cells);
        do {
            const cell next = cells.at ? next_cell(&cells) : (cell){cells.end, 0};
            const bool tight = next.text > line && next.text[-1] == ',';
            if (!grid_add(grid, next.text, next.length, locate(&found->places, next.text),
                          tight ? AFTER_TIGHT_COMMA : AFTER_GAP))
                return false;
        } while (cells.at);
        if (!grid_end_row(grid, start))
            return false;
    }
    return true;
}

static const char *keep_cell(reader *in, cell given)
{
    char *text = pool_take(&in->pool, given.length + 1, 1);
    return text ? memcpy(text, given.text, given.length) : NULL;
}

/* numpy.savetxt writes its header as a comment. NULL unless one stands just above the numbers. */
static const char *comment_above(const char *text, const char *body)
{
    const char *line = body > text ? body - 1 : body;
    while (line > text && line[-1] != '\n')
        line--;
    return line < body && is_one_of(*line, "#%") ? skip_blanks(line + 1) : NULL;
}

/* A header may or may not have a cell above the names of the rows. */
static bool apply_labels(const table *found, written_matrix *result)
{
    reader *in = found->in;
    const int height = result->values.rows, width = result->values.cols;
    const char **down = POOL_ARRAY(&in->pool, const char *, height);
    const char **across = POOL_ARRAY(&in->pool, const char *, width + 2);
    int rows = 0, cols = 0;
    for (const char *line = found->body; down && found->has_index && line && rows < height;
         line = next_line(line)) {
        row cells = row_at(line, found->separator);
        down[rows++] = keep_cell(in, next_cell(&cells));
    }
    for (row cells = found->header ? row_at(found->header, found->separator) : (row){0};
         across && cells.at && cols < width + 2;)
        across[cols++] = keep_cell(in, next_cell(&cells));
    if (in->pool.failed)
        return reader_no_memory(in);
    const bool has_corner = found->has_index && cols == width + 1;
    return order_by_labels(in, (text_list){down, rows},
                           (text_list){across + has_corner, cols - has_corner == width ? width : 0},
                           result);
}

/* pandas names the columns 0, 1, 2 ... unless it is told otherwise. */
static bool first_row_counts(matrix values)
{
    for (int j = 0; j < values.cols; j++)
        if (AT(values, 0, j) != j)
            return false;
    return values.rows > 1;
}

bool csv_read(reader *in, const char *text, const char *name, csv_options options,
              written_matrix *result)
{
    table found = {.in = in, .name = name, .places = {text, {1, 1}}, .body = content_from(text)};
    if (!found.body)
        return READER_FAIL(in, (place){0},
                           "Check that it is the right file, and that it was saved.",
                           "the file for %s is empty", name);
    const char *first = found.body;
    found.separator = find_separator(first);
    number_grid grid = grid_start(in, name, (place){1, 1});
    const bool complete = find_body(&found, options) && find_decimal_mark(&found, &grid.point) &&
                          add_rows(&found, &grid);
    if (!grid_finish(&grid, complete, result))
        return false;
    result->form = result->values.rows == 1 || result->values.cols == 1 ? FORM_FLAT : FORM_ROWS;
    result->may_have_header =
        options.header == LABELS_DETECT && found.body == first && first_row_counts(result->values);
    if (!found.header && !found.has_index && options.header == LABELS_DETECT)
        found.header = comment_above(text, found.body);
    return apply_labels(&found, result);
}
