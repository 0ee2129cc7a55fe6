#include "dialogs/plant_picture.h"

#include "draw/label.h"
#include "panels/blocks.h"
#include "session/regroup.h"

#include <math.h>
#include <stdlib.h>

enum { RULE = -1, GUTTER = -2, LONGEST_NAME = 14, HEAD_ROWS = 3 };
/* The narrowest leaves a column's name room for three digits. */
enum { NARROWEST_CELL = 2, WIDEST_CELL = 11 };

/* The columns are the states, a gutter and the inputs, with a rule between groups. The rows are
 * the first `rows` of these. */
typedef struct {
    const slq_model_data *plant;
    int *tracks;
    int count, rows;
    int cursor, pitch, longest; /* the last is the width of the longest name */
    int widest_number;
    heat_scale heat[2]; /* of A, and of B2 */
} picture;

static bool add_axis(picture *self, slq_axis axis, int offset)
{
    const slq_layout *layout = self->plant->layout;
    int *order = entries_by_group(layout, axis);
    if (!order)
        return false;
    for (int i = 0; i < slq_layout_size(layout, axis); i++) {
        if (i > 0 && slq_layout_group_of(layout, axis, order[i]) !=
                         slq_layout_group_of(layout, axis, order[i - 1]))
            self->tracks[self->count++] = RULE;
        self->tracks[self->count++] = offset + order[i];
    }
    free(order);
    return true;
}

static double entry_at(const slq_model_data *plant, int state, int column)
{
    return column < plant->states ? slq_entry(plant->A[0], state, column)
                                  : slq_entry(plant->B2[0], state, column - plant->states);
}

static double size_at(const picture *self, int state, int column)
{
    return fabs(entry_at(self->plant, state, column));
}

static phrase say_entry(const picture *self, int state, int column)
{
    return say_number(entry_at(self->plant, state, column), 2);
}

static int track_width(const picture *self, int track)
{
    return track == RULE ? 1 : track == GUTTER ? 3 : self->pitch;
}

static phrase label_of(const slq_model_data *plant, int track, int width, view area)
{
    const bool is_state = track < plant->states;
    return label_of_entry(plant->layout, is_state ? SLQ_STATES : SLQ_INPUTS,
                          is_state ? track : track - plant->states, width, area.canvas->ascii);
}

static void draw_entry(const picture *self, view spot, int state, int column)
{
    if (state == RULE || column == RULE) {
        view_fill(spot, INK_FAINT, state != RULE ? L'│' : column != RULE ? L'─' : L'┼');
        return;
    }
    double size = size_at(self, state, column);
    bool crossed = state == self->cursor || column == self->cursor;
    int level = heat_level(self->heat[column >= self->plant->states], size);
    int inset = spot.width > 3;
    if (size == 0)
        view_put(spot, (spot.width - 1) / 2, 0, crossed ? INK_ACCENT | BOLD : INK_FAINT,
                 crossed ? L'•' : L'·');
    else if (spot.width > self->widest_number)
        view_centre(spot, 0, (INK_HEAT + (text_style)level) | BOLD,
                    say_entry(self, state, column).text);
    else
        view_fill(view_part(spot, inset, 0, spot.width - 2 * inset, 1),
                  INK_HEAT + (text_style)level,
                  spot.canvas->colour && !spot.canvas->ascii ? L'▇' : heat_shade(level));
}

/* Names alternate between two rows, which gives each the width of two columns. */
static void draw_head(const picture *self, view field, int x, int tier, int track)
{
    const int room = 2 * self->pitch - 1;
    const phrase name = label_of(self->plant, track, room, field);
    const int width = view_measure(field, name.text);
    const bool selected = track == self->cursor;
    if (width <= room)
        view_text(field, x + (self->pitch - width) / 2, 1 + tier,
                  selected ? INK_ACCENT | BOLD | REVERSE : INK_PLAIN, name.text);
    else if (selected)
        view_put(field, x + (self->pitch - 1) / 2, HEAD_ROWS - 1, INK_ACCENT | BOLD, L'▼');
    view_mark(view_part(field, x, 0, self->pitch, field.height), (hotspot){.item = track + 1});
}

/* The first column from which the cursor's is near the middle, or the last is at the edge. */
static int first_column(const picture *self, int at, int width)
{
    int end = at, used = 0;
    while (end < self->count && used < width / 2)
        used += track_width(self, self->tracks[end++]);
    int first = at;
    while (first > 0 && used + track_width(self, self->tracks[first - 1]) <= width)
        used += track_width(self, self->tracks[--first]);
    return first;
}

/* They start at `margin`, into which the first name may reach. */
static void draw_columns(const picture *self, view field, int margin, int at, int top)
{
    int first = first_column(self, at, field.width - margin);
    for (int k = first, x = margin, named = 0; k < self->count && x < field.width; k++) {
        int column = self->tracks[k], width = track_width(self, column);
        view strip = view_part(field, x, 0, width, field.height);
        if (k == first || self->tracks[k - 1] == GUTTER)
            view_text(field, x, 0, BOLD, k < self->rows ? "A" : k > self->rows ? "B2" : "");
        for (int row = top;
             column != GUTTER && row < self->rows && row - top + HEAD_ROWS < field.height; row++)
            draw_entry(self, view_row(strip, row - top + HEAD_ROWS), self->tracks[row], column);
        if (column >= 0)
            draw_head(self, field, x, self->longest < self->pitch ? 1 : named++ % 2, column);
        x += width;
    }
}

static void draw_tracks(picture *self, view area)
{
    const slq_model_data *plant = self->plant;
    int at = 0, rules = 2;
    for (int k = 0; k < self->count; k++) {
        int track = self->tracks[k];
        at = track == self->cursor && track >= 0 ? k : at;
        rules += track < 0;
        if (track >= 0)
            self->longest = larger(
                self->longest, view_measure(area, label_of(plant, track, LONGEST_NAME, area).text));
        for (int state = 0; track >= 0 && state < plant->states; state++)
            heat_cover(&self->heat[track >= plant->states], size_at(self, state, track));
    }
    const int margin = self->longest + 1;
    self->pitch = clamp((area.width - margin - rules) / (plant->states + plant->inputs),
                        NARROWEST_CELL, WIDEST_CELL);
    for (int column = 0; column < plant->states + plant->inputs; column++)
        for (int state = 0; state < plant->states && self->widest_number < self->pitch; state++)
            self->widest_number = larger(self->widest_number,
                                         view_measure(area, say_entry(self, state, column).text));
    /* An input's column is followed to the state that it drives hardest. */
    int row = at;
    for (int k = 0; at > self->rows && k < self->rows; k++)
        if (self->tracks[k] >= 0 &&
            (row == at || size_at(self, self->tracks[k], self->cursor) >
                              size_at(self, self->tracks[row], self->cursor)))
            row = k;
    int top = scroll_to(row, area.height - HEAD_ROWS, self->rows);
    for (int k = top; k < self->rows && k - top + HEAD_ROWS < area.height; k++) {
        view label = view_part(area, 0, k - top + HEAD_ROWS, margin - 1, 1);
        if (self->tracks[k] < 0)
            continue;
        view_right(label, label.width, 0,
                   self->tracks[k] == self->cursor ? INK_ACCENT | BOLD | REVERSE : INK_PLAIN,
                   label_of(plant, self->tracks[k], LONGEST_NAME, area).text);
        view_mark(label, (hotspot){.item = self->tracks[k] + 1});
    }
    draw_columns(self, area, margin, at, top);
}

void plant_picture_draw(view area, const slq_model_data *plant, int cursor)
{
    picture self = {.plant = plant, .cursor = cursor};
    self.tracks = calloc(2 * ((size_t)plant->states + (size_t)plant->inputs), sizeof *self.tracks);
    if (self.tracks && add_axis(&self, SLQ_STATES, 0)) {
        self.rows = self.count;
        self.tracks[self.count++] = GUTTER;
        if (add_axis(&self, SLQ_INPUTS, plant->states))
            draw_tracks(&self, area);
    }
    free(self.tracks);
}

phrase plant_picture_say_entries(const slq_model_data *plant, int cursor, view area)
{
    const bool is_state = cursor < plant->states;
    phrase text = say("%s", is_state ? "its row:" : "it drives:");
    int count = 0;
    for (int k = 0; k < plant->states + (is_state ? plant->inputs : 0); k++) {
        const double entry = is_state ? entry_at(plant, cursor, k) : entry_at(plant, k, cursor);
        if (entry != 0)
            say_more(&text, "%s %s %s", count++ ? "," : "",
                     label_of(plant, k, LONGEST_NAME, area).text, say_number(entry, 3).text);
    }
    say_more(&text, "%s", count ? "" : " nothing");
    return text;
}
