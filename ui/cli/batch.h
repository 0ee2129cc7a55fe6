/* One run of the pipeline on behalf of a command. */
#ifndef SLQ_CLI_BATCH_H
#define SLQ_CLI_BATCH_H

#include "cli/monitor.h"

/* Start from zeros, and close it whatever happens. */
typedef struct {
    slq_model *model;
    slq_options options; /* owns its pattern */
    run_monitor monitor;
    slq_solver *solver;
    slq_run *run;
    slq_outcome outcome;
} batch_job;

/* Reads the options, checks where the results will go, and loads the model. */
exit_status batch_prepare(batch_job *batch, const command_call *call);
/* Fails where a run on the model would not fit in memory. For work that comes before the run. */
slq_code batch_check_size(const batch_job *batch, slq_error *error);
/* Steps to the end. STATUS_OK means that the run has an outcome, whichever it is. */
exit_status batch_run(batch_job *batch, const command_call *call);
/* The same, but prints the run's notes, and takes any outcome but a design as a failure. */
exit_status batch_solve(batch_job *batch, const command_call *call);
/* Returns `status`, unless that is STATUS_OK and the trace could not be written. */
exit_status batch_close(batch_job *batch, exit_status status);

#endif
