/* The findings go to standard output as YAML, and the reason for each fault to standard error. */
#include "cli/batch.h"
#include "cli/designs.h"
#include "cli/margins.h"

#include <math.h>

static const double RELAXATION_SECONDS = 60;

static void print_flag(const char *key, bool holds)
{
    printf("%s: %s\n", key, holds ? "yes" : "no");
}

static exit_status check_plant(const slq_model *model)
{
    slq_error error;
    slq_diagnosis *diagnosis = NULL;
    const slq_code code = slq_diagnose(model, &diagnosis, &error);
    if (code != SLQ_OK)
        return report_failure(code, &error);
    const slq_model_data *data = slq_model_get(model);
    fputs("model: ", stdout);
    print_quoted(stdout, data->name);
    printf("\nstates: %d\ninputs: %d\nvertices: %d\n", data->states, data->inputs, data->vertices);
    printf("input_groups: %d\nstate_groups: %d\n", slq_layout_groups(data->layout, SLQ_INPUTS),
           slq_layout_groups(data->layout, SLQ_STATES));
    if (data->feedback == SLQ_FEEDBACK_OUTPUT)
        printf("outputs: %d\noutput_groups: %d\n", data->outputs,
               slq_layout_groups(data->layout, SLQ_OUTPUTS));
    if (data->dt + data->period > 0)
        print_figure(data->dt > 0 ? "dt" : "period", data->dt + data->period);
    print_flag("open_loop_stable", diagnosis->open_loop_stable);
    print_figure("spectral_abscissa", diagnosis->spectral_abscissa);
    print_flag("weights_valid", diagnosis->weights_valid);
    print_flag("stabilisable", diagnosis->stabilisable);
    print_flag("detectable", diagnosis->detectable);
    print_figure("lqr_cost", diagnosis->lqr_cost);
    exit_status status = output_flush();
    report_notes(data->path, "warning", diagnosis->warnings);
    report_notes(data->path, NULL, diagnosis->faults);
    if (status == STATUS_OK && !diagnosis->solvable)
        status = STATUS_NO_RESULT;
    slq_diagnosis_destroy(diagnosis);
    return status;
}

static slq_pattern allowed_blocks(const slq_layout *layout)
{
    const slq_pattern pattern = slq_pattern_create(slq_layout_groups(layout, SLQ_INPUTS),
                                                   slq_layout_groups(layout, SLQ_MEASUREMENTS));
    for (int j = 0; pattern.on && j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++)
            pattern.on[i + j * pattern.rows] = slq_layout_rule(layout, i, j) != SLQ_LINK_FORBIDDEN;
    return pattern;
}

/* The run's own words are about a pattern, which the user did not give. */
static void warn_of_relaxation(const batch_job *batch)
{
    slq_error note = {
        .cause = "no solution of the relaxation was found, but it may have one",
        .advice =
            "'sparselq solve' then searches on the true cost. For a bound, merge state groups."};
    if (batch->outcome == SLQ_INFEASIBLE)
        snprintf(note.cause, sizeof note.cause, "%s",
                 "the relaxation is infeasible for this partition: no block-diagonal Lyapunov "
                 "matrix exists");
    report_at(slq_model_get(batch->model)->path, "warning",
              batch->outcome == SLQ_STOPPED ? slq_run_failure(batch->run) : &note);
}

/* A relaxation without a solution is no fault of the plant: solve then turns to the true cost. */
static exit_status check_relaxation(batch_job *batch, const command_call *call)
{
    const slq_model_data *data = slq_model_get(batch->model);
    if (!slq_relaxation_applies(batch->model)) {
        puts("relaxation: none");
        return STATUS_OK;
    }
    slq_options *options = &batch->options;
    options->goal = SLQ_GOAL_PATTERN;
    options->objective = SLQ_OBJECTIVE_BOUND;
    options->refine = options->polish = false;
    if (isnan(options->time_limit))
        options->time_limit = RELAXATION_SECONDS;
    options->pattern = allowed_blocks(data->layout);
    const exit_status status = options->pattern.on ? batch_run(batch, call) : report_no_memory();
    if (status != STATUS_OK)
        return status;
    if (batch->outcome != SLQ_SOLVED) {
        printf("relaxation: %s\n", batch->outcome == SLQ_INFEASIBLE ? "infeasible" : "unknown");
        fflush(stdout);
        warn_of_relaxation(batch);
        return STATUS_OK;
    }
    slq_error error;
    slq_design *design = NULL;
    const slq_code code = slq_run_design(batch->run, &design, &error);
    if (code != SLQ_OK)
        return report_failure(code, &error);
    const double bound = slq_design_get(design)->bound;
    printf("relaxation: %s\n", isfinite(bound) ? "feasible" : "unknown");
    print_figure("bound", bound);
    slq_design_destroy(design);
    return STATUS_OK;
}

/* Goes on past a design that does not hold, so that one call lists every fault. */
static exit_status check_designs(const slq_model *model, const char *path, const slq_sweep *designs)
{
    const int count = slq_sweep_count(designs);
    int holding = 0;
    for (int k = 0; k < count; k++)
        holding += designs_verify(model, path, designs, k) == STATUS_OK;
    printf("designs: %d\nverified: %d\n", count, holding);
    if (count == 1 && holding == 1) {
        const slq_design_data *design = slq_design_get(slq_sweep_design(designs, 0));
        printf("blocks: %d\n", design->blocks);
        print_figure("h2_cost", design->h2_cost);
        print_figure("guaranteed_cost", design->guarantee_cost);
        if (!isnan(design->guarantee_cost) && !slq_design_is_plain(slq_sweep_design(designs, 0)))
            printf("guarantee_covers: %s\n",
                   design->guarantee_covers == SLQ_COVERS_VERTICES ? "vertices" : "polytope");
        const exit_status status = margins_print(model, slq_sweep_design(designs, 0));
        fflush(stdout);
        margins_warn(path, slq_sweep_design(designs, 0));
        return status;
    }
    return holding == count ? STATUS_OK : STATUS_NO_RESULT;
}

/* A design is judged as what it is, but the user may have expected it to be held to these. */
static void warn_of_other_kind(const slq_model_data *model, const slq_design_data *design)
{
    const int delay = slq_layout_longest_delay(model->layout);
    const char *other =
        model->period > 0 && model->period != design->period                            ? "period"
        : model->feedback == SLQ_FEEDBACK_OUTPUT && design->feedback != model->feedback ? "feedback"
        : model->order > 0 && model->order != design->order                             ? "order"
        : delay > 0 && delay != slq_layout_longest_delay(design->layout)                ? "delay"
                                                                                        : NULL;
    if (other)
        report_text("warning", "Solve again for a design of that kind.",
                    "the design is checked with its own %s, and not with the one that is asked for",
                    other);
}

/* Where the model cannot take the design's kind, verification says why. */
static exit_status take_kind_of(const slq_design *design, slq_model **model)
{
    slq_model *fitted = NULL;
    warn_of_other_kind(slq_model_get(*model), slq_design_get(design));
    const slq_code code = slq_model_for_design(*model, design, &fitted, NULL);
    if (code == SLQ_OK) {
        slq_model_destroy(*model);
        *model = fitted;
    }
    return code == SLQ_ERROR_MEMORY ? report_no_memory() : STATUS_OK;
}

exit_status command_check(const command_call *call)
{
    const char *path = call_operand(call, 1);
    batch_job batch = {0};
    slq_sweep *designs = NULL;
    exit_status status = path ? designs_load(path, call->operands[0], &designs) : STATUS_OK;
    if (status == STATUS_OK)
        status = batch_prepare(&batch, call);
    slq_error error;
    if (status == STATUS_OK && !path && batch_check_size(&batch, &error) != SLQ_OK)
        status = report_failure(SLQ_ERROR_MEMORY, &error);
    if (status == STATUS_OK && path)
        status = take_kind_of(slq_sweep_design(designs, 0), &batch.model);
    if (status == STATUS_OK)
        status = check_plant(batch.model);
    if (status == STATUS_OK)
        status = path ? check_designs(batch.model, path, designs) : check_relaxation(&batch, call);
    if (status != STATUS_BAD_CALL)
        print_flag("all_holds", status == STATUS_OK);
    slq_sweep_destroy(designs);
    return batch_close(&batch, status);
}
