#include "session/worker.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* The worker waits for the screen beyond this, so that a stalled terminal costs no memory. */
enum { MAILBOX_CAPACITY = 64 };

typedef struct {
    worker_task *waiting;
    worker_task *active; /* the thread's own */
    unsigned generation;
    slq_cancel *cancel;
    bool held, interrupted;
    int granted;
} lane_state;

struct worker_thread {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    lane_state lanes[LANE_COUNT];
    worker_task *first_mail, *last_mail;
    int mail_count;
    int wake_fd;
    bool started, halting, halted;
    worker_cache cache;
};

static void discard(worker_task *task)
{
    if (task)
        task->kind->destroy(task);
}

static void post(worker_thread *self, worker_task *mail)
{
    pthread_mutex_lock(&self->lock);
    while (self->mail_count >= MAILBOX_CAPACITY && !self->halting)
        pthread_cond_wait(&self->changed, &self->lock);
    mail->next = NULL;
    *(self->last_mail ? &self->last_mail->next : &self->first_mail) = mail;
    self->last_mail = mail;
    if (self->mail_count++ == 0)
        eventfd_write(self->wake_fd, 1);
    pthread_mutex_unlock(&self->lock);
}

void worker_report(const worker_task *source, worker_task *report)
{
    report->receiver = source->receiver;
    report->lane = source->lane;
    report->generation = source->generation;
    post(source->worker, report);
}

static bool others_have_work(const worker_thread *self, const lane_state *lane)
{
    for (const lane_state *other = self->lanes; other < self->lanes + LANE_COUNT; other++)
        if (other != lane && (other->active || other->waiting))
            return true;
    return false;
}

/* Gives a lane its turn, and returns whether it had anything to do. The lock is held, except
 * around the task's own functions. */
static bool serve(worker_thread *self, lane_state *lane)
{
    if (!lane->active && lane->waiting) {
        lane->active = lane->waiting;
        lane->waiting = NULL;
        slq_cancel_set(lane->cancel, lane->interrupted);
    }
    worker_task *task = lane->active;
    if (!task)
        return false;
    bool wanted = task->generation == lane->generation;
    if (wanted && task->gives_way && others_have_work(self, lane))
        return false;
    if (wanted && lane->held && !lane->interrupted) {
        if (lane->granted == 0)
            return false;
        lane->granted--;
    }
    pthread_mutex_unlock(&self->lock);
    if (!wanted) {
        lane->active = NULL;
        discard(task);
    } else if (!task->kind->step(task, &self->cache)) {
        lane->active = NULL;
        post(self, task);
    }
    pthread_mutex_lock(&self->lock);
    return true;
}

void worker_run_priority_tasks(const worker_task *source)
{
    worker_thread *self = source->worker;
    pthread_mutex_lock(&self->lock);
    for (int i = 0; i < LANE_SOLVE && !self->halting; i++)
        serve(self, &self->lanes[i]);
    pthread_mutex_unlock(&self->lock);
}

static void *work_until_halted(void *argument)
{
    worker_thread *self = argument;
    pthread_mutex_lock(&self->lock);
    while (!self->halting) {
        bool busy = false;
        for (int i = 0; i < LANE_COUNT && !self->halting; i++)
            busy |= serve(self, &self->lanes[i]);
        if (!busy && !self->halting)
            pthread_cond_wait(&self->changed, &self->lock);
    }
    self->halted = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

worker_thread *worker_create(void)
{
    worker_thread *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    self->wake_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    bool ready = self->wake_fd >= 0;
    for (int i = 0; i < LANE_COUNT; i++) {
        self->lanes[i].cancel = slq_cancel_create();
        ready = ready && self->lanes[i].cancel;
    }
    self->started = ready && pthread_create(&self->thread, NULL, work_until_halted, self) == 0;
    if (self->started)
        return self;
    worker_destroy(self);
    return NULL;
}

bool worker_halt(worker_thread *self, double seconds)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    double end = (double)deadline.tv_nsec * 1e-9 + seconds;
    deadline.tv_sec += (time_t)end;
    deadline.tv_nsec = (long)(fmod(end, 1) * 1e9);

    pthread_mutex_lock(&self->lock);
    self->halting = true;
    for (int i = 0; i < LANE_COUNT; i++)
        slq_cancel_set(self->lanes[i].cancel, true);
    pthread_cond_broadcast(&self->changed);
    for (int late = 0; !self->halted && !late;)
        late = pthread_cond_timedwait(&self->changed, &self->lock, &deadline);
    bool halted = self->halted;
    pthread_mutex_unlock(&self->lock);
    return halted;
}

void worker_destroy(worker_thread *self)
{
    if (!self)
        return;
    if (self->started) {
        worker_halt(self, 0);
        pthread_join(self->thread, NULL);
    }
    for (worker_task *next; self->first_mail; self->first_mail = next) {
        next = self->first_mail->next;
        discard(self->first_mail);
    }
    for (int i = 0; i < LANE_COUNT; i++) {
        discard(self->lanes[i].waiting);
        discard(self->lanes[i].active);
        slq_cancel_destroy(self->lanes[i].cancel);
    }
    slq_solver_destroy(self->cache.solver);
    model_release(self->cache.solver_model);
    model_release(self->cache.lqr_model);
    slq_matrix_destroy(&self->cache.lqr_gain);
    if (self->wake_fd >= 0)
        close(self->wake_fd);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static lane_state *lock_lane(worker_thread *self, worker_lane lane)
{
    pthread_mutex_lock(&self->lock);
    return &self->lanes[lane];
}

static void unlock_and_wake(worker_thread *self)
{
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

static void replace_task(worker_thread *self, worker_lane lane, worker_task *task)
{
    lane_state *target = lock_lane(self, lane);
    worker_task *replaced = target->waiting;
    target->generation++;
    target->waiting = task;
    target->interrupted = false;
    target->granted = 0;
    slq_cancel_set(target->cancel, true);
    if (task)
        *task = (worker_task){task->kind, task->receiver,     self, target->cancel,
                              lane,       target->generation, NULL, task->gives_way};
    unlock_and_wake(self);
    discard(replaced);
}

void worker_submit(worker_thread *self, worker_lane lane, worker_task *task)
{
    assert(task->kind->step && task->receiver);
    replace_task(self, lane, task);
}

void worker_cancel(worker_thread *self, worker_lane lane)
{
    replace_task(self, lane, NULL);
}

void worker_interrupt(worker_thread *self, worker_lane lane)
{
    lane_state *target = lock_lane(self, lane);
    target->interrupted = true;
    slq_cancel_set(target->cancel, true);
    unlock_and_wake(self);
}

void worker_hold(worker_thread *self, worker_lane lane, bool held)
{
    lane_state *target = lock_lane(self, lane);
    target->held = held;
    target->granted = 0;
    unlock_and_wake(self);
}

void worker_grant_step(worker_thread *self, worker_lane lane)
{
    lock_lane(self, lane)->granted++;
    unlock_and_wake(self);
}

int worker_descriptor(const worker_thread *self)
{
    return self->wake_fd;
}

bool worker_deliver(worker_thread *self)
{
    eventfd_t wakeups;
    pthread_mutex_lock(&self->lock);
    worker_task *mail = self->first_mail;
    bool any = mail != NULL;
    self->first_mail = self->last_mail = NULL;
    self->mail_count = 0;
    eventfd_read(self->wake_fd, &wakeups);
    unlock_and_wake(self);

    for (worker_task *next; mail; mail = next) {
        next = mail->next;
        /* Only this thread changes generations, so it may read them without the lock. */
        if (mail->generation == self->lanes[mail->lane].generation)
            mail->kind->deliver(mail);
        discard(mail);
    }
    return any;
}
