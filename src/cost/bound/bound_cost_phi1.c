/* Puts phi1.h behind the seam of cost_function.h. */
#include <stdlib.h>

#include "cost/bound/bound_cost.h"
#include "cost/bound/phi1.h"

/* In normalised coordinates the bound's curvature is about 2, and this is its inverse. */
static const double first_eta = 0.5;

typedef struct {
    phi1_function base;
    bound_phi1 *bound;
} bound_function;

static bound_phi1 *begin(phi1_function *base)
{
    bound_phi1 *phi1 = ((bound_function *)base)->bound;
    if (base->thrifty)
        phi1_stay_matrix_free(phi1);
    return phi1;
}

static outcome account(phi1_function *base, outcome ending)
{
    base->value = phi1_value(begin(base));
    base->work = phi1_work_done(begin(base));
    return ending;
}

static outcome prox(phi1_function *base, matrix s, double eta, double tolerance, matrix u)
{
    return account(base, phi1_prox(begin(base), s, eta, tolerance, u));
}

static outcome project(phi1_function *base, matrix point, double tolerance)
{
    return account(base, phi1_project(begin(base), point, tolerance));
}

static outcome subgradient(phi1_function *base, matrix point, double tolerance, matrix result)
{
    return account(base, phi1_subgradient(begin(base), point, tolerance, result));
}

static void locate(phi1_function *base, const candidate *optimum, matrix point, matrix gradient)
{
    phi1_optimum(begin(base), &optimum->solution->result, point, gradient);
}

static void restart(phi1_function *base, const candidate *optimum)
{
    phi1_start_from(begin(base), &optimum->solution->result);
}

static void rescale(const phi1_function *base, matrix point, int power)
{
    (power > 0 ? phi1_to_natural : phi1_from_natural)(((const bound_function *)base)->bound, point);
}

/* DFT-LQ is convex, and its cold solves are cached. */
static const candidate *nearby_design(phi1_function *base)
{
    (void)base;
    return NULL;
}

static void destroy(phi1_function *base)
{
    phi1_destroy(((bound_function *)base)->bound);
    slq_matrix_destroy(&base->lqr_point);
    free(base);
}

phi1_function *bound_phi1_open(const lq_relaxation *relaxation, coordinates system, int threads,
                               const stop_token *stop)
{
    static const phi1_operations operations = {prox,    project,       subgradient, locate, restart,
                                               rescale, nearby_design, destroy,     NULL};
    bound_function *function = calloc(1, sizeof *function);
    if (!function)
        return NULL;
    const lq_problem *problem = relaxation_problem(relaxation);
    const dft_lq_result *full = relaxation_full_solution(relaxation);
    const matrix P = slq_matrix_create(problem->balanced.m, problem->balanced.n);
    function->base = (phi1_function){.operations = &operations,
                                     .lqr_point = P,
                                     .first_eta = first_eta,
                                     .full_work = relaxation_work(relaxation, full->pattern),
                                     .value = full->bound};
    function->bound =
        phi1_create(relaxation, system == COORDINATES_MODEL ? PHI1_MODEL_UNITS : PHI1_NORMALISED,
                    threads, stop);
    if (!P.data || !function->bound) {
        destroy(&function->base);
        return NULL;
    }
    matrix_multiply(P, 1.0, problem->lqr_gain, PLAIN, problem->lqr_gramian, PLAIN, 0.0);
    scale_P_to_natural(problem, P, 1);
    return &function->base;
}
