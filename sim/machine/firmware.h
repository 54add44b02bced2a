/* The port through which the processor enters the firmware. */
#ifndef SIM_MACHINE_FIRMWARE_H
#define SIM_MACHINE_FIRMWARE_H

#include "sim/machine/event.h"

struct machine;

struct firmware {
    struct os_mailbox *mailbox;
    void *arena;
    uint64_t arena_size;
    struct hal hal;
    struct rv64 *core;             /* NULL unless os.cpu=rv64 */
    struct function_cost *profile; /* by the core's number for the function */
    size_t function_count;
    bool free; /* the entry in progress takes none of the processor's time */
    uint64_t entered_at;

    /* What the devices' registers hold; see devices.c. */
    uint64_t mmu_root, mmu_address;
    struct transfer_event transfer;
    uint64_t transfers_queued;
    struct move move;
    struct note_event note;
};

bool firmware_open(struct machine *machine, struct error *error);
void firmware_close(struct firmware *firmware);

enum payment { CHARGED, FREE };

/* Fill the mailbox first. The machine then runs, idles or fails as the reply says. */
void firmware_enter(struct machine *machine, enum os_entry entry, enum payment payment);

/* Before the firmware's counters are read for good. It takes no time. */
void firmware_tally(struct machine *machine);

void firmware_feed(struct machine *machine, struct os_reference reference);

/* The functions that have cost time, the costliest first. The caller frees the list. */
struct function_cost *firmware_profile(const struct firmware *firmware, size_t *count);
void firmware_clear_profile(struct firmware *firmware);

#endif
