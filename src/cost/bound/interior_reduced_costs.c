/* Reduced costs to second order, with all other unknowns optimised again. Near the optimum the
 * Newton matrix H is the curvature of the bound, the inequality's included, so
 *
 *     dropping block b costs   P_b' ([H^-1]_bb)^-1 P_b / 2,
 *     adding it saves          g_b' (H_bb - H_bS H^-1 H_Sb)^-1 g_b / 2,
 *
 * where g is the gradient of the Lagrangian and S the unknowns in use. */
#include <math.h>

#include "base/parallel.h"
#include "base/pattern.h"
#include "base/ranking.h"
#include "cost/bound/interior_state.h"

/* In unknowns. */
static const struct {
    int panel, largest_block, least_candidates;
    double candidate_share;
} constants = {
    .panel = 128,             /* right-hand sides that are solved for at a time */
    .largest_block = 512,     /* with a larger block, only first order is affordable */
    .least_candidates = 2000, /* of the steepest unused blocks get second order, */
    .candidate_share = 0.5,   /* or this share of the unknowns in use */
};

typedef struct {
    int block, size;
    int first; /* its first unknown; -1 for a block that is not in use */
} listed_block;

typedef struct {
    matrix solved, curvature, gradient;
    unknown *entries;
} panel_workspace;

typedef struct {
    const interior *solver;
    matrix reduced_costs, gradient, X_inverse;
    operator_gram *grams;
    listed_block *list;
    int *panel_start;
    int list_count, panel_count, width;
    panel_workspace *workers;
} reduced_cost_pass;

static void list_entries(const lq_plant *plant, listed_block listed, unknown *entries)
{
    const int i = listed.block % plant->inputs.count, j = listed.block / plant->inputs.count;
    const int states = group_size(plant->measurements, j);
    for (int k = 0; k < listed.size; k++)
        entries[k] = (unknown){.row = plant->inputs.start[i] + k / states,
                               .state = plant->measurements.start[j] + k % states};
}

/* Columns of the identity for blocks in use, and H_Sb for the others. */
static void fill_right_side(const reduced_cost_pass *pass, listed_block listed, matrix right,
                            unknown *entries)
{
    const sdp_unknowns *in_use = &pass->solver->unknowns;
    matrix_fill(right, 0.0);
    if (listed.first >= 0) {
        matrix_set_identity(matrix_block(right, listed.first, 0, listed.size, listed.size), 1.0);
        return;
    }
    list_entries(pass->solver->sdp->plant, listed, entries);
    for (int v = 0; v < pass->solver->vertices; v++)
        hessian_add_operator_between(right, in_use->entry, entries, &pass->grams[v]);
}

/* v' M^-1 v / 2, or NaN where M is not definite. Destroys both. */
static double half_inverse_form(matrix M, matrix v)
{
    if (!cholesky_factor(M))
        return NAN;
    triangle_solve(v, M, PLAIN, FROM_LEFT);
    return 0.5 * matrix_dot(v, v);
}

static double reduced_cost_of(const reduced_cost_pass *pass, const panel_workspace *workspace,
                              listed_block listed, matrix solved)
{
    const lq_plant *plant = pass->solver->sdp->plant;
    const matrix curvature = matrix_view(workspace->curvature.data, listed.size, listed.size);
    const matrix gradient = matrix_view(workspace->gradient.data, listed.size, 1);
    const unknown *entries = workspace->entries;
    const bool in_use = listed.first >= 0;
    list_entries(plant, listed, workspace->entries);
    matrix_multiply(curvature, in_use ? 1.0 : -1.0, solved, TRANSPOSED, solved, PLAIN, 0.0);
    for (int k = 0; k < listed.size; k++)
        gradient.data[k] =
            AT(in_use ? pass->solver->at.P : pass->gradient, entries[k].row, entries[k].state);
    if (in_use)
        return half_inverse_form(curvature, gradient);

    for (int v = 0; v < pass->solver->vertices; v++)
        hessian_add_operator_between(curvature, entries, entries, &pass->grams[v]);
    for (int c = 0; c < listed.size; c++)
        for (int r = c; r < listed.size; r++)
            AT(curvature, r, c) += 2.0 * AT(plant->R, entries[r].row, entries[c].row) *
                                   AT(pass->X_inverse, entries[r].state, entries[c].state);
    return half_inverse_form(curvature, gradient);
}

static void compute_panel(void *context, int panel, int worker)
{
    const reduced_cost_pass *pass = context;
    const panel_workspace *workspace = &pass->workers[worker];
    const matrix L = pass->solver->H;
    const listed_block *begin = &pass->list[pass->panel_start[panel]];
    const listed_block *end = &pass->list[pass->panel_start[panel + 1]];
    if (stop_requested(pass->solver->settings->stop))
        return;
    int width = 0, top = L.rows;
    for (const listed_block *listed = begin; listed < end; width += listed++->size) {
        fill_right_side(pass, *listed,
                        matrix_block(workspace->solved, 0, width, L.rows, listed->size),
                        workspace->entries);
        top = (int)fmin(top, fmax(listed->first, 0));
    }
    const int rows = L.rows - top;
    triangle_solve(matrix_block(workspace->solved, top, 0, rows, width),
                   matrix_block(L, top, top, rows, rows), PLAIN, FROM_LEFT);
    width = 0;
    for (const listed_block *listed = begin; listed < end; width += listed++->size) {
        const double reduced_cost =
            reduced_cost_of(pass, workspace, *listed,
                            matrix_block(workspace->solved, top, width, rows, listed->size));
        if (!isnan(reduced_cost))
            pass->reduced_costs.data[listed->block] = reduced_cost;
    }
}

/* Fills in g and X^-1, and estimates each reduced cost with X and Z held and R = I: it is
 * tr(K_b X K_b') for a block in use, and tr(g_b X g_b') / 4 for another. */
static bool estimate_to_first_order(const reduced_cost_pass *pass)
{
    const interior *solver = pass->solver;
    const lq_plant *plant = solver->sdp->plant;
    if (!sdp_point_gain(plant, solver->at, solver->factors, solver->K))
        return false;
    matrix_copy(pass->gradient, solver->dual_residual.P);
    matrix_multiply(pass->gradient, 2.0, plant->R, PLAIN, solver->K, PLAIN, 1.0);
    for (int j = 0; j < plant->measurements.count; j++) {
        const matrix factor = diagonal_block(plant->measurements, solver->factors, j);
        const matrix inverse = diagonal_block(plant->measurements, pass->X_inverse, j);
        matrix_set_identity(inverse, 1.0);
        cholesky_solve(inverse, factor, FROM_LEFT);
        for (int i = 0; i < plant->inputs.count; i++) {
            const matrix gain = plant_block(plant, solver->K, i, j);
            if (!slq_reads(solver->sdp->pattern, i, j))
                matrix_combine(gain, 0.5, plant_block(plant, pass->gradient, i, j), 0.0, gain);
        }
        triangle_multiply(column_group(plant->measurements, solver->K, j), factor, PLAIN,
                          FROM_RIGHT);
    }
    plant_block_norms(plant, solver->K, pass->reduced_costs);
    for (int block = 0; block < pattern_size(solver->sdp->pattern); block++)
        pass->reduced_costs.data[block] *= pass->reduced_costs.data[block];
    return true;
}

static void list_blocks_in_use(reduced_cost_pass *pass)
{
    const lq_sdp *sdp = pass->solver->sdp;
    for (int j = 0; j < sdp->pattern.cols; j++) {
        int first = pass->solver->unknowns.column[j].first;
        for (int block = j * sdp->pattern.rows; block < (j + 1) * sdp->pattern.rows; block++) {
            if (!sdp->pattern.on[block])
                continue;
            const int size = unknowns_in_block(sdp->plant, block);
            pass->list[pass->list_count++] = (listed_block){block, size, first};
            first += size;
        }
    }
}

/* Returns how many of the blocks in `order` were listed. */
static int list_candidates(reduced_cost_pass *pass, ranked *order, int *count)
{
    const lq_sdp *sdp = pass->solver->sdp;
    for (int block = 0; block < pattern_size(sdp->pattern); block++)
        if (!sdp->pattern.on[block] && pass->solver->settings->candidates.on[block])
            order[(*count)++] = (ranked){block, pass->reduced_costs.data[block]};
    rank_falling(order, *count);
    int listed = 0;
    for (int room = (int)fmax(constants.least_candidates,
                              constants.candidate_share * pass->solver->H.rows);
         room > 0 && listed < *count;) {
        const int block = order[listed++].index, size = unknowns_in_block(sdp->plant, block);
        pass->list[pass->list_count++] = (listed_block){block, size, -1};
        room -= size;
    }
    return listed;
}

static void cut_into_panels(reduced_cost_pass *pass)
{
    for (int k = 0, room = 0; k < pass->list_count; room -= pass->list[k++].size)
        if (pass->list[k].size > room) {
            pass->panel_start[pass->panel_count++] = k;
            room = pass->width;
        }
    pass->panel_start[pass->panel_count] = pass->list_count;
}

/* Scales the estimates of the unlisted blocks by the ratio of second to first order that the weaker
 * half of the listed ones had. */
static void scale_unlisted(const reduced_cost_pass *pass, const ranked *order, int listed,
                           int count)
{
    double before = 0.0, after = 0.0;
    for (int k = listed / 2; k < listed; k++) {
        before += order[k].score;
        after += pass->reduced_costs.data[order[k].index];
    }
    for (int k = listed; k < count && before > 0.0; k++)
        pass->reduced_costs.data[order[k].index] *= after / before;
}

static void create_workspace(reduced_cost_pass *pass, memory_pool *pool, int threads)
{
    const lq_plant *plant = pass->solver->sdp->plant;
    const int blocks = pattern_size(pass->solver->sdp->pattern);
    pass->gradient = matrix_new(pool, plant->m, plant->n);
    pass->X_inverse = matrix_new(pool, plant->n, plant->n);
    pass->list = POOL_ARRAY(pool, listed_block, blocks);
    pass->panel_start = POOL_ARRAY(pool, int, blocks + 1);
    pass->grams = POOL_ARRAY(pool, operator_gram, plant->vertices);
    pass->workers = POOL_ARRAY(pool, panel_workspace, threads);
    for (int v = 0; v < plant->vertices && !pool->failed; v++)
        pass->grams[v] = operator_gram_new(pool, plant);
    for (int k = 0; k < threads && !pool->failed; k++)
        pass->workers[k] = (panel_workspace){matrix_new(pool, pass->solver->H.rows, pass->width),
                                             matrix_new(pool, pass->width, pass->width),
                                             matrix_new(pool, pass->width, 1),
                                             POOL_ARRAY(pool, unknown, pass->width)};
}

static int largest_group(grouping groups)
{
    int largest = 0;
    for (int g = 0; g < groups.count; g++)
        largest = (int)fmax(largest, group_size(groups, g));
    return largest;
}

outcome interior_reduced_costs(const interior *solver, int threads)
{
    const lq_plant *plant = solver->sdp->plant;
    const int largest = largest_group(plant->inputs) * largest_group(plant->measurements);
    if (largest > constants.largest_block)
        return OUTCOME_NOT_FOUND;
    memory_pool pool = {0};
    reduced_cost_pass pass = {.solver = solver,
                              .reduced_costs = solver->settings->reduced_costs,
                              .width =
                                  (int)fmax(largest, fmin(constants.panel, plant->m * plant->n))};
    create_workspace(&pass, &pool, threads);
    ranked *order = POOL_ARRAY(&pool, ranked, pattern_size(solver->sdp->pattern));
    outcome ending = pool.failed ? OUTCOME_NO_MEMORY : OUTCOME_NOT_FOUND;
    if (!pool.failed && estimate_to_first_order(&pass)) {
        for (int v = 0; v < plant->vertices; v++)
            vertex_gram(solver, v, &pass.grams[v]);
        list_blocks_in_use(&pass);
        int count = 0;
        const int listed = list_candidates(&pass, order, &count);
        cut_into_panels(&pass);
        parallel_for(threads, pass.panel_count, compute_panel, &pass);
        scale_unlisted(&pass, order, listed, count);
        ending = stop_requested(solver->settings->stop) ? OUTCOME_STOPPED : OUTCOME_SOLVED;
    }
    pool_release(&pool);
    return ending;
}
