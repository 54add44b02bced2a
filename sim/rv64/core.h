/* The inside of a core, for the files of this folder alone. */
#ifndef SIM_RV64_CORE_H
#define SIM_RV64_CORE_H

#include "sim/rv64/meter.h"
#include "sim/rv64/unicorn.h"

struct rv64 {
    struct rv64_setup setup;
    struct unicorn unicorn;
    uc_engine *cpu;
    struct image image;
    struct meter meter;
    struct segment ram[IMAGE_MAX_SEGMENTS + 2]; /* those of the image, the mailbox and the arena */
    size_t ram_count;
    uint64_t trap_vector;
    uint64_t frames;

    /* The entry in progress. */
    bool timed;
    uint64_t block, block_bytes;     /* the latest that began */
    uint64_t entered_at, give_up_at; /* counts of the meter's instructions */
    uint64_t latch;                  /* a register between the two halves of an access */
    bool returned, crashed;
    struct error crash;
};

static inline uint64_t core_get(const struct rv64 *core, int name)
{
    uint64_t value = 0;
    core->unicorn.reg_read(core->cpu, name, &value);
    return value;
}

/* Each stops the core for good, and sets `crash`. */
void crash_on_access(struct rv64 *core, bool writes, uint64_t address, const char *why);
void crash_on_jump(struct rv64 *core, uint64_t address);
void crash_on_hang(struct rv64 *core);
void crash_on_stop(struct rv64 *core); /* at an exception or a halt */

/* The callback is given the core. */
uc_err core_hook(struct rv64 *core, int kinds, void *callback);

uc_err ram_attach(struct rv64 *core);

/* Maps the registers and physical memory. */
uc_err bus_attach(struct rv64 *core);

#endif
