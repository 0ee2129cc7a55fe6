#include "draw/label.h"

#include "draw/glyph.h"

#include <ctype.h>
#include <string.h>

enum { MOST_CHARACTERS = 256, NEVER = 2 * MOST_CHARACTERS };

typedef const char *(*name_getter)(const slq_layout *layout, slq_axis axis, int index);

typedef struct {
    int offset, width;
    int rank; /* 0 where it tells the name from another; higher ones are dropped first */
    bool kept;
} character;

typedef struct {
    const char *text;
    int count;
    character characters[MOST_CHARACTERS + 1]; /* and one for the end */
} split_name;

/* Returns its width. */
static int split(split_name *name, const char *text, bool ascii)
{
    const char *at = text;
    int total = 0;
    name->text = text;
    for (name->count = 0; *at && name->count < MOST_CHARACTERS; name->count++) {
        const int offset = (int)(at - text);
        const glyph shape = glyph_next(&at, ascii);
        name->characters[name->count] =
            (character){offset, shape.count * shape.width, NEVER, false};
        total += shape.count * shape.width;
    }
    name->characters[name->count] = (character){(int)(at - text), 0, NEVER, false};
    return total;
}

static bool is_digit_at(const split_name *name, int index)
{
    return index >= 0 && index < name->count &&
           isdigit((unsigned char)name->text[name->characters[index].offset]);
}

/* The first character that differs, with the whole of the number that it is part of. */
static void rank_difference(split_name *name, const char *other)
{
    int shared = 0, index = 0;
    while (name->text[shared] && name->text[shared] == other[shared])
        shared++;
    while (index + 1 < name->count && name->characters[index + 1].offset <= shared)
        index++;
    if (!is_digit_at(name, index) && is_digit_at(name, index - 1) &&
        isdigit((unsigned char)other[shared]))
        index--;
    name->characters[index].rank = 0;
    for (int step = -1; step <= 1 && is_digit_at(name, index); step += 2)
        for (int k = index; is_digit_at(name, k); k += step)
            name->characters[k].rank = 0;
}

/* The others by how far they follow the start or a difference. Of a name that lists members, as
 * x8..x15 does, the first stands for all. */
static void rank_rest(split_name *name)
{
    const char *range = strstr(name->text, "..");
    const size_t comma = strcspn(name->text, ",");
    const int stem =
        (int)(range && range < name->text + comma ? (size_t)(range - name->text) : comma);
    for (int k = 0, distance = 0; k < name->count && name->characters[k].offset < stem; k++) {
        distance = name->characters[k].rank == 0 ? 0 : distance + 1;
        name->characters[k].rank = distance;
    }
}

/* An ellipsis stands for each run that is dropped. */
static int kept_width(const split_name *name)
{
    int width = 0;
    for (int k = 0; k < name->count; k++)
        width += name->characters[k].kept ? name->characters[k].width
                                          : k == 0 || name->characters[k - 1].kept;
    return width;
}

static phrase join(const split_name *name, bool last_ellipsis)
{
    phrase text = {""};
    bool dropped = false;
    for (int k = 0; k < name->count; k++) {
        const character *at = &name->characters[k];
        if (at->kept)
            say_more(&text, "%s%.*s", dropped ? "…" : "", at[1].offset - at->offset,
                     name->text + at->offset);
        dropped = !at->kept;
    }
    say_more(&text, "%s", dropped && last_ellipsis ? "…" : "");
    return text;
}

static phrase shorten(const slq_layout *layout, slq_axis axis, name_getter get, int count,
                      int index, int width, bool ascii)
{
    split_name name;
    if (split(&name, get(layout, axis, index), ascii) <= width || name.count == 0)
        return say("%.*s", name.characters[name.count].offset, name.text);
    for (int other = 0; other < count; other++)
        if (other != index)
            rank_difference(&name, get(layout, axis, other));
    rank_rest(&name);
    for (int k = 0; k < name.count; k++)
        name.characters[k].kept = name.characters[k].rank == 0;
    const bool tight = kept_width(&name) > width && !name.characters[name.count - 1].kept;
    if (kept_width(&name) > width + tight)
        return say("%d", index + 1);
    for (int rank = 1; rank <= width; rank++)
        for (int k = 0; k < name.count; k++)
            if (name.characters[k].rank == rank && (k == 0 || name.characters[k - 1].kept)) {
                name.characters[k].kept = true;
                name.characters[k].kept = kept_width(&name) <= width + tight;
            }
    return join(&name, !tight);
}

phrase label_of_group(const slq_layout *layout, slq_axis axis, int group, int width, bool ascii)
{
    return shorten(layout, axis, slq_layout_group_name, slq_layout_groups(layout, axis), group,
                   width, ascii);
}

phrase label_of_entry(const slq_layout *layout, slq_axis axis, int entry, int width, bool ascii)
{
    return shorten(layout, axis, slq_layout_name, slq_layout_size(layout, axis), entry, width,
                   ascii);
}
