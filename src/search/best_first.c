/* Which moves from one design get a trial next. */
#include <math.h>

#include "search/search_state.h"

static const struct {
    int width; /* the drops, additions and swaps that are ranked, at a node's first expansion */
    /* On the priority of a pattern that has been tried: from another design, and from elsewhere
     * after it has failed and after it has been solved. Each falls with the attempts. */
    double other_start_discount, failed_discount, solved_discount;
    double least_gain; /* of a move within a compound one, as a share of the loss */
} constants = {8, 0.4, 0.2, 0.005, 1e-6};

typedef enum { IMPROVE, LEAP_DOWN, LEAP_UP, COMPOUND_KINDS } compound_kind;

/* One of the forecast's ranked moves, or a compound one. */
typedef struct {
    prospect expected;
    double priority;
    move single;
    compound_kind compound; /* COMPOUND_KINDS for a ranked move */
} proposal;

typedef struct {
    proposal best[MOST_TRIALS];
    int count, capacity;
} shortlist;

/* A pattern that has been solved may have a better optimum, if this forecast is well below it. */
static prospect allow_for_visits(const local_search *search, const search_node *node,
                                 prospect expected, uint64_t key, double charge)
{
    const visit known = visited_find(&search->visited, key);
    if (known.attempts == 0)
        return expected;
    const bool is_new_start =
        search->cost->attempts > 1 &&
        visited_find(&search->visited, visit_key_from(key, node->key)).attempts == 0;
    const double shortfall = known.least + charge - expected.value;
    if (is_new_start && shortfall > expected.spread) {
        expected.discount *= constants.other_start_discount;
        return expected;
    }
    expected.attempt =
        isfinite(known.least) ? (int)fmax(known.attempts, ATTEMPT_ELSEWHERE) : known.attempts;
    expected.discount *=
        isfinite(known.least) ? constants.solved_discount : constants.failed_discount;
    expected.discount /= expected.attempt * expected.attempt;
    if (expected.attempt >= search->cost->attempts) {
        expected.value = INFINITY;
    } else if (isfinite(known.least)) {
        expected.value = known.least + charge;
        expected.spread = fmax(expected.spread, shortfall);
    }
    return expected;
}

static void note_left_over(const local_search *search, search_node *node, proposal other)
{
    const int change = other.expected.blocks - node->design->blocks;
    prospect *next = &node->next[change < 0   ? FEWER_BLOCKS
                                 : change > 0 ? MORE_BLOCKS
                                              : SAME_BLOCKS];
    if (other.priority > goal_priority(search, *next))
        *next = other.expected;
}

static void consider(const local_search *search, search_task *task, shortlist *list, proposal next)
{
    next.priority = goal_priority(search, next.expected);
    const double gain = search->targets[next.expected.blocks] - next.expected.value;
    if (!(next.priority > 0.0) || !task_repays(search, task, gain, next.expected.spread))
        return;
    for (int k = 0; k < list->count; k++)
        if (next.priority > list->best[k].priority) {
            const proposal displaced = list->best[k];
            list->best[k] = next;
            next = displaced;
        }
    if (list->count < list->capacity)
        list->best[list->count++] = next;
    else
        note_left_over(search, &task->node, next);
}

/* Several of the forecast's improvements at once, after a leap to the next count that is wanted. */
static compound_move apply_compound(const local_search *search, const search_node *node,
                                    forecast *model, compound_kind kind)
{
    const int blocks = node->design->blocks;
    const bool any_count = search->settings.goal.kind == SLQ_GOAL_GAMMA;
    const double loss = fabs(node->phi1 - search->cost->problem->lqr_cost);
    if (kind == IMPROVE)
        return forecast_improve(model, node->stride, constants.least_gain * loss, !any_count);
    const int next = goal_next_count(search, blocks, kind == LEAP_UP ? MORE_BLOCKS : FEWER_BLOCKS);
    const move_limits limits = {(int)fabs((double)next - blocks), INFINITY, INFINITY};
    if (any_count || next < 0 || limits.count < 2 || limits.count > 1 + blocks / 4)
        return (compound_move){0};
    return kind == LEAP_UP ? forecast_add(model, limits) : forecast_drop(model, limits);
}

static void consider_compounds(const local_search *search, search_task *task, forecast *model,
                               shortlist *list)
{
    const lq_objective *objective = &search->archive->objective;
    for (compound_kind kind = IMPROVE; kind < COMPOUND_KINDS; kind++) {
        const compound_move made = apply_compound(search, &task->node, model, kind);
        if (made.moves > 1) {
            const prospect expected = allow_for_visits(
                search, &task->node,
                task_prospect(search, task, slq_pattern_count(model->pattern), made),
                visit_key(model->pattern),
                objective->gamma * problem_link_cost(objective->problem, model->pattern));
            consider(search, task, list, (proposal){.expected = expected, .compound = kind});
        }
        forecast_set_pattern(model, task->node.design->pattern);
    }
}

/* A swap's changes may cancel, but their errors do not. */
static double size_of(const forecast *model, move next)
{
    if (next.drop == NO_BLOCK || next.add == NO_BLOCK)
        return fabs(forecast_phi1_change(model, next));
    const double loss = forecast_phi1_change(model, model->singles[next.drop]);
    const double gain = -forecast_phi1_change(model, model->singles[next.add]);
    return fabs(forecast_phi1_change(model, next)) + fmin(loss, gain) + gain;
}

static void consider_ranked(const local_search *search, search_task *task, forecast *model,
                            shortlist *list)
{
    const candidate *design = task->node.design;
    const uint64_t key = visit_key(design->pattern);
    const double charge = search->archive->objective.gamma * design->link_cost;
    const int width = (int)fmin(WIDEST_RANKING, constants.width + 2 * task->node.expansions);
    const int count = forecast_rank(model, width);
    for (int k = 0; k < count; k++) {
        const move next = model->ranked[k];
        const int blocks = design->blocks + (next.add != NO_BLOCK) - (next.drop != NO_BLOCK);
        const prospect expected = allow_for_visits(
            search, &task->node,
            task_prospect(search, task, blocks,
                          (compound_move){1, next.change, forecast_phi1_change(model, next),
                                          size_of(model, next)}),
            key ^ visit_key_of_block(next.drop) ^ visit_key_of_block(next.add),
            charge + next.change - forecast_phi1_change(model, next));
        consider(search, task, list, (proposal){expected, 0.0, next, COMPOUND_KINDS});
    }
}

void best_first_plan(const local_search *search, search_task *task, forecast *model)
{
    shortlist list = {.capacity = search->trials_each};
    consider_ranked(search, task, model, &list);
    consider_compounds(search, task, model, &list);
    for (int k = 0; k < list.count; k++) {
        const proposal *next = &list.best[k];
        int moves = 1;
        /* What is far behind the best here can wait for its turn among the other nodes. */
        if (k > 0 && next->priority < 0.1 * list.best[0].priority) {
            note_left_over(search, &task->node, *next);
            continue;
        }
        if (next->compound == COMPOUND_KINDS)
            forecast_apply(model, next->single);
        else
            moves = apply_compound(search, &task->node, model, next->compound).moves;
        task_add_trial(search, task, model, next->expected, moves);
    }
}
