#include "explorer/bars.h"

#include "dialogs/dialog.h"
#include "explorer/keys.h"
#include "panels/panel.h"

#include <string.h>

enum { GAP = 2 };

static int hint_width(view row, const binding *hint)
{
    return view_measure(row, hint->label) + 1 + view_measure(row, hint->brief) + GAP;
}

static int draw_hint(view row, int x, const binding *hint)
{
    int end = view_text(row, x, 0, INK_ACCENT | BOLD, hint->label);
    end = view_text(row, end + 1, 0, INK_PLAIN, hint->brief);
    view_mark(view_part(row, x, 0, end - x, 1), (hotspot){.key = hint->keys[0]});
    return end + GAP;
}

static bool is_last(const binding *hint)
{
    return hint->keys[0] == '?' || hint->keys[0] == 'q';
}

/* Those of the table that fit before `end`, unless the table `above` takes their key. */
static int draw_hints(const session *owner, view row, int x, int end, const binding *table,
                      const binding *above)
{
    const char *previous = "";
    for (const binding *hint = table; hint && hint->label; hint++) {
        if (!hint->brief || is_last(hint) || strcmp(hint->brief, previous) == 0 ||
            keymap_find(table, owner, hint->keys[0]) != hint ||
            keymap_find(above, owner, hint->keys[0]))
            continue;
        if (x + hint_width(row, hint) > end)
            break;
        x = draw_hint(row, x, hint);
        previous = hint->brief;
    }
    return x;
}

void footer_draw(const session *owner, view row)
{
    const binding *table = owner->dialog ? owner->dialog->kind->about.keys : main_topic.keys;
    const binding *local = owner->dialog ? NULL : panel_keys(owner->look.focus);
    int end = row.width + GAP - 1;
    for (const binding *hint = table; hint->label; hint++)
        end -= is_last(hint) ? hint_width(row, hint) : 0;
    int x = draw_hints(owner, row, 1, end, local, NULL);
    x = draw_hints(owner, row, x, end, table, local);
    for (const binding *hint = table; hint->label; hint++)
        if (is_last(hint))
            x = draw_hint(row, x, hint);
}
