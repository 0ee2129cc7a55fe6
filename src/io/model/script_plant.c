/* The plant of a MATLAB script: that of its call of lqr or a relative; else of a Riccati solver;
 * else of its first ss or place; else its A and B. */
#include "io/model/script_plant.h"

#include "io/expression/functions.h"
#include "model/size_limits.h"

#include <stdio.h>
#include <string.h>

static bool are_equal(matrix first, matrix second)
{
    return first.rows == second.rows && first.cols == second.cols &&
           (first.data == second.data || matrix_distance(first, second) == 0.0);
}

static const plant_call *first_call(const script_plant *plant, call_kind kind)
{
    for (int k = 0; k < plant->script.call_count; k++)
        if (plant->script.calls[k].function->kind == kind)
            return &plant->script.calls[k];
    return NULL;
}

static bool is_followed(const plant_call *call)
{
    for (int k = 0; k < call->arguments.count; k++)
        if (call->arguments.items[k].kind == VALUE_UNKNOWN)
            return false;
    return true;
}

/* Of the calls that design a gain, those of the first rank count. The later ranks may be those of
 * an observer, whose A is a transpose, and of trials in a loop or a branch. */
typedef enum {
    RANK_PLAIN,
    RANK_CONDITIONAL,
    RANK_TRANSPOSED,
    RANK_RICCATI,
    RANK_NONE,
} call_rank;

static call_rank rank_of(const plant_call *call)
{
    const bool is_transposed = call->arguments.items[0].is_transposed;
    if (call->function->kind == CALL_DESIGN)
        return is_transposed          ? RANK_TRANSPOSED
               : call->is_conditional ? RANK_CONDITIONAL
                                      : RANK_PLAIN;
    /* A Riccati equation has other uses too, so one that is in any doubt is left alone. */
    return call->function->kind == CALL_RICCATI && !is_transposed && !call->is_conditional &&
                   is_followed(call)
               ? RANK_RICCATI
               : RANK_NONE;
}

/* Several calls may try weights on one plant, but none is preferred among different plants. */
static bool check_later_call(script_plant *plant, const script_plant *before,
                             const plant_call *call)
{
    const char *advice = "Put a % before the call that you do not mean.";
    if (!are_equal(before->system.A, plant->system.A) ||
        !are_equal(before->system.B, plant->system.B))
        return READER_FAIL(plant->in, call->at, advice,
                           "this call designs for another plant than that on line %d",
                           before->at.line);
    if (call->is_conditional)
        return READER_FAIL(plant->in, call->at, advice,
                           "a branch decides between this call and that on line %d",
                           before->at.line);
    return reader_note(plant->in, before->at, "To use this one, put a % before the later calls.",
                       "this call is passed over for that on line %d", call->at.line);
}

static bool take_design_calls(script_plant *plant)
{
    const plant_call *calls = plant->script.calls, *end = calls + plant->script.call_count;
    call_rank best = RANK_NONE;
    for (const plant_call *call = calls; call < end; call++)
        best = rank_of(call) < best ? rank_of(call) : best;
    for (const plant_call *call = calls; call < end && best != RANK_NONE; call++) {
        const script_plant before = *plant;
        if (rank_of(call) == best && !(take_design_call(plant, call) &&
                                       (!before.origin || check_later_call(plant, &before, call))))
            return false;
    }
    for (const plant_call *call = calls; call < end; call++)
        if (rank_of(call) > best && rank_of(call) < RANK_RICCATI &&
            !reader_note(plant->in, call->at, "To use this one, put a % before the other.",
                         "this call is passed over for that on line %d", plant->at.line))
            return false;
    return !plant->has_assumed_step ||
           reader_note(plant->in, plant->at,
                       "To give one, add a line such as Ts = 0.01 above the call.",
                       "the script has no Ts or dt, so the sample time is taken as 1");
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

static bool may_be_weight(const expression_value *value, int order)
{
    const matrix given = value->numbers;
    return value->kind != VALUE_MATRIX || entry_count(given) == 1 ||
           (given.rows == order && given.cols == order);
}

/* Alone, an R is as likely to be a resistance. A Kalman filter has a Q and an R of its own. */
static bool take_named_weights(script_plant *plant)
{
    expression_value Q, R, N;
    const bool has_both = find_variable(plant, (const char *[]){"Q", NULL}, &Q) &&
                          find_variable(plant, (const char *[]){"R", NULL}, &R);
    const char *doubt =
        !has_both ? "the script does not have both Q and R, so they are"
        : first_call(plant, CALL_ESTIMATOR)
            ? "Q and R may be the Kalman filter's, so the weights are"
        : !may_be_weight(&Q, plant->system.B.rows) || !may_be_weight(&R, plant->system.B.cols)
            ? "Q and R do not have the plant's sizes, so the weights are"
            : NULL;
    if (doubt)
        return reader_note(plant->in, plant->at,
                           "To give weights, add the line K = lqr(A, B, Q, R).", "%s identities",
                           doubt);
    if (!take_weight(plant, &Q, 'Q', &plant->Q) || !take_weight(plant, &R, 'R', &plant->R))
        return false;
    return !find_variable(plant, (const char *[]){"N", NULL}, &N) ||
           reader_note(plant->in, plant->at, "If it is one, add the line K = lqr(A, B, Q, R, N).",
                       "N is not taken for a cross weight");
}

/* With the names and the sample time that its variable was given after the call. */
static const state_space *as_at_the_end(const script_plant *plant, const state_space *made)
{
    const variable_table *table = &plant->script.variables;
    for (size_t k = 0; k < table->count; k++) {
        const expression_value *value = &table->items[k].value;
        if (value->kind == VALUE_SYSTEM && value->system->A.data == made->A.data &&
            value->system->B.data == made->B.data && value->system->C.data == made->C.data)
            return value->system;
    }
    return made;
}

static bool take_plant_of(script_plant *plant, const plant_call *call)
{
    evaluator *self = &plant->script.evaluator;
    const expression_value *given = call->arguments.items;
    expression_value system;
    plant->at = call->at;
    plant->origin = call->function->name;
    if (call->function->kind == CALL_PLACEMENT) {
        const bool done = take_dynamics(plant, &given[0], &given[1]);
        plant->system.step = given[0].step;
        return done;
    }
    if (call->system)
        return take_system(plant, as_at_the_end(plant, call->system));
    /* An unknown argument explains more than a wrong count of them. */
    if ((given[0].kind == VALUE_UNKNOWN && !value_expect(self, given, VALUE_MATRIX)) ||
        !function_call(self, function_find(plant->origin), call->arguments, &system))
        return refuse_fault(plant);
    return take_system(plant, system.system);
}

/* A system after place is likely to be the closed loop. */
static bool take_first_system(script_plant *plant)
{
    bool is_conditional = false;
    for (int k = 0; k < plant->script.call_count; k++) {
        const plant_call *call = &plant->script.calls[k];
        const expression_value *given = call->arguments.items;
        const bool is_system = call->function->kind == CALL_SYSTEM;
        const bool places = call->function->kind == CALL_PLACEMENT && call->arguments.count >= 3 &&
                            given[0].kind == VALUE_MATRIX && given[1].kind == VALUE_MATRIX &&
                            !given[0].is_transposed && !call->is_conditional;
        if (plant->origin && is_system)
            return call->is_conditional && is_conditional
                       ? READER_FAIL(plant->in, call->at,
                                     "Put a % before the call that you do not mean.",
                                     "a branch decides between this system and that on line %d",
                                     plant->at.line)
                       : reader_note(plant->in, call->at,
                                     "To use this one, add the line K = lqr(sys, Q, R) for it.",
                                     "this system is passed over for that on line %d",
                                     plant->at.line);
        if (plant->origin || !(is_system || places))
            continue;
        is_conditional = call->is_conditional;
        if (!take_plant_of(plant, call) || !take_named_weights(plant))
            return false;
    }
    return true;
}

/* A and B, or a and b; else the fields of the one struct that has them. */
static bool find_usual_names(script_plant *plant, expression_value *A, expression_value *B)
{
    if (find_variable(plant, (const char *[]){"A", NULL}, A) &&
        find_variable(plant, (const char *[]){"B", "B2", "Bu", NULL}, B))
        return true;
    const variable_table *table = &plant->script.variables;
    int found = 0;
    for (size_t k = 0; k < table->count; k++) {
        const char *name = table->items[k].name, *dot = strrchr(name, '.');
        const char *own = dot ? dot + 1 : name;
        char partner[MAX_VARIABLE_NAME + 1];
        expression_value first, second;
        snprintf(partner, sizeof partner, "%.*s%c", (int)(own - name), name,
                 *own == 'A' ? 'B' : 'b');
        /* Numbers a and b are as likely to be parameters. */
        if ((strcmp(own, "A") == 0 || strcmp(own, "a") == 0) &&
            find_variable(plant, (const char *[]){name, NULL}, &first) &&
            find_variable(plant, (const char *[]){partner, NULL}, &second) &&
            (*own == 'A' || (first.numbers.rows > 1 && first.numbers.rows == first.numbers.cols))) {
            *A = first;
            *B = second;
            plant->origin = *own == 'A' ? "A and B" : "a and b";
            found++;
        }
    }
    return found == 1;
}

static bool take_usual_names(script_plant *plant)
{
    evaluator *self = &plant->script.evaluator;
    const variable_table *table = &plant->script.variables;
    expression_value A, B, B1;
    plant->origin = "A and B";
    if (!find_usual_names(plant, &A, &B)) {
        if (table->doubted_at > table->cleared_at)
            return value_expect(self, &table->doubt, VALUE_MATRIX) || refuse_fault(plant);
        return READER_FAIL(
            plant->in, (place){0}, "Add the line K = lqr(A, B, Q, R), with your own names.",
            "found no plant: the script has no call of lqr, dlqr or ss, and no A and B");
    }
    if (!take_dynamics(plant, &A, &B) || !take_named_weights(plant))
        return false;
    plant->system.step = A.step;
    /* A plain B may be made of parts B1 and B2. */
    const bool is_split = find_variable(plant, (const char *[]){"B2", "Bu", NULL}, &B1) &&
                          !find_variable(plant, (const char *[]){"B", NULL}, &B1);
    if (find_variable(plant, (const char *[]){"Bw", is_split ? "B1" : NULL, NULL}, &B1)) {
        if (!check_dynamics(self, &A, &B1) ||
            !(B1.numbers.cols <= MAX_SIGNALS || EVALUATOR_FAIL(self, "B1 is too wide")))
            return refuse_fault(plant);
        plant->B1 = B1.numbers;
    }
    return true;
}

/* Without a call that designs, only the user knows whether a sampled plant is meant. */
static bool note_sampling(script_plant *plant)
{
    const plant_call *sampling = first_call(plant, CALL_SAMPLING);
    if (plant->system.step > 0.0)
        return true;
    if (sampling)
        return reader_note(
            plant->in, sampling->at,
            "For the sampled plant, add the line K = dlqr(A, B, Q, R) with its matrices.",
            "c2d is passed over for the continuous plant");
    return strcmp(plant->origin, "ss") == 0 ||
           script_sample_time(&plant->script).kind != VALUE_MATRIX ||
           reader_note(plant->in, (place){0},
                       "If they are in discrete time, add the line K = dlqr(A, B, Q, R).",
                       "A and B are taken to be continuous, although the script has a sample time");
}

bool script_find_plant(script_plant *plant)
{
    return take_design_calls(plant) &&
           (plant->origin || (take_first_system(plant) &&
                              (plant->origin || take_usual_names(plant)) && note_sampling(plant)));
}
