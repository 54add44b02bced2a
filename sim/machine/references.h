/* Writes the references of the shortcut's blocks into the firmware's mailbox, in program order. */
#ifndef SIM_MACHINE_REFERENCES_H
#define SIM_MACHINE_REFERENCES_H

#include "sim/machine/state.h"

struct references {
    struct os_reference *next;
    const struct os_reference *end;
    uint16_t process;
    uint32_t code_frame;       /* of the block in progress */
    unsigned fetches, written; /* its fetches, and how many of them are written */
};

struct references references_begin(const struct machine *machine);

/* Hands them to the firmware, with their next uses if it needs those. */
void references_end(struct machine *machine, const struct references *references);

/* The reference that fills the mailbox enters the firmware, so it is left to the processor. */
static inline bool references_fit(const struct references *references, uint64_t count)
{
    return count < (uint64_t)(references->end - references->next);
}

static inline void references_add(struct references *references, uint32_t frame, unsigned access)
{
    *references->next++ =
        (struct os_reference){frame, references->process, (uint16_t)access, OS_NONE};
}

static inline void references_enter_block(struct references *references, uint32_t code_frame,
                                          unsigned fetches)
{
    references->code_frame = code_frame;
    references->fetches = fetches;
    references->written = 0;
}

/* Adds the block's fetches up to that of this instruction. */
static inline void references_reach(struct references *references, unsigned instruction)
{
    for (; references->written < references->fetches && references->written <= instruction;
         references->written++)
        references_add(references, references->code_frame, ACCESS_FETCH);
}

#endif
