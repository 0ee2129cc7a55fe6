#include "search/h2/trials.h"

#include <math.h>

#include "base/parallel.h"

/* Below this many states, starting a thread takes longer than the work that it would do. */
enum { THREADED_STATES = 12, TABLE_SIZE = 1 << 15 };

bool trials_open(trials *tests, const job *work)
{
    const lq_plant *plant = &work->task->balanced;
    const bool threaded = plant->n >= THREADED_STATES || plant->vertices > 1;
    const int threads = threaded ? work->options.threads : 1;
    *tests = (trials){.workers = threads < TRIAL_BATCH ? threads : TRIAL_BATCH};
    tests->known = POOL_ARRAY(&tests->pool, uint64_t, TABLE_SIZE);
    for (int k = 0; k < TRIAL_BATCH; k++)
        tests->batch[k].subject = candidate_new(&tests->pool, work->task);
    for (int k = 0; k < tests->workers; k++) {
        workshop_open(&tests->shops[k], work->task, work->stop);
        tests->pool.failed |= tests->shops[k].pool.failed;
    }
    return !tests->pool.failed;
}

void trials_release(trials *tests)
{
    for (int k = 0; k < tests->workers; k++)
        workshop_release(&tests->shops[k]);
    pool_release(&tests->pool);
}

static bool find_start(workshop *shop, const trial *test)
{
    tuner *descent = shop->descent;
    rescuer *rescue = &shop->footing.rescue;
    const candidate *subject = &test->subject;
    if (!test->fallback.data)
        return foothold_find_briefly(&shop->footing, subject->pattern);
    if (tuner_start(descent, subject->pattern, subject->K) ||
        tuner_start(descent, subject->pattern, test->fallback))
        return true;
    if (test->rescue_ceiling <= 0.0 || slq_pattern_count(subject->pattern) == 0)
        return false;
    return descent->robust
               ? rescue_by_squeezing(rescue, subject->pattern, test->fallback, RESCUE_BRIEF)
               : rescue_by_shifting(rescue, subject->pattern, subject->K, test->manner,
                                    test->rescue_ceiling);
}

static void run_one(void *context, int index, int worker)
{
    trials *tests = context;
    trial *test = &tests->batch[index];
    tuner *descent = tests->shops[worker].descent;
    descent->effort = 0.0;
    descent->h2.padding = test->padding;
    test->subject.cost = INFINITY;
    if (find_start(&tests->shops[worker], test)) {
        tuner_run(descent, &test->until);
        candidate_from_tuner(&test->subject, descent);
    }
    test->effort = descent->effort;
}

outcome trials_run(trials *tests)
{
    parallel_for(tests->workers, tests->count, run_one, tests);
    for (int k = 0; k < tests->workers; k++)
        if (tests->shops[k].descent->out_of_memory)
            return OUTCOME_NO_MEMORY;
    return tuner_unless_halted(tests->shops[0].descent, OUTCOME_RUNNING);
}

/* The key's place, or the empty one where it would go. Zero marks those, so keys are made odd. */
static uint64_t *find(const trials *tests, uint64_t key)
{
    size_t place = (size_t)((key * 0x9E3779B97F4A7C15U) >> 40) % TABLE_SIZE;
    while (tests->known[place] != 0 && tests->known[place] != (key | 1U))
        place = (place + 1) % TABLE_SIZE;
    return &tests->known[place];
}

/* A table that is nearly full knows everything, which ends the search. */
bool trials_know(const trials *tests, uint64_t key)
{
    return tests->known_count >= TABLE_SIZE * 3 / 4 || *find(tests, key) != 0;
}

void trials_note(trials *tests, uint64_t key)
{
    if (trials_know(tests, key))
        return;
    *find(tests, key) = key | 1U;
    tests->known_count++;
}
