#include "explorer/pictures.h"

#include "common/errors.h"
#include "dialogs/dialogs.h"
#include "explorer/state.h"
#include "picture/picture.h"
#include "session/export.h"
#include "session/files.h"

#include <ctype.h>
#include <stddef.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

/* The cells in which a panel plots for a picture: about the shape of a slide. */
enum { CANVAS_WIDTH = 110, CANVAS_HEIGHT = 30 };

static bool shows_blocks(panel_id id)
{
    return id == PANEL_GAIN || id == PANEL_TOPOLOGY;
}

static bool has_extension(const char *path, const char *extension)
{
    return strcasecmp(export_extension_of(path), extension) == 0;
}

/* Has the panel draw off the screen, for the sake of its plot calls. */
static void record(const explorer_state *explorer, panel_id id, plot_figure *figure)
{
    const panel_kind *kind = panel_kind_of(id);
    canvas sheet = {.colour = true, .figure = figure};
    const view whole = canvas_begin(&sheet, CANVAS_WIDTH, CANVAS_HEIGHT);
    *figure = (plot_figure){.title = say("%s", kind->about.title), .lacks_memory = !sheet.cells};
    if (sheet.cells)
        kind->draw(explorer->panels.panels[id], explorer->session, whole,
                   view_frame(whole, kind->about.title, false));
    canvas_release(&sheet);
}

/* Otherwise a notice says why not. */
static bool has_picture(explorer_state *explorer, panel_id id)
{
    const char *fault = NULL;
    if (id == PANEL_NONE) {
        fault = "Choose a panel with Tab, and P saves its picture.";
    } else if (id != PANEL_RESIDUALS && explorer->session->freshness == DESIGN_STALE) {
        fault = "There is no verified design to picture. Wait for the run, or press u.";
    } else if (!shows_blocks(id)) {
        plot_figure figure;
        record(explorer, id, &figure);
        if (figure.series_count == 0)
            fault = "This panel shows no plot. Choose another with Tab.";
        figure_release(&figure);
    }
    if (fault)
        session_notify(explorer->session, NOTICE_WARNING, "%s", fault);
    return !fault;
}

/* These return false where memory ran out. */
static bool write_plots(FILE *out, const explorer_state *explorer, panel_id id, bool csv)
{
    plot_figure figure;
    record(explorer, id, &figure);
    const bool whole = !figure.lacks_memory;
    if (whole)
        (csv ? figure_write_csv : figure_write_svg)(out, &figure);
    figure_release(&figure);
    return whole;
}

static bool write_topology(FILE *out, const session_state *session, bool csv)
{
    const shared_design *design = session->design;
    plant_network network;
    bool whole = network_build(&network, session->setup.model->data, design->data->layout);
    if (whole && csv)
        topology_write_csv(out, design->data, &network, design->magnitude);
    else if (whole)
        whole = topology_write_svg(out, design->data, &network);
    network_release(&network);
    return whole;
}

static bool write_panel(FILE *out, const explorer_state *explorer, panel_id id, bool csv)
{
    const shared_design *design = explorer->session->design;
    if (!shows_blocks(id))
        return write_plots(out, explorer, id, csv);
    if (id == PANEL_TOPOLOGY)
        return write_topology(out, explorer->session, csv);
    if (csv)
        gain_write_csv(out, design->data);
    else
        gain_write_svg(out, design->data, design->magnitude);
    return true;
}

static void write_file(const confirmation *confirmed)
{
    explorer_state *explorer = confirmed->context;
    const panel_id id = (panel_id)confirmed->tag;
    const char *path = confirmed->argument;
    /* The design may have changed while the name was typed. */
    if (!has_picture(explorer, id))
        return;
    const bool csv = has_extension(path, ".csv");
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    bool whole = out && write_panel(out, explorer, id, csv) && !ferror(out);
    whole = out && fclose(out) == 0 && whole;
    slq_error error;
    if (!whole)
        session_lacks_memory(explorer->session);
    else if (slq_write_file(path, text, &error) != SLQ_OK)
        session_show_error(explorer->session, &error);
    else
        session_notify(explorer->session, NOTICE_SUCCESS, "Wrote the %s to %s.",
                       csv ? "data" : "picture", path);
    free(text);
}

static bool accept_name(dialog_stack *dialogs, const char *typed, int id, slq_error *error)
{
    void *explorer = (char *)dialogs - offsetof(explorer_state, dialogs);
    const phrase path = files_expand_home(typed);
    struct stat file;
    const bool exists = stat(path.text, &file) == 0;
    if (!has_extension(path.text, ".svg") && !has_extension(path.text, ".csv"))
        return refuse_with(error, "a picture is .svg, and its data .csv", "Tab offers both.");
    if (exists && !S_ISREG(file.st_mode))
        return refuse_with(error, "that is not the name of a file", "Type one, such as plot.svg.");
    const confirmation write = {write_file, explorer, path.text, id};
    if (exists)
        question_open(dialogs, "Overwrite?",
                      say("%s already exists. Overwrite it?", path.text).text, &write, NULL);
    else
        write_file(&write);
    return true;
}

static void next_format(phrase *path, int id)
{
    (void)id;
    *path = say("%.*s%s", (int)(export_extension_of(path->text) - path->text), path->text,
                has_extension(path->text, ".svg") ? ".csv" : ".svg");
}

void pictures_save(const ui_event *event)
{
    explorer_state *explorer = event->target;
    const panel_id id = explorer->panels.selection.focus;
    if (!has_picture(explorer, id))
        return;
    phrase name = say("%s.svg", panel_kind_of(id)->about.title);
    for (char *at = name.text; *at; at++)
        *at = (char)(*at == ' ' || *at == '-' ? '_' : tolower((unsigned char)*at));
    prompt_open(
        &explorer->dialogs,
        &(prompt_request){.title = "Save the picture",
                          .text = "This panel as SVG, for a slide. Tab chooses CSV, for its data.",
                          .offered = name.text,
                          .accept = accept_name,
                          .on_tab = next_format,
                          .tag = (int)id});
}
