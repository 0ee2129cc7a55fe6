#include "explorer/worker.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* The worker waits for the screen beyond this, so that a stalled terminal costs no memory. */
enum { MAILBOX_CAPACITY = 64 };

typedef struct {
    task *waiting;
    task *active; /* the thread's own */
    unsigned ticket;
    slq_cancel *cancel;
    bool held, interrupted;
    int granted;
} lane_state;

struct worker {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    lane_state lanes[LANE_COUNT];
    task *first_mail, *last_mail;
    int mail_count;
    int bell;
    bool started, halting, halted;
    workbench bench;
};

static void discard(task *work)
{
    if (work)
        work->kind->destroy(work);
}

static void post(worker *self, task *mail)
{
    pthread_mutex_lock(&self->lock);
    while (self->mail_count >= MAILBOX_CAPACITY && !self->halting)
        pthread_cond_wait(&self->changed, &self->lock);
    mail->next = NULL;
    *(self->last_mail ? &self->last_mail->next : &self->first_mail) = mail;
    self->last_mail = mail;
    if (self->mail_count++ == 0)
        eventfd_write(self->bell, 1);
    pthread_mutex_unlock(&self->lock);
}

void worker_report(const task *source, task *report)
{
    report->lane = source->lane;
    report->ticket = source->ticket;
    post(source->worker, report);
}

/* Gives a lane its turn, and returns whether it had anything to do. The lock is held, except
 * around the task's own functions. */
static bool serve(worker *self, lane_state *turn)
{
    if (!turn->active && turn->waiting) {
        turn->active = turn->waiting;
        turn->waiting = NULL;
        slq_cancel_set(turn->cancel, turn->interrupted);
    }
    task *work = turn->active;
    if (!work)
        return false;
    bool wanted = work->ticket == turn->ticket;
    if (wanted && turn->held && !turn->interrupted) {
        if (turn->granted == 0)
            return false;
        turn->granted--;
    }
    pthread_mutex_unlock(&self->lock);
    if (!wanted) {
        turn->active = NULL;
        discard(work);
    } else if (!work->kind->step(work, &self->bench)) {
        turn->active = NULL;
        post(self, work);
    }
    pthread_mutex_lock(&self->lock);
    return true;
}

void worker_run_errands(const task *source)
{
    worker *self = source->worker;
    pthread_mutex_lock(&self->lock);
    for (int i = 0; i < LANE_SOLVE && !self->halting; i++)
        serve(self, &self->lanes[i]);
    pthread_mutex_unlock(&self->lock);
}

static void *work_until_halted(void *argument)
{
    worker *self = argument;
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

worker *worker_create(void)
{
    worker *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    self->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    bool ready = self->bell >= 0;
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

bool worker_halt(worker *self, double seconds)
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

void worker_destroy(worker *self)
{
    if (!self)
        return;
    if (self->started) {
        worker_halt(self, 0);
        pthread_join(self->thread, NULL);
    }
    for (task *next; self->first_mail; self->first_mail = next) {
        next = self->first_mail->next;
        discard(self->first_mail);
    }
    for (int i = 0; i < LANE_COUNT; i++) {
        discard(self->lanes[i].waiting);
        discard(self->lanes[i].active);
        slq_cancel_destroy(self->lanes[i].cancel);
    }
    slq_solver_destroy(self->bench.solver);
    model_release(self->bench.solver_model);
    model_release(self->bench.lqr_model);
    slq_matrix_destroy(&self->bench.lqr_gain);
    if (self->bell >= 0)
        close(self->bell);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static lane_state *lock_lane(worker *self, lane which)
{
    pthread_mutex_lock(&self->lock);
    return &self->lanes[which];
}

static void unlock_and_wake(worker *self)
{
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

void worker_submit(worker *self, lane which, task *work)
{
    lane_state *target = lock_lane(self, which);
    task *overtaken = target->waiting;
    target->ticket++;
    target->waiting = work;
    target->interrupted = false;
    target->granted = 0;
    slq_cancel_set(target->cancel, true);
    if (work)
        *work = (task){work->kind, self, target->cancel, which, target->ticket, NULL};
    unlock_and_wake(self);
    discard(overtaken);
}

void worker_interrupt(worker *self, lane which)
{
    lane_state *target = lock_lane(self, which);
    target->interrupted = true;
    slq_cancel_set(target->cancel, true);
    unlock_and_wake(self);
}

void worker_hold(worker *self, lane which, bool held)
{
    lane_state *target = lock_lane(self, which);
    target->held = held;
    target->granted = 0;
    unlock_and_wake(self);
}

void worker_grant_step(worker *self, lane which)
{
    lock_lane(self, which)->granted++;
    unlock_and_wake(self);
}

int worker_descriptor(const worker *self)
{
    return self->bell;
}

bool worker_deliver(worker *self, session *owner)
{
    eventfd_t rings;
    pthread_mutex_lock(&self->lock);
    task *mail = self->first_mail;
    bool any = mail != NULL;
    self->first_mail = self->last_mail = NULL;
    self->mail_count = 0;
    eventfd_read(self->bell, &rings);
    unlock_and_wake(self);

    for (task *next; mail; mail = next) {
        next = mail->next;
        /* Only this thread changes tickets, so it may read them without the lock. */
        if (mail->ticket == self->lanes[mail->lane].ticket)
            mail->kind->deliver(mail, owner);
        discard(mail);
    }
    return any;
}
