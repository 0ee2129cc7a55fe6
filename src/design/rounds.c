/* Which gamma the method runs at: the first, where nobody gave one, and the next. */
#include <math.h>

#include "base/pattern.h"
#include "cost/bound/phi1.h"
#include "design/run.h"

static const struct {
    double link_share;   /* a gain with every block pays this share of its cost again for them */
    double retry_factor; /* on an automatic gamma that gives every block, or none */
    int most_retries;
} constants = {0.5, 4.0, 4};

void run_set_gamma(slq_run *run, double gamma)
{
    run->context.objective.gamma = run->snapshot.gamma = gamma;
    if (!seeks_curve(run))
        run->archive.objective.gamma = run->preview.objective.gamma = gamma;
}

static double two_digits(double value)
{
    const double exponent = floor(log10(value)) - 1.0;
    return exponent < 0.0 ? round(value * pow(10.0, -exponent)) / pow(10.0, -exponent)
                          : round(value / pow(10.0, exponent)) * pow(10.0, exponent);
}

/* What gamma multiplies for the LQR gain: its blocks' prices, or those times the blocks' norms. */
static double dense_charge(const slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    if (!run->method->prices_norms)
        return problem_link_cost(problem, problem->allowed);
    const matrix point = run->context.warm_start;
    if (on_bound(run)) {
        matrix_multiply(point, 1.0, problem->lqr_gain, PLAIN, problem->lqr_gramian, PLAIN, 0.0);
        scale_P_to_natural(problem, point, 1);
    } else {
        matrix_copy(point, problem->lqr_gain);
        problem_gain_to_natural(problem, point);
    }
    double charge = 0.0;
    for (int block = 0; block < pattern_size(problem->allowed); block++)
        charge += problem->price.data[block] *
                  matrix_norm(plant_block_at(&problem->balanced, point, block));
    return charge;
}

void run_settle_gamma(slq_run *run)
{
    if (!run->gamma_automatic)
        return;
    const lq_problem *problem = run->context.problem;
    const bool by_bound =
        on_bound(run) && run->bound_cost->full && (seeks_curve(run) || !plan_searches_h2(run));
    const double cost = by_bound ? run->bound_cost->full->bound : problem->typical_cost;
    /* On a stable plant, the links together can buy no more than what feedback saves. */
    const double saving =
        (problem->open_loop_cost - problem->lqr_cost) * cost / problem->typical_cost;
    const double gamma =
        constants.link_share * fmin(cost, saving > 0.0 ? saving : cost) / dense_charge(run);
    run_set_gamma(run, isfinite(gamma) && gamma > 0.0 ? two_digits(gamma) : 1.0);
}

static void begin_round(slq_run *run, double gamma)
{
    run_set_gamma(run, gamma);
    candidate_assign(&run->incumbent, NULL);
    plan_repeat_round(run);
}

/* An automatic gamma is there to show a sparse design, so it moves until it does. Where no move
 * helps, it goes back to the first. */
static void retry_automatic_gamma(slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const candidate *found = run->incumbent;
    if (!run->gamma_automatic || !found || !isfinite(found->cost) ||
        pattern_size(found->pattern) == 1 ||
        problem_link_cost(problem, problem->allowed) == problem_link_cost(problem, problem->pinned))
        return;
    const int direction =
        pattern_equal(found->pattern, problem->allowed) ? 1 : -(found->blocks == 0);
    if (direction == 0 || direction * run->gamma_retries < 0)
        return;
    const bool in_vain = direction * run->gamma_retries == constants.most_retries;
    const int steps = in_vain ? -run->gamma_retries : direction;
    run->gamma_automatic = !in_vain;
    run->gamma_retries += steps;
    run->context.warm_started = false;
    run->method_status = SLQ_STATUS_CONVERGED;
    run->record_count = run->records_before_rounds;
    if (run->options.certify)
        run->lower_bound = problem->lqr_cost;
    candidate_assign(&run->paper, NULL);
    run->searched_h2 = false;
    archive_clear(&run->archive);
    begin_round(run, run->context.objective.gamma * pow(constants.retry_factor, steps));
}

static bool is_too_sparse(const slq_run *run)
{
    const candidate *found = run->incumbent;
    if (!found || !isfinite(found->cost) ||
        found->blocks > slq_pattern_count(run->context.proposed))
        return true;
    if (run->options.goal == SLQ_GOAL_BLOCKS)
        return found->blocks < run->options.blocks;
    return found->cost > goal_greatest_cost(goal_of(run), run->context.problem);
}

/* One plant's search on the true cost finds its own starts, so one round is enough for it. */
static void choose_next_gamma(slq_run *run, outcome ending)
{
    (void)ending;
    const lq_problem *problem = run->context.problem;
    const double last = run->context.objective.gamma;
    if (!seeks_curve(run)) {
        retry_automatic_gamma(run);
        return;
    }
    if (run->options.method == SLQ_METHOD_AUTOMATIC && plan_searches_h2(run) &&
        (problem->balanced.vertices == 1 || !on_bound(run) || !run->options.refine))
        return;
    const int blocks = run->incumbent ? run->incumbent->blocks : 0;
    gamma_search_add(&run->rounds, (round_result){last, blocks, is_too_sparse(run)});
    const double gamma =
        gamma_search_next(&run->rounds, &run->options, slq_pattern_count(problem->pinned),
                          run->context.cost->full->blocks);
    if (isnan(gamma))
        return;
    /* DR goes on from the last round's point where gamma rises; else it starts afresh. */
    run->context.warm_started &= gamma > last && run->method->family == FAMILY_SPLITTING;
    begin_round(run, gamma);
}

static bool has_run_method(const slq_run *run)
{
    return run->method_ran;
}

const plan_entry next_round = {NULL, has_run_method, NULL, choose_next_gamma};
