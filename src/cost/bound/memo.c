#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "cost/bound/relaxation_state.h"

enum { MOST_ENTRIES = 2048, LEAST_ENTRIES = 4 };
static const double budget_bytes = 24e6;

/* A ring: the oldest answer makes room. */
struct memo {
    const lq_problem *task;
    int capacity, count, next;
    uint64_t *hashes;
    relaxed *entries;
    memory_pool pool;
};

memo *memo_create(const lq_problem *task)
{
    memo *answers = calloc(1, sizeof *answers);
    if (!answers)
        return NULL;
    const lq_plant *plant = &task->balanced;
    const double entry_bytes =
        8.0 * plant->n * (plant->n * (1.0 + plant->vertices) + 2.0 * plant->m);
    answers->task = task;
    answers->capacity = (int)fmax(LEAST_ENTRIES, fmin(MOST_ENTRIES, budget_bytes / entry_bytes));
    answers->hashes = POOL_ARRAY(&answers->pool, uint64_t, answers->capacity);
    answers->entries = POOL_ARRAY(&answers->pool, relaxed, answers->capacity);
    if (answers->pool.failed) {
        memo_destroy(answers);
        return NULL;
    }
    return answers;
}

void memo_destroy(memo *answers)
{
    if (!answers)
        return;
    pool_release(&answers->pool);
    free(answers);
}

static int find(const memo *answers, slq_pattern pattern)
{
    const uint64_t hash = pattern_hash(pattern);
    for (int k = 0; k < answers->count; k++)
        if (answers->hashes[k] == hash && pattern_equal(answers->entries[k].pattern, pattern))
            return k;
    return -1;
}

bool memo_recall(const memo *answers, relaxed *question)
{
    const int index = find(answers, question->pattern);
    if (index < 0)
        return false;
    const relaxed *known = &answers->entries[index];
    const double cutoff = question->cutoff;
    if (known->ending == OUTCOME_CUT_OFF && known->lower_bound <= cutoff)
        return false;
    if (known->without_prices && !question->without_prices)
        return false;
    const bool without_prices = question->without_prices;
    relaxed_copy(question, known, answers->task->balanced.vertices);
    question->cutoff = cutoff;
    question->without_prices = without_prices;
    return true;
}

void memo_keep(memo *answers, const relaxed *answer)
{
    int index = find(answers, answer->pattern);
    if (index < 0) {
        index = answers->next;
        if (index == answers->count) {
            answers->entries[index] = relaxed_new(&answers->pool, answers->task);
            /* Forgetting costs only time. */
            if (answers->pool.failed)
                return;
            answers->count++;
        }
        answers->next = (index + 1) % answers->capacity;
    }
    answers->hashes[index] = pattern_hash(answer->pattern);
    relaxed_copy(&answers->entries[index], answer, answers->task->balanced.vertices);
}
