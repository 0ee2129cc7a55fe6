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

static const char *fault_of(selection *pick, matrix weight, definiteness wanted)
{
    memory_pool scratch = {0};
    const matrix copy = matrix_clone(&scratch, weight);
    double *scale = POOL_ARRAY(&scratch, double, weight.rows);
    const char *fault = scratch.failed ? NULL : judge_weight(copy, scale, wanted);
    pick->pool.failed |= scratch.failed;
    pool_release(&scratch);
    return fault;
}

/* A number stands for a multiple of the identity, and a chosen vector for a diagonal. */
static slq_code load_weight(selection *pick, role which, int order)
{
    candidate_variable *entry = &pick->roles[which];
    if (!entry->variable)
        return SLQ_OK;
    const int rows = entry->variable->rows, cols = entry->variable->cols;
    const bool is_vector = (rows == 1 && cols == order) || (rows == order && cols == 1);
    const bool is_diagonal = (rows == 1 && cols == 1) || (is_vector && entry->chosen);
    const slq_code code =
        selection_load(pick, which, is_diagonal ? rows : order, is_diagonal ? cols : order, false);
    if (code != SLQ_OK || !entry->taken)
        return code;
    if (is_diagonal) {
        const double *diagonal = entry->value.data;
        entry->value = matrix_new(&pick->pool, order, order);
        if (!entry->value.data)
            return error_no_memory(pick->error);
        for (int k = 0; k < order; k++)
            AT(entry->value, k, k) = diagonal[is_vector ? k : 0];
    }
    const char *fault = fault_of(pick, entry->value, which == ROLE_R ? DEFINITE : SEMIDEFINITE);
    return fault ? selection_pass_over(pick, which, fault) : SLQ_OK;
}

static bool is_wanted(const selection *pick, role which)
{
    return pick->roles[which].chosen && pick->roles[which].variable;
}

static void forget(selection *pick, role which)
{
    pick->roles[which] = (candidate_variable){0};
}

/* One of a pair that was found by name alone is no evidence of a cost. */
static slq_code need_partner(selection *pick, role which, role partner)
{
    const candidate_variable *own = &pick->roles[which], *other = &pick->roles[partner];
    if (!own->taken || own->chosen || other->taken || other->chosen)
        return SLQ_OK;
    writer reason = {0};
    writer_format(&reason, "no %s goes with it; to take it alone, add %s=%s to sparselq import",
                  role_key(partner), role_key(which), own->variable->name);
    return selection_pass_over(pick, which, selection_keep(pick, &reason));
}

static void place_weight(matrix target, matrix weight)
{
    if (weight.data)
        matrix_copy(target, weight);
    else
        matrix_set_identity(target, 1.0);
}

static slq_code select_cross_term(selection *pick)
{
    const candidate_variable *entry = &pick->roles[ROLE_N];
    const int n = pick->states, m = pick->inputs;
    slq_code code = selection_load(pick, ROLE_N, n, m, false);
    if (code != SLQ_OK || !entry->taken)
        return code;
    const matrix joint = matrix_new(&pick->pool, n + m, n + m);
    if (!joint.data)
        return error_no_memory(pick->error);
    place_weight(matrix_block(joint, 0, 0, n, n), pick->Q);
    place_weight(matrix_block(joint, n, n, m, m), pick->R);
    matrix_copy(matrix_block(joint, 0, n, n, m), entry->value);
    matrix_transpose(matrix_block(joint, n, 0, m, n), entry->value);
    if (fault_of(pick, joint, SEMIDEFINITE))
        code = selection_pass_over(pick, ROLE_N, "it would make the cost indefinite");
    pick->N = entry->value;
    return code;
}

static slq_code select_weights(selection *pick)
{
    slq_code code = load_weight(pick, ROLE_Q, pick->states);
    if (code == SLQ_OK)
        code = load_weight(pick, ROLE_R, pick->inputs);
    if (code == SLQ_OK)
        code = need_partner(pick, ROLE_Q, ROLE_R);
    if (code == SLQ_OK)
        code = need_partner(pick, ROLE_R, ROLE_Q);
    pick->Q = pick->roles[ROLE_Q].value;
    pick->R = pick->roles[ROLE_R].value;
    return code;
}

static matrix inner_product(selection *pick, matrix left, matrix right)
{
    const matrix product = matrix_new(&pick->pool, left.cols, right.cols);
    if (product.data)
        matrix_multiply(product, 1.0, left, TRANSPOSED, right, PLAIN, 0.0);
    if (product.data && left.data == right.data)
        matrix_symmetrise(product, 0.5);
    return product;
}

static slq_code weigh_outputs(selection *pick, matrix C, matrix D)
{
    pick->Q = inner_product(pick, C, C);
    if (D.data) {
        pick->R = inner_product(pick, D, D);
        pick->N = inner_product(pick, C, D);
    }
    if (pick->pool.failed)
        return error_no_memory(pick->error);
    if (!matrix_is_finite(pick->Q) || (D.data && !matrix_is_finite(pick->R)))
        return error_set(pick->error, SLQ_ERROR_FORMAT, "Scale the output z down.",
                         "C'C or D'D overflows");
    if (D.data && fault_of(pick, pick->R, DEFINITE))
        selection_note(pick,
                       "Correct R in the model, or keep the weight of the states alone: sparselq "
                       "import FILE C=VARIABLE D=",
                       "'%s' leaves some use of the inputs free of cost, so R = D'D is singular",
                       pick->roles[ROLE_D].variable->name);
    return SLQ_OK;
}

/* z = C x + D u. A chosen C without D weighs the states alone. */
static slq_code select_outputs(selection *pick)
{
    const candidate_variable *C = &pick->roles[ROLE_C], *D = &pick->roles[ROLE_D];
    slq_code code = selection_load(pick, ROLE_C, ANY_SIZE, pick->states, is_wanted(pick, ROLE_D));
    if (code != SLQ_OK || !C->taken) {
        forget(pick, ROLE_D);
        return code;
    }
    code = selection_load(pick, ROLE_D, C->value.rows, pick->inputs, false);
    if (code == SLQ_OK)
        code = need_partner(pick, ROLE_C, ROLE_D);
    return code == SLQ_OK && C->taken ? weigh_outputs(pick, C->value, D->value) : code;
}

static slq_code select_chosen_outputs(selection *pick)
{
    const bool has_D = is_wanted(pick, ROLE_D);
    const bool weighs_inputs = is_wanted(pick, ROLE_R) || is_wanted(pick, ROLE_N);
    if (is_wanted(pick, ROLE_Q) || (has_D && weighs_inputs))
        return error_set(pick->error, SLQ_ERROR_ARGUMENT, "Choose Q and R, or C and D, or C and R.",
                         "the choices give the cost twice: C and D stand for Q = C'C, R = D'D "
                         "and N = C'D");
    if (!pick->roles[ROLE_C].variable)
        return error_set(pick->error, SLQ_ERROR_ARGUMENT, "Add C=VARIABLE.",
                         "D is chosen, but there is no C to go with it");
    forget(pick, ROLE_Q);
    if (weighs_inputs)
        forget(pick, ROLE_D);
    slq_code code = select_outputs(pick);
    if (pick->R.data)
        forget(pick, ROLE_R);
    if (code == SLQ_OK)
        code = load_weight(pick, ROLE_R, pick->inputs);
    if (!pick->R.data)
        pick->R = pick->roles[ROLE_R].value;
    return code;
}

slq_code select_cost(selection *pick)
{
    const bool by_outputs = is_wanted(pick, ROLE_C) || is_wanted(pick, ROLE_D);
    slq_code code = by_outputs ? select_chosen_outputs(pick) : select_weights(pick);
    const bool by_weights =
        is_wanted(pick, ROLE_N) || (!by_outputs && (pick->Q.data || pick->R.data));
    if (code != SLQ_OK)
        return code;
    if (by_weights)
        code = select_cross_term(pick);
    else
        forget(pick, ROLE_N);
    if (by_outputs)
        return code;
    if (!by_weights)
        return select_outputs(pick);
    if (pick->roles[ROLE_C].variable && pick->roles[ROLE_D].variable)
        selection_note(pick, "To take it instead, choose it: sparselq import FILE C=C1 D=D12.",
                       "'%s' and '%s' are a second cost, which is not used",
                       pick->roles[ROLE_C].variable->name, pick->roles[ROLE_D].variable->name);
    else
        forget(pick, pick->roles[ROLE_C].variable ? ROLE_C : ROLE_D);
    return code;
}
