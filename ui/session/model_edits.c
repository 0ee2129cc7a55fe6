#include "session/model_edits.h"

#include "common/errors.h"
#include "session/edits.h"
#include "session/parameters.h"
#include "session/session.h"

#include <math.h>

shared_model *model_with_overrides(const shared_model *base, const model_overrides *given,
                                   slq_error *error)
{
    slq_model *model = NULL;
    slq_layout *layout = NULL;
    slq_code code = slq_layout_copy(base->data->layout, &layout, error);
    if (code == SLQ_OK && given->input_sizes)
        code = slq_layout_set_sizes(layout, SLQ_INPUTS, given->input_sizes, error);
    if (code == SLQ_OK && given->state_sizes)
        code = slq_layout_set_sizes(layout, SLQ_STATES, given->state_sizes, error);
    if (code == SLQ_OK)
        code = slq_model_copy(base->model, &model, error);
    if (code == SLQ_OK)
        code = slq_model_set_layout(model, layout, error);
    if (code == SLQ_OK)
        code = controller_request_apply(&given->controller, model, error);
    slq_layout_destroy(layout);
    return model_share_edited(model, code, error);
}

static bool keeps_mine(bool mine_is_old, bool fresh_is_old, bool mine_wins)
{
    return !mine_is_old && (fresh_is_old || mine_wins);
}

static slq_matrix merged_weight(slq_matrix old, slq_matrix mine, slq_matrix fresh, bool mine_wins)
{
    return keeps_mine(same_matrix(mine, old), same_matrix(fresh, old), mine_wins) ? mine : fresh;
}

shared_model *model_merge(const shared_model *old, const shared_model *mine,
                          const shared_model *fresh, bool mine_wins, slq_error *error)
{
    const slq_model_data *before = old->data, *own = mine->data, *now = fresh->data;
    slq_model *model = NULL;
    slq_code code = slq_model_copy(fresh->model, &model, error);
    if (code == SLQ_OK && keeps_mine(slq_layout_equal(own->layout, before->layout),
                                     slq_layout_equal(now->layout, before->layout), mine_wins))
        code = slq_model_set_layout(model, own->layout, error);
    const slq_matrix Q = merged_weight(before->Q, own->Q, now->Q, mine_wins),
                     R = merged_weight(before->R, own->R, now->R, mine_wins),
                     N = merged_weight(before->N, own->N, now->N, mine_wins);
    if (code == SLQ_OK &&
        !(same_matrix(Q, now->Q) && same_matrix(R, now->R) && same_matrix(N, now->N)))
        code = slq_model_set_weights(model, Q, R, N, error);
    if (code == SLQ_OK &&
        keeps_mine(same_requirements(mine, old), same_requirements(fresh, old), mine_wins))
        code = slq_model_set_requirements(model, &own->require, error);
    if (code == SLQ_OK &&
        keeps_mine(own->period == before->period, now->period == before->period, mine_wins))
        code = slq_model_set_period(model, own->period, error);
    if (code == SLQ_OK &&
        keeps_mine(own->order == before->order, now->order == before->order, mine_wins))
        code = slq_model_set_order(model, own->order, error);
    if (code == SLQ_OK && own->allow_drift != before->allow_drift)
        slq_model_set_allow_drift(model, own->allow_drift);
    return model_share_edited(model, code, error);
}

slq_code edit_copy_model(const session_state *session, slq_model **draft, slq_error *error)
{
    return slq_model_copy(session->setup.model->model, draft, error);
}

bool edit_model(session_state *session, slq_model *draft, slq_code code, slq_error *error)
{
    shared_model *bare =
        model_share_edited(draft, code == SLQ_OK ? slq_model_check(draft, error) : code, error);
    if (!bare)
        return false;
    slq_options options = session->setup.options;
    shared_model *model = model_for_setup(session, bare, bare->data->layout, &options, error);
    if (model && !(same_problem(model, session->setup.model) &&
                   same_parameters(model, session->setup.model)))
        session_edit(session, model, &options, NULL);
    model_release(bare);
    model_release(model);
    return model != NULL;
}

bool target_covers(const slq_layout *layout, weight_target target, int entry)
{
    if (target.entry != ANY_INDEX)
        return entry == target.entry;
    return target.group == ANY_INDEX ||
           slq_layout_group_of(layout, target.axis, entry) == target.group;
}

double weight_of(const slq_model_data *plant, slq_axis axis, int entry)
{
    return slq_entry(axis == SLQ_INPUTS ? plant->R : plant->Q, entry, entry);
}

static double *entry_of(slq_matrix matrix, int row, int col)
{
    return &matrix.data[row + (ptrdiff_t)col * matrix.stride];
}

static slq_matrix copy_of(slq_matrix source)
{
    slq_matrix copy = slq_matrix_create(source.rows, source.cols);
    for (int col = 0; copy.data && col < copy.cols; col++)
        for (int row = 0; row < copy.rows; row++)
            *entry_of(copy, row, col) = slq_entry(source, row, col);
    return copy;
}

/* W becomes D W D, where D is the identity but for sqrt(new weight / old weight) at the entry. */
static void reweigh(slq_matrix W, slq_matrix N, slq_axis axis, int entry, double weight)
{
    const double old = slq_entry(W, entry, entry), root = old > 0 ? sqrt(weight / old) : 1;
    for (int k = 0; k < W.rows; k++) {
        *entry_of(W, entry, k) *= root;
        *entry_of(W, k, entry) *= root;
    }
    *entry_of(W, entry, entry) = weight;
    for (int k = 0; k < (axis == SLQ_INPUTS ? N.rows : N.cols); k++)
        *(axis == SLQ_INPUTS ? entry_of(N, k, entry) : entry_of(N, entry, k)) *= root;
}

bool edit_weights(session_state *session, weight_target target, double factor, double value,
                  slq_error *error)
{
    const slq_model_data *plant = session->setup.model->data;
    const bool on_inputs = target.axis == SLQ_INPUTS;
    slq_matrix W = copy_of(on_inputs ? plant->R : plant->Q), N = copy_of(plant->N);
    slq_model *draft = NULL;
    out_of_memory(error);
    slq_code code = W.data && N.data ? edit_copy_model(session, &draft, error) : SLQ_ERROR_MEMORY;
    for (int entry = 0; code == SLQ_OK && entry < W.rows; entry++)
        if (target_covers(plant->layout, target, entry))
            reweigh(W, N, target.axis, entry, factor * slq_entry(W, entry, entry) + value);
    if (code == SLQ_OK)
        code = slq_model_set_weights(draft, on_inputs ? plant->Q : W, on_inputs ? W : plant->R, N,
                                     error);
    slq_matrix_destroy(&W);
    slq_matrix_destroy(&N);
    return edit_model(session, draft, code, error);
}
