#include "base/available_memory.h"
#include "base/error.h"
#include "io/mat/selection.h"
#include "io/source.h"
#include "model/layout.h"
#include "model/model.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* "A from 'A' (3 by 3), B2 from 'B' (3 by 1)" */
static const char *describe_taken(selection *pick)
{
    writer out = {0};
    for (role which = 0; which < ROLE_COUNT; which++) {
        const candidate_variable *entry = &pick->roles[which];
        if (!entry->taken)
            continue;
        writer_format(&out, "%s%s from '%s' (", out.length ? ", " : "", role_key(which),
                      entry->variable->name);
        put_shape(&out, entry->variable);
        writer_put(&out, ")");
    }
    return selection_keep(pick, &out);
}

static void note_assumptions(selection *pick)
{
    writer out = {0};
    const char *const assumptions[] = {
        pick->roles[ROLE_TS].taken ? NULL : "continuous time",
        pick->B1.data ? NULL : "B1 = I",
        pick->Q.data ? NULL : "Q = I",
        pick->R.data ? NULL : "R = I",
    };
    for (size_t k = 0; k < sizeof assumptions / sizeof *assumptions; k++)
        if (assumptions[k])
            writer_format(&out, "%s, ", assumptions[k]);
    const char *list = selection_keep(pick, &out);
    selection_note(pick,
                   "To choose variables, run sparselq import FILE KEY=VARIABLE. --inputs and "
                   "--states make groups.",
                   "assumed %s%sa block for each entry of K", list, *list ? "and " : "");
}

static void note_spare(selection *pick)
{
    writer out = {0};
    put_inventory(&out, pick, true);
    const char *spare = selection_keep(pick, &out);
    const bool has_C =
        strncmp(spare, "C (", 3) == 0 || strstr(spare, " C (") || strstr(spare, ".C (");
    if (*spare)
        selection_note(pick,
                       has_C && !pick->Q.data
                           ? "A plain C is taken for the measurement. For Q = C'C, choose it: C=C."
                           : NULL,
                       "not used: %s", spare);
}

/* What was taken comes first, and each note names the file. */
static slq_notes *gather_notes(selection *pick, const char *path, const char *taken)
{
    note_assumptions(pick);
    note_spare(pick);
    slq_notes *notes = NULL;
    slq_error note;
    error_set(&note, SLQ_OK, NULL, "took %s", taken);
    for (int k = 0; k <= slq_notes_count(pick->notes); k++) {
        if (k > 0)
            note = *slq_notes_get(pick->notes, k - 1);
        error_place(&note, path, 0, 0);
        pick->pool.failed |= !notes_add(&notes, &note);
    }
    return notes;
}

static void name_after_file(selection *pick, const char *path, const char *taken,
                            slq_model_data *data)
{
    const char *slash = strrchr(path, '/');
    char *file = pool_text(&pick->pool, slash ? slash + 1 : path);
    if (!file)
        return;
    replace_broken_utf8(file);
    writer out = {0};
    const size_t length = strlen(file);
    const bool has_extension = length > 4 && strcasecmp(file + length - 4, ".mat") == 0;
    writer_bytes(&out, file, has_extension ? length - 4 : length);
    data->name = selection_keep(pick, &out);
    writer_format(&out, "Imported from %s, taking %s.", file, taken);
    data->source = selection_keep(pick, &out);
}

static slq_code make_model(selection *pick, const char *path, slq_model **model)
{
    layout_parts parts = {.axes = {{.size = pick->inputs}, {.size = pick->states}}};
    slq_layout *layout = NULL;
    slq_code code =
        select_names(pick, ROLE_STATE_NAMES, pick->states, &parts.axes[SLQ_STATES].names);
    if (code == SLQ_OK)
        code = select_names(pick, ROLE_INPUT_NAMES, pick->inputs, &parts.axes[SLQ_INPUTS].names);
    if (code == SLQ_OK)
        code = layout_create(&parts, &layout, pick->error);
    if (code != SLQ_OK)
        return code;
    const char *taken = describe_taken(pick);
    slq_notes *notes = gather_notes(pick, path, taken);
    slq_model_data data = {.path = path,
                           .vertices = 1,
                           .A = &pick->A,
                           .B2 = &pick->B2,
                           .B1 = pick->B1,
                           .Q = pick->Q,
                           .R = pick->R,
                           .N = pick->N,
                           .gamma = (double)NAN,
                           .layout = layout,
                           .notes = notes};
    name_after_file(pick, path, taken, &data);
    if (!pick->pool.failed)
        code = model_create(&data, &(model_origin){.label = path}, model, pick->error);
    slq_notes_destroy(notes);
    slq_layout_destroy(layout);
    return code;
}

slq_code slq_model_import(const char *path, const char *const *choices, int choice_count,
                          slq_model **model, slq_error *error)
{
    *model = NULL;
    selection pick = {.error = error};
    slq_code code = mat_file_open(&pick.file, path, error);
    if (code == SLQ_OK)
        code = select_candidates(&pick, choices, choice_count);
    if (code == SLQ_OK)
        code = blas_claim_buffer(error);
    if (code == SLQ_OK)
        code = select_plant(&pick);
    if (code == SLQ_OK)
        code = select_cost(&pick);
    if (code == SLQ_OK)
        code = make_model(&pick, path, model);
    if (pick.pool.failed)
        code = error_no_memory(error);
    if (code != SLQ_OK)
        error_place(error, path, 0, 0);
    mat_file_close(&pick.file);
    slq_notes_destroy(pick.notes);
    pool_release(&pick.pool);
    return code;
}
