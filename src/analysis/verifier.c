#include "analysis/verifier.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/error.h"

const verifier_tolerances TOLERANCES = {
    .cost = 5e-7,
    .bound = 2e-6,
    .sum = 1e-9,
    .figure = 1e-3,
    .gain_factor = 1e-6,
    .least_rms = 1e-6,
    .symmetry = 1e-12,
    .of_noise = 9e-7,
    .of_flow = 9e-11,
};

bool verifier_require(design_verifier *verifier, bool holds, const char *format, ...)
{
    if (holds)
        return true;
    char cause[2 * sizeof(slq_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT, "Do not use this design; solve the model again.", "%s",
              cause);
    verifier->pool.failed |= !notes_add(&verifier->faults, &note);
    return false;
}

bool verifier_require_matrix(design_verifier *verifier, const char *name, matrix given, int rows,
                             int cols)
{
    return verifier_require(verifier, given.data != NULL, "%s is missing", name) &&
           verifier_require(verifier, given.rows == rows && given.cols == cols,
                            "%s is %d by %d, but the model needs %d by %d", name, given.rows,
                            given.cols, rows, cols) &&
           verifier_require(verifier, matrix_is_finite(given),
                            "%s holds a number that is not finite", name);
}

bool cost_agrees(double claimed, loop_cost actual, double tolerance)
{
    /* A cost that stands clear of round-off is held to the relative tolerance alone. */
    const double allowed =
        actual.value <= actual.round_off ? 2.0 * actual.round_off : tolerance * actual.value;
    return isfinite(actual.value) && fabs(claimed - actual.value) <= allowed;
}
