/* The plant of a MATLAB script: that of its call of lqr, dlqr or lqrd; else of its first ss; else
 * its A and B. */
#include "io/expression/functions.h"
#include "io/expression/script.h"
#include "io/model/model_read.h"
#include "io/text/characters.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/size_limits.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    reader *in;
    followed_script script;
    place at; /* of the call that it comes from */
    const char *origin;
    state_space system;
    matrix B1, Q, R, N;
    double period;
} script_plant;

static bool refuse_fault(script_plant *plant)
{
    const evaluation_fault *fault = &plant->script.evaluator.fault;
    return plant->in->code == SLQ_OK &&
           READER_FAIL(plant->in, fault->at.line > 0 ? fault->at : plant->at,
                       "Run the script in MATLAB or Octave, then save('plant.mat', 'A', 'B', 'Q', "
                       "'R', '-v7') "
                       "with your own names, and open plant.mat.",
                       "the plant depends on what cannot be followed here: %s", fault->cause);
}

static bool expect_matrix(script_plant *plant, const expression_value *value)
{
    return value_expect(&plant->script.evaluator, value, VALUE_MATRIX) || refuse_fault(plant);
}

/* A number is a multiple of the identity, or for N a zero. */
static bool take_weight(script_plant *plant, const expression_value *given, char name,
                        matrix *weight)
{
    const int n = plant->system.B.rows, m = plant->system.B.cols;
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

static bool take_system(script_plant *plant, const state_space *system)
{
    plant->system = *system;
    return (system->B.rows <= MAX_STATES && system->B.cols <= MAX_INPUTS) ||
           READER_FAIL(plant->in, plant->at, "Reduce the model.",
                       "the plant is too large: the limits are %d states and %d inputs", MAX_STATES,
                       MAX_INPUTS);
}

static bool take_dynamics(script_plant *plant, const expression_value *A, const expression_value *B)
{
    return (check_dynamics(&plant->script.evaluator, A, B) || refuse_fault(plant)) &&
           take_system(plant, &(state_space){.A = A->numbers, .B = B->numbers});
}

static bool take_design_call(script_plant *plant, const plant_call *call)
{
    const expression_value *given = call->arguments.items;
    const int first = given[0].kind == VALUE_SYSTEM ? 1 : 2; /* the place of Q */
    const int weights = call->arguments.count - first - (call->function == CALL_LQRD);
    plant->at = call->at;
    plant->origin = plant_function_name(call->function);
    plant->period = 0.0;
    plant->N = (matrix){0};
    if (first == 2 && !expect_matrix(plant, given))
        return false;
    if (weights != 2 && weights != 3)
        return READER_FAIL(
            plant->in, call->at,
            "Call it as lqr(A, B, Q, R) or lqr(sys, Q, R), with N after R where there is one.",
            "%s has %d argument%s", plant->origin, call->arguments.count,
            plural(call->arguments.count));
    if (!(first == 1 ? take_system(plant, given[0].system)
                     : take_dynamics(plant, &given[0], &given[1])))
        return false;
    if (call->function == CALL_DLQR && plant->system.step == 0.0)
        plant->system.step = given[0].step > 0.0               ? given[0].step
                             : call->step.kind == VALUE_MATRIX ? call->step.numbers.data[0]
                                                               : 1.0;
    if (call->function == CALL_LQRD) {
        if (!value_number(&plant->script.evaluator, &given[first + weights], &plant->period))
            return refuse_fault(plant);
        if (plant->period <= 0.0 || plant->system.step > 0.0)
            return READER_FAIL(plant->in, call->at, "Call it as lqrd(A, B, Q, R, Ts).",
                               "lqrd needs a continuous plant and a positive period");
    }
    return take_weight(plant, &given[first], 'Q', &plant->Q) &&
           take_weight(plant, &given[first + 1], 'R', &plant->R) &&
           (weights == 2 || take_weight(plant, &given[first + 2], 'N', &plant->N));
}

static bool are_equal(matrix first, matrix second)
{
    return first.rows == second.rows && first.cols == second.cols &&
           (first.data == second.data || matrix_distance(first, second) == 0.0);
}

/* Several calls may try weights on one plant, but none is preferred among different plants. */
static bool take_design_calls(script_plant *plant)
{
    for (int k = 0; k < plant->script.call_count; k++) {
        const plant_call *call = &plant->script.calls[k];
        const state_space before = plant->system;
        const place earlier = plant->at;
        if (call->function == CALL_SS || call->is_dual)
            continue;
        if (!take_design_call(plant, call))
            return false;
        if (before.A.data &&
            !(are_equal(before.A, plant->system.A) && are_equal(before.B, plant->system.B)))
            return READER_FAIL(plant->in, call->at, "Put a % before the call that you do not mean.",
                               "this call designs for another plant than that on line %d",
                               earlier.line);
        if (before.A.data &&
            !reader_note(plant->in, earlier, "To use this one, put a % before the later calls.",
                         "this call is passed over for that on line %d", call->at.line))
            return false;
    }
    return true;
}

/* The first of these names that the script has, known or not. */
static bool find_variable(script_plant *plant, const char *const *names, expression_value *value)
{
    for (; *names; names++)
        if (name_index_find(&plant->script.variables.by_name, *names) >= 0 &&
            variables_find(&plant->script.evaluator, *names, value) == NAME_FOUND)
            return true;
    return false;
}

/* Alone, an R is as likely to be a resistance. */
static bool take_named_weights(script_plant *plant)
{
    expression_value Q, R, N;
    const bool has_Q = find_variable(plant, (const char *[]){"Q", NULL}, &Q);
    if (!has_Q || !find_variable(plant, (const char *[]){"R", NULL}, &R))
        return reader_note(plant->in, plant->at,
                           "To give weights, add the line K = lqr(A, B, Q, R).",
                           "the script does not have both Q and R, so they are identities");
    if (!take_weight(plant, &Q, 'Q', &plant->Q) || !take_weight(plant, &R, 'R', &plant->R))
        return false;
    return !find_variable(plant, (const char *[]){"N", NULL}, &N) ||
           reader_note(plant->in, plant->at, "If it is one, add the line K = lqr(A, B, Q, R, N).",
                       "N is not taken for a cross weight");
}

static bool take_first_system(script_plant *plant)
{
    for (int k = 0; k < plant->script.call_count; k++) {
        const plant_call *call = &plant->script.calls[k];
        expression_value system;
        if (call->function != CALL_SS)
            continue;
        if (plant->origin)
            return reader_note(plant->in, call->at,
                               "To use this one, add the line K = lqr(sys, Q, R) for it.",
                               "this system is passed over for that on line %d", plant->at.line);
        plant->at = call->at;
        plant->origin = "ss";
        if (!call_ss(&plant->script.evaluator, call->arguments, &system))
            return refuse_fault(plant);
        if (!take_system(plant, system.system) || !take_named_weights(plant))
            return false;
    }
    return true;
}

static bool take_usual_names(script_plant *plant)
{
    evaluator *self = &plant->script.evaluator;
    expression_value A, B, B1;
    plant->origin = "A and B";
    if (!find_variable(plant, (const char *[]){"A", NULL}, &A) ||
        !find_variable(plant, (const char *[]){"B2", "Bu", "B", NULL}, &B)) {
        if (plant->script.variables.doubted_at > plant->script.variables.cleared_at)
            return expect_matrix(plant, &plant->script.variables.doubt);
        return READER_FAIL(
            plant->in, (place){0}, "Add the line K = lqr(A, B, Q, R), with your own names.",
            "found no plant: the script has no call of lqr, dlqr or ss, and no A and B");
    }
    /* A plain B may be made of parts B1 and B2, or stand beside B2 for another purpose. */
    const bool is_plain = find_variable(plant, (const char *[]){"B", NULL}, &B);
    if (!take_dynamics(plant, &A, &B) || !take_named_weights(plant))
        return false;
    plant->system.step = A.step;
    if (find_variable(plant, (const char *[]){"Bw", is_plain ? NULL : "B1", NULL}, &B1)) {
        if (!check_dynamics(self, &A, &B1) ||
            !(B1.numbers.cols <= MAX_SIGNALS || EVALUATOR_FAIL(self, "B1 is too wide")))
            return refuse_fault(plant);
        plant->B1 = B1.numbers;
    }
    return A.step > 0.0 || script_sample_time(&plant->script).kind != VALUE_MATRIX ||
           reader_note(plant->in, (place){0},
                       "If they are in discrete time, add the line K = dlqr(A, B, Q, R).",
                       "A and B are taken to be continuous, although the script has a sample time");
}

/* NULL unless there is one for each entry, and no two are the same. */
static const char *const *usable_names(text_list names, int count)
{
    for (int k = 0; k < names.count && names.count == count; k++)
        for (int earlier = 0; earlier <= k; earlier++)
            if (!*names.items[k] || strlen(names.items[k]) > MAX_NAME_BYTES ||
                (earlier < k && strcmp(names.items[earlier], names.items[k]) == 0))
                return NULL;
    return names.count == count ? names.items : NULL;
}

/* The numbers that the script assigns just once. */
static void describe_parameters(script_plant *plant, const char *text, parameter_source *described)
{
    const variable_table *table = &plant->script.variables;
    slq_parameter *items = POOL_ARRAY(&plant->in->pool, slq_parameter, table->count + 1);
    parameter_span *spans = POOL_ARRAY(&plant->in->pool, parameter_span, table->count + 1);
    *described =
        (parameter_source){.text = text, .is_script = true, .items = items, .spans = spans};
    for (size_t k = 0; items && spans && k < table->count; k++) {
        const script_variable *variable = &table->items[k];
        if (variable->assignments > 1 || variable->end == 0 ||
            variable->value.kind != VALUE_MATRIX || entry_count(variable->value.numbers) != 1)
            continue;
        const size_t length = variable->end - variable->start;
        char *formula = pool_take(&plant->in->pool, length + 1, 1);
        if (!formula)
            return;
        memcpy(formula, text + variable->start, length);
        items[described->count] = (slq_parameter){
            variable->name,      1, 1, variable->value.numbers.data[0], (double)NAN, (double)NAN,
            skip_blanks(formula)};
        spans[described->count++] = (parameter_span){variable->start, variable->end};
    }
}

static bool make_model(script_plant *plant, const char *text, const char *path, slq_model **model)
{
    reader *in = plant->in;
    const state_space *system = &plant->system;
    const int n = system->B.rows, m = system->B.cols;
    const bool has_outputs =
        entry_count(system->C) > 0 && system->C.rows <= MAX_STATES && matrix_norm(system->D) == 0.0;
    const int p = has_outputs ? system->C.rows : 0;
    const layout_parts parts = {
        .axes = {{.size = m, .names = usable_names(system->input_names, m)},
                 {.size = n, .names = usable_names(system->state_names, n)},
                 {.size = p, .names = usable_names(system->output_names, p)}}};
    char origin_text[96];
    snprintf(origin_text, sizeof origin_text, "Taken from the script's %s.", plant->origin);
    slq_model_data data = {.name = path ? name_after_file(in, path) : NULL,
                           .source = origin_text,
                           .path = path,
                           .vertices = 1,
                           .A = &system->A,
                           .B2 = &system->B,
                           .B1 = plant->B1,
                           .Q = plant->Q,
                           .R = plant->R,
                           .N = plant->N,
                           .gamma = (double)NAN,
                           .dt = system->step,
                           .period = plant->period,
                           .C2 = has_outputs ? system->C : (matrix){0}};
    slq_requirements_init(&data.require);
    const key_place places[] = {{"A", -1, plant->at.line, plant->at.column},
                                {"B2", -1, plant->at.line, plant->at.column},
                                {"Q", -1, plant->at.line, plant->at.column},
                                {"R", -1, plant->at.line, plant->at.column}};
    model_origin origin = {
        .label = in->label, .places = places, .place_count = sizeof places / sizeof *places};
    describe_parameters(plant, text, &origin.parameters);
    slq_layout *layout = NULL;
    if (in->pool.failed)
        return reader_no_memory(in);
    if (!warn_if_sampled(in, &data, plant->at) ||
        !reader_adopt(in, (place){0}, layout_create(&parts, &layout, in->error)))
        return false;
    data.layout = layout;
    data.notes = in->notes;
    const slq_code code = model_create(&data, &origin, model, in->error);
    slq_layout_destroy(layout);
    return reader_adopt(in, (place){0}, code);
}

bool read_script(reader *in, const source *text, const char *path, slq_model **model)
{
    script_plant plant = {.in = in};
    const bool done = script_follow(in, text->text, &plant.script) && take_design_calls(&plant) &&
                      (plant.origin || take_first_system(&plant)) &&
                      (plant.origin || take_usual_names(&plant)) &&
                      make_model(&plant, text->text, path, model);
    variables_release(&plant.script.variables);
    return done;
}
