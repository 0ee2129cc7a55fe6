#include "method/dr_schedule.h"

#include <math.h>

static const struct {
    int stall_window;       /* iterations without progress before eta is halved */
    int stuck_window;       /* the same, where the last halving left the pattern as it was */
    int settled_window;     /* iterations on one pattern before a jump to its optimum */
    int shortest_level;     /* the fewest iterations with one eta */
    int levels_ahead;       /* the work that is left must last for this many more values of eta */
    int most_halvings;      /* by then no block moves */
    int fruitless_halvings; /* in a row without a better pattern */
    double full_solves, fixed_work; /* the budget; the fixed part lets small plants run freely */
} constants = {8, 3, 12, 2, 5, 16, 8, 2.0, 8e9};

dr_schedule dr_schedule_begin(double full_work)
{
    return (dr_schedule){.budget.limit = constants.full_solves * full_work + constants.fixed_work};
}

static bool eta_is_used_up(const dr_schedule *schedule, const convergence_monitor *monitor)
{
    const bool stuck = schedule->halvings > 0 &&
                       schedule->since_change > schedule->since_halving + constants.stuck_window;
    if (monitor->since_progress >= (stuck ? constants.stuck_window : constants.stall_window))
        return true;
    const double level_work = schedule->since_halving * schedule->prox_work / monitor->iteration;
    return !schedule->at_best && schedule->since_halving >= constants.shortest_level &&
           level_work * constants.levels_ahead >
               fmax(work_left(schedule->budget), 0.5 * schedule->budget.limit);
}

dr_action dr_schedule_next(dr_schedule *schedule, const convergence_monitor *monitor)
{
    schedule->since_halving++;
    if (schedule->at_best && work_left(schedule->budget) < 0.0 &&
        schedule->since_halving >= constants.stuck_window)
        return DR_GIVE_UP;
    if (schedule->since_change == constants.settled_window && !schedule->at_best)
        return DR_JUMP;
    if (!eta_is_used_up(schedule, monitor))
        return DR_GO_ON;
    if (++schedule->halvings > constants.most_halvings || schedule->at_best)
        return DR_GIVE_UP;
    schedule->fruitless_halvings++;
    schedule->since_halving = 0;
    return DR_HALVE;
}

bool dr_schedule_ends(const dr_schedule *schedule)
{
    return schedule->fruitless_halvings >= constants.fruitless_halvings ||
           work_left(schedule->budget) < 0.0;
}
