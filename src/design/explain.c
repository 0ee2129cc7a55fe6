#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/pattern.h"
#include "design/run.h"
#include "model/model.h"

static const char narrow_advice[] = "Narrow the polytope, or design for its vertices one by one.";

void run_warn(slq_run *run, const slq_error *note)
{
    if (!notes_add(&run->notes, note))
        run->out_of_memory = true;
}

/* Whether the given pattern leaves out a block that the links allow. */
static bool can_add_blocks(const slq_run *run)
{
    return !pattern_equal(run->options.pattern, run->context.problem->allowed);
}

static bool forbids_blocks(const lq_problem *problem)
{
    return slq_pattern_count(problem->allowed) < pattern_size(problem->allowed);
}

/* Only steps that the user has not yet taken to their end. */
static const char *relaxation_advice(const slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const bool adding = run->options.goal == SLQ_GOAL_PATTERN && can_add_blocks(run);
    if (problem->allowed.cols > 1)
        return adding ? "Add blocks, merge state groups, or let the objective be h2."
                      : "Merge state groups, or let the objective be h2: a controller may well "
                        "exist.";
    if (adding)
        return "Add blocks, or let the objective be h2.";
    if (forbids_blocks(problem))
        return "Forbid fewer blocks, or let the objective be h2.";
    return problem->balanced.vertices > 1 ? narrow_advice : "Let the objective be h2.";
}

slq_error explain_relaxation(const slq_run *run, const dft_lq_result *result)
{
    const bool on_pattern = run->options.goal == SLQ_GOAL_PATTERN;
    const char *subject = on_pattern ? "pattern" : "partition";
    const char *advice = relaxation_advice(run);
    slq_error reason;
    if (relaxation_too_large(run->context.problem))
        error_set(&reason, SLQ_OK, "Split the state groups, or let the objective be h2.",
                  "the relaxation is too large to solve for this partition: its state groups have "
                  "too many states");
    else if (!result)
        error_set(&reason, SLQ_OK, advice,
                  "the relaxation has no usable solution for this partition: no block-diagonal "
                  "Lyapunov matrix can meet its inequality strictly");
    else if (result->ending == OUTCOME_INFEASIBLE)
        error_set(&reason, SLQ_OK, advice,
                  "the relaxation is infeasible for this %s: no block-diagonal Lyapunov matrix "
                  "exists",
                  subject);
    else if (result->ending == OUTCOME_SOLVED)
        error_set(&reason, SLQ_OK, advice,
                  "the relaxation has no usable solution for this partition: its bound is %.3g "
                  "times LQR's cost",
                  result->bound / run->context.problem->lqr_cost);
    else
        error_set(&reason, SLQ_OK, advice, "no solution of the relaxation was found for this %s",
                  subject);
    if (!on_pattern)
        model_place_error(run->solver->model, "partition", 0, &reason);
    return reason;
}

static double loss_of(const slq_run *run, const candidate *subject)
{
    const lq_problem *problem = run->context.problem;
    const design_goal no_loss = {.kind = SLQ_GOAL_MAX_LOSS};
    return subject->cost > goal_greatest_cost(no_loss, problem)
               ? 100.0 * (subject->cost / problem->lqr_cost - 1.0)
               : 0.0;
}

static const char *gain_sought(const slq_run *run)
{
    const lq_plant *plant = &run->context.problem->balanced;
    if (plant_has_guarantee(plant))
        return "gain with a certificate for the whole polytope";
    return plant->vertices > 1 ? "gain that stabilises every vertex" : "stabilising gain";
}

/* Where the state is not at hand, a controller may need states of its own. */
static slq_error explain_no_controller(const slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const lq_plant *plant = &problem->balanced;
    const bool on_part = run->options.goal == SLQ_GOAL_PATTERN && can_add_blocks(run);
    char order[32] = "";
    if (plant->order > 0)
        snprintf(order, sizeof order, " at order %d", plant->order);
    slq_error reason;
    error_set(&reason, SLQ_OK, NULL, "no %s was found%s%s%s%s", gain_sought(run),
              plant->C.data ? " from these outputs" : "",
              plant->delays ? " under these delays" : "", order, on_part ? " on this pattern" : "");
    error_advise(&reason, "Give each agent's controller %s, with --order %d%s%s%s.",
                 plant->order > 0 ? "more states" : "a state", plant->order + 1,
                 on_part                   ? ", or add blocks"
                 : forbids_blocks(problem) ? ", or forbid fewer blocks"
                                           : "",
                 plant->delays ? ", or shorten the delays" : "",
                 plant->is_noisy && plant->order == 0
                     ? ": in continuous time a static gain cannot read a noisy sensor"
                     : "");
    return reason;
}

static slq_error explain_missed_budget(const slq_run *run)
{
    slq_error reason;
    if (run->options.goal == SLQ_GOAL_MAX_LOSS) {
        const candidate *best =
            archive_answer(&run->archive, (design_goal){.kind = SLQ_GOAL_SWEEP})->best;
        error_set(&reason, SLQ_OK, NULL, "no design was found within %g %% of LQR's cost",
                  run->options.max_loss);
        error_advise(&reason, "The nearest has %d blocks: allow a loss of %g %% or more.",
                     best->blocks, ceil(100.0 * loss_of(run, best)) / 100.0);
        return reason;
    }
    const int pinned = slq_pattern_count(run->context.problem->pinned),
              budget = run->options.blocks;
    const candidate *sparsest = run->archive.entries[0].best;
    const int nearest = sparsest->blocks;
    if (pinned > budget)
        error_set(&reason, SLQ_OK, NULL, "the links pin %d block%s, more than the budget of %d",
                  pinned, pinned == 1 ? "" : "s", budget);
    else
        error_set(&reason, SLQ_OK, NULL, "no %s was found with at most %d block%s",
                  run->context.problem->balanced.vertices > 1 ? gain_sought(run)
                                                              : "stabilising design",
                  budget, budget == 1 ? "" : "s");
    error_advise(&reason,
                 "The sparsest one found has %d block%s and loses %.3g %% to LQR: allow %d.",
                 nearest, nearest == 1 ? "" : "s", loss_of(run, sparsest), nearest);
    return reason;
}

static slq_error explain_no_gain(const slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const bool polytope = problem->balanced.vertices > 1;
    const char *kind = gain_sought(run);
    if (!plant_reads_state(&problem->balanced) && !run->method_ran)
        return explain_no_controller(run);
    slq_error reason;
    if (run->options.goal == SLQ_GOAL_PATTERN && can_add_blocks(run))
        error_set(&reason, SLQ_OK, "Add blocks, or give a gamma and let the search choose them.",
                  "no %s was found on this pattern", kind);
    else if (run->method_ran)
        error_set(&reason, SLQ_OK, "Try a lower gamma, another start, or the default method.",
                  "%s ended (%s) without a %s", run->method->name,
                  slq_status_name(run->method_status), kind);
    else if (forbids_blocks(problem))
        error_set(&reason, SLQ_OK,
                  polytope ? "Forbid fewer blocks, or narrow the polytope."
                           : "Forbid fewer blocks: with all of them, LQR stabilises the plant.",
                  "no %s was found on the blocks that the links allow", kind);
    else
        error_set(&reason, SLQ_OK,
                  polytope ? narrow_advice : "Diagnose the plant with 'sparselq check'.",
                  "no %s was found", kind);
    return reason;
}

slq_error explain_no_design(const slq_run *run)
{
    slq_error reason;
    if (run->cut_short == SLQ_STATUS_TIME_LIMIT)
        error_set(&reason, SLQ_OK, "Allow more time.",
                  "the time ran out before there was a design");
    else if (run->cut_short == SLQ_STATUS_INTERRUPTED)
        error_set(&reason, SLQ_OK, "Run it again.", "stopped before there was a design");
    else if (run->rejection.cause[0] && run->archive.count == 0)
        error_set(&reason, SLQ_OK, "Try a lower gamma, or another method or objective.",
                  "the gain that was found did not pass verification: %s", run->rejection.cause);
    else if (run->archive.nearest &&
             (run->archive.count == 0 || run->options.goal == SLQ_GOAL_BLOCKS))
        return explain_unmet(run);
    else if (seeks_curve(run) && run->archive.count > 0)
        return explain_missed_budget(run);
    else
        return explain_no_gain(run);
    return reason;
}
