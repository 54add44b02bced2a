/* Round robin with a quantum, the queues of those who wait, and the one alarm. */
#ifndef OS_SCHEDULER_H
#define OS_SCHEDULER_H

#include "os/process.h"

struct scheduler {
    struct process *running; /* NULL while idle */
    struct process *last;    /* whose context is in the processor */
    uint64_t running_since;
    struct list live;
    struct list ready;
    struct list needy;    /* wait for a frame; by ticket */
    struct list sleeping; /* by time of waking */
    struct list suspended;
    uint64_t tickets;
    uint64_t stalled; /* processes whose wait is for want of memory */
    uint64_t alarm;
};

/* Ticks at the multiples of a period that may change. With a period of 0 it sleeps. */
struct ticker {
    uint64_t period, due;
};

/* Whether a tick is due; if so it is spent. Ticks that were missed are dropped. */
bool ticker_take(const struct kernel *kernel, struct ticker *ticker);

static inline uint64_t ticker_due(const struct ticker *ticker)
{
    return ticker->period ? ticker->due : TIME_NEVER;
}

/* Moves the process to the queue of its new state. */
void scheduler_set_state(struct kernel *kernel, struct process *process, enum process_state state);
/* Says that the process's wait counts as thrashing, until it is ready again. */
void scheduler_stall(struct kernel *kernel, struct process *process);
/* Wakes sleepers, and ends a quantum that is used up. */
void scheduler_on_interrupt(struct kernel *kernel);
/* Chooses who runs, sets the alarm no later than `latest`, and fills in the reply. */
void scheduler_dispatch(struct kernel *kernel, uint64_t latest);

static inline struct process *queue_first(const struct list *queue)
{
    return MEMBER(queue->first, process, queue_link);
}

#endif
