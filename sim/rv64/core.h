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
    uint64_t block;      /* the address of the latest that began */
    uint64_t give_up_at; /* a count of the meter's instructions */
    uint64_t latch;      /* a register between the two halves of an access */
    bool returned, crashed;
    struct error crash;
};

/* Stops the core. The text says what the firmware did; the first crash is the one reported. */
void core_crash(struct rv64 *core, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The callback is given the core. */
uc_err core_hook(struct rv64 *core, int kinds, void *callback);

uc_err ram_attach(struct rv64 *core);

/* Maps the registers and physical memory. */
uc_err bus_attach(struct rv64 *core);

#endif
