/* All that happened to one instruction, from its first attempt to its retirement. */
#ifndef SIM_ANALYSIS_STORY_H
#define SIM_ANALYSIS_STORY_H

#include "sim/machine/machine.h"

/* Names in it last as long as the machine. */
struct story {
    const struct config *config;
    uint32_t process;
    uint64_t index;
    struct operand fetch; /* size 0 where the trace has no fetches */
    struct symbol symbol;
    enum trace_isa isa;
    unsigned code_size;
    uint8_t code[INSTRUCTION_MAX_CODE];
    uint64_t started, cycles;
    uint64_t attempts, faults;
    bool abridged; /* it was so long that, past STORY_MAX_EVENTS, only its faults were kept */
    struct event *events;
    size_t event_count, event_capacity;
};

enum { STORY_MAX_EVENTS = 20000 };

struct story story_copy(const struct story *story);
void story_release(struct story *story);

/* Hears each story as its instruction retires. Returning false, with an error, stops the run. */
typedef bool story_listener_fn(void *context, const struct story *story, struct error *error);

struct storyteller;

/* Watches the machine until it is closed. */
struct storyteller *storyteller_open(struct machine *machine, story_listener_fn *listen,
                                     void *context);
void storyteller_close(struct storyteller *teller);

#endif
