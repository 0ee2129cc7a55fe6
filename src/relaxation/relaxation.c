#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/pattern.h"
#include "linalg/symmetric.h"
#include "relaxation/interior.h"
#include "relaxation/relaxation_state.h"
#include "relaxation/unknowns.h"

/* Keeps the frame well conditioned where LQR leaves a direction almost unexcited. */
static const double covariance_floor = 1e-6;

relaxed relaxed_new(pool *memory, const problem *task)
{
    const slq_pattern shape = task->allowed;
    return (relaxed){.pattern = pattern_new(memory, shape.rows, shape.cols),
                     .cutoff = HUGE_VAL,
                     .ending = OUTCOME_NOT_FOUND,
                     .bound = HUGE_VAL,
                     .optimum = solution_new(memory, &task->balanced),
                     .prices = matrix_new(memory, shape.rows, shape.cols)};
}

void relaxed_copy(relaxed *target, const relaxed *source, int vertices)
{
    pattern_copy(target->pattern, source->pattern);
    target->cutoff = source->cutoff;
    target->without_prices = source->without_prices;
    target->ending = source->ending;
    target->bound = source->bound;
    target->lower_bound = source->lower_bound;
    target->shortfall = source->shortfall;
    target->h2_cost = source->h2_cost;
    solution_copy(&target->optimum, &source->optimum, vertices);
    matrix_copy(target->prices, source->prices);
}

relaxation *relaxation_create(const problem *task)
{
    relaxation *convex = calloc(1, sizeof *convex);
    if (!convex)
        return NULL;
    convex->task = task;
    convex->view = frame_new(&convex->memory, &task->balanced);
    convex->widest = relaxed_new(&convex->memory, task);
    convex->answers = memo_create(task);
    if (convex->memory.failed || !convex->answers) {
        relaxation_destroy(convex);
        return NULL;
    }
    const matrix covariance = convex->widest.optimum.at.X;
    matrix_copy(covariance, task->lqr_gramian);
    for (int i = 0; i < covariance.rows; i++)
        AT(covariance, i, i) = fmax(AT(covariance, i, i) * (1.0 + covariance_floor), 1.0);
    if (!frame_fit(&convex->view, covariance))
        frame_set_identity(&convex->view);
    matrix_fill(covariance, 0.0);
    return convex;
}

void relaxation_destroy(relaxation *convex)
{
    if (!convex)
        return;
    memo_destroy(convex->answers);
    pool_release(&convex->memory);
    free(convex);
}

const problem *relaxation_problem(const relaxation *convex)
{
    return convex->task;
}

const frame *relaxation_frame(const relaxation *convex)
{
    return &convex->view;
}

typedef struct {
    const relaxation *convex;
    relaxed *questions;
    int threads_each;
    const watch *limit;
} batch;

static void answer_question(void *context, int index, int worker)
{
    (void)worker;
    const batch *open = context;
    if (open->questions[index].ending == OUTCOME_RUNNING)
        dft_lq_solve(open->convex, &open->questions[index], open->threads_each, open->limit);
}

/* Whether the solver stopped early is chance; the caller gets the same answer either way. */
static void apply_cutoff(relaxed *answer)
{
    if (answer->lower_bound > answer->cutoff && answer->cutoff < HUGE_VAL) {
        answer->ending = OUTCOME_CUT_OFF;
        answer->bound = HUGE_VAL;
    }
}

outcome relaxation_solve(relaxation *convex, relaxed *questions, int count, int threads,
                         const watch *limit)
{
    int unanswered = 0;
    for (int k = 0; k < count; k++)
        if (questions[k].start || !memo_recall(convex->answers, &questions[k])) {
            questions[k].ending = OUTCOME_RUNNING;
            unanswered++;
        }
    batch open = {convex, questions, unanswered > 1 ? 1 : threads, limit};
    parallel_for(unanswered > 1 ? threads : 1, count, answer_question, &open);

    outcome worst = OUTCOME_SOLVED;
    for (int k = 0; k < count; k++) {
        if (questions[k].ending == OUTCOME_STOPPED || questions[k].ending == OUTCOME_NO_MEMORY) {
            worst = questions[k].ending;
            continue;
        }
        if (!questions[k].start)
            memo_keep(convex->answers, &questions[k]);
        apply_cutoff(&questions[k]);
    }
    return worst;
}

bool relaxation_gain(const relaxation *convex, const relaxed *answer, matrix K, matrix X)
{
    const plant *system = &convex->view.system;
    matrix factors = slq_matrix_create(system->n, system->n);
    if (!factors.data)
        return false;
    point_gain(system, answer->optimum.at, factors, K);
    slq_matrix_destroy(&factors);
    frame_gain_to_base(&convex->view, K);
    plant_mask(system, answer->pattern, K);
    if (X.data) {
        matrix_copy(X, answer->optimum.at.X);
        frame_covariance_to_base(&convex->view, X);
    }
    return true;
}

double relaxation_work(const relaxation *convex, slq_pattern pattern)
{
    const double typical_iterations = 15.0;
    return typical_iterations * interior_iteration_work(&convex->view.system, pattern);
}

double relaxation_work_done(const relaxation *convex, const relaxed *answer)
{
    const plant *system = &convex->view.system;
    const double start_and_prices = 2.0;
    return (answer->optimum.iterations + start_and_prices) *
           interior_iteration_work(system, answer->pattern);
}

bool relaxation_too_large(const problem *task)
{
    const plant *system = &task->balanced;
    const slq_pattern none = {0, system->states.count, NULL};
    return unknowns_count(system, none) + system->n > interior_most_unknowns(system);
}

static bool row_is_stuck(const plant *system, slq_pattern pattern, int vertex, int j, int state)
{
    const matrix A = system->A[vertex], B = system->B[vertex];
    for (int other = system->states.start[j]; other < system->states.start[j + 1]; other++)
        if (other == state ? AT(A, state, other) < 0.0 : AT(A, state, other) != 0.0)
            return false;
    for (int i = 0; i < pattern.rows; i++) {
        const matrix drive = matrix_block(column_group(system->inputs, B, i), state, 0, 1,
                                          group_size(system->inputs, i));
        if (slq_reads(pattern, i, j) && matrix_norm(drive) > 0.0)
            return false;
    }
    return true;
}

bool relaxation_lacks_interior(const problem *task, slq_pattern pattern)
{
    const plant *system = &task->natural;
    for (int v = 0; v < system->vertices; v++)
        for (int j = 0; j < system->states.count; j++)
            for (int state = system->states.start[j]; state < system->states.start[j + 1]; state++)
                if (row_is_stuck(system, pattern, v, j, state))
                    return true;
    return false;
}
