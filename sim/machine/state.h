/* The inside of a machine, for the files of this folder alone. */
#ifndef SIM_MACHINE_STATE_H
#define SIM_MACHINE_STATE_H

#include "sim/machine/firmware.h"
#include "sim/machine/future.h"
#include "sim/machine/layout.h"
#include "sim/machine/machine.h"

/* One page of one operand. */
struct piece {
    unsigned operand;
    unsigned page; /* 0 for that of the operand's first byte */
};

/* An instruction between its start and its retirement. */
struct flight {
    bool active;
    unsigned resume_at;    /* the operand that the next attempt starts from */
    struct piece frontier; /* the first piece that has never been done; all before it are replays */
    bool frontier_tried;
    bool opens_visit; /* the frontier's operand does */
    uint64_t faults;
    bool fault_pending; /* trapped, and the process has not run since */
    struct fault_event fault;
    uint64_t trapped_at;
    struct instruction instruction;
};

enum stream { STREAM_FETCH, STREAM_DATA, STREAMS };

struct process {
    uint32_t number;
    uint64_t parent;
    size_t trace; /* index into the machine's */
    struct cursor cursor;
    uint64_t skip;
    struct future *future; /* only for a policy that needs it */
    struct layout layout;
    struct os_call calls[LAYOUT_MAX_CALLS]; /* those of its latest record */
    unsigned call_count, calls_made;
    uint64_t retired;
    uint64_t visiting[STREAMS]; /* page */
    struct tally tally;
    struct os_counters warmup_counters; /* the firmware's, which cannot be reset */
    struct flight flight;
};

enum { MACHINE_MAX_OBSERVERS = 8 };

struct machine {
    struct job job;
    unsigned page_shift;
    struct engine *engine;
    struct firmware firmware;
    struct shortcut *shortcut; /* NULL where the engine or the hardware allows none */
    struct verifier *verifier;
    struct trace **traces;
    size_t trace_count;

    struct catalog catalog;
    struct process *processes[OS_MAX_PROCESSES];
    size_t process_count, alive;
    struct process *current; /* while idle, the one that ran last */
    bool idle;
    uint64_t sleeping_until; /* the end of the latest sleep */
    uint64_t fruitless_interrupts;

    struct observer observers[MACHINE_MAX_OBSERVERS];
    size_t observer_count;
    unsigned watched; /* EVENT_BITs */

    uint64_t retired, pause_at;
    uint64_t counted_from; /* the time at which the warm-up ended */
    bool warm;
    enum machine_state state; /* MACHINE_PAUSED until it ends */
    struct error error;
    struct hotspots hot_instructions, hot_regions;
    struct results results;
};

static inline bool machine_goes_on(const struct machine *machine)
{
    return machine->state == MACHINE_PAUSED;
}

static inline uint64_t machine_now(const struct machine *machine)
{
    return machine->engine->ops->now(machine->engine);
}

static inline bool machine_needs(const struct machine *machine, unsigned need)
{
    return (machine->firmware.mailbox->needs & need) != 0;
}

/* Each ends the run, unless it has ended. The second says which instruction was running. */
void machine_fail(struct machine *machine, const struct error *error);
void machine_fail_here(struct machine *machine, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline bool is_watched(const struct machine *machine, enum event_kind kind)
{
    return (machine->watched & EVENT_BIT(kind)) != 0;
}

void machine_emit(struct machine *machine, struct event event);

/* Tells the observers of an event that took `cycles_` and ends now. It is built only if watched. */
#define EMIT(machine, kind_, cycles_, ...)                                                         \
    do {                                                                                           \
        if (is_watched(machine, kind_))                                                            \
            machine_emit(machine, (struct event){.kind = (kind_),                                  \
                                                 .time = machine_now(machine) - (cycles_),         \
                                                 .cycles = (cycles_),                              \
                                                 __VA_ARGS__});                                    \
    } while (0)

#endif
