#include "explorer/bars.h"

#include "explorer/keys.h"

#include <string.h>

enum { GAP = 2 };

static int hint_width(view row, const key_binding *binding)
{
    return view_measure(row, binding->label) + 1 + view_measure(row, binding->brief) + GAP;
}

static int draw_hint(view row, int x, const key_binding *binding)
{
    int end = view_text(row, x, 0, INK_ACCENT | BOLD, binding->label);
    end = view_text(row, end + 1, 0, INK_PLAIN, binding->brief);
    view_mark(view_part(row, x, 0, end - x, 1), (hotspot){.key = binding->keys[0]});
    return end + GAP;
}

static bool is_last(const key_binding *binding)
{
    return binding->keys[0] == '?' || binding->keys[0] == 'q';
}

/* A table of keys, with an event for its owner. */
typedef struct {
    const key_binding *table; /* may be NULL */
    ui_event event;
} key_layer;

static const key_binding *find_key(key_layer layer, int key)
{
    layer.event.key = key;
    return keymap_find(layer.table, layer.event);
}

/* Those of the layer that fit before `end`, unless the layer `above` takes their key. */
static int draw_hints(view row, int x, int end, key_layer layer, key_layer above)
{
    const char *previous = "";
    for (const key_binding *binding = layer.table; binding && binding->label; binding++) {
        if (!binding->brief || is_last(binding) || strcmp(binding->brief, previous) == 0 ||
            find_key(layer, binding->keys[0]) != binding || find_key(above, binding->keys[0]))
            continue;
        if (x + hint_width(row, binding) > end)
            break;
        x = draw_hint(row, x, binding);
        previous = binding->brief;
    }
    return x;
}

void footer_draw(explorer_state *explorer, view row)
{
    dialog_base *dialog = explorer->dialogs.top;
    panel_id focus = dialog ? PANEL_NONE : explorer->panels.selection.focus;
    const key_binding *table = dialog ? dialog->kind->about.keys : main_topic.keys;
    key_layer general = {table, {explorer->session, .target = dialog ? (void *)dialog : explorer}};
    key_layer local = {panel_keys(focus),
                       {explorer->session, .target = explorer->panels.panels[focus]}};
    int end = row.width + GAP - 1;
    for (const key_binding *binding = table; binding->label; binding++)
        end -= is_last(binding) ? hint_width(row, binding) : 0;
    const key_binding *back = local.table ? find_key(general, PRESS_ESCAPE) : NULL;
    int x = draw_hints(row, 1, end - (back ? hint_width(row, back) : 0), local, (key_layer){0});
    x = draw_hints(row, x, end, general, local);
    for (const key_binding *binding = table; binding->label; binding++)
        if (is_last(binding))
            x = draw_hint(row, x, binding);
}
