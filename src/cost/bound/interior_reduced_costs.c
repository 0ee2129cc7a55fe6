/* What each block is worth to second order, with everything else retuned. Near the optimum the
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

/* In unknowns. Of the blocks not in use, only those with the steepest gradient are priced in full.
 */
enum { PANEL = 128, LARGEST_BLOCK = 512, LEAST_CANDIDATES = 2000 };

typedef struct {
    int block, size;
    int first; /* its first unknown; -1 for a block that is not in use */
} listed_block;

typedef struct {
    matrix solved, curvature, slope;
    unknown *entries;
} panel_work;

typedef struct {
    const interior *solver;
    matrix reduced_costs, gradient, X_inverse;
    flow_metric *metrics;
    listed_block *list;
    int *panel_start;
    int list_count, panel_count, width;
    panel_work *workers;
} pricing;

static int block_size(const lq_plant *plant, int block)
{
    return group_size(plant->inputs, block % plant->inputs.count) *
           group_size(plant->states, block / plant->inputs.count);
}

static void list_entries(const lq_plant *plant, listed_block item, unknown *entries)
{
    const int i = item.block % plant->inputs.count, j = item.block / plant->inputs.count;
    const int states = group_size(plant->states, j);
    for (int k = 0; k < item.size; k++)
        entries[k] = (unknown){.row = plant->inputs.start[i] + k / states,
                               .state = plant->states.start[j] + k % states};
}

/* Columns of the identity for blocks in use, and H_Sb for the others. */
static void fill_right_side(const pricing *work, listed_block item, matrix right, unknown *entries)
{
    const unknowns *in_use = &work->solver->free_entries;
    matrix_fill(right, 0.0);
    if (item.first >= 0) {
        matrix_set_identity(matrix_block(right, item.first, 0, item.size, item.size), 1.0);
        return;
    }
    list_entries(work->solver->task->plant, item, entries);
    for (int v = 0; v < work->solver->vertices; v++)
        hessian_add_flow_between(right, in_use->entry, entries, in_use->m, &work->metrics[v]);
}

/* v' M^-1 v / 2, or NaN where M is not definite. Destroys both. */
static double half_energy(matrix M, matrix v)
{
    if (!cholesky_factor(M))
        return NAN;
    triangle_solve(v, M, PLAIN, FROM_LEFT);
    return 0.5 * matrix_dot(v, v);
}

static double price_of(const pricing *work, const panel_work *own, listed_block item, matrix solved)
{
    const lq_plant *plant = work->solver->task->plant;
    const matrix curvature = matrix_view(own->curvature.data, item.size, item.size);
    const matrix slope = matrix_view(own->slope.data, item.size, 1);
    const unknown *entries = own->entries;
    const bool in_use = item.first >= 0;
    list_entries(plant, item, own->entries);
    matrix_multiply(curvature, in_use ? 1.0 : -1.0, solved, TRANSPOSED, solved, PLAIN, 0.0);
    for (int k = 0; k < item.size; k++)
        slope.data[k] =
            AT(in_use ? work->solver->at.P : work->gradient, entries[k].row, entries[k].state);
    if (in_use)
        return half_energy(curvature, slope);

    for (int v = 0; v < work->solver->vertices; v++)
        hessian_add_flow_between(curvature, entries, entries, plant->m, &work->metrics[v]);
    for (int c = 0; c < item.size; c++)
        for (int r = c; r < item.size; r++)
            AT(curvature, r, c) += 2.0 * AT(plant->R, entries[r].row, entries[c].row) *
                                   AT(work->X_inverse, entries[r].state, entries[c].state);
    return half_energy(curvature, slope);
}

static void price_panel(void *context, int panel, int worker)
{
    const pricing *work = context;
    const panel_work *own = &work->workers[worker];
    const matrix L = work->solver->H;
    const listed_block *begin = &work->list[work->panel_start[panel]];
    const listed_block *end = &work->list[work->panel_start[panel + 1]];
    if (stop_requested(work->solver->settings->stop))
        return;
    int width = 0, top = L.rows;
    for (const listed_block *item = begin; item < end; width += item++->size) {
        fill_right_side(work, *item, matrix_block(own->solved, 0, width, L.rows, item->size),
                        own->entries);
        top = (int)fmin(top, fmax(item->first, 0));
    }
    const int rows = L.rows - top;
    triangle_solve(matrix_block(own->solved, top, 0, rows, width),
                   matrix_block(L, top, top, rows, rows), PLAIN, FROM_LEFT);
    width = 0;
    for (const listed_block *item = begin; item < end; width += item++->size) {
        const double price =
            price_of(work, own, *item, matrix_block(own->solved, top, width, rows, item->size));
        if (!isnan(price))
            work->reduced_costs.data[item->block] = price;
    }
}

/* Leaves the gradient, X^-1, and as prices what each block would be worth with X and Z held. */
static bool hold_the_rest(const pricing *work)
{
    const interior *solver = work->solver;
    const lq_plant *plant = solver->task->plant;
    if (!sdp_point_gain(plant, solver->at, solver->factors, solver->K))
        return false;
    matrix_copy(work->gradient, solver->dual_residual.P);
    matrix_multiply(work->gradient, 2.0, plant->R, PLAIN, solver->K, PLAIN, 1.0);
    for (int j = 0; j < plant->states.count; j++) {
        const matrix factor = diagonal_block(plant->states, solver->factors, j);
        const matrix inverse = diagonal_block(plant->states, work->X_inverse, j);
        matrix_set_identity(inverse, 1.0);
        cholesky_solve(inverse, factor, FROM_LEFT);
        for (int i = 0; i < plant->inputs.count; i++) {
            const matrix gain = plant_block(plant, solver->K, i, j);
            if (!slq_reads(solver->task->pattern, i, j))
                matrix_combine(gain, 0.5, plant_block(plant, work->gradient, i, j), 0.0, gain);
        }
        triangle_multiply(column_group(plant->states, solver->K, j), factor, PLAIN, FROM_RIGHT);
    }
    plant_block_norms(plant, solver->K, work->reduced_costs);
    for (int block = 0; block < pattern_size(solver->task->pattern); block++)
        work->reduced_costs.data[block] *= work->reduced_costs.data[block];
    return true;
}

static void list_blocks_in_use(pricing *work)
{
    const lq_sdp *task = work->solver->task;
    for (int j = 0; j < task->pattern.cols; j++) {
        int first = work->solver->free_entries.column[j].first;
        for (int block = j * task->pattern.rows; block < (j + 1) * task->pattern.rows; block++) {
            if (!task->pattern.on[block])
                continue;
            const int size = block_size(task->plant, block);
            work->list[work->list_count++] = (listed_block){block, size, first};
            first += size;
        }
    }
}

/* Returns how many of the blocks in `order` were listed. */
static int list_candidates(pricing *work, ranked *order, int *count)
{
    const lq_sdp *task = work->solver->task;
    for (int block = 0; block < pattern_size(task->pattern); block++)
        if (!task->pattern.on[block] && work->solver->settings->candidates.on[block])
            order[(*count)++] = (ranked){block, work->reduced_costs.data[block]};
    rank_falling(order, *count);
    int listed = 0;
    for (int room = (int)fmax(LEAST_CANDIDATES, 0.5 * work->solver->H.rows);
         room > 0 && listed < *count;) {
        const int block = order[listed++].index, size = block_size(task->plant, block);
        work->list[work->list_count++] = (listed_block){block, size, -1};
        room -= size;
    }
    return listed;
}

static void cut_into_panels(pricing *work)
{
    for (int k = 0, room = 0; k < work->list_count; room -= work->list[k++].size)
        if (work->list[k].size > room) {
            work->panel_start[work->panel_count++] = k;
            room = work->width;
        }
    work->panel_start[work->panel_count] = work->list_count;
}

/* The blocks that were passed over get the discount that the others had on average. */
static void discount_the_rest(const pricing *work, const ranked *order, int listed, int count)
{
    double before = 0.0, after = 0.0;
    for (int k = listed / 2; k < listed; k++) {
        before += order[k].score;
        after += work->reduced_costs.data[order[k].index];
    }
    for (int k = listed; k < count && before > 0.0; k++)
        work->reduced_costs.data[order[k].index] *= after / before;
}

static void create_workspace(pricing *work, memory_pool *pool, int threads)
{
    const lq_plant *plant = work->solver->task->plant;
    const int blocks = pattern_size(work->solver->task->pattern);
    work->gradient = matrix_new(pool, plant->m, plant->n);
    work->X_inverse = matrix_new(pool, plant->n, plant->n);
    work->list = POOL_ARRAY(pool, listed_block, blocks);
    work->panel_start = POOL_ARRAY(pool, int, blocks + 1);
    work->metrics = POOL_ARRAY(pool, flow_metric, plant->vertices);
    work->workers = POOL_ARRAY(pool, panel_work, threads);
    for (int v = 0; v < plant->vertices && !pool->failed; v++)
        work->metrics[v] = flow_metric_new(pool, plant);
    for (int k = 0; k < threads && !pool->failed; k++)
        work->workers[k] =
            (panel_work){matrix_new(pool, work->solver->H.rows, work->width),
                         matrix_new(pool, work->width, work->width),
                         matrix_new(pool, work->width, 1), POOL_ARRAY(pool, unknown, work->width)};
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
    const lq_plant *plant = solver->task->plant;
    const int largest = largest_group(plant->inputs) * largest_group(plant->states);
    if (largest > LARGEST_BLOCK)
        return OUTCOME_NOT_FOUND;
    memory_pool pool = {0};
    pricing work = {.solver = solver,
                    .reduced_costs = solver->settings->reduced_costs,
                    .width = (int)fmax(largest, fmin(PANEL, plant->m * plant->n))};
    create_workspace(&work, &pool, threads);
    ranked *order = POOL_ARRAY(&pool, ranked, pattern_size(solver->task->pattern));
    outcome ending = pool.failed ? OUTCOME_NO_MEMORY : OUTCOME_NOT_FOUND;
    if (!pool.failed && hold_the_rest(&work)) {
        for (int v = 0; v < plant->vertices; v++)
            vertex_metric(solver, v, &work.metrics[v]);
        list_blocks_in_use(&work);
        int count = 0;
        const int listed = list_candidates(&work, order, &count);
        cut_into_panels(&work);
        parallel_for(threads, work.panel_count, price_panel, &work);
        discount_the_rest(&work, order, listed, count);
        ending = stop_requested(solver->settings->stop) ? OUTCOME_STOPPED : OUTCOME_SOLVED;
    }
    pool_release(&pool);
    return ending;
}
