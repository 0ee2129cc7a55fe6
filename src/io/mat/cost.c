/* The cost comes from Q and R where both are there and are weights; else from C1 and D12; else Q
 * and R are identities. Files use the names Q, R and N for other things too: Gramian factors,
 * the parts of a QR factorisation, a horizon. The user's choices come first. */
#include "base/error.h"
#include "io/mat/selection.h"
#include "linalg/symmetric.h"

#include <math.h>

/* In units of the diagonal: more than rounding to six digits does, and what counts as zero. */
static const double rounding = 1e-5, singular = 1e-12;
/* A diagonal entry far below the largest may be round-off itself. */
static const double least_diagonal = 1e-6;

typedef enum { SEMIDEFINITE, DEFINITE } definiteness;

/* NULL for a weight. Destroys it. */
static const char *judge_weight(matrix weight, double *scale, definiteness wanted)
{
    double largest = 0.0;
    for (int k = 0; k < weight.rows; k++)
        largest = fmax(largest, fabs(AT(weight, k, k)));
    const double floor = wanted == DEFINITE ? 0.0 : least_diagonal * largest;
    for (int k = 0; k < weight.rows; k++) {
        const double diagonal = fmax(fabs(AT(weight, k, k)), floor);
        scale[k] = diagonal > 0.0 ? sqrt(diagonal) : 1.0;
    }
    matrix_rescale(weight, scale, -1, scale, -1);
    for (int j = 0; j < weight.cols; j++)
        for (int i = 0; i < j; i++)
            if (!(fabs(AT(weight, i, j) - AT(weight, j, i)) <= rounding))
                return "it is not symmetric";
    const double allowance = largest > 0.0 ? rounding * sqrt(weight.rows) : 1e-300;
    matrix_add_identity(weight, wanted == DEFINITE ? -singular : allowance);
    if (cholesky_factor(weight))
        return NULL;
    return wanted == DEFINITE ? "it is not positive definite" : "it is not positive semidefinite";
}

static const char *fault_of(mat_selection *selection, matrix weight, definiteness wanted)
{
    memory_pool scratch = {0};
    const matrix copy = matrix_clone(&scratch, weight);
    double *scale = POOL_ARRAY(&scratch, double, weight.rows);
    const char *fault = scratch.failed ? NULL : judge_weight(copy, scale, wanted);
    selection->pool.failed |= scratch.failed;
    pool_release(&scratch);
    return fault;
}

/* A number stands for a multiple of the identity, and a chosen vector for a diagonal. */
static slq_code load_weight(mat_selection *selection, mat_role role, int order)
{
    candidate_variable *entry = &selection->roles[role];
    if (!entry->variable)
        return SLQ_OK;
    const int rows = entry->variable->rows, cols = entry->variable->cols;
    const bool is_vector = (rows == 1 && cols == order) || (rows == order && cols == 1);
    const bool is_diagonal = (rows == 1 && cols == 1) || (is_vector && entry->chosen);
    const slq_code code = selection_load(selection, role, is_diagonal ? rows : order,
                                         is_diagonal ? cols : order, false);
    if (code != SLQ_OK || !entry->taken)
        return code;
    if (is_diagonal) {
        const double *diagonal = entry->value.data;
        entry->value = matrix_new(&selection->pool, order, order);
        if (!entry->value.data)
            return error_no_memory(selection->error);
        for (int k = 0; k < order; k++)
            AT(entry->value, k, k) = diagonal[is_vector ? k : 0];
    }
    const char *fault = fault_of(selection, entry->value, role == ROLE_R ? DEFINITE : SEMIDEFINITE);
    return fault ? selection_pass_over(selection, role, fault) : SLQ_OK;
}

static bool is_wanted(const mat_selection *selection, mat_role role)
{
    return selection->roles[role].chosen && selection->roles[role].variable;
}

static void forget(mat_selection *selection, mat_role role)
{
    selection->roles[role] = (candidate_variable){0};
}

/* One of a pair that was found by name alone is no evidence of a cost. */
static slq_code need_partner(mat_selection *selection, mat_role role, mat_role partner)
{
    const candidate_variable *own = &selection->roles[role], *other = &selection->roles[partner];
    if (!own->taken || own->chosen || other->taken || other->chosen)
        return SLQ_OK;
    writer reason = {0};
    writer_format(&reason, "no %s goes with it; to take it alone, add %s=%s to sparselq import",
                  role_key(partner), role_key(role), own->variable->name);
    return selection_pass_over(selection, role, selection_keep(selection, &reason));
}

static void place_weight(matrix target, matrix weight)
{
    if (weight.data)
        matrix_copy(target, weight);
    else
        matrix_set_identity(target, 1.0);
}

static slq_code select_cross_term(mat_selection *selection)
{
    const candidate_variable *entry = &selection->roles[ROLE_N];
    const int n = selection->states, m = selection->inputs;
    slq_code code = selection_load(selection, ROLE_N, n, m, false);
    if (code != SLQ_OK || !entry->taken)
        return code;
    const matrix joint = matrix_new(&selection->pool, n + m, n + m);
    if (!joint.data)
        return error_no_memory(selection->error);
    place_weight(matrix_block(joint, 0, 0, n, n), selection->Q);
    place_weight(matrix_block(joint, n, n, m, m), selection->R);
    matrix_copy(matrix_block(joint, 0, n, n, m), entry->value);
    matrix_transpose(matrix_block(joint, n, 0, m, n), entry->value);
    if (fault_of(selection, joint, SEMIDEFINITE))
        code = selection_pass_over(selection, ROLE_N, "it would make the cost indefinite");
    selection->N = entry->value;
    return code;
}

static slq_code select_weights(mat_selection *selection)
{
    slq_code code = load_weight(selection, ROLE_Q, selection->states);
    if (code == SLQ_OK)
        code = load_weight(selection, ROLE_R, selection->inputs);
    if (code == SLQ_OK)
        code = need_partner(selection, ROLE_Q, ROLE_R);
    if (code == SLQ_OK)
        code = need_partner(selection, ROLE_R, ROLE_Q);
    selection->Q = selection->roles[ROLE_Q].value;
    selection->R = selection->roles[ROLE_R].value;
    return code;
}

static matrix inner_product(mat_selection *selection, matrix left, matrix right)
{
    const matrix product = matrix_new(&selection->pool, left.cols, right.cols);
    if (product.data)
        matrix_multiply(product, 1.0, left, TRANSPOSED, right, PLAIN, 0.0);
    if (product.data && left.data == right.data)
        matrix_symmetrise(product, 0.5);
    return product;
}

static slq_code weigh_outputs(mat_selection *selection, matrix C, matrix D)
{
    selection->Q = inner_product(selection, C, C);
    if (D.data) {
        selection->R = inner_product(selection, D, D);
        selection->N = inner_product(selection, C, D);
    }
    if (selection->pool.failed)
        return error_no_memory(selection->error);
    if (!matrix_is_finite(selection->Q) || (D.data && !matrix_is_finite(selection->R)))
        return error_set(selection->error, SLQ_ERROR_FORMAT, "Scale the output z down.",
                         "C'C or D'D overflows");
    if (D.data && fault_of(selection, selection->R, DEFINITE))
        selection_note(selection,
                       "Correct R in the model, or keep the weight of the states alone: sparselq "
                       "import FILE C=VARIABLE D=",
                       "'%s' leaves some use of the inputs free of cost, so R = D'D is singular",
                       selection->roles[ROLE_D].variable->name);
    return SLQ_OK;
}

/* z = C x + D u. A chosen C without D weighs the states alone. */
static slq_code select_outputs(mat_selection *selection)
{
    const candidate_variable *C = &selection->roles[ROLE_C], *D = &selection->roles[ROLE_D];
    slq_code code = selection_load(selection, ROLE_C, ANY_SIZE, selection->states,
                                   is_wanted(selection, ROLE_D));
    if (code != SLQ_OK || !C->taken) {
        forget(selection, ROLE_D);
        return code;
    }
    code = selection_load(selection, ROLE_D, C->value.rows, selection->inputs, false);
    if (code == SLQ_OK)
        code = need_partner(selection, ROLE_C, ROLE_D);
    return code == SLQ_OK && C->taken ? weigh_outputs(selection, C->value, D->value) : code;
}

static slq_code select_chosen_outputs(mat_selection *selection)
{
    const bool has_D = is_wanted(selection, ROLE_D);
    const bool weighs_inputs = is_wanted(selection, ROLE_R) || is_wanted(selection, ROLE_N);
    if (is_wanted(selection, ROLE_Q) || (has_D && weighs_inputs))
        return error_set(selection->error, SLQ_ERROR_ARGUMENT,
                         "Choose Q and R, or C and D, or C and R.",
                         "the choices give the cost twice: C and D stand for Q = C'C, R = D'D "
                         "and N = C'D");
    if (!selection->roles[ROLE_C].variable)
        return error_set(selection->error, SLQ_ERROR_ARGUMENT, "Add C=VARIABLE.",
                         "D is chosen, but there is no C to go with it");
    forget(selection, ROLE_Q);
    if (weighs_inputs)
        forget(selection, ROLE_D);
    slq_code code = select_outputs(selection);
    if (selection->R.data)
        forget(selection, ROLE_R);
    if (code == SLQ_OK)
        code = load_weight(selection, ROLE_R, selection->inputs);
    if (!selection->R.data)
        selection->R = selection->roles[ROLE_R].value;
    return code;
}

slq_code select_cost(mat_selection *selection)
{
    const bool by_outputs = is_wanted(selection, ROLE_C) || is_wanted(selection, ROLE_D);
    slq_code code = by_outputs ? select_chosen_outputs(selection) : select_weights(selection);
    const bool by_weights =
        is_wanted(selection, ROLE_N) || (!by_outputs && (selection->Q.data || selection->R.data));
    if (code != SLQ_OK)
        return code;
    if (by_weights)
        code = select_cross_term(selection);
    else
        forget(selection, ROLE_N);
    if (by_outputs)
        return code;
    if (!by_weights)
        return select_outputs(selection);
    if (selection->roles[ROLE_C].variable && selection->roles[ROLE_D].variable)
        selection_note(selection, "To take it instead, choose it: sparselq import FILE C=C1 D=D12.",
                       "'%s' and '%s' are a second cost, which is not used",
                       selection->roles[ROLE_C].variable->name,
                       selection->roles[ROLE_D].variable->name);
    else
        forget(selection, selection->roles[ROLE_C].variable ? ROLE_C : ROLE_D);
    return code;
}
