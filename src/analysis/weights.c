/* Whether x'Qx + 2x'Nu + u'Ru is a cost. Each entry is judged against the diagonal entries of its
 * row and column, so that the units do not matter. */
#include <math.h>

#include "analysis/modes.h"
#include "analysis/survey.h"
#include "base/error.h"
#include "linalg/symmetric.h"

enum { NAMES_SIZE = 400 };
/* What printing a weight to six digits can do to it. */
static const double rounding = 5e-6;
/* An eigenvalue of a weight with a unit diagonal that counts as zero. */
static const double singular = 1e-12;
/* A diagonal entry far below the largest may be round-off itself, and is no yardstick. */
static const double least_yardstick = 1e-6;

typedef struct {
    survey *findings;
    const slq_layout *layout;
    double *yardstick[2]; /* for each axis, the root of the weight's diagonal */
    eigen_workspace eigen;
    matrix vectors;
} inspection;

static void find_yardstick(double *yardstick, matrix weight)
{
    double largest = 0.0;
    for (int k = 0; k < weight.rows; k++)
        largest = fmax(largest, fabs(AT(weight, k, k)));
    for (int k = 0; k < weight.rows; k++)
        yardstick[k] =
            largest > 0.0 ? sqrt(fmax(fabs(AT(weight, k, k)), least_yardstick * largest)) : 1.0;
}

static bool refuse(const inspection *check, const char *key, slq_error *note)
{
    survey_note(check->findings, &check->findings->faults, key, 0, note);
    return false;
}

static bool is_symmetric(const inspection *check, const char *key, matrix given, slq_axis axis)
{
    const neutral_plant *neutral = &check->findings->neutral;
    const double *scale = axis == SLQ_STATES ? neutral->state_scale : neutral->input_scale;
    const double *yardstick = check->yardstick[axis];
    for (int i = 0; i < given.rows; i++)
        for (int j = i + 1; j < given.cols; j++) {
            const double upper = AT(given, i, j), lower = AT(given, j, i);
            if (fabs(upper - lower) * scale[i] * scale[j] <= rounding * yardstick[i] * yardstick[j])
                continue;
            slq_error note;
            error_set(&note, SLQ_ERROR_NO_RESULT,
                      "Correct one of the two, or give both their mean.",
                      "%s is not symmetric: entry (%d, %d) is %.9g, but entry (%d, %d) is %.9g",
                      key, i + 1, j + 1, upper, j + 1, i + 1, lower);
            return refuse(check, key, &note);
        }
    return true;
}

/* The least eigenvalue in the yardstick's units, and the entries that its vector is made of. */
static double least_eigenvalue(const inspection *check, matrix weight, slq_axis axis, char *names)
{
    const matrix vectors = matrix_block(check->vectors, 0, 0, weight.rows, weight.rows);
    matrix_copy(vectors, weight);
    matrix_rescale(vectors, check->yardstick[axis], -1, check->yardstick[axis], -1);
    const bool found = eigen_vectors(&check->eigen, vectors);
    entries_describe(names, NAMES_SIZE, vectors.data, check->layout, axis);
    return found ? check->eigen.values[0] : -(double)INFINITY;
}

static bool inputs_are_weighed(const inspection *check)
{
    const survey *findings = check->findings;
    char names[NAMES_SIZE];
    const double least = least_eigenvalue(check, findings->neutral.plant.R, SLQ_INPUTS, names);
    matrix_copy(findings->input_root, findings->neutral.plant.R);
    if (least > singular && cholesky_factor(findings->input_root))
        return true;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT,
              "Make R positive definite, for instance by adding to its diagonal. With C and D, "
              "R is D'D, so D needs independent columns.",
              least < -rounding ? "R is not positive definite: some use of %s has a negative cost"
                                : "R is singular: some use of %s costs nothing",
              names);
    return refuse(check, "R", &note);
}

static bool is_semidefinite(const inspection *check, matrix weight, char *names)
{
    return least_eigenvalue(check, weight, SLQ_STATES, names) >= -rounding * sqrt(weight.rows);
}

static bool states_are_weighed(const inspection *check)
{
    char names[NAMES_SIZE];
    if (is_semidefinite(check, check->findings->neutral.plant.Q, names))
        return true;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT,
              "Check the signs in Q. If it was rounded, give more digits, or give C and D instead.",
              "Q is not positive semidefinite: some motion of %s has a negative cost", names);
    return refuse(check, "Q", &note);
}

/* Leaves the eigenvectors of the net weight in the workspace. */
static bool cross_term_fits(const inspection *check)
{
    const survey *findings = check->findings;
    const lq_plant *plant = &findings->neutral.plant;
    matrix_copy(findings->cross, plant->N);
    triangle_solve(findings->cross, findings->input_root, TRANSPOSED, FROM_RIGHT);
    matrix_copy(findings->net_weight, plant->Q);
    matrix_multiply(findings->net_weight, -1.0, findings->cross, PLAIN, findings->cross, TRANSPOSED,
                    1.0);
    char names[NAMES_SIZE];
    if (matrix_norm(plant->N) == 0.0 || is_semidefinite(check, findings->net_weight, names))
        return true;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT,
              "Make N smaller, or Q or R larger, until Q - N inv(R) N' is positive semidefinite.",
              "the cross term N makes the cost indefinite: some motion of %s has a negative cost",
              names);
    return refuse(check, "N", &note);
}

static void span_outputs(const inspection *check)
{
    survey *findings = check->findings;
    const int n = findings->net_weight.rows;
    const double *values = check->eigen.values;
    /* A negative eigenvalue shows how much noise the positive ones carry. */
    const double noise = fmax(singular, -2.0 * values[0]);
    int rank = 0;
    while (rank < n && values[n - 1 - rank] > noise)
        rank++;
    findings->outputs.rows = rank;
    for (int k = 0; k < rank; k++)
        for (int j = 0; j < n; j++)
            AT(findings->outputs, k, j) =
                AT(check->vectors, j, n - 1 - k) * check->yardstick[SLQ_STATES][j];
    if (rank == 0)
        matrix_fill(findings->net_weight, 0.0);
}

static bool inspect(const inspection *check)
{
    const slq_model_data *given = slq_model_get(check->findings->model);
    find_yardstick(check->yardstick[SLQ_INPUTS], check->findings->neutral.plant.R);
    find_yardstick(check->yardstick[SLQ_STATES], check->findings->neutral.plant.Q);
    const bool inputs = is_symmetric(check, "R", given->R, SLQ_INPUTS) && inputs_are_weighed(check);
    const bool states = is_symmetric(check, "Q", given->Q, SLQ_STATES) && states_are_weighed(check);
    if (!inputs || !states || !cross_term_fits(check))
        return false;
    span_outputs(check);
    return true;
}

bool survey_weights(survey *findings)
{
    const int n = findings->neutral.plant.n, m = findings->neutral.plant.m, order = n > m ? n : m;
    findings->input_root = matrix_new(&findings->pool, m, m);
    findings->cross = matrix_new(&findings->pool, n, m);
    findings->net_weight = matrix_new(&findings->pool, n, n);
    findings->outputs = matrix_new(&findings->pool, n, n);
    memory_pool scratch = {0};
    const inspection check = {
        .findings = findings,
        .layout = slq_model_get(findings->model)->layout,
        .yardstick = {[SLQ_INPUTS] = POOL_ARRAY(&scratch, double, m),
                      [SLQ_STATES] = POOL_ARRAY(&scratch, double, n)},
        .eigen = eigen_workspace_new(&scratch, order),
        .vectors = matrix_new(&scratch, order, order),
    };
    findings->pool.failed |= scratch.failed;
    const bool valid = !findings->pool.failed && inspect(&check);
    pool_release(&scratch);
    return valid;
}
