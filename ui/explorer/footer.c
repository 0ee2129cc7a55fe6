#include "explorer/bars.h"

#include "dialogs/dialog.h"
#include "explorer/keys.h"
#include "panels/panel.h"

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

/* Those of the table that fit before `end`, unless the table `above` takes their key. */
static int draw_hints(const session_state *session, view row, int x, int end,
                      const key_binding *table, const key_binding *above)
{
    const char *previous = "";
    for (const key_binding *binding = table; binding && binding->label; binding++) {
        if (!binding->brief || is_last(binding) || strcmp(binding->brief, previous) == 0 ||
            keymap_find(table, session, binding->keys[0]) != binding ||
            keymap_find(above, session, binding->keys[0]))
            continue;
        if (x + hint_width(row, binding) > end)
            break;
        x = draw_hint(row, x, binding);
        previous = binding->brief;
    }
    return x;
}

void footer_draw(const session_state *session, view row)
{
    const key_binding *table =
        session->dialog ? session->dialog->kind->about.keys : main_topic.keys;
    const key_binding *local = session->dialog ? NULL : panel_keys(session->look.focus);
    int end = row.width + GAP - 1;
    for (const key_binding *binding = table; binding->label; binding++)
        end -= is_last(binding) ? hint_width(row, binding) : 0;
    int x = draw_hints(session, row, 1, end, local, NULL);
    x = draw_hints(session, row, x, end, table, local);
    for (const key_binding *binding = table; binding->label; binding++)
        if (is_last(binding))
            x = draw_hint(row, x, binding);
}
