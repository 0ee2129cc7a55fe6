/* The plant and the weights that one call of lqr, or of a relative, designs for. */
#include "io/expression/functions.h"
#include "io/expression/operators.h"
#include "io/model/script_plant.h"
#include "model/size_limits.h"

bool refuse_fault(script_plant *plant)
{
    const evaluation_fault *fault = &plant->script.evaluator.fault;
    return plant->in->code == SLQ_OK &&
           READER_FAIL(plant->in, fault->at.line > 0 ? fault->at : plant->at,
                       "Run the script in MATLAB or Octave, then save('plant.mat', 'A', 'B', 'Q', "
                       "'R', '-v7') with your own names, and open plant.mat.",
                       "the plant depends on what cannot be followed here: %s", fault->cause);
}

static bool expect_matrix(script_plant *plant, const expression_value *value)
{
    return value_expect(&plant->script.evaluator, value, VALUE_MATRIX) || refuse_fault(plant);
}

/* A number is a multiple of the identity, or for N a zero. */
static bool size_weight(script_plant *plant, const expression_value *given, char name, int n,
                        matrix *weight)
{
    const int m = plant->system.B.cols;
    const int rows = name == 'R' ? m : n, cols = name == 'Q' ? n : m;
    if (!expect_matrix(plant, given))
        return false;
    *weight = given->numbers;
    if (weight->rows == rows && weight->cols == cols)
        return true;
    if (name == 'N' && entry_count(*weight) <= 1 && matrix_norm(*weight) == 0.0) {
        *weight = (matrix){0};
        return true;
    }
    if (name == 'N' || entry_count(*weight) != 1)
        return READER_FAIL(plant->in, plant->at, "Correct its size in the script.",
                           "%c is %d by %d, but must be %d by %d", name, weight->rows, weight->cols,
                           rows, cols);
    *weight = matrix_new(&plant->in->pool, rows, cols);
    if (weight->data)
        matrix_set_identity(*weight, given->numbers.data[0]);
    return weight->data || reader_no_memory(plant->in);
}

bool take_weight(script_plant *plant, const expression_value *given, char name, matrix *weight)
{
    return size_weight(plant, given, name, plant->system.B.rows, weight);
}

bool take_system(script_plant *plant, const state_space *system)
{
    plant->system = *system;
    return (system->B.rows <= MAX_STATES && system->B.cols <= MAX_INPUTS) ||
           READER_FAIL(plant->in, plant->at, "Reduce the model.",
                       "the plant is too large: the limits are %d states and %d inputs", MAX_STATES,
                       MAX_INPUTS);
}

bool take_dynamics(script_plant *plant, const expression_value *A, const expression_value *B)
{
    return (check_dynamics(&plant->script.evaluator, A, B) || refuse_fault(plant)) &&
           take_system(plant, &(state_space){.A = A->numbers, .B = B->numbers});
}

typedef struct {
    matrix values;
    int row, col;
    double factor;
} placed_block;

/* Zeros, with each block at its row and column. */
static bool assemble(evaluator *self, int rows, int cols, const placed_block *blocks, int count,
                     expression_value *whole)
{
    if (!value_new(self, rows, cols, whole))
        return false;
    for (const placed_block *block = blocks; block < blocks + count; block++)
        if (entry_count(block->values) > 0)
            matrix_add(matrix_block(whole->numbers, block->row, block->col, block->values.rows,
                                    block->values.cols),
                       block->factor, block->values);
    return true;
}

/* As lqi does: the integrals of -y follow the states, and are sums in discrete time. */
static bool add_integrals(script_plant *plant)
{
    evaluator *self = &plant->script.evaluator;
    const state_space given = plant->system;
    const int n = given.B.rows, m = given.B.cols, p = given.C.rows;
    const double factor = given.step > 0.0 ? -given.step : -1.0;
    const placed_block of_A[] = {{given.A, 0, 0, 1.0}, {given.C, n, 0, factor}};
    const placed_block of_B[] = {{given.B, 0, 0, 1.0}, {given.D, n, 0, factor}};
    expression_value A, B;
    if (!assemble(self, n + p, n + p, of_A, 2, &A) || !assemble(self, n + p, m, of_B, 2, &B) ||
        !value_check_finite(self, &A) || !value_check_finite(self, &B))
        return refuse_fault(plant);
    if (given.step > 0.0)
        matrix_add_identity(matrix_block(A.numbers, n, n, p, p), 1.0);
    return take_system(plant, &(state_space){.A = A.numbers,
                                             .B = B.numbers,
                                             .step = given.step,
                                             .input_names = given.input_names});
}

/* As lqry does: with [y; u] = T [x; u], the weights become T' [Q N; N' R] T. */
static bool move_weights_to_states(script_plant *plant)
{
    evaluator *self = &plant->script.evaluator;
    const binary_operator times = {'*', false};
    const int n = plant->system.B.rows, m = plant->system.B.cols, p = plant->system.C.rows;
    expression_value cross, T, transposed, W;
    if (!value_transpose(self, value_of(plant->N, 0.0), &cross))
        return refuse_fault(plant);
    const placed_block of_T[] = {{plant->system.C, 0, 0, 1.0}, {plant->system.D, 0, n, 1.0}};
    const placed_block of_W[] = {{plant->Q, 0, 0, 1.0},
                                 {plant->N, 0, p, 1.0},
                                 {cross.numbers, p, 0, 1.0},
                                 {plant->R, p, p, 1.0}};
    if (!assemble(self, p + m, n + m, of_T, 2, &T) || !assemble(self, p + m, p + m, of_W, 4, &W))
        return refuse_fault(plant);
    matrix_add_identity(matrix_block(T.numbers, p, n, m, m), 1.0);
    if (!value_transpose(self, T, &transposed) || !apply_operator(self, times, W, T, &W) ||
        !apply_operator(self, times, transposed, W, &W))
        return refuse_fault(plant);
    matrix_symmetrise(W.numbers, 0.5);
    plant->Q = matrix_block(W.numbers, 0, 0, n, n);
    plant->N = matrix_block(W.numbers, 0, n, n, m);
    plant->R = matrix_block(W.numbers, n, n, m, m);
    return true;
}

static void take_step(script_plant *plant, const plant_call *call)
{
    plant->has_assumed_step = false;
    if (!call->function->is_discrete || plant->system.step > 0.0)
        return;
    const double carried = call->arguments.items[0].step;
    const bool is_named = call->step.kind == VALUE_MATRIX;
    plant->system.step = carried > 0.0 ? carried : is_named ? call->step.numbers.data[0] : 1.0;
    plant->has_assumed_step = carried == 0.0 && !is_named;
}

static bool take_period(script_plant *plant, const expression_value *given)
{
    if (!value_number(&plant->script.evaluator, given, &plant->period))
        return refuse_fault(plant);
    return (plant->period > 0.0 && plant->system.step == 0.0) ||
           READER_FAIL(plant->in, plant->at, "Call it as lqrd(A, B, Q, R, Ts).",
                       "lqrd needs a continuous plant and a positive period");
}

static bool is_empty(const expression_value *value)
{
    return value->kind == VALUE_MATRIX && entry_count(value->numbers) == 0;
}

bool take_design_call(script_plant *plant, const plant_call *call)
{
    const expression_value *given = call->arguments.items;
    const weight_form form = call->function->form;
    const bool needs_outputs = form == WEIGHTS_ON_OUTPUTS || form == WEIGHTS_ON_INTEGRALS;
    const int first = given[0].kind == VALUE_SYSTEM || needs_outputs ? 1 : 2; /* the place of Q */
    const int least = call->function->kind == CALL_RICCATI ? 1 : 2;
    int weights = call->arguments.count - first - (form == WEIGHTS_AND_PERIOD);
    while (weights > least && is_empty(&given[first + weights - 1]))
        weights--;
    plant->at = call->at;
    plant->origin = call->function->name;
    plant->period = 0.0;
    plant->R = plant->N = (matrix){0};
    if (!value_expect(&plant->script.evaluator, given, first == 1 ? VALUE_SYSTEM : VALUE_MATRIX))
        return refuse_fault(plant);
    if (weights < least || weights > 3)
        return READER_FAIL(
            plant->in, call->at,
            "Call it as lqr(A, B, Q, R) or lqr(sys, Q, R), with N after R where there is one.",
            "%s has %d argument%s", plant->origin, call->arguments.count,
            plural(call->arguments.count));
    if (!(first == 1 ? take_system(plant, given[0].system)
                     : take_dynamics(plant, &given[0], &given[1])))
        return false;
    if (needs_outputs && entry_count(plant->system.C) == 0)
        return READER_FAIL(plant->in, call->at, "Give the system a C.",
                           "%s needs a system with outputs", plant->origin);
    take_step(plant, call);
    if ((form == WEIGHTS_AND_PERIOD && !take_period(plant, &given[call->arguments.count - 1])) ||
        (form == WEIGHTS_ON_INTEGRALS && !add_integrals(plant)))
        return false;
    const int n = form == WEIGHTS_ON_OUTPUTS ? plant->system.C.rows : plant->system.B.rows;
    return size_weight(plant, &given[first], 'Q', n, &plant->Q) &&
           (weights < 2 || size_weight(plant, &given[first + 1], 'R', n, &plant->R)) &&
           (weights < 3 || size_weight(plant, &given[first + 2], 'N', n, &plant->N)) &&
           (form != WEIGHTS_ON_OUTPUTS || move_weights_to_states(plant));
}
