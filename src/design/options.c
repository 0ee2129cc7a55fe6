#include "design/options.h"

#include <math.h>

#include "base/error.h"
#include "base/parallel.h"
#include "design/methods.h"

void slq_options_init(slq_options *options)
{
    *options = (slq_options){.gamma = NAN,
                             .max_loss = NAN,
                             .eta = NAN,
                             .xi = NAN,
                             .tolerance = NAN,
                             .warm_gamma = NAN,
                             .refine = true,
                             .polish = true,
                             .time_limit = NAN};
}

static slq_code check_numbers(const slq_options *options, slq_error *error)
{
    const struct {
        const char *name;
        double value;
        bool zero_allowed;
    } numbers[] = {
        {"gamma", options->gamma, true},
        {"the warm start's gamma", options->warm_gamma, true},
        {"the loss", options->max_loss, true},
        {"the number of blocks", options->blocks, true},
        {"the iteration limit", options->max_iterations, true},
        {"the number of threads", options->threads, true},
        {"eta", options->eta, false},
        {"xi", options->xi, false},
        {"the tolerance", options->tolerance, false},
        {"the time limit", options->time_limit, false},
    };
    for (size_t k = 0; k < sizeof numbers / sizeof numbers[0]; k++) {
        const double value = numbers[k].value;
        if (isinf(value) || value < 0.0 || (value == 0.0 && !numbers[k].zero_allowed))
            return error_set(error, SLQ_ERROR_ARGUMENT,
                             numbers[k].zero_allowed ? "Give a finite number, zero or more."
                                                     : "Give a finite number above zero.",
                             "%s cannot be %g", numbers[k].name, value);
    }
    if (options->goal == SLQ_GOAL_MAX_LOSS && isnan(options->max_loss))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give it in per cent of LQR's cost.",
                         "the loss budget is missing");
    if (options->start == SLQ_START_CONSTANT && !isfinite(options->start_value))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give a finite number.",
                         "the start cannot be %g", options->start_value);
    return SLQ_OK;
}

static slq_code check_method(const slq_options *options, slq_error *error)
{
    const method_entry *method = method_entry_of(options->method);
    if (!method || (unsigned)options->goal > SLQ_GOAL_SWEEP ||
        (unsigned)options->objective > SLQ_OBJECTIVE_H2 ||
        (unsigned)options->start > SLQ_START_CONSTANT)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Fill the options with slq_options_init first.",
                         "the goal, objective, method or start is out of range");
    if (options->xi >= 2.0 && (method->main == &dr_method || method->main == &l1_method))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give a number between 0 and 2; 1 is usual.",
                         "xi cannot be %g: from 2 on, DR does not converge", options->xi);
    if (method->family == FAMILY_DIRECT && options->objective == SLQ_OBJECTIVE_BOUND)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Leave the objective out, or make it h2.",
                         "%s works on the true cost, not on the bound", method->name);
    if (options->no_relaxation &&
        (options->objective == SLQ_OBJECTIVE_BOUND || options->certify || method->needs_bound))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Leave out one of the two.",
                         "%s needs the relaxation, and no-relaxation rules it out",
                         method->needs_bound ? method->name
                         : options->certify  ? "a certificate"
                                             : "the bound objective");
    if (!options->certify && options->method != SLQ_METHOD_MISDP)
        return SLQ_OK;
    if (options->goal != SLQ_GOAL_GAMMA)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give a gamma instead, or do not certify.",
                         "a certificate is for one gamma, not for a pattern, budget or sweep");
    if (options->objective == SLQ_OBJECTIVE_H2 || method->family != FAMILY_SPLITTING)
        return error_set(
            error, SLQ_ERROR_ARGUMENT, "Use the default objective and method, or do not certify.",
            "a certificate is for the bound plus a price per block, which %s does not "
            "minimise",
            options->objective == SLQ_OBJECTIVE_H2 ? "the h2 objective" : method->name);
    return SLQ_OK;
}

/* What asks for the relaxation, where this kind of controller has none. */
static slq_code check_kind(const slq_options *options, const slq_model_data *model,
                           slq_error *error)
{
    const method_entry *method = method_entry_of(options->method);
    const char *obstacle = relaxation_obstacle(model);
    if (obstacle &&
        (options->objective == SLQ_OBJECTIVE_BOUND || options->certify || method->needs_bound))
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Leave that option out: the design is then made on the true cost.",
                         "%s needs the relaxation, which gives no bound for %s",
                         method->needs_bound ? method->name
                         : options->certify  ? "a certificate"
                                             : "the bound objective",
                         obstacle);
    if (model->dt + model->period > 0.0 && method->needs_bound &&
        options->method != SLQ_METHOD_MISDP)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Use the default method, dr, psgd, misdp, lqrsp or spi.",
                         "%s is for continuous time, and this %s", method->name,
                         model->dt > 0.0 ? "model is in discrete time" : "loop is sampled");
    return SLQ_OK;
}

static slq_code check_pattern(slq_pattern pattern, const slq_layout *layout, slq_error *error)
{
    const int rows = slq_layout_groups(layout, SLQ_INPUTS);
    const int cols = slq_layout_groups(layout, SLQ_MEASUREMENTS);
    if (!pattern.on || pattern.rows != rows || pattern.cols != cols)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Give a row for each input group and a column for each state group.",
                         "the pattern is %d by %d where the partition is %d by %d", pattern.rows,
                         pattern.cols, rows, cols);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < cols; j++) {
            const bool on = slq_reads(pattern, i, j);
            if (slq_layout_rule(layout, i, j) != (on ? SLQ_LINK_FORBIDDEN : SLQ_LINK_PINNED))
                continue;
            error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                      "the pattern %s block (%d, %d), %s reading %s, which the model's links %s",
                      on ? "uses" : "leaves out", i + 1, j + 1,
                      slq_layout_group_name(layout, SLQ_INPUTS, i),
                      slq_layout_group_name(layout, SLQ_MEASUREMENTS, j), on ? "forbid" : "pin");
            error_advise(error, "Put a %d there, or take the block out of links.%s.", !on,
                         on ? "forbid" : "pin");
            return SLQ_ERROR_ARGUMENT;
        }
    return SLQ_OK;
}

static slq_code check_requirements(const slq_options *options, const slq_model_data *model,
                                   slq_error *error)
{
    const method_entry *method = method_entry_of(options->method);
    if (!slq_requirements_any(&model->require))
        return SLQ_OK;
    if (options->certify)
        return error_set(
            error, SLQ_ERROR_ARGUMENT, "Do not certify, or drop the requirements.",
            "requirements are met on the true cost, and a certificate is for the bound");
    if (options->objective == SLQ_OBJECTIVE_BOUND)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Use the objective h2, or drop the requirements.",
                         "requirements are met on the true cost, and the objective is the bound");
    if (method->needs_bound || method->family != FAMILY_SPLITTING)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Use psgd-dr, dr or psgd, or drop the requirements.",
                         "%s takes no account of requirements", method->name);
    return SLQ_OK;
}

/* The model's objective is a default, and gives way to options that need the other. */
static slq_objective objective_for(const slq_options *options, const slq_model_data *model)
{
    if (options->no_relaxation || slq_requirements_any(&model->require))
        return SLQ_OBJECTIVE_H2;
    if (options->objective != SLQ_OBJECTIVE_AUTOMATIC || options->certify ||
        method_entry_of(options->method)->family == FAMILY_DIRECT)
        return options->objective;
    return model->objective == SLQ_OBJECTIVE_BOUND && relaxation_obstacle(model)
               ? SLQ_OBJECTIVE_AUTOMATIC
               : model->objective;
}

slq_code options_settle(const slq_options *given, const slq_model *model, slq_options *options,
                        slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    slq_options_init(options);
    if (given)
        *options = *given;
    slq_code code = check_numbers(options, error);
    if (code == SLQ_OK)
        code = check_method(options, error);
    if (code == SLQ_OK)
        code = check_requirements(options, data, error);
    if (code == SLQ_OK)
        code = check_kind(options, data, error);
    if (code == SLQ_OK && options->goal == SLQ_GOAL_PATTERN)
        code = check_pattern(options->pattern, data->layout, error);
    if (code != SLQ_OK)
        return code;
    options->certify = options->certify || options->method == SLQ_METHOD_MISDP;
    options->objective = objective_for(options, data);
    if (options->goal != SLQ_GOAL_GAMMA)
        options->gamma = options->goal == SLQ_GOAL_PATTERN ? 0.0 : (double)NAN;
    else if (isnan(options->gamma))
        options->gamma = data->gamma;
    code = memory_check(model, options, error);
    if (code != SLQ_OK)
        return code;
    options->threads = options->threads > 0 ? (int)fmin(options->threads, PARALLEL_MAX_THREADS)
                                            : parallel_core_count();
    if (!parallel_is_safe())
        options->threads = 1;
    options->threads = memory_limit_threads(model, options);
    return SLQ_OK;
}
