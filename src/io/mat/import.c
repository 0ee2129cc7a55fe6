#include "base/available_memory.h"
#include "base/error.h"
#include "io/mat/selection.h"
#include "io/text/source.h"
#include "model/layout.h"
#include "model/model.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* "A from 'A' (3 by 3), B2 from 'B' (3 by 1)" */
static const char *describe_taken(mat_selection *selection)
{
    writer out = {0};
    for (mat_role role = 0; role < ROLE_COUNT; role++) {
        const candidate_variable *entry = &selection->roles[role];
        if (!entry->taken)
            continue;
        writer_format(&out, "%s%s from '%s' (", out.length ? ", " : "", role_key(role),
                      entry->variable->name);
        put_shape(&out, entry->variable);
        writer_put(&out, ")");
    }
    return selection_keep(selection, &out);
}

static void note_assumptions(mat_selection *selection)
{
    writer out = {0};
    const char *const assumptions[] = {
        selection->roles[ROLE_TS].taken ? NULL : "continuous time",
        selection->B1.data ? NULL : "B1 = I",
        selection->Q.data ? NULL : "Q = I",
        selection->R.data ? NULL : "R = I",
    };
    for (size_t k = 0; k < sizeof assumptions / sizeof *assumptions; k++)
        if (assumptions[k])
            writer_format(&out, "%s, ", assumptions[k]);
    const char *list = selection_keep(selection, &out);
    selection_note(selection,
                   "To choose variables, run sparselq import FILE KEY=VARIABLE. --inputs and "
                   "--states make groups.",
                   "assumed %s%sa block for each entry of K", list, *list ? "and " : "");
}

static void note_spare(mat_selection *selection)
{
    writer out = {0};
    put_inventory(&out, selection, true);
    const char *spare = selection_keep(selection, &out);
    const bool has_C =
        strncmp(spare, "C (", 3) == 0 || strstr(spare, " C (") || strstr(spare, ".C (");
    const mat_variable *measurement = selection->roles[ROLE_C2].variable;
    if (measurement && !selection->Q.data) {
        writer_format(&out, "For Q = C'C, choose it: C=%s.", measurement->name);
        selection_note(selection, selection_keep(selection, &out),
                       "'%s' is the measurement, and no part of the cost", measurement->name);
    }
    if (*spare)
        selection_note(selection,
                       has_C && !selection->Q.data
                           ? "A plain C is taken for the measurement. For Q = C'C, choose it: C=C."
                           : NULL,
                       "not used: %s", spare);
}

/* What was taken comes first, and each note names the file. */
static slq_notes *gather_notes(mat_selection *selection, const char *path, const char *taken)
{
    note_assumptions(selection);
    note_spare(selection);
    slq_notes *notes = NULL;
    slq_error note;
    error_set(&note, SLQ_OK, NULL, "took %s", taken);
    for (int k = 0; k <= slq_notes_count(selection->notes); k++) {
        if (k > 0)
            note = *slq_notes_get(selection->notes, k - 1);
        error_place(&note, path, 0, 0);
        selection->pool.failed |= !notes_add(&notes, &note);
    }
    return notes;
}

static void name_after_file(mat_selection *selection, const char *path, const char *taken,
                            slq_model_data *data)
{
    const char *slash = strrchr(path, '/');
    char *file = pool_text(&selection->pool, slash ? slash + 1 : path);
    if (!file)
        return;
    replace_broken_utf8(file);
    writer out = {0};
    const size_t length = strlen(file);
    const bool has_extension = length > 4 && strcasecmp(file + length - 4, ".mat") == 0;
    writer_bytes(&out, file, has_extension ? length - 4 : length);
    data->name = selection_keep(selection, &out);
    writer_format(&out, "Imported from %s, taking %s.", file, taken);
    data->source = selection_keep(selection, &out);
}

static slq_code make_model(mat_selection *selection, const char *path, slq_model **model)
{
    layout_parts parts = {.axes = {{.size = selection->inputs},
                                   {.size = selection->states},
                                   {.size = selection->C2.rows}}};
    slq_layout *layout = NULL;
    slq_code code =
        select_names(selection, ROLE_STATE_NAMES, selection->states, &parts.axes[SLQ_STATES].names);
    if (code == SLQ_OK)
        code = select_names(selection, ROLE_INPUT_NAMES, selection->inputs,
                            &parts.axes[SLQ_INPUTS].names);
    if (code == SLQ_OK)
        code = select_names(selection, ROLE_OUTPUT_NAMES, selection->C2.rows,
                            &parts.axes[SLQ_OUTPUTS].names);
    if (code == SLQ_OK)
        code = layout_create(&parts, &layout, selection->error);
    if (code != SLQ_OK)
        return code;
    const char *taken = describe_taken(selection);
    slq_error warning;
    if (!selection->roles[ROLE_TS].taken &&
        model_looks_sampled(&(slq_model_data){.A = &selection->A}, &warning))
        selection_note(selection, "If it is sampled, save its step as Ts.", "%s", warning.cause);
    slq_notes *notes = gather_notes(selection, path, taken);
    slq_model_data data = {.path = path,
                           .vertices = 1,
                           .A = &selection->A,
                           .B2 = &selection->B2,
                           .B1 = selection->B1,
                           .Q = selection->Q,
                           .R = selection->R,
                           .N = selection->N,
                           .C2 = selection->C2,
                           .dt = selection->dt,
                           .gamma = (double)NAN,
                           .layout = layout,
                           .notes = notes};
    slq_requirements_init(&data.require);
    name_after_file(selection, path, taken, &data);
    if (!selection->pool.failed)
        code = model_create(&data, &(model_origin){.label = path}, model, selection->error);
    slq_notes_destroy(notes);
    slq_layout_destroy(layout);
    return code;
}

slq_code slq_model_import(const char *path, const char *const *choices, int choice_count,
                          slq_model **model, slq_error *error)
{
    *model = NULL;
    mat_selection selection = {.error = error};
    slq_code code = mat_file_open(&selection.file, path, error);
    if (code == SLQ_OK)
        code = select_candidates(&selection, choices, choice_count);
    if (code == SLQ_OK)
        code = blas_claim_buffer(error);
    if (code == SLQ_OK)
        code = select_plant(&selection);
    if (code == SLQ_OK)
        code = select_cost(&selection);
    if (code == SLQ_OK)
        code = make_model(&selection, path, model);
    if (selection.pool.failed)
        code = error_no_memory(error);
    if (code != SLQ_OK)
        error_place(error, path, 0, 0);
    mat_file_close(&selection.file);
    slq_notes_destroy(selection.notes);
    pool_release(&selection.pool);
    return code;
}
