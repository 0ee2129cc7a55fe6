#include "panels/blocks.h"

#include "common/traits.h"
#include "draw/input.h"
#include "network/agents.h"
#include "session/edits.h"
#include "session/replay.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A run shorter than this would only flicker. */
#define LIVE_AFTER_SECONDS 0.15
#define LEAST_HEAT_DECADES 0.7
#define MOST_HEAT_DECADES 3.0
enum { CHANGE_FRAMES = 2 };

static block_map map_blocks(const slq_layout *layout, slq_matrix magnitude,
                            const shared_design *design)
{
    block_map map = {.layout = layout,
                     .rows = slq_layout_groups(layout, SLQ_INPUTS),
                     .cols = slq_layout_groups(layout, SLQ_MEASUREMENTS),
                     .magnitude = magnitude,
                     .design = design};
    for (int col = 0; magnitude.data && col < map.cols; col++)
        for (int row = 0; row < map.rows; row++) {
            map.count += block_is_on(&map, row, col);
            heat_cover(&map.heat, slq_entry(magnitude, row, col));
        }
    return map;
}

block_map blocks_of_design(const shared_design *design)
{
    return map_blocks(design->data->layout, design->magnitude, design);
}

static bool shows_iterate(const session_state *session)
{
    const slq_snapshot *latest = run_latest_snapshot(session->run);
    if (!latest || session->replay.number > 0)
        return latest != NULL;
    if (!run_is_running(session->run) || session->freshness == DESIGN_CURRENT)
        return false;
    if (!session->design || session->replay.paused)
        return latest->stage != SLQ_STAGE_LQR || latest->blocks > 0;
    return !stage_is_preparation(latest->stage) && latest->seconds > LIVE_AFTER_SECONDS;
}

static block_map choose_blocks(const session_state *session, const panel_selection *selection)
{
    const shared_design *design = session->design;
    if (shows_iterate(session)) {
        const history_frame *frames = session->run->history.frames;
        int index = replay_index(session);
        block_map map =
            map_blocks(session_layout(session), frames[index].snapshot->magnitude, NULL);
        map.before = frames[larger(0, index - CHANGE_FRAMES)].snapshot->magnitude;
        return map;
    }
    /* The cursor must be on blocks that can be pinned, even if nothing has been found for them. */
    if (!design || (selection->focus == PANEL_GAIN &&
                    !same_groups(design->data->layout, session_layout(session))))
        return map_blocks(session_layout(session), (slq_matrix){0}, NULL);
    block_map map = blocks_of_design(design);
    const shared_design *other = session->reference ? session->reference : session->previous;
    map.stale = session->freshness == DESIGN_STALE;
    if (other && !map.stale && same_groups(other->data->layout, map.layout))
        map.before = other->magnitude;
    return map;
}

block_map blocks_on_show(const session_state *session, const panel_selection *selection)
{
    block_map map = choose_blocks(session, selection);
    if (same_groups(map.layout, session_layout(session)))
        map.rules = session_layout(session);
    return map;
}

const char *blocks_standing(const block_map *map)
{
    return map->stale ? "stale: " : map->design ? "" : "iterate: ";
}

bool block_is_on(const block_map *map, int row, int col)
{
    assert(row >= 0 && row < map->rows && col >= 0 && col < map->cols);
    if (map->design)
        return slq_reads(map->design->data->pattern, row, col);
    return map->magnitude.data && slq_entry(map->magnitude, row, col) != 0;
}

int blocks_in_row(const block_map *map, int row)
{
    int count = 0;
    for (int col = 0; col < map->cols; col++)
        count += block_is_on(map, row, col);
    return count;
}

int block_change(const block_map *map, int row, int col)
{
    if (!map->before.data)
        return 0;
    return (slq_entry(map->magnitude, row, col) != 0) - (slq_entry(map->before, row, col) != 0);
}

void heat_cover(heat_scale *scale, double size)
{
    if (size > 0 && isfinite(size))
        *scale =
            (heat_scale){scale->high > 0 ? fmin(scale->low, size) : size, fmax(scale->high, size)};
}

int heat_level(heat_scale scale, double size)
{
    double decades =
        fmin(MOST_HEAT_DECADES, fmax(LEAST_HEAT_DECADES, log10(scale.high / scale.low)));
    double share = 1 + log10(size / scale.high) / decades;
    return (int)fmin(HEAT_LEVELS - 1, fmax(0, share * HEAT_LEVELS));
}

wchar_t heat_shade(int level)
{
    return L"░░▒▒▓█"[level];
}

void blocks_click(const ui_event *event)
{
    panel_selection *selection = event_selection(event);
    int rows = blocks_on_show(event->session, selection).rows;
    selection->row = event->item % rows;
    selection->col = event->item / rows;
}

void blocks_set_rule(const ui_event *event)
{
    const panel_selection *selection = event_selection(event);
    block_map map = blocks_on_show(event->session, selection);
    int row = selection->row, col = selection->col;
    if (!map.rules) {
        session_notify(event->session, NOTICE_WARNING,
                       "These blocks are those of an earlier partition.");
        return;
    }
    slq_link_rule old = slq_layout_rule(map.rules, row, col);
    slq_link_rule rule = event->key == 'p'   ? SLQ_LINK_PINNED
                         : event->key == 'f' ? SLQ_LINK_FORBIDDEN
                                             : SLQ_LINK_FREE;
    if (event->key == PRESS_ENTER) {
        bool on = old == SLQ_LINK_FREE ? block_is_on(&map, row, col) : old == SLQ_LINK_PINNED;
        rule = on ? SLQ_LINK_FORBIDDEN : SLQ_LINK_PINNED;
    }
    edit_rule(event->session, row, col, rule == old ? SLQ_LINK_FREE : rule);
}

/* The price that the model's file gives, unless that is none. */
static double usual_price(const session_state *session, int row, int col)
{
    const shared_model *original = session->files.original;
    if (!original || !same_groups(original->data->layout, session_layout(session)))
        return 1;
    double price = slq_layout_price(original->data->layout, row, col);
    return price > 0 ? price : 1;
}

static void price_local(session_state *session, const int *col_of_row)
{
    const slq_layout *layout = session_layout(session);
    int rows = slq_layout_groups(layout, SLQ_INPUTS), agents = 0;
    bool charged = false;
    for (int row = 0; row < rows; row++) {
        agents += col_of_row[row] >= 0;
        charged |= col_of_row[row] >= 0 && slq_layout_price(layout, row, col_of_row[row]) > 0;
    }
    if (agents == 0) {
        session_notify(session, NOTICE_WARNING,
                       "No block is local: no group of inputs has measurements of its own. "
                       "Give the two groups of an agent the same name.");
        return;
    }
    slq_layout *draft = edit_copy_layout(session);
    slq_error error;
    for (int row = 0; draft && row < rows; row++) {
        int col = col_of_row[row];
        if (col >= 0 &&
            slq_layout_set_price(draft, row, col, charged ? 0 : usual_price(session, row, col),
                                 &error) != SLQ_OK) {
            session_show_error(session, &error);
            slq_layout_destroy(draft);
            return;
        }
    }
    if (draft)
        session_notify(session, NOTICE_INFO, "%s %s", say_count(agents, "local block").text,
                       charged ? "made free: γ prices communication alone." : "charged again.");
    edit_layout(session, draft);
}

void blocks_price_local(const ui_event *event)
{
    int *col_of_row =
        agents_pair(event->session->setup.model->data, session_layout(event->session));
    if (col_of_row)
        price_local(event->session, col_of_row);
    else
        session_lacks_memory(event->session);
    free(col_of_row);
}
