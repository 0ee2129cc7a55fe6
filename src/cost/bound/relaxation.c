#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/relaxation_state.h"
#include "cost/bound/unknowns.h"
#include "linalg/symmetric.h"

/* Keeps the frame well conditioned where LQR leaves a direction almost unexcited. */
static const double covariance_floor = 1e-6;

relaxed relaxed_new(memory_pool *pool, const lq_problem *task)
{
    const slq_pattern shape = task->allowed;
    return (relaxed){.pattern = pattern_new(pool, shape.rows, shape.cols),
                     .cutoff = HUGE_VAL,
                     .ending = OUTCOME_NOT_FOUND,
                     .bound = HUGE_VAL,
                     .optimum = solution_new(pool, &task->balanced),
                     .prices = matrix_new(pool, shape.rows, shape.cols)};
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

relaxation *relaxation_create(const lq_problem *task)
{
    relaxation *convex = calloc(1, sizeof *convex);
    if (!convex)
        return NULL;
    convex->task = task;
    convex->view = frame_new(&convex->pool, &task->balanced);
    convex->widest = relaxed_new(&convex->pool, task);
    convex->answers = memo_create(task);
    if (convex->pool.failed || !convex->answers) {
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
    pool_release(&convex->pool);
    free(convex);
}

const lq_problem *relaxation_problem(const relaxation *convex)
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
    const stop_token *stop;
} batch;

static void answer_question(void *context, int index, int worker)
{
    (void)worker;
    const batch *open = context;
    if (open->questions[index].ending == OUTCOME_RUNNING)
        dft_lq_solve(open->convex, &open->questions[index], open->threads_each, open->stop);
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
                         const stop_token *stop)
{
    int unanswered = 0;
    for (int k = 0; k < count; k++)
        if (questions[k].start || !memo_recall(convex->answers, &questions[k])) {
            questions[k].ending = OUTCOME_RUNNING;
            unanswered++;
        }
    batch open = {convex, questions, unanswered > 1 ? 1 : threads, stop};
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
    const lq_plant *plant = &convex->view.plant;
    matrix factors = slq_matrix_create(plant->n, plant->n);
    if (!factors.data)
        return false;
    point_gain(plant, answer->optimum.at, factors, K);
    slq_matrix_destroy(&factors);
    frame_gain_to_base(&convex->view, K);
    plant_mask(plant, answer->pattern, K);
    if (X.data) {
        matrix_copy(X, answer->optimum.at.X);
        frame_covariance_to_base(&convex->view, X);
    }
    return true;
}

double relaxation_work(const relaxation *convex, slq_pattern pattern)
{
    const double typical_iterations = 15.0;
    return typical_iterations * interior_iteration_work(&convex->view.plant, pattern);
}

double relaxation_work_done(const relaxation *convex, const relaxed *answer)
{
    const lq_plant *plant = &convex->view.plant;
    const double start_and_prices = 2.0;
    return (answer->optimum.iterations + start_and_prices) *
           interior_iteration_work(plant, answer->pattern);
}

bool relaxation_too_large(const lq_problem *task)
{
    const lq_plant *plant = &task->balanced;
    const slq_pattern none = {0, plant->states.count, NULL};
    return unknowns_count(plant, none) + plant->n > interior_most_unknowns(plant);
}

static bool row_is_stuck(const lq_plant *plant, slq_pattern pattern, int vertex, int j, int state)
{
    const matrix A = plant->A[vertex], B = plant->B[vertex];
    for (int other = plant->states.start[j]; other < plant->states.start[j + 1]; other++)
        if (other == state ? AT(A, state, other) < 0.0 : AT(A, state, other) != 0.0)
            return false;
    for (int i = 0; i < pattern.rows; i++) {
        const matrix drive = matrix_block(column_group(plant->inputs, B, i), state, 0, 1,
                                          group_size(plant->inputs, i));
        if (slq_reads(pattern, i, j) && matrix_norm(drive) > 0.0)
            return false;
    }
    return true;
}

bool relaxation_lacks_interior(const lq_problem *task, slq_pattern pattern)
{
    const lq_plant *plant = &task->natural;
    for (int v = 0; v < plant->vertices; v++)
        for (int j = 0; j < plant->states.count; j++)
            for (int state = plant->states.start[j]; state < plant->states.start[j + 1]; state++)
                if (row_is_stuck(plant, pattern, v, j, state))
                    return true;
    return false;
}
