#include <math.h>

#include "cost/bound/phi1.h"
#include "design/run.h"

/* A gain with every block then pays this share of its cost again for its links. */
static const double link_share = 0.5;

static double two_digits(double value)
{
    const double exponent = floor(log10(value)) - 1.0;
    return exponent < 0.0 ? round(value * pow(10.0, -exponent)) / pow(10.0, -exponent)
                          : round(value / pow(10.0, exponent)) * pow(10.0, exponent);
}

/* What gamma multiplies for the LQR gain: its links' prices, or those times the blocks' norms. */
static double dense_charge(const slq_run *run)
{
    const lq_problem *task = run->work.task;
    if (!run->method->prices_norms)
        return problem_link_cost(task, task->allowed);
    const matrix subject = run->work.warm_P, norms = run->snapshot.magnitude;
    if (run->method->family == FAMILY_DIRECT) {
        matrix_copy(subject, task->lqr_gain);
        problem_gain_to_natural(task, subject);
    } else {
        matrix_multiply(subject, 1.0, task->lqr_gain, PLAIN, task->lqr_gramian, PLAIN, 0.0);
        scale_P_to_natural(task, subject, 1);
    }
    plant_block_norms(&task->natural, subject, norms);
    return matrix_dot(norms, task->price);
}

double automatic_gamma(const slq_run *run)
{
    const lq_problem *task = run->work.task;
    /* On a stable plant, the links together can buy no more than what feedback saves. */
    const double stake =
        run->work.convex ? relaxation_full_solution(run->work.convex)->bound : task->lqr_cost;
    const double saving = (task->open_loop_cost - task->lqr_cost) * stake / task->lqr_cost;
    const double gamma =
        link_share * fmin(stake, saving > 0.0 ? saving : stake) / dense_charge(run);
    return isfinite(gamma) && gamma > 0.0 ? two_digits(gamma) : 1.0;
}
