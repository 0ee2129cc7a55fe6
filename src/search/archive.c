#include "search/archive.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void release_entry(const archive_entry *entry)
{
    candidate_release(entry->best);
    candidate_release(entry->verified);
    slq_design_destroy(entry->design);
}

void archive_clear(design_archive *archive)
{
    for (int k = 0; k < archive->count; k++)
        release_entry(&archive->entries[k]);
    free(archive->entries);
    candidate_assign(&archive->nearest, NULL);
    archive->entries = NULL;
    archive->count = archive->capacity = 0;
    archive->changes++;
}

/* The index of the first entry with at least so many blocks. */
static int position(const design_archive *archive, int blocks)
{
    int low = 0, high = archive->count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (archive->entries[middle].best->blocks < blocks)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

archive_entry *archive_at(const design_archive *archive, int blocks)
{
    const int index = position(archive, blocks);
    return index < archive->count && archive->entries[index].best->blocks == blocks
               ? &archive->entries[index]
               : NULL;
}

static archive_entry *insert(design_archive *archive, int blocks)
{
    if (archive->count == archive->capacity) {
        const int capacity = 2 * archive->capacity + 16;
        archive_entry *grown = realloc(archive->entries, (size_t)capacity * sizeof *grown);
        archive->out_of_memory |= !grown;
        if (!grown)
            return NULL;
        archive->entries = grown;
        archive->capacity = capacity;
    }
    const int index = position(archive, blocks);
    archive_entry *entry = &archive->entries[index];
    memmove(entry + 1, entry, (size_t)(archive->count++ - index) * sizeof *entry);
    *entry = (archive_entry){0};
    return entry;
}

bool archive_offer(design_archive *archive, candidate *design)
{
    if (design && design->violation > 0.0 && design->blocks <= archive->nearest_blocks &&
        (!archive->nearest || design->violation < archive->nearest->violation))
        candidate_assign(&archive->nearest, design);
    if (!design || !isfinite(design->cost))
        return false;
    archive_entry *entry = archive_at(archive, design->blocks);
    const bool polishes = entry && design->unpolished == entry->best;
    if (!polishes && !objective_prefers(&archive->objective, design, entry ? entry->best : NULL))
        return false;
    entry = entry ? entry : insert(archive, design->blocks);
    if (!entry)
        return false;
    candidate_assign(&entry->best, design);
    archive->changes++;
    return true;
}

void archive_reject(design_archive *archive, archive_entry *entry)
{
    assert(entry->best != entry->verified);
    archive->changes++;
    candidate *earlier = entry->best->unpolished ? entry->best->unpolished : entry->verified;
    if (earlier && isfinite(earlier->cost)) {
        candidate_assign(&entry->best, earlier);
        return;
    }
    archive_remove(archive, entry);
}

void archive_remove(design_archive *archive, archive_entry *entry)
{
    archive->changes++;
    release_entry(entry);
    const ptrdiff_t after = --archive->count - (entry - archive->entries);
    memmove(entry, entry + 1, (size_t)after * sizeof *entry);
}

archive_entry *archive_next_on_curve(const design_archive *archive, const archive_entry *previous)
{
    for (int k = previous ? (int)(previous - archive->entries) + 1 : 0; k < archive->count; k++)
        if (!previous ||
            objective_prefers(&archive->objective, archive->entries[k].best, previous->best))
            return &archive->entries[k];
    return NULL;
}

archive_entry *archive_best_within(const design_archive *archive, int blocks)
{
    archive_entry *best = NULL;
    for (archive_entry *next = archive_next_on_curve(archive, NULL);
         next && next->best->blocks <= blocks; next = archive_next_on_curve(archive, next))
        best = next;
    return best;
}

double goal_greatest_cost(design_goal goal, const lq_problem *problem)
{
    const double round_off = 1e-9;
    if (goal.kind != SLQ_GOAL_MAX_LOSS)
        return INFINITY;
    return problem->lqr_cost * (1.0 + goal.max_loss / 100.0 + round_off) + problem->negligible_cost;
}

archive_entry *archive_answer(const design_archive *archive, design_goal goal)
{
    if (goal.kind != SLQ_GOAL_MAX_LOSS)
        return archive_best_within(archive, goal.kind == SLQ_GOAL_BLOCKS ? goal.blocks : INT_MAX);
    const double greatest = goal_greatest_cost(goal, archive->objective.problem);
    for (int k = 0; k < archive->count; k++)
        if (archive->entries[k].best->cost <= greatest)
            return &archive->entries[k];
    return NULL;
}
