/* time-margins MODEL prints the seconds of a default run, and then those of fetching its design.
 * The second part is the margins of the design and of LQR, and at most one verification. */
#include <sparselq.h>
#include <stdio.h>
#include <time.h>

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static slq_code time_run(slq_solver *solver, slq_error *error)
{
    slq_options options;
    slq_options_init(&options);
    slq_run *run = NULL;
    slq_design *design = NULL;
    const double began = seconds_now();
    slq_code code = slq_run_create(solver, &options, &run, error);
    for (slq_outcome outcome = SLQ_RUNNING; code == SLQ_OK && outcome == SLQ_RUNNING;)
        code = slq_run_step(run, &outcome, error);
    const double searched = seconds_now();
    if (code == SLQ_OK)
        code = slq_run_design(run, &design, error);
    if (code == SLQ_OK)
        printf("%.6f %.6f\n", searched - began, seconds_now() - searched);
    slq_design_destroy(design);
    slq_run_destroy(run);
    return code;
}

int main(int count, char **arguments)
{
    if (count != 2) {
        fputs("Usage: time-margins MODEL\n", stderr);
        return 2;
    }
    slq_error error;
    slq_model *model = NULL;
    slq_solver *solver = NULL;
    slq_code code = slq_model_load(arguments[1], &model, &error);
    if (code == SLQ_OK)
        code = slq_solver_create(model, &solver, &error);
    if (code == SLQ_OK)
        code = time_run(solver, &error);
    if (code != SLQ_OK)
        fprintf(stderr, "%s\n", error.cause);
    slq_solver_destroy(solver);
    slq_model_destroy(model);
    return code != SLQ_OK;
}
