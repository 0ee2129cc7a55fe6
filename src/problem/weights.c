/* Each entry of a weight is judged against the diagonal entries of its row and column, so that the
 * units do not matter. */
#include "problem/weights.h"

#include <math.h>

#include "base/error.h"
#include "linalg/symmetric.h"
#include "model/model.h"
#include "problem/modes.h"

enum { NAMES_SIZE = 400 };

static const struct {
    double rounding;       /* the relative error of a weight that was printed to six digits */
    double singular;       /* with a unit diagonal, an eigenvalue below this counts as zero */
    double least_diagonal; /* a smaller share of the largest may be round-off, and sets no unit */
} settings = {.rounding = 5e-6, .singular = 1e-12, .least_diagonal = 1e-6};

typedef struct {
    plant_diagnosis *diagnosis;
    const slq_layout *layout;
    double *unit[2]; /* for each axis, the root of the weight's diagonal */
    eigen_workspace eigen;
    matrix vectors;
} weight_check;

static void find_units(double *unit, matrix weight)
{
    double largest = 0.0;
    for (int k = 0; k < weight.rows; k++)
        largest = fmax(largest, fabs(AT(weight, k, k)));
    for (int k = 0; k < weight.rows; k++)
        unit[k] = largest > 0.0
                      ? sqrt(fmax(fabs(AT(weight, k, k)), settings.least_diagonal * largest))
                      : 1.0;
}

static bool refuse(const weight_check *check, const char *key, slq_error *note)
{
    plant_diagnosis *diagnosis = check->diagnosis;
    diagnosis_note(diagnosis, &diagnosis->faults, key, 0, note);
    return false;
}

static bool is_symmetric(const weight_check *check, const char *key, matrix given, slq_axis axis)
{
    const neutral_plant *neutral = &check->diagnosis->neutral;
    const double *scale = axis == SLQ_STATES ? neutral->state_scale : neutral->input_scale;
    const double *unit = check->unit[axis];
    for (int i = 0; i < given.rows; i++)
        for (int j = i + 1; j < given.cols; j++) {
            const double upper = AT(given, i, j), lower = AT(given, j, i);
            if (fabs(upper - lower) * scale[i] * scale[j] <= settings.rounding * unit[i] * unit[j])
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

/* The least eigenvalue at a unit diagonal, and the entries that its vector is made of. */
static double least_eigenvalue(const weight_check *check, matrix weight, slq_axis axis, char *names)
{
    const matrix vectors = matrix_block(check->vectors, 0, 0, weight.rows, weight.rows);
    matrix_copy(vectors, weight);
    matrix_rescale(vectors, check->unit[axis], -1, check->unit[axis], -1);
    const bool found = eigen_vectors(&check->eigen, vectors);
    entries_describe(names, NAMES_SIZE, vectors.data, check->layout, axis);
    return found ? check->eigen.values[0] : -(double)INFINITY;
}

static bool inputs_are_weighed(const weight_check *check)
{
    const plant_diagnosis *diagnosis = check->diagnosis;
    char names[NAMES_SIZE];
    const double least = least_eigenvalue(check, diagnosis->neutral.plant.R, SLQ_INPUTS, names);
    matrix_copy(diagnosis->input_root, diagnosis->neutral.plant.R);
    if (least > settings.singular && cholesky_factor(diagnosis->input_root))
        return true;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT,
              "Make R positive definite, for instance by adding to its diagonal. With C and D, "
              "R is D'D, so D needs independent columns.",
              least < -settings.rounding
                  ? "R is not positive definite: some use of %s has a negative cost"
                  : "R is singular: some use of %s costs nothing",
              names);
    return refuse(check, "R", &note);
}

static bool is_semidefinite(const weight_check *check, matrix weight, char *names)
{
    return least_eigenvalue(check, weight, SLQ_STATES, names) >=
           -settings.rounding * sqrt(weight.rows);
}

static bool states_are_weighed(const weight_check *check)
{
    char names[NAMES_SIZE];
    if (is_semidefinite(check, check->diagnosis->neutral.plant.Q, names))
        return true;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT,
              "Check the signs in Q. If it was rounded, give more digits, or give C and D instead.",
              "Q is not positive semidefinite: some motion of %s has a negative cost", names);
    return refuse(check, "Q", &note);
}

static void fold_cross_term(const plant_diagnosis *diagnosis, const lq_plant *plant)
{
    matrix_copy(diagnosis->cross, plant->N);
    triangle_solve(diagnosis->cross, diagnosis->input_root, TRANSPOSED, FROM_RIGHT);
    matrix_copy(diagnosis->net_weight, plant->Q);
    matrix_multiply(diagnosis->net_weight, -1.0, diagnosis->cross, PLAIN, diagnosis->cross,
                    TRANSPOSED, 1.0);
}

/* Leaves the eigenvectors of the net weight in the workspace. */
static bool cross_term_fits(const weight_check *check)
{
    const plant_diagnosis *diagnosis = check->diagnosis;
    const lq_plant *plant = &diagnosis->neutral.plant;
    fold_cross_term(diagnosis, plant);
    char names[NAMES_SIZE];
    if (matrix_norm(plant->N) == 0.0 || is_semidefinite(check, diagnosis->net_weight, names))
        return true;
    slq_error note;
    error_set(&note, SLQ_ERROR_NO_RESULT,
              "Make N smaller, or Q or R larger, until Q - N inv(R) N' is positive semidefinite.",
              "the cross term N makes the cost indefinite: some motion of %s has a negative cost",
              names);
    return refuse(check, "N", &note);
}

static void span_outputs(const weight_check *check)
{
    plant_diagnosis *diagnosis = check->diagnosis;
    const int n = diagnosis->net_weight.rows;
    const double *values = check->eigen.values;
    /* A negative eigenvalue shows how much noise the positive ones carry. */
    const double noise = fmax(settings.singular, -2.0 * values[0]);
    int rank = 0;
    while (rank < n && values[n - 1 - rank] > noise)
        rank++;
    diagnosis->outputs.rows = rank;
    for (int k = 0; k < rank; k++)
        for (int j = 0; j < n; j++)
            AT(diagnosis->outputs, k, j) =
                AT(check->vectors, j, n - 1 - k) * check->unit[SLQ_STATES][j];
    if (rank == 0)
        matrix_fill(diagnosis->net_weight, 0.0);
}

static bool inspect(const weight_check *check)
{
    const slq_model_data *given = slq_model_get(check->diagnosis->model);
    find_units(check->unit[SLQ_INPUTS], check->diagnosis->neutral.plant.R);
    find_units(check->unit[SLQ_STATES], check->diagnosis->neutral.plant.Q);
    const bool inputs = is_symmetric(check, "R", given->R, SLQ_INPUTS) && inputs_are_weighed(check);
    const bool states = is_symmetric(check, "Q", given->Q, SLQ_STATES) && states_are_weighed(check);
    if (!inputs || !states || !cross_term_fits(check))
        return false;
    span_outputs(check);
    return true;
}

static weight_check weight_check_new(memory_pool *scratch, plant_diagnosis *diagnosis)
{
    const int n = diagnosis->neutral.plant.n, m = diagnosis->neutral.plant.m, order = n > m ? n : m;
    const weight_check check = {
        .diagnosis = diagnosis,
        .layout = diagnosis->data.layout,
        .unit = {[SLQ_INPUTS] = POOL_ARRAY(scratch, double, m),
                 [SLQ_STATES] = POOL_ARRAY(scratch, double, n)},
        .eigen = eigen_workspace_new(scratch, order),
        .vectors = matrix_new(scratch, order, order),
    };
    diagnosis->pool.failed |= scratch->failed;
    return check;
}

bool diagnose_weights(plant_diagnosis *diagnosis)
{
    const int n = diagnosis->neutral.plant.n, m = diagnosis->neutral.plant.m;
    diagnosis->input_root = matrix_new(&diagnosis->pool, m, m);
    diagnosis->cross = matrix_new(&diagnosis->pool, n, m);
    diagnosis->net_weight = matrix_new(&diagnosis->pool, n, n);
    diagnosis->outputs = matrix_new(&diagnosis->pool, n, n);
    memory_pool scratch = {0};
    const weight_check check = weight_check_new(&scratch, diagnosis);
    const bool valid = !diagnosis->pool.failed && inspect(&check);
    pool_release(&scratch);
    return valid;
}

void factor_sampled_weights(plant_diagnosis *diagnosis, const lq_plant *vertex)
{
    memory_pool scratch = {0};
    const weight_check check = weight_check_new(&scratch, diagnosis);
    matrix_copy(diagnosis->input_root, vertex->R);
    /* Where round-off defeats the factor, the Riccati equation fails and says so. */
    if (!cholesky_factor(diagnosis->input_root))
        matrix_fill(diagnosis->input_root, NAN);
    fold_cross_term(diagnosis, vertex);
    if (!diagnosis->pool.failed && matrix_is_finite(diagnosis->net_weight)) {
        char names[NAMES_SIZE];
        find_units(check.unit[SLQ_STATES], vertex->Q);
        least_eigenvalue(&check, diagnosis->net_weight, SLQ_STATES, names);
        span_outputs(&check);
    }
    pool_release(&scratch);
}
