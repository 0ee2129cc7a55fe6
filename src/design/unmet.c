/* The words for requirements that are not met, and for those that no controller could meet. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/pattern.h"
#include "cost/h2/constraints.h"
#include "design/run.h"
#include "model/model.h"
#include "problem/modes.h"

/* A left eigenvector w with |w'B| below this share of |w| |B| is out of the inputs' reach. */
static const double unreached = 1e-11;

typedef enum { DECAY, DAMPING, SENSITIVITY, INPUT_RMS, OUTAGE, REQUIREMENT_KINDS } requirement_kind;

static const struct {
    const char *option, *figure, *unit;
    bool is_least;
} kinds[] = {
    [DECAY] = {"--min-decay", "a decay rate of", "", true},
    [DAMPING] = {"--min-damping", "a damping of", "", true},
    [SENSITIVITY] = {"--max-sensitivity", "a sensitivity peak of", "", false},
    [INPUT_RMS] = {"--max-input-rms", "an input RMS of", "", false},
    [OUTAGE] = {"--max-outage-loss", "an outage loss of", " %", false},
};

/* To three digits, on the side that can be met. */
static double rounded_safely(double value, bool down)
{
    const double unit = pow(10.0, floor(log10(value)) - 2.0);
    return value > 0.0 ? (down ? floor(value / unit) : ceil(value / unit)) * unit : 0.0;
}

/* Leaves only one of the problem's requirements in the evaluator. */
static void require_only(constraint_evaluator *evaluator, requirement_kind kind)
{
    const slq_requirements *all = &evaluator->problem->require;
    slq_requirements *one = &evaluator->require;
    slq_requirements_init(one);
    one->min_decay = kind == DECAY ? all->min_decay : one->min_decay;
    one->min_damping = kind == DAMPING ? all->min_damping : one->min_damping;
    one->max_sensitivity = kind == SENSITIVITY ? all->max_sensitivity : one->max_sensitivity;
    one->max_input_rms = kind == INPUT_RMS ? all->max_input_rms : one->max_input_rms;
    one->max_outage_loss = kind == OUTAGE ? all->max_outage_loss : one->max_outage_loss;
}

/* The figure that a broken constraint stands for, by the formulas of the constraint sources. */
static double figure_of(const lq_problem *problem, requirement_kind kind,
                        const constraint_list *list)
{
    const slq_requirements *require = &problem->require;
    const constraint *worst = &list->items[0];
    for (int k = 1; k < list->count; k++)
        if (list->items[k].value + list->items[k].offset > worst->value + worst->offset)
            worst = &list->items[k];
    switch (kind) {
    case DECAY:
        return require->min_decay * (1.0 - worst->value);
    case DAMPING:
        return require->min_damping * (1.0 - worst->value);
    case SENSITIVITY:
        return require->max_sensitivity * exp(worst->value);
    case INPUT_RMS:
        return AT(require->max_input_rms, worst->index, 0) * problem->input_scale[worst->index] *
               exp(worst->value);
    default:
        return worst->offset != 0.0
                   ? (double)INFINITY
                   : (100.0 + require->max_outage_loss) * exp(worst->value) - 100.0;
    }
}

typedef struct {
    char figures[400], options[300];
    bool outage_is_fatal; /* so that no limit on its loss would do */
} unmet_words;

static void append_unmet(unmet_words *words, requirement_kind kind, double figure)
{
    char *figures = words->figures + strlen(words->figures);
    char *options = words->options + strlen(words->options);
    const size_t figures_left = sizeof words->figures - (size_t)(figures - words->figures);
    const size_t options_left = sizeof words->options - (size_t)(options - words->options);
    const char *joint = *words->figures ? " and " : "";
    if (!isfinite(figure)) {
        snprintf(figures, figures_left, "%sa loop that is unstable when one link is lost", joint);
        words->outage_is_fatal = true;
        return;
    }
    snprintf(figures, figures_left, "%s%s %.4g%s", joint, kinds[kind].figure, figure,
             kinds[kind].unit);
    snprintf(options, options_left, "%s%s %.3g", joint, kinds[kind].option,
             rounded_safely(figure, kinds[kind].is_least));
}

static unmet_words list_unmet(const lq_problem *problem, const candidate *nearest)
{
    unmet_words words = {"", "", false};
    memory_pool pool = {0};
    constraint_evaluator evaluator = constraint_evaluator_new(&pool, problem, NULL);
    constraint_list list = constraint_list_new(&pool, problem);
    for (requirement_kind kind = DECAY; kind < REQUIREMENT_KINDS && !pool.failed; kind++) {
        require_only(&evaluator, kind);
        if (constraints_evaluate(&evaluator, nearest->pattern, nearest->K, &list) &&
            list.violation > 0.0 && list.count > 0)
            append_unmet(&words, kind, figure_of(problem, kind, &list));
    }
    pool_release(&pool);
    return words;
}

slq_error explain_unmet(const slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const unmet_words words = list_unmet(problem, run->archive.nearest);
    char where[48] = "", other_way[96] = "";
    if (run->options.goal == SLQ_GOAL_PATTERN)
        snprintf(where, sizeof where, " on this pattern");
    else if (run->options.goal == SLQ_GOAL_BLOCKS)
        snprintf(where, sizeof where, " with at most %d block%s", run->options.blocks,
                 run->options.blocks == 1 ? "" : "s");
    if (run->archive.count > 0)
        snprintf(other_way, sizeof other_way, ", or allow %d blocks",
                 run->archive.entries[0].best->blocks);
    else if (run->options.goal == SLQ_GOAL_PATTERN &&
             !pattern_equal(run->options.pattern, problem->allowed))
        snprintf(other_way, sizeof other_way, ", or let a search choose the blocks");
    slq_error reason;
    error_set(&reason, SLQ_OK, NULL,
              "no design was found%s that meets the requirements%s: the nearest has %s", where,
              problem->balanced.vertices > 1 ? " at every vertex" : "", words.figures);
    const char *pin = "the links that cannot fail, or leave out --max-outage-loss";
    if (!words.outage_is_fatal)
        error_advise(&reason, "Relax to %s%s.", words.options, other_way);
    else if (*words.options)
        error_advise(&reason, "Relax to %s, and pin %s%s.", words.options, pin, other_way);
    else
        error_advise(&reason, "Pin %s%s.", pin, other_way);
    return reason;
}

static void describe_fixed_mode(const slq_run *run, const constraint_evaluator *evaluator, int k,
                                double complex s, requirement_kind kind, slq_error *reason)
{
    const lq_problem *problem = run->context.problem;
    const slq_model_data *model = slq_model_get(run->solver->model);
    const int paired = cimag(s) != 0.0;
    char states[400] = "";
    if (problem->balanced.n == model->states) {
        for (int i = 0; i < model->states; i++)
            evaluator->numbers[problem->state_order[i]] =
                matrix_norm(matrix_block(evaluator->left, i, k, 1, 1 + paired));
        entries_describe(states, sizeof states, evaluator->numbers, model->layout, SLQ_STATES);
    }
    char frequency[40] = "";
    if (paired)
        snprintf(frequency, sizeof frequency, " +- %.4gj", cimag(s));
    const double figure = -creal(s) / (kind == DAMPING ? cabs(s) : 1.0);
    error_set(
        reason, SLQ_OK, NULL,
        "no controller can meet %s: no input reaches the mode at %.4g%s%s%s%s, which has %s %.4g",
        kinds[kind].option, creal(s), frequency, *states ? " (" : "", states, *states ? ")" : "",
        kinds[kind].figure, figure);
    error_advise(reason, "Relax to %s %.3g, or add an input that acts on this mode.",
                 kinds[kind].option, rounded_safely(figure, true));
    model_place_error(run->solver->model, "B2", 0, reason);
}

/* Feedback has moved every other pole of LQR's loop, so repeated ones do not hide such a mode. */
static bool find_fixed_mode(const slq_run *run, constraint_evaluator *evaluator, slq_error *reason)
{
    const lq_plant *plant = evaluator->loop.plant;
    const schur_form *schur = &evaluator->loop.factors.schur;
    const slq_requirements *require = &evaluator->require;
    const matrix B = plant->B[evaluator->loop.vertex];
    plant_state_gain(plant, evaluator->problem->lqr_gain, evaluator->loop.G);
    plant_close_loop(plant, evaluator->loop.vertex, evaluator->loop.G, schur->T);
    if (!schur_factor(schur) || !constraint_find_eigenvectors(evaluator, schur))
        return false;
    double least_share = 1.0;
    for (int k = 0; k < plant->n; k++) {
        const double complex s = pole_in_s_plane(schur, k, plant->step);
        if (schur->imaginary[k] < 0.0 || !isfinite(creal(s)))
            continue;
        const matrix w =
            matrix_block(evaluator->left, 0, k, plant->n, 1 + (schur->imaginary[k] > 0.0));
        const matrix reach = matrix_block(evaluator->real, 0, 0, w.cols, B.cols);
        matrix_multiply(reach, 1.0, w, TRANSPOSED, B, PLAIN, 0.0);
        const double decay = -creal(s) / require->min_decay;
        const double share = fmin(decay, -creal(s) / cabs(s) / require->min_damping);
        if (matrix_norm(reach) <= unreached * matrix_norm(w) * matrix_norm(B) &&
            share * (1.0 + 1e-6) < least_share) {
            least_share = share;
            describe_fixed_mode(run, evaluator, k, s, share == decay ? DECAY : DAMPING, reason);
        }
    }
    return least_share < 1.0;
}

bool requirements_are_impossible(slq_run *run, slq_error *reason)
{
    const lq_problem *problem = run->context.problem;
    if (!(problem->require.min_decay > 0.0) && !(problem->require.min_damping > 0.0))
        return false;
    memory_pool pool = {0};
    constraint_evaluator evaluator = constraint_evaluator_new(&pool, problem, NULL);
    bool found = false;
    for (int v = 0; v < problem->balanced.vertices && !found && !pool.failed; v++) {
        evaluator.loop.vertex = v;
        found = find_fixed_mode(run, &evaluator, reason);
    }
    run->out_of_memory |= pool.failed;
    pool_release(&pool);
    return found;
}
