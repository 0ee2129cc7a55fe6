#include "panels/panel_set.h"

#include "panels/blocks.h"
#include "panels/loop_panel.h"
#include "session/lesson_steps.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const panel_kind *kind;
    lesson_panel in_lessons;
} table[PANEL_END] = {
    [PANEL_RESIDUALS] = {&residuals_panel, LESSON_PANEL_RESIDUALS},
    [PANEL_GAIN] = {&gain_panel, LESSON_PANEL_GAIN},
    [PANEL_TOPOLOGY] = {&topology_panel, LESSON_PANEL_TOPOLOGY},
    [PANEL_TRADE_OFF] = {&trade_off_panel, LESSON_PANEL_TRADE_OFF},
    [PANEL_RESPONSE] = {&response_panel, LESSON_PANEL_RESPONSE},
    [PANEL_POLES] = {&poles_panel, LESSON_PANEL_POLES},
    [PANEL_STAGES] = {&stages_panel, LESSON_PANEL_STAGES},
    [PANEL_REFERENCE] = {&reference_panel, LESSON_PANEL_ANY},
    [PANEL_MARGINS] = {&margins_panel, LESSON_PANEL_MARGINS},
};

const panel_kind *panel_kind_of(panel_id id)
{
    assert(id < PANEL_END);
    return table[id].kind;
}

const key_binding *panel_keys(panel_id id)
{
    return id == PANEL_NONE ? NULL : panel_kind_of(id)->about.keys;
}

static void reset(panel_set *self)
{
    self->selection = (panel_selection){.focus = PANEL_NONE};
    for (panel_id id = PANEL_NONE + 1; id < PANEL_END; id++) {
        if (table[id].kind->release)
            table[id].kind->release(self->panels[id]);
        memset(self->panels[id], 0, table[id].kind->size);
        *self->panels[id] = (panel_base){id, &self->selection};
    }
}

bool panel_set_init(panel_set *self)
{
    *self = (panel_set){0};
    for (panel_id id = PANEL_NONE + 1; id < PANEL_END; id++) {
        assert(table[id].kind->size >= sizeof(panel_base));
        self->panels[id] = calloc(1, table[id].kind->size);
        if (!self->panels[id])
            return false;
    }
    reset(self);
    return true;
}

void panel_set_release(panel_set *self)
{
    for (panel_id id = 0; id < PANEL_END; id++) {
        if (self->panels[id] && table[id].kind->release)
            table[id].kind->release(self->panels[id]);
        free(self->panels[id]);
    }
}

static panel_id panel_of_lesson(const session_state *session)
{
    const lesson_step *step = lesson_current_step(session);
    for (panel_id id = 0; step && id < PANEL_END; id++)
        if (table[id].in_lessons == step->panel)
            return id;
    return PANEL_NONE;
}

void panel_set_focus(panel_set *self, const session_state *session, panel_id id)
{
    assert(id < PANEL_END);
    self->selection.focus = id;
    self->selection.featured = id != PANEL_NONE ? id : panel_of_lesson(session);
}

void panel_set_update(panel_set *self, const session_state *session)
{
    if (!session->setup.model)
        return;
    if (self->begin_count != session->begin_count) {
        self->begin_count = session->begin_count;
        reset(self);
        panel_set_focus(self, session, PANEL_NONE);
    }
    panel_selection *selection = &self->selection;
    const slq_model_data *plant = session->setup.model->data;
    block_map map = blocks_on_show(session, selection);
    selection->row = clamp(selection->row, 0, map.rows - 1);
    selection->col = clamp(selection->col, 0, map.cols - 1);
    dynamics_request *loop = &selection->loop;
    loop->vertex = clamp(loop->vertex, 0, plant->vertices - 1);
    loop->channel = clamp(loop->channel, 0, loop_panel_channels(plant, loop->excitation) - 1);
}
